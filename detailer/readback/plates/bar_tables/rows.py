"""The rows of the tables of bars, and the cells that all those tables have: part, mark, bars and place."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from detailer.design.rules import Rules
from detailer.drawing.lettering import one_line
from detailer.drawing.setting_out import origin_of
from detailer.geometry.arrays import Floats, norm
from detailer.model.bars import Role
from detailer.model.check_ids import CheckId
from detailer.model.inspection import Place
from detailer.model.shapes import Shape
from detailer.readback.cage import BarRun, listed_run
from detailer.readback.notation import Notation
from detailer.readback.record import Record
from detailer.readback.schedule import ScheduleRow, lengths_of
from detailer.readback.tables import RuledTable
from detailer.readback.vocabulary import wordings

SAME = 10.0
"""mm by which two figures for one length may differ."""

_ASIDE = 0.25
"""The share of a spacing by which the last bar of a run may stand aside."""
_HEADS = (
    "part", "edge", "kind", "mark", "bars", "place", "from_edge", "depth", "direction", "ends", "sleeve", "diameter",
    "x", "y", "face", "starts", "lengths",
)  # fmt: skip
"""The keys in `[tables]` of the columns that are read."""
_INHERITED = (("part",), ("edge",), ("sleeve", "diameter", "x", "y"))
"""Cells that are as in the row above if they are all empty."""
_SPAN = re.compile(r"(-?\d{1,6})(?:(?:\.\.\.?|…)(-?\d{1,6}))?")
_DIRECTIONS = (("short.x", "short.h"), ("short.y", "short.v"))

Cells = Mapping[str, str]
"""The texts of a row by the keys of their heads. A column that the table lacks is empty."""
Named = TypeVar("Named")


class UnreadableCell(Exception):
    """A cell that is not understood. Its argument is the cell's text."""


@dataclass(frozen=True)
class Spread:
    """Bars at even steps across their direction."""

    places: Floats
    spacing: tuple[int, ...]
    """The wider of what the callout says and what the places give; none for a single bar."""


@dataclass(frozen=True, eq=False)
class BarRow:
    """A row of a table, for one of the plates that it names."""

    rules: Rules
    cells: Cells
    place: Place
    called: Notation
    listed: ScheduleRow
    record: Record

    @cached_property
    def origin(self) -> Floats:
        """The corner of the plate from which the tables measure."""
        return origin_of(self.rules.described)

    @property
    def count(self) -> int:
        """On each face."""
        return self.called.count or 1

    @property
    def length(self) -> int:
        """The cut length of its bars."""
        return lengths_of(self.called, self.listed)[0]

    def run(self, role: Role, ends: Floats) -> BarRun:
        """Its bars with these heads and tips, at the depth that it gives."""
        text = self.cells["depth"]
        depths = [figures(each, 1)[0] for each in text.split("/")] if text else []
        if len(depths) > max(len(self.called.faces), 1):
            raise UnreadableCell(text)
        return replace(listed_run(self.listed, self.called, role, ends), depths=tuple(depths))

    def disagrees(self, how: str, figures: tuple[float, float, str] | None = None) -> None:
        """Notes that its cells disagree with each other, or with the schedule."""
        note = f'Mark {self.listed.mark}, "{self.called.text}": {how}'
        self.record.fault(CheckId.BAR_ROW_DIFFERS, note, self.place, figures, plate=self.rules.plate.id)

    def axis(self) -> int:
        """The direction that it gives its bars: 0 for x."""
        text = self.cells["direction"]
        if found := [axis for axis, keys in enumerate(_DIRECTIONS) if text.lower() in wordings(*keys)]:
            return found[0]
        raise UnreadableCell(text)

    def legs(self) -> tuple[float, tuple[int, ...]]:
        """The centre line's length in this plate, and the outer lengths of the legs past its head."""
        listed, own = self.listed, self.called.leg
        if not listed.legs:
            return self.length, ()
        if len(listed.legs) != len(listed.angles) + 1:
            raise UnreadableCell(self.called.text)
        if len(listed.legs) == 2 and own not in listed.legs:
            self.disagrees(f"the schedule gives its legs as {'/'.join(map(str, listed.legs))}.")
        lengths = norm(np.diff(Shape(listed.legs, listed.angles, listed.diameter, listed.mandrel).corners(), axis=0))
        shorter_first = listed.legs[0] <= listed.legs[-1]
        if own == listed.legs[0] or (own != listed.legs[-1] and shorter_first):
            return float(lengths[0]), listed.legs[1:]
        return float(lengths[-1]), listed.legs[-2::-1]

    def reach(self, key: str) -> tuple[str, Floats]:
        """The axis and the two ends that a cell gives to straight bars, no further apart than those are long."""
        axis, spans, _ = _places(self.cells[key])
        if len(spans) != 1 or self.listed.legs:
            raise UnreadableCell(self.cells[key])
        ((first, last),) = spans
        if abs(last - first - self.length) > SAME:
            self.disagrees(f"its ends are {last - first} mm apart.", (self.length, last - first, "mm"))
        spare = max(last - first - self.length, 0) / 2
        return axis, np.array([first + spare, last - spare])

    def spreads(self, evenly: bool = False) -> tuple[str, list[Spread]]:
        """The axis along which its place is given, and its bars there: no more than it counts, nor than have room.

        `evenly` is for bars that share out an edge, and so stand a little closer than their callout says.
        """
        axis, spans, starred = _places(self.cells["place"])
        spacing = max(self.called.spacing, default=0)
        steps = np.array([(last - first) / spacing if spacing else 0.0 for first, last in spans])
        counts = (np.floor(steps + _ASIDE).astype(int) + 1).tolist()
        if len(spans) == 1 and spacing and (evenly or starred):
            counts = [self.count] if -1 < steps[0] - (self.count - 1) < 0.5 + SAME / spacing else counts
        elif starred:
            counts = (steps.round().astype(int) + 1).tolist()
        elif np.abs(steps - steps.round()).max() > _ASIDE:
            self.disagrees(f"its place is no whole number of spacings of {spacing} mm.")
        if sum(counts) != self.count:
            self.disagrees(f"its place holds {sum(counts)} bars.", (self.count, sum(counts), "bars"))
        found, left = [], self.count
        for (first, last), room in zip(spans, counts, strict=True):
            if count := min(room, left):
                pitch = round((last - first) / (count - 1)) if count > 1 else 0
                found.append(Spread(np.linspace(first, last, count), (max(pitch, spacing),) * (count > 1)))
                left -= count
        return axis, found


def rows_of(table: RuledTable) -> Iterator[tuple[Cells, Place]]:
    """Each row under the head, with the cells filled in that are as in the row above."""
    columns = {key: table.column(wordings(f"tables.{key}")) for key in _HEADS}
    above = dict.fromkeys(_HEADS, "")
    for i in range(1, len(table.rows)):
        texts = table.cells(i)
        cells = {key: "" if column is None else texts[column] for key, column in columns.items()}
        for keys in _INHERITED:
            if not any(cells[key] for key in keys):
                cells |= {key: above[key] for key in keys}
        yield (above := cells), table.place(i)


def has_heads(table: RuledTable, keys: Sequence[str]) -> bool:
    """Whether a table has all these columns."""
    return all(table.column(wordings(f"tables.{key}")) is not None for key in keys)


def named_in(text: str, look_up: Callable[[str], Named | None]) -> list[Named]:
    """What each name of a list stands for. Semicolons part the names, but a user's own name may hold one."""
    found, name = [], ""
    for piece in text.split(";"):
        name = f"{name};{piece}" if name else piece
        if (known := look_up(name.strip())) is not None:
            found.append(known)
            name = ""
    if name or not found:
        raise UnreadableCell(text)
    return found


def same_name(written: str, name: str) -> bool:
    """Whether a text is a user's name for something, however its lines were broken."""
    return "".join(written.split()) == "".join(one_line(name).split())


def from_and_to(text: str) -> tuple[int, int]:
    """The first and the last figure of "35" or "60...35"."""
    if not (found := _SPAN.fullmatch(_bare(text))):
        raise UnreadableCell(text)
    return int(found[1]), int(found[2] or found[1])


def span_of(text: str) -> tuple[int, int]:
    """The same with the lesser first."""
    first, last = sorted(from_and_to(text))
    return first, last


def figures(text: str, count: int | None = None) -> list[int]:
    """The whole numbers of a list. `count` is how many there must be."""
    pieces = re.split("[,;]", _bare(text))
    if not all(re.fullmatch(r"-?\d{1,6}", piece) for piece in pieces) or count not in (None, len(pieces)):
        raise UnreadableCell(text)
    return [int(piece) for piece in pieces]


def after_axis(text: str, axis: int | None = None) -> tuple[int, str]:
    """Of "y 75, 150": 1 for y, and the figures. `axis` is the one that it must name."""
    name, rest = _bare(text)[:1].lower(), _bare(text)[1:]
    if name not in (("x", "y") if axis is None else ("xy"[axis],)):
        raise UnreadableCell(text)
    return "xy".index(name), rest


def _places(text: str) -> tuple[str, list[tuple[int, int]], bool]:
    """Of "x 75...1125, 2325 (+12) *": the axis, the spans, and whether it has the star of bars that step aside.

    The figure in brackets is how far the bars are tied beside those places, and is added to them.
    """
    if not (found := re.fullmatch(r"([xys])([^*(]+)(?:\(([+-]\d{1,3})\))?(\*?)", _bare(text).lower())):
        raise UnreadableCell(text)
    beside, spans = int(found[3] or 0), map(span_of, found[2].split(","))
    return found[1], [(first + beside, last + beside) for first, last in spans], bool(found[4])


def _bare(text: str) -> str:
    """Without its spaces, and with one kind of minus. Two figures with only a space between stay apart."""
    return re.sub(r"(?<!\d)\s+|\s+(?!\d)", "", text).replace("−", "-").replace("–", "-")
