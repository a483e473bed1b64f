"""The table of edges: the U-bars, corner bars, starters and dowels that cross each edge, and the bars along it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import shapely

from detailer.geometry.arrays import Floats, dot
from detailer.model.bars import Role
from detailer.model.plate import LARGEST_FRAMED, Edge, Plate
from detailer.readback.cage import BarRun
from detailer.readback.lines import unit
from detailer.readback.plates.bar_tables.rows import BarRow, UnreadableCell, figures, named_in, same_name, span_of
from detailer.readback.vocabulary import names_plate, pattern, wordings

_LEGS: dict[Role, tuple[int, ...]] = {
    "loop": (3,), "corner": (0, 2), "starter": (0, 2), "dowel": (0, 2), "edge": (0,), "chair": (),
}  # fmt: skip
"""The kinds of bar that the table has, and how many legs the schedule may give each; a straight bar has none."""
_SIDES = {"left": (0, -1), "right": (0, 1), "bottom": (1, -1), "top": (1, 1)}
"""The axis and the way of each side of an opening or an arch."""
_GRAZING = 0.02
"""The sine under which a bar is not taken to cross an edge."""
_IN_LINE = 0.99999
"""The cosine from which the pieces of an edge are in one line, as they are on the two sides of a door."""


@dataclass(frozen=True)
class NamedEdge:
    """An edge of the outline, or an opening, as a row names it."""

    pieces: tuple[Edge, ...]
    """Each has the concrete on its left."""
    opening: bool
    curved: bool
    side: str = ""
    """Which part is meant, where a line of bars meets it twice."""
    framed: bool = False
    """Whether it is a small round opening, at which bars end in line."""

    @cached_property
    def line(self) -> shapely.LineString:
        """From its left end, or else its lower."""
        merged = shapely.line_merge(shapely.multilinestrings([piece.line for piece in self.pieces]))
        line = max(shapely.get_parts(merged), key=shapely.length)
        first, last = shapely.get_coordinates(line)[[0, -1]].round(1).tolist()
        return line if first <= last else line.reverse()

    @cached_property
    def inwards(self) -> Floats:
        return np.array([piece.inward for piece in self.pieces])


def edge_runs(row: BarRow) -> tuple[list[BarRun], int]:
    """The bars of one row, and at how many edges it holds. Chairs carry nothing, and give no bars."""
    kind = row.cells["kind"]
    if not (role := next((role for role in _LEGS if kind.lower() in wordings(f"roles.{role}")), None)):
        raise UnreadableCell(kind)
    if role == "chair":
        return [], 1
    if len(row.listed.legs) not in _LEGS[role] or (role == "loop" and row.listed.angles != (90, 90)):
        raise UnreadableCell(f"{kind} | {row.called.text}")
    edges = named_in(row.cells["edge"], partial(_edge_named, row.rules.plate))
    if role == "edge":
        return [_along(row, edge) for edge in edges], len(edges)
    if role == "corner" and not row.called.faces:
        raise UnreadableCell(row.called.text)
    return [run for edge in edges for run in _crossing(row, role, edge)], len(edges)


def _edge_named(plate: Plate, text: str) -> NamedEdge | None:
    """For "Seinä 2", "Reuna 3" or "SO-1, vasen"."""
    name, _, word = text.rpartition(",")
    side = next((key for key in _SIDES if word.strip().lower() in wordings(f"tables.{key}")), "")
    name = name.strip() if side else text
    for opening in plate.openings if side else ():
        if same_name(name, opening.name):
            corners = opening.outline[::-1]
            pieces = tuple(map(Edge, corners, (*corners[1:], corners[0])))
            return NamedEdge(pieces, True, bool(opening.diameter), side, 0 < (opening.diameter or 0) <= LARGEST_FRAMED)
    number = found[found.lastindex or 1] if (found := pattern("notes.edge").fullmatch(name)) else name
    pieces = tuple(edge for edge in plate.edges if edge.name == number or names_plate(name, edge.name))
    curved = any(piece.tangent @ pieces[0].tangent < _IN_LINE for piece in pieces)
    return NamedEdge(pieces, False, curved, side) if pieces else None


def _along(row: BarRow, edge: NamedEdge) -> BarRun:
    """Straight bars beside a straight edge, one at each of the distances that the row gives."""
    axis, reach = row.reach("place")
    distances, piece = figures(row.cells["from_edge"]), edge.pieces[0]
    if len(distances) != row.count:
        row.disagrees(f"its place holds {len(distances)} bars.", (row.count, len(distances), "bars"))
    start, end = shapely.get_coordinates(edge.line)[[0, -1]]
    along = unit(end - start)
    if edge.curved or edge.opening or (axis != "s" and abs(along["xy".index(axis)]) < _GRAZING):
        raise UnreadableCell(f"{row.cells['edge']} | {row.cells['place']}")
    if axis != "s":
        k = "xy".index(axis)
        reach = (reach + row.origin[k] - start[k]) / along[k]
    aside = np.outer(distances[: row.count], piece.inward)
    return row.run("edge", start + aside[:, None] + np.outer(reach, along))


def _crossing(row: BarRow, role: Role, edge: NamedEdge) -> Iterator[BarRun]:
    """Bars that run from an edge into the plate.

    Where their distance from the edge varies, each is taken to start at the furthest and to end as if it started at
    the nearest. The first starts at the nearest, for the check of its cover.
    """
    axis, spreads = row.spreads(evenly=role == "dowel" or row.cells["place"].lower().startswith("s"))
    (length, beyond), (nearest, furthest) = row.legs(), span_of(row.cells["from_edge"])
    foot = beyond[0] if role == "dowel" and beyond else 0  # a dowel is bent at its inner end, if at all
    beyond = () if foot else beyond
    to_centre = row.called.diameter / 2 if beyond else 0.0
    for spread in spreads:
        if axis == "s":
            feet, inwards, ways = _square_to_edge(edge, spread.places)
        else:
            k = "xy".index(axis)
            feet, inwards, ways = _on_lines(edge, spread.places + row.origin[k], 1 - k, row.cells["edge"])
        near, far = (_heads(edge, feet, inwards, ways, distance + to_centre) for distance in (nearest, furthest))
        if edge.framed:  # the bar that is nearest to the hole sets the line of all
            far = near = near + (dot(near, ways).max() - dot(near, ways))[:, None] * ways
        far[0] = near[0]
        run = row.run(role, np.stack([far, near + length * ways], axis=1))
        yield replace(run, spacing=spread.spacing, beyond=beyond, past_tip=foot)


def _square_to_edge(edge: NamedEdge, stations: Floats) -> tuple[Floats, Floats, Floats]:
    """For bars so far along an edge: where each crosses it, the edge's normal there, and the bar's direction."""
    feet = shapely.line_interpolate_point(edge.line, stations.clip(0))
    lines = np.array([piece.line for piece in edge.pieces], dtype=object)
    inwards = edge.inwards[shapely.distance(feet[:, None], lines).argmin(axis=1)]
    return shapely.get_coordinates(feet), inwards, inwards


def _on_lines(edge: NamedEdge, places: Floats, axis: int, text: str) -> tuple[Floats, Floats, Floats]:
    """The same for bars along an axis. A straight piece runs on past its ends for a bar that meets none."""
    starts, ends = (np.array([getattr(piece, end) for piece in edge.pieces]) for end in ("start", "end"))
    facing, outermost = edge.inwards[:, axis], 0
    if edge.side:
        side_axis, outermost = _SIDES[edge.side]
        facing = (facing * (outermost if edge.opening else -outermost)).clip(0) * (side_axis == axis)
    if not len(pieces := np.flatnonzero(np.abs(facing) > _GRAZING)):
        raise UnreadableCell(text)
    starts, steps = starts[pieces], (ends - starts)[pieces]
    shares = (places[:, None] - starts[:, 1 - axis]) / steps[:, 1 - axis]
    crossings = starts + shares[..., None] * steps
    past = np.maximum(np.maximum(-shares, shares - 1), 0) * np.abs(steps[:, 1 - axis])
    chosen = (past.round(1) - 1e-6 * outermost * crossings[..., axis]).argmin(axis=1)
    inwards = edge.inwards[pieces[chosen]]
    return crossings[np.arange(len(places)), chosen], inwards, np.outer(np.sign(inwards[:, axis]), np.eye(2)[axis])


def _heads(edge: NamedEdge, feet: Floats, inwards: Floats, ways: Floats, distance: float) -> Floats:
    """The point of each bar's line that lies so far inside the edge; outside it, if the distance is negative."""
    ahead = distance / dot(inwards, ways)
    if edge.curved and distance:
        band = shapely.multilinestrings([piece.line for piece in edge.pieces]).buffer(abs(distance), quad_segs=32)
        rays = shapely.linestrings(np.stack([feet, feet + np.sign(distance) * edge.line.length * ways], axis=1))
        beyond = shapely.distance(shapely.points(feet), shapely.difference(rays, band))
        ahead = np.where(beyond > 0, np.sign(distance) * beyond, ahead)
    return np.asarray(feet + ahead[:, None] * ways)
