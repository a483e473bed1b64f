"""Walls on arrays, the ends of the N-M curve, and the hand methods against statics."""

from itertools import product

import numpy as np
import pytest

from detailer.codes import materials, panels, section, walls
from detailer.codes.panels import SlabPanel
from detailer.codes.parameters import Parameters

P = Parameters()
S = materials.strengths(30, 500, "normal", P)


def test_the_curve_closes_and_has_one_peak():
    n, m = section.curve(200, 40, 1.0, 1.0, S)
    assert (n[0], n[-1]) == pytest.approx((-2 * 500 / 1.15, 200 * 17 + 2 * 400))
    assert (m[0], m[-1]) == pytest.approx((0, 0), abs=0.01)
    assert np.count_nonzero(np.diff(np.sign(np.diff(m)))) == 1
    assert not section.moment_resistance(np.array([n[0] - 1, n[-1] + 1, np.nan]), 200, 40, 1.0, 1.0, S).any()


def test_arrays_of_loads_and_meshes_give_what_single_numbers_do():
    normal, top, area = np.array([30.0, 900, 2500]), np.array([3e3, -9e3, 0]), np.array([[0.19], [0.5]])
    moments = walls.slender_moments(normal, top, 2e3, 500, 160, 2600, 30, area, 1.5, S)["m_ed"]
    resistances = section.moment_resistance(normal, 160, 30, area, area, S)
    for i, j in product(range(2), range(3)):
        a = area[i, 0]
        assert moments[i, j] == walls.slender_moments(normal[j], top[j], 2e3, 500, 160, 2600, 30, a, 1.5, S)["m_ed"]
        assert resistances[i, j] == pytest.approx(section.moment_resistance(normal[j], 160, 30, a, a, S))


def test_a_plain_wall_takes_no_moment_without_compression():
    factor = walls.plain_factor(walls.plain_eccentricity(np.array([0.0, -5.0]), 100, 160, 2600, P), 160, 2600)
    assert not walls.plain_resistance(factor, 160, S, P).any()


def test_yield_lines_of_squares_and_of_a_turned_panel():
    square = SlabPanel(6000, 6000, 0.01)
    assert panels.yield_line(square, 1, (0, 0), (0, 0)) == pytest.approx(360e3 / 24)
    assert panels.yield_line(square, 1, (1, 1), (1, 1)) == pytest.approx(360e3 / 48)
    assert panels.yield_line(square, 1, (0, 0), (2, 1)) == pytest.approx(panels.yield_line(square, 1, (2, 1), (0, 0)))


@pytest.mark.parametrize(("long", "fixed", "fixity"), list(product((6000, 9000), (0, 1, 2), (0.5, 2))))
def test_a_strip_is_in_equilibrium(long, fixed, fixity):
    """Its load is summed point by point, with the end moments that the method gives."""
    panel, beta = SlabPanel(long, 5000, 0.01, fixed, fixed), panels.zero_shear("x", fixed, fixity)
    for axis, edge in product("xy", (False, True)):
        span = 5000 if axis == "x" else long
        middle = 0 if edge else 0.5 if long == 6000 else axis == "x"
        x = np.linspace(0, span, 20_001)
        load = 0.01 * np.where((x < 2500 * beta) | (x > span - 2500 * (1 - beta)), 0.5 if edge else 1, middle)
        hanging = np.cumsum(np.cumsum(load)) * x[1] ** 2
        field = panels.strip_moment(panel, axis, edge, fixity)
        ends = np.interp(x, (0, span), (fixity * field * (fixed == 2), fixity * field * (fixed > 0)))
        assert (hanging[-1] * x / span - hanging - ends).max() == pytest.approx(field, rel=0.003)
