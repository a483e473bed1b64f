"""The table of sleeves: where each sleeve is, and the bars that replace those which are cut at it."""

from dataclasses import dataclass, field, replace

import numpy as np

from detailer.design.rules import Rules
from detailer.drawing.setting_out import origin_of
from detailer.geometry.arrays import Floats
from detailer.model.check_ids import CheckId
from detailer.model.inspection import Place
from detailer.model.plate import Opening
from detailer.readback.cage import BarRun
from detailer.readback.plates.bar_tables.rows import (
    SAME,
    BarRow,
    Cells,
    UnreadableCell,
    after_axis,
    figures,
    from_and_to,
    named_in,
    same_name,
)
from detailer.readback.record import Record

_SAME_PLACE = 5.0
"""mm by which a sleeve's size and centre in the table may miss the project's."""


@dataclass
class SleeveTable:
    """What has been read in the table of sleeves so far."""

    listed: set[tuple[str, str]] = field(default_factory=set)
    """The ids of the plates and the names of the sleeves."""

    def compare(self, rules: Rules, cells: Cells, place: Place, record: Record) -> None:
        """Compares the sleeves of a row with the project's."""
        sleeves, plate = _sleeves(rules, cells), rules.described
        self.listed |= {(plate.id, sleeve.name) for sleeve in sleeves}
        columns = (figures(cells[key]) for key in ("diameter", "x", "y"))
        given = [column * len(sleeves) if len(column) == 1 else column for column in columns]
        if any(len(column) != len(sleeves) for column in given):
            raise UnreadableCell(" | ".join(cells[key] for key in ("diameter", "x", "y")))
        for sleeve, (size, x, y) in zip(sleeves, zip(*given, strict=True), strict=True):
            own_x, own_y = sleeve.polygon.centroid.coords[0] - origin_of(plate)
            if max(abs(size - sleeve.size), abs(x - own_x), abs(y - own_y)) > _SAME_PLACE:
                read, own = f"{sleeve.name} Ø{size} ({x}, {y})", f"Ø{sleeve.size:.0f} ({own_x:.0f}, {own_y:.0f})"
                note = f'The table reads "{read}", and the project has {own}.'
                record.fault(CheckId.OTHER_DATA, note, place, plate=plate.id)


def sleeve_run(row: BarRow) -> BarRun:
    """The bars of one row, one at each of its places."""
    axis, (length, beyond) = row.axis(), row.legs()
    if len(beyond) > 1 or (beyond and not row.called.faces):
        raise UnreadableCell(row.called.text)
    places, reach = figures(after_axis(row.cells["place"], 1 - axis)[1]), after_axis(row.cells["ends"], axis)[1]
    if len(places) != row.count:
        row.disagrees(f"its place holds {len(places)} bars.", (row.count, len(places), "bars"))
    ends = np.empty((min(len(places), row.count), 2, 2))
    ends[..., axis] = _bent_leg(row, *from_and_to(reach), length) if beyond else row.reach("ends")[1]
    ends[..., 1 - axis] = np.array(places[: row.count])[:, None]
    return replace(row.run("sleeve", ends + row.origin), beyond=beyond)


def _bent_leg(row: BarRow, bend: int, tip: int, length: float) -> Floats:
    """The head and the tip of a leg's centre line, which is `length` long, and no longer than its ends say."""
    half, given = row.called.diameter / 2, abs(tip - bend)
    if abs(given - half - length) > SAME:
        row.disagrees(f"its ends are {given} mm apart.", (round(length + half), given, "mm"))
    return np.asarray(bend + np.copysign([half, min(given, half + length)], tip - bend))


def _sleeves(rules: Rules, cells: Cells) -> list[Opening]:
    def look_up(name: str) -> Opening | None:
        return next((sleeve for sleeve in rules.described.sleeves if same_name(name, sleeve.name)), None)

    return named_in(cells["sleeve"], look_up)
