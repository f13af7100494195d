"""Starts Gazebo with a map's walls and robots, the bridge, the planner and a follower per robot."""
import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import yaml  # type: ignore
from ament_index_python.packages import get_package_share_directory, get_packages_with_prefixes
from launch.action import Action
from launch.actions import (
    DeclareLaunchArgument, ExecuteProcess, GroupAction, IncludeLaunchDescription, OpaqueFunction, RegisterEventHandler,
    SetEnvironmentVariable, Shutdown)
from launch.event_handlers import OnProcessExit, OnShutdown
from launch.launch_context import LaunchContext
from launch.launch_description import LaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.utilities import perform_substitutions
from launch_ros.actions import Node
from launch_ros.substitutions import ExecutableInPackage

SHARE = Path(__file__).parent.parent
ARGUMENTS = {
    "robots": ("8", "How many robots, at random places."),
    "seed": ("1", "Chooses the places and the goals."),
    "mission": ("", "A mission file, whose robots and goals are taken in place of random ones."),
    "goals": ("true", "false gives the robots no goals, and leaves that to you."),
    "map": (str(SHARE / "config/demo/warehouse.yaml"), "The world's map_server map, or none for a layout alone."),
    "headless": ("false", "true runs Gazebo's server without its window."),
    "params_file": ("", "A ROS 2 parameter file, for the planner, the followers and the robots' size."),
    "site_file": ("", "A site file, for the robots' shapes and limits, and the zones."),
    "namespace": ("", "The namespace of the planner and of all the robots."),
}
# Whatever a parameter file says of the real robots, these hold for the simulated ones.
SIMULATED = {"use_sim_time": "true", "pose_source": "odom"}
FOLLOWER = SIMULATED | {"follow_with": "cmd_vel", "stamped_cmd_vel": "false"}
# On a loopback without multicast, Cyclone DDS otherwise leaves the bridge and RViz no port once ten processes run.
MANY_PROCESSES = "<Discovery><MaxAutoParticipantIndex>119</MaxAutoParticipantIndex></Discovery>"


def is_true(context: LaunchContext, name: str) -> bool:
    value = context.launch_configurations[name].strip()
    if value.lower() not in ("true", "1", "false", "0"):
        raise RuntimeError(f"{name} must be true or false, but is '{value}'")
    return value.lower() in ("true", "1")


def release(context: LaunchContext, gazebo: PythonLaunchDescriptionSource) -> str:
    """That of the Gazebo for which ros_gz_sim was built."""
    declared = next(each for each in gazebo.get_launch_description(context).get_launch_arguments() if each.name == "gz_version")
    version = context.launch_configurations.get("gz_version") or perform_substitutions(context, declared.default_value)
    return "fortress" if int(version) < 7 else "harmonic"


def write_world(command: list[str], path: Path) -> list[str]:
    """Returns the robots' names."""
    done = subprocess.run([*command, "--out", str(path)], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    if done.returncode != 0:
        raise RuntimeError(done.stderr.strip())
    sys.stderr.write(done.stderr)
    return [model.attrib["name"] for model in ElementTree.parse(path).findall("world/model[plugin]")]


def write_bridge(robots: list[str], path: Path) -> None:
    def topic(name: str, ros_type: str, gz_type: str, direction: str) -> dict[str, str]:
        return {
            "ros_topic_name": name, "gz_topic_name": "/" + name.lstrip("/"),
            "ros_type_name": ros_type, "gz_type_name": gz_type, "direction": direction,
        }

    path.write_text(yaml.safe_dump([
        topic("/clock", "rosgraph_msgs/msg/Clock", "gz.msgs.Clock", "GZ_TO_ROS"),
        *(topic(f"{robot}/odom", "nav_msgs/msg/Odometry", "gz.msgs.Odometry", "GZ_TO_ROS") for robot in robots),
        *(topic(f"{robot}/cmd_vel", "geometry_msgs/msg/Twist", "gz.msgs.Twist", "ROS_TO_GZ") for robot in robots),
    ]))


def follower(macbs: str, space: str, params: list[str]) -> Action:
    settings = [word for name, value in FOLLOWER.items() for word in ("-p", f"{name}:={value}")]
    command = [macbs, "follow", "--ros-args", "-r", f"__ns:={space}", *params, *settings]
    return ExecuteProcess(cmd=command, name="follower", output="screen")


def simulation(context: LaunchContext) -> list[Action]:
    given = {name: context.launch_configurations[name].strip() for name in ARGUMENTS}
    if not given["mission"] and not given["robots"].isdigit():
        raise RuntimeError(f"robots must be a number, but is '{given['robots']}'; a mission file can name them")
    if not {"ros_gz_sim", "ros_gz_bridge"} <= set(get_packages_with_prefixes()):
        raise RuntimeError("gazebo.launch.py needs the packages ros_gz_sim and ros_gz_bridge; install ros-$ROS_DISTRO-ros-gz")
    macbs = ExecutableInPackage("macbs", "macbs_ros").perform(context)
    gazebo = PythonLaunchDescriptionSource(os.path.join(get_package_share_directory("ros_gz_sim"), "launch/gz_sim.launch.py"))
    space = "/" + given["namespace"].strip("/")
    params = ["--params-file", os.path.expanduser(given["params_file"])] if given["params_file"] else []
    site = ["--site", os.path.expanduser(given["site_file"])] if given["site_file"] else []
    walls = [] if given["map"] == "none" else ["--map", os.path.expanduser(given["map"])]
    floor = [*walls, *site, *params]
    fleet = (["--mission", os.path.expanduser(given["mission"])] if given["mission"]
             else ["--robots", given["robots"], "--seed", given["seed"]])

    scratch = tempfile.TemporaryDirectory(prefix="macbs-gazebo-")
    world, bridge = Path(scratch.name, "world.sdf"), Path(scratch.name, "bridge.yaml")
    robots = write_world([macbs, "world", *floor, *fleet, "--gazebo", release(context, gazebo)], world)
    write_bridge(robots, bridge)
    gz_args = ["-r", *(["-s"] if is_true(context, "headless") else []), str(world)]
    return [
        RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: scratch.cleanup())),
        # No part is of use without the others, and Gazebo's drive would keep a dead follower's last command for ever.
        RegisterEventHandler(OnProcessExit(on_exit=lambda _, context: None if context.is_shutdown else Shutdown())),
        # Only the bridge and the window talk to this server, and Gazebo would otherwise announce it to the whole network.
        *(SetEnvironmentVariable(name, os.environ.get(name, "127.0.0.1")) for name in ("GZ_IP", "IGN_IP")),
        SetEnvironmentVariable("CYCLONEDDS_URI", f"{MANY_PROCESSES},{os.environ.get('CYCLONEDDS_URI', '')}"),
        # ros_gz_sim starts Gazebo in a shell. Without exec, only that would get the launch's signals, and Gazebo would run on.
        GroupAction([IncludeLaunchDescription(
            gazebo, launch_arguments={"gz_args": shlex.join(gz_args), "launch-prefix": "exec"}.items())]),
        Node(package="ros_gz_bridge", executable="parameter_bridge", namespace=space, parameters=[{"config_file": str(bridge)}],
             output="screen"),
        IncludeLaunchDescription(
            PythonLaunchDescriptionSource(str(SHARE / "launch/planner.launch.py")),
            launch_arguments=(SIMULATED | {"robots": str(robots), "state_file": "''"}).items()),
        ExecuteProcess(
            cmd=[macbs, "dispatch", *floor, "--namespace", space, *(fleet if is_true(context, "goals") else [])],
            name="dispatcher", output="screen"),
        *(follower(macbs, f"{space.rstrip('/')}/{robot}", params) for robot in robots),
    ]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription([
        *(DeclareLaunchArgument(name, default_value=default, description=text) for name, (default, text) in ARGUMENTS.items()),
        OpaqueFunction(function=simulation),
    ])
