"""Judges a run by the simulator's poses and contacts alone."""
import itertools
import math
from typing import Any

Pose = list[float]

GOAL_METRES = 0.05
GOAL_RADIANS = 0.1


class Score:
    def __init__(self, robots: list[dict[str, Any]]) -> None:
        self.goals = [[robot["goal"], *robot.get("next_goals", [])] for robot in robots]
        self.total = sum(map(len, self.goals))
        self.closest = math.inf
        self.touched: set[frozenset[str]] = set()
        self.seconds = 0.0
        self.poses = [robot["start"] for robot in robots]
        self.reversed = [0.0 for _ in robots]

    @property
    def left(self) -> int:
        return sum(map(len, self.goals))

    def see(self, seconds: float, poses: list[Pose], touching: list[str]) -> None:
        """`touching` has a word a:b for each two models in contact."""
        self.seconds = seconds
        for index, (before, pose) in enumerate(zip(self.poses, poses)):
            ahead = (pose[0] - before[0]) * math.cos(pose[2]) + (pose[1] - before[1]) * math.sin(pose[2])
            self.reversed[index] += max(0.0, -ahead)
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

    def result(self) -> dict[str, float]:
        return {
            "goals_reached": self.total - self.left, "goals_total": self.total, "contacts": len(self.touched),
            "closest_approach": round(self.closest, 4), "seconds": round(self.seconds, 2),
            "metres_reversed": round(max(self.reversed), 2),
        }
