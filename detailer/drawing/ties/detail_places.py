"""Chooses the places of a floor that are drawn large: one of each kind of joint."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from detailer.drawing.wording import Words
from detailer.geometry.arrays import Floats, Point
from detailer.model.bars import BarGroup
from detailer.model.floor import Floor, LineSegment, Side, Support
from detailer.model.ties import Site, TiePlan, Verdict

IN_JOINT = 280.0
_SHARES = (0.3, 0.4, 0.45, 0.6, 0.7)
_FROM_COLUMN = 800.0
_MOST_TRIED = 6


@dataclass(frozen=True)
class TieDetail:
    """A place of the floor that is drawn large."""

    name: str
    caption: str
    at: Point
    axis: int | None
    """Of the line that a section cuts; None for a detail in plan."""
    out: int = 0


Found = tuple[object, str, list[str], Point, int | None, int]
"""What makes it like others, its wording, the ties that it shows, and its place, axis and outward side."""


def upright(group: BarGroup) -> bool:
    return bool(np.ptp(group.paths[0, :, :2], axis=0).max() < 1)


def cut_bars(floor: Floor, groups: Sequence[BarGroup], axis: int, at: Point) -> list[tuple[BarGroup, Floats]]:
    """The bars that a section across a line cuts, each with its place across the line and its level."""
    found = []
    for group in groups:
        paths = floor.turned(group.paths)
        a, b = paths[:, :-1].reshape(-1, 3), paths[:, 1:].reshape(-1, 3)
        cut = ((a[:, axis] - at[axis]) * (b[:, axis] - at[axis]) < 0) & (abs(a[:, 1 - axis] - at[1 - axis]) < IN_JOINT)
        found += [(group, point[[1 - axis, 2]]) for point in a[cut]]
    return found


def details_of(plan: TiePlan, groups: Sequence[BarGroup], words: Words) -> list[TieDetail]:
    kinds: dict[object, Found] = {}
    for found in (*_sections(plan, groups), *_corners(plan), *_members(plan)):
        first = kinds.setdefault(found[0], found)
        first[2].extend(name for name in found[2] if name not in first[2])
    return [
        TieDetail(f"D{i}", f"{words(f'tie_details.{key}')}: {_shown(names, words)}", at, axis, out)
        for i, (_, key, names, at, axis, out) in enumerate(kinds.values(), 1)
    ]


def _shown(names: Sequence[str], words: Words) -> str:
    """The first is drawn. The others are built alike, with marks of their own."""
    return names[0] + words("ties.likewise", names=", ".join(names[1:])) * (len(names) > 1)


def _lines(plan: TiePlan) -> list[Verdict]:
    return [verdict for verdict in plan.verdicts if verdict.tie.kind in ("ring", "internal")]


def _sections(plan: TiePlan, groups: Sequence[BarGroup]) -> Iterator[Found]:
    """One for each support along each ring or internal tie."""
    floor = plan.floor
    points = [site for v in plan.verdicts if v.tie.kind in ("joint", "edge_wall") for site in v.tie.sites]
    for verdict in _lines(plan):
        line = verdict.tie.sites[0]
        supports: Sequence[Support | None] = floor.supports_on(line)
        for support in supports or [None]:
            part = LineSegment(
                line.axis, line.at, max(line.start, (support or line).start), min(line.end, (support or line).end)
            )
            at = _plainest(floor, groups, part, [site.centre for site in points if site.axis == line.axis])
            key = f"{'side' if line.axis else 'edge' if line.out else 'inner'}_{support.kind if support else 'free'}"
            side = floor.side_at(at, line.axis)
            bars = sorted(
                (group.diameter, round((w - line.at) * (line.out or 1)), round(z))
                for group, (w, z) in cut_bars(floor, groups, line.axis, at)
            )
            alike = key, support and support.width, side and side.edge, verdict.bars, len({z for *_, z in bars})
            yield alike, key, [verdict.tie.name], at, line.axis, line.out


def _plainest(floor: Floor, groups: Sequence[BarGroup], part: LineSegment, ties: Sequence[Point]) -> Point:
    """Where to cut a stretch of a line: away from laps and columns, and at one of the crossing `ties` if it has any."""
    places = [at for at in ties if part.holds(at)] or [part.point(part.start + part.length * s) for s in _SHARES]
    clear = [at for at in places if all(np.hypot(*np.subtract(at, post.at)) > _FROM_COLUMN for post in floor.posts)]
    nearest = sorted(clear or places, key=lambda at: abs(at[part.axis] - part.middle))[:_MOST_TRIED]
    return min(nearest, key=lambda at: len(cut_bars(floor, groups, part.axis, at)))


def _corners(plan: TiePlan) -> Iterator[Found]:
    floor = plan.floor
    for verdict in _lines(plan):
        line = verdict.tie.sites[0]
        for way, along in ((-1, line.start), (1, line.end)):
            at = line.point(along)
            side = floor.side_at(at, 1)
            if line.axis == 0 and (key := _corner(line, way, side)):
                column = any(post.at == at for post in floor.posts)
                yield (key, column, bool(side and side.shaft)), key, [verdict.tie.name], at, None, 0


def _corner(line: Site, way: int, side: Side | None) -> str:
    if side is None:
        return "end_in_units"
    if line.out:
        return "outer_corner" if side.out == way else "inner_corner"
    return "" if line.at in (side.start, side.end) else "end_at_ring"


def _members(plan: TiePlan) -> Iterator[Found]:
    corners = set(plan.floor.net.exterior.coords)
    for verdict in plan.verdicts:
        kind, name = verdict.tie.kind, verdict.tie.name
        for site in verdict.tie.sites:
            if kind == "edge_column" and site.axis == 0 and site.centre not in corners:
                yield (kind, verdict.bars), kind, [name], site.centre, None, 0
        sides = [site for site in verdict.tie.sites if kind == "edge_wall" and site.axis == 1]
        if sides:
            yield "side_loop", "side_loop", [name], sides[len(sides) // 4].centre, None, 0
