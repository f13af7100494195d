"""Poses by TF, the follower and leaving the fleet, against the messages of a real ROS 2."""
import pytest

from tools import PLANNER, Running, echo, ros2, run, wait_for

TF = """transforms:
- {header: {frame_id: map}, child_frame_id: robot1/odom, transform: {translation: {x: 1}}}
- {header: {frame_id: robot1/odom}, child_frame_id: robot1/base_link, transform: {translation: {y: 2}}}"""
PLAN = """plan:
  header: {frame_id: map}
  released: 2
  waypoints: [{pose: {position: {x: 1, y: 2}}}, {pose: {position: {x: 9, y: 2}}}]"""


def localiser() -> Running:
    return Running("ros2", "topic", "pub", "--rate", "20", "--print", "1000", "/tf", "tf2_msgs/msg/TFMessage", TF)


def robots() -> list[dict]:
    return echo(f"{PLANNER}/status", "macbs_ros/msg/FleetStatus", latched=True)["robots"]


def test_a_robot_is_placed_by_tf_and_leaves_by_the_service() -> None:
    with run("-p", "robots:=[robot1]"), localiser():
        wait_for(lambda: robots()[0]["pose"]["position"] == {"x": 1, "y": 2, "z": 0})
        assert "success=True" in ros2("service", "call", f"{PLANNER}/leave", "macbs_ros/srv/LeaveFleet", "robots: [robot1]")
        wait_for(lambda: robots() == [])


@pytest.mark.parametrize("kind", ["Twist", "TwistStamped"])
def test_the_follower_drives_cmd_vel(kind: str) -> None:
    follow = ("ros2", "run", "macbs_ros", "macbs", "follow", "--ros-args", "-r", "__ns:=/robot1")
    plan = ("ros2", "topic", "pub", "--qos-durability", "transient_local",
            "/robot1/motion_plan", "macbs_ros/msg/MotionPlan", PLAN)

    def speed() -> float:
        message = echo("/robot1/cmd_vel", f"geometry_msgs/msg/{kind}")
        return message.get("twist", message)["linear"]["x"]

    with Running(*follow, "-p", f"stamped_cmd_vel:={kind != 'Twist'}"), Running(*plan), localiser():
        wait_for(lambda: speed() == 0.5)
