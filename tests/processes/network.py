"""Hosts on a bridge, all in network namespaces of their own. No link leads out of them."""
import os
import subprocess
from pathlib import Path


def ip(words: str) -> None:
    subprocess.run(["ip", *words.split()], check=True)


class Network:
    """The namespaces and the processes in them. `close` ends both."""

    def __init__(self, hosts: list[str], logs: Path) -> None:
        self.addresses = {host: f"192.0.2.{number}" for number, host in enumerate(hosts, 1)}
        self.logs = logs
        self.spaces: dict[str, str] = {}
        self.processes: dict[str, subprocess.Popen[str]] = {}

    def open(self) -> None:
        hub = self.add_space("hub")
        ip(f"-n {hub} link add name switch up type bridge")
        for host, address in self.addresses.items():
            space = self.add_space(host)
            ip(f"-n {hub} link add name to_{host} up master switch type veth peer name eth0 netns {space}")
            ip(f"-n {space} address add {address}/24 dev eth0")
            ip(f"-n {space} link set eth0 up")
            ip(f"-n {space} link set lo up")

    def add_space(self, host: str) -> str:
        space = f"macbs{os.getpid()}_{host}"
        ip(f"netns add {space}")
        self.spaces[host] = space
        return space

    def start(self, name: str, host: str, *command: str) -> None:
        peers = "".join(f'<Peer address="{address}"/>' for address in self.addresses.values())
        dds = ('<General><Interfaces><NetworkInterface name="eth0"/></Interfaces><AllowMulticast>false</AllowMulticast></General>'
               "<Discovery><ParticipantIndex>auto</ParticipantIndex><MaxAutoParticipantIndex>3</MaxAutoParticipantIndex>"
               f"<Peers>{peers}</Peers></Discovery>")
        environment = {key: value for key, value in os.environ.items() if not key.startswith("ROS_")}
        environment.update(CYCLONEDDS_URI=f"<CycloneDDS><Domain>{dds}</Domain></CycloneDDS>", ROS_HOME=str(self.logs))
        with open(self.logs / f"{name}.out", "a") as output, open(self.logs / f"{name}.log", "a") as log:
            self.processes[name] = subprocess.Popen(
                ["ip", "netns", "exec", self.spaces[host], *command],
                env=environment, stdin=subprocess.PIPE, stdout=output, stderr=log, text=True)

    def kill(self, name: str) -> None:
        process = self.processes.pop(name)
        process.kill()
        process.wait()

    def drop(self, host: str, percent: int) -> None:
        """Loses this share of the packets to and from a host. Its own processes still reach each other."""
        chance = f"numgen random mod 100 < {percent}" if percent < 100 else ""
        rules = "flush ruleset\n" + (f"""table ip faults {{
            chain inward {{ type filter hook input priority 0; iifname "eth0" {chance} drop; }}
        }}""" if percent else "")
        self.nft(host, rules)
        # Outward packets are lost on the wire, since a sender would notice a drop in its own namespace.
        self.nft("hub", f"""table bridge {host}
            delete table bridge {host}
        """ + (f"""table bridge {host} {{
            chain outward {{ type filter hook forward priority 0; iifname "to_{host}" ether type ip {chance} drop; }}
        }}""" if percent else ""))

    def nft(self, host: str, rules: str) -> None:
        subprocess.run(["ip", "netns", "exec", self.spaces[host], "nft", "-f", "-"], input=rules + "\n", text=True, check=True)

    def close(self) -> None:
        for name in list(self.processes):
            self.kill(name)
        for space in self.spaces.values():
            ip(f"netns delete {space}")
