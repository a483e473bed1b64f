"""The bars of a floor as they are placed, in its (u, v, z) with z from mid-depth, and the recesses that they need."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import shapely

from detailer.design.ties import TieRules
from detailer.design.ties.rules import TO_UNIT
from detailer.geometry.arrays import Floats
from detailer.geometry.bends import centre_lines
from detailer.geometry.contact import Pieces
from detailer.layout.clash_index import ClashIndex, Clearance
from detailer.model.bars import BarGroup, Role
from detailer.model.floor import LineSegment, Side
from detailer.model.shapes import shapes_of
from detailer.model.spec import Detailing
from detailer.model.ties import Tie, TieKind

THICKEST_UPRIGHT = 32
Option = TypeVar("Option")


@dataclass(frozen=True, eq=False)
class TieBar:
    path: Floats
    diameter: int
    mandrel: int = 0

    @property
    def pieces(self) -> Pieces:
        return Pieces.of(self.path[None], self.diameter, self.mandrel)


class FloorLayout:
    """The ties that a floor needs, and the bars that have been placed for them so far."""

    def __init__(self, rules: TieRules, ties: Sequence[Tie]) -> None:
        self.rules, self.floor, self.ties = rules, rules.floor, ties
        self.strips: dict[Side, float] = {}
        """From each side along the span to the first unit."""
        self.slots: list[shapely.Geometry] = []
        """Room that bars need, whether or not a unit is there."""
        self._sets: dict[tuple[object, Role], list[TieBar]] = defaultdict(list)
        self._index = ClashIndex(rules.clear_spacings)

    def sizes(self, least: int, most: int) -> list[int]:
        """The allowed diameters in a range; if there is none, the nearest, for the checker to judge."""
        allowed = self.floor.detailing.diameters
        return [d for d in allowed if least <= d <= most] or [min(allowed, key=lambda d: abs(d - least))]

    def upright_sizes(self, least: int) -> list[int]:
        """Dowels are commonly thicker than the bars of a mesh, so only the engineer's own list limits them."""
        free = self.floor.detailing.diameters == Detailing().diameters
        return self.sizes(least, THICKEST_UPRIGHT) + [THICKEST_UPRIGHT] * free

    def force(self, line: LineSegment, *kinds: TieKind) -> float:
        """The greatest of the ties of these kinds that act on a line; 0 if none does."""
        forces = (
            tie.force
            for tie in self.ties
            if tie.kind in kinds
            and any(site.shared(line) if site.length and line.length else line.holds(site.centre) for site in tie.sites)
        )
        return max(forces, default=0.0)

    def _clearance(self, bars: Sequence[TieBar]) -> Clearance:
        """Of the worst placed among some new bars. To lie close beside one bar counts the same as beside two."""
        worst = Clearance(self._index.clearance(Pieces.joined([bar.pieces for bar in bars])).max(initial=0))
        return Clearance.PAIRED if worst is Clearance.CROWDED else worst

    def best(self, options: Iterable[Option], bars_of: Callable[[Option], Sequence[TieBar]]) -> Option:
        """The first option whose bars have the best clearance. If that still clashes, the checker names it."""
        tried = []
        for option in options:
            tried.append((self._clearance(bars_of(option)), option))
            if tried[-1][0] is Clearance.CLEAR:
                break
        return min(tried, key=lambda entry: entry[0])[1]

    def first_free(self, options: Iterable[Sequence[TieBar]]) -> Sequence[TieBar]:
        return self.best(options, lambda bars: bars)

    def add(self, key: object, role: Role, bars: Sequence[TieBar]) -> None:
        """Equal bars under one key are called out together."""
        self._sets[key, role] += bars
        self._index.add(Pieces.joined([bar.pieces for bar in bars]))

    def make_recess(self, bar: TieBar, within: shapely.Geometry | None = None) -> None:
        """Keeps the units clear of a bar, or of a part of it."""
        line = shapely.LineString(centre_lines(bar.path[None], bar.diameter, bar.mandrel)[0, :, :2])
        line = line if within is None else line.intersection(within)
        self.slots.append(line.buffer(bar.diameter / 2 + 2 * TO_UNIT, cap_style="square", join_style="mitre"))

    def groups(self) -> list[BarGroup]:
        found = []
        for (_, role), bars in self._sets.items():
            alike = defaultdict(list)
            for bar in bars:
                alike[shapes_of(bar.path[None], bar.diameter, bar.mandrel)[0]].append(bar.path)
            for shape, paths in alike.items():
                turned, steel = self.floor.turned(paths), self.floor.materials.steel
                found.append(
                    BarGroup(
                        self.floor.id, role, steel, shape.diameter, shape.mandrel, turned, spacing=_spacing(turned)
                    )
                )
        return found


def _spacing(paths: Floats) -> tuple[int, ...]:
    """Of three bars or more in an even row."""
    steps = np.diff(paths, axis=0).reshape(-1, 3)
    even = len(paths) > 2 and np.ptp(steps, axis=0).max() < 1
    size = float(np.linalg.norm(steps[0])) if even else 0.0
    return (round(size),) if size >= 300 and np.ptp(paths[0] @ steps[0]) < size**2 else ()
