"""SROS 2 with the shipped policy: who can command the planner and its robots."""
import os
import subprocess
from pathlib import Path
from typing import Iterator

import pytest
from ament_index_python import get_packages_with_prefixes

from tools import EXECUTABLE, MACBS, PLANNER, PREFIX, SPEAKS_RCL, Running, launch, ros2

SHARE = PREFIX / "share/macbs_ros"
ENFORCED = {"ROS_SECURITY_ENABLE": "true", "ROS_SECURITY_STRATEGY": "Enforce"}
GOAL = ("/robot1/fleet_goal", "geometry_msgs/msg/PoseStamped", "pose: {position: {x: 2.0, y: 6.0}}")
needs_security = pytest.mark.skipif(not (SPEAKS_RCL and "sros2" in get_packages_with_prefixes()), reason="it needs rcl and sros2")


@pytest.fixture(scope="module")
def keys(tmp_path_factory: pytest.TempPathFactory) -> dict[str, str]:
    store = tmp_path_factory.mktemp("security") / "keys"
    policy = str(SHARE / "config/policy.xml")
    subprocess.run(["ros2", "security", "generate_artifacts", "-k", str(store), "-p", policy], check=True)
    return ENFORCED | {"ROS_SECURITY_KEYSTORE": str(store)}


@pytest.fixture(scope="module")
def operator(keys: dict[str, str]) -> dict[str, str]:
    return keys | {"ROS_SECURITY_ENCLAVE_OVERRIDE": "/macbs/operator"}


@pytest.fixture
def planner(keys: dict[str, str], operator: dict[str, str]) -> Iterator[Running]:
    robot = (MACBS, "robot", "--start", "1.2,6,0", "--ros-args", "-r", "__ns:=/robot1", "--enclave", "/macbs/robot1")
    floor = (MACBS, "dispatch", "--map", str(SHARE / "config/demo/warehouse.yaml"))
    with (launch("robots:=robot1", "enclave:=/macbs/planner", **keys) as node,
          Running(*robot, **keys), Running(*floor, **operator)):
        node.says("map: ")
        yield node


def tries(*command: str, **environment: str) -> str:
    """What a command that never gets through prints in some seconds."""
    return subprocess.run(["timeout", "-s", "INT", "8", *command], env=os.environ | environment, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT).stdout


def test_without_keys_it_refuses_to_start(tmp_path: Path) -> None:
    with Running(EXECUTABLE, **ENFORCED, ROS_SECURITY_KEYSTORE=str(tmp_path)) as node:
        assert node.process.wait(30) == 2
        assert "error: " in node.output() and "runs on" not in node.output()


@needs_security
def test_the_operator_can_send_a_goal_and_set_a_parameter(planner: Running, operator: dict[str, str]) -> None:
    with Running("ros2", "topic", "pub", *GOAL, **operator):
        planner.says("robot1: arrived")
    assert "successful" in ros2("param", "set", PLANNER, "max_speed", "0.4", **operator)
    with Running(MACBS, "doctor", **operator) as doctor:
        doctor.says("0 faults")


@needs_security
def test_a_process_without_keys_can_do_neither(planner: Running) -> None:
    assert "publishing #1" in tries("ros2", "topic", "pub", *GOAL)
    call = ("ros2", "service", "call", f"{PLANNER}/set_parameters", "rcl_interfaces/srv/SetParameters",
            "parameters: [{name: max_speed, value: {type: 3, double_value: 0.4}}]")
    assert "response" not in tries(*call)
    assert "searched" not in planner.output() and "max_speed is now" not in planner.output()


@needs_security
def test_a_robots_keys_run_its_follower_and_send_no_goal(planner: Running, keys: dict[str, str]) -> None:
    robot = keys | {"ROS_SECURITY_ENCLAVE_OVERRIDE": "/macbs/robot1"}
    for way in "cmd_vel", "nav2":
        with Running(MACBS, "follow", "--ros-args", "-r", "__ns:=/robot1", "-p", f"follow_with:={way}", **robot) as follower:
            follower.says("by /robot1/motion_plan")
    with Running(MACBS, "dispatch", "--map", str(SHARE / "config/demo/warehouse.yaml"), "--robots", "1", **robot) as dispatcher:
        assert dispatcher.process.wait(30) == 2
    assert "searched" not in planner.output()
