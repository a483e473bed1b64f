"""Welded meshes as they are cut: runs of wires in the mesh's own axes, y along it and x across."""

from dataclasses import dataclass

from detailer.model.shapes import bar_mass


@dataclass(frozen=True, order=True)
class Wires:
    """Equal wires side by side."""

    axis: int
    """0 for wires along x, 1 for wires along y."""
    x: int
    y: int
    """Where the first one starts."""
    length: int
    count: int


@dataclass(frozen=True)
class Mesh:
    """One cut of a stock mesh, seen from the side of its wires along x."""

    mark: str
    grade: str
    name: str
    """As in K6-150."""
    diameter: int
    spacing: int
    width: int
    length: int
    wires: tuple[Wires, ...]
    count: int
    """In one copy of the element."""
    stock: tuple[int, int]
    """The width and length of the sheet that it is cut from."""

    @property
    def mass(self) -> float:
        """kg of one piece."""
        return bar_mass(self.diameter, sum(run.length * run.count for run in self.wires))
