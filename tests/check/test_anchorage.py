"""The force that a bar can take along its length, against figures worked by hand."""

import numpy as np
import pytest
from building import slab, spec_of

from detailer.check.legs import Legs
from detailer.codes.materials import STEELS, strengths
from detailer.codes.parameters import Parameters
from detailer.model.bars import BarGroup

C30 = strengths(30, 500, "normal", Parameters())
# f_bd = 2.25 · 0.7 · 0.3 · 30^(2/3) / 1.5 = 3.041 MPa; a T12 gains π · 12 · 3.041 N/mm, up to 113.1 · 434.8 N.
GRIP, YIELD = 114.7, 49173


def forces(path, distances, thickness=200, mandrel=0):
    group = BarGroup("S", "base", STEELS["B500B"], 12, mandrel, np.array([path], dtype=float))
    legs = Legs([group], [spec_of(slab(4000, 4000, thickness)).plate])
    return legs.force(np.zeros(len(distances), dtype=np.intp), np.array(distances, dtype=float), C30)


def test_a_straight_bar_gains_force_by_bond_from_each_end():
    found = forces([(0, 0, -60), (3000, 0, -60)], [200, 1500, 2700])
    assert found == pytest.approx([200 * GRIP, YIELD, 300 * GRIP], rel=1e-3)


def test_less_than_ten_diameters_of_anchorage_holds_nothing():
    assert forces([(0, 0, -60), (3000, 0, -60)], [119, 121]) == pytest.approx([0, 121 * GRIP], rel=1e-3)


@pytest.mark.parametrize(("lacking", "held"), [(-1e-9, 120 * GRIP), (0, 120 * GRIP), (1e-9, 120 * GRIP), (1e-3, 0)])
def test_rounding_does_not_decide_whether_exactly_ten_diameters_hold(lacking, held):
    found = forces([(0, 0, -60), (3000, 0, -60)], [120 - lacking, 2880 + lacking])
    assert found == pytest.approx([held, held], rel=1e-3)


def test_a_top_bar_of_a_thick_slab_is_in_poor_bond():
    assert forces([(0, 0, 160), (3000, 0, 160)], [200], thickness=400) == pytest.approx([0.7 * 200 * GRIP], rel=1e-3)


@pytest.mark.parametrize("mandrel", [54, 120])
def test_a_bend_passes_on_only_what_the_concrete_inside_it_bears(mandrel):
    straight = 1000 - (mandrel + 12) / 2
    at_bend = forces([(1000, 0, 60), (0, 0, 60), (0, 0, -900)], [straight], mandrel=mandrel)
    assert at_bend == pytest.approx([mandrel * 17 / (1 / 100 + 1 / 24)], rel=1e-3)  # eq. 8.1, f_cd = 17 MPa
