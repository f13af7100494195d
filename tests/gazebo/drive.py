"""The body of scripts/test-gazebo. It needs network and process namespaces of its own, and leaves its children to them."""
import argparse
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

import yaml  # type: ignore

import bays
from score import Score

DEMO = Path(__file__).parents[2] / "config/demo"
STALL_AFTER_METRES = 4.0
STALL_SECONDS = 15.0
SECONDS_ALLOWED = 400.0
SECONDS_ALLOWED_ALONE = 60.0


class Processes:
    def __init__(self, macbs: str, folder: Path, floor: Path, site: Path | None) -> None:
        self.program = macbs
        self.folder = folder
        self.floor = ["--map", str(floor), "-p", f"site_file:={site or 'none'}"]
        self.running: dict[str, subprocess.Popen[str]] = {}

    def start(self, name: str, *command: str, piped: bool = False) -> subprocess.Popen[str]:
        with (self.folder / f"{name}.log").open("w") as log:
            self.running[name] = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE if piped else log, stderr=log, text=True, bufsize=1)
        return self.running[name]

    def mission(self, name: str, robots: list[dict[str, Any]]) -> str:
        path = self.folder / f"{name}.yaml"
        path.write_text(yaml.safe_dump({"robots": robots}))
        return str(path)

    def start_fleet(self, space: str, robots: list[dict[str, Any]]) -> list[str]:
        """Starts a planner, its dispatcher and its robots' followers. Returns the robots' namespaces."""
        names = [robot["name"] for robot in robots]
        self.start(f"{space}-planner", self.program, "node", "-r", f"__ns:=/{space}",
                   "-p", "use_sim_time:=true", "-p", f"robots:={names}", "-p", "state_file:=''", *self.floor[2:])
        self.start(f"{space}-dispatcher", self.program, "dispatch", "--namespace", space,
                   *self.floor, "--mission", self.mission(space, robots))
        for name in names:
            self.start(name, self.program, "follow", "-r", f"__ns:=/{space}/{name}", "-p", "use_sim_time:=true")
        return [f"{space}/{name}" for name in names]

    def check(self) -> None:
        for name, process in self.running.items():
            if process.poll() is not None:
                sys.exit(f"{name} ended with code {process.returncode}; see {self.folder / name}.log")


def tell(process: subprocess.Popen[str], words: list[str]) -> None:
    print(*words, file=process.stdin, flush=True)


def hear(process: subprocess.Popen[str]) -> list[str]:
    assert process.stdout
    return process.stdout.readline().split() or sys.exit(f"{process.args!r} has ended")


def run(options: argparse.Namespace) -> Score:
    if options.mixed:
        fleet = bays.ROBOTS
        processes = Processes(options.macbs, options.logs, bays.write_map(options.logs), bays.write_site(options.logs))
    else:
        fleet = yaml.safe_load((DEMO / "mission.yaml").read_text())["robots"]
        processes = Processes(options.macbs, options.logs, DEMO / "warehouse.yaml", None)
    robots = [robot | {"next_goals": [robot["start"]]} for robot in fleet]
    score = Score(robots)
    world = ["world", *processes.floor, "--mission", processes.mission("all", robots), "--out", f"{options.root}/tmp/world.sdf"]
    subprocess.run([options.macbs, *world], check=True, stdout=subprocess.DEVNULL)
    fleets = {f"alone{index}": [robot] for index, robot in enumerate(robots)} if options.ignore_each_other else {"site": robots}
    spaces = [name for space, fleet in fleets.items() for name in processes.start_fleet(space, fleet)]
    bridge = processes.start("bridge", "dotnet", options.rig, "bridge", *spaces, piped=True)
    physics = processes.start(
        "physics", "prlimit", f"--as={8 << 30}", "chroot", options.root, "/usr/local/bin/physics", "/tmp/world.sdf", piped=True)

    stalled_at, trace = None, (options.logs / "trace.log").open("w")
    while score.left and score.seconds < (SECONDS_ALLOWED_ALONE if options.ignore_each_other else SECONDS_ALLOWED):
        processes.check()
        words = hear(physics)
        state, touching = words[:1 + 3 * len(robots)], words[1 + 3 * len(robots):]
        seconds, *numbers = map(float, state)
        score.see(seconds, [numbers[index:index + 3] for index in range(0, len(numbers), 3)], touching)
        tell(bridge, state)
        answer = hear(bridge)
        commands = [word for index, word in enumerate(answer) if index % 3 < 2]
        score.see_errors([float(word) for word in answer[2::3]])
        # The first robot's motors stop in a one-lane aisle, and nobody is told.
        if stalled_at is None and abs(numbers[0] - robots[0]["start"][0]) > STALL_AFTER_METRES:
            stalled_at = seconds
            print(f"{seconds:6.1f} s  {robots[0]['name']} stalls for {STALL_SECONDS:.0f} s", flush=True)
        if stalled_at is not None and seconds < stalled_at + STALL_SECONDS:
            commands[:2] = "0", "0"
        tell(physics, commands)
        print(*state, *answer, file=trace)
    return score


def main() -> int:
    parser = argparse.ArgumentParser("scripts/test-gazebo", description="Drives eight robots across the warehouse and back.")
    for name, kind in ("--macbs", str), ("--rig", str), ("--root", str), ("--logs", Path):
        parser.add_argument(name, type=kind, help=argparse.SUPPRESS)
    parser.add_argument("--out", metavar="F.json", type=Path, help="writes the result as JSON")
    parser.add_argument("--ignore-each-other", action="store_true", help="gives each robot its own planner, so they collide")
    parser.add_argument("--mixed", action="store_true", help="runs robots of four shapes, of which two are steered")
    options = parser.parse_args()

    score = run(options)
    result = score.result()
    print(json.dumps(result))
    if options.out:
        options.out.parent.mkdir(parents=True, exist_ok=True)
        options.out.write_text(json.dumps(result, indent=2) + "\n")
    return 0 if score.has_passed else 1


if __name__ == "__main__":
    sys.exit(main())
