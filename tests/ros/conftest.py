"""Keeps the tests in their network namespace or on localhost, in a domain of their own, and out of the user's ROS_HOME."""
import os
from pathlib import Path

import pytest

NETWORK_SETTINGS = ("CYCLONEDDS_", "FASTDDS_", "FASTRTPS_", "ZENOH_", "ROS_SECURITY_", "ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER",
                    "ROS_LOCALHOST_ONLY", "ROS_AUTOMATIC_DISCOVERY_RANGE")

for name in [name for name in os.environ if name.startswith(NETWORK_SETTINGS)]:
    del os.environ[name]
os.environ["ROS_DOMAIN_ID"] = str(1 + os.getpid() % 99)
if "MACBS_OWN_NETWORK" in os.environ:
    # Zenoh would otherwise need a router.
    os.environ.update(ZENOH_ROUTER_CHECK_ATTEMPTS="-1", ZENOH_CONFIG_OVERRIDE="scouting/multicast/enabled=true")
else:
    os.environ.update(ROS_LOCALHOST_ONLY="1", ROS_AUTOMATIC_DISCOVERY_RANGE="LOCALHOST")


@pytest.fixture(autouse=True)
def ros_home(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """A planner would otherwise resume the goals of the test before."""
    monkeypatch.setenv("ROS_HOME", str(tmp_path / "ros"))
