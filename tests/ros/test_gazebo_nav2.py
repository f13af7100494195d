"""The whole chain: jobs, the planner, the followers, Nav2, and Gazebo's wheels and lidars. Gazebo's true poses judge it."""
import itertools
import math
import re
from pathlib import Path
from typing import Any

import pytest
import yaml  # type: ignore
from ament_index_python.packages import get_packages_with_prefixes

NEEDED = {"ros_gz_sim", "ros_gz_bridge", "nav2_map_server", "nav2_amcl", "nav2_controller", "nav2_lifecycle_manager"}
if not NEEDED <= set(get_packages_with_prefixes()):
    pytest.skip("ros_gz or Nav2 is not installed", allow_module_level=True)
pytest.importorskip("PIL")

import numpy as np  # noqa: E402
from macbs_ros.msg import MotionPlan  # noqa: E402
from nav_msgs.msg import Odometry  # noqa: E402

from footprints import FORKLIFT, ReleasedCorners  # noqa: E402
from robots import LATCHED, Point, Tracker, heading, place, spinning_node  # noqa: E402
from scanning import RADIUS, World  # noqa: E402
from tools import PREFIX, gazebo, wait_for  # noqa: E402

CONFIG = PREFIX / "share/macbs_ros/config"
MARGIN = yaml.safe_load((CONFIG / "nav2.yaml").read_text())["/**/macbs_planner"]["ros__parameters"]["safety_margin"]
CART = {"footprint": [[0.3, 0.2], [-0.3, 0.2], [-0.3, -0.2], [0.3, -0.2]]}


class Witness(Tracker):
    """Keeps a robot's true places, by the millisecond of simulated time."""

    def __init__(self, node: Any, name: str) -> None:
        super().__init__()
        self.trail: dict[int, Point] = {}
        node.create_subscription(MotionPlan, f"{name}/motion_plan", self.hear, LATCHED)
        node.create_subscription(Odometry, f"{name}/ground_truth", self.see, 100)

    def see(self, odometry: Any) -> None:
        stamp = odometry.header.stamp
        self.trail[stamp.sec * 1000 + stamp.nanosec // 1_000_000] = place(odometry.pose.pose)
        self.worst_error = max(self.worst_error, self.distance_off_route(place(odometry.pose.pose)))

    def has_made(self, stops: list[Any]) -> bool:
        places = iter(self.trail.values())
        return all(any(math.dist(at, stop["pose"][:2]) < MARGIN for at in places) for stop in stops)


def closest_approach(first: Witness, second: Witness) -> float:
    times = first.trail.keys() & second.trail.keys()
    assert len(times) > 0.9 * len(first.trail)
    return min(math.dist(first.trail[time], second.trail[time]) for time in times)


def closest_wall(robot: Witness, world: World) -> float:
    rows, columns = np.nonzero(world.walls)
    cells = complex(*world.origin) + world.resolution * (columns + 0.5 + 1j * (rows + 0.5))
    return min(np.abs(cells - complex(*at)).min() for at in robot.trail.values()) - world.resolution / math.sqrt(2)


def test_four_robots_do_their_jobs_and_touch_nothing() -> None:
    path = CONFIG / "demo/jobs.yaml"
    mission = yaml.safe_load(path.read_text())

    with spinning_node() as node, gazebo("nav2:=true", f"mission:={path}") as running:
        def ends() -> list[str]:
            assert running.process.poll() is None
            return re.findall(r"dispatcher.*the job \S+: (\w+)", running.output())

        robots = [Witness(node, robot["name"]) for robot in mission["robots"]]
        wait_for(lambda: len(ends()) == len(mission["jobs"]), seconds=1500, period=1)
        assert set(ends()) == {"done"}

    gap = min(closest_approach(*pair) for pair in itertools.combinations(robots, 2))
    wall = min(closest_wall(robot, World(CONFIG / "demo/warehouse.yaml")) for robot in robots)
    worst = max(robot.worst_error for robot in robots)
    print(f"{max(robots[0].trail) / 1000:.0f} s, closest {gap:.3f} m, nearest wall {wall:.3f} m, worst error {worst:.3f} m")
    assert all(any(robot.has_made(job["stops"]) for robot in robots) for job in mission["jobs"])
    assert gap > 2 * RADIUS
    assert wall > RADIUS
    assert 0 < worst < MARGIN


@pytest.mark.parametrize("kind", [CART, FORKLIFT], ids=["cart", "forklift"])
def test_a_footprint_keeps_its_corners_within_the_margin(kind: Any, tmp_path: Path) -> None:
    trip = {"name": "a", "start": [6.0, 6.5, 0.0], "goal": [10.0, 9.5, 1.57], "next_goals": [[13.0, 6.5, 0.0]]}
    (tmp_path / "mission.yaml").write_text(yaml.safe_dump({"robots": [trip]}))
    (tmp_path / "site.yaml").write_text(yaml.safe_dump({"types": {"own": kind}, "robots": {"a": {"type": "own"}}}))
    released, errors = ReleasedCorners(kind), []

    def see(odometry: Any) -> None:
        errors.append(released.error(place(odometry.pose.pose), heading(odometry.pose.pose)))

    with spinning_node() as node:
        node.create_subscription(MotionPlan, "a/motion_plan", released.hear, LATCHED)
        node.create_subscription(Odometry, "a/ground_truth", see, 100)
        with gazebo("nav2:=true", f"mission:={tmp_path}/mission.yaml", f"site_file:={tmp_path}/site.yaml") as running:
            wait_for(lambda: "the mission is done" in running.output(), seconds=300, period=1)

    print(f"worst error {max(errors):.3f} m")
    assert 0 < max(errors) < kind.get("safety_margin", MARGIN)


def test_settings_that_nav2_cannot_run_with_are_refused(tmp_path: Path) -> None:
    (tmp_path / "own.yaml").write_text("/**/macbs_planner: {ros__parameters: {robot_radius: 0.15}}")
    for argument, cause in ("map:=none", "needs a map"), (f"params_file:={tmp_path}/own.yaml", "has no settings for Nav2"):
        with gazebo("nav2:=true", argument) as running:
            running.says(cause)
            assert running.process.wait(30) != 0
