"""Who hears the planner, under ROS 2's settings for discovery, on a machine with a network card."""
import contextlib
import os
import shutil
import subprocess
from pathlib import Path
from typing import Iterator

import pytest

from tools import EXECUTABLE, MACBS, MIDDLEWARE, PLANNER, SPEAKS_RCL, Running, ros2

pytestmark = pytest.mark.skipif("MACBS_OWN_NETWORK" not in os.environ, reason="it needs the network of scripts/test-ros")
HAS_RANGES = os.environ.get("ROS_DISTRO") != "humble"
needs_ranges = pytest.mark.skipif(not HAS_RANGES, reason="Humble has no discovery ranges")
LOCALHOST = {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"} if HAS_RANGES else {"ROS_LOCALHOST_ONLY": "1"}
LISTEN = ("ros2", "topic", "echo", "--no-daemon", f"{PLANNER}/status", "macbs_ros/msg/FleetStatus")
HEARD = "reason: waiting for the map"


@pytest.fixture(scope="module")
def elsewhere() -> Iterator[tuple[str, ...]]:
    """The words that run a command on another machine, 192.0.2.2, of the same subnet."""
    with Running("unshare", "--net", "sh", "-c", "echo ready && exec sleep infinity") as machine:
        machine.says("ready")
        there = ("nsenter", "--net", f"--target={machine.process.pid}")
        subprocess.run(["ip", "link", "set", "nowhere", "netns", str(machine.process.pid)], check=True)
        for command in ("link set lo up", "address add 192.0.2.2/24 dev nowhere", "link set nowhere up",
                        "route add default dev nowhere"):
            subprocess.run([*there, "ip", *command.split()], check=True)
        # Fast DDS would take the two for one host, and use shared memory.
        yield (*there, "unshare", "--mount", "sh", "-c", 'mount -t tmpfs none /dev/shm && exec "$@"', "sh")
        subprocess.run([*there, "ip", "link", "set", "nowhere", "netns", str(os.getpid())], check=True)
        subprocess.run(["ip", "link", "set", "nowhere", "up"], check=True)


def stays_unheard(listener: Running) -> bool:
    with contextlib.suppress(subprocess.TimeoutExpired):
        listener.process.wait(8)
    return listener.process.poll() is None and HEARD not in listener.output()


def test_another_machine_hears_it_by_default(elsewhere: tuple[str, ...]) -> None:
    with Running(EXECUTABLE), Running(*elsewhere, *LISTEN) as far:
        far.says(HEARD)


def test_on_localhost_this_machine_hears_it_and_no_other(elsewhere: tuple[str, ...]) -> None:
    with Running(EXECUTABLE, **LOCALHOST), Running(*elsewhere, *LISTEN) as far, Running(*LISTEN, **LOCALHOST) as near:
        near.says(HEARD)
        assert "Double value is" in ros2("param", "get", PLANNER, "max_speed", **LOCALHOST)
        assert stays_unheard(far)


@needs_ranges
def test_a_static_peer_hears_it(elsewhere: tuple[str, ...]) -> None:
    with Running(EXECUTABLE, **LOCALHOST, ROS_STATIC_PEERS="192.0.2.2"):
        with Running(*elsewhere, *LISTEN, **LOCALHOST, ROS_STATIC_PEERS="192.0.2.1") as far:
            far.says(HEARD)


@needs_ranges
def test_with_discovery_off_nobody_hears_it() -> None:
    with Running(EXECUTABLE, ROS_AUTOMATIC_DISCOVERY_RANGE="OFF") as node, Running(*LISTEN) as near:
        node.says("waiting for a map")
        assert stays_unheard(near)


@pytest.mark.skipif(not (SPEAKS_RCL and "fastrtps" in MIDDLEWARE and shutil.which("fast-discovery-server")),
                    reason="it needs Fast DDS with its discovery server")
def test_a_discovery_server_joins_it_to_its_clients_alone() -> None:
    client = {"ROS_DISCOVERY_SERVER": "127.0.0.1:11811"}
    with Running("fast-discovery-server", "-i", "0", "-l", "127.0.0.1", "-p", "11811"), Running(EXECUTABLE, **client):
        with Running(*LISTEN, **client) as inside, Running(*LISTEN) as outside:
            inside.says(HEARD)
            assert stays_unheard(outside)


@pytest.mark.parametrize("multicast", ["on", "off"])
def test_it_is_heard_on_a_machine_that_has_only_loopback(multicast: str) -> None:
    script = f"ip link set lo up multicast {multicast} && {{ {' '.join(LISTEN)} & exec {EXECUTABLE}; }}"
    with Running("unshare", "--net", "sh", "-c", script, **LOCALHOST) as both:
        both.says(HEARD)


def bytes_sent_by(*command: str) -> int:
    """Runs it on a machine of its own, since the nodes of earlier tests may still announce themselves on this one."""
    script = """ip link set lo up && ip link add card type veth peer name nowhere && ip address add 192.0.2.1/24 dev card &&
      ip link set card addrgenmode none && ip link set card arp off up && ip link set nowhere up &&
      ip route add default dev card && "$@" && grep card: /proc/net/dev"""
    with Running("unshare", "--net", "sh", "-c", script, "sh", *command, ROS_STATIC_PEERS="192.0.2.2") as machine:
        assert machine.process.wait(300) == 0
        return int(machine.output().split("card:")[-1].split()[8])


def test_the_demo_sends_nothing_through_the_network_card(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    # The kernel's own greetings are a few hundred bytes. One announcement of each process would be more than this.
    assert bytes_sent_by(MACBS, "demo") < 1500
