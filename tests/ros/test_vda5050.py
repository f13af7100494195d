"""The launch file of the VDA 5050 bridge, with mosquitto and a vehicle that only stands."""
import json
import shutil
import socket
import subprocess
from pathlib import Path

import pytest

from tools import PLANNER, Running, echo, launch, wait_for

MOSQUITTO = shutil.which("mosquitto", path="/usr/sbin:/usr/bin")
SITE = "robots: {agv1: {vda5050: {manufacturer: acme, serial_number: '007', version: '2.1.0'}}}"
STATE = {
    "orderId": "", "orderUpdateId": 0, "lastNodeId": "", "nodeStates": [], "actionStates": [], "errors": [], "driving": False,
    "operatingMode": "MANUAL", "safetyState": {"eStop": "NONE", "fieldViolation": False},
    "batteryState": {"batteryCharge": 50, "charging": False},
    "agvPosition": {"x": 1, "y": 2, "theta": 0, "mapId": "map", "positionInitialized": True},
}


@pytest.mark.skipif(not (MOSQUITTO and shutil.which("mosquitto_pub")), reason="mosquitto and its clients are not installed")
def test_a_vehicles_state_reaches_the_status(tmp_path: Path) -> None:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    (tmp_path / "site.yaml").write_text(SITE)
    (tmp_path / "broker.conf").write_text(f"user root\nlistener {port} 127.0.0.1\nallow_anonymous true\n")

    def is_held_in_its_words() -> bool:
        subprocess.run(["mosquitto_pub", "-L", f"mqtt://127.0.0.1:{port}/uagv/v2/acme/007/state", "-m", json.dumps(STATE)])
        return "MANUAL" in echo(f"{PLANNER}/status", "macbs_ros/msg/FleetStatus", latched=True)["robots"][0]["reason"]

    arguments = (f"site_file:={tmp_path}/site.yaml", f"mqtt_broker:=mqtt://127.0.0.1:{port}")
    with Running(str(MOSQUITTO), "-c", f"{tmp_path}/broker.conf"), launch(*arguments, file="vda5050.launch.py") as both:
        both.says("connected to mqtt://")
        wait_for(is_held_in_its_words, both.output)
