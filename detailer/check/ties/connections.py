"""The ties that act at a point: joint ties with their hooks, loops, dowels and vertical ties."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
import shapely

from detailer.check.ties.lines import over
from detailer.check.ties.reinforced_floor import UP, Bar, Held, Leg, ReinforcedFloor
from detailer.codes.bond import lap_addition
from detailer.codes.connections import THICKEST_JOINT_BAR
from detailer.codes.ties import NK23
from detailer.design.ties.rules import ASIDE, DOWEL_DEPTH, JOINT_WIDTH, REACH
from detailer.geometry.arrays import norm
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.floor import NEAR, LineSegment, Post
from detailer.model.ties import Site, Tie


def _post(placed: ReinforcedFloor, site: Site) -> Post | None:
    return next((post for post in placed.floor.posts if post.at == site.centre and not site.length), None)


def _within(placed: ReinforcedFloor, line: LineSegment) -> float:
    """How far from a line the middle of an upright bar may stand and still be covered in the wall or beam."""
    widths = (s.width for s in placed.floor.supports if s.axis == line.axis and s.holds(line.point(line.middle)))
    return min(widths, default=0.0) / 2 - placed.rules.cover


def _crossing(placed: ReinforcedFloor, site: Site) -> list[Leg]:
    """The long legs in the joint or recess that meets a bearing line at a site."""
    u, v = site.centre
    inside = LineSegment(1, u, *[v - site.out * REACH] * 2)
    return [leg for leg in placed.along(inside, JOINT_WIDTH / 2) if leg.low - REACH <= v <= leg.high + REACH]


def _hooked(placed: ReinforcedFloor, leg: Leg, way: int) -> bool:
    """Whether an end turns back round a tie bar at least as thick as itself, which spares its bends eq. 8.1."""
    path, corner = leg.bar.path, leg.corner(way)
    hook = path[corner:] if corner > leg.index else path[corner::-1]
    if len(hook) < 3 or (hook[1, 1] - hook[2, 1]) * way <= 0:
        return False
    (low, bottom), (high, top) = np.sort(hook[[0, 2], 1:], axis=0)
    inside = placed.along(LineSegment(0, (low + high) / 2, hook[0, 0], hook[0, 0]), (high - low) / 2)
    return any(bottom < other.middle[UP] < top and other.bar.diameter >= leg.bar.diameter for other in inside)


def _embedded(placed: ReinforcedFloor, site: Site, leg: Leg, way: int) -> float:
    """In the units on one side. A hook round the ring is a full anchorage."""
    if leg.bent(way) and _hooked(placed, leg, way):
        return math.inf
    return 0.0 if way == site.out else max((leg.end(way) - site.at) * way - placed.floor.half_gap_at(site.centre), 0)


def joint_tie(placed: ReinforcedFloor, tie: Tie, site: Site) -> Held:
    rules, legs, forces = placed.rules, _crossing(placed, site), []
    for way in (-1, 1):
        lengths = [_embedded(placed, site, leg, way) for leg in legs]
        bond = sum(
            rules.yield_force(leg.bar.diameter) * min(length / rules.anchorage(leg.bar.diameter), 1)
            for leg, length in zip(legs, lengths, strict=True)
        )
        forces.append(min(bond, rules.grip * max(lengths, default=0.0)))
    return Held.by(min(forces), site.centre, (leg.bar for leg in legs))


def _sheared(placed: ReinforcedFloor, site: Site, legs: Iterable[Leg], underside: float | None = None) -> Held:
    """Upright bars as dowels. One that does not reach far enough to both sides of the bed joint is none."""
    rules = placed.rules
    bed = -rules.thickness / 2 if underside is None else underside
    deep = [leg.bar for leg in legs if min(bed - leg.low, leg.high - bed) >= _depth(placed, leg)]
    return Held.by(sum(rules.dowel(bar.diameter) for bar in deep), site.centre, deep)


def _depth(placed: ReinforcedFloor, leg: Leg) -> float:
    """In a thin floor the dowel need only pass through it."""
    return min(DOWEL_DEPTH * leg.bar.diameter, placed.rules.thickness - placed.rules.cover - 10)


def _in_column(placed: ReinforcedFloor, site: Site, post: Post) -> list[Leg]:
    """The upright bars that pass the beams and reach into the column under them."""
    head = -placed.rules.thickness / 2 - placed.floor.beam_depth
    legs = placed.standing(site, post.size / 2, post.size / 2)
    return [leg for leg in legs if head - leg.low >= DOWEL_DEPTH * leg.bar.diameter]


def dowels(placed: ReinforcedFloor, tie: Tie, site: Site) -> Held:
    if post := _post(placed, site):
        return _sheared(placed, site, _in_column(placed, site, post), underside=placed.rules.thickness / 2)
    stair = tie.kind == "stair"
    legs = [leg for leg in placed.standing(site, NEAR if stair else _within(placed, site)) if leg.bar.role != "tie"]
    return _sheared(placed, site, legs, underside=0.0 if stair else None)


def beam_bearing(placed: ReinforcedFloor, tie: Tie, site: Site) -> Held:
    """Each beam's end has the bars on its own side of the column."""
    post = _post(placed, site)
    legs = _in_column(placed, site, post) if post else []
    halves = ([leg for leg in legs if (leg.middle[0] - site.start) * way > 0] for way in (-1, 1))
    return min((_sheared(placed, site, half) for half in halves), key=lambda held: held.force)


def _edge_dowel(placed: ReinforcedFloor, site: Site) -> Held:
    """The one that hands a joint tie's force to the wall, beam or column under its hook."""
    posts = [post for post in placed.floor.posts if post.at[1] == site.at and abs(post.at[0] - site.start) < post.size]
    legs = [leg for leg in placed.standing(site, _within(placed, site), ASIDE) if leg.bar.role == "joint-dowel"]
    legs = legs or [leg for post in posts for leg in placed.standing(site, post.size / 2, post.size)]
    return _sheared(placed, site, sorted(legs, key=lambda leg: abs(leg.middle[0] - site.start))[:1])


def unit_bearing(placed: ReinforcedFloor, tie: Tie, site: Site) -> Held:
    held = joint_tie(placed, tie, site)
    return held.through(_edge_dowel(placed, site)) if site.out else held


def edge_wall(placed: ReinforcedFloor, tie: Tie, site: Site) -> Held:
    return loops(placed, tie, site) if site.axis else unit_bearing(placed, tie, site)


def loops(placed: ReinforcedFloor, tie: Tie, site: Site) -> Held:
    """Level loops whose backs lie along the edge, and the upright bars inside them."""
    rules, post = placed.rules, _post(placed, site)
    slack, reach = (0.0, post.size / 2) if post else (REACH, _within(placed, site))
    near = LineSegment(site.axis, site.at + site.out * reach / 2, site.start - slack, site.end + slack)
    backs = [leg for leg in placed.along(near, reach / 2, "joint-loop") if leg.bent(-1) and leg.bent(1)]
    if not backs:
        return Held.by(0.0, site.centre, ())
    uprights = [
        leg
        for leg in placed.standing(site, reach, reach + slack)
        if all(
            back.low < leg.middle[site.axis] < back.high
            and (back.middle[1 - site.axis] - leg.middle[1 - site.axis]) * site.out > 0
            for back in backs
        )
    ]
    clear = max(post.size / 2, placed.floor.half_gap_at(site.centre)) if post else 0.0
    lengths = [_loop_leg(back.bar, site, clear) for back in backs]
    force = 2 * sum(
        min(
            rules.yield_force(back.bar.diameter) * min(length / rules.anchorage(back.bar.diameter), 1),
            _loop_bends(placed, back, backs, uprights),
        )
        for back, length in zip(backs, lengths, strict=True)
    )
    if post and site.axis == 0:  # each leg has a recess of its own
        force = min(force, 2 * rules.grip * min(lengths))
    elif post:
        force = min(force, max(rules.grip * min(lengths), _lapped(placed, site, backs, clear, min(lengths))))
    return Held.by(force, site.centre, (back.bar for back in backs)).through(_sheared(placed, site, uprights))


def _lapped(placed: ReinforcedFloor, site: Site, backs: Sequence[Leg], clear: float, length: float) -> float:
    """What loops along a beam hand to the beam's own tie."""
    rules, tip = placed.rules, site.at - site.out * (clear + length)
    beyond = Site(0, site.start, min(tip, tip - site.out * REACH), max(tip, tip - site.out * REACH))
    ties, force = placed.along(beyond, REACH), 0.0
    for back in backs if ties else ():
        size = back.bar.diameter
        for v in (back.low, back.high):
            apart = min(math.dist((v, back.middle[UP]), leg.middle[1:]) - leg.bar.diameter / 2 for leg in ties)
            lap = rules.lap(size) + float(lap_addition(size, apart - size / 2))
            force += rules.yield_force(size) * min(length / lap, 1)
    return min(force, over(placed, beyond))


def _loop_leg(bar: Bar, site: Site, clear: float) -> float:
    """The shorter of a loop's two anchorages, from `clear` inside the edge's line."""
    inside = LineSegment(site.axis, site.at, site.start - 1e4, site.end + 1e4).band(-site.out * clear, -site.out * 1e5)
    parts = shapely.get_parts(shapely.line_merge(shapely.LineString(bar.path[:, :2]).intersection(inside)))
    saved = (norm(np.diff(bar.path, axis=0)).sum() - bar.stations[-1]) * (len(bar.path) > 4) / 2
    return float(shapely.length(parts).min() - saved) if len(parts) == 2 else 0.0


def _loop_bends(placed: ReinforcedFloor, back: Leg, backs: Sequence[Leg], uprights: Sequence[Leg]) -> float:
    """Eq. 8.1 for one leg, unless a bar at least as thick stands in every bend."""
    bar, rules, z = back.bar, placed.rules, back.middle[UP]
    pins = [leg.middle[:2] for leg in uprights if leg.bar.diameter >= bar.diameter]
    if all(any(math.dist(corner[:2], pin) <= bar.mandrel for pin in pins) for corner in bar.path[1:-1]):
        return math.inf
    apart = min((abs(other.middle[UP] - z) for other in backs if other is not back), default=math.inf)
    return rules.bend(bar.diameter, bar.mandrel, max(min(apart / 2, rules.thickness / 2 - abs(z)), 1.0))


def vertical(placed: ReinforcedFloor, tie: Tie, site: Site) -> Held:
    """A storey's bars are lapped with the same bars of the storey above."""
    rules, post = placed.rules, _post(placed, site)
    legs = placed.standing(site, *((post.size / 2,) * 2 if post else (_within(placed, site), ASIDE)))
    legs = [leg for leg in legs if leg.bar.role == "tie"]
    laps = [max(leg.high - leg.low - placed.floor.storey_height, 0.0) for leg in legs]
    force = sum(
        rules.yield_force(leg.bar.diameter) * min(lap / rules.upright_lap(leg.bar.diameter), 1)
        for leg, lap in zip(legs, laps, strict=True)
    )
    return Held.by(force, site.centre, (leg.bar for leg in legs))


def details(placed: ReinforcedFloor, ties: Sequence[Tie]) -> list[Finding]:
    rules = placed.rules
    lengths, sizes, levels, spacings = [], [], [], []
    for site in (site for tie in ties if tie.kind == "joint" for site in tie.sites):
        legs = _crossing(placed, site)
        in_grout = sum(rules.yield_force(leg.bar.diameter) for leg in legs) / rules.grip
        for leg in legs:
            held = min(_embedded(placed, site, leg, way) for way in (-1, 1))
            if math.isfinite(held):
                lengths.append((max(in_grout, rules.anchorage(leg.bar.diameter)), held, site.centre))
            sizes.append((leg.bar.diameter, THICKEST_JOINT_BAR, site.centre))
            levels.append((abs(leg.middle[UP]), rules.thickness / 6, site.centre))
    for wall in (s for s in placed.floor.supports if s.kind == "wall" and s.axis == 0 and rules.robust):
        places = sorted(leg.middle[0] for leg in placed.standing(wall, _within(placed, wall)) if leg.bar.role == "tie")
        most = rules.p["tie_spacing_vertical"]
        spacings += [(b - a, most, wall.point(a)) for a, b in pairwise([wall.start, *places, wall.end])]
    return [
        *placed.worst(CheckId.JOINT_TIE_ANCHORAGE, "EN 1992-1-1 10.9.3(12)", "mm", lengths, "Thicker units."),
        *placed.worst(
            CheckId.JOINT_TIE_DIAMETER, NK23, "mm", sizes, "Thinner bars in [detailing], or a smaller tie_spacing."
        ),
        *placed.worst(CheckId.JOINT_TIE_LEVEL, "Practice", "mm", levels, "Thicker units."),
        *placed.worst(
            CheckId.WALL_TIE_SPACING, NK23, "mm", spacings, "A thicker wall, to make room for its vertical ties."
        ),
    ]
