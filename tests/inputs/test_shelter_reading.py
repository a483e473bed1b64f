"""A shelter's plan as plates. The expected figures follow from the plans by elementary geometry."""

import math
from pathlib import Path

import numpy as np
import pytest
import shapely

from detailer.inputs import read_project
from detailer.model.bars import Spaced
from detailer.model.errors import InputError
from detailer.model.plate import Joint, Layer

PROJECTS = Path(__file__).parents[2] / "projects"
HEAD = '[materials]\nconcrete = "C30/37"\nsteel = "B500B"\nexposure = "XC1"\ncover = 35\n[[shelter]]\n'
KEYS = {
    "id": '"V"',
    "class": '"S1"',
    "outline": [[0, 0], [6000, 0], [6000, 4000], [0, 4000]],
    "height": 2400,
    "walls": 300,
    "roof": 350,
    "floor": 200,
}
L_PLAN = [[0, 0], [8000, 0], [8000, 4000], [4000, 4000], [4000, 7000], [0, 7000]]


def table(title, **keys):
    return "\n".join([f"[[shelter.{title}]]", *(f"{key} = {value}" for key, value in keys.items()), ""])


def partition(start, end, thickness=200):
    return table("partitions", line=[list(start), list(end)], thickness=thickness)


def door(**keys):
    return table("openings", **{"kind": '"door"', "x": 1000, "y": 0, "width": 900, "height": 2000} | keys)


@pytest.fixture
def shelter(tmp_path):
    def shelter(more="", **keys):
        lines = [f"{key} = {value}\n" for key, value in (KEYS | keys).items() if value is not None]
        (tmp_path / "job.toml").write_text("".join([HEAD, *lines, more]), encoding="utf-8")
        return read_project(tmp_path / "job.toml").elements[0]

    return shelter


def edge(plate, name):
    return next(each for each in plate.edges if each.name == name)


def in_plan(plate):
    left, _, right, _ = plate.outline.bounds
    half = plate.thickness / 2
    corners = [(left, 0, -half), (right, 0, -half), (right, 0, half), (left, 0, half)]
    return shapely.Polygon(plate.frame.to_global(corners)[:, :2])


def test_the_example_becomes_its_plates():
    spec = read_project(PROJECTS / "s1-shelter.toml").elements[0]
    plates = {plate.id: plate for plate in spec.plates}
    assert list(plates) == ["roof", "floor", *(f"wall-{n}" for n in range(1, 7)), "partition-1"]
    assert (spec.roof.frame.origin, spec.floor.frame.origin) == ((0, 0, 2775), (0, 0, -100))
    assert spec.roof.outline.bounds == (-300, -400, 15300, 8750)
    assert [round(room.area) for room in sorted(spec.rooms, key=lambda r: r.area)] == [7500 * 5400, 7200 * 8400]
    third = plates["wall-3"]
    assert third.frame.origin == (15000, 5550, 0)
    assert third.frame.axes[2] == pytest.approx([0, 1, 0])
    assert (third.outline.bounds, third.clear.bounds) == ((-300, -200, 7800, 2950), (0, 0, 7500, 2600))
    assert (edge(third, "wall-2").joint, edge(third, "wall-4").joint) == (Joint("top"), Joint("bottom"))
    assert edge(plates["partition-1"], "wall-3").joint == Joint()
    assert [line.start for line in plates["wall-1"].line_supports] == [(7350, 0)]
    assert not third.line_supports


@pytest.mark.parametrize(
    ("base", "kind", "foot", "floor"),
    [("pinned", "joint", Joint(), Joint()), ("fixed", "fixed", None, Joint()),
     ("suspended", "joint", Joint("top"), Joint("bottom"))],
)  # fmt: skip
def test_the_base_sets_the_foot(shelter, base, kind, foot, floor):
    spec = shelter(base=f'"{base}"')
    found = edge(spec.walls[0], "floor")
    assert (found.kind, found.joint, found.bearing, spec.floor.edges[0].joint) == (kind, foot, 200, floor)
    assert spec.extents["wall-1"].bounds == (-150, -100 if base == "suspended" else 0, 6150, 2575)


def test_a_clockwise_outline_keeps_its_numbers_and_its_x(shelter):
    spec = shelter(door(wall=1), outline=[[0, 0], [0, 4000], [6000, 4000], [6000, 0]], walls=[400, 300, 350, 300])
    first = spec.walls[0]
    assert (first.id, first.thickness, first.frame.origin) == ("wall-1", 400, (-200, 4000, 0))
    assert first.frame.axes[2] == pytest.approx([-1, 0, 0])
    corners = first.frame.to_global([(x, y, 0) for x, y in first.openings[0].outline])
    assert sorted(set(corners[:, 1])) == [1000, 1900]


@pytest.mark.parametrize(
    "outline",
    [
        [[0, 0], [6000, 0], [6000, 3000], [5000, 4000], [0, 4000]],
        [[0, 0], [8000, 0], [4000, 4000], [0, 4000]],
        [[0, 0], [8000, 0], [8000, 6000], [6000, 6000], [4000, 2500], [2500, 6000], [0, 6000]],
    ],
)
def test_no_plate_stands_out_of_the_concrete(shelter, outline):
    spec = shelter(partition((2000, 0), (0, 2000)), outline=outline)
    inside = shapely.Polygon(outline)
    outside = inside.buffer(300, join_style="mitre")
    assert spec.roof.outline.symmetric_difference(outside).area < 1
    assert all(outside.difference(inside).buffer(0.01).covers(in_plan(wall)) for wall in spec.walls)
    assert outside.buffer(0.01).covers(in_plan(spec.partitions[0]))


def test_a_chamfer_is_a_shallow_joint(shelter):
    wall = shelter(outline=[[0, 0], [6000, 0], [6000, 3000], [5000, 4000], [0, 4000]]).walls[1]
    assert edge(wall, "wall-3").joint == Joint("top", shallow=True)
    assert edge(wall, "wall-3").bearing == pytest.approx(300 * math.tan(math.pi / 8))


def test_walls_in_line_may_differ_in_thickness(shelter):
    spec = shelter(outline=[[0, 0], [3000, 0], [6000, 0], [6000, 4000], [0, 4000]], walls=[400, 300, 300, 300, 300])
    assert (edge(spec.walls[0], "wall-2").bearing, edge(spec.walls[1], "wall-1").bearing) == (2, 2)
    assert spec.roof.clear.area == pytest.approx(24e6)
    assert spec.roof.outline.area == pytest.approx(6600 * 4600 + 3300 * 100)


@pytest.mark.parametrize("corner", [((2000, 2000), (2000, 2000)), ((2000, 1900), (1900, 2000))])
def test_partitions_make_an_l_however_its_corner_is_typed(shelter, corner):
    first, second = shelter(partition((2000, 30), corner[0]) + partition(corner[1], (0, 2000))).partitions
    assert in_plan(first).bounds == (1900, -300, 2100, 2100)
    assert in_plan(second).bounds == (-300, 1900, 2100, 2100)
    assert edge(first, "partition-2").bearing == 200
    assert not first.line_supports


def test_a_partition_may_end_on_another_or_free(shelter):
    first, second = shelter(partition((2000, 0), (2000, 4000)) + partition((2100, 1500), (4000, 1500))).partitions
    assert [(line.name, line.start[0], line.joined) for line in first.line_supports] == [("partition-2", 1500, True)]
    assert [each.kind for each in second.edges] == ["joint", "free", "joint", "joint"]
    assert first.frame.axes[2] == pytest.approx([1, 0, 0])


@pytest.mark.parametrize(("y", "notched"), [(0, True), (89, True), (90, False)])
def test_a_low_threshold_notches_the_wall(shelter, y, notched):
    wall = shelter(door(wall=1, y=y)).walls[0]
    assert wall.outline.area == 6600 * 2950 - notched * 900 * 200
    assert wall.openings[0].polygon.bounds == (1000, y, 1900, y + 2000)
    assert wall.clear.area == pytest.approx(6000 * 2400)


def test_the_most_particular_bars_win(shelter):
    more = (
        '[shelter.bars]\nbase = "T10 k150"\ninner = "T12 k150"\noutermost = "h"\nadditional = false\n'
        '[shelter.bars.walls]\nouter_v = "T16 k150"\n[shelter.bars.wall-2]\nbase = "T20 k150"\nadditional = true\n'
    )
    bars = shelter(more).bars
    assert [bars["wall-1"].base[layer].diameter for layer in Layer] == [12, 12, 10, 16]
    assert set(bars["wall-2"].base.values()) == {Spaced(20, 150)}
    assert set(bars["roof"].base.values()) == {Spaced(10, 150)}
    assert [(bars[name].additional, bars[name].outermost) for name in ("roof", "wall-2")] == [(False, None), (True, 0)]


def test_a_passage_may_be_a_wall(read):
    assert not read(kind="passage").plate.wall
    wall = read(kind="passage", wall="true")
    assert wall.kind == "passage"
    assert np.array_equal(wall.plate.frame.axes[1], [0, 0, 1])


REFUSALS = [
    ("", {"class": None}, "class: is missing"),
    ("", {"class": '"K"'}, "Give one of S1, S2"),
    ("", {"height": 2.4}, "millimetres"),
    ("", {"walls": [300, 300]}, "has 2 values, but the outline has 4"),
    ("", {"floor": 90}, "floor: 90 mm has no room"),
    ("", {"ground": '"soil"'}, "class S2 only"),
    ("", {"class": '"S2"', "above_ground": [5]}, "walls from 1 to 4"),
    ("", {"outline": [[0, 0], [9000, 0], [0, 4000]]}, "wall-1 and wall-2 meet at 24°"),
    ("", {"outline": [[0, 0], [3000, -100], [6000, 0], [6000, 4000], [0, 4000]], "walls": [400, *[300] * 4]},
     "wall-1 and wall-2 differ in thickness"),
    ("", {"outline": [[0, 0], [6000, 0], [6000, 4000], [3000, 4000], [3000, 4300], [0, 4300]]},
     "wall-4 is too short.*500 mm"),
    (partition((3000, 0), (3000, 4000)) + partition((0, 2000), (6000, 2000)), {}, "crosses or overlaps partition-1"),
    (partition((3000, 0), (3000, 5000)), {}, "through an outer wall"),
    (partition((50, 0), (50, 4000)), {}, "outer wall"),
    (partition((1000, 0), (5000, 1000)), {}, "meets wall-1 at 14°"),
    (partition((3000, 0), (3000, 2000)) + partition((3000, 2000), (3000, 4000)), {}, "in line as one"),
    (partition((4050, 0), (4050, 4000), 300), {"outline": L_PLAN}, "partly beside wall-3"),
    (door(), {}, "needs one plate"),
    (door(wall=5), {}, "there is no wall 5"),
    (door(partition=1), {}, "there is no partition 1"),
    (door(wall=1, x=5200), {}, "within x = 0 to 6000"),
    (door(wall=1, y=500), {}, "y = 0 to 2400"),
    (door(wall=3, x=3000), {"outline": L_PLAN}, "within x = 0 to 3700"),
    (partition((1500, 0), (1500, 4000)) + door(wall=1), {}, "over the end of partition-1.*1400 to 1600"),
    (partition((1500, 0), (1500, 4000)) + door(roof="true"), {}, "lies over partition-1"),
    (door(roof="true", y=-100), {}, "lies over a wall"),
    (door(wall=1, x=5100) + door(wall=2, x=0), {}, "only a post"),
    (table("loads.earth", wall=7, bottom=20, top=0), {}, "there is no wall 7"),
    ("[shelter.loads.floor]\nimposed = 3", {}, "floor on the ground is not calculated"),
    ('[shelter.bars.wall-9]\nbase = "T10 k150"', {}, "wall-9: is not a key"),
    (table("bars.zones", layer='"top_x"'), {}, "a zone lies in one plate"),
]  # fmt: skip


@pytest.mark.parametrize(("more", "keys", "message"), REFUSALS, ids=[row[2] for row in REFUSALS])
def test_refusals(shelter, more, keys, message):
    with pytest.raises(InputError, match=message):
        shelter(more, **keys)


def test_a_slab_has_no_joints(problems):
    assert "Give one of fixed, simple, free" in problems(edges='"joint"')[0]


def test_links_are_forbidden_for_all_plates_for_a_kind_or_for_one(shelter):
    def allowed(more):
        return {name for name, bars in shelter(more).bars.items() if bars.links}

    assert allowed("[shelter.bars]\nlinks = false\n[shelter.bars.roof]\nlinks = true\n") == {"roof"}
    walls = "[shelter.bars.walls]\nlinks = false\n[shelter.bars.wall-2]\nlinks = true\n"
    assert allowed(walls) == {"roof", "floor", "wall-2"}


@pytest.mark.parametrize("kind", ["slab", "blast_wall", "passage"])
def test_links_are_allowed_in_a_plate_unless_forbidden(read, problems, kind):
    assert read(kind=kind).bars.links and not read("bars.links = false", kind=kind).bars.links
    assert "bars.links" in problems("bars.links = 12", kind=kind)[0]
