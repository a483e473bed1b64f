"""Single plates against closed forms (Timoshenko and Woinowsky-Krieger) and statics."""

from itertools import pairwise

import numpy as np
import pytest
import shapely
from shapely import MultiPolygon, Point, Polygon, box

from detailer.analysis import LineRestraint, PadRestraint, Shell, analyse, default_mesh_size
from detailer.geometry.arrays import UPRIGHT, Frame
from detailer.model.errors import InputError
from detailer.model.forces import MX, MXY, MY, NX, NY, VX, VY, W
from detailer.model.loads import AreaLoad, Combination, LineLoad, LoadCase, PointLoad, Weight

E, NU, Q = 30_000, 0.2, 0.01
PRESSURE = (AreaLoad("P", Q),)


def plate(region, kinds="simple", thickness=200, lines=(), pads=()):
    sides = list(pairwise(region.exterior.coords))
    kinds = [kinds] * len(sides) if isinstance(kinds, str) else kinds
    edges = [LineRestraint("", a, b, kind) for (a, b), kind in zip(sides, kinds, strict=True) if kind != "free"]
    return Shell("P", Frame(), region, thickness, E, (*edges, *lines), tuple(pads))


def rectangle(a, b):
    return Polygon([(0, 0), (a, 0), (a, b), (0, b)])


def solve(shell, loads=PRESSURE, size=None):
    solution = analyse([shell], [LoadCase("q", tuple(loads))], size or default_mesh_size([shell]))
    return solution.forces("P", [Combination("q", "normal", {"q": 1.0})])


def at(forces, x, y):
    return forces.at(np.stack(np.broadcast_arrays(x, y), axis=-1).reshape(-1, 2))[0].squeeze()


def carried(forces):
    """The sum of the reactions, and its moments about the y and x axes."""
    return sum((r.values[0, :, 2] * r.lengths) @ np.c_[np.ones(len(r.points)), r.points] for r in forces.reactions)


def rigidity(thickness):
    return E * thickness**3 / (12 * (1 - NU**2))


def navier(a, b, thickness, x, y):
    """With hard supports, shear deformation leaves the forces as they are and adds to the deflection."""
    m, n = np.meshgrid(np.arange(1, 1200, 2), np.arange(1, 1200, 2))
    p, r = m * np.pi / a, n * np.pi / b
    k = p**2 + r**2
    term = 16 * Q / (np.pi**2 * m * n * k**2)
    sines = term * np.sin(p * x) * np.sin(r * y)
    return {
        MX: (sines * (p**2 + NU * r**2)).sum(),
        MY: (sines * (r**2 + NU * p**2)).sum(),
        MXY: -(1 - NU) * (term * p * r * np.cos(p * x) * np.cos(r * y)).sum(),
        VX: (term * k * p * np.cos(p * x) * np.sin(r * y)).sum(),
        VY: (term * k * r * np.sin(p * x) * np.cos(r * y)).sum(),
        W: (sines * (1 / rigidity(thickness) + k / (5 / 6 * E / (2 + 2 * NU) * thickness))).sum(),
    }


def levy(a, b, x, y):
    """my of a thin plate that is clamped on y = 0 and simply supported on its other edges."""
    total = 0.0
    for m in range(1, 200, 2):
        p = m * np.pi / a

        def shapes(y, p=p):
            """Four homogeneous solutions, and their first two derivatives over p and p²."""
            s, t = p * y, p * (b - y)
            rows = [[1, s, 1, t], [-1, 1 - s, 1, t - 1], [1, s - 2, 1, t - 2]]
            return np.array(rows) * np.exp([-s, -s, -t, -t])

        weights = np.linalg.solve([*shapes(0)[[0, 1]], *shapes(b)[[0, 2]]], [-1, 0, -1, 0])
        value, _, curvature = shapes(y) @ weights
        total += 4 * Q / (a * p**3) * (NU * (1 + value) - curvature) * np.sin(p * x)
    return total


def order(errors):
    return np.log2(errors[0] / errors[-1]) / (len(errors) - 1)


@pytest.mark.parametrize("thickness", [50, 200, 800])
def test_navier(thickness):
    forces = solve(plate(rectangle(7000, 5000), thickness=thickness))
    for point, components in [
        ((1300, 1700), (MX, MY, MXY, VX, VY, W)),
        ((0, 2500), (VX,)),
        ((3000, 160), (VY,)),
    ]:
        exact, found = navier(7000, 5000, thickness, *point), at(forces, *point)
        assert found[list(components)] == pytest.approx([exact[c] for c in components], rel=0.01)


def test_navier_converges_with_the_square_of_the_size():
    points = np.random.default_rng(1).uniform(0, 5000, (12, 2))
    exact = np.array([list(navier(5000, 5000, 200, *point).values()) for point in points])
    shell = plate(rectangle(5000, 5000))
    found = [solve(shell, size=size).at(points)[0][:, [MX, MY, MXY, VX, VY, W]] for size in (600, 300, 150)]
    assert (order([np.linalg.norm(values - exact, axis=0) for values in found]) > 1.6).all()


def test_levy_converges_with_the_square_of_the_size():
    shell = plate(rectangle(7000, 5000), ["fixed", "simple", "simple", "simple"], thickness=10)
    ys = np.array([0, 100, 700, 1500, 2200, 3000, 4000])
    exact = np.array([levy(7000, 5000, 3500, y) for y in ys])
    errors = [np.abs(at(solve(shell, size=size), 3500, ys)[:, MY] - exact).max() for size in (500, 250, 125)]
    assert errors[1] < 0.01 * abs(exact[0])
    assert order(errors) > 1.6


@pytest.mark.parametrize("facets", [32, 128])
@pytest.mark.parametrize(("kind", "centre", "edge"), [("simple", 3 + NU, 0), ("fixed", 1 + NU, -2)])
def test_round_plate(facets, kind, centre, edge):
    """Facets must be short beside the thickness, or a simply supported polygon is stiffer than a circle."""
    region = Point(0, 0).buffer(3000, quad_segs=facets // 4)
    forces, radius = solve(plate(region, kind, 500)), np.sqrt(region.area / np.pi)
    peak = Q * radius**2 / 16
    assert at(forces, 0, 0)[MX] == pytest.approx(centre * peak, rel=0.02)
    assert at(forces, 2700, 0)[MX] == pytest.approx(
        (centre + (edge - centre) * (2700 / radius) ** 2) * peak, abs=0.02 * peak * max(centre, -edge)
    )
    assert at(forces, 0, 2000)[VY] == pytest.approx(-Q * 2000 / 2, rel=0.03)


def test_equilateral_triangle():
    """Section 72: M = q a² (1 + ν) / 54 at the centre. The shear is greatest mid-edge, q a / 4."""
    a = 5000
    forces = solve(plate(Polygon([(-a / 3**0.5, 0), (a / 3**0.5, 0), (0, a)])))
    assert at(forces, 0, a / 3)[[MX, MY]] == pytest.approx(Q * a**2 * (1 + NU) / 54, rel=0.01)
    assert np.hypot(*at(forces, a / 12**0.5, a / 2)[[VX, VY]]) == pytest.approx(Q * a / 4, rel=0.02)


def test_turned_plate_gives_the_same_answer():
    region = (rectangle(7000, 6000) - box(4000, 3500, 8000, 7000)) - box(1000, 1000, 2000, 2500)
    points = np.random.default_rng(2).uniform(2100, 3400, (30, 2))
    c, s = np.cos(0.6), np.sin(0.6)
    turn = np.array([[c, s], [-s, c]])
    kinds = ["fixed", "simple", "free", "simple", "simple", "simple"]
    straight = solve(plate(region, kinds), size=300).at(points)[0]
    turned = solve(plate(shapely.transform(region, lambda p: p @ turn), kinds), size=300).at(points @ turn)[0]
    tensors = [values[:, [MX, MXY, MXY, MY]].reshape(-1, 2, 2) for values in (straight, turned)]
    assert turn @ tensors[1] @ turn.T == pytest.approx(tensors[0], abs=1e-3)
    assert turned[:, [VX, VY]] @ turn.T == pytest.approx(straight[:, [VX, VY]], abs=1e-5)


def test_shear_jumps_and_moment_kinks_over_an_inner_support():
    """Far from its ends, a long plate is a beam of two spans: M = -q l² / 8 and V = 5 q l / 8."""
    middle = LineRestraint("middle", (3000, -500), (3000, 20_000), "line")
    forces = solve(plate(rectangle(6000, 15_000), thickness=100, lines=[middle]), size=200)
    left, right = at(forces, [2999, 3001], 7500)
    assert [left[VX], right[VX]] == pytest.approx([-18.75, 18.75], rel=0.01)
    assert [left[MX], right[MX]] == pytest.approx([-Q * 3000**2 / 8] * 2, rel=0.015)
    reaction = forces.reactions[-1]
    assert reaction.lengths.sum() == pytest.approx(15_000)
    assert np.interp(7500, reaction.points[:, 1], reaction.values[0, :, 2]) == pytest.approx(37.5, rel=0.01)


@pytest.mark.parametrize("ends", [((0, 0), (3000, 0)), ((3000, 0), (0, 0))])
def test_cantilever_meets_statics_across_a_cut_and_at_its_root(ends):
    """The load is off centre, so the free edges carry much of the shear."""
    shell = plate(rectangle(3000, 2000), "free", lines=[LineRestraint("root", *ends, "fixed")])
    forces = solve(shell, [PointLoad("P", 10e3, box(2500, 1700, 2700, 1900))])
    cut = 3000 * at(forces, np.arange(2.5, 3000, 5), 800).mean(axis=0)
    assert cut[[VY, MY]] == pytest.approx([10e3, -10e3 * 1000], rel=0.005)
    (root,) = forces.reactions
    assert root.lengths @ root.values[0] == pytest.approx([0, 0, 10e3, -10e3 * 1800])


HOLE = [(2003, 1510), (3100, 1733), (2900, 2800)]
CONCAVE = box(-500, 333, 1777, 4111) - box(700, 1000, 2000, 2000)
PIECES = MultiPolygon([box(100, 100, 130, 120), box(4000, 3000, 4900, 3777)])


@pytest.mark.parametrize(
    ("load", "shape", "total"),
    [
        (AreaLoad("P", Q, CONCAVE), CONCAVE & box(0, 0, 6000, 5000), Q * (1777 * 3778 - 1077 * 1000)),
        (AreaLoad("P", Q, PIECES), PIECES, Q * (600 + 900 * 777)),
        (PointLoad("P", 5e4, box(5900, 1000, 6100, 1200)), box(5900, 1000, 6000, 1200), 5e4),
        (LineLoad("P", 7, *HOLE[:2]), shapely.LineString(HOLE[:2]), 7 * np.hypot(1097, 223)),
        (LineLoad("P", 7, (-300, 3600), (600, 4800)), shapely.LineString([(0, 4000), (600, 4800)]), 7000),
    ],
)
def test_reactions_balance_the_load_and_its_moments(load, shape, total):
    lines = [LineRestraint("", a, b, "line", hard=False) for a, b in pairwise(rectangle(6000, 5000).exterior.coords)]
    lines.append(LineRestraint("", (0, 500), (5000, 4500), "line", hard=False))
    pad = PadRestraint("C", Point(4500, 1500).buffer(200))
    forces = solve(plate(rectangle(6000, 5000) - Polygon(HOLE), "free", lines=lines, pads=[pad]), [load], 400)
    assert carried(forces) == pytest.approx(total * np.array([1, *shape.centroid.coords[0]]), rel=1e-6)


def test_column_has_no_mean_deflection_and_does_not_follow_the_mesh():
    """The reaction closes the Navier deflection of the footprint."""
    shell = plate(rectangle(8000, 8000), pads=[PadRestraint("C", box(3800, 3800, 4200, 4200))])
    m, n = np.meshgrid(np.arange(1, 400, 2), np.arange(1, 400, 2))
    k = (m**2 + n**2) * (np.pi / 8000) ** 2
    flexibility = 1 / (rigidity(200) * k**2) + 1 / (5 / 6 * E / 2.4 * 200 * k)
    mean = np.sin(m * np.pi / 2) * np.sin(n * np.pi / 2) * np.sinc(m / 40) * np.sinc(n / 40)
    uniform, column = 16 * Q / (np.pi**2 * m * n), 4 * mean / 8000**2
    reaction = (uniform * flexibility * mean).sum() / (column * flexibility * mean).sum()
    moment = ((uniform - reaction * column) * (m**2 + NU * n**2) / (m**2 + n**2) / k * mean).sum()
    for size in (300, 150):
        forces = solve(shell, size=size)
        under = at(forces, *np.meshgrid(*[np.arange(3805, 4200, 10)] * 2)).mean(axis=0)
        assert forces.reactions[-1].values[0, 0, 2] == pytest.approx(reaction, rel=0.005)
        assert under[MX] == pytest.approx(moment, rel=0.02)
        assert abs(under[W]) < 1e-4


def test_lintel_bends_in_its_plane_as_a_beam():
    root = LineRestraint("root", (0, 0), (0, 400), "fixed", (True, True))
    forces = solve(Shell("P", UPRIGHT, rectangle(4000, 400), 200, E, (root,)), [Weight((0, 0, -1))], 250)
    weight = 25e-6 * 200 * 400
    stress = weight * 2000**2 / 2 / (400**2 / 6)
    assert at(forces, 2000, [400, 0])[:, NX] == pytest.approx([stress, -stress], rel=0.02)
    assert forces.reactions[0].lengths @ forces.reactions[0].values[0, :, 1] == pytest.approx(4000 * weight)


def test_cases_combine_and_a_slab_has_no_membrane_unknowns():
    foot = LineRestraint("foot", (0, 0), (3000, 0), "fixed", (True, True))
    shell = Shell("P", Frame(), rectangle(3000, 3000), 200, E, (foot,))
    cases = [
        LoadCase("g", (Weight((0, 0, -1)),)),
        LoadCase("q", PRESSURE),
        LoadCase("h", (Weight((0, -1, 0)),)),
    ]
    solution = analyse([shell], cases, 300)
    assert analyse([shell], cases[:2], 300).unknowns == solution.unknowns * 3 // 5
    forces = solution.forces("P", [Combination("all", "normal", {"g": 1.15, "q": 1.5, "h": 2})])
    cut = at(forces, np.arange(5, 3000, 10), 1000).mean(axis=0)
    assert cut[[VY, NY]] == pytest.approx([(1.15 * 0.005 + 1.5 * Q) * 2000, -2 * 0.005 * 2000], rel=0.005)


def test_points_outside_take_the_nearest_value_and_a_line_outside_no_force():
    forces = solve(plate(rectangle(4000, 3000), lines=[LineRestraint("away", (0, -900), (4000, -900), "line")]))
    assert at(forces, [1234, 4100], [-80, 1000]) == pytest.approx(at(forces, [1234, 4000], [0, 1000]))
    assert forces.reactions[-1].values.shape == (1, 0, 4)


def test_load_that_would_be_lost_is_refused():
    for load in (PointLoad("P", 1e3, box(-300, 0, -100, 200)), AreaLoad("other", Q)):
        with pytest.raises(InputError, match="plate"):
            solve(plate(rectangle(4000, 3000)), [load])


@pytest.mark.parametrize(
    "region",
    [Point(0, 0).buffer(3000, quad_segs=2), rectangle(8000, 7000) - box(4000, 4000, 9000, 9000)],
    ids=["octagon", "L"],
)
def test_singular_corners_do_not_make_the_moments_follow_the_mesh(region):
    points = np.mgrid[-2950:8000:100, -2950:7000:100].reshape(2, -1).T.astype(float)
    points = points[shapely.contains_xy(region, *points.T)]
    shell = plate(region)
    sizes = default_mesh_size([shell]) * np.array([1, 0.5])
    coarse, fine = (np.abs(solve(shell, size=size).at(points)[0, :, :3]).sum() for size in sizes)
    assert coarse == pytest.approx(fine, rel=0.02)
