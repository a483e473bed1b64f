"""Where the ties run, and how much of the floor each support serves."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

from detailer.design.ties.rules import REACH
from detailer.geometry.arrays import Point
from detailer.model.floor import NEAR, Floor, LineSegment, Post, Support
from detailer.model.ties import Site

LOST_STOREYS = 2.25
"""The most of a wall that is taken as lost, in storey heights."""


def pieces(floor: Floor, line: LineSegment) -> list[LineSegment]:
    """The parts of a bearing line along which nothing changes."""
    ends = {end for other in (*floor.supports, *floor.sides) if other.axis == 0 for end in (other.start, other.end)}
    cuts = sorted({line.start, line.end, *(end for end in ends if line.covers(end, -NEAR))})
    return [LineSegment(0, line.at, a, b) for a, b in pairwise(cuts)]


def middles(floor: Floor, line: LineSegment) -> list[Point]:
    return [piece.point(piece.middle) for piece in pieces(floor, line)]


def outward(floor: Floor, point: Point) -> int:
    side = floor.side_at(point, 0)
    return side.out if side else 0


def parts(floor: Floor, line: LineSegment) -> Iterator[Site]:
    """A bearing line, cut where it passes between the edge and the inside of the floor."""
    ends = {end for side in floor.sides if side.shared(line) for end in (side.start, side.end)}
    for a, b in pairwise(sorted({line.start, line.end, *(end for end in ends if line.covers(end, -NEAR))})):
        yield Site(0, line.at, a, b, outward(floor, line.point((a + b) / 2)))


def served(floor: Floor, line: LineSegment) -> float:
    """s of a bearing line: half-way to the next on each side, or out to the edge."""
    return max(
        sum(floor.spans(point)) / 2 + (side.edge if (side := floor.side_at(point, 0)) else 0.0)
        for point in middles(floor, line)
    )


def holds_of(floor: Floor, line: LineSegment) -> list[float]:
    """Along a bearing line: its ends, its columns, and the walls that a beam on it can rest on."""
    places = {line.start, line.end, *(post.at[0] for post in floor.posts if line.holds(post.at))}
    for wall in (support for support in floor.supports if support.kind == "wall"):
        ends = [wall.start, wall.end] if wall.shared(line) else []
        crossing = [wall.at] if wall.axis == 1 and line.holds((wall.at, line.at)) and wall.covers(line.at) else []
        places.update(ends + crossing)
    return sorted(places)


def panels(floor: Floor, support: Support) -> list[LineSegment]:
    """A wall between its side supports, or a beam between the members that it rests on."""
    cuts = {support.start, support.end, *(at for at in holds_of(floor, support) if support.covers(at, -REACH))}
    return [LineSegment(0, support.at, a, b) for a, b in pairwise(sorted(cuts))]


def seats(floor: Floor, wall: Support) -> dict[Point, list[LineSegment]]:
    """Where beams rest on a wall, with their spans that end there."""
    found: dict[Point, list[LineSegment]] = {}
    for beam in (support for support in floor.supports if support.kind == "beam"):
        for panel in panels(floor, beam):
            for end in filter(wall.holds, (panel.point(panel.start), panel.point(panel.end))):
                found.setdefault(end, []).append(panel)
    return found


def between_lines(floor: Floor, line: LineSegment) -> list[LineSegment]:
    """A line along the span, cut where bearing lines meet it."""
    cuts = {other.at for other in floor.bearing_lines if other.covers(line.at) and line.covers(other.at, -REACH)}
    return [LineSegment(1, line.at, a, b) for a, b in pairwise(sorted({line.start, line.end, *cuts}))]


def around(floor: Floor, post: Post) -> LineSegment:
    """From the support before a column to the one after it."""
    line, u = next(line for line in floor.bearing_lines if line.holds(post.at)), post.at[0]
    holds = holds_of(floor, line)
    before = max((at for at in holds if at < u - REACH), default=min(u, line.start))
    return LineSegment(0, line.at, before, min((at for at in holds if at > u + REACH), default=max(u, line.end)))


@lru_cache(maxsize=4)
def crossings(floor: Floor) -> tuple[Site, ...]:
    """Where a joint tie passes over a bearing line or ends at one. Beside a side of the ring there is none."""
    origin, step = floor.net.bounds[0], floor.tie_spacing
    sides, found = [side for side in floor.sides if side.axis == 1], []
    for line in floor.bearing_lines:
        near = [side.at for side in sides if side.covers(line.at)]
        for k in range(math.ceil((line.start - origin) / step), math.floor((line.end - origin) / step) + 1):
            u = origin + k * step
            if all(abs(u - at) >= REACH for at in near):
                found.append(Site(0, line.at, u, u, outward(floor, (u, line.at))))
    return tuple(found)


def longest_span(floor: Floor, points: Sequence[Point]) -> float:
    return max(span for point in points for span in floor.spans(point))


def evenly(line: LineSegment, most: float, least: int = 1) -> list[float]:
    """Places at a round spacing of at most `most`, and no more than half of it from the ends."""
    count = max(least, math.ceil(line.length / most - 1e-9))
    step = max(min(math.ceil(line.length / count / 50 - 1e-9) * 50, most), line.length / count)
    return [line.middle + (i - (count - 1) / 2) * step for i in range(count)]


def spacing(line: LineSegment, places: Sequence[float]) -> float:
    """The length of a line that each of its even places serves."""
    return places[1] - places[0] if len(places) > 1 else line.length
