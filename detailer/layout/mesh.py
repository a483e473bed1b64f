"""The straight bars along one axis of a plate: its base meshes, and the zones of additional bars."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from detailer.design.remembered import remembered
from detailer.geometry.arrays import along_across
from detailer.geometry.rounding import floor_to
from detailer.layout.bar_sets import UP, BarSet, OpenLength, outwards, shifts, straight_length
from detailer.layout.catalogue.edges import SHORT_OF_SUPPORT
from detailer.layout.catalogue.line_ends import LineEnds, rows, within_cover
from detailer.layout.choices import Zone
from detailer.layout.laps import LAP_GROWTH, Laps, Lengths, Span, lap_length, laps_of
from detailer.layout.plate_layout import Extent, Stretch
from detailer.layout.shapes import FEWEST_BARS
from detailer.model.bars import Role
from detailer.model.plate import FACES, Layer
from detailer.model.spec import GivenZone

SHORTEST_BASE_BAR = 500.0
SHORTEST_ADDITIONAL_BAR = 1000.0
ZONE_GROWTH = 1500.0
"""How much further than its zone an additional bar may run at either end, for another's mark."""
NEAR_EDGE = 300.0
"""An additional bar that would stop so near an edge runs on to it."""
CORNER_BAR_LEG = 60.0
"""How far inside a slab's cover the leg of a corner bar may pass."""
SERIES_STEPS = (50, 100)
"""The lengths of a stepped series are multiples of these: the second where U-bars take up the difference,
and the bars are not set back from the edge already."""
FINEST_STEP = 10


@dataclass(frozen=True)
class Tip:
    """One end of a straight bar, along its line."""

    needed: float
    """The bar reaches here."""
    furthest: float
    """It may reach as far as this."""
    kind: Hashable
    """The same for ends that line up."""
    slanting: bool = False
    anchorage: bool = False
    """Whether it is an anchorage on a support, with no end bar to help."""


@dataclass(frozen=True, eq=False)
class StraightBar:
    line: int
    across: float
    tips: tuple[Tip, Tip]

    @property
    def room(self) -> float:
        return self.tips[1].furthest - self.tips[0].furthest


def _to_the_edges(ends: LineEnds, stretch: Stretch) -> StraightBar:
    return StraightBar(stretch.line, stretch.across, _tips(ends, stretch.extent))


@remembered
def _tips(ends: LineEnds, extent: Extent) -> tuple[Tip, Tip]:
    tips = []
    for end in extent.ends:
        nearest, furthest = ends.straight(end)
        if end.square and ends.meet(extent):  # a U-bar then lies midway, and does not carry the line on
            furthest = min(furthest, nearest + 2 * SHORT_OF_SUPPORT)
        kind = end.chain, (round(end.at), round(furthest)) if end.square else None, not end.bars
        tips.append(Tip(end.moved(furthest), end.moved(nearest), kind, not end.square, not end.bars))
    return tips[0], tips[1]


def whole_lengths(everyone: Iterable[LineEnds]) -> Lengths:
    """The lengths of the base bars that need no lap, for the lapped ones to share."""
    lengths: Lengths = defaultdict(set)
    for ends in everyone:
        for layer, bars in ends.layout.choices.base.items():
            stretches = ends.layout.stretches(layer.axis, bars.spacing) if layer.axis == ends.axis else []
            square = {stretch.extent: stretch for stretch in stretches if stretch.extent.square}
            rooms = (_to_the_edges(ends, stretch).room for stretch in square.values())
            lengths[bars.diameter] |= {float(floor_to(room, 50)) for room in rooms if room <= ends.rules.stock_length}
    return lengths


def base_bars(ends: LineEnds, lengths: Lengths) -> Iterator[BarSet]:
    """Also notes in `ends` which lines end beside themselves, past a lap."""
    base, axis = ends.layout.choices.base, ends.axis
    for spacing, alike in groupby((Layer.of(face, axis) for face in FACES), key=lambda layer: base[layer].spacing):
        diameters = {layer: base[layer].diameter for layer in alike}
        stretches = [
            each for each in ends.layout.stretches(axis, spacing) if ends.off_grid or not ends.lapped(each.extent)
        ]
        shortest = min(SHORTEST_BASE_BAR, 0.9 * max((stretch.extent.length for stretch in stretches), default=0))
        found = {stretch: bar for stretch in stretches if (bar := _to_the_edges(ends, stretch)).room >= shortest}
        found = dict(zip(found, _reaching_edges(ends, list(found.values())), strict=True))
        spans = [_span(bar, *ends.needed(stretch.extent, False)) for stretch, bar in found.items()]
        for layer, laps in laps_of(ends.layout.demand, spans, diameters, lengths).items():
            if spacing == ends.layout.choices.spacing(axis):
                ends.swapped |= {stretch for stretch, own in zip(found, laps, strict=True) if len(own) % 2}
            yield from _bar_sets(ends, "base", layer, diameters, spacing, dict(zip(found.values(), laps, strict=True)))


def _reaching_edges(ends: LineEnds, bars: list[StraightBar]) -> list[StraightBar]:
    """A line that ends beside a corner of an opening is further from it than its neighbours, so its bar runs on."""
    places = np.array([[(tip.needed, bar.across) for tip in bar.tips] for bar in bars]).reshape(-1, 2)
    for i in np.flatnonzero(~ends.rules.at_edge(along_across(places, ends.axis))).tolist():
        tips = list(bars[i // 2].tips)
        if not (tip := tips[i % 2]).slanting:
            inward = 1 - 2 * (i % 2)
            tips[i % 2] = replace(tip, needed=tip.furthest + inward * FINEST_STEP, kind=(tip.kind, tip.furthest))
            bars[i // 2] = replace(bars[i // 2], tips=(tips[0], tips[1]))
    return bars


def additional_bars(ends: LineEnds, layer: Layer, zone: Zone, lengths: Lengths) -> Iterator[BarSet]:
    """They lie beside the slot midway, which is the corner bars' and the starters'."""
    spacing = ends.layout.choices.base[layer].spacing
    bars = [replace(bar, across=bar.across + ends.beside) for bar in _in_zone(ends, layer, zone)]
    laps = laps_of(ends.layout.demand, [_span(bar) for bar in bars], {layer: zone.diameter}, lengths)[layer]
    bars = [_short_of_corner_bars(ends, bar) if len(own) % 2 else bar for bar, own in zip(bars, laps, strict=True)]
    for bar_set in _bar_sets(
        ends, "additional", layer, {layer: zone.diameter}, spacing, dict(zip(bars, laps, strict=True))
    ):
        yield replace(bar_set, optional=True)


def _in_zone(ends: LineEnds, layer: Layer, zone: Zone) -> list[StraightBar]:
    """The zone's bars. It takes in the next line or two where its last bars would be too few for a mark."""
    axis, spacing, zones = ends.axis, ends.layout.choices.base[layer].spacing, ends.layout.choices.zones[layer]
    room, (low, high) = _room_of(zone, zones, axis), zone.box[1 - axis :: 2]
    alike = defaultdict[Hashable, list[tuple[float, StraightBar]]](list)
    for stretch in ends.layout.stretches(axis, spacing, midway=True):
        outside = max(low - stretch.across, stretch.across - high, 0)
        crowding = outside and any(
            z.box[1 - axis] - 2 * spacing <= stretch.across <= z.box[3 - axis] + 2 * spacing for z in zones if z != zone
        )
        if outside < (FEWEST_BARS - 1) * spacing and not crowding and not _taken(ends, stretch):
            bar = _within(_to_the_edges(ends, stretch), (zone.box[axis], zone.box[axis + 2]), room, NEAR_EDGE)
            if bar.room >= SHORTEST_ADDITIONAL_BAR and bar.tips[1].needed - bar.tips[0].needed > NEAR_EDGE:
                alike[bar.tips[0].kind, bar.tips[1].kind].append((outside, bar))
    bars = []
    for members in alike.values():
        inside = sum(not outside for outside, _ in members)
        count = FEWEST_BARS if 0 < inside < FEWEST_BARS <= len(members) else inside
        bars += [bar for _, bar in sorted(members, key=lambda member: member[0])[:count]]
    return sorted(bars, key=lambda bar: bar.line)


def _short_of_corner_bars(ends: LineEnds, bar: StraightBar) -> StraightBar:
    """A bar whose last part, past a lap, lies in the slot midway must end before a corner bar's other leg."""
    last, back = bar.tips[1], CORNER_BAR_LEG * (ends.plate.jointed and not ends.plate.wall)
    return replace(bar, tips=(bar.tips[0], replace(last, needed=last.needed - back, furthest=last.furthest - back)))


def _taken(ends: LineEnds, stretch: Stretch) -> bool:
    """Whether the slot is needed by the U-bars of a pier or a lintel, or by those of a partition along the line."""
    if ends.lapped(stretch.extent):
        return True
    along_line = (
        s for s in ends.plate.line_supports if s.joined and abs(s.start[1 - ends.axis] - s.end[1 - ends.axis]) < 1
    )
    return any(abs(stretch.across + ends.beside - s.start[1 - ends.axis]) < s.width / 2 for s in along_line)


def given_bars(ends: LineEnds, zone: GivenZone) -> tuple[list[BarSet], int]:
    """The engineer's own zone, with its first bar in a slot midway. Also how many bars are missing from it at once."""
    axis, size, spacing = ends.axis, zone.bars.diameter, zone.bars.spacing
    low, high, base = zone.box[1 - axis], zone.box[3 - axis], ends.layout.choices.base[zone.layer].spacing
    extent = zone.box[axis], zone.box[axis + 2]
    count = max(1, int((high - low) // spacing))
    first, slots = (low + high - (count - 1) * spacing) / 2, ends.layout.lines(axis, base, midway=True)
    lines = slots[np.abs(slots - first).argmin()] + spacing * np.arange(count, dtype=float)
    bars = [_within(_to_the_edges(ends, s), extent, extent, 0) for s in ends.layout.cut(axis, lines)]
    bars = [bar for bar in bars if bar.room >= 100]
    laps = laps_of(ends.layout.demand, [_span(bar) for bar in bars], {zone.layer: size}, defaultdict(set))[zone.layer]
    moves = shifts((ends.across, outwards(base / 2, 2.5), 1.0))
    sets = [
        replace(own, slots=moves, aside=moves, allowed=lambda paths: within_cover(ends.rules, paths, size, bent=False))
        for own in _bar_sets(
            ends, "additional", zone.layer, {zone.layer: size}, spacing, dict(zip(bars, laps, strict=True))
        )
    ]
    return sets, 0 if bars else count


def _within(bar: StraightBar, needed: tuple[float, float], room: tuple[float, float], near: float) -> StraightBar:
    """A bar cut to an interval, unless it would stop `near` its own end."""
    (first, last), (low, high) = bar.tips, needed
    if low - near >= first.furthest:
        furthest = max(room[0], first.needed if first.slanting else first.furthest)
        first = Tip(low, furthest, low)
    if high + near <= last.furthest:
        furthest = min(room[1], last.needed if last.slanting else last.furthest)
        last = Tip(high, furthest, high)
    return replace(bar, tips=(first, last))


def _room_of(zone: Zone, zones: Sequence[Zone], axis: int) -> tuple[float, float]:
    """From and to where a zone's bars may run: no further than half-way to another zone on the same lines."""
    low, high = zone.box[axis], zone.box[axis + 2]
    same_lines = [
        z.box for z in zones if z.box[1 - axis] <= zone.box[3 - axis] and z.box[3 - axis] >= zone.box[1 - axis]
    ]
    before = [(low + box[axis + 2]) / 2 + 10 for box in same_lines if box[axis + 2] < low]
    after = [(high + box[axis]) / 2 - 10 for box in same_lines if box[axis] > high]
    return max([low - ZONE_GROWTH, *before]), min([high + ZONE_GROWTH, *after])


def _span(bar: StraightBar, first: float = 0.0, last: float = 0.0) -> Span:
    low, high = (tip.furthest if abs(tip.furthest - tip.needed) < NEAR_EDGE else tip.needed for tip in bar.tips)
    return Span(bar.line, bar.across, low, high, (first, last))


def _bar_sets(
    ends: LineEnds,
    role: Role,
    layer: Layer,
    diameters: Mapping[Layer, int],
    spacing: int,
    bars: Mapping[StraightBar, Laps],
) -> Iterator[BarSet]:
    """Parts the lines at their laps, and gathers like bars in rows. Lapped lines take turns, for the stagger."""
    half = lap_length(ends.layout.demand, layer, diameters) / 2
    beside = ends.beside if role == "base" else -ends.beside
    alike = defaultdict[tuple[int, Hashable], list[StraightBar]](list)
    for bar, laps in bars.items():
        starts = [bar.tips[0], *(Tip(at - half, at - half - LAP_GROWTH, at) for at in laps)]
        stops = [*(Tip(at + half, at + half + LAP_GROWTH, at) for at in laps), bar.tips[1]]
        every = 2 if laps else 1
        for k, (start, stop) in enumerate(zip(starts, stops, strict=True)):
            part = StraightBar(bar.line, bar.across + beside * (k % 2), (start, stop))
            alike[every, (k, start.kind, stop.kind, bar.line % every)].append(part)
    for (every, _), parts in alike.items():
        for row in rows(parts, lambda part: part.across, every * spacing):
            yield _bar_set(ends, role, layer, diameters[layer], every * spacing, row)


def _bar_set(
    ends: LineEnds, role: Role, layer: Layer, diameter: int, spacing: int, row: Sequence[StraightBar]
) -> BarSet:
    first, last = row[0].tips
    stock, lengths = ends.rules.stock_length, tuple[OpenLength, ...]()
    if first.slanting or last.slanting:
        shortest = SHORTEST_ADDITIONAL_BAR * (role == "additional")
        along = np.array([_stepped(ends, bar, shortest) for bar in row])
    else:
        room = max(bar.tips[0].furthest for bar in row), min(bar.tips[1].furthest for bar in row)
        length = straight_length(ends.along, (first.needed, last.needed), room, first.anchorage and last.anchorage)
        extra = max(SHORTEST_ADDITIONAL_BAR - length.least, 0) if role == "additional" and length.most >= 1000 else 0
        along = np.array([[first.needed, last.needed]] * len(row)) + extra * length.growth[:, ends.axis]
        lengths = (replace(length, least=length.least + extra, most=min(length.most, stock)),)
    across = np.array([bar.across for bar in row])
    paths = along[..., None] * ends.along + across[:, None, None] * ends.across + ends.layers.z(layer, diameter) * UP
    return BarSet(ends.plate, role, diameter, 0, paths, (layer.face,), (spacing,), lengths)


def _stepped(ends: LineEnds, bar: StraightBar, shortest: float) -> tuple[float, float]:
    """The ends of one bar of a series. The square end stays in line, and the slanting one takes the rounding, unless
    that would leave it short of its edge.
    """
    low, high = (tip.furthest if tip.slanting or tip.anchorage else tip.needed for tip in bar.tips)
    low = max(min(low, high - shortest), bar.tips[0].furthest)
    high = min(max(high, low + shortest), bar.tips[1].furthest)
    outermost = ends.axis == ends.layers.outermost
    usual = SERIES_STEPS[outermost and not any(tip.slanting and tip.anchorage for tip in bar.tips)]
    share = 0.5 if bar.tips[0].slanting == bar.tips[1].slanting else float(bar.tips[0].slanting)
    slanting = [tip.slanting for tip in bar.tips]
    for step in (usual, FINEST_STEP):
        spare = high - low - min(floor_to(high - low, step), ends.rules.stock_length)
        tips = low + share * spare, high - (1 - share) * spare
        points = along_across(np.column_stack([tips, (bar.across, bar.across)]), ends.axis)
        if ends.rules.at_edge(points[slanting]).all():
            break
    return tips
