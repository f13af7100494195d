"""Jobs and the NavigateToPose action, with the real ros2 tools and a simulated robot."""
import contextlib
import json
from pathlib import Path
from typing import Iterator

import pytest
from ament_index_python.packages import get_packages_with_prefixes

from tools import MACBS, PLANNER, PREFIX, Running, echo, launch, ros2, run, wait_for

MAP = PREFIX / "share/macbs_ros/config/demo/warehouse.yaml"
ROBOT = (MACBS, "robot", "--start", "3.0,1.0,0", "--ros-args", "-r", "__ns:=/robot1")
JOB = "job: {id: order-1, stops: [{pose: {position: {x: 3.0, y: 1.8}}, any_heading: true, confirm: true}]}"


@contextlib.contextmanager
def one_robot(folder: Path) -> Iterator[Running]:
    """It has reached its only goal, and the map stays published."""
    (folder / "mission.yaml").write_text("robots: [{name: robot1, start: [3.0, 1.0, 0], goal: [3.0, 1.2, 1.57]}]")
    dispatcher = (MACBS, "dispatch", "--map", str(MAP), "--mission", f"{folder}/mission.yaml")
    with run("-p", "robots:=[robot1]") as planner, Running(*ROBOT), Running(*dispatcher):
        planner.says("robot1: arrived")
        yield planner


def call(service: str, kind: str, request: str) -> str:
    return ros2("service", "call", f"{PLANNER}/{service}", f"macbs_ros/srv/{kind}", request)


def status() -> str:
    return call("get_jobs", "GetJobs", "ids: [order-1]")


def test_a_job_waits_at_its_stop_until_it_is_confirmed(tmp_path: Path) -> None:
    with one_robot(tmp_path):
        assert "success=True" in call("submit_job", "SubmitJob", JOB)
        wait_for(lambda: "awaits='confirmation'" in status(), status)
        assert echo("/robot1/goal_progress", "macbs_ros/msg/GoalProgress", latched=True)["job"] == "order-1"
        assert "success=True" in call("command_job", "CommandJob", "{id: order-1, command: confirm}")
        wait_for(lambda: "state='done'" in status(), status)


def batch(*jobs: tuple[str, float, str]) -> str:
    """Submits jobs of one stop. Each has an id, an x, and the id of any job that comes first."""
    return call("submit_jobs", "SubmitJobs", json.dumps({"jobs": [
        {"id": name, "after": after.split(), "stops": [{"pose": {"position": {"x": x, "y": 1.0}}, "any_heading": True}]}
        for name, x, after in jobs]}))


def test_a_batch_of_jobs_is_done_on_the_map_file() -> None:
    def both() -> str:
        return call("get_jobs", "GetJobs", "ids: [first, second]")

    with launch("robots:=robot1", f"map_file:={MAP}") as planner:
        assert echo("/map", "nav_msgs/msg/OccupancyGrid", "--field", "info", latched=True)["width"] == 400
        assert "success=False" in batch(("first", 3.5, ""), ("second", 4.0, "unheard_of"))
        assert "id='first'" not in both()
        assert "success=True" in batch(("first", 3.5, ""), ("second", 4.0, "first"))
        changed = call("change_job", "ChangeJob", "{id: second, set_priority: true, priority: 7}").split("response:")[1]
        assert "success=True" in changed and "priority=7" in changed
        with Running(*ROBOT):
            wait_for(lambda: both().count("state='done'") == 2, planner.output)


@pytest.mark.skipif("nav2_msgs" not in get_packages_with_prefixes(), reason="nav2_msgs is not installed")
@pytest.mark.parametrize("x, end", [(4.5, "SUCCEEDED"), (-9.0, "ABORTED")])
def test_the_action_gives_feedback_and_a_result(tmp_path: Path, x: float, end: str) -> None:
    goal = f"pose: {{header: {{frame_id: map}}, pose: {{position: {{x: {x}, y: 1.2}}}}}}"
    with one_robot(tmp_path):
        said = ros2("action", "send_goal", "-f", "/robot1/fleet_navigate_to_pose", "nav2_msgs/action/NavigateToPose", goal)
    assert f"Goal finished with status: {end}" in said
    assert end == "ABORTED" or "distance_remaining" in said
