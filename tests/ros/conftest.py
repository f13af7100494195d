"""Keeps the tests on loopback, in a domain of their own, and out of the user's ROS_HOME."""
import os
from pathlib import Path

import pytest

os.environ.update(ROS_LOCALHOST_ONLY="1", ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST", ROS_DOMAIN_ID=str(1 + os.getpid() % 99))
# Services reach the Cyclone DDS transport only from this middleware.
os.environ.setdefault("RMW_IMPLEMENTATION", "rmw_cyclonedds_cpp")


@pytest.fixture(autouse=True)
def ros_home(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """A planner would otherwise resume the goals of the test before."""
    monkeypatch.setenv("ROS_HOME", str(tmp_path / "ros"))
