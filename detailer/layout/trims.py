"""Places edge bars, jamb bars and diagonals inside the mesh, each in the outermost level that is free."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from detailer.design.extent import small_holes
from detailer.design.trimming import Trim
from detailer.geometry.arrays import Floats
from detailer.geometry.rounding import ceil_to
from detailer.layout.plan import Plan
from detailer.layout.space import Space
from detailer.model.bars import Role
from detailer.model.plate import FACES, Chain, Edge, Face
from detailer.model.shapes import bar_area


class Trimmer:
    def __init__(self, plan: Plan, space: Space, diameters: Sequence[int], light: bool = False) -> None:
        self.plan, self.space, self.rules = plan, space, plan.rules
        self.openings = {opening.name: opening for opening in self.rules.plate.openings}
        core = sum(plan.core(face) for face in FACES)
        base = max(bars.diameter for bars in plan.base.values())
        # Two directions and a diagonal cross at a corner, on each face.
        wanted = min(12 if light else max(12, base + 1 if self.rules.shelter else base), max(core / 7, 10))
        self.diameter = min([size for size in diameters if size >= wanted] or diameters[-1:])
        self.both_faces = core >= 6.5 * self.diameter

    def place(self, trims: Sequence[Trim], more: Mapping[Trim, int]) -> None:
        """Bars parallel to the outermost layer go first: they can lie against the inner layer."""

        def order(trim: Trim) -> tuple[bool, float, float]:
            return trim.diagonal, -round(abs(trim.line.tangent[self.plan.outermost]), 3), -trim.line.length

        for trim in sorted(trims, key=order):
            count = min(self._count(trim) + more.get(trim, 0), self._room(trim))
            for part in self._parts(trim):
                if not (self.both_faces and any(self._try(trim, part, n, FACES) for n in range(count, 0, -1))):
                    any(self._try(trim, part, n, (None,)) for n in dict.fromkeys((count, 1)))

    def along_joint(self, chain: Chain) -> None:
        """A bar in each corner of the loops. At a T, the other plate's mesh runs through and serves."""
        assert chain.joint
        side, rules = chain.sides[0], self.rules
        if rules.plate.wall and not chain.joint.convex:
            return
        further = chain.bearing - 2 * (rules.cover + 2 * self.diameter) - 30
        for shift in (0, further) if further > 60 else (0,):
            start, end = (tuple(point + shift * side.inward) for point in (side.start, side.end))
            trim = Trim(Edge(start, end))
            for part in self._parts(trim, anchored=False):
                self._try(trim, part, 1, FACES) or self._try(trim, part, 1, (None,))

    def _count(self, trim: Trim) -> int:
        """On each face. Beside a hole that is not in the analysis, they stand in for the bars that it cuts."""
        opening = self.openings.get(trim.line.name)
        if trim.diagonal or opening is None:
            return 1
        if opening in small_holes(self.rules):
            cut = max(bars.area for bars in self.plan.base.values()) * (opening.size + 2 * self.rules.cover)
            return math.ceil(cut / 2 / bar_area(self.diameter))
        return 2 if self.rules.shelter else 1

    @property
    def _pitch(self) -> int:
        return ceil_to(self.diameter + self.rules.clear_spacing(self.diameter) + 20, 25)

    def _room(self, trim: Trim) -> int:
        """How many bars fit in this side's half of the strip that the line bounds."""
        middle = np.add(trim.line.start, trim.line.end) / 2
        ray = shapely.LineString([middle + trim.line.inward * reach for reach in (self.rules.cover, 2000)])
        blocked = ray.difference(self.rules.plate.concrete)
        width = shapely.Point(middle).distance(blocked) if blocked.length > 1 else 2000
        return max(1, int((width / 2 - self.rules.cover - 2 * self.diameter) // self._pitch) + 1)

    def _poor(self, trim: Trim) -> bool:
        plate = self.rules.plate
        return bool(abs(trim.line.tangent[1]) < 0.72 if plate.wall else plate.thickness > 250)

    def _parts(self, trim: Trim, anchored: bool = True) -> list[tuple[float, float]]:
        """The bars' ends along the line, lapped if the stock is too short; the concrete may cut them."""
        rules, length = self.rules, trim.line.length
        whole = ceil_to(length + 2 * anchored * rules.anchorage(self.diameter, self._poor(trim)), 100)
        lap = ceil_to(rules.lap(self.diameter, self._poor(trim)) + 100, 100)
        if whole <= rules.stock_length:
            return [((length - whole) / 2, (length + whole) / 2)]
        count = math.ceil((whole - lap) / max(rules.stock_length - lap - 100, 100))
        each = ceil_to((whole - lap) / count + lap, 100)
        return [(start, start + each) for start in np.linspace(0, whole - each, count) + (length - whole) / 2]

    def _plans(self, trim: Trim, part: tuple[float, float], count: int) -> tuple[Floats, Floats]:
        """Places for the bars in plan, (place, bar, end, 2), and the cost of each."""
        rules, line = self.rules, trim.line
        least, past = (
            rules.cover_to(self.diameter) + self.diameter / 2,
            max(-part[0], part[1] - line.length, 0),
        )
        offsets = np.arange(least, rules.edge_reach + 40, 9.0)[:, None] + self._pitch * np.arange(count)
        reaches = trim.reaches(rules, offsets.ravel(), past, least - 0.01).reshape(*offsets.shape, 2)
        low, high = (
            np.maximum(reaches[..., 0].max(axis=1), part[0]),
            np.minimum(reaches[..., 1].min(axis=1), part[1]),
        )
        cut = np.array([low > part[0] + 0.1, high < part[1] - 0.1])
        # The cover round a corner of a curved edge may cut the nearest bars in two.
        beside = np.nan_to_num(np.minimum(high, line.length) - np.maximum(low, 0))
        costs, plans, broken = [], [], beside < beside.max() - 150
        spare = cut[0] / np.maximum(cut.sum(axis=0), 1)  # the start's share of what a round length leaves over
        if rules.plate.wall and rules.plate.jointed and abs(line.tangent[1]) > 0.01:  # the floor is cast first
            foot = (rules.plate.clear.bounds[1] + 20 - line.start[1] - offsets * line.inward[1]) / line.tangent[1]
            low, high = (
                (np.maximum(low, foot.max(axis=1)), high)
                if line.tangent[1] > 0
                else (low, np.minimum(high, foot.min(axis=1)))
            )
            cut[int(line.tangent[1] < 0)] = False
            spare = np.where(cut.any(axis=0), cut[0], line.tangent[1] > 0)
        # An end that the concrete cut may have to stop behind the bends along that edge.
        for back in (0.0, rules.edge_reach - least - 70):
            room = high - low - back * cut.sum(axis=0)
            length = np.floor(room / 50 + 1e-6) * 50
            start = low + back * cut[0] + (room - length) * spare
            kept = (length >= 200) & (cut.any(axis=0) | (back == 0))
            kept &= (start < -150) & (start + length > 150) | (not trim.diagonal)  # a diagonal passes its corner
            along = np.column_stack([start, start + length])[kept, None, :, None] * line.tangent
            plans.append(line.start + along + offsets[kept, :, None, None] * line.inward)
            costs.append(offsets[kept, 0] + 3 * back + 1e4 * broken[kept])
        return np.concatenate(plans), np.concatenate(costs)

    def _try(self, trim: Trim, part: tuple[float, float], count: int, faces: Sequence[Face | None]) -> bool:
        size, (plans, costs) = self.diameter, self._plans(trim, part, count)
        bottom, top = (self.plan.core(face) - size / 2 for face in FACES)
        if faces[0] is None:
            levels = np.arange(-bottom, top + 0.1, 2.0)[:, None]
            depths = levels[:, 0] + bottom
        else:
            spare = (bottom + top - size - self.rules.clear_spacing(size)) / 2
            depths = np.arange(0, min(spare, 6 * size) + 0.1, 4.0)
            levels = np.column_stack([depths - bottom, top - depths])
        if not len(plans) or not len(levels):
            return False
        costs = np.add.outer(costs, 2 * depths)
        which, level = np.unravel_index(np.argsort(costs, axis=None, kind="stable"), costs.shape)
        options = np.empty((len(which), len(faces), count, 2, 3))
        options[..., :2] = plans[which, None]
        options[..., 2] = levels[level][:, :, None, None]
        old = self.space.around(options)
        for batch in np.split(options, [k for k in (6, 30, 100, 250, 500) if k < len(options)]):
            free = self.space.clear(batch.reshape(-1, 2, 3), size, 0, "none", old).reshape(len(batch), -1).all(axis=1)
            if free.any():
                role: Role = "diagonal" if trim.diagonal else "jamb" if trim.line.name in self.openings else "edge"
                for face, paths in zip(faces, batch[free.argmax()], strict=True):
                    self.space.add(role, paths, size, face=face, spacing=(self._pitch,))
                return True
        return False
