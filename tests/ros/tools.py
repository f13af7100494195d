"""Runs the ros2 tools and the planner as a user would."""
import contextlib
import itertools
import os
import re
import signal
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

import yaml  # type: ignore
from ament_index_python import get_package_prefix

PATIENCE = 60.0
PLANNER = "/macbs_planner"
PREFIX = Path(get_package_prefix("macbs_ros"))
EXECUTABLE = str(PREFIX / "lib/macbs_ros/macbs_planner")
MACBS = str(PREFIX / "lib/macbs_ros/macbs")
MIDDLEWARE = os.environ.get("RMW_IMPLEMENTATION", "")
SPEAKS_RCL = (PREFIX / "libexec/macbs_ros/libmacbs_rcl.so").exists()
CYCLONE_NOTE = re.compile(r".*is not multicast-capable.*\n")
# That middleware prints this as a node ends, also one of rclpy.
PARTING_NOTE = "Failed to delete participant" if MIDDLEWARE == "rmw_fastrtps_dynamic_cpp" else ""


def wait_for(condition: Callable[[], Any], explain: Callable[[], str] = str,
             seconds: float = PATIENCE, period: float = 0.02) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting: {explain()}"
        time.sleep(period)


def ros2(*words: str, **environment: str) -> str:
    """What a command prints. One that reads the graph does so without a daemon, and is run again until it finds its node."""
    reads_graph = words[0] in ("node", "param", "lifecycle") or words[:2] == ("topic", "echo")
    # Each try listens longer. The usual half second is too short for Fast DDS on a busy machine, the more so with security.
    seconds = itertools.count(0.5, 2)
    printed = [""]

    def found() -> bool:
        options = ["--no-daemon", "--spin-time", str(next(seconds))] if reads_graph else []
        command = ["ros2", *words[:2], *options, *words[2:]]
        done = subprocess.run(command, env=os.environ | environment, timeout=PATIENCE, capture_output=True, text=True)
        printed[0] = done.stdout + CYCLONE_NOTE.sub("", done.stderr).replace(PARTING_NOTE, "")
        return "Node not found" not in printed[0] and "Unable to find node" not in printed[0]

    wait_for(found, lambda: printed[0])
    return printed[0]


def echo(topic: str, kind: str, *options: str, latched: bool = False) -> Any:
    """One message."""
    qos = ["--qos-durability", "transient_local", "--qos-reliability", "reliable", "--qos-depth", "1000"] if latched else []
    return next(yaml.safe_load_all(ros2("topic", "echo", "--once", "--full-length", *qos, *options, topic, kind)))


def parameters(node: str = PLANNER) -> Any:
    return yaml.safe_load(ros2("param", "dump", node))[node]["ros__parameters"]


def listed(node: str) -> None:
    wait_for(lambda: node in ros2("node", "list").split(), lambda: f"{node} is not in the node list")


class Running:
    """A command in the background, with its output in a file. It and its children end with the `with` block."""

    def __init__(self, *command: str, **environment: str) -> None:
        self.log = tempfile.NamedTemporaryFile()
        # A shell that starts the tests in the background leaves SIGINT ignored, and children would inherit that.
        self.process = subprocess.Popen(
            ["env", "--default-signal=INT", *command], env=os.environ | {"PYTHONUNBUFFERED": "1"} | environment,
            stdin=subprocess.DEVNULL, stdout=self.log, stderr=subprocess.STDOUT, start_new_session=True)

    def output(self) -> str:
        return Path(self.log.name).read_text()

    def says(self, text: str) -> None:
        wait_for(lambda: self.process.poll() is not None or text in self.output(), self.output)
        assert text in self.output()

    def __enter__(self) -> "Running":
        return self

    def __exit__(self, *fault: object) -> None:
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGINT)
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.process.wait(10)
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        print(self.output())
        self.log.close()


def launch(*arguments: str, file: str = "planner.launch.py", **environment: str) -> Running:
    return Running("ros2", "launch", "macbs_ros", file, *arguments, **environment)


def gazebo(*arguments: str) -> Running:
    """On loopback, and apart from any other Gazebo there."""
    partition = f"macbs_test_{os.getpid()}"
    return launch("headless:=true", *arguments, file="gazebo.launch.py",
                  GZ_IP="127.0.0.1", IGN_IP="127.0.0.1", GZ_PARTITION=partition, IGN_PARTITION=partition)


def run(*arguments: str, **environment: str) -> Running:
    return Running("ros2", "run", "macbs_ros", "macbs_planner", "--ros-args", *arguments, **environment)
