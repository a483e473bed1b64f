"""The bending schedule for programs."""

import csv
import io
from collections.abc import Sequence

from detailer.export.bar_list import BarList

COLUMNS = (
    "element", "mark", "type", "grade", "diameter", "count", "cut_length", "mass",
    "step", "legs", "angles", "mandrel", "galvanised", "roles", "holds",
)  # fmt: skip


def csv_bytes(lists: Sequence[BarList]) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, COLUMNS)
    writer.writeheader()
    for bars in lists:
        for row in bars.rows():
            position, shape = row.position, row.position.shape
            writer.writerow(
                {
                    "element": bars.id,
                    "mark": position.mark,
                    "type": row.type,
                    "grade": position.steel.grade,
                    "diameter": shape.diameter,
                    "count": row.count,
                    "cut_length": shape.cut_length,
                    "mass": f"{row.mass:.2f}",
                    "step": row.step,
                    "legs": " ".join(map(str, shape.legs)),
                    "angles": " ".join(map(str, shape.angles)),
                    "mandrel": shape.mandrel,
                    "galvanised": str(position.galvanised).lower(),
                    "roles": " ".join(position.roles),
                    "holds": str(bars.holds).lower(),
                }
            )
    return text.getvalue().encode("utf-8")
