"""One plate with its choices, layers and grid, and the stretches of its lines that bars may use."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from shapely import Geometry

from detailer.design.demand import Demand
from detailer.design.remembered import remembered
from detailer.design.rules import Rules
from detailer.geometry.arrays import Box, Floats, along_across
from detailer.geometry.plane import nearest_side, parts_inside
from detailer.layout.catalogue.edges import FACING, mandrel_of
from detailer.layout.choices import EdgeStep, EndBar, PlateChoices
from detailer.layout.families import PlateLayers
from detailer.layout.grid import SQUARE, PlateGrid, centred, lines_through, moved_by
from detailer.layout.joints import PlateJoint
from detailer.model.plate import LARGEST_FRAMED, Edge, Layer, Plate

EndKey = tuple[float, int, float, bool]
"""Where a line ends, at which chain and sine, and whether that part of the edge has end bars."""

PARALLEL = 0.02
"""The sine under which a line runs along a side."""
SHORTEST_STRETCH = 100.0
LEAST_PARTING = 50.0
"""mm between two stretches of a line that only clips a corner of an opening."""
PAST_CORNER = 25.0
"""A pair of bars on a line this far past a corner of the concrete still reaches the side."""


@dataclass(frozen=True)
class LineEnd:
    at: float
    """Along the line: the furthest that a bar may reach."""
    inward: int
    """The sign of the direction from the edge into the plate."""
    chain: int
    sine: float
    """Of the angle at which the line meets the edge."""
    bars: tuple[EndBar, ...] = ()
    """Those that the edge's detail gives a line here."""

    @property
    def square(self) -> bool:
        return self.sine > SQUARE

    def moved(self, distance: float) -> float:
        """The place that far into the plate."""
        return self.at + self.inward * distance


@dataclass(frozen=True, eq=False)
class Extent:
    """From where to where a line runs unbroken. Lines that run alike share one, and all that follows from it."""

    ends: tuple[LineEnd, LineEnd]

    @property
    def length(self) -> float:
        return self.ends[1].at - self.ends[0].at

    @property
    def square(self) -> bool:
        return self.ends[0].square and self.ends[1].square


@dataclass(frozen=True, eq=False)
class Stretch:
    """An unbroken part of one line."""

    line: int
    across: float
    extent: Extent


@dataclass(frozen=True, eq=False)
class PlateLayout:
    demand: Demand
    choices: PlateChoices
    everyone: Mapping[str, PlateLayers]
    """The layers of each plate of the element."""
    grid: PlateGrid | None
    """Of an element of several plates. A single plate has its lines centred."""
    issued_lines: tuple[float, float] | None = None
    """For each axis, a line that a single plate was issued with."""
    shift: float = 0.0
    """The share of a spacing by which a single plate's lines are moved from their centred places."""

    @property
    def rules(self) -> Rules:
        return self.demand.rules

    @property
    def plate(self) -> Plate:
        return self.demand.rules.plate

    @property
    def layers(self) -> PlateLayers:
        return self.everyone[self.plate.id]

    @cached_property
    def framed(self) -> dict[int, tuple[Edge, ...]]:
        """By the index of a small round opening's chain: the sides of the square round it."""
        plate, found = self.plate, {}
        for opening in (each for each in plate.openings if each.diameter and each.size <= LARGEST_FRAMED):
            chains = [i for i, chain in enumerate(plate.chains) if chain.name == opening.name]
            if len(chains) == 1 and plate.chains[chains[0]].line.is_closed:
                found[chains[0]] = sides_round(opening.polygon.bounds, opening.name)
        return found

    @cached_property
    def _rings(self) -> list[list[tuple[int, Edge]]]:
        """The sides that bars end at, ring by ring, each with the index of its chain."""
        chain_of = {side: i for i, chain in enumerate(self.plate.chains) for side in chain.sides}
        return [
            [(first, side) for side in self.framed[first]]
            if (first := chain_of[ring[0]]) in self.framed
            else [(chain_of[side], side) for side in ring]
            for ring in self.plate.boundary
        ]

    @remembered
    def joint(self, chain: int) -> PlateJoint:
        return PlateJoint(self.layers, self.plate.chains[chain], self.everyone)

    def beside(self, axis: int) -> int:
        """From a bar along the axis to its lap or U-bar, with its sign."""
        return self.layers.slot[axis] * (self.grid.sides[axis] if self.grid else -1)

    def step(self, axis: int, chain: int) -> EdgeStep:
        return self.choices.edges.get((chain, axis), EdgeStep())

    def lines(self, axis: int, spacing: int, midway: bool = False) -> Floats:
        """Where the lines of a spacing lie across the plate, or the slots midway between them."""
        low, high = (self.plate.outline.bounds[k - axis] for k in (1, 3))
        if self.grid is None:
            lines = lines_through(self._first_line(axis), spacing, low, high)
        elif np.diff(lines := self.grid.lines[axis]).max(initial=spacing) != spacing:
            lines = lines_through(float(lines[len(lines) // 2]), spacing, low, high)
        if not midway:
            return lines
        # A gap where the grid starts again is too narrow for bars midway; its slot is put off the plate.
        return np.where(np.diff(lines) > spacing - 1, lines[:-1] + spacing / 2, high + spacing)

    def _first_line(self, axis: int) -> float:
        region, datum = self._region(axis, True), self.plate.outline.bounds[1 - axis]
        if self.issued_lines or region.is_empty:
            return self.issued_lines[axis] if self.issued_lines else datum
        low, high = (region.bounds[k - axis] - self.beside(axis) / 2 for k in (1, 3))
        spacing = self.choices.spacing(axis)
        return centred(low + 0.5, high - 0.5, spacing, datum) + moved_by(self.shift, spacing)

    def stretches(self, axis: int, spacing: int, midway: bool = False, set_back: bool = True) -> list[Stretch]:
        """With `set_back`, they end behind the bends of the bars that cross them at a slanting edge."""
        return self._stretches(axis, spacing, midway, set_back or not self._has_slanting_side)

    @cached_property
    def _has_slanting_side(self) -> bool:
        return any(np.abs(side.inward).min() >= FACING for ring in self._rings for _, side in ring)

    @remembered
    def _stretches(self, axis: int, spacing: int, midway: bool, set_back: bool) -> list[Stretch]:
        return self.cut(axis, self.lines(axis, spacing, midway), set_back)

    def cut(self, axis: int, lines: Floats, set_back: bool = True) -> list[Stretch]:
        """The stretches of any lines along an axis."""
        middles = lines + self.beside(axis) / 2
        line, bounds = parts_inside(self._region(axis, set_back), axis, middles)
        long = bounds[:, 1] - bounds[:, 0] > SHORTEST_STRETCH
        line, bounds = line[long], bounds[long]
        lacking = np.maximum(LEAST_PARTING - (bounds[1:, 0] - bounds[:-1, 1]), 0) * (np.diff(line) == 0)
        bounds[1:, 0] += lacking / 2
        bounds[:-1, 1] -= lacking / 2
        first, last = (self._ends(axis, np.column_stack([bounds[:, k], middles[line]]), 1 - 2 * k) for k in (0, 1))
        extents: dict[tuple[EndKey, EndKey], Extent] = {}
        stretches = []
        for i, keys in zip(line.tolist(), zip(first, last, strict=True), strict=True):
            if keys not in extents:
                extents[keys] = Extent((self._line_end(axis, keys[0], 1), self._line_end(axis, keys[1], -1)))
            stretches.append(Stretch(i, float(lines[i]), extents[keys]))
        return stretches

    def _ends(self, axis: int, points: Floats, inward: int) -> list[EndKey]:
        """For points (along, across) at which lines end."""
        facing = [(i, side) for ring in self._rings for i, side in ring if inward * side.inward[axis] > 1e-4]
        nearest = nearest_side(along_across(points, axis), *ends_of([side for _, side in facing]))
        about = [(i, self._sine(i, side, axis), self.step(axis, i).parts) for i, side in facing]
        found = []
        for (at, across), k in zip(points.round(3).tolist(), nearest.tolist(), strict=True):
            chain, sine, parts = about[k]
            found.append((at, chain, sine, not parts or any(low <= across <= high for low, high in parts)))
        return found

    def _sine(self, chain: int, side: Edge, axis: int) -> float:
        """No line meets a curve squarely, so that the one at its crown has the same bars as its neighbours."""
        sides, sine = self.plate.chains[chain].sides, abs(float(side.inward[axis]))
        curved = chain not in self.framed and sides[0].tangent @ sides[len(sides) // 2].tangent < SQUARE
        return min(sine, SQUARE) if curved else sine

    def _line_end(self, axis: int, key: EndKey, inward: int) -> LineEnd:
        at, chain, sine, wanted = key
        return LineEnd(at, inward, chain, sine, self.step(axis, chain).bars if wanted and sine >= FACING else ())

    @remembered
    def _region(self, axis: int, set_back: bool) -> Geometry:
        """Where the middle of a pair of bars along the axis may lie."""
        strips = [shapely.Polygon([side.start for side in sides]) for sides in self.framed.values()]
        for indexed in self._rings:
            ring = [side for _, side in indexed]
            insets = [self._inset(axis, side, chain, set_back) for chain, side in indexed]
            for i, side in enumerate(ring):
                after = (i + 1) % len(ring)
                before_corner = _past_corner(ring[i - 1].turn_to(side), insets[i], insets[i - 1])
                after_corner = _past_corner(side.turn_to(ring[after]), insets[i], insets[after])
                strips.append(side.strip(insets[i], before_corner, after_corner))
        return self.plate.concrete.difference(shapely.union_all(strips))

    def _inset(self, axis: int, side: Edge, chain: int, set_back: bool) -> float:
        """How far from a side the middle of a pair of bars stays."""
        slot, rules = self.layers.slot[axis], self.rules
        facing, passing = abs(side.inward[axis]), abs(side.inward[1 - axis])
        leaning = side.inward[1 - axis] * self.beside(axis) < 0
        inset = rules.cover_to(slot) + (slot + self._lean(axis) * leaning) * passing
        if facing < PARALLEL and self.plate.shares(side):  # the other plate's bars pass through the joint
            cast_apart = self.plate.wall and axis == 0
            return max(side.bearing + slot + (10 if cast_apart else 2 - rules.cover), inset)
        if side.joint and not self.plate.wall and facing < SQUARE:  # clear of a skew wall's outer bars
            wall = self.everyone[side.name]
            inset += wall.rules.plate.thickness / 2 - wall.surface(Layer.TOP_Y) + wall.slot[1] - rules.cover
        crossing = self.step(1 - axis, chain).bars if (set_back or facing < FACING) and passing >= FACING else ()
        if axis == self.choices.outermost:  # only a slab's starters, which turn down, pass through this layer
            starters = [bar for bar in crossing if bar.kind == "starter" and not self.plate.wall]
            legs = [self._bend(1 - axis, chain, bar) if bar.face == "bottom" else bar.diameter for bar in starters]
            return float(inset + max(legs, default=0) * (facing < FACING))
        band = max((self._bend(1 - axis, chain, bar) for bar in crossing), default=0.0)
        return float(inset + (band * passing + 2 * self.layers.slot[1 - axis] * facing if band else 0.0))

    def _lean(self, axis: int) -> float:
        steps = (step for (_, own), step in self.choices.edges.items() if own == axis)
        loops = [bar.diameter for step in steps for bar in step.bars if bar.kind == "loop"]
        return self.layers.lean(axis, max(loops)) if loops else 0.0

    def _bend(self, axis: int, chain: int, bar: EndBar) -> float:
        """How far from its back an end bar's bend reaches. A U-bar may be as thick as the base bars."""
        if bar.kind == "loop":
            bar = EndBar("loop", self.lapping_size(axis, bar.diameter))
        mandrel = mandrel_of(bar, self.layers, axis, self.plate.chains[chain])
        return bar.diameter + mandrel / 2 if mandrel else 0.0

    def lapping_size(self, axis: int, diameter: int) -> int:
        """Of U-bars that lap each other in place of the base bars: no thinner than those, if such a bend fits."""
        base = min(bars.diameter for layer, bars in self.choices.base.items() if layer.axis == axis)
        return max(
            [diameter, self.choices.lapping[axis], *(size for size in self.layers.u_sizes(axis) if size <= base)]
        )


def ends_of(sides: Sequence[Edge]) -> tuple[Floats, Floats]:
    """Their starts and their ends."""
    return np.array([side.start for side in sides]), np.array([side.end for side in sides])


def sides_round(box: Box, name: str = "") -> tuple[Edge, ...]:
    """The four sides of a box, each with the concrete round the box on its left."""
    left, low, right, high = box
    corners = [(left, low), (left, high), (right, high), (right, low), (left, low)]
    return tuple(Edge(*ends, name=name) for ends in pairwise(corners))


def _past_corner(turn: float, own: float, other: float) -> float:
    """How far a side's strip runs past a corner, so that it meets its neighbour's."""
    if turn > 1e-6:
        return PAST_CORNER
    if abs(turn + math.pi / 2) < 1e-6:
        return other
    return max(own, other) * min(1.0, math.tan(-turn / 2) + 0.1)
