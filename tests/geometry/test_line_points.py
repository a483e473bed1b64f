"""The search along lines against the distances between all pairs of points."""

import numpy as np
import pytest

from detailer.geometry.line_points import LinePoints


@pytest.mark.parametrize("count", [0, 1, 7, 300])
@pytest.mark.parametrize("limit", [40.0, 1e5])
def test_it_finds_the_nearest_point_within_the_limit(count, limit):
    random = np.random.default_rng(count)
    offsets = np.cumsum(random.choice([1.0, 50.0, 100.0], 30)) - 500
    line, position = random.integers(0, 30, count), random.uniform(-2000, 3000, count)
    order = np.lexsort((position, line))
    own, at = random.integers(0, 30, 500), random.uniform(-2500, 3500, 500)
    pairs = np.hypot(offsets[own, None] - offsets[line], at[:, None] - position)
    found = LinePoints(offsets, line[order], position[order]).distances(own, at, np.full(500, limit))
    assert found == pytest.approx(pairs.min(axis=1, initial=limit), rel=1e-12)
