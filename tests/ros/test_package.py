"""What colcon installs: the interfaces, the executables and the launch files."""
import os
import subprocess
import sys
from pathlib import Path

import pytest
from ament_index_python import get_package_share_directory, get_packages_with_prefixes

from tools import MIDDLEWARE, launch, listed, parameters, ros2, run

CHECKOUT = Path(__file__).resolve().parents[2]
CLIENT = Path(os.environ.get("MACBS_ROS2_CLIENT", CHECKOUT.parent / "shared/checks/ros2_client.py"))
FILE = """
/**/macbs_planner:
  ros__parameters: {robots: [filed], merge_bound: 7, solver: epea, time_limit: 3.0, use_sim_time: true, robot_radius: 0.2}
"""


def test_the_package_has_its_interfaces_and_executables() -> None:
    defined = {f"macbs_ros/{kind}/{path.stem}" for kind in ("msg", "srv") for path in (CHECKOUT / kind).glob(f"*.{kind}")}
    assert set(ros2("interface", "package", "macbs_ros").split()) == defined
    assert set(ros2("pkg", "executables", "macbs_ros").split()) == {"macbs_ros", "macbs", "macbs_planner", "macbs_vda5050"}
    assert Path(get_package_share_directory("macbs_ros"), "config/planner.yaml").is_file()


def test_the_first_log_line_names_the_transport() -> None:
    rcl_version = ros2("pkg", "xml", "rcl", "--tag", "version")
    before_kilted = int(rcl_version.split(".")[0]) < 10
    best = "ros2_dotnet" if before_kilted and "rcldotnet" in get_packages_with_prefixes() else "rcl"
    transport = os.environ.get("MACBS_TRANSPORT", "auto").replace("auto", best)
    with run() as node:
        node.says("waiting for a map")
        # The middleware may print a note of its own before that.
        first = next(line for line in node.output().splitlines() if "[macbs_planner]" in line)
        assert ("runs on Cyclone DDS" if transport == "cyclonedds" else f"runs on {transport} ({MIDDLEWARE}") in first


@pytest.mark.parametrize("arguments, expected", [
    ([], {"robots": ["filed"], "merge_bound": 7, "solver": "epea", "time_limit": 3.0, "use_sim_time": True}),
    (["robots:=a,b", "merge_bound:=inf", "solver:=astar_od", "time_limit:=2", "use_sim_time:=false"],
     {"robots": ["a", "b"], "merge_bound": float("inf"), "solver": "astar_od", "time_limit": 2.0, "use_sim_time": False}),
])
def test_only_the_launch_arguments_that_are_given_override_the_file(
        tmp_path: Path, arguments: list[str], expected: dict[str, object]) -> None:
    (tmp_path / "my params.yaml").write_text(FILE)
    with launch(f"params_file:={tmp_path}/my params.yaml", "namespace:=floor1", *arguments) as node:
        node.says("waiting for a map on /floor1/map")
        values = parameters("/floor1/macbs_planner")
    assert {name: values[name] for name in expected} == expected
    assert values["robot_radius"] == 0.2


def test_the_map_and_the_mask_are_taken_from_the_topics_that_are_named() -> None:
    with launch("map_topic:=/robot1/map", "keepout_topic:=/robot1/keepout_filter_mask") as node:
        node.says("waiting for a map on /robot1/map")
        assert "/robot1/keepout_filter_mask: nav_msgs" in ros2("node", "info", "/macbs_planner")


def test_the_log_level_quietens_the_node(tmp_path: Path) -> None:
    (tmp_path / "params.yaml").write_text("macbs_planner: {ros__parameters: {vendor_colour: red}}")
    with launch("log_level:=warn", f"params_file:={tmp_path}/params.yaml") as node:
        node.says("[WARN]")
        assert "vendor_colour" in node.output() and "runs on" not in node.output()


def test_a_wrong_parameter_stops_the_launch() -> None:
    with launch("solver:=dijkstra") as node:
        node.says("exit code 2")
        assert "solver must be one of" in node.output()


def test_a_missing_parameter_file_stops_the_launch(tmp_path: Path) -> None:
    with launch(f"params_file:={tmp_path}/absent.yaml") as node:
        node.says("exit code 2")
        assert f"error: {tmp_path}/absent.yaml" in node.output()


def test_the_demo_brings_its_robots_to_their_goals(tmp_path: Path) -> None:
    (tmp_path / "mission.yaml").write_text("""
    robots:
      - {name: a, start: [1.2, 6.0, 0.0], goal: [3.2, 6.0, 0.0]}
      - {name: b, start: [3.2, 6.0, 3.14], goal: [1.2, 6.0, 3.14]}
    """)
    with launch(f"mission:={tmp_path}/mission.yaml", "namespace:=hall", file="demo.launch.py") as demo:
        listed("/hall/b/macbs_robot")
        demo.process.wait(120)
        assert "2 of 2" in demo.output() and "process has died" not in demo.output()


def test_the_demo_names_a_file_that_is_no_mission() -> None:
    with launch(f"mission:={CHECKOUT}/config/demo/warehouse.yaml", file="demo.launch.py") as demo:
        demo.says("warehouse.yaml: a mission needs a list of robots")


@pytest.mark.skipif(not CLIENT.is_file(), reason="no outside client; MACBS_ROS2_CLIENT names one")
def test_an_outside_client_swaps_two_robots() -> None:
    with launch("robots:=[robot1, robot2]") as node:
        node.says("waiting for a map")
        subprocess.run([sys.executable, str(CLIENT)], check=True, timeout=120)
