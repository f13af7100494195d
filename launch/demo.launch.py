"""Starts the planner, a map and simulated robots, and ends with their mission. It takes the planner's arguments too."""
import os
from pathlib import Path

import yaml  # type: ignore
from launch.action import Action
from launch.actions import DeclareLaunchArgument, ExecuteProcess, IncludeLaunchDescription, OpaqueFunction, Shutdown
from launch.launch_context import LaunchContext
from launch.launch_description import LaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.substitutions import ExecutableInPackage

SHARE = Path(__file__).parent.parent


def robots_of(mission: Path) -> list[str]:
    try:
        return [robot["name"] for robot in yaml.load(mission.read_bytes(), yaml.BaseLoader)["robots"]]
    except (KeyError, TypeError) as fault:
        raise RuntimeError(f"{mission}: a mission needs a list of robots, each with a name") from fault


def demo(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    mission = Path(given["mission"]).expanduser()
    robots = robots_of(mission)
    fleet = ["fleet", "--mission", str(mission)]
    if given["map"] != "none":
        fleet += ["--map", os.path.expanduser(given["map"])]
    if given.get("namespace"):
        fleet += ["--namespace", given["namespace"]]
    if given.get("params_file"):
        fleet += ["--params-file", os.path.expanduser(given["params_file"])]
    if given.get("site_file"):
        fleet += ["--site", os.path.expanduser(given["site_file"])]
    return [
        IncludeLaunchDescription(
            PythonLaunchDescriptionSource(str(SHARE / "launch/planner.launch.py")),
            # The simulated robots drive by the system's clock, and start afresh each time.
            launch_arguments={"robots": str(robots), "use_sim_time": "false", "state_file": "''"}.items(),
        ),
        ExecuteProcess(cmd=[ExecutableInPackage("macbs", "macbs_ros"), *fleet], output="screen", on_exit=Shutdown()),
    ]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription([
        DeclareLaunchArgument("map", default_value=str(SHARE / "config/demo/warehouse.yaml"),
                              description="A map_server map, or none where site_file has a layout or floors."),
        DeclareLaunchArgument("mission", default_value=str(SHARE / "config/demo/mission.yaml"), description="Robots and goals."),
        DeclareLaunchArgument("rviz", default_value="false", description="true shows the fleet in RViz."),
        OpaqueFunction(function=demo),
    ])
