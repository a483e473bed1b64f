"""Laps must be staggered in tension, but not in compression: EN 1992-1-1 8.7.2."""

from dataclasses import replace

import numpy as np
import pytest
from building import built, slab

WALL = "[[slab.supports]]\nline = [[4000, 0], [4000, 2000]]\n[slab.loads]\nimposed = 2.0\n"
TWO_SPANS = slab(8000, 2000, 200, '["free", "simple", "free", "simple"]', WALL)


def lapped_at(result, face, x):
    """Every base bar along x of that face, cut there with a lap of 700 mm."""

    def along(group):
        return group.role == "base" and group.face == face and np.ptp(group.paths[0, :, 0]) > 0

    groups = result.without(along)
    for group in filter(along, result.groups):
        first, second = group.paths.copy(), group.paths + (0, group.diameter, 0)
        first[:, 1, 0], second[:, 0, 0] = x + 350, x - 350
        groups += [replace(group, paths=paths) for paths in (first, second)]
    return groups


@pytest.mark.parametrize(
    ("face", "x", "holds"),
    [("bottom", 4000, True), ("bottom", 1500, False), ("bottom", 3300, False), ("top", 4000, False)],
)
def test_all_bars_lapped_in_one_section(face, x, holds):
    """The span's moment changes sign about 1 m from the wall, so the lap at 3300 reaches into tension."""
    result = built(TWO_SPANS)
    assert result.findings(lapped_at(result, face, x))["S", f"Stagger of laps, {face}_x"].holds == holds
