"""`macbs follow` above an rclpy server of Nav2's real FollowPath action."""
import contextlib
import os
import signal
import time
from pathlib import Path
from typing import Any, Iterator

import pytest
import yaml  # type: ignore
from ament_index_python.packages import get_package_share_directory

pytest.importorskip("nav2_msgs.action")

from controller import ALLOWANCE, ControlledRobot  # noqa: E402
from macbs_ros.msg import MotionPlan, TimedPlan, Waypoint  # noqa: E402
from robots import LATCHED, Floor, place, spinning_node  # noqa: E402
from tools import MACBS, Running, run, wait_for  # noqa: E402

CONFIG = Path(get_package_share_directory("macbs_ros"), "config")
SETTINGS = ("--params-file", str(CONFIG / "nav2.yaml"))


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
