"""Robots under Nav2's own map server, AMCL and controller server, set up as docs/nav2.md says."""
import contextlib
import math
from pathlib import Path
from typing import Any, Iterator

import pytest
import yaml  # type: ignore
from ament_index_python.packages import get_packages_with_prefixes

SERVERS = {"nav2_map_server": "map_server", "nav2_amcl": "amcl", "nav2_controller": "controller_server"}
if not {*SERVERS, "nav2_lifecycle_manager"} <= set(get_packages_with_prefixes()):
    pytest.skip("Nav2 is not installed", allow_module_level=True)
pytest.importorskip("PIL")

from footprints import FORKLIFT, STEERING, FootprintRobot  # noqa: E402
from robots import Floor, spinning_node  # noqa: E402
from scanning import RADIUS, ScanningRobot, World  # noqa: E402
from tools import MACBS, PREFIX, Running, launch, wait_for  # noqa: E402

CONFIG = PREFIX / "share/macbs_ros/config"
MAP = CONFIG / "demo/warehouse.yaml"
SHIPPED = yaml.safe_load((CONFIG / "nav2.yaml").read_text())
PLANNING = SHIPPED["/**/macbs_planner"]["ros__parameters"]
MISSION: list[Any] = [
    {"name": "robot1", "start": [1.2, 3.6, 0.0], "goal": [10.0, 6.5, 1.57], "next_goals": [[1.2, 3.6, 0.0]]},
    {"name": "robot2", "start": [10.0, 3.6, 3.14], "goal": [1.2, 6.5, 0.0], "next_goals": [[10.0, 3.6, 3.14]]},
]
OBSTACLE_RADIUS = 0.15


class ScanningForklift(ScanningRobot, FootprintRobot):
    pass


def parameters_of(robot: Any, pursuit: Any) -> Any:
    """Nested under the namespace, as Nav2's bringup does it."""
    x, y, yaw = robot["start"]
    scan = {"topic": f"/{robot['name']}/scan", "data_type": "LaserScan", "marking": True, "clearing": True,
            "max_obstacle_height": 2.0}
    costmap = {
        "global_frame": "odom", "rolling_window": True, "width": 3, "height": 3, "resolution": 0.05, "robot_radius": RADIUS,
        "plugins": ["obstacles", "inflation"],
        "obstacles": {"plugin": "nav2_costmap_2d::ObstacleLayer", "observation_sources": "scan", "scan": scan},
        "inflation": {"plugin": "nav2_costmap_2d::InflationLayer"},
    }
    amcl = {"base_frame_id": "base_link", "set_initial_pose": True, "initial_pose": {"x": x, "y": y, "yaw": yaw}}
    controller = SHIPPED["/**/controller_server"]["ros__parameters"]
    return {robot["name"]: {
        "map_server": {"ros__parameters": {"yaml_filename": str(MAP)}},
        "amcl": {"ros__parameters": amcl | SHIPPED["/**/amcl"]["ros__parameters"]},
        "controller_server": {"ros__parameters": controller | {"FollowPath": controller["FollowPath"] | pursuit}},
        "local_costmap": {"local_costmap": {"ros__parameters": costmap}},
        "lifecycle_manager": {"ros__parameters": {"autostart": True, "bond_timeout": 0.0, "node_names": list(SERVERS.values())}},
    }}


@contextlib.contextmanager
def nav2(robot: Any, folder: Path, settings: Path, **pursuit: Any) -> Iterator[None]:
    """With the robot's follower."""
    name = robot["name"]
    (folder / f"{name}.yaml").write_text(yaml.safe_dump(parameters_of(robot, pursuit)))
    own = ("--ros-args", "-r", f"__ns:=/{name}", "-r", "/tf:=tf", "-r", "/tf_static:=tf_static",
           "--params-file", f"{folder}/{name}.yaml")
    with contextlib.ExitStack() as running:
        for package, executable in SERVERS.items():
            running.enter_context(Running("ros2", "run", package, executable, *own))
        manager = running.enter_context(Running("ros2", "run", "nav2_lifecycle_manager", "lifecycle_manager", *own))
        manager.says("Managed nodes are active")
        running.enter_context(
            Running(MACBS, "follow", "--ros-args", "-r", f"__ns:=/{name}", "--params-file", str(settings)))
        yield


@pytest.mark.parametrize("corners", ["rounded", "sharp"])
def test_localised_robots_keep_within_the_margin_and_wait_for_an_obstacle(corners: str, tmp_path: Path) -> None:
    settings = tmp_path / "fleet.yaml"
    lateral = {"max_lateral_acceleration": 0.0} if corners == "sharp" else {}
    settings.write_text(yaml.safe_dump({"/**/macbs_planner": {"ros__parameters": PLANNING | lateral}}))
    (tmp_path / "mission.yaml").write_text(yaml.safe_dump({"robots": MISSION}))
    world = World(MAP)
    with spinning_node() as node, contextlib.ExitStack() as running:
        floor = Floor(node)
        floor.robots = [ScanningRobot(node, robot["name"], robot["start"], world) for robot in MISSION]
        first = floor.robots[0]
        for robot in MISSION:
            running.enter_context(nav2(robot, tmp_path, settings))
        planner = running.enter_context(
            launch("robots:=robot1,robot2", f"params_file:={settings}", "map_topic:=/robot1/map"))
        planner.says("map: ")
        running.enter_context(Running(MACBS, "doctor")).says("0 faults")
        dispatcher = running.enter_context(Running(MACBS, "dispatch", "--map", str(MAP), "--mission", f"{tmp_path}/mission.yaml"))

        wait_for(lambda: first.speed > 0.4 and math.dist(first.place, first.released[-1]) > 1, planner.output)
        obstacle = first.released[-1]
        world.obstacles = [(*obstacle, OBSTACLE_RADIUS)]
        planner.says("robot1: held")
        assert math.dist(first.place, obstacle) > RADIUS + OBSTACLE_RADIUS
        world.obstacles = []
        wait_for(lambda: "the mission is done" in dispatcher.output(), planner.output, seconds=300)

    worst = max(robot.worst_error for robot in floor.robots)
    print(f"worst error with localisation {worst:.3f} m, closest {floor.closest:.3f} m")
    assert worst < PLANNING["safety_margin"]
    assert floor.closest > 2 * RADIUS
    assert any(robot.has_had_arcs for robot in floor.robots) == (corners == "rounded")


def test_a_localised_forklift_keeps_its_corners_within_the_margin(tmp_path: Path) -> None:
    trip: Any = {"name": "lift", "start": [6.0, 6.5, 0.0], "goal": [10.0, 9.5, 1.57], "next_goals": [[13.0, 6.5, 0.0]]}
    mission, site, settings = tmp_path / "mission.yaml", tmp_path / "site.yaml", CONFIG / "nav2.yaml"
    mission.write_text(yaml.safe_dump({"robots": [trip]}))
    site.write_text(yaml.safe_dump({"types": {"forklift": FORKLIFT}, "robots": {"lift": {"type": "forklift"}}}))
    with spinning_node() as node, contextlib.ExitStack() as running:
        floor = Floor(node)
        floor.robots = [forklift := ScanningForklift(node, "lift", trip["start"], World(MAP), kind=FORKLIFT)]
        running.enter_context(nav2(trip, tmp_path, settings, **STEERING))
        planner = running.enter_context(
            launch("robots:=lift", f"params_file:={settings}", f"site_file:={site}", "map_topic:=/lift/map"))
        dispatcher = running.enter_context(
            Running(MACBS, "dispatch", "--map", str(MAP), "--site", str(site), "--mission", str(mission)))
        wait_for(lambda: "the mission is done" in dispatcher.output(), planner.output, seconds=300)

    print(f"worst error with localisation {forklift.worst_error:.3f} m")
    assert forklift.has_reversed
    assert forklift.worst_error < FORKLIFT["safety_margin"]
