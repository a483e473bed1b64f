"""An element's concrete as extruded solids. Plates overlap in their joints; these do not, so that volumes add up."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from detailer.export.ifc.step import StepFile, listed, real, reals
from detailer.export.model_json import Entry
from detailer.geometry.arrays import Floats, Frame

_SLIVER = 0.05
"""mm: what the rounding of two plates' corners can leave between them."""


@dataclass(frozen=True, eq=False)
class Prism:
    """A figure in a frame's xy plane, between two z."""

    figure: shapely.Geometry
    frame: Frame
    low: float
    high: float

    @property
    def corners(self) -> Floats:
        points = shapely.get_coordinates(self.figure)
        return self.frame.to_global([(x, y, z) for x, y in points for z in (self.low, self.high)])


@dataclass(frozen=True)
class Member:
    """One plate as the file has it."""

    plate: Entry
    wall: bool
    shape: str
    openings: tuple[str, ...]


def prism_of(plate: Entry) -> Prism:
    frame = Frame(*(tuple(plate[key]) for key in ("origin", "x_axis", "y_axis")))
    half = plate["thickness"] / 2
    return Prism(shapely.Polygon(plate["outline"], plate["holes"]), frame, -half, half)


def is_wall(plate: Entry) -> bool:
    return bool(plate["y_axis"][2] > 0.5)


def members(step: StepFile, plates: Sequence[Entry]) -> Iterator[Member]:
    """The roof and the floor keep their joints with the walls, and the earlier of two walls keeps their corner."""
    slabs = [prism_of(plate) for plate in plates if not is_wall(plate)]
    walls = {plate["id"]: prism_of(plate) for plate in plates if is_wall(plate)}
    plans = dict(zip(walls, _plans(list(walls.values()), slabs[0]), strict=True)) if len(slabs) > 1 else {}
    for plate in plates:
        body, openings = prism_of(plate), list[Prism]()
        if plate["id"] in plans:
            body, openings = _between(body, plans[plate["id"]], slabs)
        yield Member(plate, is_wall(plate), _shape(step, body), tuple(_shape(step, hole) for hole in openings))


def _grown(figure: shapely.Geometry, *steps: float) -> shapely.Geometry:
    for step in steps:
        figure = figure.buffer(step * _SLIVER, join_style="mitre")
    return figure


def _plans(walls: Sequence[Prism], roof: Prism) -> list[shapely.Geometry]:
    """Each wall's share of the plan. The tip of a sharp corner lies beyond both plates, and goes to the first."""
    whole = shapely.Polygon(roof.figure.exterior)
    hulls = [shapely.MultiPoint(wall.corners[:, :2]).convex_hull for wall in walls]
    gaps = shapely.get_parts(_grown(whole.difference(shapely.union_all(hulls)), -1, 1))
    tips = [gap for gap in gaps if gap.dwithin(whole.exterior, 1)]
    plans, free = [], whole
    for hull in hulls:
        own = _grown(shapely.union_all([hull, *(tip for tip in tips if tip.dwithin(hull, 1))]), 1, -1)
        # Pieces that touch at a point stay apart: a ring that touches itself bounds no solid.
        pieces = shapely.get_parts(_grown(own.intersection(free), -1))
        plans.append(shapely.MultiPolygon([_grown(piece, 1).simplify(_SLIVER) for piece in pieces]))
        free = free.difference(own)
    return plans


def _between(wall: Prism, plan: shapely.Geometry, slabs: Sequence[Prism]) -> tuple[Prism, list[Prism]]:
    """A wall raised from its plan, from the floor to the ceiling, and its openings."""
    floor = min(slab.corners[:, 2].max() for slab in slabs)
    ceiling = max(slab.corners[:, 2].min() for slab in slabs)
    left, _, right, _ = wall.figure.bounds
    holes = shapely.get_parts(shapely.box(left, floor, right, ceiling).difference(wall.figure))
    openings = [Prism(hole, wall.frame, wall.low - 1, wall.high + 1) for hole in holes if hole.area > 1]
    return Prism(plan, Frame(), floor, ceiling), openings


def _ring(step: StepFile, ring: shapely.LinearRing) -> str:
    points = ring.coords[:-1]
    order = listed(str(i % len(points) + 1) for i in range(len(points) + 1))
    corners = step.add("CartesianPointList2D", listed(map(reals, points)))
    return step.add("IndexedPolyCurve", corners, f"(IFCLINEINDEX({order})),.F.")


def _shape(step: StepFile, prism: Prism) -> str:
    x, _, z = prism.frame.axes
    axes, solids = step.axes(prism.frame.to_global(np.array([0, 0, prism.low])), z, x), []
    for part in shapely.get_parts(prism.figure):
        outer, *inner = (_ring(step, ring) for ring in shapely.get_rings(part))
        if inner:
            profile = step.add("ArbitraryProfileDefWithVoids", ".AREA.,$", outer, listed(inner))
        else:
            profile = step.add("ArbitraryClosedProfileDef", ".AREA.,$", outer)
        solids.append(
            step.add("ExtrudedAreaSolid", profile, axes, step.direction((0, 0, 1)), real(prism.high - prism.low))
        )
    return step.shape("SweptSolid", solids)
