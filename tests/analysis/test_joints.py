"""Several plates as one structure."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.spatial import KDTree
from shapely import LineString, Polygon, box

from detailer.analysis import LineRestraint, Shell, analyse
from detailer.analysis.draft import joint_tag
from detailer.analysis.joints import find_joints
from detailer.analysis.mesher import mesh_shells
from detailer.geometry.arrays import Frame
from detailer.model.errors import InputError
from detailer.model.forces import MX, MY, NY, VX
from detailer.model.loads import AreaLoad, Combination, LoadCase, Weight

E, Q, HEIGHT = 30_000, 0.1, 3000
ALONE = [Combination("q", "normal", {"q": 1.0})]


def wall(name, a, b, thickness=300, door=None, kind="simple"):
    length = float(np.hypot(*np.subtract(b, a)))
    frame = Frame((*a, 0), (*(np.subtract(b, a) / length), 0), (0, 0, 1))
    region = box(0, 0, length, HEIGHT)
    if door is not None:
        region -= box(door, 0, door + 900, 2000)
    feet = (LineRestraint("foot", (0, 0), (length, 0), kind, (True, True)),) if kind else ()
    return Shell(name, frame, region, thickness, E, feet)


def slab(name, region, level=HEIGHT, thickness=300, lines=()):
    return Shell(name, Frame((0, 0, level)), region, thickness, E, tuple(lines))


def solve(shells, loads, size):
    solution = analyse(shells, [LoadCase("q", tuple(loads))], size)
    return {shell.id: solution.forces(shell.id, ALONE) for shell in shells}


def at(forces, *point):
    return forces.at(np.array([point], float))[0, 0]


def test_portal_frame():
    """Kleinlogel's two-hinged frame: the corners take -q l² / (4 (2k + 3)), with k = h / l here."""
    shells = [
        slab("roof", box(0, 0, 4000, 24_000), thickness=100),
        wall("left", (0, 24_000), (0, 0), 100),
        wall("right", (4000, 0), (4000, 24_000), 100),
    ]
    forces = solve(shells, [AreaLoad("roof", Q)], 300)
    corner = -Q * 4000**2 / (4 * (2 * 0.75 + 3))
    assert at(forces["roof"], 0, 12_000)[[MX, VX]] == pytest.approx([corner, Q * 2000], rel=0.015)
    assert at(forces["roof"], 2000, 12_000)[MX] == pytest.approx(Q * 4000**2 / 8 + corner, rel=0.015)
    assert at(forces["left"], 12_000, HEIGHT)[[MY, NY]] == pytest.approx([corner, -Q * 2000], rel=0.015)


def test_moment_jumps_over_a_partition():
    """A roof balanced on one fixed wall, loaded on one side: the wall takes the whole moment."""
    shells = [slab("roof", box(-1500, 0, 1500, 6000)), wall("stem", (0, 0), (0, 6000), kind="fixed")]
    forces = solve(shells, [AreaLoad("roof", Q, box(0, 0, 1500, 6000))], 250)
    along = np.arange(10, 6000, 20.0)
    left, right = (forces["roof"].at(np.c_[0 * along + x, along])[0, :, MX].mean() for x in (-1, 1))
    stem = forces["stem"].at(np.c_[along, 0 * along + 1500])[0, :, MY].mean()
    moment = Q * 1500**2 / 2
    assert [left, right, stem] == pytest.approx([0, -moment, moment], abs=0.02 * moment)


@pytest.mark.parametrize("angle", [0, 0.7])
def test_plate_in_two_parts_acts_as_one(angle):
    corners = [(0, 0), (6000, 0), (6000, 4000), (0, 4000), (0, 0)]
    lines = [LineRestraint("", a, b, "simple") for a, b in pairwise(corners)]
    left = Polygon([(0, 0), (2000, 0), (2000 + 3000 * angle, 4000), (0, 4000)])
    whole = solve([slab("a", Polygon(corners), lines=lines)], [AreaLoad("a", Q)], 200)
    parts = [slab("a", left, lines=lines), slab("b", Polygon(corners) - left, lines=lines)]
    joined = solve(parts, [AreaLoad("a", Q), AreaLoad("b", Q)], 200)
    assert at(joined["a"], 1800, 2500)[:3] == pytest.approx(at(whole["a"], 1800, 2500)[:3], rel=0.01)


def test_walls_in_line_with_their_mid_planes_apart_are_joined():
    shells = [
        wall("thick", (0, 0), (3000, 0), 400, kind="fixed"),
        wall("thin", (3000, 50), (5000, 50), kind=None),
    ]
    (foot,) = solve(shells, [Weight((0, 0, -1))], 300)["thick"].reactions
    hanging = 25e-6 * 300 * 2000 * HEIGHT
    assert foot.lengths @ foot.values[0, :, 1] == pytest.approx(25e-6 * 400 * 3000 * HEIGHT + hanging)


def test_overlapping_plates_are_refused():
    with pytest.raises(InputError, match="overlap"):
        find_joints([slab("a", box(0, 0, 3000, 3000)), slab("b", box(2000, 0, 5000, 3000))])


def random_shelter(seed):
    rng = np.random.default_rng(seed)
    corners = np.array([(0, 0), (7000, 0), (7000, 3000), (4000, 3000), (4000, 6000), (0, 6000)], float)
    corners += rng.choice([0, 0, 0, 0, 3, 25, -400, 700], corners.shape)
    plan, x = Polygon(corners), rng.uniform(1500, 3000)
    partition = (LineString([(x, -2000), (x + rng.choice([0, 600]), 9000)]) & plan).coords
    angle = rng.choice([0, rng.uniform(0, 6)])
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    corners, partition = corners @ turn, np.array(partition) @ turn
    shells = [slab("roof", Polygon(corners)), wall("partition", *partition, door=1000, kind=None)]
    for number, (a, b) in enumerate(pairwise([*corners, corners[0]])):
        shells.append(wall(f"wall-{number}", a, b, door=rng.choice([None, 153, 700])))
    return shells + [slab("floor", Polygon(corners), level=0)] * (seed % 2)


@pytest.mark.parametrize("seed", range(6))
def test_random_shelter_conforms_and_is_in_equilibrium(seed):
    shells = random_shelter(seed)
    joints = find_joints(shells)
    assert len({joint.shells for joint in joints}) == 15 + 7 * (seed % 2)
    meshes = mesh_shells(shells, joints, 600)
    for number, joint in enumerate(joints):
        a, b = (meshes[k].positions[meshes[k].edges(joint_tag(shells[k], number)).ravel()] for k in joint.shells)
        assert max(KDTree(a).query(b)[0].max(), KDTree(b).query(a)[0].max()) < 10

    direction = np.array([0.5, -2, -1])
    forces = solve(shells, [Weight(tuple(direction))], 600)
    held = sum(r.lengths @ r.values[0, :, :3] @ s.frame.axes for s in shells for r in forces[s.id].reactions)
    assert held == pytest.approx(-direction * 25e-6 * 300 * sum(shell.region.area for shell in shells))
