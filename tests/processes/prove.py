"""Sends four robots to and fro through two doors, with another fault on each crossing. scripts/prove-processes runs it."""
import math
import shutil
import signal
import sys
import time
from pathlib import Path
from typing import Callable

import floor
from network import Network

# Each robot's source of poses, and the two places that it drives between.
ROBOTS = {
    "ann": ("odom", (1.5, 1.2), (6.5, 4.8)),
    "bob": ("tf", (6.5, 1.2), (1.5, 3.6)),
    "cat": ("shared_tf", (1.5, 4.8), (6.5, 2.4)),
    "dan": ("amcl", (6.5, 3.6), (1.5, 2.4)),
}
PATIENCE = 120
AT_GOAL = 0.05


class Proof:
    def __init__(self, macbs: str, rig: str, network: Network) -> None:
        self.macbs, self.rig, self.network = macbs, rig, network
        self.began = time.monotonic()
        self.living = list(ROBOTS)
        self.goals = {robot: home for robot, (_, home, _) in ROBOTS.items()}
        self.reached = 0
        self.tracks: dict[str, floor.Track] = {robot: [] for robot in ROBOTS}
        self.status: dict[str, list[str]] = {}
        self.read: dict[str, int] = {}

    def run(self) -> None:
        self.network.start("site", "office", "dotnet", self.rig, "site", str(floor.write_map(self.network.logs)))
        self.start_planner()
        for robot, (source, (x, y), _) in ROBOTS.items():
            self.network.start(robot, robot, "dotnet", self.rig, "base", robot, source, str(x), str(y))
            self.network.start(f"{robot}_follow", robot, self.macbs, "follow", "--ros-args", "-r", f"__ns:=/{robot}")
        self.wait("the planner sees every robot",
                  lambda: all(self.tracks[robot] and self.says(robot, 1) == "True" for robot in ROBOTS))
        for fault in (self.restart_planner, self.lose_packets, self.restart_with_robot_cut_off, self.kill_robot):
            fault()
            self.wait("every living robot is at its goal", lambda: all(self.has_arrived(robot) for robot in self.living))
            self.reached += len(self.living)

    def restart_planner(self) -> None:
        self.cross()
        self.wait_for_door()
        self.say("killing the planner")
        self.network.kill("planner")
        self.wait("the fleet has stopped short of its goals",
                  lambda: self.stand(self.living) and not all(map(self.is_at_goal, ROBOTS)))
        self.start_planner()

    def lose_packets(self) -> None:
        self.say("dropping 20% of packets, each way")
        for robot in ROBOTS:
            self.network.drop(robot, 20)
        self.cross()

    def restart_with_robot_cut_off(self) -> None:
        for robot in ROBOTS:
            self.network.drop(robot, 0)
        self.cross()
        lost = self.wait_for_door()
        self.say(f"cutting {lost} off on its way into a door, and restarting the planner")
        self.network.drop(lost, 100)
        self.network.kill("planner")
        self.start_planner()
        self.wait(f"the new planner holds {lost} unseen", lambda: (self.says(lost, 0), self.says(lost, 1)) == ("held", "False"))
        others, since = [robot for robot in ROBOTS if robot != lost], time.monotonic()
        # Longer than the 10 s after which DDS gives a peer up.
        self.wait("the others have gone as far as they can", lambda: time.monotonic() > since + 12 and self.stand(others))
        self.say(f"letting {lost} rejoin")
        self.network.drop(lost, 0)

    def kill_robot(self) -> None:
        self.cross()
        dead = self.wait_for_door()
        self.say(f"killing {dead} on its way into a door")
        self.network.kill(f"{dead}_follow")
        self.wait("its wheels have stopped", lambda: self.stand([dead], 0.2))
        self.network.kill(dead)
        self.living.remove(dead)
        self.wait(f"the planner holds {dead}", lambda: self.says(dead, 0) == "held")

    def start_planner(self) -> None:
        self.say("starting the planner")
        self.network.start("planner", "office", self.macbs, "node", "--ros-args", "-p", f"robots:=[{','.join(ROBOTS)}]")

    def cross(self) -> None:
        """Each goal is sent once, so a planner that forgot one would fail the proof."""
        site = self.network.processes["site"].stdin
        assert site
        for robot, (_, home, away) in ROBOTS.items():
            self.goals[robot] = away if self.goals[robot] == home else home
            print(robot, *self.goals[robot], file=site, flush=True)
        self.wait("new goals are accepted", lambda: all(self.knows_goal(robot) for robot in ROBOTS))

    def wait_for_door(self) -> str:
        self.wait("a robot nears a door", lambda: any(map(self.is_in_door, ROBOTS)))
        return next(filter(self.is_in_door, ROBOTS))

    def is_in_door(self, robot: str) -> bool:
        return abs(self.tracks[robot][-1][1] - 4) < 0.8

    def says(self, robot: str, field: int) -> str:
        return self.status[robot][field] if robot in self.status else ""

    def knows_goal(self, robot: str) -> bool:
        return (float(self.says(robot, 2)), float(self.says(robot, 3))) == self.goals[robot]

    def is_at_goal(self, robot: str) -> bool:
        return math.dist(self.tracks[robot][-1][1:], self.goals[robot]) <= AT_GOAL

    def has_arrived(self, robot: str) -> bool:
        return self.is_at_goal(robot) and self.knows_goal(robot) and self.says(robot, 0) == "arrived"

    def stand(self, robots: list[str], seconds: float = 3) -> bool:
        tracks = [self.tracks[robot] for robot in robots]
        return all(math.dist(track[-1][1:], floor.position(track, track[-1][0] - seconds)) < 0.001 for track in tracks)

    def say(self, text: str) -> None:
        print(f"{time.monotonic() - self.began:6.1f} s  {text}", flush=True)

    def news(self, name: str) -> list[list[str]]:
        with open(self.network.logs / f"{name}.out", "rb") as file:
            file.seek(self.read.setdefault(name, 0))
            lines = file.read().split(b"\n")[:-1]
        self.read[name] += sum(len(line) + 1 for line in lines)
        return [line.decode().split() for line in lines]

    def wait(self, what: str, condition: Callable[[], bool]) -> None:
        deadline = time.monotonic() + PATIENCE
        while True:
            self.status.update((words[0], words[1:]) for words in self.news("site"))
            for robot, track in self.tracks.items():
                track += [(float(seconds), float(x), float(y)) for seconds, x, y in self.news(robot)]
            if condition():
                return self.say(what)
            ended = [name for name, process in self.network.processes.items() if process.poll() is not None]
            if ended or time.monotonic() > deadline:
                states = "".join(f"\n  {robot}: {' '.join(words)}" for robot, words in self.status.items())
                raise TimeoutError(f"gave up waiting until {what}; processes that ended: {ended}{states}")
            time.sleep(0.1)


def main(macbs: str, rig: str, folder: str) -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    logs = Path(folder).resolve()
    shutil.rmtree(logs, ignore_errors=True)
    logs.mkdir(parents=True)
    network = Network(["office", *ROBOTS], logs)
    proof, finished = Proof(macbs, rig, network), False
    try:
        network.open()
        proof.run()
        finished = True
    except TimeoutError as fault:
        print(fault)
    finally:
        network.close()
    tracks = list(proof.tracks.values())
    if not all(tracks):
        return 1
    apart, clear = floor.closest_robots(tracks), floor.closest_wall(tracks)
    passed = finished and apart >= 2 * floor.RADIUS and clear >= floor.RADIUS
    print(f"{'PASSED' if passed else 'FAILED'}: {proof.reached} goals reached; centres came within {apart:.3f} m of each other "
          f"(contact at {2 * floor.RADIUS}) and {clear:.3f} m of a wall (contact at {floor.RADIUS})")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
