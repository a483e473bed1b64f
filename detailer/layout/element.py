"""Lays out an element: chooses its details, generates their bars, and steps up what the checker finds short."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import get_args

from detailer.check.edges import edges
from detailer.check.laps import lapping
from detailer.check.plates import reinforced_plates
from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.check.spacing import spacing
from detailer.design.demand import Demand
from detailer.design.reactions import line_bearings
from detailer.design.required import required_mass
from detailer.geometry.arrays import Floats
from detailer.layout.arrangements import USUAL, Arrangement
from detailer.layout.bar_sets import BarSet
from detailer.layout.catalogue.chairs import PITCH, chairs
from detailer.layout.catalogue.corner_bars import corner_bars
from detailer.layout.catalogue.dowels import place_dowels
from detailer.layout.catalogue.floor_starters import place_floor_starters
from detailer.layout.catalogue.joint_bars import joint_bars
from detailer.layout.catalogue.line_ends import LineEnds
from detailer.layout.catalogue.links import place_links, reserved_for_links, spacers
from detailer.layout.catalogue.openings import jamb_starters, trim_bars
from detailer.layout.catalogue.sleeves import sleeve_bars, sleeve_holes
from detailer.layout.catalogue.starters import starters
from detailer.layout.catalogue.u_bars import u_bars
from detailer.layout.choices import PlateChoices
from detailer.layout.clash_index import ClashIndex, Clearance
from detailer.layout.families import family_of, is_partition, layers_of
from detailer.layout.grid import element_grid
from detailer.layout.laps import Lengths
from detailer.layout.mesh import additional_bars, base_bars, given_bars, whole_lengths
from detailer.layout.needs import PlateNeeds
from detailer.layout.placing import Placer
from detailer.layout.plate_layout import PlateLayout
from detailer.layout.shapes import choose_shapes
from detailer.layout.shear_steel import link_needs
from detailer.layout.sizing import Choices, choose, first_guess, grid_spacing
from detailer.layout.strengthening import Strengthening
from detailer.model.bars import BarGroup, Role
from detailer.model.plate import Layer
from detailer.model.shapes import Shape
from detailer.model.spec import Detailing, GivenBars

MARK_SHARE, LEAST_MARK_COST, GREATEST_MARK_COST = 0.03, 30.0, 200.0
MOST_ROUNDS = 10
PATIENCE = 3
"""How many rounds in a row may bring no gain. Past that, more steel is not what the element lacks."""
GAIN = 0.98
KEEP_SCRAPS_AFTER = 3
"""A plate that has been short in so many rounds keeps even the sets that are a mark of one or two bars."""
MOST_ORDERS, FEW_LOST = 3, 1
"""In how many orders the end bars are tried, and how many of a row may find no room before another is."""
NO_ROOM_FOR_LINKS = 100.0
"""How short a round counts as whose meshes leave no room for the links that they need."""


@dataclass(frozen=True, eq=False)
class IssuedLayout:
    """What a layout keeps to of an earlier one, while it holds."""

    choices: Mapping[str, PlateChoices] = field(default_factory=dict)
    """By plate."""
    lines: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """By plate: one line of each axis."""
    shapes: Collection[Shape] = ()


@dataclass(frozen=True, eq=False)
class ElementLayout:
    plates: list[PlateLayout]
    groups: list[BarGroup]
    unplaced: dict[str, int]
    """For each plate with zones of the engineer's own: how many of their bars found no room."""


@dataclass(frozen=True, eq=False)
class Round:
    """The main bars that one set of choices gives."""

    plates: list[PlateLayout]
    placer: Placer
    unplaced: dict[str, int]
    members: list[ReinforcedPlate]
    thinned: set[str]
    """The plates from which a set was left out, since it would have been a mark of one or two bars."""


def lay_out(
    demands: Sequence[Demand],
    detailing: Detailing,
    givens: Sequence[GivenBars],
    issued: IssuedLayout | None = None,
    arrangement: Arrangement = USUAL,
) -> ElementLayout:
    """The best bars found. Whether they hold is for the checker to say."""
    issued = issued or IssuedLayout()
    detailing = replace(detailing, mark_cost=mark_cost_of(demands, detailing))
    plates = [
        PlateNeeds(demand, given, detailing, issued.choices.get(demand.rules.plate.id))
        for demand, given in zip(demands, givens, strict=True)
    ]
    last = _rounds(plates, issued, arrangement)
    return ElementLayout(last.plates, _finished(last, plates).groups, last.unplaced)


def mark_cost_of(demands: Sequence[Demand], detailing: Detailing) -> float:
    """kg. Unless the project says, a share of the steel that the element needs.

    It is rounded, or the last digits of the forces would decide between equal costs, and they differ between machines.
    """
    if detailing.mark_cost_given:
        return detailing.mark_cost
    required = sum(required_mass(demand, dict.fromkeys(Layer, demand.rules.depth)) for demand in demands)
    return min(max(round(MARK_SHARE * required, 3), LEAST_MARK_COST), GREATEST_MARK_COST)


def _rounds(plates: Sequence[PlateNeeds], issued: IssuedLayout, arrangement: Arrangement) -> Round:
    """The first round whose bars hold and leave room for their links; failing that, the least bad."""
    choices = {needs.plate.id: first_guess(needs, needs.plate.id in arrangement.reversed_layers) for needs in plates}
    tried: list[tuple[float, Round]] = []
    sound: dict[str, ReinforcedPlate] = {}
    for _ in range(MOST_ROUNDS):
        choices = choose(plates, choices)
        current = _main_bars(plates, choices, issued, arrangement.shift)
        short = _strengthen(plates, current, sound) + _missed_scraps(plates, current)
        tried.append((short, current))
        if not short or any(needs.crushed for needs in plates) or _stalled([short for short, _ in tried]):
            break
    least = min(short for short, _ in tried)
    return next(each for short, each in tried if GAIN * short <= least)


def _strengthen(plates: Sequence[PlateNeeds], current: Round, sound: dict[str, ReinforcedPlate]) -> float:
    """Raises the needs of the plates, and returns by how much they fell short.

    `sound` has those that held in an earlier round. While their bars stay the same they are not checked again.
    """
    steps: dict[str, Strengthening] = {}
    for parts in zip(plates, current.plates, current.members, strict=True):
        steps[parts[0].plate.id] = Strengthening(*parts, steps)
    short = 0.0
    for k, (needs, layout) in enumerate(zip(plates, current.plates, strict=True)):
        before = sound.get(needs.plate.id)
        if before and before.fingerprint == current.members[k].fingerprint:
            current.members[k] = before
        elif own := steps[needs.plate.id].run():
            short += own
        elif needs.link <= layout.layers.link:
            sound[needs.plate.id] = current.members[k]
    cramped = any(needs.link > layout.layers.link for needs, layout in zip(plates, current.plates, strict=True))
    return short + NO_ROOM_FOR_LINKS * cramped


def _missed_scraps(plates: Sequence[PlateNeeds], current: Round) -> int:
    """How many plates fail a rule of detailing without the sets that were left out. They keep them from now on."""
    missing = 0
    for needs, member in zip(plates, current.members, strict=True):
        findings = (finding for run in (spacing, lapping, edges) for finding in run(member.as_ordered))
        if needs.plate.id in current.thinned and not all(finding.holds for finding in findings):
            needs.keeps_scraps, missing = True, missing + 1
    return missing


def _stalled(shortfalls: Sequence[float]) -> bool:
    return len(shortfalls) > PATIENCE and min(shortfalls[-PATIENCE:]) > GAIN * min(shortfalls[:-PATIENCE])


def plate_layouts(
    plates: Sequence[PlateNeeds], choices: Choices, issued: IssuedLayout, shift: float
) -> list[PlateLayout]:
    layers = layers_of({needs.plate.id: needs.rules for needs in plates}, choices)
    shared = grid_spacing(plates)
    grids = element_grid(layers, shared, issued.lines, shift) if shared else {}
    return [
        PlateLayout(needs.demand, choices[name], layers, grids.get(name), issued.lines.get(name), shift)
        for needs, name in ((needs, needs.plate.id) for needs in plates)
    ]


@dataclass(frozen=True, eq=False)
class MainBarSets:
    """Every set that works in bending, in the order in which they are placed."""

    meshes: list[BarSet]
    end_bars: list[BarSet]
    given: dict[str, list[tuple[list[BarSet], int]]]
    """By plate: the sets of each of the engineer's zones, and how many of its bars are missing from them."""
    between_meshes: dict[PlateLayout, list[BarSet]]

    @staticmethod
    def of(layouts: Sequence[PlateLayout]) -> "MainBarSets":
        by_id = {layout.plate.id: layout for layout in layouts}
        ends = {(name, axis): LineEnds(layout, axis) for name, layout in by_id.items() for axis in (0, 1)}
        whole = whole_lengths(ends.values())
        meshes = [bar_set for each in ends.values() for bar_set in _mesh(each, whole)]
        # Only now: the end bars lie on the side that the laps of the mesh leave free.
        end_bars = [own for each in ends.values() for own in (*u_bars(each), *starters(each), *corner_bars(each, ends))]
        given = {name: [given_bars(ends[name, z.layer.axis], z) for z in by_id[name].choices.given] for name in by_id}
        return MainBarSets(meshes, end_bars, given, {each: list(_between_meshes(each, by_id)) for each in layouts})

    def __iter__(self) -> Iterator[BarSet]:
        yield from (*self.meshes, *self.end_bars, *chain(*self.between_meshes.values()))
        for sets, _ in chain(*self.given.values()):
            yield from sets


def _main_bars(plates: Sequence[PlateNeeds], choices: Choices, issued: IssuedLayout, shift: float) -> Round:
    """The shapes of all are chosen before any is placed."""
    layouts = plate_layouts(plates, choices, issued, shift)
    sets = MainBarSets.of(layouts)
    needy = {needs.plate.id for needs in plates if needs.keeps_scraps or needs.rounds_short >= KEEP_SCRAPS_AFTER}
    lengths = choose_shapes(sets, plates[0].detailing.mark_cost, issued.shapes, needy)
    paths = {bar_set: bar_set.paths_with(chosen) for bar_set, chosen in lengths.items()}
    placer = Placer(ClashIndex(plates[0].rules.clear_spacings))
    for bar_set in (own for own in sets.meshes if own in paths):
        placer.add(bar_set, paths[bar_set])
    placer = _with_end_bars(placer, {own: paths[own] for own in sets.end_bars if own in paths})
    unplaced = {name: _place_given(placer, zones, paths) for name, zones in sets.given.items() if zones}
    for layout, inside in sets.between_meshes.items():
        holes, links = sleeve_holes(layout.rules), reserved_for_links(layout)
        placer.place_between_meshes({own: lengths[own] for own in inside}, holes, links)
    groups = sorted(placer.groups, key=lambda own: get_args(Role).index(own.role))  # as the final check will have them
    members = reinforced_plates([needs.demand for needs in plates], groups)
    return Round(layouts, placer, unplaced, members, {own.plate.id for own in sets if own not in paths})


def _with_end_bars(placer: Placer, paths: Mapping[BarSet, Floats]) -> Placer:
    """If some rows lose bars for lack of room, all are tried once more with those first.

    A partition's U-bars cannot step aside from a bar that runs in the plane of their legs. Those at its top therefore
    go before the roof's end bars, and all before the starters of the walls that it meets.
    """
    rows = sorted(paths, key=lambda own: (own.role == "starter", not _is_upright_in_partition(own)))
    first, best, least = list[BarSet](), placer, math.inf
    for _ in range(MOST_ORDERS):
        trial = placer.copy()
        lost = {own: _place_in_turn(trial, [own], paths)[own] for own in first}
        lost |= _place_in_turn(trial, [own for own in rows if own not in first], paths)
        if (missing := sum(count**2 / len(paths[own]) for own, count in lost.items())) < least:
            best, least = trial, missing
        losing = [own for own, count in lost.items() if count > FEW_LOST and own not in first]
        if not losing:
            break
        first += losing
    return best


def _place_in_turn(placer: Placer, rows: Sequence[BarSet], paths: Mapping[BarSet, Floats]) -> dict[BarSet, int]:
    """The rows that are on the grid go first, so that only the others step aside. Returns how many bars each lost."""
    lost = {own: placer.place_row(own, paths[own]) for own in rows}
    for own in sorted((own for own in rows if lost[own] is None), key=lambda own: own.role != "corner"):
        lost[own] = placer.place_singly(own, paths[own], Clearance.PAIRED)
    return {own: count or 0 for own, count in lost.items()}


def _is_upright_in_partition(bar_set: BarSet) -> bool:
    first_leg = bar_set.paths[0, 1] - bar_set.paths[0, 0]
    return is_partition(bar_set.plate) and bool(abs(first_leg[1]) > abs(first_leg[0]))


def _place_given(placer: Placer, zones: Sequence[tuple[list[BarSet], int]], paths: Mapping[BarSet, Floats]) -> int:
    """Returns how many of the bars found no room."""
    return sum(lost + sum(placer.place(own, paths[own], Clearance.PAIRED) for own in sets) for sets, lost in zones)


def _mesh(ends: LineEnds, lengths: Lengths) -> Iterator[BarSet]:
    yield from base_bars(ends, lengths)
    for layer, zones in ends.layout.choices.zones.items():
        for zone in zones if layer.axis == ends.axis else ():
            yield from additional_bars(ends, layer, zone, lengths)


def _between_meshes(layout: PlateLayout, everyone: Mapping[str, PlateLayout]) -> Iterator[BarSet]:
    yield from trim_bars(layout.layers, layout.choices.trims)
    yield from jamb_starters(layout.layers, layout.choices)
    yield from sleeve_bars(layout)
    yield from joint_bars(layout, everyone)


def _finished(last: Round, plates: Sequence[PlateNeeds]) -> Placer:
    """Adds what the main bars do not depend on: dowels, links, the starters of a floor, and chairs."""
    placer, linked = last.placer, set()
    for needs, layout, member in zip(plates, last.plates, last.members, strict=True):
        rules = layout.rules
        if rules.shelter and rules.shelter.in_rock:
            placer = place_dowels(placer, layout)
        if layout.layers.link and needs.link_sizes and (wanted := link_needs(member)):
            placer = place_links(placer, layout, member, wanted)
            linked.add(family_of(layout.plate))
        for support, bearing in line_bearings(rules, layout.demand.forces) if layout.plate.wall else ():
            placer = place_floor_starters(placer, layout, support, bearing, needs.diameters)
    for layout in last.plates:
        as_links = layout.plate.wall and layout.layers.link and family_of(layout.plate) in linked
        if bar_set := spacers(layout, PITCH) if as_links else chairs(layout):
            placer.place_singly(bar_set, bar_set.paths, Clearance.PAIRED if as_links else Clearance.CLEAR)
    return placer
