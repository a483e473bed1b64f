"""The ties of walls, columns, beams and stairs to the floor and to the storeys above and below."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from detailer.codes import ties
from detailer.design.ties import reach
from detailer.design.ties.rules import ASIDE, REACH, TieRules, recorded
from detailer.model.floor import NEAR, LineSegment, Post, Side, Support
from detailer.model.ties import Site, Tie, TieKind

SIDE_LOOPS = 1200.0
"""The greatest spacing of the loops that tie a wall to the side of a unit."""
VERTICAL_TIES = 3000.0
"""Their spacing in a wall: half of what the rules allow, which keeps the bars thin enough for the joint."""


def _tie(kind: TieKind, name: str, sites: Sequence[Site], force: Callable[[], float], s: float | None = None) -> Tie:
    return Tie(kind, (name,), tuple(sites), *recorded(kind, force), s)


def _edge_force(rules: TieRules, width: float) -> Callable[[], float]:
    floor = rules.floor
    return partial(ties.edge_tie, floor.consequence, floor.storeys, floor.storey_height, width, rules.p)


def _points(line: LineSegment, places: Sequence[float], out: int = 0) -> list[Site]:
    return [Site(line.axis, line.at, along, along, out) for along in places]


def wall_ties(rules: TieRules) -> Iterator[Tie]:
    supports = rules.floor.supports
    for wall in (support for support in supports if support.kind == "wall"):
        yield from _wall_edges(rules, wall)
        seats = reach.seats(rules.floor, wall)
        bearing = wall.axis == 0 or bool(seats)
        for panel in [wall] if wall.axis else reach.panels(rules.floor, wall):
            site = Site(wall.axis, wall.at, panel.start, panel.end)
            hold = partial(ties.wall_hold_at_floor, panel.length, bearing, rules.p)
            yield _tie("wall_hold", wall.name, [site], hold, panel.length)
        if wall.axis == 0 and rules.robust:
            yield _wall_vertical(rules, wall)
        for point, spans in seats.items() if rules.robust else ():
            if wall.axis == 0 or not any(s.kind == "wall" and s.axis == 0 and s.holds(point) for s in supports):
                yield _seat_vertical(rules, wall, point[wall.axis], spans)


def _wall_edges(rules: TieRules, wall: Support) -> Iterator[Tie]:
    floor = rules.floor
    for side in (side for side in floor.sides if side.shared(wall) > NEAR):
        part = LineSegment(wall.axis, wall.at, max(wall.start, side.start), min(wall.end, side.end))
        if wall.axis == 1:
            for bay in reach.between_lines(floor, part):
                places = reach.evenly(bay, SIDE_LOOPS)
                width = reach.spacing(bay, places)
                yield _tie("edge_wall", wall.name, _points(bay, places, side.out), _edge_force(rules, width), width)
        elif sites := [site for site in reach.crossings(floor) if part.holds(site.centre)]:
            yield _tie("edge_wall", wall.name, sites, _edge_force(rules, floor.tie_spacing), floor.tie_spacing)


def _vertical_places(rules: TieRules, wall: Support) -> list[float]:
    return reach.evenly(wall, min(VERTICAL_TIES, rules.p["tie_spacing_vertical"]), least=2)


def _wall_vertical(rules: TieRules, wall: Support) -> Tie:
    floor = rules.floor
    places = _vertical_places(rules, wall)
    width = reach.spacing(wall, places)
    area = width * reach.served(floor, wall)
    force = partial(ties.vertical_tie, floor.permanent * area, floor.imposed * area, rules.weight(wall) * width)
    return _tie("vertical_wall", wall.name, _points(wall, places), force, width)


def _seat_vertical(rules: TieRules, wall: Support, along: float, spans: Sequence[LineSegment]) -> Tie:
    """What beams hand to a wall. It includes a tie of the wall's own that is near enough to share its bars."""
    floor = rules.floor
    area = sum(span.length / 2 * reach.served(floor, span) for span in spans)
    beams = sum(span.length / 2 * max(map(rules.weight, floor.supports_on(span))) for span in spans)
    width = min(wall.length, VERTICAL_TIES)
    if wall.axis == 0:
        places = _vertical_places(rules, wall)
        width = reach.spacing(wall, places) * sum(abs(place - along) < 2 * ASIDE for place in places)
        area += width * reach.served(floor, wall)
    loads = floor.permanent * area + beams, floor.imposed * area, rules.weight(wall) * width
    name = f"{floor.line_name(spans[0])}/{wall.name}"
    return _tie("vertical_seat", name, _points(wall, [along]), partial(ties.vertical_tie, *loads))


def seat_holds(rules: TieRules) -> dict[str, float]:
    """For each beam that rests on a wall, the force against its falling off."""
    floor, holds = rules.floor, dict[str, float]()
    seats = (reach.seats(floor, wall) for wall in floor.supports if wall.kind == "wall")
    for span in (span for own in seats for spans in own.values() for span in spans):
        beam = floor.supports_on(span)[0]
        reaction = (
            ((floor.permanent + floor.imposed) * reach.served(floor, span) + rules.weight(beam)) * span.length / 2
        )
        holds[beam.name] = max(holds.get(beam.name, 0.0), ties.fall_off(reaction, floor.units.surface, rules.p))
    return holds


def column_ties(rules: TieRules) -> Iterator[Tie]:
    floor = rules.floor
    for post in floor.posts:
        line, (u, v) = reach.around(floor, post), post.at
        sides = [side for side in floor.sides if side.holds(post.at, post.size / 2)]
        widths = _widths(rules, post, line, sides)
        for side in sides:
            site = Site(side.axis, post.at[1 - side.axis], post.at[side.axis], post.at[side.axis], side.out)
            name = f"{post.name} ({floor.direction(1 - side.axis)})" if len(sides) > 1 else post.name
            yield _tie("edge_column", name, [site], _edge_force(rules, widths[side.axis]), widths[side.axis])
        here, area = [Site(0, v, u, u)], widths[0] * widths[1]
        beam = max(rules.weight(s) for s in floor.supports_on(line) if s.kind == "beam")
        loads = floor.permanent * area + beam * widths[0], floor.imposed * area, rules.weight(post)
        if rules.robust:
            yield _tie("vertical_column", post.name, here, partial(ties.vertical_tie, *loads))
        yield _tie("splice", post.name, here, partial(ties.column_splice, floor.storeys * sum(loads), rules.p))
        reaction = ((floor.permanent + floor.imposed) * widths[1] + beam) * max(u - line.start, line.end - u) / 2
        yield _tie("beam_bearing", post.name, here, partial(ties.fall_off, reaction, floor.units.surface, rules.p))


def _widths(rules: TieRules, post: Post, line: LineSegment, sides: Sequence[Side]) -> tuple[float, float]:
    """What a column serves along u and along v."""
    at_end = min(post.at[0] - line.start, line.end - post.at[0]) < REACH
    overhang = max((side.edge for side in sides if side.axis == 1 and at_end), default=0.0)
    return line.length / 2 + overhang, reach.served(rules.floor, line)


def stair_ties(rules: TieRules) -> Iterator[Tie]:
    floor = rules.floor
    for flight in floor.flights:
        line = flight.bearing
        loads = flight.permanent, flight.imposed, rules.psi2
        force = partial(ties.stair_tie, floor.consequence, floor.storeys, line.length, *loads, rules.p)
        yield _tie("stair", flight.name, [Site(line.axis, line.at, line.start, line.end)], force, line.length)
