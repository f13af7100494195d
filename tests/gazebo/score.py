"""Judges a run by the simulator's poses and contacts, and by how far those poses are from the plans."""
import itertools
import math
from typing import Any

Pose = list[float]

GOAL_METRES = 0.05
GOAL_RADIANS = 0.1
SAFETY_MARGIN = 0.05
# A robot is on a curve while it drives at this many m/s or more, on a radius of at most so many metres.
CURVE_SPEED = 0.1
CURVE_RADIUS = 3.0


class Score:
    def __init__(self, robots: list[dict[str, Any]]) -> None:
        self.goals = [[robot["goal"], *robot.get("next_goals", [])] for robot in robots]
        self.total = sum(map(len, self.goals))
        self.closest = math.inf
        self.touched: set[frozenset[str]] = set()
        self.seconds = 0.0
        self.poses = [robot["start"] for robot in robots]
        self.reversed = [0.0 for _ in robots]
        self.names = [robot["name"] for robot in robots]
        self.is_on_curve = [False for _ in robots]
        self.metres_on_curves = 0.0
        self.errors = dict.fromkeys(self.names, 0.0)
        self.errors_on_curves = dict.fromkeys(self.names, 0.0)

    @property
    def left(self) -> int:
        return sum(map(len, self.goals))

    @property
    def has_passed(self) -> bool:
        is_safe = not self.touched and max(self.errors.values()) <= SAFETY_MARGIN
        return is_safe and self.left == 0 and self.metres_on_curves > 0

    def see_errors(self, errors: list[float]) -> None:
        """Takes each robot's tracking error at the last poses."""
        for name, error, is_on_curve in zip(self.names, errors, self.is_on_curve):
            self.errors[name] = max(self.errors[name], round(error, 4))
            if is_on_curve:
                self.errors_on_curves[name] = max(self.errors_on_curves[name], round(error, 4))

    def see(self, seconds: float, poses: list[Pose], touching: list[str]) -> None:
        """`touching` has a word a:b for each two models in contact."""
        elapsed = seconds - self.seconds
        self.seconds = seconds
        for index, (before, pose) in enumerate(zip(self.poses, poses)):
            ahead = (pose[0] - before[0]) * math.cos(pose[2]) + (pose[1] - before[1]) * math.sin(pose[2])
            self.reversed[index] += max(0.0, -ahead)
            turned = abs(math.remainder(pose[2] - before[2], math.tau))
            self.is_on_curve[index] = CURVE_SPEED * elapsed < abs(ahead) <= CURVE_RADIUS * turned
            if self.is_on_curve[index]:
                self.metres_on_curves += abs(ahead)
        self.poses = poses
        self.closest = min([self.closest, *(math.dist(a[:2], b[:2]) for a, b in itertools.combinations(poses, 2))])
        for pair in {frozenset(word.split(":")) for word in touching} - self.touched:
            print(f"{seconds:6.1f} s  contact: {' and '.join(sorted(pair))}", flush=True)
            self.touched.add(pair)
        for pose, goals in zip(poses, self.goals):
            if (goals and math.dist(pose[:2], goals[0][:2]) <= GOAL_METRES
                    and abs(math.remainder(pose[2] - goals[0][2], math.tau)) <= GOAL_RADIANS):
                goals.pop(0)
                print(f"{seconds:6.1f} s  {self.total - self.left} of {self.total} goals", flush=True)

    def result(self) -> dict[str, Any]:
        return {
            "goals_reached": self.total - self.left, "goals_total": self.total, "contacts": len(self.touched),
            "closest_approach": round(self.closest, 4), "seconds": round(self.seconds, 2),
            "metres_reversed": round(max(self.reversed), 2), "metres_on_curves": round(self.metres_on_curves, 1),
            "tracking_error": self.errors, "tracking_error_on_curves": self.errors_on_curves,
        }
