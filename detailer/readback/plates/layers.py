"""The order and the cover of each plate's layers, from the table in the notes."""

import re
from collections.abc import Collection, Iterator, Sequence

from detailer.model.plate import Layer, Plate
from detailer.readback.notation import Notation, notations
from detailer.readback.record import Record
from detailer.readback.tables import RuledTable
from detailer.readback.vocabulary import names_plate, wordings

_AXES = ("xh", "yv")
"""The keys of the two directions, in a slab and in a wall."""


def covers_of(plate: Plate, tables: Sequence[RuledTable]) -> dict[Layer, float] | None:
    """The cover of each of a plate's layers; None unless a table gives all four."""
    cells = next(_cells(plate, tables), [])
    found = {}
    for i, (direction, cover) in enumerate(cells):
        for axis, names in enumerate(_AXES):
            keys = (f"{table}.{name}" for table in ("short", "directions") for name in names)
            if direction.lower() in wordings(*keys) and (figure := re.fullmatch(r"([0-9]{1,3}) ?(?:mm)?", cover)):
                found[Layer.of("bottom" if i < 2 else "top", axis)] = float(figure[1])
    return found if len(found) == len(cells) == len(Layer) else None


def _cells(plate: Plate, tables: Sequence[RuledTable]) -> Iterator[list[tuple[str, str]]]:
    """The direction and the cover of each layer, from the bottom or inner face on."""
    for table in tables:
        rows = [table.cells(i) for i in range(1, len(table.rows))]
        direction, cover, first = (table.column(wordings(f"notes.{k}")) for k in ("direction", "real_cover", "layer_1"))
        if direction is not None and cover is not None:
            yield [(row[direction], row[cover]) for row in rows]
        for row in rows if first is not None else ():
            if names_plate(row[0], plate.id):
                yield [(cell.partition(" ")[0], cell.rpartition("/")[2].strip()) for cell in row[first:][:4]]


def list_stale(tables: Sequence[RuledTable], called: Collection[Notation], record: Record) -> None:
    """Lists the base bars in the table of layers that no callout has. Staggered laps double a callout's spacing."""
    for table in (table for table in tables if table.column(wordings("notes.real_cover", "notes.layer_1")) is not None):
        for text in table.texts():
            for noted in (noted for noted in notations(text.text) if noted.spacing):
                spacings = noted.spacing[:1], (2 * noted.spacing[0],)
                if not any(each.diameter == noted.diameter and each.spacing in spacings for each in called):
                    record.pass_over(text.text, "No plan has these bars. Correct this.", table.paper.place(text.at))
