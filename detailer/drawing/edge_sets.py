"""Sorts U-bars, corner bars, starters, dowels and the bars along edges into the rows of the table of edges."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from detailer.drawing.bar_sets import (
    EdgeName,
    Side,
    TabulatedBars,
    at_both_edges,
    at_one_depth,
    in_one_row,
    merged,
    name_order,
    on_both_faces,
)
from detailer.drawing.callouts import own_leg
from detailer.drawing.setting_out import BarPlaces, MeshLines, origin_of, places_of
from detailer.geometry.arrays import Floats, Ints, dot, norm
from detailer.model.bars import BarGroup, Role
from detailer.model.element import LayerNote
from detailer.model.plate import FACES, Edge, Face, Layer, Plate
from detailer.model.sleeves import without_sleeves

ROLES: tuple[Role, ...] = ("loop", "corner", "starter", "dowel", "edge", "chair")
"""Of the bars in the table, in the order of its rows."""

_TIED_TO_MESH = ("loop", "starter")
_FURTHEST = 500.0
"""Bars that lie further than this inside an edge's bearing are not that edge's."""
_OVERRUN = 300.0
"""How far past its ends, besides its bearing, a straight edge still takes the bars that stand in line with its own."""
_IN_LAYER = 2.5
"""The mm by which a bar may miss the depth of its layer and need no figure."""
_PARALLEL = 0.99999
_SQUARE = 0.98
"""Cosines. A dowel stands square to an arch, and so not quite square to the arch's facet."""
_PAST_THE_END = 0.5
"""What a mm past the end of an edge counts for, beside a mm from the edge, in choosing a bar's edge."""
_ON_THE_PIECE = 0.01
_GRAZING = 0.02
"""The sine under which a bar is not taken to cross an edge."""
_SIDES: tuple[tuple[Side, Side], ...] = (("left", "right"), ("bottom", "top"))


def edge_sets(
    plate: Plate, groups: Sequence[BarGroup], layers: Sequence[LayerNote]
) -> tuple[list[TabulatedBars], list[BarGroup]]:
    """The rows of one plate, and the groups that are left to its plans."""
    edges, left = _PlateEdges(plate, layers, MeshLines(plate, groups)), []
    sets: list[TabulatedBars] = []
    for group in groups:
        if group.role in ROLES and not group.stepped and (found := edges.sets_of(group)):
            sets += found
        else:
            left.append(group)
    sets.sort(key=lambda each: (edges.order(each), ROLES.index(each.role), -each.count))
    for join in (in_one_row, _side_by_side, on_both_faces, at_both_edges):
        sets = merged(sets, join)
    return sorted(sets, key=lambda each: (edges.order(each), ROLES.index(each.role))), left


def _side_by_side(one: TabulatedBars, other: TabulatedBars) -> TabulatedBars | None:
    """Bars along an edge that lie at one depth, or chairs of one pattern."""
    both = None if one.places else at_one_depth(one, replace(other, count=one.count, from_edge=one.from_edge))
    return both and replace(
        both, count=one.count + other.count, from_edge=tuple(sorted(one.from_edge + other.from_edge))
    )


class _PlateEdges:
    """The straight pieces of a plate's outline and of its openings, which bars are measured from."""

    def __init__(self, plate: Plate, layers: Sequence[LayerNote], mesh: MeshLines) -> None:
        self.plate, self.origin, self.mesh = plate, origin_of(plate), mesh
        self.covers = {note.layer: note.cover for note in layers if note.plate == plate.id}
        # A threshold is no edge that the views name.
        self.pieces = [edge for edge in plate.edges if not plate.jointed or edge.kind != "free"]
        self.names = [EdgeName(False, edge.name) for edge in self.pieces]
        self.outer = len(self.pieces)
        """So many of the first pieces are of the outline."""
        curved = [any(o.name == e.name and o.tangent @ e.tangent < _PARALLEL for o in self.pieces) for e in self.pieces]
        for opening in without_sleeves(plate).openings:
            curved += [bool(opening.diameter)] * len(opening.outline)
            corners = opening.outline[::-1]
            self.pieces += [Edge(a, b) for a, b in zip(corners, (*corners[1:], corners[0]), strict=True)]
            self.names += [EdgeName(True, opening.name)] * len(corners)
        self.firsts = np.array([self.names.index(name) for name in self.names])
        """For each piece, the first piece of its edge."""
        self.one_edge = self.firsts[:, None] == self.firsts
        """For each two pieces, whether they are of the same edge."""
        self.curved = np.array(curved)
        """Whether each piece is a facet of an arch or of a round opening."""
        self.rim = plate.outline.boundary
        self.supports = shapely.union_all([each.footprint for each in plate.line_supports if not each.joined])
        self.starts = np.array([piece.start for piece in self.pieces])
        self.tangents = np.array([piece.tangent for piece in self.pieces])
        self.inwards = np.array([piece.inward for piece in self.pieces])
        self.lengths = np.array([piece.length for piece in self.pieces])
        self.bearings = np.array([piece.bearing for piece in self.pieces])
        self.level = (np.abs(self.inwards).max(axis=1) > _PARALLEL) & ~self.curved
        """Whether each piece is a straight edge along x or y."""

    def order(self, bars: TabulatedBars) -> tuple[object, ...]:
        """The edges of the outline, then the openings, and the chairs last."""
        first = self.names.index(EdgeName(bars.edges[0].opening, bars.edges[0].name)) if bars.edges else len(self.names)
        if first < self.outer and self.plate.jointed:
            first = 0
        return first, tuple(map(name_order, bars.edges))

    def sets_of(self, group: BarGroup) -> list[TabulatedBars] | None:
        """None unless every bar of the group can be given in the table."""
        if group.role == "chair":
            return [replace(TabulatedBars.of(self.plate, group, len(group.paths), None), spacing=group.spacing)]
        paths = self.plate.frame.to_local(group.paths)
        if group.role == "edge":
            along = [self._along(group, path) for path in paths] if paths.shape[1] == 2 else [None]
            return [each for each in along if each] if all(along) else None
        if paths.shape[1] not in ((4,) if group.role == "loop" else (2, 3)):
            return None
        return self._crossing(group, paths)

    def _line(self, piece: int) -> shapely.LineString:
        """The whole edge that a piece is a part of, from its left or lower end."""
        lines = [self.pieces[i].line for i in np.flatnonzero(self.one_edge[piece])]
        line = shapely.line_merge(shapely.multilinestrings(lines))
        if not isinstance(line, shapely.LineString):  # straight, with a gap at a door
            corners = sorted(shapely.get_coordinates(line).round(3).tolist())
            line = shapely.LineString([corners[0], corners[-1]])
        first, last = shapely.get_coordinates(line)[[0, -1]].round(1).tolist()
        return line if first <= last else line.reverse()

    def _depth(self, z: float, face: Face | None) -> int:
        return round(self.plate.thickness / 2 + float(-z if face == "top" else z))

    def _along(self, group: BarGroup, path: Floats) -> TabulatedBars | None:
        """One straight bar, at the nearest piece of the outline that it runs along."""
        flat, count = path[:, :2], self.outer
        direction = (flat[1] - flat[0]) / max(float(norm(flat[1] - flat[0])), 1e-9)
        offsets = flat[:, None] - self.starts
        away, reach = dot(offsets[0], self.inwards), np.sort(dot(offsets, self.tangents), axis=0)
        beside = (np.abs(self.tangents @ direction) > _PARALLEL) & (reach[1] > 0) & (reach[0] < self.lengths)
        beside &= (away > 0) & (away < self.bearings + _FURTHEST) & ~self.curved
        if not beside[:count].any():
            return None
        piece, axis = int(np.where(beside, away, np.inf)[:count].argmin()), int(np.abs(direction).argmax())
        if abs(direction[axis]) > _PARALLEL:
            name, ends = "xy"[axis], flat[:, axis] - self.origin[axis]
        else:
            start, end = shapely.get_coordinates(self._line(piece))
            name, ends = "s", (flat - start) @ (end - start) / norm(end - start)
        return replace(
            TabulatedBars.of(self.plate, group, 1, group.face),
            edges=(self.names[piece],),
            ends=BarPlaces(name, ((round(ends.min()), round(ends.max())),)),
            from_edge=(round(away[piece]),),
            depth=self._depth(path[0, 2], group.face),
        )

    def _legs(self, group: BarGroup, paths: Floats) -> Floats:
        """(bar, 2, 3): the head and the tip of the leg that lies in the plate. Of a U-bar, that at the bottom face."""
        if paths.shape[1] == 4:
            return paths[:, 1::-1] if paths[0, 0, 2] < paths[0, 3, 2] else paths[:, 2:]
        if paths.shape[1] == 3:
            # A dowel's bend is a foot at its inner end.
            end = own_leg(self.plate, group).end
            return paths[:, [end, 1] if group.role == "dowel" else [1, end]]
        ends = shapely.points(paths[..., :2])
        inside = shapely.distance(ends, self.rim) * np.where(shapely.contains(self.plate.outline, ends), 1, -1)
        return np.where((inside[:, 0] <= inside[:, 1])[:, None, None], paths, paths[:, ::-1])

    def _crossing(self, group: BarGroup, paths: Floats) -> list[TabulatedBars] | None:
        """Each bar belongs to the edge that its line crosses nearest to its head."""
        legs = self._legs(group, paths)
        heads, steps = legs[:, 0, :2], legs[:, 1, :2] - legs[:, 0, :2]
        if np.abs(legs[:, 1, 2] - legs[:, 0, 2]).max() > 1 or (
            group.role == "starter" and shapely.intersects_xy(self.supports, *heads.T).any()
        ):
            return None
        directions = steps / norm(steps)[:, None]
        rates = directions @ self.inwards.T
        ahead = dot(self.starts - heads[:, None], self.inwards) / np.where(np.abs(rates) < _GRAZING, np.nan, rates)
        stations = dot(heads[:, None] + ahead[..., None] * directions[:, None] - self.starts, self.tangents)
        past = np.maximum(np.maximum(-stations, stations - self.lengths), 0)
        outside = ahead * rates
        runs_on = ~self.curved & ((outside < 0) | (rates > _SQUARE))
        on_piece = past < _ON_THE_PIECE
        crossed = on_piece | (runs_on & (past < self.bearings + _OVERRUN))
        near = crossed & (rates > 0) & (-outside < self.bearings + _FURTHEST)
        if group.role == "loop":  # only dowels and starters reach out of the concrete
            near &= outside < _OVERRUN
        # One side of an opening does not run on where a bar meets another.
        near &= on_piece | ~((near & on_piece) @ self.one_edge)
        if not near.any(axis=1).all():
            return None
        pieces = np.where(near, np.abs(ahead) + _PAST_THE_END * past, np.inf).argmin(axis=1)
        chosen = np.arange(len(legs)), pieces
        # Bars at two sides of an opening, or at unlike distances from an edge along x or y, have a row each.
        headings = directions.round(3) * (np.abs(directions @ directions[0]) > _PARALLEL).all()
        distances = np.where(self.level[pieces], ahead[chosen].round(), 0)
        rows = defaultdict(list)
        for bar, key in enumerate(np.column_stack([self.firsts[pieces], headings, distances]).tolist()):
            rows[tuple(key)].append(bar)
        on_piece[chosen] = True
        ahead[~on_piece] = np.nan
        bars = (np.array(rows[key]) if len(rows) > 1 else slice(None) for key in sorted(rows))
        sets = [self._set(group, paths[own], legs[own], pieces[own], ahead[own]) for own in bars]
        return [each for each in sets if each] if all(sets) else None

    def _set(self, group: BarGroup, paths: Floats, legs: Floats, pieces: Ints, ahead: Floats) -> TabulatedBars | None:
        """Bars at one edge. `ahead` is (bar, piece): how far from its head a bar's line crosses a piece, if it does."""
        heads, steps, z = legs[:, 0, :2], legs[:, 1, :2] - legs[:, 0, :2], float(legs[0, 0, 2])
        directions, first = steps / norm(steps)[:, None], int(pieces[0])
        met, axis = ahead[np.arange(len(legs)), pieces], int(np.abs(directions[0]).argmax())
        name: EdgeName | None = self.names[first]
        face, spacing, in_layer = _face_of(group, z), max(group.spacing, default=0), False
        if (np.abs(directions[:, axis]) > _PARALLEL).all():
            others = ahead[:, self.one_edge[first]] - met[:, None]
            name = _with_side(self.names[first], others, directions[0])
            in_layer = self._in_layer(group, paths[0, :, 2], z, face, axis)
            values = heads[:, 1 - axis] - self.origin[1 - axis]
            tied = in_layer and group.role in _TIED_TO_MESH
            beside = self.mesh.beside(1 - axis, values) if tied else 0
            places = replace(places_of("xy"[1 - axis], values - beside, spacing), beside=beside)
        elif first < self.outer and (dot(directions, self.inwards[pieces]) > _SQUARE).all():
            crossings = shapely.points(heads + met[:, None] * directions)
            places = places_of("s", shapely.line_locate_point(self._line(first), crossings), spacing)
        else:
            return None
        if name is None:
            return None
        return replace(
            TabulatedBars.of(self.plate, group, len(legs), face),
            leg=own_leg(self.plate, group).length if paths.shape[1] == 3 else None,
            edges=(name,),
            places=places,
            from_edge=self._from_edge(group, heads, pieces),
            depth=None if in_layer else self._depth(z, face),
        )

    def _from_edge(self, group: BarGroup, heads: Floats, pieces: Ints) -> tuple[int, int]:
        """The least and the greatest distance, to the outside of a bend or to a straight end."""
        away = dot(heads - self.starts[pieces], self.inwards[pieces])
        if self.curved[pieces[0]]:
            away = np.copysign(shapely.distance(shapely.points(heads), self._line(int(pieces[0]))), away)
        if group.mandrel and group.role != "dowel":
            away -= group.diameter / 2
        return round(away.min()), round(away.max())

    def _in_layer(self, group: BarGroup, zs: Floats, z: float, face: Face | None, axis: int) -> bool:
        """Whether a bar's outside is flush with its layer, or a U-bar is centred between its two layers."""
        covers = {each: self.covers.get(Layer.of(each, axis), np.inf) for each in FACES}
        if group.role == "loop":
            return bool(abs(zs.max() + zs.min() - covers["bottom"] + covers["top"]) / 2 <= _IN_LAYER)
        return face is not None and abs(self._depth(z, face) - group.diameter / 2 - covers[face]) <= _IN_LAYER


def _with_side(name: EdgeName, others: Floats, direction: Floats) -> EdgeName | None:
    """`others` are the bars' further crossings with the edge, measured from their own along `direction`.

    None if their own is not the outermost, since no side could then name it.
    """
    if (others * (1 if name.opening else -1) > 1).any():
        return None
    if not name.opening and not (np.abs(others) > 1).any():
        return name
    axis = int(np.abs(direction).argmax())
    return replace(name, side=_SIDES[axis][bool(direction[axis] > 0) == name.opening])


def _face_of(group: BarGroup, z: float) -> Face | None:
    """A corner bar's is the face at which its leg lies in this plate."""
    if group.role == "corner":
        return "top" if z > 0 else "bottom"
    return group.face
