"""The groups of a plan whose ends are not in line. A plan draws one bar of each, so a table gives the rest."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from detailer.drawing.callouts import mark_of
from detailer.drawing.setting_out import BarPlaces, origin_of
from detailer.model.bars import MAIN, BarGroup
from detailer.model.plate import FACES, Face, Plate

_IN_LINE = 1.0
"""The mm within which the ends of bars are in line, and a bar runs along its axis."""


@dataclass(frozen=True)
class SteppedBars:
    """The straight bars of one callout, in the order of their places. Distances are in mm from the plate's origin."""

    plate: Plate = field(compare=False)
    mark: str
    faces: tuple[Face, ...]
    axis: int
    places: BarPlaces
    """Of the first and the last bar."""
    starts: tuple[int, ...]
    """Each bar's left or lower end."""
    lengths: tuple[int, ...]


def stepped_bars(plate: Plate, groups: Iterable[BarGroup]) -> list[SteppedBars]:
    """By mark. Bars that lie alike on the two faces have one row."""
    found: list[SteppedBars] = []
    for bars in filter(None, (_stepped(plate, group) for group in groups)):
        twin = replace(bars, faces=tuple(face for face in FACES if face not in bars.faces))
        if twin in found:
            found[found.index(twin)] = replace(bars, faces=FACES)
        else:
            found.append(bars)
    return sorted(found, key=lambda bars: (int(bars.mark), bars.faces, bars.places.runs))


def _stepped(plate: Plate, group: BarGroup) -> SteppedBars | None:
    """None unless they are straight main bars along x or y, with ends that are not in line."""
    if group.role not in MAIN or group.mandrel or not group.face:
        return None
    flat = plate.frame.to_local(group.paths)[..., :2] - origin_of(plate)
    axis = int(np.abs(flat[0, 1] - flat[0, 0]).argmax())
    ends, across = np.sort(flat[..., axis], axis=1), flat[..., 1 - axis]
    if np.ptp(ends, axis=0).max() <= _IN_LINE or np.ptp(across, axis=1).max() > _IN_LINE:
        return None
    order = across[:, 0].argsort().tolist()
    places = BarPlaces("xy"[1 - axis], ((round(across.min()), round(across.max())),))
    starts, lengths = (round(ends[i, 0]) for i in order), (group.shapes[i].cut_length for i in order)
    return SteppedBars(plate, mark_of(group), (group.face,), axis, places, tuple(starts), tuple(lengths))
