"""The mesh covers the plate exactly, with sound elements, whatever its shape."""

from itertools import pairwise

import numpy as np
import pytest
import shapely
from shapely import Point, Polygon, affinity, box

from detailer.analysis import LineRestraint, Shell, analyse, default_mesh_size
from detailer.analysis.mesher import mesh_shells
from detailer.geometry.arrays import Frame
from detailer.model.errors import InputError
from detailer.model.loads import AreaLoad, Combination, LoadCase


def plate(region, lines=()):
    return Shell("P", Frame(), region, 200, 30_000, tuple(lines))


def random_outline(rng):
    kind = rng.integers(4)
    if kind == 0:
        count = rng.integers(4, 12)
        angles = (np.arange(count) + rng.uniform(0, 0.9, count)) * 2 * np.pi / count
        return Polygon(3000 + rng.uniform(1200, 4000, (count, 1)) * np.c_[np.cos(angles), np.sin(angles)])
    if kind == 1:
        return box(0, 0, 6000, 3000) | Point(3000, 3000).buffer(3000, quad_segs=int(rng.integers(3, 30)))
    if kind == 2:
        return box(0, 0, 6000, 6000) - box(*rng.uniform(1000, 5000, 2), 7000, 7000)
    return Polygon(np.array(box(0, 0, 6000, 5000).exterior.coords[:4]) + rng.uniform(-12, 12, (4, 2)))


def random_plate(seed):
    """Openings and supports lie on a coarse raster, give or take a few mm, so many nearly coincide."""
    rng = np.random.default_rng(seed)

    def spot():
        return 500 * rng.integers(0, 12, 2) + rng.choice([0, 0, 0, 0.01, 3, -3, 7, 20, 130], 2)

    region = random_outline(rng)
    for _ in range(rng.integers(4)):
        corner, size = spot(), 500 * rng.integers(1, 4, 2)
        square, disc = box(*corner, *(corner + size)), Point(corner).buffer(rng.uniform(50, 600), quad_segs=5)
        hole = [square, square, disc, affinity.rotate(square, rng.uniform(0, 90))][rng.integers(4)]
        region = max(shapely.get_parts(region - hole), key=lambda part: part.area)
    ends = list(pairwise(region.exterior.coords))
    for _ in range(rng.integers(4)):
        a, b = spot(), spot()
        ends.append([(a, b), (a, (a[0], b[1])), ((-500, a[1]), (7000, a[1]))][rng.integers(3)])
    angle = rng.choice([0, rng.uniform(0, 6)])
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    lines = [LineRestraint("", tuple(a @ turn), tuple(b @ turn), "simple") for a, b in ends]
    return plate(shapely.transform(region, lambda points: points @ turn), lines)


def angles(mesh):
    corners = mesh.corners[mesh.is_triangle, :3]
    a, b = np.roll(corners, 1, axis=1) - corners, np.roll(corners, -1, axis=1) - corners
    return np.degrees(np.arccos((a * b).sum(-1) / np.linalg.norm(a, axis=-1) / np.linalg.norm(b, axis=-1)))


@pytest.mark.parametrize("seed", range(30))
def test_random_plate_is_covered_and_in_equilibrium(seed):
    shell = random_plate(seed)
    (mesh,) = mesh_shells([shell], [], 350)
    elements = shapely.polygons(mesh.corners @ mesh.draft.turn)
    covered = shapely.union_all(elements)
    assert covered.area == pytest.approx(shapely.area(elements).sum())
    assert (covered ^ shell.region).area < 3 * shell.region.length
    assert (angles(mesh).min(axis=1) < 15).sum() <= 0.03 * len(elements)

    solution = analyse([shell], [LoadCase("q", (AreaLoad("P", 0.01),))], 350)
    forces = solution.forces("P", [Combination("q", "normal", {"q": 1})])
    carried = sum(r.values[0, :, 2] @ r.lengths for r in forces.reactions)
    assert carried == pytest.approx(0.01 * shell.region.area)
    assert np.isfinite(forces.at(np.random.default_rng(0).uniform(-8000, 8000, (200, 2)))).all()


@pytest.mark.parametrize("gap", [0, 0.001, 3, -3])
def test_opening_next_to_a_support_line_leaves_no_thin_row(gap):
    region = box(0, 0, 6000, 5000) - box(2000, 2500 + gap, 3000, 3500)
    (mesh,) = mesh_shells([plate(region, [LineRestraint("", (0, 2500), (6000, 2500), "line")])], [], 250)
    assert not mesh.is_triangle.any()
    assert np.ptp(mesh.corners, axis=1).min() > 40


def test_turned_plate_gets_rectangles():
    (mesh,) = mesh_shells([plate(affinity.rotate(box(0, 0, 6000, 4000), 27))], [], 250)
    assert not mesh.is_triangle.any()


def test_narrow_pier_is_four_elements_wide():
    region = box(0, 0, 6000, 3000) - box(1000, 500, 2800, 2500) - box(3100, 500, 5000, 2500)
    (mesh,) = mesh_shells([plate(region)], [], 300)
    x = np.unique(mesh.nodes[:, 0])
    assert ((x >= 2800) & (x <= 3100)).sum() >= 5


def test_slit_is_not_welded_shut():
    with pytest.raises(InputError, match="slit"):
        mesh_shells([plate(box(0, 0, 6000, 4000) - box(3000, 1000, 3003, 4000))], [], 250)


@pytest.mark.parametrize(
    ("region", "size", "message"),
    [
        (box(0, 0, 7e6, 5e6), 250, "limit"),
        (box(0, 0, 7000, 5000), 0.25, "mesh size"),
        (box(0, 0, 7, 5), 250, "few mm"),
        (Polygon([(0, 0), (4000, 4000), (4000, 0), (0, 4000)]), 250, "outline"),
    ],
)
def test_absurd_input_is_refused(region, size, message):
    with pytest.raises(InputError, match=message):
        analyse([plate(region)], [], size)


def test_default_size_suits_large_and_narrow_plates():
    large, strip = (default_mesh_size([plate(box(0, 0, *size))]) for size in [(30_000, 30_000), (800, 12_000)])
    assert 250 <= large <= 500
    assert 40 <= strip <= 100
