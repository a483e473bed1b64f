"""Outlines and openings from a DXF are those that would have been typed."""

import json
import math
import random
import re
from itertools import pairwise

import ezdxf
import pytest
import shapely
from building import example

from detailer.inputs import read_project
from detailer.model.errors import InputError

L = [(0, 0), (6000, 0), (6000, 2500), (3500, 2500), (3500, 4000), (0, 4000)]
BOX = [(0, 0), (6000, 0), (6000, 4000), (0, 4000)]
HOLE = [(1000, 1000), (2000, 1000), (2000, 1800), (1000, 1800)]
DRAWN = '{ file = "pohja ä.dxf", layer = "laatta" }'


def drawn(more):
    return f"{DRAWN[:-2]}, {more} }}"


def typed(points):
    return str([list(point) for point in points])


class Drawing:
    def __init__(self, path):
        self.path, self.document = path, ezdxf.new(units=4)
        self.space = self.document.modelspace()

    def closed(self, points, layer="LAATTA", space=None):
        space = self.space if space is None else space
        return space.add_lwpolyline(points, "xyb", close=True, dxfattribs={"layer": layer})

    def lines(self, points, layer="LAATTA"):
        for a, b in pairwise(points):
            self.space.add_line(a, b, dxfattribs={"layer": layer})

    def circle(self, centre, radius, layer="LAATTA"):
        self.space.add_circle(centre, radius, dxfattribs={"layer": layer})

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.document.saveas(self.path)


@pytest.fixture
def drawing(tmp_path):
    return Drawing(tmp_path / "pohja ä.dxf")


def test_a_polyline_in_any_order_with_its_openings(read, drawing):
    with drawing:
        drawing.closed((L[3:] + L[:3])[::-1])
        drawing.closed(HOLE[::-1])
        drawing.lines(HOLE[::2])  # the cross that marks a hole
        drawing.lines(HOLE[1::2])
        drawing.circle((5000, 1200), 150)
        drawing.closed([(-500, -500), (9000, -500), (9000, 9000)], "MUU")
    edges = '["fixed", "simple", "free", "free", "simple", "simple"]'
    openings = f"[{{ outline = {typed(HOLE)} }}, {{ x = 5000, y = 1200, diameter = 300 }}]"
    assert read(outline=DRAWN, edges=edges) == read(outline=typed(L), edges=edges, openings=openings)


@pytest.mark.parametrize("form", ["bulge", "loose", "mirrored"])
def test_an_arc_is_one_edge(read, drawing, form):
    """A rise of 1000 on a chord of 6000: r = 5000 about (3000, 0), and a bulge of 2 * 1000 / 6000."""
    start = math.degrees(math.atan2(4000, 3000))
    with drawing:
        if form == "bulge":
            drawing.closed([(0, 0), (6000, 0), (6000, 4000, 1 / 3), (0, 4000)])
        else:
            drawing.lines([(0, 4000), (0, 0), (6000, 0), (6000, 4000)])
            side = -1 if form == "mirrored" else 1
            attributes = {"layer": "LAATTA", "extrusion": (0, 0, side)}
            drawing.space.add_arc((3000 * side, 0), 5000, start, 180 - start, dxfattribs=attributes)
    edges = read(outline=DRAWN, edges='["simple", "simple", "fixed", "simple"]', kind="blast_wall").plate.edges
    arch = [edge for edge in edges if edge.name == "3"]
    assert len(arch) == len(edges) - 3 and {edge.kind for edge in arch} == {"fixed"}
    for edge in arch:
        assert math.dist(edge.start, (3000, 0)) == pytest.approx(5000, abs=0.1)
        assert 4990 <= edge.line.distance(shapely.Point(3000, 0)) < 5000


def test_no_concrete_is_taken_where_a_curve_has_none(read, drawing):
    with drawing:
        drawing.closed([(0, 0), (6000, 0), (6000, 4000, -1 / 3), (0, 4000)])  # dips to y = 3000
        drawing.closed([(1000, 1000), (3000, 1000, 1), (3000, 1600), (1000, 1600, 1)])  # a slot
    plate = read(outline=DRAWN).plate
    assert 4999.9 < plate.outline.distance(shapely.Point(3000, 8000)) < 5010
    slot, (opening,) = shapely.LineString([(1000, 1300), (3000, 1300)]), plate.openings
    assert opening.polygon.covers(slot.buffer(299.9)) and slot.buffer(311).covers(opening.polygon)


def test_a_round_slab_with_a_hole_of_two_arcs_and_an_ellipse(read, drawing):
    with drawing:
        drawing.circle((0, 0), 3000)
        for start in (0, 180):
            drawing.space.add_arc((-1000, 0), 200, start, start + 180, dxfattribs={"layer": "LAATTA"})
        drawing.space.add_ellipse((1000, 0), (600, 0), 0.5, dxfattribs={"layer": "LAATTA"})
    plate = read(outline=DRAWN, edges='["fixed"]').plate
    assert plate.outline.area == pytest.approx(math.pi * 3000**2, rel=0.005)
    assert [opening.diameter for opening in plate.openings] == [400, None]
    assert plate.openings[1].polygon.area == pytest.approx(math.pi * 600 * 300, rel=0.01)


def test_mirrored_blocks_in_metres_on_a_turned_map_grid(read, drawing):
    with drawing:
        hole, house = drawing.document.blocks.new("AUKKO"), drawing.document.blocks.new("TALO")
        drawing.closed([(0, 0), (1, 0), (1, 0.8), (0, 0.8)], "0", hole)
        drawing.closed([(-x / 1000, y / 1000) for x, y in L], space=house)
        house.add_blockref("AUKKO", (-2, 1), dxfattribs={"layer": "AUKOT"})
        drawing.space.add_blockref("TALO", (25_496_100, 6_672_200), dxfattribs={"xscale": -1, "rotation": 30})
    with pytest.raises(InputError, match=r"Add `origin = \[25496100.000, 6672200.000\]`"):
        read(outline=DRAWN)
    slab = read(outline=drawn("origin = [25496100, 6672200], angle = 30"), openings='[{ outline.layer = "aukot" }]')
    assert slab == read(outline=typed(L), openings=f"[{{ outline = {typed(HOLE)} }}]")


def sloppy(drawing, ring, chance, scale):
    """As loose lines in any order: split, doubled, stopping short and overshooting."""
    lines = []
    for a, b in pairwise([*ring, ring[0]]):
        length = math.dist(a, b)
        first, last = (chance.choice([0, 0, 2, -2, -30]) for _ in "ab")
        cut = chance.uniform(0.3, 0.7) * length
        stretches = chance.choice(
            [[], [(first, cut), (cut + 3, length - last)], [(first, cut + 99), (cut, length - last)]]
        ) or [(first, length - last)] * chance.choice([1, 2])
        lines += [
            [[(p + (q - p) * s / length) * scale for p, q in zip(a, b, strict=True)] for s in each]
            for each in stretches
        ]
    chance.shuffle(lines)
    for line in lines:
        drawing.lines(line[:: chance.choice([1, -1])])


@pytest.mark.parametrize("seed", range(10))
def test_loose_lines_close(read, drawing, seed):
    chance = random.Random(seed)
    ring = chance.choice([L, [(0, 0), (6000, 700), (5200, 4100), (-600, 3300)]])
    with drawing:
        scale = chance.choice([1, 0.001])
        sloppy(drawing, ring, chance, scale)
        sloppy(drawing, HOLE, chance, scale)
    plate = read(outline=DRAWN).plate
    assert [edge.start for edge in plate.edges] == [pytest.approx(point, abs=0.2) for point in ring]
    assert [opening.polygon.exterior.coords[:-1] for opening in plate.openings] == [HOLE]


def test_doubled_polylines_and_a_point_in_line_count_once(read, drawing):
    with drawing:
        drawing.closed([(0, 0), (2000, 0), *BOX[1:], (0, 0)])
        drawing.closed([(x + 0.3, y + 0.2) for x, y in HOLE])
        drawing.space.add_lwpolyline([*HOLE, (1000, 1003)], dxfattribs={"layer": "LAATTA"})
        drawing.lines([(0, 1), (6000, 1)])
    plate = read(outline=DRAWN).plate
    assert [edge.start for edge in plate.edges] == BOX and len(plate.openings) == 1


def test_at_picks_one_of_several_slabs_in_a_frame(read, drawing):
    with drawing:
        drawing.closed([(-2000, -2000), (20_000, -2000), (20_000, 9000), (-2000, 9000)])
        drawing.lines([*BOX, (0, 0)])
        drawing.lines([(6000, 0), (9000, 0), (9000, 4000), (6000, 4000)])
        drawing.closed(HOLE)
    with pytest.raises(InputError, match="frame"):
        read(outline=DRAWN)
    assert read(outline=drawn("at = [500, 500]")) == read(openings=f"[{{ outline = {typed(HOLE)} }}]")
    assert read(outline=drawn("at = [7000, 500]")).plate.concrete.area == 3000 * 4000


def test_a_walls_openings_need_their_kinds(read, problems, drawing):
    with drawing:
        drawing.closed(BOX)
        drawing.closed([(1000, 0), (2000, 0), (2000, 2100), (1000, 2100)])
        drawing.circle((4000, 3000), 100)
        drawing.circle((5000, 3000), 100)
    assert len([p for p in problems(outline=DRAWN, kind="blast_wall") if "no known kind" in p]) == 3
    valves = '{ kind = "valve", outline = { layer = "LAATTA" } }'
    door = '{ kind = "door", name = "Ovi", outline = { layer = "LAATTA", at = [1500, 900] } }'
    wall = read(outline=DRAWN, kind="blast_wall", openings=f"[{valves}, {door}]").plate
    assert [(o.name, o.kind) for o in wall.openings] == [("A1", "valve"), ("A2", "valve"), ("Ovi", "door")]


def test_drawn_openings_in_a_typed_outline(read, drawing):
    with drawing:
        drawing.closed([(x / 1000, y / 1000) for x, y in HOLE])
        drawing.circle((20, 2), 0.2)
    assert read(openings=f"[{{ outline = {DRAWN} }}]") == read(openings=f"[{{ outline = {typed(HOLE)} }}]")


def test_a_shelters_plan_is_its_inner_faces(read, problems, drawing):
    keys = {"kind": "shelter", "thickness": None, "bearing": None, "class": '"S1"', "height": 2400, "roof": 300}
    keys |= {"floor": 200, "walls": "[400, 300, 300, 300]"}
    with drawing:
        drawing.closed(BOX[::-1])
        drawing.closed([(-300, -400), (6300, -400), (6300, 4300), (-300, 4300)])
        drawing.circle((2000, 2000), 100, "KATTO")
    assert "add `at = [3000, 2000]`" in problems(outline=DRAWN, **keys)[0]
    shelter = read(outline=drawn("at = [3000, 2000]"), openings='[{ roof = true, outline.layer = "katto" }]', **keys)
    assert shelter.plates == read(openings="[{ roof = true, x = 2000, y = 2000, diameter = 200 }]", **keys).plates
    (problem,) = problems(openings=f"[{{ wall = 1, outline = {DRAWN} }}]", **keys)
    assert "how high" in problem


def test_a_floor(tmp_path, drawing):
    text = example("l-floor")
    outline, shaft = (re.search(rf"outline = (\[\[{x}.*)", text)[1] for x in (-100, 6100))
    with drawing:
        drawing.closed(json.loads(outline))
        drawing.closed(json.loads(shaft), "KUILU")
    (tmp_path / "a.toml").write_text(text, encoding="utf-8")
    (tmp_path / "b.toml").write_text(text.replace(outline, DRAWN).replace(shaft, '{ layer = "KUILU" }'), "utf-8")
    a, b = (read_project(tmp_path / name) for name in ("a.toml", "b.toml"))
    assert repr(a.elements) == repr(b.elements) and drawing.path in b.files


def freeze(drawing):
    drawing.closed(BOX)
    drawing.document.layers.add("LAATTA").freeze()


def in_centimetres_unsaid(drawing):
    drawing.space.doc.units = 0
    drawing.closed([(0, 0), (1200, 0), (1200, 600), (0, 600)])


def in_inches(drawing):
    drawing.closed(BOX)
    drawing.document.units = 1


REFUSED = [
    (lambda d: d.lines([*BOX, (0, 40)]), {}, r"gap of 40 mm between \[0, 0\] and \[0, 40\]"),
    (lambda d: d.lines([(0, 0), (6, 0), (6, 4), (0, 4), (0, 0.04)]), {}, r"gap of 40 mm .* and \[0.000, 0.040\]"),
    (lambda d: (d.closed(BOX), d.lines([*HOLE, (1000, 1020)])), {}, r"gap of 20 mm between \[1000, 1000\]"),
    (lambda d: (d.lines([*BOX, (0, 40)]), d.closed(HOLE)), {}, "gap of 40 mm"),
    (lambda d: (d.closed(BOX), d.lines([(3000, 0), (3000, 4000)])), {}, r"\[3000, 4000\].* closes nothing"),
    (lambda d: d.closed([BOX[i] for i in (0, 2, 1, 3)]), {}, r"crosses or touches itself at \[3000, 2000\]"),
    (lambda d: (d.closed(BOX), d.circle((9000, 0), 900)), {}, r"2 closed figures, round \[3000, 2000\], \[9000, "),
    (lambda d: d.closed(BOX), {"outline": drawn("at = [-5, 9000]")}, r"no closed figure lies round \[-5, 9000\]"),
    (lambda d: d.closed(BOX, "LAATAT"), {}, 'Did you mean "LAATAT"'),
    (lambda d: (d.closed(BOX), d.space.add_polyface({"layer": "LAATTA"})), {}, "cannot be read"),
    (freeze, {}, "off or frozen"),
    (in_inches, {}, "unit is in doubt"),
    (in_centimetres_unsaid, {}, "the longest line is 1200 long"),
    (lambda d: d.closed(L), {"edges": '["simple", "free"]'}, r"6 edges.* 3 at \[6000, 2500\]"),
    (lambda d: d.closed(BOX), {"arches": "[{ edge = 1, rise = 500 }]"}, "arches: cannot bend"),
    (lambda d: d.closed(BOX), {"outline": '{ file = "no.dxf", layer = "A" }'}, "outline.file: .*no such file"),
    (lambda d: d.closed(BOX), {"outline": '{ layer = "A" }'}, "outline.file: is missing"),
    (lambda d: d.closed(BOX), {"outline": '{ file = "a.dxf", leyer = "A" }'}, "Did you mean `layer`"),
    (
        lambda d: (d.closed(BOX), d.closed(HOLE), d.circle((1900, 1400), 200)),
        {},
        r"the figure round \[1900, 1400\]: overlaps or touches",
    ),
    (
        lambda d: (d.closed(BOX), d.circle((9000, 0), 100, "AUKOT")),
        {"openings": '[{ outline.layer = "AUKOT" }]'},
        "no closed figure inside",
    ),
]


@pytest.mark.parametrize(("draw", "keys", "expected"), REFUSED, ids=[case[2] for case in REFUSED])
def test_refusals_name_the_place(problems, drawing, draw, keys, expected):
    with drawing:
        draw(drawing)
    (problem,) = problems(**{"outline": DRAWN} | keys)
    assert re.search(r"job\.toml:\d+: slab\[1\]", problem) and re.search(expected, problem)
