"""The bars placed so far, and the search for room among them. All in one plate's axes."""

from collections.abc import Sequence

import numpy as np
import shapely

from detailer.design.rules import Rules
from detailer.model.bars import BarGroup, Role
from detailer.model.contact import TOUCH, Pieces, gaps, neighbours, side_by_side
from detailer.model.geometry import Box, Floats, Ints, Mask
from detailer.model.plate import Face


def ceil_to(value: float, step: int) -> int:
    return int(-(-round(value, 3) // step) * step)


def floor_to(value: float, step: int) -> int:
    return int(round(value, 3) // step * step)


def outwards(limit: float, step: float) -> Floats:
    """0, then ever further to either side."""
    steps = np.arange(step, limit + 1e-6, step)
    return np.concatenate([[0.0], np.column_stack([steps, -steps]).ravel()])


def moves(*ways: tuple[Floats, Floats, float]) -> Floats:
    """Every sum of one move of each way, the cheapest first. A way is (direction, distances, cost per mm).

    A direction is (3,), or (bar, 3) where each bar has its own. The result is (bar or 1, move, 3).
    """
    grids = [grid.ravel() for grid in np.meshgrid(*(distances for _, distances, _ in ways), indexing="ij")]
    order = np.argsort(sum(np.abs(grid) * way[2] for grid, way in zip(grids, ways, strict=True)), kind="stable")
    total = sum(np.reshape(way[0], (-1, 1, 3)) * grid[order, None] for grid, way in zip(grids, ways, strict=True))
    return np.asarray(total)


class Space:
    def __init__(self, rules: Rules, others: Sequence[BarGroup] = ()) -> None:
        """`others` are bars that are there already."""
        self.rules, self.frame = rules, rules.plate.frame
        self.groups: list[BarGroup] = []
        self._parts = [Pieces.of(self.frame.to_local(g.paths), g.diameter, g.mandrel) for g in others]
        self._all = list(others)

    def fork(self) -> "Space":
        """A copy to try bars in. `groups` starts empty."""
        copy = Space(self.rules)
        copy._parts, copy._all = [self._pieces()], list(self._all)
        return copy

    def adopt(self, fork: "Space") -> None:
        self.groups += fork.groups
        self._parts, self._all = fork._parts, fork._all

    @property
    def everything(self) -> list[BarGroup]:
        return self._all

    def _pieces(self) -> Pieces:
        if len(self._parts) != 1:
            self._parts = [Pieces.joined(self._parts)]
        return self._parts[0]

    def occupy(self, paths: Floats, diameter: int, mandrel: int) -> None:
        """Takes up the room of bars that will be listed later."""
        self._parts.append(Pieces.of(paths, diameter, mandrel))

    def add(
        self, role: Role, paths: Floats, diameter: int, mandrel: int = 0, *, face: Face | None = None,
        spacing: tuple[int, ...] = (), zone: Box | None = None, occupied: bool = False,
    ) -> None:  # fmt: skip
        if not len(paths):
            return
        plate = self.rules.plate
        self.groups.append(BarGroup(
            plate.id, role, plate.materials.steel, diameter, mandrel, self.frame.to_global(paths), face,
            spacing if len(paths) > 1 or zone else (), zone, galvanised=role == "dowel",
        ))  # fmt: skip
        self._all.append(self.groups[-1])
        if not occupied:
            self.occupy(paths, diameter, mandrel)

    def within_cover(self, paths: Floats, diameter: int) -> Mask:
        inside = self.rules.inset(self.rules.cover_to(diameter) + diameter / 2 - 0.05)
        return np.asarray(shapely.covers(inside, shapely.linestrings(paths[..., :2])))

    def clear(self, paths: Floats, diameter: int, mandrel: int, *, covered: bool = True, apart: bool = False) -> Mask:
        """Which bars touch no placed bar; keep their cover at the edges; and lie apart from parallel bars."""
        free = self.within_cover(paths, diameter) if covered else np.ones(len(paths), dtype=bool)
        if not free.any():
            return free
        new, old = Pieces.of(paths[free], diameter, mandrel), self._pieces()
        room = self.rules.clear_spacing(max(diameter, 2 * old.radius.max(initial=0))) if apart else 0.0
        i, j = neighbours(new, old, room)
        new, old = new[i], old[j]
        least = np.full(len(i), -TOUCH)
        if apart:
            low, high = side_by_side(new, old)
            least[high - low > 100] = room
        free[np.flatnonzero(free)[new.bar[gaps(new, old) < least]]] = False
        return free

    def first_clear(self, options: Floats, diameter: int, mandrel: int, *, covered: bool = True,
                    apart: bool = False) -> Ints:  # fmt: skip
        """For paths (bar, option, corner, 3): each bar's first option that is clear, or -1."""
        chosen, start = np.full(len(options), -1), 0
        while start < options.shape[1] and (chosen < 0).any():
            left = np.flatnonzero(chosen < 0)
            batch = options[left, start : start + max(1, min(start, 300 // len(left)))]
            free = self.clear(batch.reshape(-1, *batch.shape[2:]), diameter, mandrel, covered=covered, apart=apart)
            free = free.reshape(batch.shape[:2])
            chosen[left] = np.where(free.any(axis=1), start + free.argmax(axis=1), -1)
            start += batch.shape[1]
        return chosen

    def fit(self, options: Floats, diameter: int, mandrel: int, *, covered: bool = True,
            apart: bool = False) -> tuple[Floats, Mask]:  # fmt: skip
        """Places each bar at its first clear option, and takes up its room. Returns the paths and which fitted.

        The bars are tried together; any that then meet each other are tried again one by one.
        """
        chosen = self.first_clear(options, diameter, mandrel, covered=covered, apart=apart)
        paths, placed = options[np.arange(len(options)), chosen], chosen >= 0
        new = Pieces.of(paths[placed], diameter, mandrel)
        i, j = neighbours(new, new)
        i, j = i[new.bar[i] < new.bar[j]], j[new.bar[i] < new.bar[j]]
        again = np.flatnonzero(placed)[np.unique(new.bar[j[gaps(new[i], new[j]) < -TOUCH]])]
        placed[again] = False
        self.occupy(paths[placed], diameter, mandrel)
        for k in again:
            paths[[k]], placed[[k]] = self.fit(options[[k]], diameter, mandrel, covered=covered, apart=apart)
        return paths, placed
