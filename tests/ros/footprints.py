"""Robots whose heading counts: they are judged by the corners of their footprints."""
import cmath
import math
from typing import Any

import numpy as np

from robots import Point, Robot, arc_inside, heading, place

SPACING = 0.005
# Within what docs/gazebo.md asks of a steered vehicle.
STEERING_LAG = 0.1
# The margin and the controller's settings are those that docs/nav2.md gives a steered vehicle.
FORKLIFT: Any = {
    "footprint": [[0.4, 0.35], [-1.1, 0.35], [-1.1, -0.35], [0.4, -0.35]],
    "max_reverse_speed": 0.3, "min_turning_radius": 1.2, "safety_margin": 0.3,
}
STEERING = {"use_rotate_to_heading": False, "allow_reversing": True, "lookahead_dist": 0.4}
Pose = tuple[complex, float]


def poses_along(start: Any, end: Any, bend: float) -> list[Pose]:
    """Of a line, an arc or a turn on the spot."""
    first = complex(*place(start))
    chord = complex(*place(end)) - first
    turn = math.remainder(heading(end) - heading(start), math.tau)
    shares = np.linspace(0, 1, 2 + int((abs(chord) + abs(turn)) / SPACING))
    if bend == 0:
        return [(first + share * chord, heading(start) + share * turn) for share in shares]
    radial = chord / (cmath.rect(1, bend) - 1)
    return [(first + radial * (cmath.rect(1, share * bend) - 1), heading(start) + share * bend) for share in shares]


def poses_inside(waypoints: list[Any], rounding: Any) -> list[Pose]:
    """Of the arc that rounds a corner, whose tip is several waypoints, with turns between them."""
    before, tip = waypoints[rounding.waypoint - 1], waypoints[rounding.waypoint]
    after = next(pose for pose in waypoints[rounding.waypoint:] if place(pose) != place(tip))
    points = arc_inside(place(before), place(tip), place(after), rounding.cut, steps=200)
    turn = math.remainder(heading(after) - heading(tip), math.tau)
    return [(complex(*point), heading(tip) + turn * step / 200) for step, point in enumerate(points)]


class ReleasedCorners:
    """Where a footprint's corners may be."""

    def __init__(self, kind: Any) -> None:
        self.corners = np.array([complex(*corner) for corner in kind["footprint"]])
        self.allowed = np.empty((0, len(self.corners)))

    def hear(self, message: Any) -> None:
        waypoints = [waypoint.pose for waypoint in message.plan.waypoints]
        released = waypoints[:message.plan.released]
        bends = [move.bend for move in message.moves] or [0.0] * len(released)
        poses = [(complex(*place(pose)), heading(pose)) for pose in released]
        for start, end, bend in zip(released, released[1:], bends):
            poses += poses_along(start, end, bend)
        for rounding in message.roundings:
            poses += poses_inside(waypoints, rounding)
        self.allowed = np.array([at + self.corners * cmath.rect(1, yaw) for at, yaw in poses])

    def error(self, point: Point, yaw: float) -> float:
        """How far the worst corner is from where the nearest released pose puts it."""
        if not len(self.allowed):
            return 0
        corners = complex(*point) + self.corners * cmath.rect(1, yaw)
        return float(np.abs(self.allowed - corners).max(axis=1).min())


class FootprintRobot(Robot):
    """With a turning radius it steers, and its wheels take time to turn."""

    def __init__(self, node: Any, name: str, start: list[float], kind: Any) -> None:
        self.released_corners = ReleasedCorners(kind)
        self.least_radius = kind.get("min_turning_radius", 0)
        self.curvature = 0.0
        self.has_reversed = False
        super().__init__(node, name, start)

    def hear(self, message: Any) -> None:
        self.released_corners.hear(message)

    def turn_rate(self, linear: float, angular: float, seconds: float) -> float:
        self.has_reversed |= self.speed < -0.05
        if not self.least_radius:
            return angular
        if linear != 0:
            wanted = min(max(angular / linear, -1 / self.least_radius), 1 / self.least_radius)
            self.curvature += (wanted - self.curvature) * (1 - math.exp(-seconds / STEERING_LAG))
        return self.curvature * self.speed

    def error(self) -> float:
        return self.released_corners.error(self.place, self.yaw)
