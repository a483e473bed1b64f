"""Builds an order of different precast walls from a table, and prints the time and the memory that it took.

python benchmarks/precast.py 30 300 --jobs 2
"""

import argparse
import csv
import random
import tempfile
from pathlib import Path

from measuring import run

PROJECT = """[materials]
concrete = "C30/37"
steel = "B500B"
exposure = "XC1"

[[precast_table]]
file = "walls.csv"
"""
SIDES = ("x", "y", "width", "height")


def wall(number: int, chance: random.Random) -> dict[str, object]:
    """A wall of a block of flats: up to two doors or windows, under up to five storeys."""
    length, height = chance.randrange(2400, 7200, 10), chance.choice((2585, 2600, 2730, 3000))
    above = chance.randrange(6)
    row: dict[str, object] = {
        "id": f"V-{number}", "count": chance.randint(1, 4), "length": length, "height": height,
        "thickness": chance.choice((160, 180, 200)), "eccentricity": chance.choice((30, 45, 60)), "wind": 0.35,
        "eccentric permanent": chance.randint(15, 28), "eccentric imposed": 6.5,
        "centric permanent": 22 * above, "centric imposed": 4 * above,
    }  # fmt: skip
    x = 0
    for i in range(1, chance.randint(0, 2) + 1):
        x, width, sill = x + chance.randrange(300, 1600, 50), chance.randrange(800, 1600, 100), chance.choice((0, 750))
        if x + width + 300 > length:
            break
        row |= {f"opening {i} {side}": v for side, v in zip(SIDES, (x, sill, width, 2100 - sill), strict=True)}
        x += width
    return row


def write_order(folder: Path, count: int, seed: int = 1) -> Path:
    chance = random.Random(seed)
    rows = [wall(number, chance) for number in range(1, count + 1)]
    with (folder / "walls.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list({key: None for row in rows for key in row}))
        writer.writeheader()
        writer.writerows(rows)
    (folder / "order.toml").write_text(PROJECT, encoding="utf-8")
    return folder / "order.toml"


def measure(count: int, jobs: int) -> str:
    with tempfile.TemporaryDirectory() as name:
        done = run("build", write_order(Path(name), count), "-o", f"{name}/out", "--jobs", jobs)
    failing = sum(line.endswith(": FAILS") for line in done.output.splitlines())
    times = f"{done.seconds:7.1f} {done.processor:7.1f} {done.processor / count:11.3f}"
    return f"{count:8} {times} {done.megabytes:7.0f} {failing:7} {done.status:6}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("counts", type=int, nargs="*", default=[30, 300])
    parser.add_argument("--jobs", type=int, default=2)
    arguments = parser.parse_args()
    print("elements  wall s   CPU s  CPU s each      MB failing status")
    for each in arguments.counts:
        print(measure(each, arguments.jobs), flush=True)
