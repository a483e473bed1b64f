"""How much of an issued element's steel a small edit changes, with and without keeping to the issue.

python benchmarks/revisions.py [EXAMPLE ...]
"""

import sys
import tempfile
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

import detailer.api
from detailer.elements import detail
from detailer.elements.keeping import changed_mass
from detailer.model.element import Element
from detailer.model.issued import Snapshot
from detailer.model.marks import positions
from detailer.model.resources import folder
from detailer.project import read_project

HOLE = '\n[[slab.openings]]\nname = "R1"\nx = 4000\ny = 2600\nwidth = 900\nheight = 700\n'
EDITS = {
    "slab": {
        "opening moved 200 mm": ("x = 4000", "x = 4200"),
        "imposed load 2.0 to 2.5": ("imposed = 2.0", "imposed = 2.5"),
        "imposed load 2.0 to 4.0": ("imposed = 2.0", "imposed = 4.0"),
        "edge moved 100 mm": ("7100", "7200"),
    },
    "blast-wall": {
        "door moved 200 mm": ("x = 2300", "x = 2500"),
        "blast 5 % larger": ("bearing = 400", "parameters = { rock_blast = 315 }\nbearing = 400"),
        "edge moved 100 mm": ("9200", "9300"),
    },
    "small-shelter": {
        "hatch moved 200 mm": ("x = 1200", "x = 1400"),
        "roof load 2 to 5": ("permanent = 2.0", "permanent = 5.0"),
        "wall moved 100 mm": ("5400", "5500"),
    },
}


def ordered_mass(element: Element, issue: Snapshot) -> float:
    """kg that the factory must add."""
    had = Counter({position.mark: position.count for position in positions(issue.groups)})
    return sum(max(p.count - had[p.mark], 0) * p.shape.mass for p in positions(element.groups))


def measure(name: str, path: Path) -> None:
    text = (folder("projects") / f"{name}.toml").read_text(encoding="utf-8") + HOLE * (name == "slab")
    path.write_text(text, encoding="utf-8")
    assert detailer.api.issue(path, revision="A").holds
    for edit, (old, new) in EDITS[name].items():
        assert old in text
        path.write_text(text.replace(old, new), encoding="utf-8")
        brief, cells = read_project(path).elements[0], []
        for keep in (True, False):
            start = time.process_time()
            element = detail(replace(brief, detailing=replace(brief.detailing, keep_issued=keep)))
            issue, seconds = brief.detailing.past.last, time.process_time() - start
            shares = (f"{100 * mass(element, issue) / element.mass:.0f} %" for mass in (changed_mass, ordered_mass))
            cells += [
                *shares,
                f"{element.mass:.0f}" + "" * element.holds + " FAILS" * (not element.holds),
                f"{seconds:.1f}",
            ]
        print(f"| {name} | {edit} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    print("| Example | Edit | Moved or new | To order | kg | s | Afresh: moved or new | To order | kg | s |")
    with tempfile.TemporaryDirectory() as temporary:
        for example in sys.argv[1:] or EDITS:
            measure(example, Path(temporary) / f"{example}.toml")
