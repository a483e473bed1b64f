"""Bars that a table gives in place of a plan. One set is one row: bars of one mark that lie alike."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

import numpy as np

from detailer.drawing.callouts import mark_of
from detailer.drawing.setting_out import TOLERANCE, BarPlaces, places_of
from detailer.drawing.wording import Words
from detailer.geometry.arrays import Floats
from detailer.model.bars import BarGroup, Role
from detailer.model.plate import FACES, Face, Plate

Side = Literal["", "left", "right", "bottom", "top"]

_IN_THE_LOOPS = 20.0
"""The mm by which the bars along a joint may differ in depth in one row. They are tied where its loops leave room."""


@dataclass(frozen=True)
class EdgeName:
    """An edge as a table names it."""

    opening: bool
    name: str
    """The edge's number, the id of the plate that is joined there, or the opening's name."""
    side: Side = ""
    """Which part is meant, where a line of bars meets the edge twice."""


def name_order(edge: EdgeName) -> tuple[int, str, int]:
    """Sorts "wall-2" before "wall-10", and the sides of an opening as they are listed above."""
    return len(edge.name), edge.name, get_args(Side).index(edge.side)


@dataclass(frozen=True)
class TabulatedBars:
    """Equal bars with one count and one place. Distances are in mm, from the plate's origin or from the edge."""

    plate: Plate = field(compare=False)
    groups: tuple[BarGroup, ...] = field(compare=False)
    """Those that its bars are from."""
    role: Role
    mark: str
    length: int
    count: int
    """On each of its faces, at each of its edges."""
    faces: tuple[Face, ...] = ()
    spacing: tuple[int, ...] = ()
    leg: int | None = None
    """Of an L-shaped bar: the outer length of the leg that lies in the plate."""
    edges: tuple[EdgeName, ...] = ()
    axis: int | None = None
    """The direction of bars that belong to no edge."""
    places: BarPlaces | None = None
    """Across the bars."""
    ends: BarPlaces | None = None
    """Along straight bars that cross no edge."""
    from_edge: tuple[int, ...] = ()
    """To the heads of bars that cross the edge, the least and the greatest; or to each bar that runs along it."""
    depth: int | None = None
    """From the face to the centre line. None for bars that lie in a layer of the mesh."""
    shallower: int = field(default=0, compare=False)
    """By how much some of the bars lie nearer to the face than that."""

    @staticmethod
    def of(plate: Plate, group: BarGroup, count: int, face: Face | None) -> "TabulatedBars":
        """Some bars of a group of equal ones, not yet placed."""
        spacing = group.spacing if count > 1 else ()
        length = group.shapes[0].cut_length
        return TabulatedBars(
            plate, (group,), group.role, mark_of(group), length, count, (face,) if face else (), spacing
        )

    def callout(self, words: Words) -> str:
        """As in a plan: "24+24 T16 k150 L=4500 mp"."""
        group = self.groups[0]
        parts = ["+".join([str(self.count)] * max(len(self.faces), 1)), f"{group.steel.letter}{group.diameter}"]
        if self.spacing:
            parts.append("k" + "×".join(map(str, self.spacing)))
        parts.append(f"L={self.length}")
        if self.faces:
            parts.append(faces_text(self.plate, self.faces, words))
        text = " ".join(parts)
        return f"{text}, {words('shelter.leg', length=self.leg)}" if self.leg else text


def faces_text(plate: Plate, faces: tuple[Face, ...], words: Words) -> str:
    """The short word for one face, or for both."""
    return words("short.both") if faces == FACES else words.face(plate, faces[0], "short")


def merged(
    sets: Iterable[TabulatedBars], join: Callable[[TabulatedBars, TabulatedBars], TabulatedBars | None]
) -> list[TabulatedBars]:
    """Each set goes into the first earlier one of its mark that `join` can put it together with."""
    found: list[TabulatedBars] = []
    for later in sets:
        for i, earlier in enumerate(found):
            if earlier.mark == later.mark and earlier.role == later.role and (both := join(earlier, later)):
                found[i] = replace(both, groups=tuple(dict.fromkeys(earlier.groups + later.groups)))
                break
        else:
            found.append(later)
    return found


def in_one_row(one: TabulatedBars, other: TabulatedBars) -> TabulatedBars | None:
    """Sets that differ only in where they stand, such as those on the two sides of a door."""
    spacing = one.spacing or other.spacing
    if not (one.places and other.places) or (one.places.axis, one.places.beside) != (
        other.places.axis,
        other.places.beside,
    ):
        return None
    if replace(other, count=one.count, spacing=one.spacing, places=one.places, from_edge=one.from_edge) != one:
        return None
    reach = one.from_edge + other.from_edge
    if other.spacing not in (spacing, ()) or (
        reach and np.abs(np.subtract(one.from_edge, other.from_edge)).max() > TOLERANCE
    ):
        return None
    step = spacing[0] if spacing else 0
    places, count = one.places.joined(other.places, step), one.count + other.count
    if places.holds(step) != count:
        return None
    return replace(
        one, count=count, spacing=spacing, places=places, from_edge=(min(reach), max(reach)) if reach else ()
    )


def on_both_faces(one: TabulatedBars, other: TabulatedBars) -> TabulatedBars | None:
    opposite = sorted(one.faces + other.faces) == sorted(FACES) and len(one.faces) == 1
    both = at_one_depth(one, replace(other, faces=one.faces)) if opposite else None
    return both and replace(both, faces=FACES)


def at_one_depth(one: TabulatedBars, other: TabulatedBars) -> TabulatedBars | None:
    """Sets that differ only in their depth, and that by no more than a fixer would. The greater depth is kept."""
    if replace(other, depth=one.depth) != one or (one.depth is None) != (other.depth is None):
        return None
    if one.depth is None or other.depth is None:
        return one
    spread = max(one.depth, other.depth) - min(one.depth - one.shallower, other.depth - other.shallower)
    slack = _IN_THE_LOOPS if one.role == "edge" and one.plate.jointed else TOLERANCE
    return replace(one, depth=max(one.depth, other.depth), shallower=spread) if spread <= slack else None


def at_both_edges(one: TabulatedBars, other: TabulatedBars) -> TabulatedBars | None:
    if not one.edges or set(one.edges) & set(other.edges) or replace(other, edges=one.edges) != one:
        return None
    alike = one.edges[0].opening == other.edges[0].opening
    return replace(one, edges=tuple(sorted(one.edges + other.edges, key=name_order))) if alike else None


def mesh_sets(plate: Plate, groups: Sequence[BarGroup], origin: Floats) -> list[TabulatedBars] | None:
    """The base bars of a wall that needs no elevation. None unless all the groups are plain rows of base bars."""
    sets = []
    for group in groups:
        if group.role != "base" or group.mandrel or not group.face:
            return None
        flat = plate.frame.to_local(group.paths)[..., :2] - origin
        axis = int(np.abs(flat[0, 1] - flat[0, 0]).argmax())
        ends = np.sort(flat[..., axis], axis=1)
        if np.ptp(ends, axis=0).max() > 1:
            return None
        places = places_of("xy"[1 - axis], flat[:, 0, 1 - axis], max(group.spacing, default=0))
        reach = BarPlaces("xy"[axis], ((round(ends[0, 0]), round(ends[0, 1])),))
        sets.append(
            replace(TabulatedBars.of(plate, group, len(flat), group.face), axis=axis, places=places, ends=reach)
        )
    return sorted(merged(merged(sets, in_one_row), on_both_faces), key=lambda each: (-(each.axis or 0), each.faces))
