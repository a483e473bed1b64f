"""The points of a grid inside a region, against shapely."""

import numpy as np
import pytest
import shapely

from detailer.geometry.grid_points import inside_grid

XS, YS = np.arange(0.0, 3000, 50), np.arange(0.0, 2000, 25)
REGIONS = {
    "edges and corners on the points": shapely.box(100, 100, 2500, 1500).difference(shapely.box(500, 500, 2600, 900)),
    "a slope through the points": shapely.Polygon([(0, 0), (2000, 1000), (2900, 100), (2900, 1900), (-500, 1900)]),
    "rings and islands": shapely.MultiPoint([(700, 700), (2200, 1200)]).buffer(600).boundary.buffer(150),
    "parts that touch": shapely.MultiPolygon([shapely.box(0, 0, 1000, 1000), shapely.box(1000, 1000, 2000, 1900)]),
    "with a line": shapely.GeometryCollection(
        [shapely.box(0, 0, 1500, 1500), shapely.LineString([(0, 1610), (900, 1610)])]
    ),
    "small": shapely.Point(300, 300).buffer(80),
    "off the grid": shapely.box(5000, 0, 6000, 900),
    "empty": shapely.Polygon(),
}


@pytest.mark.parametrize("name", REGIONS)
def test_it_agrees_with_shapely(name):
    expected = shapely.contains_xy(REGIONS[name], *np.meshgrid(XS, YS, indexing="ij"))
    assert np.array_equal(inside_grid(REGIONS[name], XS, YS), expected)
