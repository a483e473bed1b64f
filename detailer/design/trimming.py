"""Where the rules call for bars along free edges and openings, and across re-entrant corners."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from detailer.design.remembered import remembered
from detailer.design.rules import Rules
from detailer.geometry.arrays import Floats
from detailer.model.plate import CORNER, Chain, Edge, Opening

CHORD_SAG = 40.0
"""A curved edge is trimmed with straight bars that stay this close to it."""
SMALLEST_WITH_DIAGONALS = 300.0


@dataclass(frozen=True)
class Trim:
    """A line with the concrete on its left. Bars run along it, and an anchorage length past its ends."""

    line: Edge
    diagonal: bool = False

    def reaches(self, rules: Rules, offsets: Floats, past: float, side_cover: float) -> Floats:
        """For bars at these offsets: from and to where along the line they keep their cover; nan if nowhere.

        They run at most `past` beyond the line's ends. Where concrete is missing, the piece that has most of
        the line beside it is taken.
        """
        line, result = self.line, np.full((len(offsets), 2), np.nan)
        ends = np.outer([-past, line.length + past], line.tangent) + line.start
        bars = shapely.linestrings(ends + offsets[:, None, None] * line.inward)
        parts, bar = shapely.get_parts(shapely.intersection(bars, rules.inset(side_cover)), return_index=True)
        parts, bar = (values[shapely.length(parts) > 200] for values in (parts, bar))
        tips = [shapely.get_coordinates(shapely.get_point(parts, k)) for k in (0, -1)]
        spans = np.sort((np.stack(tips, axis=1) - line.start) @ line.tangent, axis=1)
        beside = np.minimum(spans[:, 1], line.length) - np.maximum(spans[:, 0], 0)
        for k in np.argsort(beside):
            if beside[k] > 0:
                result[bar[k]] = spans[k]
        return result


@remembered
def trims(rules: Rules) -> list[Trim]:
    """The lines along the free edges and openings, and then the diagonals."""
    plate = rules.plate
    rounds = {o.name: o for o in plate.openings if o.diameter and plate.outline.contains_properly(o.polygon)}
    result = [trim for opening in rounds.values() for trim in _frame(opening)]
    for chain in plate.chains:
        if chain.kind == "free" and chain.name not in rounds:
            result += chords(rules, chain)
    result += [trim for ring in plate.boundary if ring[0].name not in rounds for trim in _diagonals(rules, ring)]
    return sorted(result, key=lambda trim: trim.diagonal)


def chords(rules: Rules, chain: Chain) -> list[Trim]:
    """Straight lines in place of a chain, each moved in until it clears it. A bare strip gets none."""
    points, result = list(chain.line.coords), []
    for a, b in pairwise(chain.line.simplify(CHORD_SAG).coords):
        if math.dist(a, b) > 50:
            first, inward = points.index(a), Edge(a, b).inward
            last = points.index(b, first + 1)
            shift = inward * ((np.array(points[first : last + 1]) - a) @ inward).max()
            name = max(chain.sides[first:last], key=lambda side: side.length).name  # a jamb, not its threshold
            trim = Trim(Edge(tuple(a + shift), tuple(b + shift), chain.kind, name=name))
            half = rules.narrowest_strip / 2
            room = rules.inset(half - 0.1)
            room = room.intersection(rules.plate.clear) if rules.plate.jointed else room
            if trim.line.line.offset_curve(half).intersection(room).length > 50:
                result.append(trim)
    return result


def _frame(opening: Opening) -> list[Trim]:
    """Four tangents round a round opening, and four more as diagonals if it is large."""
    centre, radius = np.array(opening.polygon.centroid.coords[0]), opening.size / 2
    result = []
    for eighth in range(0, 8, 1 if opening.size > SMALLEST_WITH_DIAGONALS else 2):
        outward = np.round([math.cos(eighth * math.pi / 4), math.sin(eighth * math.pi / 4)], 12)
        half = np.array([outward[1], -outward[0]]) * (1.0 if eighth % 2 else 0.6 * radius)
        touch = centre + radius * outward
        result.append(Trim(Edge(tuple(touch - half), tuple(touch + half), name=opening.name), bool(eighth % 2)))
    return result


def _diagonals(rules: Rules, ring: tuple[Edge, ...]) -> list[Trim]:
    small = {opening.name for opening in rules.plate.openings if opening.size <= SMALLEST_WITH_DIAGONALS}
    result = []
    for before, after in pairwise((ring[-1], *ring)):
        if before.turn_to(after) < -CORNER and after.name not in small:
            along = before.tangent + after.tangent
            along /= np.hypot(*along)
            trim = Trim(Edge(tuple(after.start - along), tuple(after.start + along), name=after.name), True)
            # A corner close to another edge leaves no room for a bar worth the name.
            in_field = not rules.plate.jointed or rules.plate.clear.buffer(-250).contains(shapely.Point(after.start))
            if in_field and np.ptp(trim.reaches(rules, np.array([rules.cover + 120]), 300, rules.cover + 40)) > 590:
                result.append(trim)
    return result
