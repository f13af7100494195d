"""Starts Gazebo with a map's walls and robots, the bridge, the planner and a follower per robot, and Nav2 if asked."""
import math
import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree.ElementTree import Element, parse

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
from launch_ros.parameter_descriptions import ParameterValue
from launch_ros.substitutions import ExecutableInPackage

SHARE = Path(__file__).parent.parent
ARGUMENTS = {
    "robots": ("8", "How many robots, at random places."),
    "seed": ("1", "Chooses the places and the goals."),
    "mission": ("", "A mission file, whose robots and goals are taken in place of random ones."),
    "goals": ("true", "false gives the robots no goals, and leaves that to you."),
    "map": (str(SHARE / "config/demo/warehouse.yaml"), "The world's map_server map, or none for a layout alone."),
    "headless": ("false", "true runs Gazebo's server without its window."),
    "nav2": ("false", "true gives each robot a lidar, and Nav2's map server, AMCL and controller server."),
    "params_file": ("", "A ROS 2 parameter file, for the planner, the followers, the robots' size and Nav2."),
    "site_file": ("", "A site file, for the robots' shapes and limits, and the zones."),
    "namespace": ("", "The namespace of the planner and of all the robots."),
}
NAV2 = {"nav2_map_server": "map_server", "nav2_amcl": "amcl", "nav2_controller": "controller_server",
        "nav2_lifecycle_manager": "lifecycle_manager"}
# What docs/nav2.md asks for a steered vehicle.
STEERING = {"FollowPath": {"use_rotate_to_heading": False, "allow_reversing": True, "lookahead_dist": 0.4}}
# Metres of local costmap beyond a robot's farthest corner.
COSTMAP_ROOM = 1.0
# A robot's topics, by their names in ROS 2: the name in Gazebo, and the types in both.
ODOMETRY = ("nav_msgs/msg/Odometry", "gz.msgs.Odometry")
TRUE_POSES = {"odom": ("odom", *ODOMETRY)}
SENSORS = {
    "odom": ("wheel_odom", *ODOMETRY),
    "tf": ("wheel_tf", "tf2_msgs/msg/TFMessage", "gz.msgs.Pose_V"),
    "scan": ("scan", "sensor_msgs/msg/LaserScan", "gz.msgs.LaserScan"),
    "ground_truth": ("odom", *ODOMETRY),
}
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


def write_world(command: list[str], path: Path) -> dict[str, Element]:
    """Returns the robots' models, by name."""
    done = subprocess.run([*command, "--out", str(path)], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    if done.returncode != 0:
        raise RuntimeError(done.stderr.strip())
    sys.stderr.write(done.stderr)
    return {model.attrib["name"]: model for model in parse(path).findall("world/model[plugin]")}


def write_bridge(robots: list[str], outputs: dict[str, tuple[str, str, str]], path: Path) -> None:
    def topic(ros_name: str, gz_name: str, ros_type: str, gz_type: str, direction: str = "GZ_TO_ROS") -> dict[str, str]:
        return {
            "ros_topic_name": ros_name, "gz_topic_name": gz_name,
            "ros_type_name": ros_type, "gz_type_name": gz_type, "direction": direction,
        }

    topics = [topic("/clock", "/clock", "rosgraph_msgs/msg/Clock", "gz.msgs.Clock")]
    for robot in robots:
        topics += [topic(f"{robot}/{name}", f"/{robot}/{source}", *types) for name, (source, *types) in outputs.items()]
        topics.append(topic(f"{robot}/cmd_vel", f"/{robot}/cmd_vel", "geometry_msgs/msg/Twist", "gz.msgs.Twist", "ROS_TO_GZ"))
    path.write_text(yaml.safe_dump(topics))


def follower(macbs: str, space: str, params: list[str], settings: dict[str, str]) -> Action:
    words = [word for name, value in settings.items() for word in ("-p", f"{name}:={value}")]
    command = [macbs, "follow", "--ros-args", "-r", f"__ns:={space}", *params, *words]
    return ExecuteProcess(cmd=command, name="follower", output="screen")


def numbers(element: Element, path: str) -> list[float]:
    return [float(word) for word in element.findtext(path, "").split()]


def costmap(model: Element) -> dict[str, object]:
    """Its size and the robot's shape. `macbs world` lays a bar along the inside of each side of a footprint."""
    corners = []
    for bar in model.findall("link/collision/geometry/box/../.."):
        x, y, *_, yaw = numbers(bar, "pose")
        length, width, _ = numbers(bar, "geometry/box/size")
        corner = complex(x, y) - complex(length, width) / 2 * complex(math.cos(yaw), math.sin(yaw))
        corners.append([round(corner.real, 3), round(corner.imag, 3)])
    [radius] = numbers(model, "link/collision/geometry/cylinder/radius")
    reach = max([radius, *(math.hypot(*corner) for corner in corners)])
    # The controller takes a corner that would leave the costmap for a collision.
    side = math.ceil(2 * (reach + COSTMAP_ROOM))
    body = {"footprint": ParameterValue(str(corners), value_type=str)} if corners else {"robot_radius": radius}
    return {"width": side, "height": side, **body}


def nav2_servers(space: str, model: Element, map_file: str, params_file: str) -> list[Action]:
    x, y, *_, yaw = numbers(model, "pose")
    steering = {} if model.find("plugin/steering_limit") is None else STEERING
    own = {
        "map_server": {"yaml_filename": ParameterValue(map_file, value_type=str)},
        "amcl": {"use_sim_time": True, "initial_pose": {"x": x, "y": y, "yaw": yaw}},
        "controller_server": {"use_sim_time": True, "obstacles.scan.topic": f"{space}/scan", **costmap(model), **steering},
    }
    return [
        Node(package=package, executable=server, namespace=space, remappings=[("/tf", "tf"), ("/tf_static", "tf_static")],
             parameters=[str(SHARE / "config/gazebo_nav2.yaml"), params_file, own.get(server, {})], output="screen")
        for package, server in NAV2.items()]


def nav2_params_file(given: dict[str, str]) -> str:
    """Also refuses what Nav2 cannot run with."""
    lacking = sorted(set(NAV2) - set(get_packages_with_prefixes()))
    if lacking:
        raise RuntimeError(f"nav2:=true needs the packages {', '.join(lacking)}; install ros-$ROS_DISTRO-navigation2")
    if given["map"] == "none":
        raise RuntimeError("nav2:=true needs a map, for AMCL")
    path = Path(given["params_file"] or SHARE / "config/nav2.yaml").expanduser()
    if "controller_server" not in path.read_text():
        raise RuntimeError(f"{path} has no settings for Nav2's controller_server; start from a copy of {SHARE}/config/nav2.yaml")
    return str(path)


def simulation(context: LaunchContext) -> list[Action]:
    given = {name: context.launch_configurations[name].strip() for name in ARGUMENTS}
    if not given["mission"] and not given["robots"].isdigit():
        raise RuntimeError(f"robots must be a number, but is '{given['robots']}'; a mission file can name them")
    if not {"ros_gz_sim", "ros_gz_bridge"} <= set(get_packages_with_prefixes()):
        raise RuntimeError("gazebo.launch.py needs the packages ros_gz_sim and ros_gz_bridge; install ros-$ROS_DISTRO-ros-gz")
    has_nav2 = is_true(context, "nav2")
    macbs = ExecutableInPackage("macbs", "macbs_ros").perform(context)
    gazebo = PythonLaunchDescriptionSource(os.path.join(get_package_share_directory("ros_gz_sim"), "launch/gz_sim.launch.py"))
    space = "/" + given["namespace"].strip("/")
    map_file = os.path.expanduser(given["map"])
    params_file = nav2_params_file(given) if has_nav2 else os.path.expanduser(given["params_file"])
    params = ["--params-file", params_file] if params_file else []
    site = ["--site", os.path.expanduser(given["site_file"])] if given["site_file"] else []
    walls = [] if map_file == "none" else ["--map", map_file]
    floor = [*walls, *site, *params]
    fleet = (["--mission", os.path.expanduser(given["mission"])] if given["mission"]
             else ["--robots", given["robots"], "--seed", given["seed"]])
    # Whatever a parameter file says of the real robots, these hold for the simulated ones.
    simulated = {"use_sim_time": "true", "pose_source": "tf" if has_nav2 else "odom"}
    following = simulated | {"follow_with": "nav2" if has_nav2 else "cmd_vel", "stamped_cmd_vel": "false"}

    scratch = tempfile.TemporaryDirectory(prefix="macbs-gazebo-")
    world, bridge = Path(scratch.name, "world.sdf"), Path(scratch.name, "bridge.yaml")
    lidar = ["--lidar"] if has_nav2 else []
    models = write_world([macbs, "world", *floor, *fleet, *lidar, "--gazebo", release(context, gazebo)], world)
    write_bridge(list(models), SENSORS if has_nav2 else TRUE_POSES, bridge)
    gz_args = ["-r", *(["-s", "--headless-rendering"] if is_true(context, "headless") else []), str(world)]
    robots = []
    for name, model in models.items():
        own_space = f"{space.rstrip('/')}/{name}"
        robots.append(follower(macbs, own_space, params, following))
        if has_nav2:
            robots += nav2_servers(own_space, model, map_file, params_file)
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
            launch_arguments=(simulated | {"robots": str(list(models)), "params_file": params_file, "state_file": "''"}).items()),
        ExecuteProcess(
            cmd=[macbs, "dispatch", *floor, "--namespace", space, *(fleet if is_true(context, "goals") else [])],
            name="dispatcher", output="screen"),
        *robots,
    ]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription([
        *(DeclareLaunchArgument(name, default_value=default, description=text) for name, (default, text) in ARGUMENTS.items()),
        OpaqueFunction(function=simulation),
    ])
