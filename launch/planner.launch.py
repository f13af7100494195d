"""Starts the fleet planner."""
import os

from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.launch_context import LaunchContext
from launch.launch_description import LaunchDescription
from launch_ros.actions import Node

# An empty argument sets nothing, so the value in params_file, or else the default, stands.
PARAMETERS = {
    "use_sim_time": "true takes the time from /clock.",
    "robots": "The robots' namespaces, as robot1,robot2 or [robot1, robot2].",
    "merge_bound": "Agents merge after more conflicts than this: a whole number, inf or auto.",
    "solver": "The search that plans merged agents together.",
    "time_limit": "Seconds that one search may take.",
    "pose_source": "Where the robots' poses come from: auto, tf, amcl or odom.",
    "state_file": "Where goals and released space are kept for a restart: a path, auto, or '' for nowhere.",
}
OPTIONS = {
    "params_file": "A ROS 2 parameter file. The other arguments win over it.",
    "namespace": "The planner's namespace.",
    "log_level": "debug, info, warn, error or fatal.",
}


def planner(context: LaunchContext) -> list[Node]:
    given = {name: context.launch_configurations[name].strip() for name in OPTIONS | PARAMETERS}
    if given["robots"] and not given["robots"].startswith("["):
        given["robots"] = str(given["robots"].replace(",", " ").split())

    # Not through Node's `parameters`, which passes over a missing file: the planner would then plan for robots of the wrong size.
    arguments = ["--params-file", os.path.expanduser(given["params_file"])] if given["params_file"] else []
    for name in PARAMETERS:
        if given[name]:
            arguments += ["-p", f"{name}:={given[name]}"]
    if given["log_level"]:
        arguments += ["--log-level", given["log_level"]]
    return [Node(
        package="macbs_ros",
        executable="macbs_planner",
        namespace=given["namespace"] or None,
        ros_arguments=arguments,
        output="screen",
    )]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription([
        *(DeclareLaunchArgument(name, default_value="", description=text) for name, text in (OPTIONS | PARAMETERS).items()),
        OpaqueFunction(function=planner),
    ])
