"""A shelter's plates from its plan. They overlap in the joints."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import shapely
from shapely import Polygon

from detailer.geometry.arrays import Frame, Point
from detailer.inputs.shelter.partitions import body
from detailer.inputs.shelter.runs import WallEnd, WallRun
from detailer.inputs.shelter.walls import faces, within_faces
from detailer.model.materials import Materials
from detailer.model.plate import Edge, Joint, LineSupport, Plate
from detailer.model.shelter import FLOOR, ROOF, Base

Stretch = tuple[float, float]

NOTCH = "threshold"


@dataclass(frozen=True)
class ShelterGeometry:
    walls: Sequence[WallRun]
    """Anticlockwise."""
    partitions: Sequence[WallRun]
    height: float
    roof: float
    floor: float
    base: Base
    materials: Materials

    @property
    def runs(self) -> list[WallRun]:
        """The walls by their numbers, then the partitions."""
        return [*self.walls[:: -1 if self.walls[0].backwards else 1], *self.partitions]

    @property
    def rooms(self) -> tuple[Polygon, ...]:
        left = within_faces(self.walls, 0.0).difference(shapely.union_all([body(run) for run in self.partitions]))
        # Rounding must not leave a slit at a partition's end that makes two rooms one.
        return tuple(shapely.get_parts(left.buffer(-1, join_style="mitre").buffer(1, join_style="mitre")))

    def ending_on(self, host: WallRun) -> list[WallRun]:
        return [run for run in self.partitions if any(end.meets == host.id for end in run.ends)]


def level_plate(shape: ShelterGeometry, name: str) -> Plate:
    """The roof or the floor. The step in the outer face between walls in line is a free edge."""
    if name == ROOF:
        thickness, z, joint = shape.roof, shape.height + shape.roof / 2, Joint("top")
    else:
        thickness, z, joint = shape.floor, -shape.floor / 2, Joint("bottom" if shape.base == "suspended" else None)
    edges = tuple(
        Edge(start, end, "joint", wall.thickness, wall.id, joint) if wall else Edge(start, end)
        for start, end, wall in faces(shape.walls, 1.0)
    )
    lines = tuple(
        LineSupport(run.id, run.at(run.ends[0].node), run.at(run.ends[1].node), run.thickness, joined=True)
        for run in shape.partitions
    )
    return Plate(name, False, thickness, shape.materials, edges, line_supports=lines, frame=Frame((0.0, 0.0, z)))


def upright_plate(shape: ShelterGeometry, run: WallRun) -> Plate:
    x, y = (float(value) + 0.0 for value in run.tangent)
    frame = Frame((*run.at(0), 0.0), (x, y, 0.0), (0.0, 0.0, 1.0))
    places = [(other, round(run.crossing(other), 6)) for other in shape.ending_on(run)]
    lines = tuple(
        LineSupport(other.id, (x, 0.0), (x, shape.height), other.thickness, joined=True)
        for other, x in places
        if run.ends[0].clear < x < run.ends[1].clear
    )
    return Plate(run.id, True, run.thickness, shape.materials, _edges(shape, run, []), line_supports=lines, frame=frame)


def notched(shape: ShelterGeometry, run: WallRun, plate: Plate) -> Plate:
    """Under a threshold too low for a bar the concrete is the floor's, and the wall has no foot."""
    left, _, right, _ = plate.outline.bounds
    low = shapely.box(left, -1, right, narrowest(shape) - 0.01)
    parts = [part for opening in plate.openings for part in shapely.get_parts(opening.polygon.intersection(low))]
    notches: list[Stretch] = []
    for start, end in sorted((part.bounds[0], part.bounds[2]) for part in parts if part.area):
        if notches and start < notches[-1][1] + narrowest(shape):
            first, last = notches.pop()
            start, end = first, max(end, last)
        notches.append((start, end))
    return replace(plate, edges=_edges(shape, run, notches))


def narrowest(shape: ShelterGeometry) -> float:
    """The least concrete that holds a bar with its cover."""
    return 2 * shape.materials.cover + 20


def extents(shape: ShelterGeometry, plates: Sequence[Plate]) -> dict[str, Polygon]:
    """Each plate's mid-plane out to those of its neighbours."""
    found = dict.fromkeys((ROOF, FLOOR), within_faces(shape.walls, 0.5))
    foot = -shape.floor / 2 if shape.base == "suspended" else 0.0
    outlines = {plate.id: plate.outline for plate in plates}
    for run in shape.runs:
        notches = outlines[run.id].envelope.difference(outlines[run.id])
        whole = shapely.box(run.ends[0].node, foot, run.ends[1].node, shape.height + shape.roof / 2)
        found[run.id] = whole.difference(notches) if foot else whole
    return found


def _edges(shape: ShelterGeometry, run: WallRun, notches: Sequence[Stretch]) -> tuple[Edge, ...]:
    (first, last), outer = run.ends, run in shape.walls
    left, right, low, high = first.outline, last.outline, -shape.floor, shape.height + shape.roof
    places = [left, *(x for notch in notches for x in notch), right]
    foot: list[Edge] = []
    for i, (a, b) in enumerate(pairwise(places)):
        if i % 2:
            # A notch at a free end leaves no foot beyond it.
            corners = [*[(a, low)] * (a > left), (a, 0.0), (b, 0.0), *[(b, low)] * (b < right)]
            foot += [Edge(p, q, name=NOTCH) for p, q in pairwise(corners)]
        elif a < b and shape.base == "fixed":
            foot.append(Edge((a, low), (b, low), "fixed", shape.floor, FLOOR))
        elif a < b:
            joint = Joint("top" if outer and shape.base == "suspended" else None)
            foot.append(Edge((a, low), (b, low), "joint", shape.floor, FLOOR, joint))
    top = Edge((right, high), (left, high), "joint", shape.roof, ROOF, Joint("top" if outer else None))
    return (*foot, _side(foot[-1].end, top.start, last), top, _side(top.end, foot[0].start, first))


def _side(a: Point, b: Point, end: WallEnd) -> Edge:
    if end.joint is None:
        return Edge(a, b, name="end")
    return Edge(a, b, "joint", round(abs(end.outline - end.clear), 6), end.meets, end.joint)
