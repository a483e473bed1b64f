"""Draws the examples and random structures, and prints how legible and how full their sheets are.

python benchmarks/sheets.py 40
"""

import argparse
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from precast import write_order

from detailer.drawing import draw
from detailer.inputs import read_project
from detailer.kinds import detail
from detailer.model.errors import InputError

ROOT = Path(__file__).parent.parent
sys.path.append(str(ROOT / "tests/support"))
legibility = import_module("legibility")


def projects(folder: Path, count: int, first: int) -> Iterator[tuple[str, Path]]:
    """`count` plates and precast walls, half as many floors and a fifth as many shelters."""
    yield from ((path.stem, path) for path in sorted((ROOT / "projects").glob("*.toml")))
    kinds = ("plates", "project", 1), ("floors", "random_floor", 2), ("shelters", "project", 5)
    for kind, maker, share in kinds:
        for seed in range(first, first + count // share):
            (folder / "random.toml").write_text(getattr(import_module(f"random_{kind}"), maker)(seed), encoding="utf-8")
            yield f"random {kind}, seed {seed}", folder / "random.toml"
    if count:
        yield "random precast walls", write_order(folder, count, first)


def measure(name: str, path: Path, totals: Counter[str], fills: list[float]) -> None:
    project = read_project(path)
    for spec in project.elements:
        element, start = detail(spec), time.process_time()
        drawing, seconds = draw(element, project.info), time.process_time() - start
        found = legibility.faults(drawing)
        panels = [placed.panel for sheet in drawing.sheets for placed in sheet.panels if placed.panel.scale]
        totals.update({kind: len(places) for kind, places in found.items()})
        totals.update({"elements": 1, "texts in views": sum(len(list(legibility.texts(p.items))) for p in panels)})
        fills += map(legibility.fill, drawing.sheets)
        sheets = ", ".join(f"{sheet.paper} {legibility.fill(sheet):.0%}" for sheet in drawing.sheets)
        wrong = [f"{kind}: {found[kind]}" for kind in legibility.FORBIDDEN if found[kind]]
        print(f"{name:26} {element.id:8} {seconds:5.2f} s {len(panels):3} views  {sheets}", *wrong, flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=40)
    parser.add_argument("--first", type=int, default=0, help="seed")
    arguments, totals, fills = parser.parse_args(), Counter[str](), list[float]()
    with tempfile.TemporaryDirectory() as temporary:
        for name, path in projects(Path(temporary), arguments.count, arguments.first):
            try:
                measure(name, path, totals, fills)
            except InputError as error:
                print(f"{name:26} refused: {error}")
    for key in ("elements", "texts in views", *legibility.FORBIDDEN, *legibility.TOLERATED):
        print(f"{key:26} {totals[key]}")
    under_half, mean = sum(fill < 0.5 for fill in fills), sum(fills) / len(fills)
    print(f"{len(fills)} sheets, {mean:.0%} full on average and {min(fills):.0%} at least; {under_half} under half")
