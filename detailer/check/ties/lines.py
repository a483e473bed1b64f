"""The ring and the internal ties, at every place along them.

A bar takes up its force evenly over one lap length from each of its ends. The sum over the bars of a joint
then falls wherever steel is missing, a lap is short or an end is not anchored.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from detailer.check.ties.reinforced_floor import Bar, Held, Leg, ReinforcedFloor
from detailer.codes.bond import lap_addition
from detailer.codes.ties import NK23
from detailer.design.ties.rules import LEAST_RING, REACH
from detailer.geometry.arrays import Floats, Mask, Point
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.floor import LineSegment
from detailer.model.shapes import bar_area
from detailer.model.ties import ALONG_A_LINE, Site, Tie

_STEP = 25.0
_IN_JOINT = REACH - 25
"""Leaves out the nearest joint tie."""


def _lost(placed: ReinforcedFloor, bar: Bar, first: bool) -> float:
    """What an end loses of its lap to the gap between it and the nearest bar that runs on past it."""
    tip, before = (bar.path[0], bar.path[1]) if first else (bar.path[-1], bar.path[-2])
    axis = int(np.abs(tip - before).argmax())
    if axis > 1:
        return 0.0
    way = 1 if tip[axis] > before[axis] else -1
    here = LineSegment(axis, tip[1 - axis], tip[axis], tip[axis])
    gaps = [
        math.hypot(leg.middle[1 - axis] - here.at, leg.middle[2] - tip[2]) - (leg.bar.diameter + bar.diameter) / 2
        for leg in placed.along(here, REACH)
        if leg.bar is not bar and (leg.end(way) - here.start) * way > 0 and _laps(leg, bar, way, here.start, placed)
    ]
    return float(lap_addition(bar.diameter, min(gaps, default=0.0)))


def _laps(leg: Leg, bar: Bar, way: int, tip: float, placed: ReinforcedFloor) -> bool:
    """Whether a leg can take a bar's force on: it is anchored beyond the bar's tip."""
    return leg.bent(way) or (leg.end(way) - tip) * way > placed.rules.anchorage(leg.bar.diameter) / 2


def _share(placed: ReinforcedFloor, leg: Leg, line: LineSegment, places: Floats) -> tuple[Mask, Floats]:
    """Where a leg is, and how much of its strength it has there. A bend at the line's end stands for that end."""
    bar = leg.bar
    low = line.start if leg.bent(-1) and leg.low < line.start + REACH else leg.low
    high = line.end if leg.bent(1) and leg.high > line.end - REACH else leg.high
    along = np.interp(places, (leg.low, leg.high), bar.stations[[leg.corner(-1), leg.corner(1)]])
    held = np.minimum(along - _lost(placed, bar, True), bar.stations[-1] - along - _lost(placed, bar, False))
    there = (places >= low) & (places <= high)
    return there, there * np.clip(held / placed.rules.lap(bar.diameter), 0, 1)


def _profile(placed: ReinforcedFloor, line: LineSegment) -> tuple[list[Leg], Floats, Mask, Floats]:
    """The legs, the places tried, which leg is at which, and the area that works at each."""
    legs = placed.along(line, _IN_JOINT)
    ends = [end for leg in legs for end in (leg.low - 0.01, leg.high + 0.01) if line.covers(end, 0)]
    places = np.array([*np.arange(line.start, line.end, _STEP), line.end, *ends])
    there, area = np.zeros((len(legs), len(places)), dtype=bool), np.zeros(len(places))
    for i, leg in enumerate(legs):
        there[i], share = _share(placed, leg, line, places)
        area += share * bar_area(leg.bar.diameter)
    return legs, places, there, area


def along(placed: ReinforcedFloor, tie: Tie, site: Site) -> Held:
    legs, places, there, area = _profile(placed, site)
    strength = placed.rules.grouts[-1].fyd if tie.kind == "chord" else placed.rules.fyk
    # The bars of a side along the span are straight; the bent ones beside them belong to the bearing lines.
    own = [i for i, leg in enumerate(legs) if site.axis == 0 or len(leg.bar.path) == 2] or list(range(len(legs)))
    counts = there[own].sum(axis=0)
    plain = int(np.where(counts > 0, counts, np.inf).argmin())
    bars = tuple(legs[i].bar.diameter for i in own if there[i, plain])
    marks = frozenset(legs[i].bar.mark for i in own)
    return Held(float(area.min()) * strength, site.point(float(places[area.argmin()])), bars, marks)


def over(placed: ReinforcedFloor, site: Site) -> float:
    """The force that the bars over a lost support can carry."""
    return float(_profile(placed, site)[3].min()) * placed.rules.fyk


def _bend_force(placed: ReinforcedFloor, bends: Sequence[Leg], way: int, ordinary: bool) -> float:
    rules, total = placed.rules, 0.0
    corners = [leg.bar.path[leg.corner(way)] for leg in bends]
    for leg, corner in zip(bends, corners, strict=True):
        apart = min((math.dist(corner, other) for other in corners if other is not corner), default=math.inf)
        half = max(min(apart / 2, rules.thickness / 2 - abs(corner[2])), 1.0)
        total += rules.bend(leg.bar.diameter, leg.bar.mandrel, half, ordinary)
    return total


def _ends(placed: ReinforcedFloor, ties: Sequence[Tie]) -> Iterator[tuple[Tie, int, Point, list[Leg]]]:
    """Each end of each tie, with the legs that reach it."""
    for tie, site in ((tie, tie.sites[0]) for tie in ties):
        for way, at in ((-1, site.start), (1, site.end)):
            near = LineSegment(site.axis, site.at, at - REACH, at + REACH)
            legs = [leg for leg in placed.along(near, _IN_JOINT) if (at - leg.end(-way)) * way > REACH]
            yield tie, way, site.point(at), legs


def details(placed: ReinforcedFloor, ties: Sequence[Tie]) -> list[Finding]:
    floor, rules = placed.floor, placed.rules
    lines = [tie for tie in ties if tie.kind in ALONG_A_LINE]
    bends, grips, fewest = [], [], []
    for tie, way, at, legs in _ends(placed, lines):
        site = tie.sites[0]
        turning = [leg for leg in legs if leg.bent(way) and abs(leg.end(way) - at[site.axis]) <= REACH]
        if turning:
            bends.append((tie.force / 1e3, _bend_force(placed, turning, way, tie.kind == "chord") / 1e3, at))
        if (length := _in_units(placed, site, way, at, legs, turning)) is not None:
            grips.append((tie.force / rules.grip, max(length - floor.half_gap_at(at), 0.0), at))
    for site in (tie.sites[0] for tie in lines if tie.kind == "ring"):
        legs, places, there, _ = _profile(placed, site)
        counts = there[[leg.bar.diameter >= LEAST_RING[1] for leg in legs]].sum(axis=0)
        fewest.append((LEAST_RING[0], counts.min(), site.point(float(places[counts.argmin()]))))
    return [
        *placed.worst(CheckId.GROUT_IN_BENDS, "EN 1992-1-1 (8.1)", "kN", bends, "Stronger grout."),
        *placed.worst(
            CheckId.TIE_ENDS, "EN 1992-1-1 10.9.3(12)", "mm", grips,
            "Thicker units, or more floor beyond the corner.",
        ),
        *placed.worst(CheckId.RING_BARS, NK23, "bars", fewest, "Thicker bars in [detailing]."),
    ]  # fmt: skip


def _in_units(
    placed: ReinforcedFloor, site: Site, way: int, at: Point, legs: Sequence[Leg], turning: Sequence[Leg]
) -> float | None:
    """How far a tie's end runs into a recess; None if it is lapped with another tie instead."""
    floor = placed.floor
    if site.axis == 1:
        if not floor.has(site.point(at[1] + 10 * way, -10 * site.out)):
            return None
        return min(((leg.end(way) - at[1]) * way for leg in legs if len(leg.bar.path) == 2), default=0.0)
    side = floor.side_at(at, 1)
    if not turning or (side and side.out == way):
        return None
    tips = (leg.bar.path[0 if leg.corner(way) == 1 and leg.index == 1 else -1] for leg in turning)
    return min(abs(float(tip[1]) - site.at) for tip in tips)
