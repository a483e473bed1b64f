"""Against OpenSeesPy 3.7.1 (ShellMITC4, 100 to 150 mm mesh, hard line supports). Moments in kNm/m."""

from itertools import pairwise

import numpy as np
import pytest
from shapely import box

from detailer.analysis import LineRestraint, Shell, analyse, default_mesh_size
from detailer.codes.materials import modulus
from detailer.geometry.arrays import UPRIGHT, Frame
from detailer.model.forces import MX, MY
from detailer.model.loads import AreaLoad, Combination, LineLoad, LoadCase, Weight

E = modulus(30)
ALONE = [Combination("q", "normal", {"q": 1.0})]


def ring(width, height, x=0, y=0):
    return list(pairwise([(x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)]))


def solve(shells, loads, scale):
    return analyse(shells, [LoadCase("q", tuple(loads))], scale * default_mesh_size(shells))


def moments(forces, *point):
    return forces.at(np.array([point], float))[0, 0] / 1e3


def total(forces, component=2):
    return sum(r.values[0, :, component] @ r.lengths for r in forces.reactions)


@pytest.mark.parametrize("scale", [1, 0.5])
def test_slab(scale):
    kinds = ["fixed", "simple", "simple", "simple"]
    lines = tuple(LineRestraint("", a, b, kind) for (a, b), kind in zip(ring(7000, 5000), kinds, strict=True))
    shell = Shell("L1", Frame(), box(0, 0, 7000, 5000), 200, E, lines)
    forces = solve([shell], [AreaLoad("L1", 8.75e-3)], scale).forces("L1", ALONE)
    assert moments(forces, 3500, 3000)[[MX, MY]] == pytest.approx([5.79, 12.08], rel=0.01)
    assert moments(forces, 3500, 100)[MY] == pytest.approx(-20.82, rel=0.01)


@pytest.mark.parametrize("scale", [1, 0.5])
def test_blast_wall(scale):
    lines = [LineRestraint("", a, b, "simple") for a, b in ring(9000, 8300)]
    lines.append(LineRestraint("floor", (0, 3600), (9000, 3600), "line"))
    shell = Shell("PS3", UPRIGHT, box(0, 0, 9000, 8300) - box(2300, 600, 6700, 2900), 800, E, tuple(lines))
    door = 1.5 * 0.3 * 4400 * 2300 / (2 * (4400 + 2300))
    loads = [AreaLoad("PS3", 0.3), *(LineLoad("PS3", door, a, b) for a, b in ring(4400, 2300, 2300, 600))]
    forces = solve([shell], loads, scale).forces("PS3", ALONE)
    assert moments(forces, 4500, 6200)[[MX, MY]] == pytest.approx([180.0, 479.9], rel=0.01)
    assert moments(forces, 1150, 1750)[MY] == pytest.approx(262.7, rel=0.01)
    assert total(forces) == pytest.approx(23_928e3)


def test_shelter_box():
    shells = [Shell("roof", Frame((0, 0, 3000)), box(0, 0, 12000, 8000), 300, E)]
    for number, (a, b) in enumerate(ring(12000, 8000)):
        length = float(np.hypot(*np.subtract(b, a)))
        frame = Frame((*a, 0), (*(np.subtract(b, a) / length), 0), (0, 0, 1))
        foot = LineRestraint("foot", (0, 0), (length, 0), "simple", (True, True))
        shells.append(Shell(f"wall-{number}", frame, box(0, 0, length, 3000), 300, E, (foot,)))
    solution = solve(shells, [Weight((0, 0, -1)), *(AreaLoad(shell.id, 0.1) for shell in shells)], 1)
    roof = solution.forces("roof", ALONE)
    assert moments(roof, 6000, 4000)[[MX, MY]] == pytest.approx([154.4, 299.5], rel=0.01)
    assert moments(roof, 6000, 150)[MY] == pytest.approx(-343.3, rel=0.01)
    assert moments(roof, 150, 4000)[MX] == pytest.approx(-267.2, rel=0.01)
    carried = sum(total(solution.forces(shell.id, ALONE), 1) for shell in shells[1:])
    assert carried == pytest.approx(96 * 100e3 + (96 + 120) * 7.5e3)
