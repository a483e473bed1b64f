"""Takes each bearing wall and column away in turn."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

import shapely

from detailer.codes import ties
from detailer.design.ties import reach
from detailer.design.ties.rules import REACH, TieRules, recorded
from detailer.model.floor import Floor, LineSegment, Support
from detailer.model.ties import Loss, Site


def losses(rules: TieRules) -> Iterator[Loss]:
    floor = rules.floor
    for wall in (support for support in floor.supports if support.kind == "wall"):
        if options := list(_under_beams(rules, wall) if wall.axis else _under_units(rules, wall)):
            yield _worst(options)
    for post in floor.posts:
        line = reach.around(floor, post)
        yield _loss(rules, post.name, "column", line, hanging=line.covers(post.at[0], -REACH))


def _under_units(rules: TieRules, wall: Support) -> Iterator[Loss]:
    floor = rules.floor
    line = next(line for line in floor.bearing_lines if line.shared(wall))
    for lost in (part for panel in reach.panels(floor, wall) for part in _lost_parts(floor, panel)):
        fallen = _with_beams(floor, lost)
        hanging = line.covers(fallen.start, -REACH) and line.covers(fallen.end, -REACH)
        yield _loss(rules, wall.name, "wall", fallen, hanging)


def _under_beams(rules: TieRules, wall: Support) -> Iterator[Loss]:
    """A wall along the span drops every beam that rests on its lost length."""
    floor = rules.floor
    lines = [
        LineSegment(0, v, min(span.start for span in spans), max(span.end for span in spans))
        for (_, v), spans in reach.seats(floor, wall).items()
    ]
    for line in lines:
        others = [other for other in lines if 0 < other.at - line.at <= reach.LOST_STOREYS * floor.storey_height]
        yield _loss(rules, wall.name, "wall", line, line.covers(wall.at, -REACH), others)


def _mean_span(floor: Floor, lost: Sequence[LineSegment]) -> float:
    """The area of the units on these lines, for each mm of the first. A unit on two of them counts once."""
    bands = []
    for part in (part for line in lost for part in reach.pieces(floor, line)):
        below, above = floor.spans(part.point(part.middle))
        bands.append(part.band(-below, above))
    return float(shapely.union_all(bands).area) / lost[0].length


def _worst(options: Sequence[Loss]) -> Loss:
    """The greatest damage, with the greatest catenary, which may belong to another part of the wall."""
    worst, hanging = max(options, key=lambda loss: loss.area), max(options, key=lambda loss: loss.catenary or 0.0)
    if hanging.area == worst.area or hanging.catenary is None:
        return hanging if hanging.area == worst.area else worst
    own = [line for line in worst.worked.lines if line.symbol.startswith("A_")]
    lines = own + [line for line in hanging.worked.lines if not line.symbol.startswith("A_")]
    return replace(hanging, area=worst.area, worked=replace(worst.worked, lines=tuple(lines)))


def _lost_parts(floor: Floor, panel: LineSegment) -> list[LineSegment]:
    """The middle first, so that it stands for the others where they are no worse."""
    length = min(panel.length, reach.LOST_STOREYS * floor.storey_height)
    centres = [panel.middle, panel.start, panel.end, *(u for u, _ in reach.middles(floor, panel))]
    starts = (min(max(centre - length / 2, panel.start), panel.end - length) for centre in centres)
    return [LineSegment(0, panel.at, start, start + length) for start in dict.fromkeys(starts)]


def _with_beams(floor: Floor, lost: LineSegment) -> LineSegment:
    """A beam that rests on the end of the lost wall goes with it."""
    beams = (support for support in floor.supports if support.kind == "beam" and support.at == lost.at)
    falling = [p for beam in beams for p in reach.panels(floor, beam) if lost.covers(p.start) or lost.covers(p.end)]
    return LineSegment(0, lost.at, min(p.start for p in (lost, *falling)), max(p.end for p in (lost, *falling)))


def _loss(
    rules: TieRules, name: str, kind: Literal["wall", "column"], lost: LineSegment, hanging: bool,
    others: Sequence[LineSegment] = (),
) -> Loss:  # fmt: skip
    floor, results = rules.floor, list[float]()
    span = _mean_span(floor, [lost])

    def damage() -> float:
        results.append(ties.damage_limit(floor.concrete.area, rules.p))
        area = ties.damaged_area(lost.length, _mean_span(floor, [lost, *others]))
        if hanging:
            results.append(ties.catenary(rules.load, lost.length, span, rules.p["catenary_dynamic"]))
        return area

    area, worked = recorded("loss", damage)
    site = Site(0, lost.at, lost.start, lost.end)
    return Loss(name, kind, site, round(area), results[0], results[1] if hanging else None, worked)
