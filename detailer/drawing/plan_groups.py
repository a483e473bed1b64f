"""A group of bars as a plan sees it, and which groups are lapped to which."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from detailer.drawing.callouts import Callout
from detailer.drawing.placing import reading, square_to
from detailer.geometry.arrays import Box, Floats, norm
from detailer.geometry.bends import centre_lines
from detailer.model.bars import BarGroup
from detailer.model.plate import Plate


@dataclass(frozen=True, eq=False)
class PlanGroup:
    """The bars of one callout, in millimetres on paper."""

    callout: Callout
    paths: Floats
    """(bar, corner, 3) in the plate's axes, over the scale."""
    ends: Floats
    """(bar, 2, 2): each bar's extent in the plan, within the part that the view shows."""
    along: Floats
    scale: int
    concrete: shapely.Geometry

    @property
    def group(self) -> BarGroup:
        return self.callout.group

    @cached_property
    def across(self) -> Floats:
        return square_to(self.along)

    @cached_property
    def offsets(self) -> Floats:
        return np.asarray(self.ends[:, 0] @ self.across)

    @cached_property
    def reach(self) -> Floats:
        """(bar, 2): where each bar starts and ends, along the bars."""
        return np.asarray(self.ends @ self.along)

    @cached_property
    def parallel(self) -> bool:
        return bool(np.abs((self.ends[:, 1] - self.ends[:, 0]) @ self.across).max() < 0.05)

    @cached_property
    def middle(self) -> Floats:
        return np.asarray(self.ends.mean(axis=(0, 1)))

    def shape(self, i: int, rounded: bool = True) -> Floats:
        """Bar i in its true shape: a bent bar is folded down into the plan, towards the group's middle."""
        path = self.paths[i]
        if len(path) == 2:
            return np.asarray(self.ends[i])
        group, flat = self.group, norm(np.diff(path[:, :2], axis=0))
        line = (
            centre_lines(path[None], group.diameter / self.scale, group.mandrel / self.scale, 4)[0] if rounded else path
        )
        rise = line[:, 2] - path[flat.argmax(), 2]
        side = square_to(reading(self.ends[i, 1] - self.ends[i, 0]))
        towards = (self.middle - self.ends[i, 0]) @ side
        sign = (1 if towards >= 0 else -1) * (1 if rise.sum() >= 0 else -1)
        ways = line[:, :2] + np.array([sign, -sign])[:, None, None] * rise[:, None] * side
        # Folded out of the concrete or over an opening, it would seem to stand out there.
        within = shapely.intersects_xy(self.concrete, *(ways.T * self.scale)).sum(axis=0)
        return np.asarray(ways[int(within[1] > within[0])])


def plan_group(callout: Callout, plate: Plate, scale: int, window: Box | None) -> PlanGroup | None:
    """None if no bar of the group is within the window."""
    paths = plate.frame.to_local(callout.group.paths) / scale
    flat, bars = paths[..., :2], np.arange(len(paths))
    steps = np.diff(flat, axis=1)
    longest = steps[bars, norm(steps).argmax(axis=1)]
    along = reading(longest[len(paths) // 2]) if norm(longest).min() > 1e-6 else np.array([0.0, 1.0])
    reach = np.einsum("nkd,nd->nk", flat, longest * np.where(longest @ along < 0, -1, 1)[:, None])
    ends = np.stack([flat[bars, reach.argmin(axis=1)], flat[bars, reach.argmax(axis=1)]], axis=1)
    if window:
        pieces = shapely.clip_by_rect(shapely.linestrings(ends), *(np.array(window) / scale))
        seen = shapely.length(pieces) > 0
        paths, ends = paths[seen], shapely.get_coordinates(pieces[seen]).reshape(-1, 2, 2)
    return PlanGroup(callout, paths, ends, along, scale, plate.concrete) if len(paths) else None


@dataclass(frozen=True, eq=False)
class Lap:
    """Two groups whose bars are lapped to each other."""

    first: PlanGroup
    second: PlanGroup
    """Starts where the first ends."""
    pairs: tuple[tuple[int, int], ...]
    """The bars of the two that lie side by side."""

    def length(self, i: int, j: int) -> float:
        return float(self.first.reach[i, 1] - self.second.reach[j, 0])


def laps(rows: Sequence[PlanGroup]) -> list[Lap]:
    main = [(row, row.offsets, row.reach) for row in rows if row.group.role in ("base", "additional", "edge")]
    found = []
    for first, offsets, reach in main:
        for second, others, beyond in main:
            a, b = first.group, second.group
            alike = a.role == b.role and (a.face == b.face or (a.role == "edge" and not (a.face and b.face)))
            if first is second or not alike or first.along @ second.along < 0.9999:
                continue
            if beyond[:, 0].min() >= reach[:, 1].max() or reach[:, 0].min() >= beyond[:, 0].max():
                continue
            # The bars along a joint are lapped wherever its loops leave room.
            closest = 6.0 if a.role == "edge" else 1.0
            beside = np.abs(offsets[:, None] - others) * first.scale < closest * (a.diameter + b.diameter)
            follows = (reach[:, :1] < beyond[:, 0]) & (beyond[:, 0] < reach[:, 1:])
            pairs = np.argwhere(beside & follows & (reach[:, 1:] < beyond[:, 1]))
            if len(pairs):
                found.append(Lap(first, second, tuple((i, j) for i, j in pairs.tolist())))
    return found
