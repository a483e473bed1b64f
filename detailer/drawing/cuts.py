"""Chooses where a single plate is cut: once each way, and once for each kind of edge, support and field."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from detailer.drawing.bar_sets import EdgeName, TabulatedBars
from detailer.drawing.cutting import FAR, Cut, footprints, frame_through
from detailer.drawing.placing import LEVEL, UPRIGHT, square_to
from detailer.drawing.wording import Words
from detailer.geometry.arrays import Floats, Frame, norm
from detailer.model.bars import BarGroup
from detailer.model.element import Element
from detailer.model.plate import Edge, Plate

_CROSSING = ("loop", "corner", "dowel", "starter")
_ALONG = ("jamb", "edge")
_SQUARE = 0.9999
_LONGEST_LEG = 2500.0
"""Of what a detail shows of a bar, in the plate or out of it."""
_SHORTEST_DETAIL = 600.0
_SHARES = (0.6, 0.35, 0.8, 0.15, 0.88, 0.5, 0.25, 0.06, 0.94)
"""Of an edge's length: where it may be cut, the best first."""
_BEHIND = 1200.0
"""How far into the plate a detail had better meet no opening or support."""
_AT_HAND = 80.0
"""A bar this near to a cut is seen in it."""


_Trim = tuple[BarGroup, Floats, Floats]
"""A group at an edge, its paths in the plate's plane, and the same as lines."""


@dataclass(frozen=True)
class CutLine:
    """A stretch of the plate, from `start` to `end` along `direction` from `at`."""

    caption: str
    at: Floats
    direction: Floats
    start: float
    end: float
    roles: frozenset[str]
    edges: frozenset[EdgeName] = frozenset()
    """All the edges of its kind."""


@dataclass(frozen=True)
class TypicalDetail:
    """A detail of a single plate."""

    cut: Cut
    edges: frozenset[EdgeName]
    """Those that it stands for."""

    @property
    def marked(self) -> bool:
        """Whether a plan shows where it is cut. That of an outer edge is named at each edge of its kind instead."""
        return all(edge.opening for edge in self.edges) and "chair" not in self.cut.roles


def detail_for(details: Sequence[TypicalDetail], bars: TabulatedBars) -> str:
    """The name of its edge's detail. Bars that are not typical of their edge take another that has such bars."""
    edges = {EdgeName(edge.opening, edge.name) for edge in bars.edges}
    ranked = [((bars.role in detail.cut.roles, bool(edges & detail.edges)), detail.cut.name) for detail in details]
    rank, name = max(ranked, key=lambda pair: pair[0], default=((False, False), ""))
    return name if any(rank) else ""


def section_cuts(element: Element) -> list[Cut]:
    (plate,) = element.plates
    groups = flat_groups(element, plate)
    return [Cut(name, plate, _section_plane(plate, groups, i), (-FAR, -FAR, FAR, FAR)) for i, name in enumerate("AB")]


def typical_details(element: Element, sets: Sequence[TabulatedBars], words: Words) -> list[TypicalDetail]:
    """`sets` are the rows of the table of edges."""
    (plate,) = element.plates
    groups, found = flat_groups(element, plate), list[TypicalDetail]()
    lines = [*_edge_lines(plate, groups, sets, element.basis.rock, words), *_support_lines(plate, groups, words)]
    shown = {role for line in lines for role in line.roles}
    lines += [line for line in field_lines(plate, groups, words) if not line.roles & shown]
    for i, line in enumerate(lines, 1):
        frame = frame_through(plate, line.at, line.direction)
        ends = line.at + np.outer([line.start, line.end], line.direction)
        corners = [(*end, z) for end, z in zip(ends, (-_LONGEST_LEG, _LONGEST_LEG), strict=True)]
        seen = frame.to_local(plate.frame.to_global(corners))[:, :2]
        (left, bottom), (right, top) = seen.min(axis=0).tolist(), seen.max(axis=0).tolist()
        cut = Cut(f"D{i}", plate, frame, (left, bottom, right, top), line.caption, line.roles)
        found.append(TypicalDetail(cut, line.edges))
    return found


def flat_groups(element: Element, plate: Plate) -> list[tuple[BarGroup, Floats]]:
    """The plate's groups, each with its paths in the plate's plane."""
    return [(g, plate.frame.to_local(g.paths)[..., :2]) for g in element.groups if g.plate == plate.id]


def _section_plane(plate: Plate, groups: Sequence[tuple[BarGroup, Floats]], axis: int) -> Frame:
    """The plane along an axis that meets the most openings and groups, clear of edges that run with it."""
    other = 1 - axis
    low, high = plate.outline.bounds[other], plate.outline.bounds[other + 2]
    middles = [opening.polygon.centroid.coords[0][other] for opening in plate.openings]
    places = np.array([*np.linspace(low, high, 23)[2:-2], *middles])
    scores = -2 * np.abs((places - low) / (high - low) - 0.45)
    for group, paths in groups:
        scores += 0.2 * (group.role != "base") * _within(places, paths[..., other])
    for opening in plate.openings:
        scores += min(opening.size / 400, 4) * _within(places, np.array(opening.outline)[:, other])
    for column in plate.columns:
        scores += _within(places, shapely.get_coordinates(column.footprint)[:, other])
    for edge in plate.sides:
        if abs(edge.tangent[axis]) > 0.95:
            scores -= 10 * (1 - np.abs(places - edge.start[other]) / (300 + edge.bearing)).clip(0)
    for support in plate.line_supports:
        if abs(support.start[other] - support.end[other]) < support.width:
            scores -= 10 * (np.abs(places - support.start[other]) < support.width)
    return frame_through(plate, np.full(2, places[scores.argmax()].round()), np.eye(2)[axis])


def _within(places: Floats, values: Floats) -> Floats:
    return np.where((places > values.min()) & (places < values.max()), 1.0, 0.0)


def _edge_lines(
    plate: Plate, groups: Sequence[tuple[BarGroup, Floats]], sets: Sequence[TabulatedBars], rock: bool, words: Words
) -> Iterator[CutLine]:
    """One for each kind of edge. Supported edges that are lined with bars are another kind than bare ones."""
    trims = [(g, paths, shapely.linestrings(paths)) for g, paths in groups if g.role in (*_CROSSING, *_ALONG)]
    lined = _lined_edges(plate, sets)
    kinds: dict[tuple[str, bool], list[Edge]] = {}
    for edge in plate.sides:
        kind = _kind_of(plate, edge, rock)
        kinds.setdefault((kind, edge.kind == "free" or edge.name in lined), []).append(edge)
    sleeves = {sleeve.name for sleeve in plate.sleeves}
    for (kind, with_bars), edges in kinds.items():
        names = {EdgeName(kind == "opening", edge.name) for edge in edges}
        options = [_edge_line(plate, edge, kind, trims, with_bars, words) for edge in edges if edge.name not in sleeves]
        if options and ((best := max(options, key=lambda option: option[0])[1]).roles or kind != "opening"):
            yield replace(best, edges=frozenset(names))


def _lined_edges(plate: Plate, sets: Sequence[TabulatedBars]) -> set[str]:
    """The outer edges that bars cross along at least half their length."""
    spare = Counter[str]()
    for edge in plate.edges:
        spare[edge.name] -= round(edge.length / 2)
    for bars in (bars for bars in sets if bars.places):
        spare.update({edge.name: bars.count * max(bars.spacing, default=0) for edge in bars.edges if not edge.opening})
    return {name for name, length in spare.items() if length >= 0}


def _kind_of(plate: Plate, edge: Edge, rock: bool) -> str:
    """As the captions of details have it."""
    if edge.kind != "free":
        return "rock" if rock else edge.kind
    return "opening" if any(opening.name == edge.name for opening in plate.openings) else "free"


def _edge_line(
    plate: Plate, edge: Edge, kind: str, trims: Sequence[_Trim], with_bars: bool, words: Words
) -> tuple[tuple[float, ...], CutLine]:
    """With its merit: an edge along x or y is best, then one that has bars or not as its kind has, then a plain one."""
    square = np.abs(edge.tangent).max() > _SQUARE
    direction = edge.inward if square or edge.kind != "free" else np.eye(2)[np.abs(edge.inward).argmax()]
    direction = direction * np.sign(direction @ edge.inward)
    spot, plain = _plain_spot(plate, edge, trims, with_bars)
    at, bars = _edge_bars(plate, edge, spot, direction, trims)
    roles = frozenset(group.role for group, _ in bars)
    reach = np.concatenate([[0.0], *((path - at) @ direction for _, path in bars)])
    end = max(min(reach.max(), _LONGEST_LEG) + 200, edge.bearing + 400, _SHORTEST_DETAIL)
    start = min(reach.min() - 100, -350 if edge.bearing else -60)
    if kind == "opening" and plate.wall and abs(edge.inward[1]) > abs(edge.inward[0]):
        kind = "lintel" if edge.inward[1] > 0 else "sill"
    caption = words(f"details.{kind}", name=edge.name)
    merit = square, bool(roles) == with_bars, plain, len(roles), edge.length
    return merit, CutLine(caption, at, direction, start, end, roles)


def _plain_spot(plate: Plate, edge: Edge, trims: Sequence[_Trim], with_bars: bool) -> tuple[Floats, bool]:
    """A point of an edge where bars cross it or none do, and whether no opening and no support is behind it."""
    points = edge.start + np.outer(_SHARES, edge.length * edge.tangent)
    rays = shapely.linestrings(np.stack([points + edge.inward, points + _BEHIND * edge.inward], axis=1))
    plain = shapely.contains(plate.concrete, rays)
    for _, footprint in footprints(plate):
        plain &= ~shapely.intersects(footprint, rays)
    crossing = [
        lines
        for group, paths, lines in trims
        if group.role in _CROSSING and np.ptp(paths[0] @ edge.inward) > np.ptp(paths[0] @ edge.tangent)
    ]
    inside = shapely.points(points + 2 * plate.materials.cover * edge.inward)
    crossed = shapely.distance(inside, shapely.multilinestrings(np.concatenate(crossing))) < _AT_HAND if crossing else 0
    best = int((2 * (crossed == with_bars) + plain).argmax())
    return points[best], bool(plain[best])


def _edge_bars(
    plate: Plate, edge: Edge, at: Floats, direction: Floats, trims: Sequence[_Trim]
) -> tuple[Floats, list[tuple[BarGroup, Floats]]]:
    """Where to cut an edge, and a bar of each group that belongs to the edge there."""
    inside = shapely.Point(at + direction * (plate.materials.cover + 60))
    bars = []
    for group, paths, lines in trims:
        distances = shapely.distance(lines, inside)
        path = paths[distances.argmin()]
        runs_along = np.ptp(path @ edge.tangent) > np.ptp(path @ edge.inward)
        belongs = runs_along if group.role in _ALONG else np.ptp(path @ direction) > np.ptp(path @ square_to(direction))
        if belongs and distances.min() < max(0.6 * max(group.spacing, default=0), 200):
            bars.append((group, path if not runs_along else at[None]))
    for group, path in bars:
        if group.role == "dowel":
            at = at + float((path[0] - at) @ edge.tangent) * edge.tangent
            break
    return at, bars


def _support_lines(plate: Plate, groups: Sequence[tuple[BarGroup, Floats]], words: Words) -> Iterator[CutLine]:
    """A line support with starters, and the column that has the most links round it."""
    for support in plate.line_supports:
        edge = Edge(support.start, support.end)
        for group, paths in groups:
            path = paths[len(paths) * 2 // 3]
            over = shapely.distance(shapely.points(paths), support.footprint).min(axis=1) < 1
            if group.role == "starter" and over.mean() > 0.8:
                at = edge.start + float((path[0] - edge.start) @ edge.tangent) * edge.tangent
                reach = max(float(np.abs((path - at) @ edge.inward).max()), support.width) + 200
                yield CutLine(
                    words("details.starters", name=support.name), at, edge.inward, -reach, reach, frozenset({"starter"})
                )
                break
    links = np.concatenate([np.empty((0, 2)), *(paths[:, 1] for g, paths in groups if g.role == "link")])
    counts = [int((norm(links - column.centre) < 4 * plate.thickness).sum()) for column in plate.columns]
    if any(counts):
        column = plate.columns[int(np.argmax(counts))]
        reach = column.size[0] / 2 + 3.5 * plate.thickness
        yield CutLine(
            words("details.column", name=column.name),
            np.array(column.centre),
            LEVEL,
            -reach,
            reach,
            frozenset({"link"}),
        )


def field_lines(plate: Plate, groups: Sequence[tuple[BarGroup, Floats]], words: Words) -> Iterator[CutLine]:
    """The layers in the open plate, in the plane of a link and in that of a chair."""
    for role in ("link", "chair"):
        found = [paths for group, paths in groups if group.role == role]
        if not found:
            continue
        paths = max(found, key=len)
        middles = paths.mean(axis=1)
        clear = shapely.distance(shapely.points(middles), plate.concrete.boundary).clip(0, 1800)
        i = int((clear - 0.05 * norm(middles - middles.mean(axis=0))).argmax())
        size = np.ptp(paths[i], axis=0)
        direction = LEVEL if size[0] >= size[1] else UPRIGHT
        reach = max(size.max() / 2 + 200, 450)
        yield CutLine(words(f"details.{role}"), middles[i], direction, -reach, reach, frozenset({role}))
