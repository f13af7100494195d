"""A robot that knows no more than a real one does: odometry that drifts, and the scans of a noisy laser."""
import math
from pathlib import Path
from typing import Any

import numpy as np
import yaml  # type: ignore
from PIL import Image
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import LaserScan

from robots import Robot

BEAMS = np.linspace(-math.pi, math.pi, 360, endpoint=False)
RANGES = np.arange(0.1, 12, 0.02)
RANGE_NOISE = 0.01
STEPS_PER_SCAN = 2
RADIUS = 0.25


class World:
    """The walls of a map, and discs that are not on it."""

    def __init__(self, map_file: Path) -> None:
        keys = yaml.safe_load(map_file.read_text())
        self.walls = np.flipud(np.array(Image.open(map_file.with_name(keys["image"])).convert("L")) < 128)
        self.origin, self.resolution = keys["origin"][:2], keys["resolution"]
        self.obstacles: list[tuple[float, float, float]] = []
        self.robots: list[Robot] = []

    def scan(self, robot: Robot) -> Any:
        x = robot.x + np.outer(np.cos(BEAMS + robot.yaw), RANGES)
        y = robot.y + np.outer(np.sin(BEAMS + robot.yaw), RANGES)
        rows = ((y - self.origin[1]) / self.resolution).astype(int).clip(0, self.walls.shape[0] - 1)
        columns = ((x - self.origin[0]) / self.resolution).astype(int).clip(0, self.walls.shape[1] - 1)
        hits = self.walls[rows, columns]
        for at_x, at_y, radius in self.obstacles + [(*other.place, RADIUS) for other in self.robots if other is not robot]:
            hits |= (x - at_x) ** 2 + (y - at_y) ** 2 < radius ** 2
        return np.where(hits.any(axis=1), RANGES[hits.argmax(axis=1)], np.inf)


class ScanningRobot(Robot):
    """Its wheels are 1% too large, and it believes that it turns 2% more than it does and 0.005 rad in each metre."""

    def __init__(self, node: Any, name: str, start: list[float], world: World, **body: Any) -> None:
        super().__init__(node, name, start, **body)
        self.world = world
        self.believed = [0.0, 0.0, 0.0]
        self.steps = 0
        self.random = np.random.default_rng(len(world.robots))
        self.scans = node.create_publisher(LaserScan, f"{name}/scan", qos_profile_sensor_data)
        world.robots.append(self)

    def report(self, angular: float, seconds: float) -> None:
        x, y, yaw = self.believed
        metres = 1.01 * self.speed * seconds
        self.believed = [x + metres * math.cos(yaw), y + metres * math.sin(yaw), yaw + 1.02 * angular * seconds + 0.005 * metres]
        stamp = self.publish("odom", self.believed[0], self.believed[1], self.believed[2], angular)
        self.steps += 1
        if self.steps % STEPS_PER_SCAN:
            return
        scan = LaserScan(
            angle_min=BEAMS[0], angle_max=BEAMS[-1], angle_increment=BEAMS[1] - BEAMS[0], range_min=0.1, range_max=12.0)
        scan.header.frame_id, scan.header.stamp = "base_link", stamp
        scan.ranges = (self.world.scan(self) + self.random.normal(0, RANGE_NOISE, len(BEAMS))).tolist()
        self.scans.publish(scan)
