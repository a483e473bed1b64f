"""Chooses the U-bars and starters at each edge, for the steel that must be anchored there."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely

from detailer.codes import bending, bond
from detailer.design.demand import Demand
from detailer.design.rules import Rules
from detailer.layout.plan import EndBar, Plan, thickest_with_midway
from detailer.layout.space import floor_to
from detailer.model.geometry import Floats, Ints, Mask
from detailer.model.plate import FACES, Chain, Face, Layer
from detailer.model.shapes import bar_area

FACING = 0.3
"""Bars that meet an edge at a smaller sine than this run along it, and get no end bars."""
Key = tuple[int, int, Face | None]
"""A chain's index, an axis, and the face of starters or None for loops."""


def mandrel_of(bar: EndBar, plan: Plan, axis: int, chain: Chain) -> int:
    """A wider bend anchors more (eq. 8.1), so it is as wide as is useful and fits."""
    rules, size = plan.rules, bar.diameter
    if bar.kind == "loop":
        wide = 8 * size if rules.plate.thickness >= 300 and 10 * size <= plan.loop_width(axis) else 0
    elif rules.plate.wall:
        return 0
    else:
        room = min(chain.sides[0].bearing - rules.cover - 30, rules.edge_reach - rules.cover - 40) - size
        wide = floor_to(min(12 * size, 2 * room), 2 * size)
    return max(rules.mandrel(size), wide)


def loop_fits(rules: Rules, diameter: int, width: float) -> bool:
    return rules.mandrel(diameter) + 2 * diameter <= width


def _weight(bars: tuple[EndBar, ...]) -> float:
    """A bar's laps grow with its diameter, and its mass so with the cube; the constant is its labour."""
    return sum(bar.diameter**3 + 1200 for bar in bars)


class Endings:
    """Keeps what the end bars of each chain and axis must anchor, in mm²/mm, and raises it on demand."""

    def __init__(self, demand: Demand, diameters: Sequence[int]) -> None:
        self.demand, self.rules, self.diameters = demand, demand.rules, diameters
        self.chains = self.rules.plate.chains
        self.needs: dict[Key, float] = defaultdict(float)
        for bearing in demand.bearings:
            if bearing.chain.kind == "fixed":
                for face, moment in zip(FACES, bearing.face_moments(), strict=True):
                    d = self.rules.depth - 5
                    strengths = [self.rules.strengths(c.situation) for c in bearing.combinations]
                    area = max(
                        m / float(bending.lever_arm(bending.relative_moment(m, d, s.fcd), d)) / s.fyd
                        for m, s in zip(moment.max(axis=1), strengths, strict=True)
                    )
                    for axis in (0, 1):
                        self.needs[self.chains.index(bearing.chain), axis, face] = area

    @cached_property
    def _ends(self) -> list[tuple[Ints, Floats]]:
        """For each axis and cell: the chain that the bars through it end at soonest, and how soon."""
        raster, result = self.demand.raster, []
        tree = shapely.STRtree([chain.line for chain in self.chains])
        for axis in (0, 1):
            start, stop = raster.runs(raster.solid, axis).ends
            here = raster.points[..., axis]
            end = np.where(here - start < stop - here, start, stop)
            keys, index = np.unique(end + 1j * raster.points[..., 1 - axis], return_inverse=True)
            nearest = tree.nearest(shapely.points(np.column_stack([keys.real, keys.imag])[:, :: 1 - 2 * axis]))
            result.append((nearest[index].reshape(raster.shape), np.abs(end - here)))
        return result

    def _key(self, chain: int, layer: Layer) -> Key:
        return chain, layer.axis, layer.face if self.needs.get((chain, layer.axis, layer.face)) else None

    def estimate(self, plan: Plan, layer: Layer, required: Floats, laid: Floats) -> dict[Key, float]:
        """What the straight ends of the bars leave unanchored, before any bar is placed."""
        rules, raster = self.rules, self.demand.raster
        chains, distance = self._ends[layer.axis]
        free = np.array([chain.kind == "free" for chain in self.chains])[chains]
        held = np.where(free, np.maximum(distance, rules.end_margin), distance) - rules.cover
        size = plan.base[layer].diameter
        share = np.where(held >= bond.least_anchorage(size), held / rules.anchorage(size, rules.poor_bond(layer)), 0)
        floor = rules.least_anchored * raster.face_cells[layer.axis] * (layer.face == "bottom")
        short = (np.minimum(np.maximum(required, floor), laid) - laid * share) * raster.counted[layer.axis]
        return {self._key(int(c), layer): float(short[chains == c].max()) for c in np.unique(chains[short > 0])}

    def raise_for(self, plan: Plan, layer: Layer, cells: Mask, shortfall: Floats) -> Mask:
        """Asks for stronger end bars where cells near an edge fall short. Returns the cells that will gain."""
        chains, distance = self._ends[layer.axis]
        reach = self.rules.anchorage(plan.thickness(layer), self.rules.poor_bond(layer)) + self.rules.edge_reach
        near, helped = cells & (distance < reach), np.zeros(cells.shape, dtype=bool)
        for chain in map(int, np.unique(chains[near])):
            mine = near & (chains == chain)
            if self.add(plan, self._key(chain, layer), float(shortfall[mine].max())):
                helped |= mine
        return helped

    def add(self, plan: Plan, key: Key, more: float = 0.0, factor: float = 1.0) -> bool:
        """Raises a need above what the plan gives. Returns whether any end bars can answer."""
        chain, axis, face = key
        now = plan.endings.get((chain, axis), ())
        given = sum(self._gives(plan, bar, chain, axis) for bar in now if bar.face == face)
        self.needs[key] = max(self.needs[key], given * factor + more + 1e-4)
        return self._choose(plan, chain, axis, {}) != now

    def _gives(self, plan: Plan, bar: EndBar, index: int, axis: int) -> float:
        """mm²/mm that such bars anchor where the check begins."""
        rules, chain, s = self.rules, self.chains[index], self.rules.governing
        mandrel, size, spacing = mandrel_of(bar, plan, axis, chain), bar.diameter, plan.spacing(axis)
        if not mandrel:
            return bar_area(size) / spacing
        straight = (chain.sides[0].bearing or rules.end_margin) - rules.cover - size - mandrel / 2
        grip = bar_area(size) * s.fyd / rules.anchorage(size, rules.poor_bond(Layer.of("top", axis)))
        force = float(bond.bend_force(size, mandrel, min(spacing / 2, 100), s)) + grip * max(straight, 0)
        return min(force / s.fyd, bar_area(size)) / spacing

    def choose(self, plan: Plan, estimates: dict[Key, float]) -> dict[tuple[int, int], tuple[EndBar, ...]]:
        """The sides of one opening share their loops, to save marks."""
        chosen = {}
        for axis in (0, 1):
            for index, chain in enumerate(self.chains):
                if max(abs(side.inward[axis]) for side in chain.sides) >= FACING:
                    chosen[index, axis] = self._choose(plan, index, axis, estimates)
        return chosen

    def _choose(self, plan: Plan, index: int, axis: int, estimates: dict[Key, float]) -> tuple[EndBar, ...]:
        rules, chain = self.rules, self.chains[index]
        alike = [i for i, other in enumerate(self.chains) if (other.name, other.kind) == (chain.name, chain.kind)]
        need = {
            face: max(max(self.needs.get((i, axis, face), 0), estimates.get((i, axis, face), 0)) for i in alike)
            for face in (*FACES, None)
        }
        crowded = thickest_with_midway(rules, plan.spacing(axis))
        paired = [size for size in self.diameters if size <= crowded]
        zoned = chain.kind == "fixed" or any(plan.zones[Layer.of(face, axis)] for face in FACES)
        single = (paired if zoned else self.diameters) or self.diameters[:1]

        def lightest(options: list[tuple[EndBar, ...]], area: float) -> tuple[EndBar, ...]:
            gives = [sum(self._gives(plan, bar, index, axis) for bar in option) for option in options]
            enough = [option for option, given in zip(options, gives, strict=True) if given >= area]
            return min(enough, key=_weight) if enough else options[int(np.argmax(gives))]

        bars: tuple[EndBar, ...] = ()
        faces = sorted((face for face in FACES if need[face]), key=lambda face: -need[face])
        for face in faces:
            # A slab's starters all turn down into the support, so those of the two faces need lines apart.
            midway = rules.plate.wall or face == faces[0]
            options = [(EndBar("starter", size, midway, face),) for size in single]
            if rules.plate.wall or len(faces) == 1:
                options += [
                    (EndBar("starter", size, True, face), EndBar("starter", size, False, face)) for size in paired
                ]
            bars += lightest([*options], max(need[face], rules.least_steel(rules.depth)))
        wanted = chain.kind == "free" or need[None] > 0 or (rules.shelter and not bars)
        if wanted and all(bar.midway for bar in bars):
            thinnest = min(12, rules.plate.thickness / 30, single[-1])
            sizes = [size for size in single if size >= thinnest and loop_fits(rules, size, plan.loop_width(axis))]
            loops: list[tuple[EndBar, ...]] = [(EndBar("loop", size),) for size in sizes or single[:1]]
            if not bars and plan.step(axis) <= crowded:
                loops += [(EndBar("loop", size), EndBar("loop", size, True)) for size in sizes if size in paired]
            bars += lightest(loops, need[None])
        return bars
