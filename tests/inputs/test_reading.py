"""What a sound project file turns into."""

import math
from pathlib import Path

import pytest
import shapely

from detailer.geometry.arrays import UPRIGHT
from detailer.inputs import read_project
from detailer.model.bars import Spaced
from detailer.model.loads import AreaLoad, LineLoad
from detailer.model.plate import Column, Layer, LineSupport
from detailer.model.spec import Action, GivenZone

PROJECTS = Path(__file__).parents[2] / "projects"
CLOCKWISE = "[[0, 0], [0, 4000], [6000, 4000], [6000, 0]]"


def test_example_slab():
    (slab,) = read_project(PROJECTS / "slab.toml").elements
    assert slab.plate.span.bounds == (0, 0, 7000, 5000)
    assert [edge.kind for edge in slab.plate.edges] == ["fixed", "simple", "simple", "simple"]
    assert slab.actions == (Action("imposed", AreaLoad("L1", 0.002), "A"),)


def test_example_wall():
    (wall,) = read_project(PROJECTS / "blast-wall.toml").elements
    assert (wall.plate.wall, wall.plate.frame, wall.actions) == (True, UPRIGHT, ())
    assert wall.plate.concrete.area == 9400 * 8700 - 4400 * 2300
    assert wall.plate.line_supports == (LineSupport("Välipohja", (0, 3600), (9000, 3600), 300),)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_files_as_windows_saves_them(tmp_path, encoding):
    original = PROJECTS / "blast-wall.toml"
    text = original.read_text(encoding="utf-8").replace("\n", "\r\n").replace(" = ", "\u00a0= ")
    for name in ("C30/37", "B500B", "XC3", '"door"'):
        text = text.replace(name, name.swapcase())
    (tmp_path / "seinä 1.toml").write_bytes(text.encode(encoding))
    assert read_project(tmp_path / "seinä 1.toml") == read_project(original)


def test_title_data_and_grid(tmp_path):
    text = (PROJECTS / "slab.toml").read_text(encoding="utf-8")
    text = text.replace('number = "1001"', 'number = 1001\ndate = 2025-03-01\nconsequence = "cc3a"')
    (tmp_path / "a.toml").write_text(text + "[grid]\nx = { 2 = 7000, 1 = 0 }", encoding="utf-8")
    project = read_project(tmp_path / "a.toml")
    assert (project.info.number, project.info.date) == ("1001", "2025-03-01")
    assert project.info.grid_x == (("1", 0), ("2", 7000))
    assert project.elements[0].consequence == "CC3"


def test_edges_follow_a_clockwise_outline(read):
    closed = CLOCKWISE[:-1] + ", [0, 0]]"
    plate = read(outline=closed, edges='["fixed", "free", "simple", "simple"]', bearing="[300, 200, 100, 160]").plate
    assert plate.outline.exterior.is_ccw
    assert {e.name: (e.start, e.end, e.kind, e.bearing) for e in plate.edges} == {
        "1": ((0, 4000), (0, 0), "fixed", 300),
        "2": ((6000, 4000), (0, 4000), "free", 0),
        "3": ((6000, 0), (6000, 4000), "simple", 100),
        "4": ((0, 0), (6000, 0), "simple", 160),
    }


@pytest.mark.parametrize("rise", [1500, -1500, 3000])
@pytest.mark.parametrize("keys", [{"arches": 3}, {"arches": 2, "outline": CLOCKWISE}])
def test_arch_lies_on_its_circle(read, keys, rise):
    plate = read(**keys | {"arches": f"[{{ edge = {keys['arches']}, rise = {rise} }}]"}).plate
    radius = (3000**2 + rise**2) / (2 * rise)  # intersecting chords
    centre = (3000, 4000 + rise - radius)
    facets = [edge for edge in plate.edges if edge.name == str(keys["arches"])]
    assert (3000, 4000 + rise) in [edge.start for edge in facets]
    for edge in facets:
        assert math.dist(edge.start, centre) == pytest.approx(abs(radius), abs=0.01)
        assert 5 < abs(radius) - edge.line.distance(shapely.Point(centre)) <= 10


def test_openings(read):
    plate = read(
        openings="""[
            { x = 1000, y = 1000, diameter = 400 },
            { name = "A1", kind = "Door", x = 2000, y = 0, width = 900, height = 2100 },
            { name = "A1", outline = [[4000, 1000], [4000, 2000], [5000, 1000]] },
        ]"""
    ).plate
    circle, door, triangle = plate.openings
    assert len({opening.name for opening in plate.openings}) == 3
    assert circle.polygon.bounds == (800, 800, 1200, 1200)
    assert circle.polygon.area == pytest.approx(16 * 200**2 * math.tan(math.pi / 16))
    assert (door.name, door.kind, triangle.kind) == ("A1", "door", "hole")
    assert all(opening.polygon.exterior.is_ccw for opening in plate.openings)
    assert len(plate.concrete.interiors) == 2  # the door is a notch


def test_supports(read):
    plate = read(
        edges='"free"',
        bearing=None,
        supports="""[
            { line = [[0, 500], [3000, 500], [3000, 4000]] },
            { point = [5000, 1000], size = [300, 400] },
            { at = [5000, 3000], size = 300, name = "B2" },
            { x = 1000, y = 3000, diameter = 350 },
        ]""",
    ).plate
    assert [(line.end, line.width) for line in plate.line_supports] == [
        ((3000, 500), 200),
        ((3000, 4000), 200),
    ]
    assert plate.columns == (
        Column("P1", (5000, 1000), (300, 400)),
        Column("B2", (5000, 3000), (300, 300)),
        Column("P3", (1000, 3000), (350, 350), round=True),
    )


def test_loads_are_in_newtons_and_millimetres(read):
    area, line, point, patch = read(
        """[slab.loads]
        category = "c3"
        permanent = 0
        line = [{ line = [[0, 2000], [6000, 2000]], permanent = 8 }]
        point = [{ at = [3000, 1000], imposed = 20, category = "E" }]
        patch = [{ x = 500, y = 500, width = 1000, height = 2000, imposed = -1.5 }]"""
    ).actions
    assert area == Action("imposed", AreaLoad("L1", 0.004), "C")
    assert line == Action("permanent", LineLoad("L1", 8, (0, 2000), (6000, 2000)))
    assert (point.category, point.load.force) == ("E", 20_000)
    assert point.load.footprint.bounds == (2950, 950, 3050, 1050)
    assert (patch.category, patch.load.pressure, patch.load.region.area) == ("C", -0.0015, 2e6)


def test_loads_on_a_free_edge(read):
    line, point = read(
        """[slab.loads]
        line = [{ line = [[0, 0], [6000, 0]], permanent = 3 }]
        point = [{ point = [3000, 0], snow = 5 }]""",
        edges='["free", "simple", "simple", "simple"]',
    ).actions
    assert line.load.intensity == 3
    assert (point.load.force, point.load.footprint.bounds) == (5000, (2950, 0, 3050, 50))


def test_the_most_particular_bars_win(read):
    bars = read(
        """[blast_wall.bars]
        inner_v = "t20-K100"
        inner = "T16k150"
        base = "T12 k150"
        outermost = "V"
        additional = false
        zones = [{ layer = "outer_h", bars = "T10 k300", x = 100, y = 200, width = 3000, height = 1000 }]""",
        kind="blast_wall",
    ).bars
    assert bars.base == {
        Layer.BOTTOM_X: Spaced(16, 150),
        Layer.BOTTOM_Y: Spaced(20, 100),
        Layer.TOP_X: Spaced(12, 150),
        Layer.TOP_Y: Spaced(12, 150),
    }
    assert bars.zones == (GivenZone(Layer.TOP_X, Spaced(10, 300), (100, 200, 3100, 1200)),)
    assert (bars.outermost, bars.additional) == (1, False)


def test_an_element_overrides_key_by_key(read):
    slab = read(
        """materials.exposure = ["xf1", "XC3", "XC1"]
        detailing.diameters = [12, 10]
        parameters.cover_deviation = 5
        [detailing]
        diameters = 8
        stock_length = 6000
        [parameters]
        cover_deviation = 15
        gamma_q = 1.6"""
    )
    materials = slab.plate.materials
    assert (materials.fck, materials.exposure, materials.cover) == (30, ("XF1", "XC3", "XC1"), 25 + 5)
    assert (slab.detailing.diameters, slab.detailing.stock_length) == ((10, 12), 6000)
    assert slab.parameters == {"cover_deviation": 5, "gamma_q": 1.6}


def test_a_weak_wall_is_for_the_checker_to_fail(read):
    assert read('materials.concrete = "C20/25"', kind="blast_wall").plate.thickness == 200
