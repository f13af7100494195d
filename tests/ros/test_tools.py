"""One launched planner, used through the ros2 tools."""
import json
from pathlib import Path
from typing import Iterator

import pytest

from tools import PLANNER, Running, echo, launch, listed, parameters, ros2, wait_for

MAP = json.dumps({"header": {"frame_id": "map"}, "info": {"resolution": 0.25, "width": 20, "height": 20}, "data": [0] * 400})
GOAL = "{goals: [{robot: %s, has_start: true, start: {position: {x: 1, y: %d}}, goal: {position: {x: 4, y: %d}}}]}"


@pytest.fixture(scope="module", autouse=True)
def node(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Running]:
    # It starts before any test's own ROS_HOME is set.
    with launch("robots:=r1", f"state_file:={tmp_path_factory.mktemp('state')}/state.json") as planner:
        planner.says("waiting for a map")
        with Running("ros2", "topic", "pub", "/map", "nav_msgs/msg/OccupancyGrid", MAP):
            planner.says("map: 20 x 20")
        yield planner


def test_the_node_is_listed_with_its_topics_and_services() -> None:
    listed(PLANNER)
    subscribers, rest = ros2("node", "info", PLANNER).split("Publishers:")
    publishers, servers = rest.split("Service Servers:")
    assert "/map: nav_msgs/msg/OccupancyGrid" in subscribers and "/r1/odom: nav_msgs/msg/Odometry" in subscribers
    assert "/r1/timed_plan: macbs_ros/msg/TimedPlan" in publishers
    assert f"{PLANNER}/plan: macbs_ros/srv/PlanFleet" in servers and servers.count("rcl_interfaces/srv/") == 6


def test_a_published_goal_gets_a_plan_and_can_be_cancelled(node: Running) -> None:
    with Running("ros2", "topic", "pub", f"{PLANNER}/goals", "macbs_ros/msg/FleetGoal", GOAL % ("late", 1, 1)):
        plan = echo("/late/timed_plan", "macbs_ros/msg/TimedPlan", "--filter", "len(m.waypoints) > 1", latched=True)
    assert plan["waypoints"][-1]["pose"]["position"] == {"x": 4.0, "y": 1.0, "z": 0.0}
    assert "/late/timed_plan" in ros2("node", "info", PLANNER)
    reply = ros2("service", "call", f"{PLANNER}/cancel", "macbs_ros/srv/CancelGoals", "{robots: [late]}")
    assert "success=True" in reply and "cancelled=['late']" in reply


def test_a_dry_run_answers_and_a_set_parameter_applies_to_the_next() -> None:
    call = ("service", "call", f"{PLANNER}/plan", "macbs_ros/srv/PlanFleet", GOAL % ("dry", 4, 4))
    assert "success=True" in ros2(*call)
    assert "successful" in ros2("param", "set", PLANNER, "max_speed", "0.01")
    slow = ros2(*call)
    ros2("param", "set", PLANNER, "max_speed", "0.5")
    assert max(int(text.split(",")[0]) for text in slow.split("(sec=")[1:] if int(text.split(",")[0]) < 10**6) >= 300


def test_parameters_are_listed_and_described() -> None:
    # The tool prints nothing if it has not found the service within its spin time.
    assert {"merge_bound", "robots", "use_sim_time"} <= set(ros2("param", "list", "--spin-time", "3", PLANNER).split())
    described = ros2("param", "describe", PLANNER, "robot_radius")
    assert "Type: double" in described and "Read only: true" in described


def test_a_bad_value_is_refused_with_the_reason_and_the_old_one_stays() -> None:
    refusal = ros2("param", "set", PLANNER, "solver", "dijkstra")
    assert "failed" in refusal and "astar_od" in refusal
    assert "String value is: auto" in ros2("param", "get", PLANNER, "solver")
    assert "read-only" in ros2("param", "set", PLANNER, "robot_radius", "0.1")


def test_a_dump_can_be_edited_and_loaded(tmp_path: Path) -> None:
    (tmp_path / "dump.yaml").write_text(ros2("param", "dump", PLANNER).replace("merge_bound: auto", "merge_bound: 12"))
    assert "Set parameter merge_bound successful" in ros2("param", "load", PLANNER, f"{tmp_path}/dump.yaml")
    assert parameters()["merge_bound"] == 12


def test_a_change_is_told_on_parameter_events() -> None:
    with Running("ros2", "topic", "echo", "--no-daemon", "/parameter_events", "rcl_interfaces/msg/ParameterEvent") as events:
        for seconds in range(2, 12):
            ros2("param", "set", PLANNER, "time_limit", str(seconds))
            if "name: time_limit" in events.output():
                break
        assert f"node: {PLANNER}" in events.output() and "name: time_limit" in events.output()


def test_the_recent_log_is_on_rosout() -> None:
    ros2("param", "set", PLANNER, "stall_timeout", "6.0")
    line = echo("/rosout", "rcl_interfaces/msg/Log", "--filter", "'stall_timeout is now' in m.msg", latched=True)
    assert (line["name"], line["level"]) == ("macbs_planner", 20)


def test_the_tools_print_no_warning_because_of_the_node() -> None:
    listed(PLANNER)
    # Without a daemon they listen for half a second, in which Fast DDS on a busy machine finds nothing.
    patient = ("--spin-time", "3")
    commands = [("node", "info", PLANNER), ("topic", "list", "--no-daemon"), ("service", "list", "--no-daemon"),
                ("topic", "info", "--no-daemon", "--verbose", f"{PLANNER}/status"), ("param", "list")]
    for command in commands:
        wait_for(lambda: "macbs_planner" in ros2(*command, *patient), lambda: " ".join(command))
        assert "WARN" not in ros2(*command, *patient)


def test_cancelling_one_robot_leaves_the_others_their_goals() -> None:
    for name, y in ("robot_01", 2), ("robot_02", 3):
        with Running("ros2", "topic", "pub", f"{PLANNER}/goals", "macbs_ros/msg/FleetGoal", GOAL % (name, y, y)):
            echo(f"/{name}/timed_plan", "macbs_ros/msg/TimedPlan", latched=True)
    for name in "robot_01", "robot_02":
        reply = ros2("service", "call", f"{PLANNER}/cancel", "macbs_ros/srv/CancelGoals", f"robots: [{name}]")
        assert f"cancelled=['{name}']" in reply


def test_diagnostics_are_published() -> None:
    assert "macbs_planner" in echo("/diagnostics", "diagnostic_msgs/msg/DiagnosticArray")["status"][0]["name"]
