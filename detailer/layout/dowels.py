"""Places the dowels that tie a blast wall to the rock, and the starters that tie it to a floor."""

from collections.abc import Sequence
from itertools import groupby, product

import numpy as np
import shapely

from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.check.supports import dowels, floor_pull, joint_resistance
from detailer.codes.materials import DIAMETERS
from detailer.design.demand import Demand
from detailer.design.reactions import Bearing
from detailer.geometry.arrays import Floats, Mask, norm
from detailer.geometry.rounding import ceil_to, floor_to
from detailer.layout.plan import Plan
from detailer.layout.space import Space, moves, outwards
from detailer.model.plate import FACES, Layer, LineSupport
from detailer.model.shapes import bar_area, bar_mass

DRILLING = 5.0
"""kg that drilling and grouting one hole is worth."""
SPACINGS = (1000, 900, 800, 700, 600, 500, 450, 400, 350, 300, 250, 200, 150)
UP = np.array([0.0, 0.0, 1.0])
Run = tuple[Floats, int]
"""Distances along an edge, and their spacing."""


def _flat(vectors: Floats) -> Floats:
    return np.pad(vectors, ((0, 0), (0, 1)))


class Doweller:
    def __init__(self, plan: Plan, demand: Demand, bearing: Bearing) -> None:
        self.plan, self.demand, self.bearing, self.rules = plan, demand, bearing, plan.rules
        self.chain, self.parameters = bearing.chain, plan.rules.parameters

    def place(self, space: Space) -> None:
        """The cheapest two rows that the checker passes; each try asks for more than the last gave."""
        margin, tried = 1.0, list[tuple[float, int, Space]]()
        for _ in range(6):
            sizes = [size for size in DIAMETERS if size >= self.parameters["dowel_diameter"]] or DIAMETERS[-1:]
            size, runs = min(
                ((size, self._runs(size, margin)) for size in sizes), key=lambda option: self._cost(*option)
            )
            trial = space.fork()
            for places, spacing in runs:
                self._lay(trial, size, places, spacing)
            worst = max(
                finding.utilisation for finding in dowels(ReinforcedPlate.of(self.demand, trial.groups), self.bearing)
            )
            tried.append((round(worst, 2), len(tried), trial))
            if worst <= 1 + 1e-9:
                break
            margin *= min(worst, 1.4) + 0.05 * len(tried)  # on a short edge, only a big step adds a dowel
        space.adopt(trial if worst <= 1 + 1e-9 else min(tried)[2])

    def _lengths(self, size: int, poor: bool = True) -> tuple[int, int]:
        """In the wall, and in the rock."""
        return ceil_to(self.rules.anchorage(size, poor), 50), ceil_to(self.parameters["dowel_depth"] * size, 10)

    def _cost(self, size: int, runs: list[Run]) -> float:
        crowded = any(spacing == SPACINGS[-1] for _, spacing in runs)
        each = bar_mass(size, sum(self._lengths(size))) + DRILLING
        return 1e9 / size if crowded else each * sum(len(places) for places, _ in runs)

    def _enough(self, size: int, spacing: int, margin: float) -> Mask:
        """At each station, whether such dowels hold."""
        bearing, rules = self.bearing, self.rules
        room = self._room(*self.chain.at(bearing.stations), size)
        poor = np.abs(self.chain.at(bearing.stations)[1][:, 1]) < 0.72
        share = np.clip(room / np.where(poor, rules.anchorage(size, True), rules.anchorage(size, False)), 0.5, 1)
        ties = {s: 2 * bar_area(size) * rules.strengths(s).fyd / spacing / margin * share for s in rules.situations}
        holds = joint_resistance(rules, bearing, ties) >= np.hypot(bearing.pressing, bearing.sliding)
        return np.asarray(holds.all(axis=0))

    def _runs(self, size: int, margin: float) -> list[Run]:
        """Close dowels along the part of the edge that needs them, and twice as far apart beyond it."""
        length, stations = self.chain.line.length, self.bearing.stations
        allowed = [s for s in SPACINGS if s <= self.parameters["dowel_spacing"] - 100 * (margin > 1)] or SPACINGS[-1:]
        close = next((s for s in allowed if self._enough(size, s, margin).all()), allowed[-1])
        usable = max(length - 2 * min(self.rules.edge_reach - 100, length / 2), 0)
        count = int(usable // close) + 1
        places = length / 2 + close * (np.arange(count) - (count - 1) / 2)
        needed = stations[~self._enough(size, 2 * close, margin)] if 2 * close <= allowed[0] else stations
        first, last = np.searchsorted(places, [needed.min(initial=length) - 300, needed.max(initial=0) + 300])
        first, last = (first if first >= 4 else 0), (last if last <= count - 4 else count)
        if first >= last:
            return [(places, close)]
        runs = [
            (places[:first][::-1][1::2][::-1], 2 * close),
            (places[first:last], close),
            (places[last + 1 :: 2], 2 * close),
        ]
        return [run for run in runs if len(run[0])]

    def _room(self, points: Floats, inward: Floats, size: int) -> Floats:
        """How far a dowel can run into the wall before it meets the cover of another edge."""
        cover = self.rules.cover + size
        rays = shapely.linestrings(np.stack([points + inward * (cover + 20), points + inward * 3000], axis=1))
        blocked = shapely.difference(rays, self.rules.plate.concrete)
        return np.asarray(np.nan_to_num(shapely.distance(shapely.points(points), blocked), nan=3000.0) - cover)

    def _lay(self, space: Space, size: int, places: Floats, spacing: int) -> None:
        points, inward = self.chain.at(places)
        poor = np.abs(inward[:, 1]) < 0.72
        wanted, depth = self._lengths(size, bool(poor.any()))
        tangent = inward[:, ::-1] * (1, -1)
        room = np.min([self._room(points + shift * tangent, inward, size) for shift in (-100, 0, 100)], axis=0)
        inside = [min(wanted, floor_to(value, 10 if value < 400 else 100)) for value in room]
        for length, same in groupby(range(len(places)), key=inside.__getitem__):
            i = list(same)
            for face in FACES:
                side = Layer.of(face, 0).side
                # Behind the edge bars; and the dowels of an upright edge pass behind those of a level one.
                z = side * (self.plan.core(face) - 2 * size - (size + 10) * poor.any())
                origins, inwards = _flat(points[i]) + z * UP, _flat(inward[i])
                corners, mandrel = [origins - depth * inwards, origins + length * inwards], 0
                if length < wanted / 2:  # a foot towards the other face anchors a dowel under a threshold
                    mandrel, corner = self.rules.mandrel(size), corners[1] - size / 2 * inwards
                    corners[1:] = [
                        corner,
                        corner - side * (floor_to(2 * abs(z) - 2 * size, 50) - size / 2) * UP,
                    ]
                if length >= mandrel / 2 + size and length >= 100:
                    shifts = moves(
                        (_flat(tangent[i]), outwards(100, 10), 1.0),
                        (-side * UP, np.arange(0, abs(z) - 60 if not mandrel else 31, 15.0), 2.0),
                    )
                    paths, placed = space.fit(np.stack(corners, axis=1), shifts, size, mandrel, "none", covered=False)
                    space.add("dowel", paths[placed], size, mandrel, face=face, spacing=(spacing,), fitted=True)


def place_floor_starters(
    plan: Plan, space: Space, demand: Demand, support: LineSupport, bearing: Bearing, diameters: Sequence[int]
) -> None:
    """Two rows of L-bars, their feet behind the outer mesh, that lap with the floor's bars."""
    rules = plan.rules
    pulls = np.maximum(-bearing.pressing, 0).max(axis=1)
    area = max(pull / rules.strengths(c.situation).fyd for pull, c in zip(pulls, bearing.combinations, strict=True))
    options = product([size for size in diameters if size >= 12] or diameters[-1:], (300, 250, 200, 150, 100))
    ranked = sorted(options, key=lambda o: (bar_mass(o[0], 100 * o[0] + plan.height) + 1) / o[1])
    strongest = max(ranked, key=lambda o: bar_area(o[0]) / o[1])
    for size, spacing in [o for o in ranked if 2 * bar_area(o[0]) / o[1] >= area][:6] + [strongest]:
        trial = space.fork()
        _lay_starters(plan, trial, support, bearing, size, spacing)
        pull, held = floor_pull(ReinforcedPlate.of(demand, trial.groups), bearing, support.width)
        if (pull <= held).all():
            break
    space.adopt(trial)


def _lay_starters(plan: Plan, space: Space, support: LineSupport, bearing: Bearing, size: int, spacing: int) -> None:
    rules, line = plan.rules, bearing.chain.sides[0]
    along, across = _flat(np.array([line.tangent, line.inward]))
    count = int(max(line.length - 100, 0) // spacing) + 1
    places = np.outer(line.length / 2 + spacing * (np.arange(count) - (count - 1) / 2), along) + (
        *line.start,
        0,
    )
    foot, mandrel = plan.core("top") - size / 2, max(rules.mandrel(size), 8 * size)
    length = ceil_to(foot + size / 2 + rules.plate.thickness / 2 + rules.lap(size, poor=True), 50)
    offset = max(support.width / 2 - rules.cover - size, size)
    for side in (-1, 1):
        corner = side * offset * across + foot * UP
        path = np.array(
            [
                corner - (length - size / 2) * UP,
                corner,
                corner + side * (ceil_to(15 * size, 50) - size / 2) * across,
            ]
        )
        shifts = moves(
            (-side * across, np.arange(0, offset - size / 2, 10.0), 0.5), (along, outwards(spacing / 3, 10), 1.0),
            (-UP, np.arange(0, 81, 20.0), 2.0),
        )  # fmt: skip
        # Beside an opening, the foot may have to lie along the floor.
        turned = np.outer([0, 0, norm(path[2] - path[1])], side * (along - across))
        shifts = np.concatenate([shifts + 0 * turned, shifts[:, :60] + turned], axis=1)
        paths, placed = space.fit(path + places[:, None], shifts, size, mandrel)
        space.add("starter", paths[placed], size, mandrel, spacing=(spacing,), fitted=True)
