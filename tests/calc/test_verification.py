"""docs/verification.md stays true. Run this file with Python to write its table anew."""

import tomllib
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from shapely import box

import detailer
from detailer.analysis import LineRestraint, Shell, analyse, default_mesh_size
from detailer.codes.materials import modulus
from detailer.geometry.arrays import Frame
from detailer.model.forces import MX, MY
from detailer.model.loads import AreaLoad, Combination, LoadCase, Weight

ROOT = Path(__file__).parents[2]
PAGE = ROOT / "docs" / "verification.md"
HEAD = "| Calculation | Result | Published | Ours | Difference | Source |\n|---|---|--:|--:|--:|---|\n"
PLATES = {
    ("slab", "L1", "1.15 G + 1.5 Q"): {(3500, 3000): {"mx": 5.79, "my": 12.08}, (3500, 100): {"my": -20.82}},
    ("blast-wall", "PS3", "blast"): {(4500, 6200): {"mx": 180.0, "my": 479.9}, (1150, 1750): {"my": 262.7}},
}
ROOF = [
    ((6000, 4000), "mx", 154.4),
    ((6000, 4000), "my", 299.5),
    ((6000, 150), "my", -343.3),
    ((150, 4000), "mx", -267.2),
]


def clauses():
    for case in tomllib.loads(Path(__file__).with_name("worked-examples.toml").read_text(encoding="utf-8"))["case"]:
        found, note = detailer.calculate(case["calc"], **case["given"]), case.get("note", "")
        for name, published in case["expect"].items():
            recomputed = note.startswith("Recomputed") or f"{name} is recomputed" in note
            result = f"`{name}` {found.units[name]}".strip()
            yield f"`{case['calc']}`", result, published, found.results[name], case["source"] + " †" * recomputed


def roof():
    shells = [Shell("roof", Frame((0, 0, 3000)), box(0, 0, 12000, 8000), 300, modulus(30))]
    for number, (a, b) in enumerate(pairwise(np.array([(0, 0), (12000, 0), (12000, 8000), (0, 8000), (0, 0)]))):
        length = float(np.hypot(*(b - a)))
        frame = Frame((*a, 0), (*((b - a) / length), 0), (0, 0, 1))
        foot = LineRestraint("foot", (0, 0), (length, 0), "simple", (True, True))
        shells.append(Shell(f"wall-{number}", frame, box(0, 0, length, 3000), 300, modulus(30), (foot,)))
    case = LoadCase("q", (Weight((0, 0, -1)), *(AreaLoad(shell.id, 0.1) for shell in shells)))
    return analyse(shells, [case], default_mesh_size(shells)).forces("roof", [Combination("q", "normal", {"q": 1.0})])


def plates():
    for (project, element, combination), points in PLATES.items():
        for at, moments in points.items():
            found = detailer.forces(ROOT / "projects" / f"{project}.toml", element=element, at=at)[combination]
            for name, reference in moments.items():
                yield (
                    f"`forces`, {project}.toml",
                    f"`{name}` at {at} kNm/m",
                    reference,
                    getattr(found, name),
                    "OpenSeesPy",
                )
    forces = roof()
    for at, name, reference in ROOF:
        ours = forces.at(np.array([at], float))[0, 0, {"mx": MX, "my": MY}[name]] / 1000
        yield "Roof of a shelter", f"`{name}` at {at} kNm/m", reference, ours, "OpenSeesPy"


def test_the_table_gives_what_the_program_does():
    lines = PAGE.read_text(encoding="utf-8").partition(HEAD)[2].splitlines()
    for line, (calculation, result, published, ours, source) in zip(lines, [*clauses(), *plates()], strict=True):
        cells = [cell.strip() for cell in line.strip("|").split("|")]
        slack = 0.005 if source == "OpenSeesPy" else 0.0006
        assert [*cells[:2], float(cells[2]), cells[5]] == [calculation, result, published, source]
        assert float(cells[3]) == pytest.approx(ours, rel=slack)
        assert float(cells[4].rstrip("%")) / 100 == pytest.approx(ours / published - 1, abs=slack)


if __name__ == "__main__":
    rows = [
        f"| {name} | {result} | {theirs} | {ours:.5g} | {round(100 * (ours / theirs - 1), 1) + 0:.1f} % | {source} |\n"
        for name, result, theirs, ours, source in (*clauses(), *plates())
    ]
    PAGE.write_text(PAGE.read_text(encoding="utf-8").partition(HEAD)[0] + HEAD + "".join(rows), encoding="utf-8")
