"""Holds the commands to their limits of time and memory. The exit status is 1 if one is not met.

python benchmarks/speed.py [start] [shelter] [check] [growth] [--runs 3]
"""

import argparse
import math
import sys
import tempfile
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from measuring import ROOT, built, run, typical

Figure = tuple[str, float, float]
"""What was measured, the figure and its limit."""

SLAB = """[materials]
concrete = "C30/37"
steel = "B500B"
exposure = "XC1"

[[slab]]
id = "L1"
outline = [[-100, -100], [{x}, -100], [{x}, {y}], [-100, {y}]]
thickness = {thickness}
edges = "simple"
bearing = 200
loads = {{ imposed = 2.0, category = "A" }}
"""
BAY = 6000


def start(folder: Path, runs: int) -> Iterator[Figure]:
    commands = {"--help": "", "calc": "", "calc bending": "--d 307 --moment 330 --concrete C40/50"}
    for name, options in commands.items():
        answer = typical([run(*name.split(), *options.split()) for _ in range(3 * runs)])
        yield f"detailer {name}, s ({answer.processor:.2f} s of processor)", answer.seconds, 0.4


def shelter(folder: Path, runs: int) -> Iterator[Figure]:
    build = built(ROOT / "projects" / "s1-shelter.toml", folder, runs)
    yield f"s1-shelter, s ({build.processor:.1f} s of processor)", build.seconds, 10
    yield "s1-shelter, MB of all processes", build.megabytes, 1500


def check(folder: Path, runs: int) -> Iterator[Figure]:
    project = ROOT / "projects" / "s1-shelter.toml"
    built(project, folder, 1)
    checked = typical([run("check", project, folder / "0", "-o", folder / f"check-{i}") for i in range(runs)])
    yield f"check of s1-shelter, s ({checked.processor:.1f} s of processor)", checked.seconds, 10


def one_span(scale: float) -> str:
    return SLAB.format(x=round(4200 * scale) + 100, y=round(3000 * scale) + 100, thickness=round(120 * scale, -1))


def bays(columns: int, rows: int, on_walls: bool) -> str:
    x, y = columns * BAY, rows * BAY
    xs, ys = range(BAY, x, BAY), range(BAY, y, BAY)
    walls = [f"line = [[{at}, 0], [{at}, {y}]]" for at in xs] + [f"line = [[0, {at}], [{x}, {at}]]" for at in ys]
    supports = walls if on_walls else [f"point = {list(point)}\nsize = 400" for point in product(xs, ys)]
    return "\n[[slab.supports]]\n".join([SLAB.format(x=x + 100, y=y + 100, thickness=250), *supports])


def growth(folder: Path, runs: int) -> Iterator[Figure]:
    """Three kinds of slab, each beside one of ten times its area."""
    pairs = {
        "one span, 13 to 126 m²": (one_span(1), one_span(math.sqrt(10))),
        "on walls, 144 to 1440 m²": (bays(2, 2, True), bays(8, 5, True)),
        "on columns, 144 to 1440 m²": (bays(2, 2, False), bays(8, 5, False)),
    }
    for number, (name, texts) in enumerate(pairs.items()):
        paths = [folder / f"{number}-{size}.toml" for size in ("small", "large")]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding="utf-8")
        small, large = (built(path, path.with_suffix(""), runs) for path in paths)
        yield f"{name}: {small.seconds:.1f} to {large.seconds:.1f} s, times", large.seconds / small.seconds, 15
        yield f"{name}: {small.megabytes:.0f} to {large.megabytes:.0f} MB, times", large.megabytes / small.megabytes, 15


def main() -> bool:
    parts = {part.__name__: part for part in (start, shelter, check, growth)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", help="all by default")
    parser.add_argument("--runs", type=int, default=3)
    arguments, failed = parser.parse_args(), False
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"{', '.join(unknown)}: give any of {', '.join(parts)}")
    print(f"{'':60} {'Figure':>8} {'Limit':>6}")
    for name in arguments.parts or parts:
        with tempfile.TemporaryDirectory() as folder:
            for what, figure, limit in parts[name](Path(folder), arguments.runs):
                verdict = "not measured" if math.isnan(figure) else "holds" if figure <= limit else "FAILS"
                print(f"{what:60} {figure:8.2f} {limit:6g}  {verdict}", flush=True)
                failed |= figure > limit
    return failed


if __name__ == "__main__":
    sys.exit(main())
