"""How an element differs from one that was issued."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from detailer.model.bars import BarGroup
from detailer.model.element import Element
from detailer.model.issued import Rings, Snapshot
from detailer.model.marks import places
from detailer.model.plate import Plate


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode("utf-8", "replace")).hexdigest()[:16]


def tenths(values: ArrayLike) -> list[int]:
    """For a digest. No round figure lies where the rounding turns, so a machine's last bits do not show."""
    return [int(value) for value in np.floor(10 * np.ravel(values) + 0.4637)]


def form_of(plates: Iterable[Plate]) -> str:
    """A digest of the concrete, its supports and its materials. Issues store it, so what goes in must not change."""
    return digest(*(
        (
            p.id, p.materials.concrete, p.materials.steel.grade, list(p.materials.exposure),
            tenths([p.thickness, p.materials.cover, p.materials.aggregate, *p.frame.origin]),
            tenths(1000 * p.frame.axes),
            [(e.kind, tenths([*e.start, *e.end, e.bearing])) for e in p.edges],
            [(o.kind, tenths(o.outline)) for o in p.openings],
            [tenths([*s.start, *s.end, s.width]) for s in p.line_supports],
            [(c.round, tenths([*c.centre, *c.size])) for c in p.columns],
        )
        for p in plates
    ))  # fmt: skip


def _rings(plate: Plate) -> Rings:
    rings = (plate.concrete.exterior, *plate.concrete.interiors)
    return tuple(tuple((round(x, 1), round(y, 1)) for x, y in ring.coords[:-1]) for ring in rings)


def snapshot_of(element: Element) -> Snapshot:
    """Without what is known only once it is drawn."""
    basis = element.basis
    loads = [(load.key, tenths(100 * load.value), load.category) for load in basis.loads]
    parts = [(part.kind, part.size, tenths(part.places)) for part in element.parts]
    return Snapshot(
        element.id,
        element.count,
        element.groups,
        element.meshes,
        {plate.id: _rings(plate) for plate in element.plates},
        digest(form_of(element.plates), loads, [tenths(place) for place in basis.local_loads], parts),
        element.choices,
    )


@dataclass(frozen=True, eq=False)
class Changes:
    """The bars that are not where they were, or not what they were. A moved bar is in both."""

    placed: tuple[BarGroup, ...]
    removed: tuple[BarGroup, ...]

    @staticmethod
    def between(before: Sequence[BarGroup], after: Sequence[BarGroup]) -> "Changes":
        old, new = ([list(zip(group.marks, places(group), strict=True)) for group in side] for side in (before, after))
        return Changes(tuple(_missing(after, new, old)), tuple(_missing(before, old, new)))

    def __bool__(self) -> bool:
        return bool(self.placed or self.removed)

    @property
    def numbers(self) -> list[str]:
        """Of the marks, without their steps, in order."""
        found = {mark.partition(".")[0] for group in (*self.placed, *self.removed) for mark in group.marks}
        return sorted(found, key=lambda mark: (not mark.isdigit(), len(mark), mark))


_Keys = Sequence[Sequence[tuple[str, bytes]]]


def _missing(groups: Sequence[BarGroup], own: _Keys, others: _Keys) -> Iterator[BarGroup]:
    """The part of each group whose keys the others lack."""
    there = {key for keys in others for key in keys}
    for group, keys in zip(groups, own, strict=True):
        if lone := [i for i, key in enumerate(keys) if key not in there]:
            yield replace(group, paths=group.paths[lone], marks=tuple(group.marks[i] for i in lone))


def as_issued(element: Element) -> bool:
    """Whether it holds, and its concrete, loads and bars are those of its last issue. Its sheets may still differ."""
    last = element.past.last if element.past else None
    if last is None or not element.holds:
        return False
    now = snapshot_of(element)
    same = (now.id, now.count, now.basis, set(now.meshes)) == (last.id, last.count, last.basis, set(last.meshes))
    return same and not Changes.between(last.groups, now.groups)


def revision_of(element: Element) -> str:
    """What its lists and machine files are called: "A", "B*" for a draft, or "" before the project's first issue."""
    return element.past.name(as_issued(element)) if element.past else ""
