"""A robot with an rclpy server of Nav2's FollowPath, which treats its goals as Nav2's controller server does."""
import math
import time
from typing import Any

from nav2_msgs.action import FollowPath
from rclpy.action import ActionServer, CancelResponse
from rclpy.task import Future

from robots import Point, Robot, distance_to, heading, place

SPEED = 0.5
# A stricter progress checker than Nav2's: this many seconds with a goal and without moving.
ALLOWANCE = 3.0


class ControlledRobot(Robot):
    def __init__(self, node: Any, name: str, start: list[float]) -> None:
        super().__init__(node, name, start)
        self.goal: Any = None
        self.ends: dict[bytes, Future] = {}
        self.ahead: list[Point] = []
        self.moved_at = 0.0
        self.requests: list[Any] = []
        self.outcomes: list[str] = []
        self.server = ActionServer(
            node, FollowPath, f"{name}/follow_path", self.execute,
            handle_accepted_callback=self.accept, cancel_callback=lambda _: CancelResponse.ACCEPT)

    def accept(self, goal: Any) -> None:
        if self.goal:
            self.end("preempted", self.goal.abort)
        else:
            self.moved_at = time.monotonic()
        self.goal, self.ahead = goal, [place(each.pose) for each in goal.request.path.poses]
        if distance_to(self.ahead, self.place) > 0.05:
            self.outcomes.append("the path misses the robot")
        self.ahead = self.ahead[min(range(len(self.ahead)), key=lambda index: math.dist(self.ahead[index], self.place)):]
        self.requests.append(goal.request)
        self.ends[bytes(goal.goal_id.uuid)] = Future(executor=self.node.executor)
        goal.execute()

    async def execute(self, goal: Any) -> Any:
        await self.ends[bytes(goal.goal_id.uuid)]
        return FollowPath.Result()

    def end(self, outcome: str, transition: Any) -> None:
        transition()
        self.outcomes.append(outcome)
        self.ends[bytes(self.goal.goal_id.uuid)].set_result(None)
        self.goal = None

    def step(self, seconds: float) -> None:
        if self.goal and self.goal.is_cancel_requested:
            self.end("cancelled", self.goal.canceled)
        elif self.goal and time.monotonic() - self.moved_at > ALLOWANCE:
            self.end("no progress", self.goal.abort)
        elif self.goal and not self.is_stalled:
            self.slide(SPEED * seconds)
        super().step(seconds)

    def slide(self, metres: float) -> None:
        self.moved_at = time.monotonic()
        while self.ahead and math.dist(self.place, self.ahead[0]) <= metres:
            metres -= math.dist(self.place, self.ahead[0])
            self.x, self.y = self.ahead.pop(0)
        if self.ahead:
            self.yaw = math.atan2(self.ahead[0][1] - self.y, self.ahead[0][0] - self.x)
            self.x, self.y = self.x + metres * math.cos(self.yaw), self.y + metres * math.sin(self.yaw)
        else:
            self.yaw = heading(self.goal.request.path.poses[-1].pose)
            self.end("succeeded", self.goal.succeed)
