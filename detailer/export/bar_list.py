"""An element's bars by mark: what the schedules and the machine files are written from."""

from collections.abc import Iterator
from dataclasses import dataclass

from detailer.model.changes import revision_of
from detailer.model.element import Element
from detailer.model.marks import Position, positions
from detailer.model.meshes import Mesh
from detailer.model.schedule import bending_type, step_of


@dataclass(frozen=True)
class BarListRow:
    """One mark over all the copies of its element."""

    position: Position
    type: str
    step: int | None
    count: int
    mass: float


@dataclass(frozen=True)
class BarList:
    id: str
    copies: int
    holds: bool
    positions: tuple[Position, ...]
    meshes: tuple[Mesh, ...] = ()
    stock_length: int = 0
    """Of the bars that a factory cuts a precast element's from; 0 for any other element."""
    revision: str = ""
    """As in B, or B* for a draft; empty until the project is first issued."""

    @staticmethod
    def of(element: Element) -> "BarList":
        rows = tuple(positions(element.groups))
        return BarList(
            element.id, element.count, element.holds, rows, element.meshes, element.cut_from, revision_of(element)
        )

    def rows(self) -> Iterator[BarListRow]:
        for position in self.positions:
            kind, step = bending_type(position.shape), step_of(position, self.positions)
            yield BarListRow(position, kind, step, position.count * self.copies, position.mass * self.copies)
