"""The ties that lie in the floor: the ring, the internal ties and the joint ties."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from detailer.codes import ties
from detailer.design.ties import reach
from detailer.design.ties.rules import TieRules, recorded
from detailer.model.floor import NEAR, Floor, LineSegment, Side
from detailer.model.ties import Site, Tie, TieKind


def _tie(
    rules: TieRules, kind: TieKind, place: str, sites: Sequence[Site], width: float, span: float, cut: float = 0.0
) -> Tie:
    floor = rules.floor

    def force() -> float:
        own = ties.floor_tie(kind, floor.consequence, floor.storeys, rules.load, width, span, rules.p)
        return ties.tie_past_shaft(own, cut) if cut else own

    return Tie(kind, (place,), tuple(sites), *recorded(kind, force), width, span)


def line_ties(rules: TieRules) -> list[Tie]:
    floor, internal, ring = rules.floor, [], []
    pieces = [(site, _along(floor, line)) for line in floor.bearing_lines for site in reach.parts(floor, line)]
    for site, span in pieces:
        if not site.out:
            internal.append(_tie(rules, "internal", floor.line_name(site), [site], reach.served(floor, site), span))
    for side in sorted(floor.sides, key=lambda side: (side.shaft, side.axis, side.at, side.start)):
        if side.axis == 0:
            width, span = reach.served(floor, side), max(span for site, span in pieces if site.shared(side))
        else:
            width, span = _beside(floor, side)
        site, cut = Site(side.axis, side.at, side.start, side.end, side.out), _cut(floor, side.shaft, internal)
        ring.append(_tie(rules, "ring", floor.line_name(side), [site], width, span, cut))
    return ring + internal


def _along(floor: Floor, line: LineSegment) -> float:
    """z of a bearing line."""
    return max(
        panel.length if support.kind == "beam" else ties.span_along_wall(panel.length, floor.storey_height)
        for support in floor.supports_on(line)
        for panel in reach.panels(floor, support)
    )


def _beside(floor: Floor, side: Side) -> tuple[float, float]:
    """s and z of a side that runs along the span."""
    step, inside = floor.tie_spacing, side.at - 10 * side.out
    lines = [line for line in floor.bearing_lines if side.covers(line.at) and line.covers(inside)]
    width = 0.0
    for line in lines:
        ends = [line.start, line.end]
        places = [site.start for site in reach.crossings(floor) if line.holds(site.centre)]
        gaps = [(side.at - u) * side.out for u in places]
        beyond = min((-gap for gap in gaps if gap < 0), default=0.0)
        own = min((gap for gap in gaps if gap > 0), default=max((side.at - end) * side.out for end in ends))
        # The joint ties serve their spacing and no more, so the ring takes what one left out would have.
        width = max(width, max(own / 2, own - step / 2) + max(side.edge, beyond - step / 2))
    if side.shaft:
        width += max(other.length for other in floor.sides if other.shaft == side.shaft and other.axis == 0) / 2
    return width, reach.longest_span(floor, [(inside, line.at) for line in lines])


def _cut(floor: Floor, shaft: str, internal: Sequence[Tie]) -> float:
    """The force of the internal ties that end on the side of a shaft, and so cannot run past it."""
    sums = [0.0]
    for side in (side for side in floor.sides if shaft and side.shaft == shaft and side.axis == 1):
        ending = [(tie.force, tie.sites[0]) for tie in internal if side.covers(tie.sites[0].at, -NEAR)]
        sums.append(sum(force for force, site in ending if site.covers(side.at)))
    return max(sums)


def _by_line(rules: TieRules, span_of: dict[Site, float]) -> Iterator[tuple[str, list[Site], float]]:
    groups: dict[tuple[float, float], list[Site]] = defaultdict(list)
    for site, span in span_of.items():
        groups[site.at, span].append(site)
    return ((rules.floor.line_name(sites[0]), sites, span) for (_, span), sites in groups.items())


def joint_ties(rules: TieRules) -> Iterator[Tie]:
    """z is the longest span along the whole of the tie, which the units carry on from support to support."""
    floor, longest = rules.floor, defaultdict[float, float](float)
    for site in reach.crossings(floor):
        longest[site.start] = max(longest[site.start], *floor.spans(site.centre))
    for name, sites, span in _by_line(rules, {site: longest[site.start] for site in reach.crossings(floor)}):
        yield _tie(rules, "joint", name, sites, floor.tie_spacing, span)


def unit_bearings(rules: TieRules) -> Iterator[Tie]:
    """The joint ties also keep the units on their bearings. A wide unit shares its force among those in it."""
    floor, units = rules.floor, rules.floor.units
    width = max(floor.tie_spacing, units.width / max(units.width // floor.tie_spacing, 1))
    spans = {site: max(floor.spans(site.centre)) for site in reach.crossings(floor)}
    for name, sites, span in _by_line(rules, spans):
        reaction = (floor.permanent + floor.imposed) * width * span / 2
        force = recorded("unit_bearing", partial(ties.fall_off, reaction, units.surface, rules.p))
        yield Tie("unit_bearing", (name,), tuple(sites), *force, width)
