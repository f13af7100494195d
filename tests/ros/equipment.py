"""A lift and a door in this process, which speak Open-RMF's messages through rclpy."""
import time
from typing import Any, Callable

from rclpy.qos import QoSProfile
from rmf_door_msgs.msg import DoorMode, DoorRequest, DoorState
from rmf_lift_msgs.msg import LiftRequest, LiftState

PERIOD = 0.1
DOOR_SECONDS = 1.0
TRAVEL_SECONDS = 2.0


def moved(opened: float, opens: bool) -> float:
    """How far doors are open one period later, from 0 to 1."""
    return min(1.0, max(0.0, opened + (PERIOD if opens else -PERIOD) / DOOR_SECONDS))


class Door:
    def __init__(self, node: Any, name: str) -> None:
        self.name, self.opened, self.is_asked = name, 0.0, False
        self.requesters: set[str] = set()
        self.states = node.create_publisher(DoorState, "door_states", 10)
        node.create_subscription(DoorRequest, "door_requests", self.obey, 10)
        node.create_timer(PERIOD, self.step)

    def obey(self, request: Any) -> None:
        if request.door_name == self.name:
            self.is_asked = request.requested_mode.value == DoorMode.MODE_OPEN
            self.requesters.add(request.requester_id)

    def step(self) -> None:
        self.opened = moved(self.opened, self.is_asked)
        mode = {0.0: DoorMode.MODE_CLOSED, 1.0: DoorMode.MODE_OPEN}.get(self.opened, DoorMode.MODE_MOVING)
        self.states.publish(DoorState(door_name=self.name, current_mode=DoorMode(value=mode)))


class Lift:
    """It starts shut on the first of its floors, and obeys one session at a time."""

    def __init__(
            self, node: Any, name: str, floors: list[str], arrive: Callable[[str], None], requests: QoSProfile) -> None:
        self.name, self.floors, self.arrive = name, floors, arrive
        self.floor = self.destination = floors[0]
        self.session, self.opened = "", 0.0
        self.left_at: float | None = None
        self.states = node.create_publisher(LiftState, "lift_states", 10)
        node.create_subscription(LiftRequest, "lift_requests", self.obey, requests)
        node.create_timer(PERIOD, self.step)

    def obey(self, request: Any) -> None:
        if request.lift_name != self.name or self.session not in ("", request.session_id):
            return
        ends = request.request_type == LiftRequest.REQUEST_END_SESSION
        self.session = "" if ends else request.session_id
        if not ends and self.left_at is None:
            self.destination = request.destination_floor

    def step(self) -> None:
        self.opened = moved(self.opened, self.session != "" and self.destination == self.floor)
        if self.opened == 0 and self.destination != self.floor:
            self.travel()
        doors = {0.0: LiftState.DOOR_CLOSED, 1.0: LiftState.DOOR_OPEN}.get(self.opened, LiftState.DOOR_MOVING)
        self.states.publish(LiftState(
            lift_name=self.name, available_floors=self.floors, current_floor=self.floor,
            destination_floor=self.destination, door_state=doors, session_id=self.session,
            motion_state=LiftState.MOTION_STOPPED if self.left_at is None else LiftState.MOTION_UP,
            available_modes=[LiftState.MODE_HUMAN, LiftState.MODE_AGV],
            current_mode=LiftState.MODE_AGV if self.session else LiftState.MODE_HUMAN))

    def travel(self) -> None:
        if self.left_at is None:
            self.left_at = time.monotonic()
        if time.monotonic() - self.left_at >= TRAVEL_SECONDS:
            self.arrive(self.destination)
            self.floor, self.left_at = self.destination, None
