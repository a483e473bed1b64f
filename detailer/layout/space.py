"""The bars placed so far, and the search for room among them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import product
from typing import Literal

import numpy as np
import shapely

from detailer.design.rules import Rules
from detailer.geometry.arrays import Box, Floats, Ints, Mask, dot, norm
from detailer.geometry.contact import TOUCH, Pieces, alongside, clashes, gaps, hemmed_in, neighbours, overlapping
from detailer.model.bars import BarGroup, Role
from detailer.model.plate import Face


def outwards(limit: float, step: float) -> Floats:
    """0, then ever further to either side."""
    steps = np.arange(step, limit + 1e-6, step)
    return np.concatenate([[0.0], np.column_stack([steps, -steps]).ravel()])


def moves(*ways: tuple[Floats, Floats, float]) -> Floats:
    """Every sum of one move of each way, the cheapest first. A way is (direction, distances, cost per mm).

    A direction is (3,), or (bar, 3) where each bar has its own. The result is (bar or 1, move, 1, 3).
    """
    grids = [grid.ravel() for grid in np.meshgrid(*(distances for _, distances, _ in ways), indexing="ij")]
    order = np.argsort(sum(np.abs(grid) * way[2] for grid, way in zip(grids, ways, strict=True)), kind="stable")
    total = sum(np.reshape(way[0], (-1, 1, 3)) * grid[order, None] for grid, way in zip(grids, ways, strict=True))
    return np.asarray(total)[:, :, None]


Company = Literal["any", "one", "none"]
"""How many parallel bars a new one may lie against. With one, the two are a lap or a pair."""


@dataclass
class Site:
    """Every bar of an element so far, in the global axes."""

    groups: list[BarGroup] = field(default_factory=list)
    parts: list[Pieces] = field(default_factory=list)

    def within(self, box: Floats) -> Pieces:
        extents = np.array([part.extent for part in self.parts]).reshape(-1, 2, 3)
        near = (self.parts[i] for i in np.flatnonzero(overlapping(extents[:, 0].T, extents[:, 1].T, box)))
        return Pieces.joined([part[overlapping(*part.boxes, box)] for part in near])


class Space:
    """One plate's view of the site. Paths are given in the plate's axes."""

    def __init__(self, rules: Rules, site: Site | None = None) -> None:
        self.rules, self.frame, self.site = rules, rules.plate.frame, site or Site()
        self.groups: list[BarGroup] = []
        """Those added through this view."""

    def fork(self) -> "Space":
        """A copy to try bars in."""
        return Space(self.rules, Site(list(self.site.groups), list(self.site.parts)))

    def adopt(self, fork: "Space") -> None:
        self.groups += fork.groups
        self.site.groups, self.site.parts = fork.site.groups, fork.site.parts

    def _pieces(self, paths: Floats, diameter: int, mandrel: int) -> Pieces:
        return Pieces.of(self.frame.to_global(paths), diameter, mandrel)

    def add(
        self, role: Role, paths: Floats, diameter: int, mandrel: int = 0, *, face: Face | None = None,
        spacing: tuple[int, ...] = (), zone: Box | None = None, fitted: bool = False,
    ) -> None:  # fmt: skip
        """Lists a group, and takes up its room unless `fit` has."""
        if not len(paths):
            return
        plate = self.rules.plate
        self.groups.append(BarGroup(
            plate.id, role, plate.materials.steel, diameter, mandrel, self.frame.to_global(paths), face,
            spacing if len(paths) > 1 or zone else (), zone, galvanised=role == "dowel",
        ))  # fmt: skip
        self.site.groups.append(self.groups[-1])
        if not fitted:
            self.site.parts.append(self._pieces(paths, diameter, mandrel))

    def within_cover(self, paths: Floats, diameter: int) -> Mask:
        """Whether the bars keep their cover at the plate's edges."""
        inside = self.rules.inset(self.rules.cover_to(diameter) + diameter / 2 - 0.05)
        return np.asarray(shapely.covers(inside, shapely.linestrings(paths[..., :2])))

    def around(self, paths: Floats, reach: float = 0.0) -> Pieces:
        """The placed bars near any of these points."""
        corners = self.frame.to_global(list(product(*((v.min(), v.max()) for v in paths.reshape(-1, 3).T))))
        return self.site.within(
            np.array([corners.min(axis=0) - 1.5 * reach - 60, corners.max(axis=0) + 1.5 * reach + 60])
        )

    def clear(self, paths: Floats, diameter: int, mandrel: int, company: Company, old: Pieces) -> Mask:
        """Which bars pass through none of the old ones, and keep no more company than they may."""
        new, free = self._pieces(paths, diameter, mandrel), np.ones(len(paths), dtype=bool)
        i, j = neighbours(new, old, -TOUCH)
        free[new.bar[i[gaps(new[i], old[j]) < -TOUCH]]] = False
        if company != "any" and free.any():
            new, old = new[free[new.bar]].long, old.long
            i, j, low, high = alongside(new, old, self.rules.clear_spacings)
            if company == "one" and len(i):
                unit = (new.end - new.start)[i] / norm(new.end - new.start)[i, None]
                foot = old.start[j] + unit * dot(new.start[i] - old.start[j], unit)[:, None]
                beside = Pieces(foot + low[:, None] * unit, foot + high[:, None] * unit, old.radius[j], old.bar[j])
                k, other, _, _ = alongside(beside, old, self.rules.clear_spacings)
                i = np.concatenate([hemmed_in(i, low, high), i[k[beside.bar[k] != old.bar[other]]]])
            free[new.bar[i]] = False
        return free

    def fit(
        self,
        paths: Floats,
        shifts: Floats,
        diameter: int,
        mandrel: int,
        company: Company = "any",
        covered: bool = True,
        wanted: Callable[[Floats, int, int], Mask] | None = None,
        in_row: bool = False,
    ) -> tuple[Floats, Mask]:
        """Moves each bar by one of its earliest shifts that is clear, and takes up its room.

        `shifts` is (bar or 1, shift, corner or 1, 3). A bar keeps its cover at the plate's edges if `covered`, and
        is as `wanted`. Returns the paths, and which were placed.
        """
        shifts = np.broadcast_to(shifts, (len(paths), *shifts.shape[1:]))
        if not len(paths) or not shifts.size:
            return paths, np.zeros(len(paths), dtype=bool)
        sample = shifts[[0, len(paths) // 2, -1]]
        old = self.around(paths, float(np.abs(sample).max()))

        def clear(bars: Ints, which: Ints) -> Mask:
            moved = paths[bars] + shifts[bars, which]
            free = self.within_cover(moved, diameter) if covered else np.ones(len(bars), dtype=bool)
            if free.any():
                free[free] = self.clear(moved[free], diameter, mandrel, company, old)
            if free.any() and wanted:
                free[free] = wanted(moved[free], diameter, mandrel)
            return free

        chosen = _first_clear(len(paths), shifts.shape[1], clear)
        moved, placed = paths + shifts[np.arange(len(paths)), chosen], chosen >= 0
        new = self._pieces(moved[placed], diameter, mandrel)
        # Bars in a row that all moved alike cannot have met; others that did are tried again one by one.
        alike = in_row and len(set(chosen[placed])) < 2
        second = np.zeros(0, dtype=np.intp) if alike else _meeting(new, company)
        self.site.parts.append(new[~np.isin(new.bar, second)])
        for k in np.flatnonzero(placed)[second]:
            moved[[k]], placed[[k]] = self.fit(paths[[k]], shifts[[k]], diameter, mandrel, company, covered, wanted)
        return moved, placed


def _meeting(pieces: Pieces, company: Company) -> Ints:
    """The bars that pass through an earlier one, or lie so near it that one old bar could be beside both."""
    found = pieces.bar[clashes(pieces, pieces, TOUCH)[1]]
    if company != "any":
        i, j, _, _ = alongside(pieces.long, pieces.long, lambda diameter: np.asarray(diameter + 60))
        found = np.append(found, pieces.long.bar[j[pieces.long.bar[i] < pieces.long.bar[j]]])
    return np.unique(found)


def _first_clear(count: int, options: int, clear: Callable[[Ints, Ints], Mask]) -> Ints:
    """For each bar an option that is clear, or -1.

    In a regular mesh, what suits one bar mostly suits the rest: a few go ahead to find it.
    """
    chosen, tried = np.full(count, -1), np.zeros((count, options), dtype=bool)

    def attempt(bars: Ints, which: Ints) -> Ints:
        tried[bars, which] = True
        free = clear(bars, which)
        chosen[bars[free][::-1]] = which[free][::-1]
        return np.unique(chosen[bars[free]])

    step = 0
    while (left := np.flatnonzero((chosen < 0) & ~tried.all(axis=1))).size:
        scouts = left[len(left) // 2 :][:1] if step < 3 else left[:: max(len(left) // (4 * step), 1)]
        rows, which = np.nonzero(~tried[scouts] & (np.cumsum(~tried[scouts], axis=1) <= min(8 * 4**step, 64)))
        found, left = attempt(scouts[rows], which), np.flatnonzero(chosen < 0)
        rows, columns = np.nonzero(~tried[np.ix_(left, found)])
        if len(rows):
            attempt(left[rows], found[columns])
        step += 1
    return chosen
