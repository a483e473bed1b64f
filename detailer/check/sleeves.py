"""The bars as they are once the fixer has cut them at the sleeves."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from detailer.design.rules import Rules
from detailer.geometry.arrays import Floats, Mask, norm
from detailer.model.bars import BarGroup
from detailer.model.sleeves import SleeveGroup

REPLACING_REACH = 300.0
"""A sleeve bar replaces cut ones if it lies no further than this from the side of the hole."""
SHORTEST_PART = 100.0
"""What is left of a leg anchors nothing if it is shorter."""


def as_cut(groups: Sequence[BarGroup], plates: Sequence[Rules]) -> Sequence[BarGroup]:
    """The bars that count in strength. Without a sleeve that cuts any, they are `groups` itself.

    A bar that passes through a sleeve ends at its cover on either side. A sleeve bar counts in the place of the bars
    that it replaces, so that a section through the hole has it wherever the section ends.
    """
    for rules in plates:
        if cutting := [sleeves for sleeves in rules.sleeves if sleeves.cuts_bars]:
            for sleeves in cutting:
                near = zip(groups, _near(groups, rules, sleeves), strict=True)
                groups = [part for g, own in near for part in (_cut_group(g, rules, sleeves) if own else [g])]
            groups = [_in_place_of_cut(group, rules, cutting) for group in groups]
    return groups


def _near(groups: Sequence[BarGroup], rules: Rules, sleeves: SleeveGroup) -> Mask:
    """Whether each group has a corner within the plate's thickness, and the box round it comes near the sleeves."""
    if not groups:
        return np.zeros(0, dtype=bool)
    corners = [group.paths.reshape(-1, 3) for group in groups]
    local, first = rules.plate.frame.to_local(np.concatenate(corners)), np.cumsum([0, *map(len, corners[:-1])])
    box, margin = np.reshape(sleeves.box, (2, 2)), max(group.diameter for group in groups)
    low, high = np.minimum.reduceat(local[:, :2], first), np.maximum.reduceat(local[:, :2], first)
    lying = np.minimum.reduceat(np.abs(local[:, 2]), first) < rules.plate.thickness / 2 + margin
    return np.asarray(lying & ((low < box[1] + margin) & (high > box[0] - margin)).all(axis=1))


def _cut_group(group: BarGroup, rules: Rules, sleeves: SleeveGroup) -> Iterator[BarGroup]:
    frame, half = rules.plate.frame, group.diameter / 2
    paths = frame.to_local(group.paths)
    lying = np.abs(paths[..., 2]) < rules.plate.thickness / 2
    box = np.reshape(sleeves.box, (2, 2))
    near = (paths[..., :2].min(axis=1) < box[1] + half) & (paths[..., :2].max(axis=1) > box[0] - half)
    suspects = np.flatnonzero(near.all(axis=1) & (lying[:, 1:] & lying[:, :-1]).any(axis=1))
    parts = {int(bar): _parts(paths[bar], group, rules, sleeves) for bar in suspects if group.role != "link"}
    cut = [bar for bar, found in parts.items() if len(found) != 1 or not np.array_equal(found[0], paths[bar])]
    if len(cut) < len(paths):
        yield replace(group, paths=np.delete(group.paths, cut, axis=0), marks=()) if cut else group
    for part in (part for bar in cut for part in parts[bar]):
        yield replace(group, paths=frame.to_global(part[None]), mandrel=group.mandrel * (len(part) > 2), marks=())


def _parts(path: Floats, group: BarGroup, rules: Rules, sleeves: SleeveGroup) -> list[Floats]:
    """What is left of one bar. The straight end that is cut off a bent bar is taken to be thrown away."""
    parts, current = [], [path[0]]
    for start, end in zip(path, path[1:], strict=False):
        if gap := _gap(start, end, group.diameter, rules, sleeves):
            length = float(norm(end - start))
            unit, shortest = (end - start) / length, SHORTEST_PART + group.mandrel / 2
            parts.append([*current, start + gap[0] * unit] if gap[0] > shortest else current)
            current = [start + gap[1] * unit] if length - gap[1] > shortest else []
        current.append(end)
    least = 2 if len(path) == 2 or not parts else 3
    return [np.array(part) for part in (*parts, current) if len(part) >= least]


def _gap(start: Floats, end: Floats, diameter: int, rules: Rules, sleeves: SleeveGroup) -> tuple[float, float] | None:
    """From and to where along a leg it is cut away; None if it misses the holes or moves aside."""
    if max(abs(start[2]), abs(end[2])) > rules.plate.thickness / 2 or (length := norm((end - start)[:2])) < 1:
        return None
    unit = (end - start)[:2] / length
    if not sleeves.cuts(unit) or sleeves.outline.distance(shapely.LineString([start[:2], end[:2]])) >= diameter / 2:
        return None
    low, high = sleeves.extent(unit)
    begin = float(start[:2] @ unit)
    return low - rules.cover - begin, high + rules.cover - begin


def _in_place_of_cut(group: BarGroup, rules: Rules, cutting: Sequence[SleeveGroup]) -> BarGroup:
    """Sleeve bars, each moved to the middle of its half of the nearest hole that it passes."""
    if group.role != "sleeve" or group.plate != rules.plate.id:
        return group
    paths = rules.plate.frame.to_local(group.paths)
    for path in paths:
        axis = int(np.ptp(path[:, :2], axis=0).argmax())
        low, high, across = path[:, axis].min(), path[:, axis].max(), path[0, 1 - axis]
        boxes = [each.box for each in cutting if low < each.box[axis] and each.box[axis + 2] < high]
        sides = [(box[1 - axis], box[3 - axis]) for box in boxes]
        distance, first, last = min(((max(a - across, across - b), a, b) for a, b in sides), default=(np.inf, 0, 0))
        if distance <= REPLACING_REACH:
            path[:, 1 - axis] = first + (last - first) * (0.25 if across < (first + last) / 2 else 0.75)
    return replace(group, paths=rules.plate.frame.to_global(paths))
