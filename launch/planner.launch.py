"""Starts the fleet planner, and RViz if asked."""
import json
import os
from pathlib import Path

from ament_index_python.packages import get_packages_with_prefixes
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.conditions import IfCondition
from launch.launch_context import LaunchContext
from launch.launch_description import LaunchDescription
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

RVIZ_CONFIG = Path(__file__).parent.parent / "config/fleet.rviz"

# An empty argument sets nothing, so the value in params_file, or else the default, stands.
PARAMETERS = {
    "use_sim_time": "true takes the time from /clock.",
    "robots": "The robots' namespaces, as robot1,robot2 or [robot1, robot2].",
    "merge_bound": "Agents merge after more conflicts than this: a whole number, inf or auto.",
    "solver": "The search that plans merged agents together.",
    "time_limit": "Seconds that one search may take.",
    "pose_source": "Where the robots' poses come from: auto, tf, amcl or odom.",
    "state_file": "Where goals and released space are kept for a restart: a path, auto, or '' for nowhere.",
    "site_file": "The site file, with the robots' types, the places and the zones.",
    "map_file": "A map_server YAML file, which the node reads itself and publishes.",
    "http_port": "The port of the live page and the HTTP API. 0 turns them off.",
    "http_address": "Where they listen. Off loopback, MACBS_HTTP_TOKEN must be set.",
}
OPTIONS = {
    "params_file": "A ROS 2 parameter file. The other arguments win over it.",
    "namespace": "The planner's namespace.",
    "log_level": "debug, info, warn, error or fatal.",
    "enclave": "The planner's SROS 2 enclave, such as /macbs/planner.",
}
# Each argument, and the topic that it remaps.
TOPICS = {
    "map_topic": "map",
    "keepout_topic": "keepout_filter_mask",
    "speed_topic": "speed_filter_mask",
    "speed_info_topic": "speed_costmap_filter_info",
}
ARGUMENTS = OPTIONS | PARAMETERS | {name: f"The topic to read in place of {topic}." for name, topic in TOPICS.items()}


def planner(context: LaunchContext) -> list[Node]:
    given = {name: context.launch_configurations[name].strip() for name in ARGUMENTS}
    if given["robots"] and not given["robots"].startswith("["):
        given["robots"] = str(given["robots"].replace(",", " ").split())
    for name in ("site_file", "map_file"):
        if given[name]:
            given[name] = json.dumps(os.path.expanduser(given[name]), ensure_ascii=False)

    # Not through Node's `parameters`, which passes over a missing file: the planner would then plan for robots of the wrong size.
    arguments = ["--params-file", os.path.expanduser(given["params_file"])] if given["params_file"] else []
    for name in PARAMETERS:
        if given[name]:
            arguments += ["-p", f"{name}:={given[name]}"]
    if given["log_level"]:
        arguments += ["--log-level", given["log_level"]]
    if given["enclave"]:
        arguments += ["--enclave", given["enclave"]]
    return [Node(
        package="macbs_ros",
        executable="macbs_planner",
        namespace=given["namespace"] or None,
        ros_arguments=arguments,
        remappings=[(topic, given[name]) for name, topic in TOPICS.items() if given[name]],
        output="screen",
    )]


def rviz(context: LaunchContext) -> list[Node]:
    if "rviz2" not in get_packages_with_prefixes():
        raise RuntimeError("rviz:=true needs the package rviz2; install it, or leave the argument out")
    given = {name: value.strip() for name, value in context.launch_configurations.items() if isinstance(value, str)}
    namespace, frame = given["namespace"] or None, given["rviz_frame"]
    clock = ["-p", f"use_sim_time:={given['use_sim_time']}"] if given["use_sim_time"] else []
    return [
        Node(package="rviz2", executable="rviz2", namespace=namespace, arguments=["-d", str(RVIZ_CONFIG), "-f", frame],
             ros_arguments=clock),
        # RViz wants its fixed frame on /tf, where nothing names it when each robot has a tree of its own.
        Node(package="tf2_ros", executable="static_transform_publisher", name="macbs_rviz_frame", namespace=namespace,
             arguments=["--frame-id", frame, "--child-frame-id", f"macbs_rviz/{frame}"]),
    ]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription([
        *(DeclareLaunchArgument(name, default_value="", description=text) for name, text in ARGUMENTS.items()),
        DeclareLaunchArgument("rviz", default_value="false", description="true shows the fleet in RViz."),
        DeclareLaunchArgument("rviz_frame", default_value="map", description="RViz's fixed frame, which is the map's."),
        OpaqueFunction(function=rviz, condition=IfCondition(LaunchConfiguration("rviz"))),
        OpaqueFunction(function=planner),
    ])
