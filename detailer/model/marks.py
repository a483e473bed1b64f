"""Numbers the bars of an element, and lists them by mark."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count, groupby
from typing import get_args

import numpy as np

from detailer.model.bars import BarGroup, Role
from detailer.model.issued import IssueHistory
from detailer.model.materials import Steel
from detailer.model.meshes import Mesh
from detailer.model.shapes import Shape

Stock = tuple[str, bool]
"""A grade, and whether it is galvanised."""


@dataclass(frozen=True)
class Position:
    """All the bars of one mark in one copy of an element."""

    mark: str
    shape: Shape
    steel: Steel
    galvanised: bool
    count: int
    roles: tuple[Role, ...]

    @property
    def number(self) -> int:
        """10 for the marks 10, 10.1 and 10.2."""
        return int(self.mark.partition(".")[0])

    @property
    def mass(self) -> float:
        return self.count * self.shape.mass


def places(group: BarGroup) -> list[bytes]:
    """Where each bar lies, to the millimetre and from whichever end it runs."""
    whole = np.floor(group.paths + 0.4637).astype(np.int32)  # no round figure lies where the rounding turns
    return [min(path.tobytes(), path[::-1].tobytes()) for path in whole]


class _Register:
    """Every mark that an element has ever had. A mark stands for one bar for ever, in use or not."""

    def __init__(self, past: IssueHistory | None) -> None:
        self.series: dict[int, tuple[Stock, dict[Shape, str]]] = {}
        self.numbers: dict[tuple[Stock, frozenset[Shape]], int] = {}
        self.lying: dict[tuple[Stock, Shape, bytes], int] = {}
        """The number of each bar of the last issue, by what and where it is."""
        for snapshot in past.snapshots if past else ():
            for group in (group for group in snapshot.groups if group.role != "mesh"):
                stock, number = _stock(group), int(group.marks[0].partition(".")[0])
                self.series.setdefault(number, (stock, {}))[1].update(zip(group.shapes, group.marks, strict=True))
                if group.stepped or "." not in group.marks[0]:
                    self.numbers[stock, frozenset(group.shapes)] = number
                if past and snapshot is past.last:
                    self.lying |= dict.fromkeys(_bars(group), number)

    def marked(self, group: BarGroup, series: Mapping[tuple[Stock, Shape], frozenset[Shape]]) -> Iterator[BarGroup]:
        """Bars that lie as they were issued keep their marks. A group is parted where they alone can.

        `series` gives the lengths that a stepped bar is numbered with.
        """
        kept, stock = self.kept(group), _stock(group)
        numbers: list[int] = []
        for number, run in groupby(kept):
            first = group.shapes[len(numbers)]
            shapes = series.get((stock, first), frozenset([first]))
            numbers += [number or self._number(stock, shapes, filter(None, kept))] * len(list(run))
        for number, members in groupby(range(len(numbers)), numbers.__getitem__):
            bars = list(members)
            marks = tuple(self.series[number][1][group.shapes[i]] for i in bars)
            yield replace(group, paths=group.paths[bars], marks=marks)

    def kept(self, group: BarGroup) -> list[int | None]:
        """The number of each bar that lies as it was issued."""
        return [self.lying.get(bar) for bar in _bars(group)] if self.lying else [None] * len(group.paths)

    def _number(self, stock: Stock, shapes: frozenset[Shape], beside: Iterable[int]) -> int:
        """That of its neighbours, of an equal group, or of a stepped series that has them all; else a new one."""
        equal = [self.numbers[stock, shapes]] if (stock, shapes) in self.numbers else []
        issued = dict.fromkeys(self.lying.values()) if len(shapes) > 1 else ()
        for number in (*dict.fromkeys(beside), *equal, *issued):
            if self.series[number][0] == stock and shapes <= self.series[number][1].keys():
                return number
        number = self.numbers[stock, shapes] = max(self.series, default=0) + 1
        steps = enumerate(sorted(shapes), 1)
        self.series[number] = stock, {shape: f"{number}.{i}" if len(shapes) > 1 else str(number) for i, shape in steps}
        return number


def _stock(group: BarGroup) -> Stock:
    return group.steel.grade, group.galvanised


def _bars(group: BarGroup) -> list[tuple[Stock, Shape, bytes]]:
    return [(_stock(group), shape, place) for shape, place in zip(group.shapes, places(group), strict=True)]


def numbered(groups: Sequence[BarGroup], past: IssueHistory | None = None) -> tuple[BarGroup, ...]:
    """The groups in the order of their roles, equal bars under one mark, stepped ones shortest first.

    Bars that have been issued keep their marks, and new ones get numbers that have never been used.
    """
    register = _Register(past)
    ordered = sorted(groups, key=lambda group: get_args(Role).index(group.role))
    series = _stepped_series(ordered, register)
    return tuple(part for group in ordered for part in register.marked(group, series))


def _stepped_series(groups: Sequence[BarGroup], register: _Register) -> dict[tuple[Stock, Shape], frozenset[Shape]]:
    """For each length of a stepped group that is new: all those of its series.

    Groups that share a length are one series, so that no bar has two marks.
    """
    found: dict[tuple[Stock, Shape], frozenset[Shape]] = {}
    for group in groups:
        stock = _stock(group)
        shapes = frozenset(shape for shape, kept in zip(group.shapes, register.kept(group), strict=True) if not kept)
        if len(shapes) > 1:
            shapes = shapes.union(*(found.get((stock, shape), ()) for shape in shapes))
            found |= {(stock, shape): shapes for shape in shapes}
    return found


def mesh_marks(meshes: Sequence[Mesh], past: IssueHistory | None) -> dict[str, str]:
    """For each mesh's mark: the one that it was issued with, or else one that has never been used."""
    issued = [mesh for snapshot in past.snapshots for mesh in snapshot.meshes] if past else []
    known = {_cut(mesh): mesh.mark for mesh in issued}
    free = (f"V{number}" for number in count(max((int(mesh.mark[1:]) for mesh in issued), default=0) + 1))
    return {mesh.mark: known.get(_cut(mesh)) or next(free) for mesh in meshes}


def _cut(mesh: Mesh) -> Mesh:
    return replace(mesh, mark="", count=0, stock=(0, 0))


def positions(groups: Sequence[BarGroup]) -> list[Position]:
    """The rows of the schedule for numbered groups, in the order of their marks."""
    found: dict[str, Position] = {}
    for group in (group for group in groups if group.role != "mesh"):
        for mark, bars in Counter(group.marks).items():
            shape = group.shapes[group.marks.index(mark)]
            old = found.get(mark) or Position(mark, shape, group.steel, group.galvanised, 0, ())
            roles = old.roles if group.role in old.roles else (*old.roles, group.role)
            found[mark] = Position(mark, old.shape, old.steel, old.galvanised, old.count + bars, roles)
    return in_order(found.values())


def in_order(rows: Iterable[Position]) -> list[Position]:
    return sorted(rows, key=lambda position: [int(part) for part in position.mark.split(".")])
