"""How the tables say where bars are: from one corner of a plate's concrete, in runs of equal steps."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import shapely

from detailer.geometry.arrays import Floats
from detailer.model.bars import BarGroup
from detailer.model.plate import Plate

TOLERANCE = 5.0
"""The mm by which a bar may lie off the place that a table gives for it."""
_BESIDE = 25.5
"""The most mm between the centres of a bar of the mesh and one that is tied to it."""
_MOST_RUNS = 3
"""A group that needs more runs than this is given as one, with a star, if its bars lie near enough to that."""

Run = tuple[int, int]
"""The places of the first and the last bar."""


def origin_of(plate: Plate) -> Floats:
    """The lower left corner of the concrete, in the plate's axes. In a shelter it is that of the inner faces."""
    if plate.jointed and plate.wall:  # at a re-entrant corner the inner face runs on past the joint's
        return np.zeros(2)
    corners = shapely.get_coordinates(plate.clear if plate.jointed and plate.clear.area else plate.outline)
    return np.asarray(corners[np.lexsort((corners[:, 0], corners.sum(axis=1).round(1)))[0]])


def range_text(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}...{last}"


@dataclass(frozen=True)
class BarPlaces:
    """Where some bars stand, as in "x 75...1125, 2325...8325"."""

    axis: str
    """x, y, or s for a distance along an edge."""
    runs: tuple[Run, ...]
    moved: bool = False
    """Single bars stand up to half a spacing aside, between the bars that cross them."""
    beside: int = 0
    """Where the runs are lines of the mesh: how far along the axis from its line each bar is tied."""

    @property
    def text(self) -> str:
        runs = ", ".join(range_text(*run) for run in self.runs)
        return f"{self.axis} {runs}" + (f" ({self.beside:+d})" if self.beside else "") + (" *" if self.moved else "")

    def holds(self, spacing: int) -> int:
        """How many bars the runs have at a spacing."""
        return sum(round((last - first) / spacing) + 1 if spacing else 1 for first, last in self.runs)

    def joined(self, other: "BarPlaces", spacing: int) -> "BarPlaces":
        """With more bars of the same spacing. A run that carries on another becomes part of it."""
        return replace(self, runs=_chained(sorted(self.runs + other.runs), spacing), moved=self.moved or other.moved)


class MeshLines:
    """The lines of a plate's base mesh, which carry on across its openings."""

    def __init__(self, plate: Plate, groups: Iterable[BarGroup]) -> None:
        self._counts: tuple[Counter[tuple[int, int]], ...] = Counter(), Counter()
        """For x and for y: how many bars have each spacing and each first place, within one spacing of the origin."""
        origin = origin_of(plate)
        for group in (group for group in groups if group.role == "base" and group.spacing):
            start, end = plate.frame.to_local(group.paths[0, :2])[:, :2] - origin
            across, spacing = int(np.abs(end - start).argmin()), group.spacing[0]
            self._counts[across][spacing, round(start[across]) % spacing] += len(group.paths)

    def beside(self, axis: int, values: Floats) -> int:
        """How far some bars are from the lines that they are tied beside; 0 if they are not."""
        for (spacing, first), _ in self._counts[axis].most_common():
            shifts = (first - values + spacing / 2) % spacing - spacing / 2
            least, most = shifts.min(), shifts.max()
            if max(most, -least) <= _BESIDE and most - least < 1:
                return -round(float(shifts.mean()))
        return 0


def places_of(axis: str, values: Floats, spacing: int) -> BarPlaces:
    """Of the bars of one group, whose nominal spacing may be a little wider than their even steps."""
    values = np.sort(values)
    whole = ((round(values[0]), round(values[-1])),)
    step = (values[-1] - values[0]) / max(len(values) - 1, 1)
    off = float(np.abs(values - (np.arange(len(values)) * step + values[0])).max())
    if off <= TOLERANCE and spacing:
        return BarPlaces(axis, whole)
    runs = _chained(((at, at) for at in values.round().astype(int).tolist()), spacing)
    starred = BarPlaces(axis, whole, moved=True)
    if len(runs) > _MOST_RUNS and off <= spacing / 2 + TOLERANCE and starred.holds(spacing) == len(values):
        return starred
    return BarPlaces(axis, runs)


def _chained(runs: Iterable[Run], spacing: int) -> tuple[Run, ...]:
    found: list[Run] = []
    for first, last in runs:
        if found and spacing:
            start, end = found[-1]
            expected = start + (round((end - start) / spacing) + 1) * spacing
            if abs(first - expected) <= TOLERANCE:
                found[-1] = start, last
                continue
        found.append((first, last))
    return tuple(found)
