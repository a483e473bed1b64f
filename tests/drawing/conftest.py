"""Elements with bars placed by hand, so that the drawings are tested apart from the design."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

import numpy as np
import pytest
import shapely

from detailer.geometry.arrays import UPRIGHT, Frame, Point
from detailer.model.bars import BarGroup, Spaced
from detailer.model.element import Basis, Element, LayerNote, LengthNote, LoadNote, SupportNote
from detailer.model.findings import Notice
from detailer.model.marks import numbered
from detailer.model.materials import Materials, Steel
from detailer.model.plate import Edge, Layer, LineSupport, Opening, Plate

STEEL = Steel("B500B", "T", 500, "B")
MATERIALS = Materials("C30/37", 30, STEEL, ("XC1",), 30)
LAP = 600


def plate_of(corners: Sequence[Point], thickness: float, wall: bool = False, **more) -> Plate:
    ends = zip(corners, [*corners[1:], corners[0]], strict=True)
    edges = tuple(Edge(a, b, "simple", 200, str(i)) for i, (a, b) in enumerate(ends, 1))
    return Plate("plate", wall, thickness, MATERIALS, edges, frame=UPRIGHT if wall else Frame(), **more)


def hole(name: str, *box: float) -> Opening:
    return Opening(name, "hole", tuple(shapely.box(*box).exterior.coords[:-1]))


def depth(plate: Plate, layer: Layer) -> float:
    return layer.side * (plate.thickness / 2 - 46 - 12 * layer.axis)


def group(plate: Plate, role, paths, axis: int = 0, diameter: int = 12, **more) -> BarGroup:
    """From paths of (along, across, z), where along is the plate's `axis`."""
    local = np.array(paths, dtype=float)[..., [axis, 1 - axis, 2]]
    mandrel = 0 if local.shape[1] == 2 else 60
    return BarGroup(plate.id, role, STEEL, diameter, mandrel, plate.frame.to_global(local), **more)


def mesh(plate: Plate, layer: Layer) -> Iterator[BarGroup]:
    """T12 k200, lapped in the middle where it is over 12 m long."""
    inside, axis, z = plate.concrete.buffer(-40, join_style="mitre"), layer.axis, depth(plate, layer)
    lines = []
    for at in np.arange(inside.bounds[1 - axis] + 60, inside.bounds[3 - axis], 200):
        line = shapely.LineString(np.array([(-1e6, at), (1e6, at)])[:, [axis, 1 - axis]])
        pieces = shapely.get_parts(inside.intersection(line))
        lines.append([(round(p.bounds[axis], -1), round(p.bounds[axis + 2], -1), at) for p in pieces])
    for _, run in groupby(lines, len):
        for bars in zip(*run, strict=True):
            middle = (bars[0][0] + bars[0][1]) / 2
            parts = [[[(a, at, z), (b, at, z)] for a, b, at in bars]]
            if min(b - a for a, b, _ in bars) > 12000:
                parts = [
                    [[(a, at, z), (middle + LAP, at, z)] for a, _, at in bars],
                    [[(middle, at + 12, z), (b, at + 12, z)] for _, b, at in bars],
                ]
            for paths in parts:
                yield group(plate, "base", paths, axis, face=layer.face, spacing=(200,))


def zone(plate: Plate, layer: Layer, start: float, end: float, first: float, count: int) -> BarGroup:
    z = depth(plate, layer)
    paths = [[(start, at, z), (end, at, z)] for at in first + 200 * np.arange(count)]
    return group(plate, "additional", paths, layer.axis, 16, face=layer.face, spacing=(200,))


def element_of(plate: Plate, more: Sequence[BarGroup] = ()) -> Element:
    basis = Basis(
        "CC2",
        2,
        tuple(LayerNote(plate.id, layer, Spaced(12, 200), 40 + 12 * layer.axis) for layer in Layer),
        (LoadNote("imposed", 2.5, "kN/m²", "A"),),
        (LengthNote(12, (440, 630), (660, 940)),),
        (SupportNote("1", "simple", 31.5, 0, 0),),
        rock=plate.wall,
        level=12300,
        unconfirmed=(("cover_xc1", 10),),
    )
    groups = numbered([*(bars for layer in Layer for bars in mesh(plate, layer)), *more])
    kind, notices = "blast_wall" if plate.wall else "slab", (Notice("not_checked_fire"),)
    return Element(
        "E1", kind, 1, (plate,), groups, (), notices, basis, 0.0, plate.concrete.area * plate.thickness / 1e9
    )


def wall() -> Element:
    """With a sloping top, a door, and bars of every role but chairs."""
    plate = plate_of(
        [(0, 0), (7000, 0), (7000, 5000), (3000, 6000), (0, 6000)],
        800,
        wall=True,
        openings=(hole("Ovi", 2000, 600, 4000, 2800),),
        line_supports=(LineSupport("Välipohja", (200, 3600), (6800, 3600), 300),),
    )
    loop = [(1160, -354), (1954, -354), (1954, 354), (1160, 354)]
    link = [(-70, -294), (0, -364), (0, 364), (-120, 364)]
    grid = [(x, y) for x in range(4500, 6000, 300) for y in range(900, 2800, 200)]
    more = [
        zone(plate, Layer.BOTTOM_X, 1330, 5330, 3000, 6),
        zone(plate, Layer.TOP_Y, 870, 4870, 4400, 5),
        group(plate, "loop", [[(x, y, z) for x, z in loop] for y in range(712, 2800, 200)], spacing=(200,)),
        group(
            plate,
            "link",
            [[(x + dx, y, z) for dx, z in link] for x, y in grid],
            spacing=(300, 200),
            zone=(4350, 800, 5850, 2800),
        ),
        group(
            plate,
            "starter",
            [[(3000, x, 300), (3600, x, 300), (3600, x, -1000)] for x in range(350, 6800, 400)],
            axis=1,
            spacing=(400,),
        ),
    ]
    for face, z in (("bottom", -310), ("top", 310)):
        jambs = [[(100, x, z), (3500, x, z)] for x in (1840, 1900)]
        dowels = [[(-800, y, z), (700, y, z)] for y in range(450, 6000, 1000)]
        more.append(group(plate, "jamb", jambs, 1, 20, face=face, spacing=(60,)))
        more.append(group(plate, "dowel", dowels, 0, 20, face=face, spacing=(1000,), galvanised=True))
    return element_of(plate, more)


def slab(width: float, height: float, zones: int = 0) -> Element:
    """A rectangle with zones of additional bars at seeded places."""
    plate, random = (
        plate_of([(0, 0), (width, 0), (width, height), (0, height)], 220),
        np.random.default_rng(1),
    )
    more = []
    for i in range(zones):
        layer = list(Layer)[i % 4]
        along, across = np.array([width, height])[[layer.axis, 1 - layer.axis]]
        start, first = (round(random.uniform(300, size - 3300) / 200) * 200 for size in (along, across))
        more.append(zone(plate, layer, start, start + 2000 + 100 * (i % 9), first, 4 + i % 9))
    return element_of(plate, more)


@pytest.fixture(scope="session")
def sample_wall() -> Element:
    return wall()


@pytest.fixture(scope="session")
def sample_slab() -> Callable[..., Element]:
    return slab
