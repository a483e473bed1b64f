"""The ring and the internal ties.

The bars of a bearing line turn at its ends and run on along the span. There they are lapped with the straight
bars of the ring's side, which makes the ring continuous round an outer corner. At an inner corner a bent bar
would burst out of the floor, so the side's bars run straight on into the units.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, product

import numpy as np
import shapely

from detailer.codes.bond import LAP_STAGGER, lap_addition
from detailer.codes.connections import THICKEST_JOINT_BAR
from detailer.design.ties.rules import LAP_GAP, LEAST_RING, REACH, TO_UNIT
from detailer.geometry.arrays import Point
from detailer.geometry.rounding import ceil_to, floor_to
from detailer.layout.ties.floor_layout import FloorLayout, TieBar
from detailer.layout.ties.sections import Section, steel_force
from detailer.model.floor import Side

_DOWEL_LANE = 20.0
"""From the middle of a wall along the span to the first bar beside its dowels."""
_SHIFTS = (0, 20, 40, 60, 80, 100, 120, -20, -40)
_TURN_SHIFTS = (0.0, 20.0, 40.0, 60.0, 80.0, 100.0, 120.0, 150.0, -20.0, -40.0, -60.0)


@dataclass(frozen=True)
class SideBars:
    diameter: int
    inset: float
    """From the side's line to its first bar."""


def cuts(start: float, end: float, extra: Point, lap: float, stock: float, late: bool) -> list[Point]:
    """From and to where each bar of a lapped line runs. `extra` is what the first and the last have besides.

    Neighbouring lines have their laps staggered: one is `late`.
    """
    whole = end - start + sum(extra)
    if whole <= stock:
        return [(start, end)]
    shift = ceil_to(LAP_STAGGER * lap / 2, 50)
    # Only the first and the last bar differ by the shift, so those between them may be longer.
    inner, outer = max(floor_to(stock - lap, 50), lap), max(stock - lap - shift - 150, lap)
    between = whole - lap - 2 * outer
    count = 2 + max(math.ceil(between / inner), 0)
    step = ceil_to(max((whole - lap) / count, between / max(count - 2, 1)), 50)
    first = start - extra[0] + (whole - lap - (count - 2) * step) / 2 + (shift if late else -shift)
    laps = [min(max(first + i * step, start + 2 * REACH), end - 2 * REACH - lap) for i in range(count - 1)]
    middle = [(a, a + ceil_to(b - a + lap, 50)) for a, b in pairwise(laps)]
    return [(start, start + ceil_to(laps[0] + lap - start, 100)), *middle, (end - ceil_to(end - laps[-1], 100), end)]


def place_sides(layout: FloorLayout, level: float) -> dict[Side, SideBars]:
    """The sides along the span lie at the level of the joint ties, side by side."""
    floor, rules, placed = layout.floor, layout.rules, {}
    for side in (side for side in floor.sides if side.axis == 1):
        force, sizes = steel_force(layout, side), layout.sizes(LEAST_RING[1], THICKEST_JOINT_BAR)
        options = [(count, size) for count in (2, 3, 4) for size in sizes]
        count, size = next(((n, d) for n, d in options if n * rules.yield_force(d) >= force), options[-1])
        pitch, lap = 2 * size + rules.clear(size), ceil_to(rules.lap(size), 50)
        walled = any(support.shared(side) for support in floor.supports)
        least = rules.cover + size / 2 - side.edge
        wanted = _DOWEL_LANE + size / 2 if walled else max(-((count - 1) * pitch + size) / 2, least)
        start, end = (_side_end(layout, side, at, way, size) for at, way in ((side.start, -1), (side.end, 1)))
        end = start + ceil_to(end - start, 10)
        lines = [cuts(start, end, (0, 0), lap, floor.detailing.stock_length, i % 2 == 1) for i in range(count)]
        insets = [wanted + shift for shift in _SHIFTS if wanted + shift >= (wanted if walled else least)]
        bars = layout.first_free(list(_side_bars(side, lines, size, inset, pitch, level)) for inset in insets)
        layout.add(side, "tie", bars)
        for bar in bars:
            layout.make_recess(bar)
        inward = [(side.at - float(bar.path[0, 0])) * side.out for bar in bars]
        layout.strips[side] = ceil_to(max(max(inward) + size / 2 + 2 * TO_UNIT, 60), 10)
        placed[side] = SideBars(size, min(inward))
    return placed


def _side_bars(
    side: Side, lines: Sequence[Sequence[Point]], size: int, inset: float, pitch: float, level: float
) -> Iterator[TieBar]:
    for i, line in enumerate(lines):
        for k, ends in enumerate(line):
            u = side.at - side.out * (inset + i * pitch + k % 2 * size)
            yield TieBar(np.array([(u, v, level) for v in ends]), size)


def _side_end(layout: FloorLayout, side: Side, at: float, way: int, size: int) -> float:
    floor, rules = layout.floor, layout.rules
    if not floor.has((side.at - 10 * side.out, at + 10 * way)):
        return at + way * 50
    held = floor.half_gap_at((side.at, at)) + max(layout.force(side, "ring", "chord") / rules.grip, rules.lap(size))
    ahead = shapely.LineString([(side.at, at), (side.at, at + way * ceil_to(held + LAP_GAP, 50))])
    inside = [part for part in shapely.get_parts(ahead.intersection(floor.net)) if part.distance(ahead.boundary) < 1]
    return float(at + way * min(inside, key=lambda part: part.distance(shapely.Point(side.at, at))).length)


@dataclass(frozen=True)
class _Turn:
    """One end of a bearing line."""

    at: float
    inward: int
    ways: tuple[int, ...]
    """Along v, where there is floor to turn into."""
    inset: float
    leg: float


def place_bearing_lines(layout: FloorLayout, sections: Sequence[Section], sides: Mapping[Side, SideBars]) -> None:
    for section in sections:
        line, mandrel = section.line, _mandrel(layout, section)
        turns = [_turn(layout, section, at, inward, sides, mandrel) for at, inward in ((line.start, 1), (line.end, -1))]
        shifts = [layout.best(_shifts(layout, section, t), partial(_end_bars, section, t, mandrel)) for t in turns]
        bars = [bar for i in range(len(section.slots)) for bar in _strand(layout, section, i, turns, shifts, mandrel)]
        layout.add(line, "tie", bars)
        for turn, shift in zip(turns, shifts, strict=True):
            _widen_strip(layout, section, turn, shift)
        for bar, (turn, shift) in product(bars, zip(turns, shifts, strict=True)):
            if len(bar.path) > 2:
                reach = turn.inset + shift + REACH + mandrel / 2
                layout.make_recess(bar, shapely.box(turn.at - reach, -1e7, turn.at + reach, 1e7))


def _shifts(layout: FloorLayout, section: Section, turn: _Turn) -> Sequence[float]:
    """Over a wall along the span, the turned bars keep out of the lane of its dowels."""
    end = section.line.point(turn.at)
    walled = turn.inset and any(support.axis == 1 and support.holds(end) for support in layout.floor.supports)
    return [shift for shift in _TURN_SHIFTS if shift >= 0] if walled else _TURN_SHIFTS


def _widen_strip(layout: FloorLayout, section: Section, turn: _Turn, shift: float) -> None:
    """The strip cast along a side takes the turned bars too."""
    side = layout.floor.side_at(section.line.point(turn.at), 1)
    if side and side.out != turn.inward:
        farthest = max(
            (_corner(section, i, turn, shift)[0][0] - turn.at) * turn.inward for i in range(len(section.slots))
        )
        layout.strips[side] = max(layout.strips[side], ceil_to(farthest + section.diameter / 2 + 2 * TO_UNIT, 10))


def _mandrel(layout: FloorLayout, section: Section) -> int:
    """Nothing stands inside these bends, so the grout alone must bear them."""
    rules, size, slots = layout.rules, section.diameter, section.slots
    apart = min(math.dist(a, b) for a, b in product(slots, slots) if a != b) if len(slots) > 1 else math.inf
    half = min(apart / 2, *(rules.thickness / 2 - max(abs(z), abs(z + size)) for _, z in slots))
    ends = [section.line.point(at) for at in (section.line.start, section.line.end)]
    lines = [section.line, *(s for s in layout.floor.sides if s.axis == 1 and any(map(s.holds, ends)))]
    needed = max(
        max(layout.force(line, "ring", "internal") / rules.bend(size, 1, half) for line in lines),
        max(layout.force(line, "chord") / rules.bend(size, 1, half, ordinary=True) for line in lines),
    )
    return max(rules.mandrel(size), ceil_to(needed / len(slots), 50))


def _turn(
    layout: FloorLayout, section: Section, at: float, inward: int, sides: Mapping[Side, SideBars], mandrel: int
) -> _Turn:
    floor, rules, line, size = layout.floor, layout.rules, section.line, section.diameter
    side = floor.side_at(line.point(at), 1)
    own = sides[side] if side else SideBars(size, 0.0)
    leg = max(rules.lap(size), rules.lap(own.diameter)) + float(lap_addition(min(size, own.diameter), LAP_GAP))
    if side is None or side.out == inward:  # into the units, where the grout has its own limit
        leg = max(leg, layout.force(line, "ring", "internal", "chord") / rules.grip + floor.half_gap(line))
    leg = ceil_to(leg + mandrel / 4 + max(abs(offset) for offset, _ in section.slots), 100)
    spans = dict(zip((-1, 1), floor.spans(line.point(at + 10 * inward)), strict=True))
    roomy = tuple(way for way, span in spans.items() if span > leg + REACH)
    inset = max(own.inset, 0.0) + max(size - own.diameter, 0) / 2 if side and side.out != inward else 0.0
    return _Turn(at, inward, roomy or (max(spans, key=lambda way: spans[way]),), inset, leg)


def _corner(section: Section, i: int, turn: _Turn, shift: float) -> tuple[Point, Point]:
    """A bar's corner and its tip. Of bars that turn the same way, the inner one turns first."""
    offsets = [offset for offset, _ in section.slots]
    middle = (min(offsets) + max(offsets)) / 2
    # Bars at one level must part, not cross; those that lie over one another take turns.
    ways = [turn.ways[(k if o == middle else o > middle) % len(turn.ways)] for k, o in enumerate(offsets)]
    offset, way = offsets[i], ways[i]
    alike = [o * way for o, own in zip(offsets, ways, strict=True) if own == way]
    u, v = turn.at + turn.inward * (turn.inset + shift + offset * way - min(alike)), section.line.at + offset
    return (u, v), (u, v + way * (turn.leg - section.diameter / 2))


def _end_bars(section: Section, turn: _Turn, mandrel: int, shift: float) -> list[TieBar]:
    """The turned ends alone, at both levels of their slots, to try for room."""
    bars = []
    for (i, (_, low)), lift in product(enumerate(section.slots), (0, section.diameter)):
        (u, v), tip = _corner(section, i, turn, shift)
        path = [(*point, low + lift) for point in ((u + turn.inward * mandrel, v), (u, v), tip)]
        bars.append(TieBar(np.array(path), section.diameter, mandrel))
    return bars


def _strand(
    layout: FloorLayout, section: Section, i: int, turns: Sequence[_Turn], shifts: Sequence[float], mandrel: int
) -> Iterator[TieBar]:
    size, low, rules = section.diameter, section.slots[i][1], layout.rules
    (first, first_tip), (last, last_tip) = (_corner(section, i, t, s) for t, s in zip(turns, shifts, strict=True))
    legs = turns[0].leg + size, turns[1].leg + size
    # Cut from the same places whatever the slot, so that the strands share their marks.
    start, end = turns[0].at + min(_TURN_SHIFTS) - size, turns[1].at - min(_TURN_SHIFTS) + size
    parts = cuts(start, end, legs, ceil_to(rules.lap(size), 50), layout.floor.detailing.stock_length, i % 2 == 1)
    if len(parts) == 1:
        odd = (last[0] - first[0] + size) % 10
        parts, last_tip = [(first[0], last[0] - odd)], (last[0] - odd, last_tip[1])
    else:
        parts[0] = first[0], first[0] + parts[0][1] - start - size / 2
        parts[-1] = last[0] - (end - parts[-1][0] - size / 2), last[0]
    for k, (a, b) in enumerate(parts):
        head, tail = k == 0, k == len(parts) - 1
        points = [first_tip] * head + [(a, first[1]), (b, first[1])] + [last_tip] * tail
        yield TieBar(np.array([(*point, low + k % 2 * size) for point in points]), size, mandrel if head or tail else 0)
