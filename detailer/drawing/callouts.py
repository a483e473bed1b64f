"""What is written beside a group of bars."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from detailer.drawing.labels import Label
from detailer.drawing.wording import Words
from detailer.model.bars import MAIN, BarGroup
from detailer.model.plate import Plate


@dataclass(frozen=True, eq=False)
class Callout:
    group: BarGroup
    label: Label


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
    left, found = list(groups), []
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
        found.append(Callout(group, Label(text, mark_of(group))))
    return found


def _twins(plate: Plate, one: BarGroup, other: BarGroup) -> bool:
    if {one.face, other.face} != {"bottom", "top"}:
        return False
    if (one.role, one.marks, one.spacing) != (other.role, other.marks, other.spacing):
        return False
    a, b = (plate.frame.to_local(group.paths)[..., :2].mean(axis=1) for group in (one, other))
    # Dowels and starters step aside for other bars, each face's on their own.
    slack = one.spacing[0] / 4 if one.role in ("dowel", "starter") and one.spacing else one.diameter
    return bool(np.abs(a - b).max() <= slack)
