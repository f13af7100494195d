"""Starts the fleet planner."""
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.launch_context import LaunchContext
from launch.launch_description import LaunchDescription
from launch_ros.actions import Node


def planner(context: LaunchContext) -> list[Node]:
    given = context.launch_configurations
    return [Node(
        package="macbs_ros",
        executable="macbs_planner",
        namespace=given["namespace"] or None,
        parameters=[given["params_file"]] if given["params_file"] else [],
        output="screen",
    )]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription([
        DeclareLaunchArgument("params_file", default_value="", description="A ROS 2 parameter file."),
        DeclareLaunchArgument("namespace", default_value="", description="The planner's namespace."),
        OpaqueFunction(function=planner),
    ])
