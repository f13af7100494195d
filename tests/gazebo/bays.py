"""A hall of 12 m by 5 m with two bays, which are too narrow to turn in, and a mixed fleet for it."""
import math
from pathlib import Path
from typing import Any

import yaml  # type: ignore

CELLS_PER_METRE = 20
BAYS = (2.5, 5.5)
NORTH = math.pi / 2
TYPES = {
    "tug": {"footprint": [[0.6, 0.3], [-0.6, 0.3], [-0.6, -0.3], [0.6, -0.3]], "max_reverse_speed": 0.3, "max_turn_rate": 0.8},
    "forklift": {
        "footprint": [[0.4, 0.3], [-0.8, 0.3], [-0.8, -0.3], [0.4, -0.3]],
        "max_reverse_speed": 0.3, "min_turning_radius": 0.9,
    },
    "tugger": {
        "footprint": [[1.0, 0.3], [-0.3, 0.3], [-0.3, -0.3], [1.0, -0.3]],
        "max_speed": 1.0, "min_turning_radius": 1.2,
    },
    "cart": {"robot_radius": 0.2, "max_speed": 0.8},
}
ROBOTS: list[dict[str, Any]] = [
    {"name": "tug1", "start": [BAYS[0], 6.2, NORTH], "goal": [10.5, 0.9, 0.0]},
    {"name": "forklift1", "start": [BAYS[1], 6.4, NORTH], "goal": [BAYS[0], 6.4, NORTH]},
    {"name": "tugger1", "start": [3.5, 1.2, 0.0], "goal": [8.0, 4.0, math.pi]},
    {"name": "cart1", "start": [0.8, 0.8, 0.0], "goal": [BAYS[1], 6.5, NORTH]},
    {"name": "cart2", "start": [11.2, 4.4, math.pi], "goal": [0.8, 4.4, math.pi]},
]


def is_free(x: float, y: float) -> bool:
    return (0.2 < x < 11.8 and 0.2 < y < 5.0) or (0.2 < y < 7.2 and any(abs(x - middle) < 0.5 for middle in BAYS))


def write_map(folder: Path) -> Path:
    columns = [(column + 0.5) / CELLS_PER_METRE for column in range(12 * CELLS_PER_METRE)]
    rows = [(row + 0.5) / CELLS_PER_METRE for row in reversed(range(round(7.4 * CELLS_PER_METRE)))]
    cells = bytes(254 * is_free(x, y) for y in rows for x in columns)
    (folder / "bays.pgm").write_bytes(f"P5 {len(columns)} {len(rows)} 255\n".encode() + cells)
    path = folder / "bays.yaml"
    path.write_text(yaml.safe_dump({
        "image": "bays.pgm", "resolution": 1 / CELLS_PER_METRE, "origin": [0, 0, 0],
        "negate": 0, "occupied_thresh": 0.65, "free_thresh": 0.196,
    }))
    return path


def write_site(folder: Path) -> Path:
    path = folder / "bays_site.yaml"
    path.write_text(yaml.safe_dump({"types": TYPES, "robots": {robot["name"]: {"type": robot["name"][:-1]} for robot in ROBOTS}}))
    return path
