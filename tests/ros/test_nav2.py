"""`macbs follow` above an rclpy server of Nav2's real FollowPath action, and above Nav2's own controller server."""
import contextlib
import math
import os
import signal
import time
from pathlib import Path
from typing import Any, Iterator

import pytest
import yaml  # type: ignore
from ament_index_python.packages import get_package_share_directory, get_packages_with_prefixes

pytest.importorskip("nav2_msgs.action")

from controller import ALLOWANCE, ControlledRobot  # noqa: E402
from macbs_ros.msg import MotionPlan, TimedPlan, Waypoint  # noqa: E402
from robots import LATCHED, Floor, Robot, place, spinning_node  # noqa: E402
from tools import MACBS, Running, ros2, run, wait_for  # noqa: E402

CONFIG = Path(get_package_share_directory("macbs_ros"), "config")
SETTINGS = ("--params-file", str(CONFIG / "nav2.yaml"))
# Two robots meet head-on in a one-lane aisle of the demo's warehouse.
HEAD_ON = [
    {"name": "east", "start": [1.2, 3.6, 0.0], "goal": [10.0, 6.5, 1.57]},
    {"name": "west", "start": [10.0, 3.6, 3.14], "goal": [1.2, 6.5, 0.0]},
]


@pytest.fixture
def floor() -> Iterator[Floor]:
    with spinning_node() as node:
        yield Floor(node)


def follow(robot: str, *more: str) -> Running:
    return Running(MACBS, "follow", "--ros-args", "-r", f"__ns:=/{robot}", *SETTINGS, *more)


@contextlib.contextmanager
def fleet(robots: list[Any], folder: Path) -> Iterator[tuple[Running, Running]]:
    """Gives the planner and the dispatcher."""
    names = [robot["name"] for robot in robots]
    (folder / "mission.yaml").write_text(yaml.safe_dump({"robots": robots}))
    dispatch = ("dispatch", "--map", str(CONFIG / "demo/warehouse.yaml"), "--mission", str(folder / "mission.yaml"))
    with contextlib.ExitStack() as running:
        for name in names:
            running.enter_context(follow(name))
        yield running.enter_context(run(*SETTINGS, "-p", f"robots:={names}")), running.enter_context(Running(MACBS, *dispatch))


def plan(revision: int, *places: float) -> Any:
    """A route along the x axis, all of it released."""
    message = TimedPlan(revision=revision, released=len(places), waypoints=[Waypoint() for _ in places])
    for waypoint, x in zip(message.waypoints, places):
        waypoint.pose.position.x = float(x)
    return MotionPlan(plan=message)


def test_a_long_route_is_extended_without_a_stop(floor: Floor, tmp_path: Path) -> None:
    floor.robots = [robot := ControlledRobot(floor.node, "east", [1.2, 6.5, 0.0])]
    with fleet([{"name": "east", "start": [1.2, 6.5], "goal": [9.0, 6.5, 1.0]}], tmp_path) as (_, dispatcher):
        dispatcher.says("the mission is done")
        wait_for(lambda: robot.goal is None)
    assert len(robot.requests) > 2
    assert robot.outcomes == ["preempted"] * (len(robot.requests) - 1) + ["succeeded"]
    assert (*robot.place, robot.yaw) == pytest.approx((9.0, 6.5, 1.0))
    assert robot.worst_error < 0.03


def test_a_robot_that_waits_for_a_stalled_one_does_not_trip_the_progress_checker(floor: Floor, tmp_path: Path) -> None:
    mission: list[Any] = [
        {"name": "first", "start": [3.0, 3.6, 0.0], "goal": [10.0, 6.5]},
        {"name": "second", "start": [1.2, 3.6, 0.0], "goal": [7.0, 3.6]},
    ]
    floor.robots = [first := ControlledRobot(floor.node, "first", mission[0]["start"]),
                    second := ControlledRobot(floor.node, "second", mission[1]["start"])]
    with fleet(mission, tmp_path) as (_, dispatcher):
        wait_for(lambda: first.x > 5)
        first.is_stalled = True
        wait_for(lambda: second.x > 3 and time.monotonic() - second.moved_at > ALLOWANCE + 1)
        first.is_stalled = False
        dispatcher.says("the mission is done")
    assert "no progress" in first.outcomes
    assert set(second.outcomes) <= {"preempted", "succeeded", "cancelled"}
    assert floor.closest > 0.75


@pytest.mark.parametrize("cause", ["a new revision", "leaving the route", "the follower's end"])
def test_the_goal_is_cancelled_on(cause: str, floor: Floor) -> None:
    floor.robots = [robot := ControlledRobot(floor.node, "robot1", [0.0, 0.0, 0.0])]
    plans = floor.node.create_publisher(MotionPlan, "robot1/motion_plan", LATCHED)
    plans.publish(plan(1, 0, 50))
    with follow("robot1", "-p", "nav2_controller:=Tight", "-p", "nav2_goal_checker:=exact") as follower:
        wait_for(lambda: robot.x > 0.3, follower.output)
        if cause == "a new revision":
            plans.publish(plan(2, robot.x))
        elif cause == "leaving the route":
            robot.is_stalled, robot.y = True, 0.5
        else:
            os.killpg(follower.process.pid, signal.SIGINT)
        wait_for(lambda: robot.outcomes, follower.output)
    assert robot.outcomes == ["cancelled"]
    [request] = robot.requests
    assert (request.controller_id, request.goal_checker_id, request.path.header.frame_id) == ("Tight", "exact", "map")
    assert place(request.path.poses[-1].pose) == (50, 0)


@pytest.mark.skipif("nav2_controller" not in get_packages_with_prefixes(), reason="Nav2's controller server is not installed")
def test_nav2s_own_controller_keeps_within_the_shipped_margin(floor: Floor, tmp_path: Path) -> None:
    mission: list[Any] = [robot | {"next_goals": [robot["start"]]} for robot in HEAD_ON]
    floor.robots = [Robot(floor.node, robot["name"], robot["start"]) for robot in mission]
    costmap = {"global_frame": "map", "rolling_window": True, "width": 3, "height": 3, "resolution": 0.05, "robot_radius": 0.25,
               "plugins": ["inflation"], "inflation": {"plugin": "nav2_costmap_2d::InflationLayer"}}
    (tmp_path / "costmap.yaml").write_text(yaml.safe_dump({"/**/local_costmap": {"ros__parameters": costmap}}))
    with contextlib.ExitStack() as running:
        servers = []
        for robot in floor.robots:
            own = ("--ros-args", "-r", f"__ns:=/{robot.name}", "-r", f"/tf:=/{robot.name}/tf")
            settings = (*SETTINGS, "--params-file", str(tmp_path / "costmap.yaml"))
            servers.append(running.enter_context(Running("ros2", "run", "nav2_controller", "controller_server", *own, *settings)))
            for transition in "configure", "activate":
                assert "successful" in ros2("lifecycle", "set", f"/{robot.name}/controller_server", transition)
        planner, dispatcher = running.enter_context(fleet(mission, tmp_path))
        wait_for(lambda: "the mission is done" in dispatcher.output(), planner.output, seconds=300)

        print(f"worst tracking error {max(robot.worst_error for robot in floor.robots):.3f} m, closest {floor.closest:.3f} m")
        assert "held" not in planner.output()
        assert not any("[ERROR]" in server.output() for server in servers)
    assert all(math.dist(robot.place, each["start"][:2]) < 0.1 for robot, each in zip(floor.robots, mission))
    assert floor.closest > 0.5
