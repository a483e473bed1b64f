"""One grid of lines for an element. Base bars lie on the lines, and every other bar in a fixed slot beside them.

In a shelter the lines run on from the roof down the walls to the floor, and round the walls.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from detailer.geometry.arrays import Floats
from detailer.geometry.rounding import floor_to
from detailer.layout.families import PlateLayers, is_partition
from detailer.model.plate import FACES, Layer, Plate

SQUARE = 0.9999
"""The cosine past which a wall follows an axis of the plan."""
PHASE_STEP = 5
AMPLE = 6.0
"""mm between a partition's bar and the mesh that it passes through, past which more is worth nothing."""
ROUND_FIGURES = (50, 25, 10, 5)


@dataclass(frozen=True, eq=False)
class PlateGrid:
    """The lines of one plate."""

    lines: tuple[Floats, Floats]
    """For the bars along each axis: where the lines lie across them, in order. Some may miss the plate."""
    sides: tuple[int, int]
    """For each axis: 1 or -1, the side of a line on which laps and U-bars lie."""


def centred(low: float, high: float, spacing: int, datum: float) -> float:
    """The first of as many lines as fit between two limits, a round figure from the datum where there is room."""
    spare = max(high - low, 0) % spacing
    middle = low + spare / 2
    options = (datum + round((middle - datum) / step) * step for step in ROUND_FIGURES)
    return next((first for first in options if abs(first - middle) <= min(spare / 2, 15)), float(round(middle)))


def lines_through(line: float, spacing: int, low: float, high: float) -> Floats:
    """Lines at a spacing, one of them the given one, from just before `low` to just past `high`."""
    return np.arange(low - spacing + (line - low) % spacing, high + spacing, spacing, dtype=float)


def moved_by(shift: float, spacing: int) -> int:
    """mm, a round figure, for a share of a spacing."""
    return round(shift * spacing / 10) * 10


def element_grid(
    layers: Mapping[str, PlateLayers], spacing: int, issued: Mapping[str, tuple[float, float]], shift: float = 0.0
) -> dict[str, PlateGrid]:
    """The lines of joined plates. They go through the `issued` ones if they can: for a plate, one line of each axis.
    Otherwise they lie `shift` spacings from their centred places.
    """

    def line_of(plate: Plate, axis: int) -> float:
        low, high = plate.clear.bounds[1 - axis :: 2]
        usual = centred(low + spacing / 4, high - spacing / 4, spacing, low) + moved_by(shift, spacing)
        return issued[plate.id][axis] if plate.id in issued else usual

    plates = [each.rules.plate for each in layers.values()]
    walls, slabs = ([plate for plate in plates if plate.wall == wall] for wall in (True, False))
    plan = [_plan_lines(layers, spacing, k, line_of(slabs[0], 1 - k)) for k in (0, 1)]
    levels = lines_through(line_of(walls[0], 0), spacing, *walls[0].clear.bounds[1::2])
    found = {slab.id: PlateGrid((plan[1], plan[0]), (-1, -1)) for slab in slabs}
    for number, wall in enumerate(walls):
        # Neighbours have their level U-bars on opposite sides of the lines, so that they pass in the corner.
        uprights, side = _wall_lines(wall, plan, spacing, line_of(wall, 1))
        found[wall.id] = PlateGrid((levels, uprights), (1 if number % 2 else -1, side))
    return found


def _wall_lines(wall: Plate, plan: Sequence[Floats], spacing: int, own: float) -> tuple[Floats, int]:
    """A wall's upright lines, and the side of them that the slabs' U-bars leave free. A skew wall's go through its
    `own` line.
    """
    along = wall.frame.axes[0]
    k = int(np.abs(along).argmax())
    if abs(along[k]) > SQUARE:
        side = int(np.sign(along[k]))
        return np.sort((plan[k] - wall.frame.origin[k]) * side), side
    return lines_through(own, spacing, *wall.clear.bounds[::2]), 1


def _plan_lines(layers: Mapping[str, PlateLayers], spacing: int, k: int, best: float) -> Floats:
    """The lines that cross the plan's axis k, one of them as near as can be to the `best` place.

    They must let the bars of the partitions through. Where no one set of lines does that for all, the lines start
    again beside a partition.
    """
    slab = next(each.rules.plate for each in layers.values() if not each.rules.plate.wall)
    low, high = slab.outline.bounds[k], slab.outline.bounds[k + 2]
    shifts = np.arange(-floor_to(spacing / 2, PHASE_STEP), spacing / 2, PHASE_STEP)
    trials = best + shifts[np.argsort(np.abs(shifts), kind="stable")]
    partitions = [each for each in layers.values() if is_partition(each.rules.plate)]
    partitions = [each for each in partitions if abs(each.rules.plate.frame.axes[2, k]) > SQUARE]
    partitions.sort(key=lambda each: each.rules.plate.frame.origin[k])
    runs: list[tuple[float, Floats]] = [(low, np.full(len(trials), AMPLE))]
    for before, partition in zip([None, *partitions], partitions, strict=False):
        room, (start, shared) = _room_for(partition, layers, trials, spacing, k), runs[-1]
        if before is None or np.minimum(shared, room).max() >= min(0.0, room.max()):
            runs[-1] = start, np.minimum(shared, room)
        else:
            plate = before.rules.plate
            runs.append((plate.frame.origin[k] + plate.thickness / 2 + spacing, room))
    limits = pairwise([*(start for start, _ in runs), high])
    parts = [lines_through(trials[room.argmax()], spacing, *ends) for (_, room), ends in zip(runs, limits, strict=True)]
    return _joined(parts, spacing)


def _room_for(
    partition: PlateLayers, layers: Mapping[str, PlateLayers], trials: Floats, spacing: int, k: int
) -> Floats:
    """For each trial line: the least clear distance between the partition's end bars and the bars that they cross."""
    centre, room = partition.rules.plate.frame.origin[k], np.full(len(trials), AMPLE)
    for leg, leg_size, slot, size in _crossings(partition, layers, k):
        apart = np.abs((centre + leg - trials - slot + spacing / 2) % spacing - spacing / 2)
        room = np.minimum(room, apart - (leg_size + size) / 2)
    return room


def _crossings(
    partition: PlateLayers, layers: Mapping[str, PlateLayers], k: int
) -> Iterator[tuple[float, int, int, int]]:
    """Each leg's distance from the partition's centre and its size, with the slot and size of a bar that it passes."""
    plate = partition.rules.plate
    for other in {layers[edge.name] for edge in plate.edges if edge.name in layers}:
        wall = other.rules.plate.wall
        own_axis, other_axis = (0, 1) if wall else (1, 1 - k)
        size = max(other.thickest[Layer.of(face, other_axis)] for face in FACES)
        for layer in (Layer.of(face, own_axis) for face in FACES):
            leg = partition.z(layer, partition.thickest[layer]) * plate.frame.axes[2, k]
            for slot in (0, other.slot[other_axis] * (1 if wall else -1)):
                yield leg, partition.thickest[layer], slot, size


def _joined(parts: Sequence[Floats], spacing: int) -> Floats:
    """Runs of lines as one. A gap between two runs that is under half a spacing is shared with the one before it."""
    lines = parts[0]
    for part in parts[1:]:
        lines = lines[lines < part[1] - 1]
        if part[1] - lines[-1] < spacing / 2:
            lines[-1] = round((lines[-2] + part[1]) / 2)
        lines = np.concatenate([lines, part[1:]])
    return lines
