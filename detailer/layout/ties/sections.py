"""How the bars share the depth and the width of the joint over a bearing line.

The joint ties pass at mid-depth. The line's own bars lie under and over them, each in a slot two bars tall so
that it can be lapped, and beside them is a lane for the bars that stand upright.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from detailer.codes.connections import THICKEST_JOINT_BAR
from detailer.design.ties.rules import LEAST_RING, TO_UNIT, UNGROUTED
from detailer.geometry.rounding import ceil_to
from detailer.layout.ties.floor_layout import FloorLayout
from detailer.model.floor import LineSegment
from detailer.model.shapes import bar_area

_MID_BAND = THICKEST_JOINT_BAR / 2
_MOST_BARS = 8
_BAR_COST = 40.0
"""The mm² of steel that one bar fewer is worth."""
_ROOMY_PITCH = 80.0

Slot = tuple[float, float]
"""A bar's offset from the line along v, and the level of the lower of its two lapped bars."""


@dataclass(frozen=True)
class JointBars:
    diameter: int
    count: int
    mandrel: int
    level: float
    return_level: float
    """Of a hook's short leg."""
    anchorage: float


@dataclass(frozen=True)
class Section:
    line: LineSegment
    diameter: int
    slots: tuple[Slot, ...]
    lane: float
    """The offset of the upright bars."""
    dowel: int
    vertical: int

    def hook_back(self, joint: JointBars, out: int) -> float:
        """How far past the line a hook turns, to clear the bars inside it."""
        radius, room = (joint.mandrel + joint.diameter) / 2, (joint.mandrel - self.diameter) / 2
        backs = [0.0]
        for offset, low in (slot for slot in self.slots if slot[1] < joint.level):
            for z in (low, low + self.diameter):
                into = max(0.0, z - joint.level + radius, joint.return_level + radius - z)
                backs.append(offset * out + radius - math.sqrt(max(room**2 - into**2, 0.0)))
        return math.ceil(max(backs))


def steel_force(layout: FloorLayout, line: LineSegment) -> float:
    """What a line's bars must carry at f_yk. A chord works at the lower, ordinary design strength."""
    chord = layout.force(line, "chord") * layout.rules.fyk / layout.rules.grouts[-1].fyd
    # The loops of a column at the end of a bearing line are lapped with that line's bars.
    ends = ((tie.force, site) for tie in layout.ties if tie.kind == "edge_column" for site in tie.sites)
    lapped = [force for force, site in ends if site.axis == 1 and line.axis == 0 and line.holds(site.centre)]
    return max(layout.force(line, "ring", "internal"), chord, *lapped)


def joint_bars(layout: FloorLayout) -> JointBars:
    """One size for the whole floor. Two bars share a joint only where one is not enough."""
    rules = layout.rules
    force = max(
        (t.force for t in layout.ties if t.kind in ("joint", "unit_bearing", "edge_wall") and t.sites[0].axis == 0),
        default=0.0,
    )
    options = list(product((1, 2), layout.sizes(10, THICKEST_JOINT_BAR)))
    count, size = next(((n, d) for n, d in options if n * rules.yield_force(d) >= force), options[-1])
    mandrel, bottom = rules.mandrel(size), -rules.thickness / 2 + max(UNGROUTED, rules.cover)
    # A thin floor has no room for the hook under mid-depth, so the bar rises as little as it must.
    height = max(math.floor((size / 2 - bottom) / 10) * 10, ceil_to(mandrel + 2 * size, 10))
    level = max(0.0, bottom + height - size / 2)
    return JointBars(
        size, count, mandrel, level, level - height + size, ceil_to(rules.joint_anchorage(size, count), 50)
    )


def dowel_size(layout: FloorLayout, force: float, least: int = 12) -> int:
    sizes = layout.upright_sizes(least)
    return next((d for d in sizes if layout.rules.dowel(d) >= force), sizes[-1])


def section_of(layout: FloorLayout, line: LineSegment, joint: JointBars) -> Section:
    """The least steel that fits; of a ring, rather such as lies wholly inside the hooks."""
    floor, rules = layout.floor, layout.rules
    edges = [side for side in floor.sides if side.shared(line)]
    ends = (line.point(line.start), line.point(line.end))
    # At a corner these bars turn and become the ring of the next side.
    turning = [s for s in floor.sides if s.axis == 1 for end in ends if edges and s.holds(end) and _ends_at(s, line)]
    force = max(steel_force(layout, each) for each in (line, *turning))
    options = []
    for size in layout.sizes(max(joint.diameter if edges else 0, LEAST_RING[1]), 25):
        count = min(max(LEAST_RING[0], math.ceil(force / rules.yield_force(size) - 1e-9)), _MOST_BARS)
        # Thick bars lose more to their laps: one for each stock length, and about one at each end.
        area = bar_area(size) * (1 + rules.lap(size) * (1 / floor.detailing.stock_length + 2 / line.length))
        for section, excess in _arrangements(layout, line, joint, size, count):
            short = max(force - len(section.slots) * rules.yield_force(size), 0.0)
            outside = sum(low > joint.level for _, low in section.slots) if edges else 0
            options.append(((round(short), excess, outside, count * (area + _BAR_COST)), section))
    return min(options, key=lambda option: option[0])[1]


def _ends_at(side: LineSegment, line: LineSegment) -> bool:
    return line.at in (side.start, side.end)


def _levels(layout: FloorLayout, joint: JointBars, size: int) -> tuple[list[float], list[float]]:
    """Under the joint ties and over them."""
    rules = layout.rules
    clear = rules.clear(size)
    pitch, bottom, top = 2 * size + clear, joint.return_level + joint.diameter / 2, joint.level - _MID_BAND
    count = max(int((top - bottom + clear) // pitch), 1)
    first = math.floor((bottom + top - (count * pitch - clear)) / 2)
    lower = [first + i * pitch + size / 2 for i in range(count)]
    start = max(joint.level + _MID_BAND, first + count * pitch)
    count = int((rules.thickness / 2 - rules.cover - start + clear) // pitch)
    return lower, [start + i * pitch + size / 2 for i in range(count)]


def _upright_sizes(layout: FloorLayout, line: LineSegment) -> tuple[int, int]:
    """Of the dowels and of the vertical ties; 0 where the line has none."""
    floor, rules = layout.floor, layout.rules
    walls = any(support.kind == "wall" for support in floor.supports_on(line))
    edge = any(side.shared(line) for side in floor.sides)
    shear = max(layout.force(line, "edge_wall"), layout.force(line, "unit_bearing") * edge)
    dowel = dowel_size(layout, shear, 16) if walls or edge else 0
    sizes, force = layout.upright_sizes(12), layout.force(line, "vertical_wall")
    return dowel, next((d for d in sizes if rules.yield_force(d) >= force), sizes[-1]) if force else 0


def _arrangements(
    layout: FloorLayout, line: LineSegment, joint: JointBars, size: int, count: int
) -> Iterator[tuple[Section, float]]:
    """Each with the mm by which it is too wide for the joint."""
    floor, rules = layout.floor, layout.rules
    edges = [side for side in floor.sides if side.shared(line)]
    out = max(edges, key=lambda side: side.length).out if edges else 1
    (lower, upper), uprights = _levels(layout, joint, size), _upright_sizes(layout, line)
    lane, inner, tight = max(uprights), floor.half_gap(line) - TO_UNIT, size + rules.clear(size)
    on_wall = any(support.kind == "wall" for support in floor.supports_on(line))
    one_sided = sum(side.shared(line) for side in edges if side.out == out) >= line.length - 1
    for columns, pitch in product((1, 2, 3, 4), (max(tight, _ROOMY_PITCH), tight)):
        places = _places([*lower[::-1], *upper], columns, pitch, count, bool(edges))
        width = max(offset for offset, _ in places)
        # Dowels stand in the middle of a wall if they can, and bars lie in the middle of a beam.
        wanted = (lane + size) / 2 if on_wall else -width / 2
        for first in (wanted - step for step in range(0, 200, 2)):
            slots = tuple(((first + offset) * out, z) for offset, z in places)
            section = Section(line, size, slots, (first - (lane + size) / 2) * out, *uprights)
            hooks = [section.hook_back(joint, s.out) + joint.diameter / 2 + rules.cover - s.edge for s in edges]
            outer = max([*hooks, -1.0 if one_sided else first + width + size / 2 - inner])
            within = lane + size / 2 - first - inner
            if outer <= 0 or within > -2:
                yield section, max(outer, 0.0) + max(within, 0.0)
                break


def _places(levels: Sequence[float], columns: int, pitch: float, count: int, at_edge: bool) -> list[Slot]:
    """The bars fill the levels in order. One column in an inner joint keeps near mid-depth, to pull centrally."""
    places = [(i * pitch, z) for z in levels for i in range(columns)]
    if columns == 1 and not at_edge:
        places.sort(key=lambda place: abs(place[1]))
    return places[:count]
