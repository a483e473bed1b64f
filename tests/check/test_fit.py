"""The check of fit, on a few bars in two plates that lie side by side. The figures are worked out by hand."""

from functools import partial

import numpy as np
import pytest

from detailer.check.cover import covers_among
from detailer.check.fit import Formwork, fit
from detailer.codes.materials import STEELS
from detailer.codes.parameters import Parameters
from detailer.geometry.arrays import Frame
from detailer.model.bars import BarGroup
from detailer.model.check_ids import CheckId
from detailer.model.materials import Materials
from detailer.model.plate import Edge, Plate

MATERIALS = Materials("C30/37", 30, STEELS["B500B"], ("XC1",), 25)
CORNERS = (0, 0), (3000, 0), (3000, 1000), (0, 1000)
EDGES = tuple(Edge(a, b) for a, b in zip(CORNERS, CORNERS[1:] + CORNERS[:1], strict=True))
PLATES = [Plate(name, False, 200, MATERIALS, EDGES, (), frame=Frame((x, 0, 0))) for name, x in (("A", 0), ("B", 3000))]
FORMS = [
    Formwork(p.id, p.frame, MATERIALS, Parameters(), 4000, 10, partial(covers_among, PLATES, p), ("starter",), "Room")
    for p in PLATES
]


def bar(*corners, plate="A", role="base", diameter=10, mandrel=0):
    return BarGroup(plate, role, MATERIALS.steel, diameter, mandrel, np.array([corners], dtype=float))


def along_x(y, z=0, start=100, end=2900, **more):
    return bar((start, y, z), (end, y, z), **more)


def u_bar(width, mandrel):
    half = width / 2
    return bar((900, 500, half), (100, 500, half), (100, 500, -half), (900, 500, -half), mandrel=mandrel)


CASES = {
    "the cover to a face, exactly": ([along_x(500, 70)], {}),
    "too near a face": ([along_x(500, 72)], {("A", CheckId.COVER): (25, 23)}),
    "too near an edge": ([along_x(27)], {("A", CheckId.COVER): (25, 22)}),
    "a thick bar needs its diameter and 10 mm": ([along_x(38, diameter=20)], {("A", CheckId.DURABLE_COVER): (30, 28)}),
    "on into the next plate": ([along_x(500, end=3900)], {}),
    "a starter leaves the concrete": ([along_x(500, start=-500, role="starter")], {}),
    "another bar does not": (
        [along_x(500, start=-500)], {("A", CheckId.COVER): (25, 0), ("A", CheckId.DURABLE_COVER): (20, 0)},
    ),
    "bars of two plates cross in contact": (
        [along_x(500, end=3900), bar((3500, 100, 10), (3500, 900, 10), plate="B")], {},
    ),
    "and through each other": (
        [along_x(500, end=3900), bar((3500, 100, 8), (3500, 900, 8), plate="B")], {("A", CheckId.CLASHES): (1, 0)},
    ),
    "a pair": ([along_x(500), along_x(510)], {}),
    "three with the clear spacing": ([along_x(500), along_x(530), along_x(560)], {}),
    "three without": ([along_x(500), along_x(528), along_x(556)], {("A", CheckId.CROWDING): (1, 0)}),
    "longer than the stock": ([along_x(500, end=4200)], {("A", CheckId.CUT_LENGTH): (4100, 4000)}),
    "a half circle": ([u_bar(55, 45)], {}),
    "a small mandrel": ([u_bar(55, 40)], {("A", CheckId.MANDREL): (45, 40)}),
    "a back too short for its bends": ([u_bar(50, 45)], {("A", CheckId.BENDS_IN_LEG): (1.1, 1)}),
}  # fmt: skip


@pytest.mark.parametrize("case", CASES)
def test_only_the_expected_checks_fail(case):
    groups, expected = CASES[case]
    assert {(f.plate, f.id): (f.demand, f.capacity) for f in fit(groups, FORMS) if not f.holds} == expected
