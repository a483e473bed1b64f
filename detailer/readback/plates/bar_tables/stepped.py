"""The table of stepped bars: the start and the length of every bar of the groups whose ends are not in line.

It counts no bars. Each row belongs to a callout in a plan, and must agree with it.
"""

import re
from dataclasses import dataclass, field

import numpy as np

from detailer.design.rules import Rules
from detailer.drawing.setting_out import origin_of
from detailer.geometry.arrays import Floats
from detailer.model.check_ids import CheckId
from detailer.model.inspection import Place
from detailer.model.plate import Face
from detailer.readback.notation import faces_named
from detailer.readback.plates.bar_tables.rows import SAME, Cells, UnreadableCell, after_axis, span_of
from detailer.readback.plates.callouts import PlanCallout
from detailer.readback.record import Record

_ALIKE = re.compile(r"(?:([1-9]\d{0,2})[×x])?(-?\d{1,6})")
"""A figure, or a count of bars and their figure."""
_NO_CALLOUT = "No callout in a plan has the count, place and lengths that this row gives mark {mark}. Correct either."


@dataclass(frozen=True, eq=False)
class _SteppedRow:
    """A row, for one face. Distances are in the plate's axes."""

    plate: str
    mark: str
    face: Face
    axis: int
    span: Floats
    """The places of the first and the last bar."""
    starts: Floats
    lengths: Floats
    """Either has one figure for each bar, or one for all."""
    place: Place

    def bars(self, drawn: PlanCallout, level: Floats) -> Floats | None:
        """The bars with their own ends, if it agrees with a callout's count, range, lengths and drawn bar.

        `level` are that callout's bars, all level with the drawn one.
        """
        if max(len(self.starts), len(self.lengths)) != len(level):
            return None
        axis, ends = self.axis, np.column_stack(np.broadcast_arrays(self.starts, self.starts + self.lengths))
        ordered, leg = level[level[:, 0, 1 - axis].argsort()], drawn.figures[0].leg
        shown = np.abs(ordered[:, 0, 1 - axis] - leg[0, 1 - axis]).argmin()
        misses = *(ordered[[0, -1], 0, 1 - axis] - self.span), *(ends[shown] - np.sort(leg[:, axis]))
        if np.abs(misses).max() > SAME or (self.lengths.min(), self.lengths.max()) != drawn.lengths:
            return None
        ordered[..., axis] = ends
        return ordered


@dataclass
class SteppedTable:
    """The rows that no callout has taken yet."""

    _rows: list[_SteppedRow] = field(default_factory=list)

    def read(self, rules: Rules, cells: Cells, place: Place) -> None:
        """Adds one row."""
        axis, text = after_axis(cells["starts"])
        origin, starts, lengths = origin_of(rules.described), _in_order(text), _in_order(cells["lengths"])
        span = np.add(span_of(after_axis(cells["place"], 1 - axis)[1]), origin[1 - axis])
        if not (faces := faces_named(cells["face"])):
            raise UnreadableCell(cells["face"])
        if len({len(starts), len(lengths)} - {1}) > 1:
            raise UnreadableCell(f"{cells['starts']} | {cells['lengths']}")
        self._rows += [
            _SteppedRow(rules.plate.id, cells["mark"], face, axis, span, starts + origin[axis], lengths, place)
            for face in faces
        ]

    def take(self, drawn: PlanCallout, face: Face, level: Floats) -> Floats | None:
        """The bars of a callout on one face, by the row that agrees with it; None if there is no such row."""
        for row in self._rows:
            named = (row.plate, row.mark, row.face) == (drawn.plan.plate.id, drawn.row.mark, face)
            if named and (bars := row.bars(drawn, level)) is not None:
                self._rows.remove(row)
                return bars
        return None

    def require_callouts(self, record: Record) -> None:
        """Notes the rows that are left: a fixer would cut and place bars by them that no plan has."""
        for row in self._rows:
            record.fault(CheckId.BAR_ROW_DIFFERS, _NO_CALLOUT.format(mark=row.mark), row.place, plate=row.plate)


def _in_order(text: str) -> Floats:
    """Every figure of "1200, 3×1300"."""
    values: list[int] = []
    for piece in text.split(","):
        if not (found := _ALIKE.fullmatch(piece.strip())):
            raise UnreadableCell(text)
        values += [int(found[2])] * int(found[1] or 1)
    return np.array(values, dtype=float)
