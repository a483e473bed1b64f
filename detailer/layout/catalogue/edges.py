"""The details of a plate's edges: which end bars each has in each step of strength, and how far they run.

| Edge | End bars |
|---|---|
| Free edge, side of an opening, T joint | A U-bar on each line; then a second one midway |
| Supported edge | None; then as a free edge |
| Fixed edge | Starters on the faces that are stretched, with U-bars if the field bars need them |
| Wall on its footing | Starters on both faces; then a second pair midway |
| Corner | A U-bar on each line, and a corner bar midway round the outside |
| Walls that turn little | A corner bar round the outside, and bars that cross on the inside |
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from detailer.codes import bond
from detailer.design.extent import small_holes
from detailer.geometry.rounding import floor_to
from detailer.layout.choices import EndBar
from detailer.layout.families import PlateLayers
from detailer.model.bars import Spaced
from detailer.model.plate import FACES, Chain, Face, Layer, Plate

EndBars = tuple[EndBar, ...]

FACING = 0.3
"""Bars that meet an edge at a smaller sine than this run along it, and get no end bars."""
WIDE_LOOP, WIDE_STARTER, WIDE_CORNER = 8, 12, 14
"""The mandrels, over the diameter, past which a wider bend anchors little more by eq. 8.1."""
WIDE_LOOPS_FROM = 300.0
"""The thickness from which a plate's U-bars have wide bends."""
AT_JOINT = (10.0, 50.0)
"""The least and the greatest distance from the face of a joint at which a wall's straight bars end."""
SHORT_OF_SUPPORT, SHORT_OF_SLANT = 25.0, 100.0
"""How far short of the cover a straight bar may end, for the sake of a round length."""
WITHIN_REACH = 40.0
"""A bar that a U-bar carries on to a free edge ends at least this far inside the edge's reach."""
SLANT_ALLOWANCE = 150.0
"""What a lap at a slanting edge needs more, since the bars beside it begin further along."""
LONGEST_LEAST_LEG = 500.0
"""Figure 9.8 asks for legs of twice the thickness; a thick wall's are laps, and need be no longer than this for it."""


@dataclass(frozen=True)
class EdgeCase:
    """One edge with the bars of one axis, as its detail is chosen."""

    layers: PlateLayers
    chain: Chain
    axis: int
    diameters: Sequence[int]
    stretched: Collection[Face]
    """The faces on which a moment passes the edge."""

    @property
    def plate(self) -> Plate:
        return self.layers.rules.plate

    @property
    def loops(self) -> list[int]:
        """The sizes of U-bar that fit, and are stiff enough to hold the meshes of this plate."""
        thinnest = min(12, self.plate.thickness / (30 if self.layers.rules.shelter else 40), self.diameters[-1])
        fitting = [size for size in self.diameters if size in self.layers.u_sizes(self.axis)] or [self.diameters[0]]
        return [size for size in fitting if size >= thinnest] or fitting[-1:]

    @property
    def stout(self) -> list[int]:
        """The sizes of starter and corner bar."""
        return [size for size in self.diameters if size >= 10] or [self.diameters[-1]]


def stands_on_footing(plate: Plate, chain: Chain) -> bool:
    """Whether an edge is the foot of a shelter's wall."""
    return plate.wall and plate.shares(chain.sides[0]) and bool(chain.sides[0].inward[1] > 0.9)


def takes_corner_bars(chain: Chain, axis: int) -> bool:
    """At a skew corner only the bars that meet it most squarely do."""
    x, y = abs(chain.sides[0].inward)
    return bool(chain.joint and chain.joint.convex) and axis == int(y > x + 1e-6)


def _free_edge(case: EdgeCase) -> list[EndBars]:
    single: list[EndBars] = [(EndBar("loop", size),) for size in case.loops]
    return single + [(EndBar("loop", size), EndBar("loop", size, midway=True)) for size in case.loops]


def _supported_edge(case: EdgeCase) -> list[EndBars]:
    return [(), *_free_edge(case)]


def _fixed_edge(case: EdgeCase) -> list[EndBars]:
    """A slab's starters all turn down into the support, so those of its two faces need different slots."""
    faces = [face for face in reversed(FACES) if face in case.stretched]
    behind_face = case.chain.bearing - case.layers.rules.cover
    bends = {n: n + mandrel_of(EndBar("starter", n), case.layers, case.axis, case.chain) / 2 for n in case.stout}
    sizes, each = [n for n in case.stout if case.plate.wall or bends[n] < behind_face] or case.stout[:1], []
    for face in faces:
        options: list[EndBars] = [(EndBar("starter", n, case.plate.wall or face == faces[0], face),) for n in sizes]
        if case.plate.wall or len(faces) == 1:
            options += [(EndBar("starter", n, True, face), EndBar("starter", n, False, face)) for n in sizes]
        each.append(options)
    starters = [sum(choice, ()) for choice in product(*each)]
    loops = [(EndBar("loop", size),) for size in case.loops]
    return starters + [bars + loop for bars in starters if all(bar.midway for bar in bars) for loop in loops]


def _foot(case: EdgeCase) -> list[EndBars]:
    def pair(size: int, midway: bool = False) -> EndBars:
        return tuple(EndBar("starter", size, midway, face) for face in FACES)

    if case.chain.joint and (outside := case.chain.joint.convex):
        return [(*pair(size), EndBar("corner", other, True, outside)) for size, other in product(case.stout, repeat=2)]
    return [pair(size) for size in case.stout] + [pair(size) + pair(size, midway=True) for size in case.stout]


def _corner(case: EdgeCase) -> list[EndBars]:
    assert case.chain.joint
    outside = case.chain.joint.convex
    return [(EndBar("loop", u), EndBar("corner", size, True, outside)) for u, size in product(case.loops, case.stout)]


def _slight_corner(case: EdgeCase) -> list[EndBars]:
    assert case.chain.joint
    outside = case.chain.joint.convex
    return [tuple(EndBar("corner", size, face == outside, face) for face in FACES) for size in case.stout]


def _detail_of(case: EdgeCase) -> Callable[[EdgeCase], list[EndBars]]:
    chain, rules = case.chain, case.layers.rules
    if stands_on_footing(case.plate, chain):
        return _foot
    if chain.joint and chain.joint.shallow:
        return _slight_corner
    if takes_corner_bars(chain, case.axis):
        return _corner
    if chain.kind == "fixed" and case.stretched:
        return _fixed_edge
    on_the_ground = chain.joint and not chain.joint.convex and not case.plate.wall
    return _supported_edge if on_the_ground or (chain.kind != "free" and not rules.shelter) else _free_edge


def steps_of(case: EdgeCase) -> list[EndBars]:
    """Every step of the edge's detail. The bars that a small hole cuts are replaced beside it, and get no U-bars."""
    if case.chain.name in {hole.name for hole in small_holes(case.layers.rules)}:
        return [()]
    return _detail_of(case)(case)


def mandrel_of(bar: EndBar, layers: PlateLayers, axis: int, chain: Chain) -> int:
    """A wider bend anchors more (eq. 8.1), so it is as wide as is useful and leaves a straight part at the face."""
    rules, size, thickness = layers.rules, bar.diameter, layers.rules.plate.thickness
    if bar.kind == "loop":
        behind_face = chain.bearing - rules.cover - 60 * rules.plate.jointed
        roomy = thickness >= WIDE_LOOPS_FROM and (WIDE_LOOP + 2) * size <= layers.u_width(axis)
        wide = WIDE_LOOP * size if roomy and (chain.kind == "free" or 5 * size <= behind_face) else 0
    elif bar.kind == "corner":
        block = thickness if chain.joint and chain.joint.shallow else min(thickness, chain.bearing)
        wide = floor_to(min(WIDE_CORNER * size, 2 * (block - rules.cover - size - 60)), 2 * size)
    elif rules.plate.wall:
        return 0
    else:
        room = min(chain.bearing - rules.cover - 30, rules.edge_reach - rules.cover - 40) - size
        wide = floor_to(min(WIDE_STARTER * size, 2 * room), 2 * size)
    return max(rules.mandrel(size), wide)


def straight_ends(layers: PlateLayers, chain: Chain, looped: bool) -> tuple[float, float]:
    """The least and the greatest distance from a square edge at which the straight bars end."""
    rules, cover = layers.rules, layers.rules.cover_to(max(layers.slot))
    if rules.plate.wall and rules.plate.shares(chain.sides[0]):
        nearest = max(chain.bearing + AT_JOINT[0], cover)
        return nearest, nearest + AT_JOINT[1] - AT_JOINT[0]
    if looped:
        return cover, rules.edge_reach - WITHIN_REACH if chain.kind == "free" else cover + 2 * SHORT_OF_SUPPORT
    return cover, cover + SHORT_OF_SUPPORT


def lap_of(bar: EndBar, layers: PlateLayers, base: Mapping[Layer, Spaced], axis: int) -> float:
    """A lap passes on the thinner bar's force. What a thicker end bar takes beyond that, it anchors itself."""
    rules = layers.rules
    lapped = [Layer.of(face, axis) for face in FACES if bar.face in (None, face)]
    poor = any(rules.poor_bond(layer) for layer in lapped)
    spacings = {base[layer].spacing for layer in lapped}
    apart = (
        bar.midway or len(spacings) > 1 or rules.plate.jointed or not layers.u_fits(bar.diameter, layers.u_width(axis))
    )
    thinner = min(bar.diameter, max(base[layer].diameter for layer in lapped))
    addition = float(bond.lap_addition(bar.diameter, max(spacings) / 2)) if apart else 0.0
    return max(rules.lap(thinner, poor), rules.anchorage(bar.diameter, poor)) + addition


def least_reach(bar: EndBar, layers: PlateLayers, base: Mapping[Layer, Spaced], axis: int, chain: Chain) -> float:
    """How far from a square edge an end bar must run: a lap past its bend, and past where the straight bars begin."""
    rules = layers.rules
    bend = rules.cover_to(max(layers.slot)) + bar.diameter + mandrel_of(bar, layers, axis, chain) / 2
    if bar.kind == "corner":  # it turns in the other plate's mesh, inside its links and outermost bars
        bend += 40
    bend += 10  # a U-bar may lean, and its legs are rounded
    begin = max(bend, straight_ends(layers, chain, looped=True)[1])
    return max(begin + lap_of(bar, layers, base, axis), rules.cover + min(2 * rules.plate.thickness, LONGEST_LEAST_LEG))
