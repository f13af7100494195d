"""A robot under `macbs follow` rides an rclpy lift and passes an rclpy door, on Open-RMF's real messages."""
import contextlib
import math
import os
import signal
from pathlib import Path
from typing import Any

import pytest
from ament_index_python.packages import get_packages_with_prefixes

pytest.importorskip("rmf_lift_msgs.msg")
pytest.importorskip("rmf_door_msgs.msg")
pytest.importorskip("nav2_msgs.srv")

from equipment import Door, Lift  # noqa: E402
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped  # noqa: E402
from nav2_msgs.srv import LoadMap  # noqa: E402
from rclpy.qos import DurabilityPolicy, QoSProfile  # noqa: E402
from robots import Floor, Robot, heading, place, spinning_node  # noqa: E402
from tools import EXECUTABLE, MACBS, Running, wait_for  # noqa: E402

RADIUS = 0.25
CABIN_SIZE = 1.6
CABINS = {"ground": (1.2, 4.0), "first": (1.2, 1.0)}
DOOR_X = 5.125
GOAL = (7.0, 2.5)
SITE = """
floors:
  ground: {map: floor.yaml}
  first: {map: floor.yaml, robot_map: /maps/first.yaml}
lifts:
  A:
    size: [1.6, 1.6]
    stops: {ground: [1.2, 4.0, -1.5708], first: [1.2, 1.0, 1.5708]}
    seconds_per_floor: 2
    door_seconds: 1
doors:
  ward: {endpoints: [[5.125, 1.75], [5.125, 3.25]], floor: first, seconds: 1}
robots:
  robot1: {floor: ground}
"""
MAP = "{image: floor.pgm, resolution: 0.25, origin: [0, 0, 0], negate: 0, occupied_thresh: 0.65, free_thresh: 0.196}"


class Rider(Robot):
    """Stands in for Nav2's map server and localiser too. A ride changes its pose only through those."""

    def __init__(self, node: Any, lift_requests: QoSProfile) -> None:
        super().__init__(node, "robot1", [2.2, 2.2, 0.0])
        self.floor = self.map = "ground"
        self.carried_to: tuple[float, float] | None = None
        self.faults: set[str] = set()
        self.lift = Lift(node, "A", list(CABINS), self.ride, lift_requests)
        self.door = Door(node, "ward")
        node.create_service(LoadMap, "robot1/map_server/load_map", self.load)
        node.create_subscription(PoseWithCovarianceStamped, "robot1/initialpose", self.localise, 10)

    def depth_in_shaft(self) -> float:
        """Metres from the shaft's edge to its middle point. Negative outside."""
        return CABIN_SIZE / 2 - max(abs(own - cabin) for own, cabin in zip(self.place, CABINS[self.floor]))

    def ride(self, floor: str) -> None:
        if self.depth_in_shaft() > 0:
            # The cabin faces the other way upstairs.
            (x, y), (from_x, from_y) = CABINS[floor], CABINS[self.floor]
            self.carried_to, self.floor = (x + from_x - self.x, y + from_y - self.y), floor

    def load(self, request: Any, response: Any) -> Any:
        self.map = {"/maps/first.yaml": "first"}[request.map_url]
        return response

    def localise(self, message: Any) -> None:
        pose = message.pose.pose
        if self.map != self.floor or math.dist(place(pose), self.carried_to or self.place) > 0.1:
            self.faults.add("it was put where it is not")
        true_yaw = self.yaw + math.pi if self.carried_to else self.yaw
        if abs(math.remainder(heading(pose) - true_yaw, math.tau)) > 0.1:
            self.faults.add("it was given a heading that it does not have")
        (self.x, self.y), self.yaw, self.carried_to = place(pose), heading(pose), None

    def step(self, seconds: float) -> None:
        super().step(seconds)
        if self.carried_to:
            if self.speed != 0:
                self.faults.add("it drove before it had changed its map")
            return
        depth = self.depth_in_shaft()
        if depth > -RADIUS / 2 and (self.lift.floor != self.floor or (depth < RADIUS and self.lift.opened < 1)):
            self.faults.add("it was in the shaft or in the lift's doors")
        if self.floor == "first" and abs(self.x - DOOR_X) < RADIUS and self.door.opened < 1:
            self.faults.add("it was in a door that was not open")


def write_site(folder: Path) -> Path:
    cells = bytes(0 if column == 20 and not 7 <= row <= 12 else 254 for row in range(20) for column in range(32))
    (folder / "floor.pgm").write_bytes(b"P5 32 20 255\n" + cells)
    (folder / "floor.yaml").write_text(MAP)
    (folder / "site.yaml").write_text(SITE)
    return folder / "site.yaml"


@pytest.mark.parametrize("supervised, killed", [(False, False), (False, True), (True, True)])
def test_a_robot_rides_a_lift_changes_its_map_and_passes_a_door(tmp_path: Path, supervised: bool, killed: bool) -> None:
    if supervised and "rmf_fleet_adapter" not in get_packages_with_prefixes():
        pytest.skip("Open-RMF's supervisors are not installed")
    command = (EXECUTABLE, "--ros-args", "-p", f"site_file:={write_site(tmp_path)}")
    with spinning_node() as node, contextlib.ExitStack() as running:
        # Newer adapters ask for kept requests, which Humble's lift supervisor does not offer.
        durability = DurabilityPolicy.VOLATILE if supervised else DurabilityPolicy.TRANSIENT_LOCAL
        robot = Rider(node, QoSProfile(depth=100, durability=durability))
        Floor(node).robots.append(robot)
        goals = node.create_publisher(PoseStamped, "robot1/fleet_goal", 10)
        for kind in ["lift", "door"] if supervised else []:
            running.enter_context(Running("ros2", "run", "rmf_fleet_adapter", f"{kind}_supervisor"))
        wait_for(lambda: not supervised or all(node.count_publishers(f"{kind}_requests") for kind in ["lift", "door"]))
        follower = running.enter_context(Running(MACBS, "follow", "--ros-args", "-r", "__ns:=/robot1"))
        planner = running.enter_context(Running(*command))
        follower.says("has the map of the floor 'ground'")
        goal = PoseStamped()
        goal.header.frame_id = "first"
        goal.pose.position.x, goal.pose.position.y = GOAL
        wait_for(goals.get_subscription_count)
        goals.publish(goal)

        wait_for(lambda: robot.lift.destination == "first", planner.output)
        if killed:
            os.killpg(planner.process.pid, signal.SIGKILL)
            wait_for(lambda: robot.floor == "first")
            planner = running.enter_context(Running(*command))
        wait_for(lambda: robot.map == "first" and math.dist(robot.place, GOAL) < 0.1, planner.output)
        wait_for(lambda: robot.lift.session == "" and robot.door.opened == 0, planner.output)

    assert robot.faults == set()
    assert robot.door.requesters == {"door_supervisor" if supervised else "/macbs_planner"}
