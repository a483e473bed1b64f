"""Numbers the bars of an element, and lists them by mark."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import get_args

from detailer.model.bars import BarGroup, Role
from detailer.model.materials import Steel
from detailer.model.shapes import Shape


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


def numbered(groups: Sequence[BarGroup]) -> tuple[BarGroup, ...]:
    """The groups in the order of their roles, equal bars under one mark, stepped ones shortest first."""
    numbers: dict[tuple[Steel, bool, tuple[Shape, ...]], int] = {}
    result = []
    for group in sorted(groups, key=lambda group: get_args(Role).index(group.role)):
        shapes = tuple(sorted(set(group.shapes)))
        number = numbers.setdefault((group.steel, group.galvanised, shapes), len(numbers) + 1)
        names = {shape: f"{number}.{i}" if len(shapes) > 1 else str(number) for i, shape in enumerate(shapes, 1)}
        result.append(replace(group, marks=tuple(names[shape] for shape in group.shapes)))
    return tuple(result)


def positions(groups: Sequence[BarGroup]) -> list[Position]:
    """The rows of the schedule for numbered groups, in the order of their marks."""
    found: dict[str, Position] = {}
    for group in (group for group in groups if group.role != "mesh"):
        for mark, shape in zip(group.marks, group.shapes, strict=True):
            old = found.get(mark) or Position(mark, shape, group.steel, group.galvanised, 0, ())
            roles = old.roles if group.role in old.roles else (*old.roles, group.role)
            found[mark] = replace(old, count=old.count + 1, roles=roles)
    return sorted(found.values(), key=lambda position: [int(part) for part in position.mark.split(".")])
