"""The floor of the proof, and the geometry that judges it. It shares no code with the product."""
import bisect
import itertools
import math
from pathlib import Path

Point = tuple[float, float]
Track = list[tuple[float, float, float]]

RADIUS = 0.25
CELL = 0.5
DRAWING = """
@@@@@@@@@@@@@@@@
@......@@......@
@......@@......@
@..............@
@..............@
@......@@......@
@......@@......@
@..............@
@..............@
@......@@......@
@......@@......@
@@@@@@@@@@@@@@@@
""".split()
WALLS = [((column + 0.5) * CELL, (len(DRAWING) - row - 0.5) * CELL)
         for row, line in enumerate(DRAWING) for column, cell in enumerate(line) if cell == "@"]


def write_map(folder: Path) -> Path:
    pixels = " ".join("0" if cell == "@" else "254" for cell in "".join(DRAWING))
    (folder / "floor.pgm").write_text(f"P2\n{len(DRAWING[0])} {len(DRAWING)}\n255\n{pixels}\n")
    (folder / "floor.yaml").write_text(
        f"image: floor.pgm\nresolution: {CELL}\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.25\n")
    return folder / "floor.yaml"


def position(track: Track, seconds: float) -> Point:
    """A robot that has died stays where it was."""
    return track[max(0, bisect.bisect(track, (seconds, math.inf, math.inf)) - 1)][1:]


def closest_robots(tracks: list[Track]) -> float:
    """Metres between centres."""
    return min(math.dist((x, y), position(other, seconds))
               for one, other in itertools.permutations(tracks, 2) for seconds, x, y in one)


def closest_wall(tracks: list[Track]) -> float:
    """Metres from a centre."""
    places = {sample[1:] for track in tracks for sample in track}
    return min(math.hypot(max(0, abs(x - a) - CELL / 2), max(0, abs(y - b) - CELL / 2)) for x, y in places for a, b in WALLS)
