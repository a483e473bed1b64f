"""Lines and points in a plane, against shapely."""

import numpy as np
import pytest
import shapely

from detailer.geometry.arrays import along_across
from detailer.geometry.plane import nearest_side, parts_inside, sides_of

REGION = shapely.Polygon(
    [(0, 0), (900, 0), (900, 400), (600, 700), (600, 400), (300, 400), (300, 800), (0, 800)],
    [[(100, 100), (200, 100), (200, 300), (100, 300)]],
)


@pytest.mark.parametrize("axis", [0, 1])
def test_the_parts_of_lines_are_those_that_shapely_finds_also_along_sides(axis):
    places = np.arange(-50.0, 1000.0, 50.0)
    line, ends = parts_inside(REGION, axis, places)
    for k, place in enumerate(places):
        whole = shapely.LineString(along_across(np.array([[-100, place], [1000, place]]), axis))
        parts = shapely.get_parts(shapely.line_merge(whole.intersection(REGION)))
        wanted = sorted(part.bounds[axis::2] for part in parts if part.length)
        found = [pair for pair in ends[line == k].tolist() if pair[1] - pair[0] > 1e-3]
        assert np.ravel(found) == pytest.approx(np.ravel(wanted))


def test_the_nearest_side():
    points, (starts, ends) = np.random.default_rng(1).uniform(-100, 1000, (200, 2)), sides_of(REGION)
    sides = shapely.linestrings(np.stack([starts, ends], axis=1))
    distances = shapely.distance(shapely.points(points), sides[nearest_side(points, starts, ends)])
    assert distances == pytest.approx(shapely.distance(shapely.points(points), REGION.boundary))
