"""The bars that the tables of edges, walls and sleeves give in place of a plan.

Drawings of format 1 have no such tables: all their bars are in plans, and nothing here applies to them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from detailer.design.rules import Rules
from detailer.model.check_ids import CheckId
from detailer.model.inspection import Place, Understood
from detailer.readback.cage import BarRun
from detailer.readback.notation import Notation, notations
from detailer.readback.plates.bar_tables.edges import edge_runs
from detailer.readback.plates.bar_tables.rows import BarRow, Cells, UnreadableCell, has_heads, named_in, rows_of
from detailer.readback.plates.bar_tables.sleeves import SleeveTable, sleeve_run
from detailer.readback.plates.bar_tables.stepped import SteppedTable
from detailer.readback.plates.bar_tables.walls import wall_runs
from detailer.readback.record import Record
from detailer.readback.schedule import ScheduleRow, compare, meaning_of
from detailer.readback.side_views import MarkedCallout
from detailer.readback.tables import RuledTable
from detailer.readback.vocabulary import names_plate

_TABLES = {
    "edges": ("edge", "bars"), "sleeves": ("sleeve", "diameter"), "walls": ("ends", "bars"),
    "stepped": ("starts", "lengths"),
}  # fmt: skip
"""A table is the first of these whose heads it has."""
_NO_BARS = ("", "–", "-")
"""The mark of a row with no bars: one that was emptied, or that of a sleeve at which bars only move aside."""


@dataclass(frozen=True)
class TabledRun:
    """Bars that a table gives, and where their row is."""

    plate: str
    run: BarRun
    place: Place


@dataclass
class TabledBars:
    """What the tables of a drawing give."""

    runs: list[TabledRun] = field(default_factory=list)
    counted: list[MarkedCallout] = field(default_factory=list)
    """The callout of a row, once for each plate and edge that it holds for."""
    walls: set[str] = field(default_factory=set)
    """The ids of the plates in the table of walls."""
    sleeves: SleeveTable = field(default_factory=SleeveTable)
    stepped: SteppedTable = field(default_factory=SteppedTable)


def tabled_bars(
    tables: Sequence[RuledTable], plates: Sequence[Rules], schedule: Mapping[str, ScheduleRow], record: Record
) -> TabledBars:
    """Reads every row of the tables of bars. One that cannot be read fails the drawing, and is not counted."""
    found = TabledBars()
    for table in tables:
        name = next((name for name, heads in _TABLES.items() if has_heads(table, heads)), "")
        for cells, place in rows_of(table) if name else ():
            try:
                for rules in _plates_in(cells["part"], plates):
                    if name == "stepped":
                        found.stepped.read(rules, cells, place)
                    else:
                        _read_row(name, rules, cells, place, schedule, found, record)
            except UnreadableCell as error:
                note = f'"{error}" is not understood, and the row was not counted.'
                record.fault(CheckId.UNREADABLE_BAR_ROW, note, place)
    return found


def _plates_in(text: str, plates: Sequence[Rules]) -> Sequence[Rules]:
    """Those that a row's part names. A single slab or wall is not named."""
    if len(plates) == 1:
        return plates
    return named_in(text, lambda name: next((rules for rules in plates if names_plate(name, rules.plate.id)), None))


def _read_row(
    table: str, rules: Rules, cells: Cells, place: Place, schedule: Mapping[str, ScheduleRow], found: TabledBars,
    record: Record,
) -> None:  # fmt: skip
    """Adds the bars that a row gives in one plate."""
    mark = cells["mark"].partition(".")[0]
    if table == "sleeves":
        found.sleeves.compare(rules, cells, place, record)
    if mark in _NO_BARS and not cells["bars"]:
        return
    called = _callout(cells["bars"])
    compare(mark, called, place, schedule, record)
    if mark not in schedule:
        return
    row, times = BarRow(rules, cells, place, called, schedule[mark], record), 1
    if table == "edges":
        runs, times = edge_runs(row)
    elif table == "walls":
        runs = wall_runs(row)
        found.walls.add(rules.plate.id)
    else:
        runs = [sleeve_run(row)]
    found.runs += [TabledRun(rules.plate.id, run, place) for run in runs]
    found.counted += [MarkedCallout(mark, called, place)] * times
    record.understood.append(Understood(called.text, meaning_of(rules.plate, row.listed, called), place))


def _callout(text: str) -> Notation:
    """A row's one kind of bar, with its count and nothing that is not understood."""
    found = notations(text)
    if len(found) != 1 or found[0].rest or found[0].repeated or not found[0].count:
        raise UnreadableCell(text)
    return found[0]
