"""gazebo.launch.py on the Gazebo that ros_gz was built for, where those are installed."""
import itertools
import math
import os
import re
import signal
from pathlib import Path
from typing import Any

import pytest
from ament_index_python.packages import get_package_share_directory, get_packages_with_prefixes
from nav_msgs.msg import Odometry

from robots import Point, place, spinning_node
from tools import echo, gazebo, wait_for

pytestmark = pytest.mark.skipif(
    not {"ros_gz_sim", "ros_gz_bridge"} <= set(get_packages_with_prefixes()), reason="ros_gz is not installed")
MISSION = Path(get_package_share_directory("macbs_ros"), "config/demo/mission.yaml")


def test_the_demos_mission_is_driven_with_no_robot_near_another() -> None:
    places: dict[int, Point] = {}
    gaps = [math.inf]

    def hear(robot: int, odometry: Any) -> None:
        places[robot] = place(odometry.pose.pose)
        gaps[0] = min([gaps[0], *(math.dist(a, b) for a, b in itertools.combinations(places.values(), 2))])

    with spinning_node() as node, gazebo(f"mission:={MISSION}") as running:
        for robot in range(1, 9):
            node.create_subscription(Odometry, f"robot{robot}/odom", lambda odometry, robot=robot: hear(robot, odometry), 1)
        wait_for(lambda: "the mission is done: 14 goals" in running.output(), running.output, seconds=300)
        assert "left its route" not in running.output()
    print(f"closest approach {gaps[0]:.3f} m")
    assert math.dist(places[1], (18.8, 9.4)) < 0.05
    assert 0.5 < gaps[0] < 2


def test_a_number_of_robots_get_random_goals_under_a_namespace_and_with_the_planners_arguments(tmp_path: Path) -> None:
    (tmp_path / "small robots.yaml").write_text("/**/macbs_planner: {ros__parameters: {robot_radius: 0.15, pose_source: amcl}}")
    with gazebo("robots:=2", "namespace:=floor1", f"params_file:={tmp_path}/small robots.yaml", "log_level:=debug") as running:
        wait_for(lambda: ": arrived" in running.output(), running.output, seconds=300)
        status = echo("/floor1/macbs_planner/status", "macbs_ros/msg/FleetStatus", latched=True)
    assert [robot["robot"] for robot in status["robots"]] == ["robot1", "robot2"]
    assert 0 < status["header"]["stamp"]["sec"] < 1000


@pytest.mark.parametrize("name", ["follower", "macbs_planner"])
def test_a_dead_process_ends_the_launch_and_gazebo_with_it(name: str) -> None:
    with gazebo("robots:=1") as running:
        running.says("searched in")
        [process] = re.findall(rf"{name}-\d+\]: process started with pid \[(\d+)", running.output())
        os.kill(int(process), signal.SIGKILL)
        running.process.wait(30)
        with pytest.raises(ProcessLookupError):
            os.killpg(running.process.pid, signal.SIGKILL)


@pytest.mark.parametrize("argument, cause", [
    ("robots:=a,b", "robots must be a number"),
    ("robots:=5000", "the floor has room for about"),
    ("goals:=no", "goals must be true or false"),
    ("map:=absent.yaml", "no such file")])
def test_a_bad_argument_ends_the_launch_with_its_cause(argument: str, cause: str) -> None:
    with gazebo(argument) as running:
        running.says(cause)
        assert running.process.wait(30) != 0
