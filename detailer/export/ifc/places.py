"""Where each copy of each element stands. A project gives no place to copies, nor to walls that start at x = 0."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from detailer.export.ifc.concrete import is_wall, prism_of
from detailer.export.model_json import Entry
from detailer.geometry.arrays import Floats

_GAP = 1000.0


def places(entries: Sequence[Entry], levels: Mapping[str, float | None]) -> Iterator[list[tuple[Floats, bool]]]:
    """For each element, each copy's shift from the element's own axes, and whether it was set aside.

    An element stays in its own axes, raised to its level, unless an earlier one is there. The rest stand in a row.
    """
    boxes = [_box(entry) for entry in entries]
    lifts = [np.array([0, 0, _lift(entry, levels.get(entry["id"]))]) for entry in entries]
    staying = np.zeros((0, 2, 3))
    end = max((box[1, 1] for box in boxes), default=0.0)
    for entry, box, lift in zip(entries, boxes, lifts, strict=True):
        low, high = box + lift
        copies = []
        if not ((staying[:, 0] < high - 1) & (staying[:, 1] > low + 1)).all(axis=1).any():
            staying = np.concatenate([staying, [box + lift]])
            copies.append((lift, False))
        while len(copies) < entry["count"]:
            shift = np.ceil((end + _GAP - low[1]) / 100) * 100
            copies.append((lift + (0, shift, 0), True))
            end = high[1] + shift
        yield copies


def _box(entry: Entry) -> Floats:
    corners = np.vstack([prism_of(plate).corners for plate in entry["plates"]])
    return np.array([corners.min(axis=0), corners.max(axis=0)])


def _lift(entry: Entry, level: float | None) -> float:
    """A level is that of the lowest slab's top face, or else of z = 0."""
    tops = [plate["origin"][2] + plate["thickness"] / 2 for plate in entry["plates"] if not is_wall(plate)]
    return 0.0 if level is None else float(level - min(tops, default=0.0))
