"""Chooses the U-bars, starters and corner bars at each edge, for the steel that must be anchored there."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product

import numpy as np
import shapely

from detailer.check.joints import cast_apart
from detailer.check.supports import joint_resistance
from detailer.codes import bending, bond
from detailer.codes.shear import SURFACES
from detailer.design.demand import Demand
from detailer.design.extent import small_holes
from detailer.design.reactions import Bearing
from detailer.design.rules import Rules
from detailer.geometry.arrays import Floats, Ints, Mask
from detailer.geometry.rounding import ceil_to, floor_to
from detailer.layout.plan import EndBar, Plan, thickest_with_midway
from detailer.model.plate import FACES, Chain, Face, Layer
from detailer.model.shapes import bar_area

FACING = 0.3
"""Bars that meet an edge at a smaller sine than this run along it, and get no end bars."""
LONGEST_REACH = 3000.0

Key = tuple[int, int, Face | None]
"""A chain's index, an axis, and a face whose moment passes the edge, or None for anchorage by loops."""
Ending = tuple[EndBar, ...]


def mandrel_of(bar: EndBar, plan: Plan, axis: int, chain: Chain) -> int:
    """A wider bend anchors more (eq. 8.1), so it is as wide as is useful and fits."""
    rules, size, h = plan.rules, bar.diameter, plan.rules.plate.thickness
    if bar.kind == "loop":
        behind = chain.kind == "free" or 5 * size <= chain.bearing - rules.cover - 40 * rules.plate.jointed
        wide = 8 * size if h >= 300 and 10 * size <= plan.loop_width(axis) and behind else 0
    elif bar.kind == "corner":
        shallow = chain.joint and chain.joint.shallow
        wide = floor_to(
            min(14 * size, 2 * (min(h, h if shallow else chain.bearing) - rules.cover - size - 60)), 2 * size
        )
    elif rules.plate.wall:
        return 0
    else:
        room = min(chain.bearing - rules.cover - 30, rules.edge_reach - rules.cover - 40) - size
        wide = floor_to(min(12 * size, 2 * room), 2 * size)
    return max(rules.mandrel(size), wide)


def loop_fits(rules: Rules, diameter: int, width: float) -> bool:
    return rules.mandrel(diameter) + 2 * diameter <= width


def _against_sliding(bearing: Bearing) -> float:
    """mm²/mm on each face for the shear across a casting joint."""
    rules, nothing = bearing.rules, np.zeros(len(bearing.stations))
    shear = np.hypot(bearing.pressing, bearing.sliding) - joint_resistance(
        rules, bearing, dict.fromkeys(rules.situations, nothing)
    )
    ties = (np.maximum(shear, 0) / SURFACES["rough"][1] + np.maximum(bearing.parting, 0)).max(axis=1)
    return float(
        max(tie / rules.strengths(c.situation).fyd for tie, c in zip(ties, bearing.combinations, strict=True)) / 2
    )


class Endings:
    """Keeps what the end bars of each chain and axis must anchor, in mm²/mm, and raises it on demand."""

    def __init__(self, demand: Demand, diameters: Sequence[int]) -> None:
        self.demand, self.rules, self.diameters = demand, demand.rules, diameters
        self.chains = self.rules.plate.chains
        self.needs: dict[Key, float] = defaultdict(float)
        self._anchored: dict[Hashable, float] = {}
        self._wanting = [np.zeros(demand.raster.shape, dtype=bool) for _ in (0, 1)]
        """For each axis, the cells at which the straight bars' ends have been short of anchorage."""
        d = self.rules.depth - 5
        for bearing in (bearing for bearing in demand.bearings if bearing.chain.kind != "simple"):
            strengths = [self.rules.strengths(combination.situation) for combination in bearing.combinations]
            for face, moment in zip(FACES, bearing.face_moments(), strict=True):
                area = max(
                    m / float(bending.lever_arm(bending.relative_moment(m, d, s.fcd), d)) / s.fyd
                    for m, s in zip(moment.max(axis=1), strengths, strict=True)
                )
                for axis in (0, 1):
                    self.needs[self.chains.index(bearing.edge), axis, face] = area
            if bearing.chain.joint and not bearing.chain.joint.convex and cast_apart(bearing):
                self.needs[self.chains.index(bearing.edge), 1, None] = _against_sliding(bearing)

    @cached_property
    def _ends(self) -> list[tuple[Ints, Floats, Floats]]:
        """For each axis and cell: the chain that the bars through it end at soonest, how soon, and their length."""
        raster, result = self.demand.raster, []
        tree = shapely.STRtree([chain.line for chain in self.chains])
        for axis in (0, 1):
            start, stop = raster.runs(raster.solid, axis).ends
            here = raster.points[..., axis]
            end = np.where(here - start < stop - here, start, stop)
            keys, index = np.unique(end + 1j * raster.points[..., 1 - axis], return_inverse=True)
            nearest = tree.nearest(shapely.points(np.column_stack([keys.real, keys.imag])[:, :: 1 - 2 * axis]))
            result.append((nearest[index].reshape(raster.shape), np.abs(end - here), stop - start))
        return result

    def _key(self, index: int, layer: Layer) -> Key:
        joint = self.chains[index].joint
        passes = (
            joint.shallow or joint.convex == layer.face if joint else self.needs.get((index, layer.axis, layer.face))
        )
        return index, layer.axis, layer.face if passes else None

    def _anchored_share(self, plan: Plan, layer: Layer) -> Floats:
        """How much of their strength the straight bars have at each cell, so near their ends."""
        rules, plate, size = self.rules, self.rules.plate, plan.base[layer].diameter
        chains, distance, _ = self._ends[layer.axis]
        free = np.array([chain.kind == "free" for chain in self.chains])[chains]
        begin = [c.bearing if plate.wall and plate.shares(c.sides[0]) else rules.cover for c in self.chains]
        held = np.where(free, np.maximum(distance, rules.end_margin), distance) - np.array(begin)[chains]
        share = np.minimum(held / rules.anchorage(size, rules.poor_bond(layer)), 1)
        return np.where(held >= bond.least_anchorage(size), share, 0.0)

    def estimate(self, plan: Plan, layer: Layer, required: Floats, laid: Floats) -> dict[Key, float]:
        """What the straight ends of the bars leave unanchored, before any bar is placed."""
        raster, chains = self.demand.raster, self._ends[layer.axis][0]
        floor = self.rules.least_anchored * raster.face_cells[layer.axis] * (layer.face == "bottom")
        wanted = np.maximum(required, floor)
        wanted = np.where(self.at_joint(plan, layer), wanted, np.minimum(wanted, laid))
        short = wanted - laid * self._anchored_share(plan, layer)
        short *= raster.counted[layer.axis]
        self._wanting[layer.axis] |= short > 0
        return {self._key(int(c), layer): float(short[chains == c].max()) for c in np.unique(chains[short > 0])}

    def _served(self, index: int, axis: int) -> Mask:
        """The cells that a chain's starters or corner bars can be lengthened to."""
        chains, distance, length = self._ends[axis]
        return np.asarray((chains == index) & (distance < np.minimum(0.3 * length, LONGEST_REACH)))

    def credit(self, plan: Plan, layer: Layer) -> Floats:
        """mm²/mm that starters and corner bars add to a layer, once they and the loops have made up for its ends."""
        area, base = np.zeros(self.demand.raster.shape), plan.base[layer].area
        for (index, axis), bars in plan.endings.items():
            mine, loops = (
                sum(bar_area(bar.diameter) for bar in bars if bar.face == face) / plan.spacing(axis)
                for face in (layer.face, None)
            )
            if mine and axis == layer.axis:
                lacking = max(base - loops, 0) * (1 - self._anchored_share(plan, layer))
                area += np.maximum(mine - lacking, 0) * self._served(index, axis)
        return area

    def _parts(self, index: int, axis: int) -> tuple[tuple[float, float], ...]:
        """The parts of a slab's supported edge that need loops, such as its corners; none stands for all of it."""
        if self.rules.shelter or self.chains[index].kind == "free":
            return ()
        wanting = (self._wanting[axis] & (self._ends[axis][0] == index)).any(axis=axis)
        places, width = self.demand.raster.centres[1 - axis][wanting], self.rules.averaging_width
        runs = np.split(places, np.flatnonzero(np.diff(places) > 3 * width) + 1)
        return tuple((floor_to(run[0] - width / 2, 100), ceil_to(run[-1] + width / 2, 100)) for run in runs if len(run))

    def lengthened(self, plan: Plan, required: Mapping[Layer, Floats]) -> dict[tuple[int, int], Ending]:
        """The plan's end bars, starters and corner bars as long as the base mesh is short, loops where needed."""

        def reaching(bar: EndBar, index: int, axis: int) -> EndBar:
            if bar.face is None:
                return replace(bar, only=self._parts(index, axis))
            layer = Layer.of(bar.face, axis)
            short = self._served(index, axis) & (required[layer] > plan.base[layer].area)
            return replace(bar, reach=ceil_to(self._ends[axis][1][short].max(initial=0), 100))

        return {key: tuple(reaching(bar, *key) for bar in bars) for key, bars in plan.endings.items()}

    def raise_for(self, plan: Plan, layer: Layer, cells: Mask, shortfall: Floats) -> Mask:
        """Asks for stronger end bars where cells near an edge fall short. Returns the cells that will gain."""
        chains, distance, _ = self._ends[layer.axis]
        reach = self.rules.anchorage(plan.thickness(layer), self.rules.poor_bond(layer)) + self.rules.edge_reach
        near, helped = cells & (distance < reach), np.zeros(cells.shape, dtype=bool)
        for chain in map(int, np.unique(chains[near])):
            mine = near & (chains == chain)
            before = self._parts(chain, layer.axis)
            self._wanting[layer.axis] |= mine
            wider = before and before != self._parts(chain, layer.axis) and plan.endings.get((chain, layer.axis))
            if wider or self.add(plan, self._key(chain, layer), float(shortfall[mine].max())):
                helped |= mine
        return helped

    def at_joint(self, plan: Plan, layer: Layer) -> Mask:
        """The cells beside a wall's joints, where straight bars have too little anchorage to be of use."""
        plate = self.rules.plate
        shared = np.array([plate.wall and plate.shares(chain.sides[0]) for chain in self.chains])
        return np.asarray(shared[self._ends[layer.axis][0]] & (self._anchored_share(plan, layer) < 0.6))

    def add(self, plan: Plan, key: Key, more: float = 0.0, factor: float = 1.0) -> bool:
        """Raises a need above what the plan gives. Returns whether any end bars can answer."""
        now = plan.endings.get(key[:2], ())
        given = self._gives(plan, now, key)
        self.needs[key] = max(self.needs[key], given * factor + more + 1e-4)
        return self._facing(*key[:2]) and self._gives(plan, self._choose(plan, *key[:2], {}), key) > given

    def _gives(self, plan: Plan, bars: Ending, key: Key) -> float:
        """mm²/mm that end bars anchor where the check begins."""
        index, axis, face = key
        shared = self.rules.loop_efficiency if self.chains[index].joint else 0.0
        shares = [1.0 if bar.face == face else shared * (bar.kind == "loop") for bar in bars]
        areas = [self._anchors(plan, bar, index, axis) for bar in bars]
        return sum(share * area for share, area in zip(shares, areas, strict=True)) / plan.spacing(axis)

    def _anchors(self, plan: Plan, bar: EndBar, index: int, axis: int) -> float:
        """mm² of one bar."""
        rules, chain, s, size = self.rules, self.chains[index], self.rules.governing, bar.diameter
        key = bar.kind, size, index, axis, plan.spacing(axis), plan.loop_width(axis)
        if key not in self._anchored:
            mandrel = mandrel_of(bar, plan, axis, chain)
            inside = rules.plate.wall and chain.joint is not None and bar.kind == "loop"  # the other plate's mesh
            straight = (chain.bearing or rules.end_margin) - rules.cover - size - mandrel / 2 - 40 * inside
            grip = bar_area(size) * s.fyd / rules.anchorage(size, rules.poor_bond(Layer.of("top", axis)))
            force = float(bond.bend_force(size, mandrel, min(plan.spacing(axis) / 2, 100), s)) + grip * max(straight, 0)
            force *= straight >= 0 or bar.kind == "corner"  # a leg counts from the end of its bend
            self._anchored[key] = min(force / s.fyd, bar_area(size)) if mandrel else bar_area(size)
        return self._anchored[key]

    def _facing(self, index: int, axis: int) -> bool:
        return bool(max(abs(side.inward[axis]) for side in self.chains[index].sides) >= FACING)

    def choose(self, plan: Plan, estimates: Mapping[Key, float]) -> dict[tuple[int, int], Ending]:
        keys = [key for key in product(range(len(self.chains)), (0, 1)) if self._facing(*key)]
        return {key: self._choose(plan, *key, estimates) for key in keys}

    def _choose(self, plan: Plan, index: int, axis: int, estimates: Mapping[Key, float]) -> Ending:
        """The lightest end bars that meet every need, or else those that come nearest.

        The sides of one opening share their loops, to save marks.
        """
        chain = self.chains[index]
        alike = [i for i, other in enumerate(self.chains) if (other.name, other.kind) == (chain.name, chain.kind)]
        need = {
            face: max(max(self.needs.get((i, axis, face), 0), estimates.get((i, axis, face), 0)) for i in alike)
            for face in (*FACES, None)
        }

        def rank(bars: Ending) -> tuple[float, float]:
            looped = any(bar.face is None for bar in bars) or not any(bar.face == "bottom" for bar in bars)
            wanted = {face: area for face, area in need.items() if area and (face or looped)}
            for bar in (
                bar for bar in bars if bar.face
            ):  # it also stands in for loops, and is no lighter than the mesh
                wanted[bar.face] = max(
                    need[bar.face], self.rules.least_steel(self.rules.depth), need[None] * (None not in wanted)
                )
            short = sum(max(area - self._gives(plan, bars, (index, axis, face)), 0) for face, area in wanted.items())
            # A bar's laps grow with its diameter, and its mass so with the cube; the constant is its labour.
            return short, sum(bar.diameter**3 * (1 + (bar.kind == "loop")) + 1200 for bar in bars)

        return min(self._options(plan, chain, axis, need), key=rank)

    def _options(self, plan: Plan, chain: Chain, axis: int, need: Mapping[Face | None, float]) -> list[Ending]:
        rules, crowded = self.rules, thickest_with_midway(self.rules, plan.spacing(axis))
        paired = [size for size in self.diameters if size <= crowded]
        zoned = chain.kind in ("fixed", "joint") or any(plan.zones[Layer.of(face, axis)] for face in FACES)
        single = (paired if zoned else self.diameters) or self.diameters[:1]
        thinnest = min(12, rules.plate.thickness / (30 if rules.shelter else 40), single[-1])
        sizes = [size for size in single if size >= thinnest and loop_fits(rules, size, plan.loop_width(axis))]
        loops: list[Ending] = [(EndBar("loop", size),) for size in sizes or single[:1]]
        if chain.name in {hole.name for hole in small_holes(rules)}:  # the bars that it cuts are replaced beside it
            return [()]
        if chain.joint and chain.joint.shallow:
            return [
                tuple(EndBar("corner", size, face == chain.joint.convex, face) for face in FACES) for size in single
            ]
        if chain.joint and chain.joint.convex:
            return [(*loop, EndBar("corner", size, True, chain.joint.convex)) for loop in loops for size in single]
        faces = sorted((face for face in FACES if need[face]), key=lambda face: -need[face])
        if chain.kind == "fixed" and faces:
            return _starters(rules, faces, single, paired, loops if need[None] else [()])
        if chain.kind != "free" and not need[None] and not rules.shelter:
            return [()]
        twice = [(EndBar("loop", size), EndBar("loop", size, True)) for size in sizes if size in paired]
        return [*loops, *(twice if plan.step(axis) <= crowded else [])]


def _starters(
    rules: Rules, faces: Sequence[Face], single: Sequence[int], paired: Sequence[int], loops: Sequence[Ending]
) -> list[Ending]:
    """A slab's starters all turn down into the support, so those of the two faces need lines apart."""
    each = []
    for face in faces:
        midway = rules.plate.wall or face == faces[0]
        options: list[Ending] = [(EndBar("starter", size, midway, face),) for size in single]
        if rules.plate.wall or len(faces) == 1:
            options += [(EndBar("starter", size, True, face), EndBar("starter", size, False, face)) for size in paired]
        each.append(options)
    starters = [sum(choice, ()) for choice in product(*each)]
    return [bars + loop for bars in starters for loop in (loops if all(bar.midway for bar in bars) else [()])]
