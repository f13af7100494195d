"""Robots in this process, through rclpy: their bodies, and what a test needs to know of their runs."""
import cmath
import contextlib
import itertools
import math
import threading
import time
from typing import Any, Iterator

import rclpy
from geometry_msgs.msg import TransformStamped, Twist
from macbs_ros.msg import MotionPlan
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile
from tf2_msgs.msg import TFMessage

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
PERIOD = 0.04
ACCELERATION = 1.5
Point = tuple[float, float]


def place(pose: Any) -> Point:
    return pose.position.x, pose.position.y


def heading(pose: Any) -> float:
    return 2 * math.atan2(pose.orientation.z, pose.orientation.w)


def distance_to(line: list[Point], point: Point) -> float:
    def from_move(start: complex, end: complex) -> float:
        share = 0 if start == end else min(1, max(0, ((complex(*point) - start) / (end - start)).real))
        return abs(start + share * (end - start) - complex(*point))

    return min(from_move(complex(*start), complex(*end)) for start, end in zip(line, line[1:] + line[-1:]))


def arc_inside(before: Point, tip: Point, after: Point, cut: float, steps: int = 20) -> list[Point]:
    """Points of the arc that rounds a corner."""
    inward, outward = complex(*tip) - complex(*before), complex(*after) - complex(*tip)
    angle = cmath.phase(outward / inward)
    start = complex(*tip) - cut * inward / abs(inward)
    centre = start + 1j * inward / abs(inward) * cut / math.tan(angle / 2)
    points = [centre + (start - centre) * cmath.rect(1, angle * step / steps) for step in range(steps + 1)]
    return [(point.real, point.imag) for point in points]


class Tracker:
    """Knows what has been released to a robot."""

    def __init__(self) -> None:
        self.released: list[Point] = []
        self.arcs: list[list[Point]] = []
        self.has_had_arcs = False
        self.worst_error = 0.0

    def hear(self, message: Any) -> None:
        route = [place(waypoint.pose) for waypoint in message.plan.waypoints]
        self.released = route[:message.plan.released]
        self.arcs = [
            arc_inside(route[each.waypoint - 1], route[each.waypoint], route[each.waypoint + 1], each.cut)
            for each in message.roundings]
        self.has_had_arcs |= bool(self.arcs)

    def distance_off_route(self, point: Point) -> float:
        """From the released lines, or from an arc that the robot may drive."""
        if not self.released:
            return 0
        return min(distance_to(line, point) for line in [self.released, *self.arcs])


class Robot(Tracker):
    """A differential drive that obeys cmd_vel, with its true pose on its own tf and odom."""

    def __init__(self, node: Any, name: str, start: list[float]) -> None:
        super().__init__()
        self.node, self.name = node, name
        self.x, self.y, self.yaw = start
        self.speed, self.command, self.is_stalled = 0.0, (0.0, 0.0), False
        self.odometry = node.create_publisher(Odometry, f"{name}/odom", 10)
        self.tf = node.create_publisher(TFMessage, f"{name}/tf", 10)
        # On a busy machine a queue of commands would make the robot obey late.
        node.create_subscription(Twist, f"{name}/cmd_vel", self.obey, 1)
        node.create_subscription(MotionPlan, f"{name}/motion_plan", self.hear, LATCHED)

    @property
    def place(self) -> Point:
        return self.x, self.y

    def obey(self, twist: Any) -> None:
        self.command = twist.linear.x, twist.angular.z

    def turn_rate(self, linear: float, angular: float, seconds: float) -> float:
        return angular

    def error(self) -> float:
        return self.distance_off_route(self.place)

    def step(self, seconds: float) -> None:
        linear, angular = (0.0, 0.0) if self.is_stalled else self.command
        self.speed += min(max(linear - self.speed, -ACCELERATION * seconds), ACCELERATION * seconds)
        self.x += self.speed * seconds * math.cos(self.yaw)
        self.y += self.speed * seconds * math.sin(self.yaw)
        turn_rate = self.turn_rate(linear, angular, seconds)
        self.yaw += turn_rate * seconds
        self.worst_error = max(self.worst_error, self.error())
        self.report(turn_rate, seconds)

    def report(self, angular: float, seconds: float) -> None:
        self.publish("map", self.x, self.y, self.yaw, angular)

    def publish(self, frame: str, x: float, y: float, yaw: float, angular: float) -> Any:
        """Returns the stamp."""
        odometry = Odometry(child_frame_id="base_link")
        odometry.header.frame_id, odometry.header.stamp = frame, self.node.get_clock().now().to_msg()
        pose, twist = odometry.pose.pose, odometry.twist.twist
        pose.position.x, pose.position.y = float(x), float(y)
        pose.orientation.z, pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
        twist.linear.x, twist.angular.z = self.speed, angular
        self.odometry.publish(odometry)
        link = TransformStamped(header=odometry.header, child_frame_id="base_link")
        link.transform.translation.x, link.transform.translation.y = pose.position.x, pose.position.y
        link.transform.rotation = pose.orientation
        self.tf.publish(TFMessage(transforms=[link]))
        return odometry.header.stamp


class Floor:
    def __init__(self, node: Any) -> None:
        self.node = node
        self.robots: list[Robot] = []
        self.closest = math.inf
        self.stepped_at = time.monotonic()
        node.create_timer(PERIOD, self.step)

    def step(self) -> None:
        seconds = time.monotonic() - self.stepped_at
        self.stepped_at += seconds
        for robot in self.robots:
            robot.step(min(seconds, 2 * PERIOD))
        self.closest = min([self.closest, *(math.dist(a.place, b.place) for a, b in itertools.combinations(self.robots, 2))])


@contextlib.contextmanager
def resting_node(name: str, namespace: str = "") -> Iterator[Any]:
    """One that the test spins itself. Left in the graph, it would never answer a later test's `ros2 param list`."""
    rclpy.init()
    node = rclpy.create_node(name, namespace=namespace)
    try:
        yield node
    finally:
        node.destroy_node()
        rclpy.shutdown()


@contextlib.contextmanager
def spinning_node() -> Iterator[Any]:
    context = rclpy.Context()
    context.init()
    node, executor, done = rclpy.create_node("test", context=context), SingleThreadedExecutor(context=context), threading.Event()
    executor.add_node(node)

    def spin() -> None:
        while not done.is_set():
            executor.spin_once(0.05)

    thread = threading.Thread(target=spin)
    thread.start()
    try:
        yield node
    finally:
        done.set()
        thread.join()
        node.destroy_node()
        context.shutdown()
