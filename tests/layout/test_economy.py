"""The layout spends no more steel and marks than it must."""

import math
from itertools import pairwise

import numpy as np
import pytest
from building import built, example, slab
from counting import marks_of

from detailer.analysis import cholesky
from detailer.layout.ties.runs import cuts


def test_a_zone_ends_between_d_and_an_anchorage_length_past_the_shifted_need():
    more = '[slab.loads]\nimposed = 8.0\n[slab.bars]\nbase = "T10 k200"\noutermost = "y"\n'
    result = built(
        "[detailing]\ndiameters = [16]\nmark_cost = 0\n"
        + slab(2000, 4000, 200, '["simple", "free", "simple", "free"]', more)
    )
    assert not result.failures()
    # A beam strip: 1.15 · 5 + 1.5 · 8 kN/m², against T10 k200 at d = 170 in C30/37.
    load, force = 17.75e-3, math.pi * 25 / 200 * 500 / 1.15
    resistance = force * (170 - force / 17 / 2)
    half = math.sqrt(2000**2 - 2 * resistance / load) + 165
    [zone] = result.of("additional")
    past = np.abs(zone.paths[0, :, 1] - 2000) - half
    anchorage = zone.diameter / 4 * 435 / 3.04
    assert 165 <= past.min() <= past.max() < anchorage


def test_a_slab_with_links_gets_the_least_steel_of_its_true_depth():
    result = built(example("l-slab"))
    assert result.of("link")
    # 0.26 · 2.9 / 500 · d asks for 348 mm²/m at the nominal cover, but 333 at d = 221 in links; T8 k150 gives 335.
    assert {(group.diameter, group.spacing) for group in result.of("base") if group.spacing} == {(8, (150,))}


def test_dearer_marks_give_fewer_of_them_for_more_steel():
    cheap, dear = (built.__wrapped__(f"{example('l-slab')}\n[detailing]\nmark_cost = {kg}\n") for kg in (1, 100))
    assert not cheap.failures() and not dear.failures()
    assert len(marks_of(dear.groups)) < 0.8 * len(marks_of(cheap.groups))
    assert dear.mass > cheap.mass


def test_a_tie_has_no_more_laps_than_its_stock_needs():
    """Two laps of 900 mm, each 600 mm off its neighbour's middle, leave three bars of 12 m to span 33 m."""
    early, late = (cuts(0, 30_000, (1300, 1300), 900, 12_000, late) for late in (False, True))
    for bars in (early, late):
        assert len(bars) == 3
        assert max(b - a + extra for (a, b), extra in zip(bars, (1300, 0, 1300), strict=True)) <= 12_000
        assert min(one[1] - other[0] for one, other in pairwise(bars)) >= 900
    assert late[1][0] - early[1][0] >= 1.3 * 900


def test_the_last_digits_of_the_forces_change_no_bar(monkeypatch):
    """They differ between machines, as they do here with the order in which the solver takes the nodes."""
    usual = built(example("s1-box")).groups
    monkeypatch.setattr(cholesky, "UNCUT_NODES", 33)
    for one, other in zip(usual, built.__wrapped__(example("s1-box")).groups, strict=True):
        assert one.paths == pytest.approx(other.paths, abs=0.01)
