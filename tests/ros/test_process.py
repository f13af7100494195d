"""The planner as a process on a ROS 2 network: names, domains, clocks, signals and bad samples."""
import os
import signal
from pathlib import Path

import pytest
from nav_msgs.msg import OccupancyGrid
from rclpy.serialization import serialize_message

from robots import resting_node
from tools import EXECUTABLE, MIDDLEWARE, PARTING_NOTE, PLANNER, SPEAKS_RCL, Running, echo, listed, ros2, run, wait_for


def test_remapping_renames_the_node_its_topics_and_its_services() -> None:
    rules = ["__ns:=/site", "__node:=boss", "map:=/floor", "/floor:=/twice", "~/plan:=dry_run"]
    with run(*(word for rule in rules for word in ("-r", rule))) as node:
        node.says("waiting for a map on /floor")
        info = ros2("node", "info", "/site/boss")
    assert "/floor: nav_msgs" in info and "/site/dry_run: macbs_ros" in info and "/site/boss/status" in info


def test_the_node_is_only_in_its_own_domain() -> None:
    other = str(int(os.environ["ROS_DOMAIN_ID"]) + 1)
    with run("-r", "__node:=here"), run("-r", "__node:=there", ROS_DOMAIN_ID=other):
        wait_for(lambda: "/there" in ros2("node", "list", ROS_DOMAIN_ID=other))
        listed("/here")
        assert "/there" not in ros2("node", "list")


def test_simulated_time_stamps_the_status() -> None:
    clock = ("ros2", "topic", "pub", "/clock", "rosgraph_msgs/msg/Clock", "clock: {sec: 42}")
    with run("-p", "use_sim_time:=true"), Running(*clock):
        status = echo(f"{PLANNER}/status", "macbs_ros/msg/FleetStatus", "--filter", "m.header.stamp.sec > 0")
    assert status["header"]["stamp"]["sec"] == 42


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_node_cleanly_within_a_second(stop: signal.Signals) -> None:
    with Running(EXECUTABLE, "--ros-args", "-p", "robots:=[a, b]") as node:
        listed(PLANNER)
        before = node.output()
        node.process.send_signal(stop)
        assert node.process.wait(1) == 0
        assert node.output().removesuffix(PARTING_NOTE) == before


def test_sighup_reads_the_map_file_again(tmp_path: Path) -> None:
    file = tmp_path / "floor.yaml"
    rest = "resolution: 0.25, origin: [0, 0, 0], negate: 0, occupied_thresh: 0.65, free_thresh: 0.196"
    file.write_text(f"{{image: floor.pgm, {rest}}}")
    (tmp_path / "floor.pgm").write_bytes(b"P5 20 20 255\n" + b"\xfe" * 400)
    with Running(EXECUTABLE, "--ros-args", "-p", f"map_file:={file}") as node:
        node.says("map: 20 x 20")
        (tmp_path / "floor.pgm").write_bytes(b"P5 30 20 255\n" + b"\xfe" * 600)
        node.process.send_signal(signal.SIGHUP)
        node.says("map: 30 x 20")
        assert echo("/map", "nav_msgs/msg/OccupancyGrid", "--field", "info", latched=True)["width"] == 30


@pytest.mark.skipif(SPEAKS_RCL, reason="rcl keeps the graph")
def test_an_unknown_distribution_keeps_the_node_out_of_the_graph() -> None:
    with Running(EXECUTABLE, "-r", "__node:=hidden", AMENT_PREFIX_PATH="", ROS_DISTRO="unheard_of") as node, run():
        node.says("runs on")
        assert "hidden from 'ros2 node list'" in node.output()
        assert echo("/hidden/status", "macbs_ros/msg/FleetStatus", latched=True)["reason"] == "waiting for the map"
        listed(PLANNER)
        assert "/hidden" not in ros2("node", "list")


def test_malformed_samples_are_dropped_and_logged_at_a_limited_rate() -> None:
    grid = OccupancyGrid(data=[0] * 400)
    grid.info.resolution, grid.info.width, grid.info.height = 0.25, 20, 20
    with resting_node("sender") as sender, run() as node:
        maps = sender.create_publisher(OccupancyGrid, "map", 100)
        node.says("waiting for a map")
        quiet = len(node.output().splitlines())
        wait_for(maps.get_subscription_count)
        for _ in range(100):
            maps.publish(serialize_message(grid)[:-200])
            os.sched_yield()
        # Fast DDS drops them without a word to the node.
        if "rmw_fastrtps" not in MIDDLEWARE:
            wait_for(lambda: maps.publish(serialize_message(grid)[:-200]) or "[WARN]" in node.output(), node.output)
        assert "map: 20 x 20" not in node.output()
        wait_for(lambda: maps.publish(grid) or "map: 20 x 20" in node.output(), node.output)
        assert len(node.output().splitlines()) - quiet < 10
