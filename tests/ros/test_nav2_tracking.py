"""How closely Nav2's own controller server keeps robots to their routes, with exact poses and the shipped settings."""
import contextlib
import math
from pathlib import Path
from typing import Any

import pytest
import yaml  # type: ignore
from ament_index_python.packages import get_packages_with_prefixes

if "nav2_controller" not in get_packages_with_prefixes():
    pytest.skip("Nav2's controller server is not installed", allow_module_level=True)

from footprints import FORKLIFT, STEERING, FootprintRobot  # noqa: E402
from robots import Floor, Robot, spinning_node  # noqa: E402
from tools import MACBS, PREFIX, Running, ros2, run, wait_for  # noqa: E402

CONFIG = PREFIX / "share/macbs_ros/config"
SETTINGS = ("--params-file", str(CONFIG / "nav2.yaml"))
SHIPPED = yaml.safe_load((CONFIG / "nav2.yaml").read_text())
MARGIN = SHIPPED["/**/macbs_planner"]["ros__parameters"]["safety_margin"]
COSTMAP = {
    "global_frame": "map", "rolling_window": True, "width": 3, "height": 3, "resolution": 0.05, "robot_radius": 0.25,
    "plugins": ["inflation"], "inflation": {"plugin": "nav2_costmap_2d::InflationLayer"},
}
TUG = {"footprint": [[0.6, 0.3], [-0.6, 0.3], [-0.6, -0.3], [0.6, -0.3]]}
# A race in Nav2's action server, which the follower mends by sending the path again.
DROPPED_GOAL = "Forgot to handle a preemption"


def drive(floor: Floor, mission: list[Any], folder: Path, kind: Any, controller: Any) -> None:
    """Runs a mission to its end, with robots of one type, each under a controller server of its own."""
    margin = kind.get("safety_margin", MARGIN)
    names = [robot["name"] for robot in mission]
    files = {
        "mission": {"robots": mission},
        "site": {"format": 1, "types": {"tested": kind}, "robots": {name: {"type": "tested"} for name in names}},
        "nav2": {"/**/local_costmap": {"ros__parameters": COSTMAP},
                 "/**/controller_server": {"ros__parameters": {"use_sim_time": False, **controller}}},
    }
    for name, content in files.items():
        (folder / f"{name}.yaml").write_text(yaml.safe_dump(content))
    with contextlib.ExitStack() as running:
        servers = []
        for name in names:
            own = ("--ros-args", "-r", f"__ns:=/{name}", *SETTINGS)
            more = ("-r", f"/tf:=/{name}/tf", "--params-file", f"{folder}/nav2.yaml")
            server = Running("ros2", "run", "nav2_controller", "controller_server", *own, *more)
            servers.append(running.enter_context(server))
            for transition in "configure", "activate":
                assert "successful" in ros2("lifecycle", "set", f"/{name}/controller_server", transition)
            running.enter_context(Running(MACBS, "follow", *own))
        fleet = ("-p", f"robots:={names}", "-p", f"site_file:={folder}/site.yaml")
        planner = running.enter_context(run(*SETTINGS, *fleet))
        dispatcher = running.enter_context(Running(
            MACBS, "dispatch", "--map", str(CONFIG / "demo/warehouse.yaml"),
            "--site", f"{folder}/site.yaml", "--mission", f"{folder}/mission.yaml"))

        def worst() -> float:
            return max(robot.worst_error for robot in floor.robots)

        wait_for(lambda: "the mission is done" in dispatcher.output() or worst() >= margin, planner.output, seconds=300)
        print(f"worst tracking error {worst():.3f} m, closest {floor.closest:.3f} m")
        assert worst() < margin
        assert "held" not in planner.output()
        errors = [line for server in servers for line in server.output().splitlines() if "[ERROR]" in line]
        assert [line for line in errors if DROPPED_GOAL not in line] == []
    for robot, each in zip(floor.robots, mission):
        assert math.dist(robot.place, each["next_goals"][-1][:2]) < 0.7 * margin


@pytest.mark.parametrize("corners", ["rounded", "sharp"])
def test_two_discs_keep_within_the_margin(corners: str, tmp_path: Path) -> None:
    mission: list[Any] = [
        {"name": "east", "start": [1.2, 3.6, 0.0], "goal": [10.0, 6.5, 1.57], "next_goals": [[1.2, 3.6, 0.0]]},
        {"name": "west", "start": [10.0, 3.6, 3.14], "goal": [1.2, 6.5, 0.0], "next_goals": [[10.0, 3.6, 3.14]]},
    ]
    kind = {"robot_radius": 0.25} | ({"max_lateral_acceleration": 0} if corners == "sharp" else {})
    with spinning_node() as node:
        floor = Floor(node)
        floor.robots = [Robot(node, robot["name"], robot["start"]) for robot in mission]
        drive(floor, mission, tmp_path, kind, {})
    assert floor.closest > 0.5
    assert any(robot.has_had_arcs for robot in floor.robots) == (corners == "rounded")


def test_a_tug_keeps_its_corners_within_the_margin(tmp_path: Path) -> None:
    mission: list[Any] = [
        {"name": "tug", "start": [7.0, 6.5, 1.0], "goal": [10.0, 9.5, 0.0], "next_goals": [[12.0, 6.5, 0.3]]}]
    with spinning_node() as node:
        floor = Floor(node)
        floor.robots = [FootprintRobot(node, "tug", mission[0]["start"], TUG)]
        drive(floor, mission, tmp_path, TUG, {})


def test_a_forklift_keeps_its_corners_within_the_margin_in_both_gears(tmp_path: Path) -> None:
    mission: list[Any] = [
        {"name": "forklift", "start": [6.0, 6.5, 0.0], "goal": [10.0, 9.5, 1.57], "next_goals": [[13.0, 6.5, 0.0]]}]
    with spinning_node() as node:
        floor = Floor(node)
        floor.robots = [forklift := FootprintRobot(node, "forklift", mission[0]["start"], FORKLIFT)]
        drive(floor, mission, tmp_path, FORKLIFT, {"FollowPath": STEERING})
    assert forklift.has_reversed
