"""Starts the fleet planner, and the bridge to the site's VDA 5050 vehicles. It takes planner.launch.py's arguments too."""
import json
import os
from pathlib import Path

from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction
from launch.launch_context import LaunchContext
from launch.launch_description import LaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node

# An empty argument sets nothing, so the value in params_file stands.
PARAMETERS = {
    "mqtt_broker": "mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS.",
    "mqtt_credentials_file": "A file with the user's name on one line and the password on the next.",
    "mqtt_ca_file": "The authority that signed the broker's certificate, in PEM.",
    "mqtt_certificate_file": "The bridge's own certificate, in PEM.",
    "mqtt_key_file": "Its key, in PEM.",
}


def bridge(context: LaunchContext) -> list[Node]:
    given = {name: value.strip() for name, value in context.launch_configurations.items() if isinstance(value, str)}
    # Launch would print the whole command line when the bridge refuses it.
    if "@" in given["mqtt_broker"]:
        raise RuntimeError("mqtt_broker must hold no login; use mqtt_credentials_file")
    arguments = ["--params-file", os.path.expanduser(given["params_file"])] if given["params_file"] else []
    for name in PARAMETERS:
        if given[name]:
            arguments += ["-p", f"{name}:={json.dumps(given[name], ensure_ascii=False)}"]
    if given["log_level"]:
        arguments += ["--log-level", given["log_level"]]
    if given["bridge_enclave"]:
        arguments += ["--enclave", given["bridge_enclave"]]
    namespace = given["namespace"] or None
    return [Node(package="macbs_ros", executable="macbs_vda5050", namespace=namespace, ros_arguments=arguments, output="screen")]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription([
        *(DeclareLaunchArgument(name, default_value="", description=text) for name, text in PARAMETERS.items()),
        DeclareLaunchArgument("bridge_enclave", default_value="", description="The bridge's SROS 2 enclave."),
        IncludeLaunchDescription(PythonLaunchDescriptionSource(str(Path(__file__).with_name("planner.launch.py")))),
        OpaqueFunction(function=bridge),
    ])
