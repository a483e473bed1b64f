"""A precast wall with its forces and its placed bars: what each of its checks is given."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Literal

import numpy as np

from detailer.check.legs import PARALLEL, Legs
from detailer.codes.materials import Strengths
from detailer.codes.units import to_outer
from detailer.design.precast import WallDemand
from detailer.geometry.arrays import UPRIGHT, Floats, Ints, Mask, Point, Values
from detailer.model.bars import BarGroup, Role
from detailer.model.calculation import Worked
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.precast import Part

EC2 = "EN 1992-1-1"
_POOR_DEPTH = 300.0
"""Figure 8.2, for a wall that is cast upright. One that is cast flat has no worse bond."""


class _WallLegs(Legs):
    @cached_property
    def poor(self) -> Mask:
        level, top = np.abs(self.unit[:, 2]) < np.sqrt(0.5), self.plates[0].outline.bounds[3]
        return np.asarray(level & (self.start[:, 2] > (top - _POOR_DEPTH if top > 600 else 250)))

    @cached_property
    def _half_spacing(self) -> Floats:
        """8.3(3): beside a face, a_b is no more than the distance to it."""
        aside = self.plates[0].thickness / 2 - np.abs(UPRIGHT.to_local(self.start)[:, 2])
        return np.asarray(np.minimum(super()._half_spacing, aside) if self.index.any() else aside)


class ReinforcedWall:
    """Points are in the wall's own axes."""

    def __init__(self, demand: WallDemand, groups: Sequence[BarGroup], parts: Sequence[Part] = ()) -> None:
        self.demand, self.wall, self.p = demand, demand.wall, demand.p
        self.groups, self.parts = tuple(groups), tuple(parts)
        self.legs = _WallLegs([g for g in groups if g.role in ("mesh", "base", "edge", "jamb")], [self.wall.plate])
        self.start, self.end = UPRIGHT.to_local(self.legs.start), UPRIGHT.to_local(self.legs.end)
        self.low, self.high = np.minimum(self.start, self.end), np.maximum(self.start, self.end)
        self._along = np.abs(self.legs.unit @ UPRIGHT.axes.T) > PARALLEL
        self.field = self.legs.role("mesh", "base")

    def crossing(self, axis: int, at: float, between: tuple[float, float]) -> Ints:
        """The straight bars along an axis that pass `at`, within a range of the other axis."""
        across = self.start[:, 1 - axis]
        passing = (self.low[:, axis] <= at) & (at <= self.high[:, axis])
        return np.flatnonzero(self._along[:, axis] & passing & (between[0] <= across) & (across <= between[1]))

    def along(self, axis: int) -> Ints:
        return np.flatnonzero(self._along[:, axis])

    def force(self, bars: Ints, axis: int, at: float, s: Strengths) -> Floats:
        """What each has anchored there."""
        return self.legs.force(bars, np.abs(at - self.start[bars, axis]), s)

    def of_role(self, role: Role) -> list[tuple[BarGroup, Floats]]:
        """Each bar with its corners."""
        return [(group, path) for group in self.groups if group.role == role for path in UPRIGHT.to_local(group.paths)]

    @cached_property
    def links(self) -> Floats:
        """A row for each: the least x, y and z of its centre line, the greatest, and its diameter."""
        rows = [np.zeros((0, 7))]
        for group in (group for group in self.groups if group.role == "link"):
            # The corner points of a hook lie outside the link; those between the hooks do not.
            paths = UPRIGHT.to_local(group.paths)[:, 2:-2]
            rows.append(np.column_stack([paths.min(axis=1), paths.max(axis=1), np.full(len(paths), group.diameter)]))
        return np.vstack(rows)

    def rule(
        self, check: CheckId, clause: str, unit: str, demand: float, capacity: float, remedy: str,
        at: Point | None = None, kind: Literal["strength", "service", "detailing"] = "detailing", combination: str = "",
        working: Callable[[], Worked] | None = None, *, part: str = "", variant: str = "",
    ) -> Finding:  # fmt: skip
        """From values in N and mm."""
        values = to_outer(float(demand), unit), to_outer(float(capacity), unit)
        where = None if at is None else (float(round(at[0])), float(round(at[1])))
        return Finding(
            check, clause, unit, *values, kind, self.wall.id, where, combination, remedy, working, part, "", variant
        )

    def worst(
        self, check: CheckId, clause: str, unit: str, demand: Floats, capacity: Values, remedy: str, at: Point,
        explain: Callable[[int], Worked] | None = None, *, part: str, variant: str = "",
    ) -> Finding:  # fmt: skip
        """Of values for each combination."""
        capacities = np.broadcast_to(capacity, demand.shape)
        i = int(np.argmax(demand / np.maximum(capacities, 1e-9)))
        working = (lambda: explain(i)) if explain else None
        combination = self.demand.effects.names[i]
        return self.rule(
            check, clause, unit, demand[i], capacities[i], remedy, at, "strength", combination, working, part=part,
            variant=variant,
        )  # fmt: skip


def holds(findings: Sequence[Finding]) -> bool:
    return all(finding.holds for finding in findings)


def widest_gap(places: Floats, low: float, high: float) -> float:
    """Between neighbours. An end counts twice, as if the same lay beyond it."""
    if not len(places):
        return 2 * (high - low)
    ordered = np.sort(places)
    return float(max(np.diff(ordered).max(initial=0), 2 * (ordered[0] - low), 2 * (high - ordered[-1])))
