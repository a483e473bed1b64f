"""The joint ties: straight over an inner support, and hooked round the ring at an edge."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from detailer.codes.bond import link_tail
from detailer.design.ties.reach import crossings
from detailer.geometry.rounding import ceil_to
from detailer.layout.ties.floor_layout import FloorLayout, TieBar
from detailer.layout.ties.sections import JointBars, Section
from detailer.model.floor import NEAR
from detailer.model.ties import Site

_LEAST_GAP = 100.0
"""Between the ends of two ties in one joint. Closer ones are made as one bar."""


def place_joint_ties(layout: FloorLayout, joint: JointBars, sections: Sequence[Section]) -> None:
    floor, length = layout.floor, joint.anchorage
    rows: dict[tuple[float, ...], list[TieBar]] = defaultdict(list)
    for sites in _chains(layout, length):
        first, last = (
            _end(layout, joint, sections, site, way, length) for site, way in ((sites[0], -1), (sites[-1], 1))
        )
        profile = _rounded([*first[::-1], *last], len(first) > 1, len(last) > 1, joint.diameter)
        u = sites[0].start
        in_joint = abs((u - floor.net.bounds[0] + NEAR) % floor.units.width) <= 2 * NEAR
        for offset in (np.arange(joint.count) - (joint.count - 1) / 2) * joint.diameter:
            path = np.array([(u + offset, v, z) for v, z in profile])
            bar = TieBar(path, joint.diameter, joint.mandrel if len(path) > 2 else 0)
            rows[sites[0].at, sites[0].out, sites[-1].at].append(bar)
            if joint.count > 1 or not in_joint:
                layout.make_recess(bar)
    for key, bars in rows.items():
        layout.add(("joint", key), "tie", bars)


def _chains(layout: FloorLayout, length: float) -> Iterator[list[Site]]:
    """The crossings that one bar serves: more than one where a span is too short for two anchorages."""
    floor, chain = layout.floor, list[Site]()
    for site in sorted(crossings(floor), key=lambda site: (site.start, site.at)):
        if chain:
            last = chain[-1]
            needed = 2 * length + floor.half_gap_at(last.centre) + floor.half_gap_at(site.centre) + _LEAST_GAP
            if last.start != site.start or last.out > 0 or site.out < 0 or site.at - last.at >= needed:
                yield chain
                chain = []
        chain.append(site)
    if chain:
        yield chain


def _end(
    layout: FloorLayout, joint: JointBars, sections: Sequence[Section], site: Site, way: int, length: float
) -> list[tuple[float, float]]:
    """The corners (v, z) of one end, from the inside outwards."""
    if site.out != way:
        return [(site.at + way * (layout.floor.half_gap_at(site.centre) + length), joint.level)]
    section = next(section for section in sections if section.line.holds(site.centre))
    back, size = section.hook_back(joint, way), joint.diameter
    innermost = min(offset * way for offset, _ in section.slots) - section.diameter
    tail = max((joint.mandrel + size) / 2 + link_tail(size, hooked=True), back - innermost)
    turn, tip = site.at + way * back, site.at + way * (back + size / 2 - ceil_to(tail + size / 2, 10))
    return [(turn, joint.level), (turn, joint.return_level), (tip, joint.return_level)]


def _rounded(profile: list[tuple[float, float]], first: bool, last: bool, size: int) -> list[tuple[float, float]]:
    """Lengthens the long leg to a round figure: at its free end, or a little at both hooks."""
    start, end = profile[2 * first][0], profile[-1 - 2 * last][0]
    outer = end - start + size / 2 * (first + last)
    if first and last:
        return profile
    more = ceil_to(outer, 50 if first or last else 10) - outer
    if last:
        return [(start - more, profile[0][1]), *profile[1:]]
    return [*profile[:-1], (end + more, profile[-1][1])]
