"""The sleeves of a plate in groups, and the plate as its bars are ordered: without them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from detailer.geometry.arrays import Box, Floats
from detailer.model.plate import LARGEST_PASSED, LARGEST_SLEEVE, Opening, Plate

SHARE_OF_SPAN = 0.2
"""A row of sleeves that is longer than this share of the short span is an opening."""
ROOM_FOR_A_BAR = 20.0
"""mm that a strip of concrete needs beside its two covers to hold a bar."""


@dataclass(frozen=True)
class SleeveGroup:
    """One sleeve, or several with no room for a bar between them, which count as one."""

    sleeves: tuple[Opening, ...]

    @property
    def name(self) -> str:
        first, last = self.sleeves[0].name, self.sleeves[-1].name
        return first if len(self.sleeves) == 1 else f"{first}…{last}"

    @cached_property
    def _circles(self) -> tuple[Floats, Floats]:
        centres = np.array([sleeve.polygon.centroid.coords[0] for sleeve in self.sleeves])
        return centres.round(3), np.array([sleeve.size / 2 for sleeve in self.sleeves])

    @cached_property
    def outline(self) -> Polygon:
        """The convex figure round the holes."""
        return shapely.union_all([sleeve.polygon for sleeve in self.sleeves]).convex_hull

    def extent(self, direction: Floats) -> tuple[float, float]:
        """From and to where the holes reach along a unit vector."""
        centres, radii = self._circles
        return float((centres @ direction - radii).min()), float((centres @ direction + radii).max())

    @cached_property
    def box(self) -> Box:
        (left, right), (low, high) = (self.extent(direction) for direction in np.eye(2))
        return left, low, right, high

    def cuts(self, direction: Floats) -> bool:
        """Whether bars that meet it in this direction are cut. Otherwise they move aside."""
        low, high = self.extent(np.array([-direction[1], direction[0]]))
        return high - low > LARGEST_PASSED + 0.01

    @property
    def cuts_bars(self) -> bool:
        return any(self.cuts(direction) for direction in np.eye(2))


def _all_groups(plate: Plate) -> list[SleeveGroup]:
    least_gap = 2 * plate.materials.cover + ROOM_FOR_A_BAR
    groups: list[list[Opening]] = []
    for sleeve in plate.sleeves:
        close = [group for group in groups if any(sleeve.polygon.distance(o.polygon) < least_gap for o in group)]
        groups = [group for group in groups if group not in close]
        groups.append([*(other for group in close for other in group), sleeve])
    return [SleeveGroup(tuple(sorted(group, key=plate.sleeves.index))) for group in groups]


def _is_opening(plate: Plate, group: SleeveGroup) -> bool:
    left, low, right, high = plate.span.bounds
    longest = max(LARGEST_SLEEVE, SHARE_OF_SPAN * min(right - left, high - low))
    return max(group.box[2] - group.box[0], group.box[3] - group.box[1]) > longest + 0.01


def sleeve_groups(plate: Plate) -> list[SleeveGroup]:
    """The groups that bars are ordered straight through."""
    return [group for group in _all_groups(plate) if not _is_opening(plate, group)]


def without_sleeves(plate: Plate) -> Plate:
    """The plate with its sleeves filled, and a rectangular opening in place of each row that is too long for that."""
    if not plate.sleeves:
        return plate
    openings = [opening for opening in plate.openings if opening not in plate.sleeves]
    for group in (group for group in _all_groups(plate) if _is_opening(plate, group)):
        left, low, right, high = group.box
        openings.append(Opening(group.name, "valve", ((left, low), (right, low), (right, high), (left, high))))
    return replace(plate, openings=tuple(openings))
