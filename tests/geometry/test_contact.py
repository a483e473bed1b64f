"""The searches for contact find what trying every pair finds."""

import numpy as np
import pytest

from detailer.geometry.boxes import meeting_boxes
from detailer.geometry.contact import Pieces, clashes_among, gaps


@pytest.mark.parametrize("largest", [100, 2000, 1e7])
def test_meeting_boxes_are_found_once(largest):
    random = np.random.default_rng(1)
    low = random.integers(-20, 20, (3, 300)) * 50.0  # on cell borders, and touching, as often as not
    high = low + np.round(random.random((3, 300)) ** 4 * largest / 50) * 50
    meet = ((low[:, :, None] <= high[:, None]) & (high[:, :, None] >= low[:, None])).all(axis=0)
    assert sorted(zip(*meeting_boxes(low, high), strict=True)) == list(zip(*np.nonzero(np.triu(meet, 1)), strict=True))


def test_clashes_of_bent_and_skew_bars():
    random = np.random.default_rng(2)
    pieces = Pieces.joined([Pieces.of(random.uniform(0, 900, (25, corners, 3)), 16, 64) for corners in (2, 3, 4)])
    i, j = np.nonzero(pieces.bar[:, None] < pieces.bar)
    through = gaps(pieces[i], pieces[j]) < -1
    assert through.sum() > 50
    assert sorted(zip(*clashes_among(pieces, 1), strict=True)) == list(zip(i[through], j[through], strict=True))
