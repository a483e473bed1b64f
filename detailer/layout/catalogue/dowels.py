"""The dowels that tie a blast wall to the rock: one size for the wall, and one spacing along each edge."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import shapely

from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.check.supports import dowels, joint_resistance
from detailer.codes.materials import DIAMETERS
from detailer.design.reactions import Bearing
from detailer.geometry.arrays import Floats, Mask
from detailer.geometry.rounding import ceil_to, floor_to
from detailer.layout.bar_sets import UP, BarSet, in_space, outwards, shifts
from detailer.layout.catalogue.line_ends import within_cover
from detailer.layout.clash_index import Clearance
from detailer.layout.placing import Placer
from detailer.layout.plate_layout import PlateLayout
from detailer.model.plate import FACES, Layer
from detailer.model.shapes import bar_area, bar_mass

DRILLING = 5.0
"""kg of steel that drilling and grouting one hole is worth."""
CLOSEST = 150
LEVEL = 0.72
"""A dowel whose direction has a smaller upright part than this is in poor bond."""
FURTHEST_RAY = 3000.0
FOOT = 250
HOLDING = 1 + 1e-9
ASIDE = 100.0
"""How far along its edge a dowel may be moved."""


@dataclass(frozen=True, eq=False)
class DowelledEdge:
    layout: PlateLayout
    bearing: Bearing
    diameter: int

    @property
    def lengths(self) -> tuple[int, int]:
        """In the wall, where it has room, and in the rock."""
        rules = self.layout.rules
        in_rock = rules.parameters["dowel_depth"] * self.diameter
        return ceil_to(rules.anchorage(self.diameter, poor=True), 50), ceil_to(in_rock, 50)

    def spacings(self) -> list[int]:
        """Those that hold by a first estimate, from the widest; the closest is always among them.

        They are multiples of the mesh's, so that every dowel finds the same gap.
        """
        bearing, rules = self.bearing, self.layout.rules
        points, inward = bearing.chain.at(bearing.stations)
        mesh = self.layout.choices.spacing(int(np.abs(inward).mean(axis=0).argmax()))
        poor = np.abs(inward[:, 1]) < LEVEL
        anchorage = np.where(poor, rules.anchorage(self.diameter, True), rules.anchorage(self.diameter, False))
        anchored = 2 * bar_area(self.diameter) * np.clip(self._room(points, inward) / anchorage, 0.5, 1)
        widest = max(floor_to(rules.parameters["dowel_spacing"] - 2 * ASIDE / 4, mesh), mesh)
        options = [spacing for spacing in range(widest, 0, -mesh) if spacing >= CLOSEST] or [widest]

        def holds(spacing: int) -> bool:
            ties = {situation: anchored * rules.strengths(situation).fyd / spacing for situation in rules.situations}
            return bool((joint_resistance(rules, bearing, ties) >= np.hypot(bearing.pressing, bearing.sliding)).all())

        return [spacing for spacing in options if holds(spacing)] or options[-1:]

    def cost(self) -> float:
        """kg. A size that needs the closest spacing is a last resort."""
        spacing = self.spacings()[0]
        each = bar_mass(self.diameter, sum(self.lengths)) + DRILLING
        return 1e9 / self.diameter if spacing < 1.5 * CLOSEST else 2 * each * self.bearing.chain.line.length / spacing

    def _room(self, points: Floats, inward: Floats) -> Floats:
        """How far a dowel can run into the wall before it meets the cover of another edge."""
        cover = self.layout.rules.cover + self.diameter
        rays = shapely.linestrings(np.stack([points + inward * (cover + 20), points + inward * FURTHEST_RAY], axis=1))
        blocked = shapely.difference(rays, self.layout.plate.concrete)
        return np.asarray(np.nan_to_num(shapely.distance(shapely.points(points), blocked), nan=FURTHEST_RAY) - cover)

    def _end_distances(self) -> list[float]:
        """How near each end of the edge a dowel may lie: right up to a re-entrant corner, where the shear peaks."""
        chain, rules = self.bearing.chain, self.layout.rules
        first, last = chain.sides[0], chain.sides[-1]
        beyond = [first.start + ASIDE * (first.inward - first.tangent), last.end + ASIDE * (last.inward + last.tangent)]
        re_entrant = shapely.contains_xy(rules.plate.concrete, *np.transpose(beyond))
        return [0.0 if each else rules.edge_reach - ASIDE for each in re_entrant]

    def bar_sets(self, spacing: int) -> Iterator[BarSet]:
        """A row on each face. Where an opening leaves too little room, its dowels are shorter."""
        chain, wanted = self.bearing.chain, self.lengths[0]
        before, after = self._end_distances()
        length = chain.line.length - before - after
        count = int(max(length, 0) // spacing) + 1
        first = round((before + (length - spacing * (count - 1)) / 2) / 50) * 50
        points, inward = chain.at(first + spacing * np.arange(count, dtype=float))
        tangent = inward[:, ::-1] * (1, -1)
        room = np.min([self._room(points + shift * tangent, inward) for shift in (-ASIDE, 0, ASIDE)], axis=0)
        for whole, same in groupby(range(count), key=lambda i: bool(room[i] >= wanted)):
            bars = list(same)
            inside = wanted if whole else floor_to(room[bars].min(), 50)
            if inside >= 100:
                yield self._bar_set(
                    in_space(points[bars]), in_space(inward[bars]), inside, spacing, bars[0] < count / 2
                )

    def _bar_set(self, points: Floats, inward: Floats, inside: int, spacing: int, early: bool) -> BarSet:
        """The feet of dowels that are `early` along their edge point on along it, and the others' back."""
        layers, size, (wanted, in_rock) = self.layout.layers, self.diameter, self.lengths
        # Behind the edge bars; and the dowels of an upright edge pass behind those of a level one.
        behind = 2 * size + (size + 10) * bool((np.abs(inward[:, 1]) < LEVEL).any())
        footed, tangent, paths = inside < wanted / 2, np.cross(inward, UP) * (1 if early else -1), []
        for face in FACES:
            origins = points + Layer.of(face, 0).side * (layers.core(face) - behind) * UP
            corners = [origins - in_rock * inward, origins + (inside - footed * size / 2) * inward]
            if footed:  # a foot along the edge anchors a dowel under a threshold
                corners.append(corners[1] + (min(FOOT, floor_to(spacing - ASIDE / 2, 50)) - size / 2) * tangent)
            paths.append(np.stack(corners, axis=1))
        tangent = np.tile(tangent, (2, 1))
        deeper = np.repeat([UP, -UP], len(points), axis=0)
        depths = np.arange(0, max(layers.core_height / 2 - behind - 60, 1), 20.0)
        moves = shifts((tangent, outwards(ASIDE, 10), 1.0), (deeper, depths, 2.0))
        mandrel = self.layout.rules.mandrel(size) * footed

        def covered(tried: Floats) -> Mask:
            """Of the inner ends."""
            inner = (
                tried[:, 1:] if footed else tried[:, 1:] + np.array([[1], [0]]) * (tried[:, :1] - tried[:, 1:]) * 0.01
            )
            return within_cover(self.layout.rules, inner, size, footed)

        rows = np.concatenate(paths)
        return BarSet(self.layout.plate, "dowel", size, mandrel, rows, FACES, (spacing,), (), moves, moves, covered)


def place_dowels(placer: Placer, layout: PlateLayout) -> Placer:
    """The cheapest size that the checker accepts; failing that, the one that it finds least short."""
    least, bearings = layout.rules.parameters["dowel_diameter"], layout.demand.bearings
    sizes = [size for size in DIAMETERS if size >= least] or DIAMETERS[-1:]
    cheapest = min(sizes, key=lambda size: sum(DowelledEdge(layout, bearing, size).cost() for bearing in bearings))
    tried: list[tuple[float, int, Placer]] = []
    for size in (size for size in sizes if size >= cheapest):
        trial, worst = placer, 1.0
        for bearing in bearings:
            utilisation, trial = _along_edge(trial, DowelledEdge(layout, bearing, size))
            worst = max(worst, utilisation)
        tried.append((worst, size, trial))
        if worst <= HOLDING:
            break
    return min(tried)[2]


def _along_edge(placer: Placer, edge: DowelledEdge) -> tuple[float, Placer]:
    """With one edge's dowels at the widest spacing that the checker accepts, and their utilisation."""
    tried: list[tuple[float, int, Placer]] = []
    for spacing in edge.spacings():
        trial = placer.copy()
        for bar_set in edge.bar_sets(spacing):
            trial.place(bar_set, bar_set.paths, Clearance.CLEAR)
        member = ReinforcedPlate.of(edge.layout.demand, trial.groups[len(placer.groups) :])
        worst = max(finding.utilisation for finding in dowels(member, edge.bearing))
        tried.append((worst, len(tried), trial))
        if worst <= HOLDING:
            break
    worst, _, best = min(tried)
    return worst, best
