"""The bending schedule on our own sheets, and whether the views agree with it."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import get_args

from detailer.codes.precast import EVERY_STEEL
from detailer.model.bars import Role
from detailer.model.check_ids import CheckId
from detailer.model.inspection import Place
from detailer.model.materials import Steel
from detailer.model.plate import Plate
from detailer.model.shapes import Shape, bar_mass
from detailer.readback.notation import Notation
from detailer.readback.record import Record
from detailer.readback.tables import RuledTable
from detailer.readback.vocabulary import wordings

_NEEDED = ("mark", "count", "grade", "diameter", "length")

Span = tuple[int, int]
"""The least and the greatest."""


@dataclass(frozen=True)
class ScheduleRow:
    """A row: one mark, or all the steps of one number."""

    mark: str
    count: int
    steel: Steel
    diameter: int
    lengths: Span
    steps: tuple[int, ...]
    """The least and the greatest difference between the lengths of a stepped series."""
    legs: tuple[int, ...]
    """Outer dimensions; none for a straight bar."""
    angles: tuple[int, ...]
    """Without their signs; none if the table has no column for them."""
    mandrel: int
    roles: tuple[Role, ...]
    galvanised: bool
    place: Place

    @property
    def stepped(self) -> bool:
        return self.lengths[0] != self.lengths[1]


def schedule_of(tables: Iterable[RuledTable], record: Record) -> dict[str, ScheduleRow]:
    """The rows of the schedule by mark, without its step."""
    found: dict[str, ScheduleRow] = {}
    for table in tables:
        keys = (*_NEEDED, "step", "mass", "angles", "mandrel", "note")
        columns = {key: table.column(wordings(f"schedule.{key}")) for key in keys}
        columns |= {"legs": table.column(wordings("precast.legs"))}
        columns |= {letter: table.column(frozenset(letter)) for letter in "abcdefghij"}
        if any(columns[key] is None for key in _NEEDED):
            continue
        for i in range(1, len(table.rows)):
            cells, place = table.cells(i), table.place(i)
            try:
                row = _listed({key: "" if at is None else cells[at] for key, at in columns.items()}, place, record)
            except ValueError as error:
                record.fault(CheckId.UNREADABLE_ROW, f"{' | '.join(filter(None, cells))}: {error}", place)
                continue
            if found.setdefault(row.mark, row) is not row:
                record.fault(CheckId.MARK_LISTED_TWICE, f"Mark {row.mark} has two rows in the schedule.", place)
    if not found:
        record.fault(CheckId.NO_SCHEDULE, "No sheet has its table. Restore it, or build again.", None)
    return found


def _span(text: str) -> Span:
    if not (found := re.fullmatch(r"([1-9]\d{0,5})(?:(?:\.\.\.?|…|-|–)([1-9]\d{0,5}))?", text.replace(" ", ""))):
        raise ValueError(f'"{text}" is no whole number.')
    least, most = sorted((int(found[1]), int(found[2] or found[1])))
    return least, most


def _listed(cells: Mapping[str, str], place: Place, record: Record) -> ScheduleRow:
    if not (steel := EVERY_STEEL.get(cells["grade"].upper())):
        raise ValueError(f'"{cells["grade"]}" is no steel that is known.')
    sizes = [*cells["legs"].split("/"), *(cells[letter] for letter in "abcdefghij")]
    legs = tuple(_span(size)[0] for size in sizes if size) if sum(map(bool, sizes)) > 1 else ()
    times, _, each = cells["angles"].replace("x", "×").rpartition("×")
    angles = tuple(_span(angle)[0] for angle in each.split("/") if angle) * min(_span(times or "1")[0], 20)
    if (angles and len(angles) != len(legs) - 1) or max(angles, default=0) >= 180:
        raise ValueError("its legs and its angles make no shape.")
    words = {word.strip() for word in cells["note"].lower().split(",")}
    roles = tuple(role for role in get_args(Role) if words & wordings(f"roles.{role}", f"precast.role_{role}"))
    steps = _span(cells["step"]) if cells["step"] else ()
    row = ScheduleRow(
        re.split(r"[.–-]", cells["mark"])[0].strip(), _span(cells["count"])[0], steel, _span(cells["diameter"])[0],
        _span(cells["length"]), steps, legs, angles, _span(cells["mandrel"] or "1")[0] * bool(legs), roles,
        bool(words & wordings("schedule.galvanised")), place,
    )  # fmt: skip
    _recompute(row, cells["mass"], record)
    return row


def _recompute(row: ScheduleRow, mass: str, record: Record) -> None:
    if row.angles and not row.stepped:
        length = Shape(row.legs, row.angles, row.diameter, row.mandrel).cut_length
        if abs(length - row.lengths[0]) > row.diameter * len(row.angles):
            note = f"The legs of mark {row.mark} need a cut length of {length} mm, and its row gives {row.lengths[0]}."
            record.fault(CheckId.CUT_LENGTH_DIFFERS, note, row.place, (length, row.lengths[0], "mm"))
    least, most = (row.count * bar_mass(row.diameter, length) for length in row.lengths)
    if (
        re.fullmatch(r"\d+([.,]\d+)?", mass)
        and not 0.99 * least - 0.1 < float(mass.replace(",", ".")) < 1.01 * most + 0.1
    ):
        record.remarks.append(f"The mass of mark {row.mark} in the schedule is out of date.")


def lengths_of(called: Notation, row: ScheduleRow) -> Span:
    """The least and the greatest cut length of a callout's bars: the shorter, where it and its row disagree.

    Of a stepped series, a callout may have only some of the lengths.
    """
    least, most = called.lengths or row.lengths
    return min(least, row.lengths[1]), min(most, row.lengths[1])


def meaning_of(plate: Plate, row: ScheduleRow, called: Notation) -> str:
    """What a callout of bars in a plate was taken for, for people to read."""
    shape = f"legs {'/'.join(map(str, row.legs))}" if row.legs else "straight"
    faces = " and ".join(map(plate.face_name, called.faces))
    return ", ".join(
        filter(None, (f"{plate.id}: mark {row.mark}", f"{called.count} × Ø{called.diameter}", shape, faces))
    )


def differences(called: Notation, row: ScheduleRow) -> list[tuple[str, float, float, str]]:
    """Where a callout says something else than its row: what, the row's figure, the callout's, and the unit."""
    found: list[tuple[str, float, float, str]] = [("diameter", row.diameter, called.diameter, "mm")]
    least, most = row.lengths
    found += [("cut length", min(max(length, least), most), length, "mm") for length in called.lengths or ()]
    return [each for each in dict.fromkeys(found) if each[1] != each[2]]


def compare(mark: str, called: Notation, place: Place, schedule: Mapping[str, ScheduleRow], record: Record) -> None:
    """Notes where one callout disagrees with the schedule."""
    if not (row := schedule.get(mark)):
        record.fault(CheckId.SCHEDULE_DIFFERS, f'Mark {mark}, "{called.text}", has no row in the schedule.', place)
        return
    for what, listed, given, unit in differences(called, row):
        note = f'The {what} of mark {mark} is {listed:g} in the schedule, but its callout reads "{called.text}".'
        record.fault(CheckId.SCHEDULE_DIFFERS, note, place, (listed, given, unit))
    if called.letter not in (row.steel.letter, "Ø"):
        record.fault(
            CheckId.SCHEDULE_DIFFERS, f'Mark {mark} is {row.steel.grade}, but its callout reads "{called.text}".', place
        )


def compare_series(
    callouts: Sequence[tuple[str, Notation]], schedule: Mapping[str, ScheduleRow], record: Record
) -> None:
    """Notes a stepped series whose callouts do not between them have its least length and its greatest."""
    for row in (row for row in schedule.values() if row.stepped):
        lengths = [length for mark, called in callouts if mark == row.mark for length in lengths_of(called, row)]
        if lengths and (given := (min(lengths), max(lengths))) != row.lengths:
            listed, called = ("{}...{}".format(*span) for span in (row.lengths, given))
            note = f'The cut length of mark {row.mark} is {listed} in the schedule, but its callout reads "L={called}".'
            record.fault(CheckId.SCHEDULE_DIFFERS, note, row.place)


def compare_counts(counts: Sequence[tuple[str, int]], schedule: Mapping[str, ScheduleRow], record: Record) -> None:
    """Notes the rows whose count is not the callouts'. `counts` are the mark and the bars of each callout."""
    totals = Counter[str]()
    for mark, count in counts:
        totals[mark] += count
    for mark, row in schedule.items():
        if totals[mark] != row.count:
            note = f"The schedule has {row.count} bars of mark {mark}, and the views call out {totals[mark]}."
            record.fault(CheckId.SCHEDULE_DIFFERS, note, row.place, (row.count, totals[mark], "bars"))
