"""What is written beside a group of bars."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from detailer.drawing.labels import Label
from detailer.drawing.wording import Words
from detailer.geometry.arrays import norm
from detailer.model.bars import MAIN, BarGroup
from detailer.model.plate import FACES, Face, Plate

INSIDE_MESHES = ("jamb", "edge", "diagonal", "sleeve")
"""The roles whose depth no layer gives."""
_FOLD = 300.0
"""How much a plan draws of the leg of a corner bar that lies in the other plate."""


@dataclass(frozen=True, eq=False)
class Callout:
    """A group as a plan shows it. With `both_faces` it also stands for its twin on the other face."""

    group: BarGroup
    label: Label
    both_faces: bool = False


@dataclass(frozen=True)
class BarLeg:
    """One of the two legs of an L-shaped bar."""

    end: int
    """The index of its tip in the bar's path: 0 or -1."""
    length: int
    """Its outer dimension, as the schedule has it."""


def own_leg(plate: Plate, group: BarGroup) -> BarLeg:
    """The leg that lies in a plate. In a stepped group, that of the first bar."""
    path = plate.frame.to_local(group.paths[0])
    steps = np.array([path[1] - path[0], path[-1] - path[-2]])
    lengths, legs = norm(steps), group.shapes[0].legs
    own = int((np.abs(steps[:, 2]) / lengths).argmin())
    return BarLeg(-own, max(legs) if lengths[own] >= lengths[1 - own] else min(legs))


def mark_of(group: BarGroup) -> str:
    """10 for the stepped marks 10.1, 10.2, ..."""
    return group.marks[0].partition(".")[0]


def layer_of(group: BarGroup) -> str:
    return f"bar_{group.role}" if group.role in MAIN else "bar_other"


def size_text(group: BarGroup) -> str:
    """As in T16 k150."""
    spacing = "×".join(map(str, group.spacing)) if len(group.paths) > 1 else ""
    return f"{group.steel.letter}{group.diameter}" + (f" k{spacing}" if spacing else "")


def depth_of(plate: Plate, group: BarGroup) -> int:
    """From its face, or else the bottom or inner one, to the centre of its deepest bar."""
    zs = plate.frame.to_local(group.paths)[:, own_leg(plate, group).end if group.mandrel else 0, 2]
    return round(plate.thickness / 2 + float((-zs if group.face == "top" else zs).max()))


def depth_text(plate: Plate, groups: Sequence[BarGroup]) -> str:
    """One figure, or one for each face if they differ: the bottom or inner one first."""
    by_face = ([depth_of(plate, group) for group in groups if (group.face or "bottom") == face] for face in FACES)
    return "/".join(dict.fromkeys(str(max(depths)) for depths in by_face if depths))


def span_text(values: Sequence[int]) -> str:
    least, most = min(values), max(values)
    return str(least) if least == most else f"{least}...{most}"


def callouts(plate: Plate, groups: Sequence[BarGroup], words: Words) -> list[Callout]:
    """One for each group, or for each pair that lies alike on the two faces."""
    left = [group for group in groups if group.role != "corner"]
    found = [_corner_callout(plate, group, words) for group in groups if group.role == "corner"]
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
        if group.role in INSIDE_MESHES:
            text += ", " + words("short.depth", depth=depth_text(plate, [group, twin] if twin else [group]))
        found.append(Callout(group, Label(text, mark_of(group)), twin is not None))
    return found


def _corner_callout(plate: Plate, group: BarGroup, words: Words) -> Callout:
    """With its leg in the other plate shortened."""
    leg = own_leg(plate, group)
    paths = plate.frame.to_local(group.paths)[:, :: 1 if leg.end == 0 else -1][:, :3].copy()
    face: Face = "top" if paths[0, 0, 2] > 0 else "bottom"
    paths[:, 2] = paths[:, 1] + (0, 0, np.copysign(_FOLD, paths[0, 2, 2] - paths[0, 1, 2]))
    lengths = span_text([shape.cut_length for shape in group.shapes])
    text = f"{len(paths)} {size_text(group)} L={lengths} {words.face(plate, face, 'short')}"
    text += f", {words('shelter.leg', length=leg.length)}"
    return Callout(replace(group, paths=plate.frame.to_global(paths), face=face), Label(text, mark_of(group)))


def _twins(plate: Plate, one: BarGroup, other: BarGroup) -> bool:
    if one.marks != other.marks or {one.face, other.face} != {"bottom", "top"}:
        return False
    if (one.role, one.spacing) != (other.role, other.spacing):
        return False
    a, b = (plate.frame.to_local(group.paths)[..., :2].mean(axis=1) for group in (one, other))
    # Dowels and starters step aside for other bars, each face's on their own.
    slack = one.spacing[0] / 4 if one.role in ("dowel", "starter") and one.spacing else one.diameter
    return bool(np.abs(a - b).max() <= slack)
