"""The order and the cover of each plate's layers, from the table in the notes."""

import re
from collections.abc import Iterator, Sequence

from detailer.model.plate import Layer, Plate
from detailer.readback.tables import Ruled
from detailer.readback.vocabulary import pattern, wordings

_AXES = ("xh", "yv")


def covers_of(plate: Plate, tables: Sequence[Ruled]) -> dict[Layer, float] | None:
    """None unless a table gives all four."""
    cells = next(_cells(plate, tables), [])
    found = {}
    for i, (direction, cover) in enumerate(cells):
        for axis, names in enumerate(_AXES):
            keys = (f"{table}.{name}" for table in ("short", "directions") for name in names)
            if direction.lower() in wordings(*keys) and re.fullmatch(r"\d{1,3}", cover):
                found[Layer.of("bottom" if i < 2 else "top", axis)] = float(cover)
    return found if len(found) == len(cells) == len(Layer) else None


def _cells(plate: Plate, tables: Sequence[Ruled]) -> Iterator[list[tuple[str, str]]]:
    """The direction and the cover of each layer, from the bottom or inner face on."""
    kind, _, number = plate.id.partition("-")
    for table in tables:
        rows = [table.cells(i) for i in range(1, len(table.rows))]
        direction, cover, first = (table.column(wordings(f"notes.{k}")) for k in ("direction", "real_cover", "layer_1"))
        if direction is not None and cover is not None:
            yield [(row[direction], row[cover]) for row in rows]
        for row in rows if first is not None else ():
            if pattern(f"plates.{kind}", number=number).fullmatch(row[0]):
                yield [(cell.partition(" ")[0], cell.rpartition("/")[2].strip()) for cell in row[first:][:4]]
