"""What happens at the two ends of each stretch: where its straight bars stop, and how far its end bars run."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
import shapely

from detailer.design.remembered import remembered
from detailer.design.rules import Rules
from detailer.geometry.arrays import Floats, Mask, norm
from detailer.layout.bar_sets import UP, along_axis, outwards, shifts
from detailer.layout.catalogue.edges import (
    SHORT_OF_SLANT,
    SHORT_OF_SUPPORT,
    SLANT_ALLOWANCE,
    lap_of,
    least_reach,
    stands_on_footing,
    straight_ends,
)
from detailer.layout.choices import EndBar
from detailer.layout.grid import SQUARE
from detailer.layout.plate_layout import Extent, LineEnd, PlateLayout, Stretch
from detailer.model.plate import Layer, Plate

Item = TypeVar("Item")

BETWEEN_TIPS = 20.0
"""mm between two end bars that come towards each other in one slot."""
SHORTENED_RANGE = 100.0
"""How much shorter than its room a leg may be that an opening or another edge cuts short."""
NEARLY_THROUGH = 1.8
"""A U-bar is made to run through a stretch that is shorter than so many of its legs."""
PLAY = 0.3
"""mm of cover that rounding may take."""
UP_TO_JOINT = 5.0
ASIDE_STEP = 4.0
FURTHEST_BACK = 90.0
"""How far a single end bar may stand back from a slanting edge."""


class LineEnds:
    """For the lines along one axis of a plate. Distances are from a `LineEnd`, into the plate."""

    def __init__(self, layout: PlateLayout, axis: int) -> None:
        self.layout, self.axis = layout, axis
        self.rules, self.plate, self.layers = layout.rules, layout.plate, layout.layers
        self.along, self.across = along_axis(axis), along_axis(1 - axis)
        self.beside = layout.beside(axis)
        self.cover = self.rules.cover_to(self.layers.slot[axis])
        self.off_grid = (
            self.plate.wall and self.plate.jointed and axis == 1 and abs(self.plate.frame.axes[0]).max() < SQUARE
        )
        """Whether these are the uprights of a skew wall. Their end bars step aside for the slabs' bars, so the
        straight bars alone keep the spacing: they run right up to the joints, and lie in the lintels too."""
        self._far_beside = abs(self.beside) > max(map(layout.choices.thickest, Layer))
        """Whether the U-bars lie more than a bar's thickness from their lines, and so do not keep the spacing."""
        self.swapped: set[Stretch] = set()
        """The stretches whose last straight bar, past a lap, lies beside the line and leaves that to its end bar."""

    def bars(self, end: LineEnd, midway: bool) -> list[EndBar]:
        return [bar for bar in end.bars if bar.midway == midway]

    def in_wall_joint(self, end: LineEnd) -> bool:
        return self.plate.wall and self.plate.shares(self.plate.chains[end.chain].sides[0])

    def straight(self, end: LineEnd) -> tuple[float, float]:
        """The least and the greatest distance at which a straight bar ends."""
        if not end.square:
            return 0.0, SHORT_OF_SLANT
        if end.chain in self.layout.framed:
            return 0.0, SHORT_OF_SUPPORT
        looped = bool(end.bars) and not self.off_grid
        nearest, furthest = straight_ends(self.layers, self.plate.chains[end.chain], looped)
        if (self._far_beside and not self.in_wall_joint(end)) or self._on_inner_support(end.chain):
            furthest = min(furthest, max(self.rules.end_margin, nearest + 2 * SHORT_OF_SUPPORT))
        if self.off_grid and self.in_wall_joint(end):
            furthest = nearest + UP_TO_JOINT
        return (nearest - self.cover, furthest - self.cover) if self.in_wall_joint(end) else (0.0, furthest - nearest)

    @remembered
    def _on_inner_support(self, chain: int) -> bool:
        """Whether a free edge lies on a wall under the slab, so that the straight bars are anchored up to it."""
        line, supports = self.plate.chains[chain].line, (each.footprint for each in self.plate.line_supports)
        reach = self.rules.edge_reach / 2
        return any(line.intersection(each.buffer(reach)).length > line.length / 2 + 2 * reach for each in supports)

    @remembered
    def back(self, end: LineEnd) -> float:
        """The distance of a U-bar's back: a wall's stops inside the far mesh of the plate that it meets."""
        kind = self.plate.chains[end.chain].joint
        if not (self.in_wall_joint(end) and kind) or kind.shallow:
            return 0.0
        joint, heading = self.layout.joint(end.chain), -end.inward * self.along
        corners = end.at * self.along + np.outer([-0.5, 0.5], self.layers.u_width(self.axis) * UP)
        return max(-float(joint.distance_to(corners, heading, joint.deepest(heading)).min()), 0.0)

    def reach(self, bar: EndBar, end: LineEnd) -> float:
        """The distance that an end bar must run to, for its lap and for the moments that it takes."""
        return self._reach(bar, end.chain, end.sine)

    @remembered
    def _reach(self, bar: EndBar, index: int, sine: float) -> float:
        step, chain = self.layout.step(self.axis, index), self.plate.chains[index]
        reach = least_reach(bar, self.layers, self.layout.choices.base, self.axis, chain)
        if index not in self.layout.framed and any(abs(side.inward[self.axis]) < SQUARE for side in chain.sides):
            reach += SLANT_ALLOWANCE * (1 if bar.kind == "loop" else 1 / max(sine, 0.5))
        if bar.face or not any(other.face for other in step.bars):
            reach = max(reach, step.reach)
        return reach - self.cover

    def far_limit(self, extent: Extent, k: int, into_joint: bool = False) -> float:
        """The distance from end k that a leg may run to at the most. A floor is cast first, so none runs into it."""
        far = extent.ends[1 - k]
        if not self.in_wall_joint(far):
            return extent.length
        if into_joint and not stands_on_footing(self.plate, self.plate.chains[far.chain]):
            return extent.length - self.back(far) - BETWEEN_TIPS
        return extent.length - self.straight(far)[0]

    @remembered
    def needed(self, extent: Extent, midway: bool) -> list[float]:
        """For each end, the furthest that its bars in a slot run; 0 if it has none."""
        return [max((self.reach(bar, end) for bar in self.bars(end, midway)), default=0) for end in extent.ends]

    def meet(self, extent: Extent, midway: bool = False) -> bool:
        """Whether the end bars from the two ends would run into each other, even once their lengths are round."""
        first, last = self.needed(extent, midway)
        return bool(first and last) and first + last + BETWEEN_TIPS + 2 * SHORTENED_RANGE > extent.length

    @remembered
    def lapped(self, extent: Extent) -> bool:
        """Whether U-bars take the place of the straight bars, as in a pier or a lintel. One then laps the end bar from
        the other end, or runs through to an edge that has none.
        """
        looped = any(bar.kind == "loop" for end in extent.ends for bar in self.bars(end, midway=False))
        needed = self.needed(extent, False)
        short = self.meet(extent) if all(needed) else extent.length < NEARLY_THROUGH * max(needed)
        return looped and extent.square and short

    @remembered
    def limits(self, extent: Extent, k: int, bar: EndBar) -> tuple[float, float]:
        """The least and the greatest distance that an end bar at end k runs to."""
        least, room = self.reach(bar, extent.ends[k]), self.far_limit(extent, k)
        alone = not any(other.kind == "loop" for other in extent.ends[k].bars)
        if (bar.kind == "starter" or alone) and self.lapped(
            extent
        ):  # with a U-bar, which may be thicker than the base bars
            base = {layer: replace(bars, diameter=bar.diameter) for layer, bars in self.layout.choices.base.items()}
            begin = self.straight(extent.ends[k])[1] + BETWEEN_TIPS + (0 if self.plate.wall else SHORTENED_RANGE)
            least = max(least, begin + lap_of(bar, self.layers, base, self.axis))
        if least + SHORTENED_RANGE > room:
            room = room if least <= room else self.far_limit(extent, k, into_joint=bar.kind == "loop")
            slanting = not extent.square
            return min(least, room - SHORTENED_RANGE * (1.6 if slanting else 1)), room
        spare = extent.length - sum(self.needed(extent, bar.midway)) - BETWEEN_TIPS
        opposite = self.needed(extent, bar.midway)[1 - k]
        return least, min(room, least + max(spare / 2, SHORTENED_RANGE)) if opposite else room

    def sideways(self, end: LineEnd, points: Floats) -> Floats:
        """For bars at these points of an edge: the move along it that takes them one mm across their lines."""
        chain = self.plate.chains[end.chain]
        if end.square and (len(chain.sides) == 1 or end.chain in self.layout.framed):
            return self.across
        inward = chain.at(chain.locate(points[:, :2]))[1]
        slope = -inward[:, 1 - self.axis] / np.where(np.abs(inward[:, self.axis]) > 0.1, inward[:, self.axis], np.inf)
        return np.asarray(self.across + np.outer(slope, self.along))

    def slots(self, end: LineEnd, points: Floats, offsets: Sequence[float]) -> tuple[Floats, Floats]:
        """The shifts of a whole row to each offset from its lines, and those of single bars that find it taken."""
        sideways, spacing = self.sideways(end, points), self.layout.choices.spacing(self.axis)
        # The stretches end where the middle of a pair does, so only a move away from that follows the edge.
        middle = self.beside / 2
        whole = [np.reshape((offset - middle) * sideways + middle * self.across, (-1, 3)) for offset in offsets]
        backwards = np.arange(0, FURTHEST_BACK + 1, 15.0) if not end.square else np.zeros(1)
        aside = shifts((sideways, outwards(spacing / 2, ASIDE_STEP), 1.0), (end.inward * self.along, backwards, 1.5))
        return np.array(whole), aside

    def points(self, row: Iterable[Stretch], k: int, distance: float = 0.0) -> Floats:
        """On each stretch, the point of the mid-plane at a distance from its end k."""
        places = np.array([(stretch.extent.ends[k].moved(distance), stretch.across) for stretch in row])
        return np.asarray(places @ np.array([self.along, self.across]))


def rows(items: Iterable[Item], across: Callable[[Item], float], spacing: float) -> Iterator[list[Item]]:
    """Items in their order, parted wherever the next is not one spacing on."""
    row: list[Item] = []
    for item in items:
        if row and abs(across(item) - across(row[-1]) - spacing) > 0.5:
            yield row
            row = []
        row.append(item)
    if row:
        yield row


def within_cover(rules: Rules, legs: Floats, diameter: int, bent: bool = True) -> Mask:
    """Whether legs (bar, 2, 3), each from its bend to its tip, keep their cover from the plate's edges."""
    return np.asarray(shapely.covers(rules.inset(rules.cover_to(diameter) - PLAY), _outlines(legs, diameter, bent)))


def clear_of_openings(rules: Rules, legs: Floats, diameter: int) -> Mask:
    """Whether such legs keep their cover from the plate's openings. They may pass its outline, into another plate."""
    openings = shapely.MultiPolygon([opening.polygon for opening in rules.plate.openings])
    return np.asarray(~shapely.dwithin(openings, _outlines(legs, diameter, True), rules.cover_to(diameter) - PLAY))


def _outlines(legs: Floats, diameter: int, bent: bool) -> Any:
    starts, tips = legs[:, 0, :2], legs[:, 1, :2]
    along = (tips - starts) / np.maximum(norm(tips - starts), 1e-9)[:, None] * diameter / 2
    across = along[:, ::-1] * (-1, 1)
    corners = np.stack([starts - bent * along, starts - across, tips - across, tips + across, starts + across], axis=1)
    return shapely.linearrings(corners)


def above_floor(plate: Plate, paths: Floats, diameter: int) -> Mask:
    """Whether bars keep out of a shelter's floor, which is cast before its walls are reinforced."""
    floor = plate.clear.bounds[1] if plate.wall and plate.jointed else -np.inf
    return np.asarray(paths[..., 1].min(axis=1) - diameter / 2 >= floor)
