"""A flat piece of concrete with its openings and supports, in its own axes."""

import math
from dataclasses import dataclass, replace
from enum import Enum
from functools import cache, cached_property
from itertools import pairwise
from typing import Literal

import numpy as np
import shapely
from shapely import LineString, Polygon

from detailer.geometry.arrays import Floats, Frame, Point, dot
from detailer.model.materials import Materials

EdgeKind = Literal["fixed", "simple", "free", "joint"]
Face = Literal["bottom", "top"]
"""A wall's inner face is its bottom, and its outer face its top."""

CORNER = math.radians(35)
"""A smaller change of direction is part of a curve."""
LARGEST_SLEEVE = 300.0
"""Bars are ordered straight through a round hole up to this diameter."""
LARGEST_FRAMED = 500.0
"""The bars end at the square round a round opening up to this size, so that they are of one length."""
LARGEST_PASSED = 110.0
"""Bars move aside on site for a sleeve up to this width. At a wider one they are cut and replaced."""
FACES: tuple[Face, Face] = ("bottom", "top")


class Layer(Enum):
    """The bars of one face and direction."""

    BOTTOM_X = "bottom_x"
    BOTTOM_Y = "bottom_y"
    TOP_X = "top_x"
    TOP_Y = "top_y"

    __hash__ = object.__hash__  # the commonest key of all, and Enum's own hash is slow

    @staticmethod
    @cache
    def of(face: Face, axis: int) -> "Layer":
        return Layer(f"{face}_{'xy'[axis]}")

    @cached_property
    def face(self) -> Face:
        return "top" if self.value.startswith("top") else "bottom"

    @cached_property
    def axis(self) -> int:
        """0 for bars along x, 1 for bars along y."""
        return "xy".index(self.value[-1])

    @cached_property
    def side(self) -> int:
        """The sign of z on this face."""
        return 1 if self.face == "top" else -1

    @property
    def opposite(self) -> "Layer":
        return Layer.of("bottom" if self.face == "top" else "top", self.axis)

    def key(self, wall: bool) -> str:
        """The name in the project file: bottom_x in a slab, inner_h in a wall."""
        return f"{'outer' if self.side > 0 else 'inner'}_{'hv'[self.axis]}" if wall else str(self.value)


@dataclass(frozen=True)
class Joint:
    """How a plate's edge meets another plate, whose concrete is this one's bearing."""

    convex: Face | None = None
    """At a corner that carries moment, this plate's face on the outside of it. None at a T or a hinge."""
    shallow: bool = False
    """Walls that turn by less than 60°: their bars cross, since loops would not overlap."""


@dataclass(frozen=True)
class Edge:
    """A straight piece of the concrete's boundary, with the concrete on its left."""

    start: Point
    end: Point
    kind: EdgeKind = "free"
    bearing: float = 0.0
    """Width of the support; the support line is the middle of it."""
    name: str = ""
    """The edge's number in the project file, or an opening's name. The facets of an arch share one.

    At a joint it is the other plate's id.
    """
    joint: Joint | None = None

    @cached_property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @cached_property
    def tangent(self) -> Floats:
        return np.asarray(np.subtract(self.end, self.start) / self.length)

    @cached_property
    def inward(self) -> Floats:
        x, y = self.tangent
        return np.array([-y, x])

    @cached_property
    def line(self) -> LineString:
        return LineString([self.start, self.end])

    def turn_to(self, other: "Edge") -> float:
        """The change of direction in radians: positive at a convex corner of the concrete."""
        return math.atan2(float(self.inward @ other.tangent), float(self.tangent @ other.tangent))

    def runs_into(self, other: "Edge") -> bool:
        """Whether the next edge carries this one on, as the facets of a curve do."""
        alike = self.kind == other.kind and (self.kind != "joint" or self.name == other.name)
        return alike and abs(self.turn_to(other)) <= CORNER

    def strip(self, depth: float, before: float = 0.0, after: float = 0.0) -> Polygon:
        """The band along the edge, lengthened at its ends. It starts just outside, to leave no sliver."""
        a, b = self.start - before * self.tangent, self.end + after * self.tangent
        corners = [a - self.inward, b - self.inward, b + depth * self.inward, a + depth * self.inward]
        return shapely.polygons(np.array(corners))


@dataclass(frozen=True)
class Chain:
    """Sides that follow one another, all of one kind."""

    sides: tuple[Edge, ...]

    @property
    def kind(self) -> EdgeKind:
        return self.sides[0].kind

    @property
    def joint(self) -> Joint | None:
        return self.sides[0].joint

    @property
    def bearing(self) -> float:
        return self.sides[0].bearing

    @property
    def name(self) -> str:
        first, last = self.sides[0].name, self.sides[-1].name
        return first if first == last else f"{first}…{last}"

    @cached_property
    def line(self) -> LineString:
        return LineString([self.sides[0].start, *(side.end for side in self.sides)])

    @cached_property
    def _chord(self) -> tuple[Floats, Floats, float]:
        """The first side's start, the vector from there to its end, and its length."""
        side = self.sides[0]
        return np.array(side.start, float), np.subtract(side.end, side.start, dtype=float), side.line.length

    def locate(self, points: Floats) -> Floats:
        """How far along the chain each point is."""
        if len(self.sides) > 1:
            return np.asarray(shapely.line_locate_point(self.line, shapely.points(points)))
        start, run, length = self._chord
        return np.asarray((dot(points - start, run) / dot(run, run)).clip(0, 1) * length)

    def at(self, distances: Floats) -> tuple[Floats, Floats]:
        """The points that far along the chain, and the inward normal at each."""
        if len(self.sides) == 1 and not (distances < 0).any():  # shapely counts those from the end
            start, run, length = self._chord
            points = start + (distances / length).clip(0, 1)[:, None] * run
            return points, self.sides[0].inward[None].repeat(len(points), axis=0)
        index = np.searchsorted(np.cumsum([side.length for side in self.sides])[:-1], distances)
        points = shapely.get_coordinates(shapely.line_interpolate_point(self.line, distances))
        return points, np.array([side.inward for side in self.sides])[index]


@dataclass(frozen=True)
class Opening:
    name: str
    kind: Literal["door", "hatch", "valve", "hole"]
    outline: tuple[Point, ...]
    """Anticlockwise. A round opening is the polygon drawn round its circle."""
    diameter: float | None = None

    @cached_property
    def polygon(self) -> Polygon:
        return Polygon(self.outline)

    @cached_property
    def size(self) -> float:
        """The longer side of the smallest rectangle round it."""
        corners = np.array(self.polygon.minimum_rotated_rectangle.exterior.coords)
        return self.diameter or float(np.hypot(*np.diff(corners, axis=0).T).max())


@dataclass(frozen=True)
class LineSupport:
    """A wall or beam under a slab, or a floor against a wall's inner face."""

    name: str
    start: Point
    end: Point
    width: float
    joined: bool = False
    """Another plate of the element, named by its id, whose own bars make the joint."""

    @cached_property
    def footprint(self) -> Polygon:
        return LineString([self.start, self.end]).buffer(self.width / 2, cap_style="flat")


@dataclass(frozen=True)
class Column:
    """A pinned support against the bottom or inner face."""

    name: str
    centre: Point
    size: Point
    round: bool = False

    @cached_property
    def footprint(self) -> Polygon:
        (x, y), (a, b) = self.centre, self.size
        if self.round:
            return shapely.Point(x, y).buffer(a / 2, quad_segs=8)
        return shapely.box(x - a / 2, y - b / 2, x + a / 2, y + b / 2)


@dataclass(frozen=True)
class Plate:
    id: str
    wall: bool
    """Upright, with y up; otherwise level."""
    thickness: float
    materials: Materials
    edges: tuple[Edge, ...]
    """The outline, anticlockwise."""
    openings: tuple[Opening, ...] = ()
    line_supports: tuple[LineSupport, ...] = ()
    columns: tuple[Column, ...] = ()
    frame: Frame = Frame()

    @cached_property
    def outline(self) -> Polygon:
        return Polygon([edge.start for edge in self.edges])

    @cached_property
    def concrete(self) -> Polygon:
        """The outline less the openings. An opening at the outline is a notch in it."""
        holes = shapely.union_all([opening.polygon for opening in self.openings])
        return shapely.orient_polygons(self.outline.difference(holes))

    @cached_property
    def sleeves(self) -> tuple[Opening, ...]:
        """The round holes that bars are ordered straight through. A notch in the outline is none."""
        small = (o for o in self.openings if o.diameter and o.diameter <= LARGEST_SLEEVE)
        return tuple(opening for opening in small if self.outline.contains_properly(opening.polygon))

    @cached_property
    def boundary(self) -> tuple[tuple[Edge, ...], ...]:
        """The rings of `concrete`, the outer one first. The sides of openings are free edges."""
        rings = [list(ring.coords) for ring in shapely.get_rings(self.concrete)]
        return tuple(tuple(self._edge(a, b) for a, b in pairwise(ring) if math.dist(a, b) > 0.01) for ring in rings)

    @cached_property
    def sides(self) -> tuple[Edge, ...]:
        """Every edge of `boundary`."""
        return tuple(edge for ring in self.boundary for edge in ring)

    @cached_property
    def chains(self) -> tuple[Chain, ...]:
        """`sides` in runs of one kind with no corner in them: an arch is one chain."""
        result: list[list[Edge]] = []
        for ring in self.boundary:
            corners = [not a.runs_into(b) for a, b in pairwise((ring[-1], *ring))]
            first = corners.index(True) if any(corners) else 0
            for i in (*range(first, len(ring)), *range(first)):
                if corners[i] or i == first:
                    result.append([])
                result[-1].append(ring[i])
        return tuple(Chain(tuple(sides)) for sides in result)

    @cached_property
    def span(self) -> Polygon:
        """The outline drawn in to the support lines: the extent of the analysis, openings not taken out."""
        return self._inside(0.5)

    @cached_property
    def clear(self) -> Polygon:
        """The outline drawn in to the faces of the edge supports."""
        return self._inside(1.0)

    @cached_property
    def support_lines(self) -> tuple[Edge, ...]:
        """The sides of `span` that are supported, each with the kind, bearing and name of its edge."""
        ring, found = list(self.span.exterior.coords), []
        for a, b in pairwise(ring):
            line = LineString([a, b])
            for edge in self.edges:
                offsets = (np.array([a, b]) - edge.start) @ edge.inward
                on_line = np.abs(offsets - edge.bearing / 2).max() < 0.1
                if edge.kind != "free" and on_line and line.distance(edge.line) < edge.bearing:
                    found.append(replace(edge, start=a, end=b))
                    break
        return tuple(found)

    @cached_property
    def jointed(self) -> bool:
        return any(edge.joint for edge in self.edges)

    def face_name(self, face: Face) -> str:
        return {"bottom": "inner", "top": "outer"}[face] if self.wall else face

    def shares(self, side: Edge) -> bool:
        """Whether a side's bearing is another plate's concrete: a joint, or the floor under a fixed foot."""
        return self.jointed and side.kind != "free"

    def _edge(self, a: Point, b: Point) -> Edge:
        middle = shapely.Point((a[0] + b[0]) / 2, (a[1] + b[1]) / 2)
        for edge in self.edges:
            if edge.line.distance(middle) < 0.01:
                return replace(edge, start=a, end=b)
        return Edge(a, b, name=min(self.openings, key=lambda o: o.polygon.distance(middle)).name)

    def _inside(self, share: float) -> Polygon:
        """The outline less `share` of each bearing; empty or in pieces if the bearings are too wide."""
        strips, count = [], len(self.edges)
        for i, edge in enumerate(self.edges):
            if edge.kind != "free":
                before, after = self.edges[i - 1], self.edges[(i + 1) % count]
                depth = share * edge.bearing
                reach = _overrun(before.turn_to(edge), edge, before), _overrun(edge.turn_to(after), edge, after)
                strips.append(edge.strip(depth, depth * reach[0], depth * reach[1]))
        inside = self.outline.difference(shapely.union_all(strips, grid_size=1e-4), grid_size=1e-4)
        parts = [part for part in shapely.get_parts(inside) if part.area > 100]
        whole = parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts)
        return shapely.orient_polygons(shapely.set_precision(whole, 0).simplify(0.005))


def _overrun(turn: float, edge: Edge, neighbour: Edge) -> float:
    """How far a bearing runs past its edge's end, over its depth, to close the corner."""
    if neighbour.joint and turn < -1e-3:  # to where the two walls' faces meet
        return max((neighbour.bearing / edge.bearing - math.cos(turn)) / math.sin(-turn), 0.0)
    if neighbour.kind != "free":
        return math.tan(min(-turn, 2.0) / 2) if turn < 0 else 0.0
    return 1 / math.tan(turn) + 0.01 if math.radians(20) < turn < math.pi / 2 - 1e-9 else 0.0
