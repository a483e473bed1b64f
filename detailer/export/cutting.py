"""What a factory orders and cuts for its precast elements: `meshes.csv` and `cutting.csv`."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from detailer.export.bar_list import BarList
from detailer.export.csv_text import csv_of
from detailer.model.cutting import Pattern, count_sheets, cut_bars
from detailer.model.shapes import bar_mass

MESHES, CUTTING = "meshes.csv", "cutting.csv"


@dataclass(frozen=True)
class BarPlan:
    grade: str
    diameter: int
    stock: int
    patterns: list[Pattern]

    @property
    def bars(self) -> int:
        return sum(pattern.bars for pattern in self.patterns)

    @property
    def mass(self) -> float:
        """kg of the stock bars."""
        return bar_mass(self.diameter, self.bars * self.stock)

    @property
    def waste(self) -> float:
        return bar_mass(self.diameter, sum(max(pattern.offcut, 0) * pattern.bars for pattern in self.patterns))


@dataclass(frozen=True)
class SheetPlan:
    grade: str
    name: str
    stock: tuple[int, int]
    sheets: int
    mass: float
    """kg of the stock sheets."""
    waste: float


def bar_plans(lists: Sequence[BarList]) -> list[BarPlan]:
    """Over the whole order."""
    wanted: dict[tuple[str, int, int], Counter[int]] = {}
    for bars in lists:
        for p in bars.positions if bars.stock_length else ():
            key = p.steel.grade, p.shape.diameter, bars.stock_length
            wanted.setdefault(key, Counter())[p.shape.cut_length] += p.count * bars.copies
    return [BarPlan(*key, cut_bars(lengths, key[2])) for key, lengths in sorted(wanted.items())]


def sheet_plans(lists: Sequence[BarList]) -> list[SheetPlan]:
    wanted: dict[tuple[str, int, int, str, tuple[int, int]], Counter[tuple[int, int]]] = {}
    used: dict[object, float] = {}
    for bars in lists:
        for mesh in bars.meshes:
            key = mesh.grade, mesh.diameter, mesh.spacing, mesh.name, mesh.stock
            wanted.setdefault(key, Counter())[mesh.width, mesh.length] += mesh.count * bars.copies
            used[key] = used.get(key, 0.0) + mesh.mass * mesh.count * bars.copies
    plans = []
    for key, pieces in sorted(wanted.items()):
        grade, diameter, spacing, name, (width, length) = key
        sheets = count_sheets(pieces, (width, length))
        mass = sheets * bar_mass(diameter, (width // spacing + 1) * length + (length // spacing + 1) * width)
        plans.append(SheetPlan(grade, name, (width, length), sheets, mass, mass - used[key]))
    return plans


def cuts_text(pattern: Pattern) -> str:
    return " ".join(f"{count}x{length}" for length, count in pattern.cuts)


def factory_files(lists: Sequence[BarList]) -> dict[str, bytes]:
    """None unless there is a precast element."""
    if not any(bars.stock_length for bars in lists):
        return {}
    meshes = (
        (bars.id, m.mark, m.name, m.grade, m.diameter, m.spacing, m.width, m.length, m.count * bars.copies,
         f"{m.mass * m.count * bars.copies:.2f}", str(bars.holds).lower())
        for bars in lists for m in bars.meshes
    )  # fmt: skip
    cuts = (
        (plan.grade, plan.diameter, plan.stock, p.bars, cuts_text(p), p.offcut,
         f"{bar_mass(plan.diameter, max(p.offcut, 0) * p.bars):.2f}")
        for plan in bar_plans(lists) for p in plan.patterns
    )  # fmt: skip
    return {
        MESHES: _csv("element mark type grade diameter spacing width length count mass holds", meshes),
        CUTTING: _csv("grade diameter stock_length count cuts offcut waste", cuts),
    }


def _csv(columns: str, rows: Iterable[Sequence[object]]) -> bytes:
    return csv_of([columns.split(), *rows])


Grid = list[list[str | float | None]]


def factory_sheets(lists: Sequence[BarList], words: Mapping[str, Any]) -> list[tuple[str, list[Grid]]]:
    """For the workbook: the title of each sheet, and its tables with their headings first."""
    plans, sheets = bar_plans(lists), sheet_plans(lists)
    stock: Grid = [[p.grade, p.diameter, p.stock, p.bars, *_waste(p.mass, p.waste)] for p in plans]
    patterns: Grid = [
        [plan.grade, plan.diameter, plan.stock, p.bars, cuts_text(p), p.offcut] for plan in plans for p in plan.patterns
    ]
    whole: Grid = [[p.grade, p.name, "{} × {}".format(*p.stock), p.sheets, *_waste(p.mass, p.waste)] for p in sheets]
    pieces: Grid = [
        [bars.id, m.mark, m.name, m.width, m.length, m.count * bars.copies, round(m.mass * m.count * bars.copies, 1)]
        for bars in lists
        for m in bars.meshes
    ]
    found = []
    if whole:
        found.append((words["meshes"], [[words["sheet_head"], *whole], [words["mesh_head"], *pieces]]))
    if stock:
        found.append((words["cutting"], [[words["stock_head"], *stock], [words["pattern_head"], *patterns]]))
    return found


def _waste(mass: float, waste: float) -> list[float]:
    return [round(mass, 1), round(waste, 1), round(100 * waste / mass, 1)]
