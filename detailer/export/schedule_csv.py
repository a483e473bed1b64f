"""The bending schedule for programs."""

from collections.abc import Sequence

from detailer.export.bar_list import BarList, BarListRow
from detailer.export.csv_text import csv_of

COLUMNS = (
    "element", "mark", "type", "grade", "diameter", "count", "cut_length", "mass",
    "step", "legs", "angles", "mandrel", "galvanised", "roles", "holds", "revision",
)  # fmt: skip


def csv_bytes(lists: Sequence[BarList]) -> bytes:
    return csv_of([COLUMNS, *(_cells(bars, row) for bars in lists for row in bars.rows())])


def _cells(bars: BarList, row: BarListRow) -> tuple[object, ...]:
    position, shape = row.position, row.position.shape
    return (
        bars.id, position.mark, row.type, position.steel.grade, shape.diameter, row.count, shape.cut_length,
        f"{row.mass:.2f}", row.step, " ".join(map(str, shape.legs)), " ".join(map(str, shape.angles)), shape.mandrel,
        str(position.galvanised).lower(), " ".join(position.roles), str(bars.holds).lower(), bars.revision,
    )  # fmt: skip
