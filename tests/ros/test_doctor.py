"""`macbs doctor`, and the planner's own advice, on a real graph."""
import json
import os
import subprocess
from pathlib import Path

import pytest
from ament_index_python import get_resources

from tools import MACBS, MIDDLEWARE, PREFIX, SPEAKS_RCL, Running, run

MAP = str(PREFIX / "share/macbs_ros/config/demo/warehouse.yaml")
OTHER_VENDOR = "rmw_cyclonedds_cpp" if "fastrtps" in MIDDLEWARE else "rmw_fastrtps_cpp"


def robot(name: str) -> Running:
    return Running(MACBS, "robot", "--start", "1.2,6,0", "--ros-args", "-r", f"__ns:=/{name}")


def doctor(*arguments: str, **environment: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([MACBS, "doctor", *arguments], env=os.environ | environment, capture_output=True, text=True, timeout=60)


def test_a_sound_system_has_no_fault(tmp_path: Path) -> None:
    with run("-p", "robots:=[robot1]") as planner, robot("robot1"), Running(MACBS, "dispatch", "--map", MAP):
        planner.says("map: ")
        done = doctor("--out", str(tmp_path / "findings.json"))
    assert done.returncode == 0 and "0 faults, 0 warnings" in done.stdout, done.stdout
    findings = json.loads((tmp_path / "findings.json").read_text())["findings"]
    assert {each["subject"] for each in findings} == {"middleware", "planner", "map", "robot1"}


def test_a_namespaced_map_and_a_misnamed_robot_are_pointed_to() -> None:
    floor = (MACBS, "dispatch", "--map", MAP, "--namespace", "robot_1")
    with run("-p", "robots:=[robot1]") as planner, robot("robot_1"), Running(*floor):
        planner.says("launch with map_topic:=/robot_1/map")
        planner.says("there are poses on /robot_1/odom")
        done = doctor()
    assert done.returncode == 1
    assert "map_topic:=/robot_1/map" in done.stdout and "/robot_1/odom" in done.stdout and "nothing subscribes" in done.stdout


def test_a_best_effort_map_is_named_as_the_cause() -> None:
    floor = ("ros2", "topic", "pub", "--qos-reliability", "best_effort", "/map", "nav_msgs/msg/OccupancyGrid")
    with run() as planner, Running(*floor):
        planner.says("/map is published best-effort")


@pytest.mark.skipif(not (SPEAKS_RCL and OTHER_VENDOR in get_resources("rmw_typesupport")), reason="it needs two vendors' DDS")
def test_another_middleware_than_the_planners_is_a_fault() -> None:
    with run() as planner:
        planner.says("waiting for a map")
        done = doctor(RMW_IMPLEMENTATION=OTHER_VENDOR)
    assert done.returncode == 1 and "the same RMW_IMPLEMENTATION" in done.stdout, done.stdout
