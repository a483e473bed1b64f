"""Averaging and shifting over the cells, and Wood-Armer moments."""

import numpy as np
import pytest
from building import built, example

from detailer.codes.bending import wood_armer
from detailer.design.raster import Runs

BORDERS = np.array([0.0, 100, 101, 300, 400, 500, 600, 700])
MASK = np.array([[True, True, True, True, False, True, True]]).T
VALUES = np.array([[1.0, 50, 2, 3, 99, 7, 9]]).T


def test_a_window_stays_in_its_run_and_weighs_cells_by_width():
    mean = Runs(MASK, 0, BORDERS).window(200).mean(VALUES)[:, 0]
    assert mean[0] == pytest.approx((100 + 50 + 2 * 99) / 200)
    assert mean[3] == pytest.approx((2 * 100 + 3 * 100) / 200)
    assert mean[4:].tolist() == pytest.approx([0, 8, 8])


@pytest.mark.parametrize("axis", [0, 1])
@pytest.mark.parametrize("width", [0.5, 200, 5000])
def test_a_mean_is_that_of_the_cells_that_its_window_covers(axis, width):
    rng = np.random.default_rng(1)
    shape = (7, 9) if axis == 0 else (9, 7)
    mask, values = rng.random(shape) < 0.8, rng.normal(size=shape)
    window, expected = Runs(mask, axis, BORDERS).window(width), np.zeros(shape)
    for cell in zip(*np.nonzero(mask), strict=True):
        covered = np.diff(BORDERS.clip(window.low[cell], window.high[cell]))
        expected[cell] = np.average(values.take(cell[1 - axis], axis=1 - axis), weights=covered)
    assert window.mean(np.where(mask, values, np.nan)) == pytest.approx(expected)


def test_a_shift_does_not_jump_an_opening():
    assert Runs(MASK, 0, BORDERS).greatest(VALUES, 1000)[:, 0].tolist() == [50, 50, 50, 50, 0, 9, 9]


def test_wood_armer_moments_cover_every_direction():
    mx, my, mxy = np.random.default_rng(1).normal(size=(3, 500))
    turn = np.linspace(0, np.pi, 60)[:, None]
    c, s = np.cos(turn), np.sin(turn)
    resisted = wood_armer(mx, my, mxy) * c**2 + wood_armer(my, mx, mxy) * s**2
    assert (resisted >= mx * c**2 + my * s**2 + 2 * mxy * c * s - 1e-9).all()


def test_the_moment_at_a_fixed_edge_is_that_of_its_face():
    assert built(example("slab")).finding("Starters at fixed edge 1").demand == pytest.approx(20.82, rel=0.02)
