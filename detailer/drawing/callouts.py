"""What is written beside a group of bars."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from detailer.drawing.labels import Label
from detailer.drawing.wording import Words
from detailer.geometry.arrays import Floats
from detailer.model.bars import MAIN, BarGroup
from detailer.model.plate import Plate

_JOINT_WIDTH = 450.0


@dataclass(frozen=True, eq=False)
class Callout:
    group: BarGroup
    label: Label
    both_faces: bool = False


def mark_of(group: BarGroup) -> str:
    """10 for the stepped marks 10.1, 10.2, ..."""
    return group.marks[0].partition(".")[0]


def layer_of(group: BarGroup) -> str:
    return f"bar_{group.role}" if group.role in MAIN else "bar_other"


def size_text(group: BarGroup) -> str:
    """As in T16 k150."""
    spacing = "×".join(map(str, group.spacing)) if len(group.paths) > 1 else ""
    return f"{group.steel.letter}{group.diameter}" + (f" k{spacing}" if spacing else "")


def span_text(values: Sequence[int]) -> str:
    least, most = min(values), max(values)
    return str(least) if least == most else f"{least}...{most}"


def callouts(plate: Plate, groups: Sequence[BarGroup], words: Words) -> list[Callout]:
    """One for each group, or for each pair that lies alike on the two faces."""
    left, found = _gathered(plate, groups), []
    while left:
        group = left.pop(0)
        twin = next((other for other in left if _twins(plate, group, other)), None)
        count, face = str(len(group.paths)), words.face(plate, group.face, "short") if group.face else ""
        if twin:
            left.remove(twin)
            count, face = f"{count}+{count}", words("short.both")
        elif not group.face and words.has(f"short.{group.role}"):
            face = words(f"short.{group.role}")
        lengths = span_text([shape.cut_length for shape in set(group.shapes)])
        text = f"{count} {size_text(group)} L={lengths} {face}".rstrip()
        found.append(Callout(group, Label(text, mark_of(group)), twin is not None))
    return found


def _gathered(plate: Plate, groups: Sequence[BarGroup]) -> list[BarGroup]:
    """Equal single bars side by side, along a joint or among loops, are called out together."""
    found: list[BarGroup] = []
    for group in groups:
        single = len(group.paths) == 1 and (group.role == "loop" or (plate.jointed and group.role == "edge"))
        for i, other in enumerate(found if single else ()):
            if (other.role, other.face, other.marks[0]) != (group.role, group.face, group.marks[0]):
                continue
            if (len(other.paths) == 1 or not other.spacing) and _side_by_side(other.paths[0], group):
                paths = np.concatenate([other.paths, group.paths])
                paths = paths[np.argsort(paths[:, 0] @ (group.paths[0, 0] - other.paths[0, 0]))]
                found[i] = replace(other, paths=paths, marks=other.marks + group.marks, spacing=())
                break
        else:
            found.append(group)
    return found


def _side_by_side(path: Floats, group: BarGroup) -> bool:
    shift = group.paths[0] - path
    level = group.role == "edge" or (np.ptp(shift, axis=0).max() < 1 and abs(shift[0] @ (path[1] - path[0])) < 1)
    return bool(level and np.abs(shift).max() < _JOINT_WIDTH)


def _twins(plate: Plate, one: BarGroup, other: BarGroup) -> bool:
    if one.marks != other.marks or {one.face, other.face} != {"bottom", "top"}:
        return False
    if (one.role, one.spacing) != (other.role, other.spacing):
        return False
    a, b = (plate.frame.to_local(group.paths)[..., :2].mean(axis=1) for group in (one, other))
    # Dowels and starters step aside for other bars, each face's on their own.
    slack = one.spacing[0] / 4 if one.role in ("dowel", "starter") and one.spacing else one.diameter
    return bool(np.abs(a - b).max() <= slack)
