"""How much of an issued element's steel a small edit changes, with and without keeping to the issue.

python benchmarks/revisions.py                  three edits of three examples
python benchmarks/revisions.py --random 30      seeded plates, shelters and floors, each edited and issued twice
"""

import argparse
import random
import re
import statistics
import sys
import tempfile
from collections import Counter
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from measuring import ROOT

import detailer
from detailer.drawing import draw
from detailer.drawing.revision import drawn_snapshot, is_issued
from detailer.inputs import read_project
from detailer.kinds import detail
from detailer.kinds.revisions import changed_mass
from detailer.model.element import Element
from detailer.model.marks import places, positions

MAKERS = {3: ("random_floors", "random_floor"), 7: ("random_shelters", "project")}
HOLE = '\n[[slab.openings]]\nname = "R1"\nx = 4000\ny = 2600\nwidth = 900\nheight = 700\n'
EDITS = {
    "slab": {
        "opening moved 200 mm": ("x = 4000", "x = 4200"),
        "imposed load from 2 to 2.5 kN/m²": ("imposed = 2.0", "imposed = 2.5"),
        "imposed load from 2 to 4 kN/m²": ("imposed = 2.0", "imposed = 4.0"),
        "edge moved 100 mm": ("7100", "7200"),
    },
    "blast-wall": {
        "door moved 200 mm": ("x = 2300", "x = 2500"),
        "blast 5 % larger": ("bearing = 400", "parameters = { rock_blast = 315 }\nbearing = 400"),
        "edge moved 100 mm": ("9200", "9300"),
    },
    "small-shelter": {
        "hatch moved 200 mm": ("x = 1200", "x = 1400"),
        "roof load from 2 to 5 kN/m²": ("permanent = 2.0", "permanent = 5.0"),
        "wall moved 100 mm": ("5400", "5500"),
    },
}


def both(path: Path) -> list[Element]:
    """Keeping to the issue, and afresh."""
    spec = read_project(path).elements[0]
    return [detail(replace(spec, detailing=replace(spec.detailing, keep_issued=keep))) for keep in (True, False)]


def shares(element: Element) -> tuple[float, float]:
    """Per cent of the steel that is new or has moved, and that the factory must add."""
    issue = element.past.last
    had = Counter({position.mark: position.count for position in positions(issue.groups)})
    added = sum(max(p.count - had[p.mark], 0) * p.shape.mass for p in positions(element.groups))
    return 100 * changed_mass(element, issue) / element.mass, 100 * added / element.mass


def example(name: str, path: Path) -> None:
    text = (ROOT / "projects" / f"{name}.toml").read_text(encoding="utf-8") + HOLE * (name == "slab")
    path.write_text(text, encoding="utf-8")
    assert detailer.issue(path, revision="A").holds
    for edit, (old, new) in EDITS[name].items():
        assert old in text
        path.write_text(text.replace(old, new), encoding="utf-8")
        kept, fresh = both(path)
        assert kept.holds
        cells = (f"{a:.0f} % ({b:.0f} %)" for a, b in zip(shares(kept), shares(fresh), strict=True))
        print(f"| `{name}` | {edit} | {' | '.join(cells)} | {kept.mass:.0f} ({fresh.mass:.0f}) |", flush=True)


def edited(text: str, rng: random.Random) -> str:
    """With an opening moved, a load raised, or the outline's greatest x moved by 100 mm."""
    moved = re.sub(r"(?m)^x = (\d+)$", lambda found: f"x = {int(found[1]) + 150}", text, count=1)
    loaded = re.sub(r"imposed = ([\d.]+)", lambda found: f"imposed = {float(found[1]) + 1}", text, count=1)
    outline = re.search(r"(?m)^outline = .*", text)
    right = max(map(int, re.findall(r"\[(-?\d+),", outline[0])), default=0) if outline else 0
    longer = text.replace(f"[{right},", f"[{right + 100},") if right else text
    return rng.choice([each for each in (moved, loaded, longer) if each != text] or [text])


def assert_as_issued(path: Path) -> None:
    project = read_project(path)
    element = detail(project.elements[0])
    assert is_issued(element, drawn_snapshot(draw(element, project.info), element, project.info))


def assert_marks_kept(element: Element) -> None:
    meaning: dict[str, object] = {}
    for groups in (*(snapshot.groups for snapshot in element.past.snapshots), element.groups):
        assert all(meaning.setdefault(p.mark, p.shape) == p.shape for p in positions(groups))
    before, after = (
        {(shape, at): mark for g in groups for shape, at, mark in zip(g.shapes, places(g), g.marks, strict=True)}
        for groups in (element.past.last.groups, element.groups)
    )
    assert all(before.get(bar, mark) == mark for bar, mark in after.items())


def sweep(seed: int, path: Path) -> list[tuple[float, ...]]:
    module, maker = MAKERS.get(seed % 8, ("random_plates", "project"))
    text, rng, rows = getattr(import_module(module), maker)(seed), random.Random(seed), []
    for name in "AB":
        path.write_text(text, encoding="utf-8")
        try:
            if not detailer.issue(path, revision=name).holds:
                break
            assert_as_issued(path)
            path.write_text(text := edited(text, rng), encoding="utf-8")
            kept, fresh = both(path)
        except detailer.InputError:
            break
        assert kept.holds or not fresh.holds
        assert_marks_kept(kept)
        rows.append((*shares(kept), *shares(fresh), 100 * kept.mass / fresh.mass - 100))
        print(seed, kept.kind, name, *(f"{value:.0f}" for value in rows[-1]), flush=True)
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--random", type=int, metavar="COUNT")
    sys.path.append(str(ROOT / "tests/support"))
    count = parser.parse_args().random
    with tempfile.TemporaryDirectory() as folder:
        if count is None:
            print("| Example | Edit | New or moved | To order | Steel, kg |\n|---|---|---|---|---|")
            for name in EDITS:
                example(name, Path(folder, f"{name}.toml"))
            return
        rows = [row for seed in range(count) for row in sweep(seed, Path(folder, f"{seed}.toml"))]
    names = "new or moved", "to order", "afresh: new or moved", "afresh: to order", "heavier than afresh"
    for name, column in zip(names, zip(*rows, strict=True), strict=True):
        print(f"{name}: mean {statistics.mean(column):.1f} %, most {max(column):.0f} %, of {len(rows)} edits")


if __name__ == "__main__":
    main()
