"""Which lines of one of our own plans each callout speaks of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from detailer.drawing.placing import square_to
from detailer.geometry.arrays import Floats, norm
from detailer.model.bars import Role
from detailer.model.check_ids import CheckId
from detailer.model.inspection import Place
from detailer.readback.judging import PlanView
from detailer.readback.labels import MarkLabel, matched
from detailer.readback.lines import distances, length_of
from detailer.readback.notation import Notation
from detailer.readback.plates.figures import PlanLine
from detailer.readback.record import Record
from detailer.readback.schedule import ScheduleRow, lengths_of
from detailer.readback.side_views import MarkedCallout

_CLEAR = 0.35
"""mm on paper between a mark's circle and the line that it stands on."""
_BUNDLE = 460.0
"""The bars that are drawn one by one under one callout lie within this of each other, or of their spacing."""
_IN_STEP = 2.0
"""mm by which a bar of such a group may miss its place."""
_TOUCHING = 0.2
"""mm on paper within which a callout is still where it was drawn."""
_MISFIT_IN_PLACE, _MOVED, _FAR, _MISFIT_MOVED, _NO_LINE = 1.5, 2.0, 10.0, 12.0, 45.0
"""The costs by which callouts are matched with lines: of each way in which a line that is touched is unlike its
callout; of a callout that was moved, and at most of how far; of each unlikeness then; and of finding no line."""


@dataclass(frozen=True, eq=False)
class PlanCallout:
    """A callout with its row and its lines."""

    plan: PlanView
    label: MarkLabel
    called: Notation
    row: ScheduleRow
    figures: tuple[PlanLine, ...]
    """One with a range line, or every bar; none for links."""

    @property
    def count(self) -> int:
        """On each face. A callout that gives none has as many as its range holds."""
        if not self.called.count and self.called.spacing and self.figures:
            return round(self.figures[0].width / max(self.called.spacing[0], 1)) + 1
        return self.called.count or 1

    @property
    def place(self) -> Place:
        return self.plan.view.place(self.label.centre)

    @property
    def lengths(self) -> tuple[int, int]:
        """The least and the greatest cut length of its bars."""
        return lengths_of(self.called, self.row)

    @property
    def stepped(self) -> bool:
        return self.row.stepped and self.lengths[0] != self.lengths[1]

    @property
    def marked(self) -> MarkedCallout:
        """What it says, with its count."""
        return MarkedCallout(self.row.mark, replace(self.called, count=self.count), self.place)

    def is_of(self, role: Role) -> bool:
        """Whether it calls out links, or chairs: by its own word, or else by the note in its row."""
        return self.called.role == role or (self.called.role is None and self.row.roles == (role,))

    def disagrees(self, how: str, figures: tuple[float, float, str], record: Record) -> None:
        """Notes that it disagrees with its lines. `figures` are what it says, what is drawn, and their unit."""
        x, y = (self.figures[0].leg.mean(axis=0) if self.figures else self.label.centre).round().tolist()
        note = f'Mark {self.row.mark}, "{self.called.text}": {how}'
        record.fault(CheckId.CALLOUT_DIFFERS, note, self.place, figures, plate=self.plan.plate.id, at=(x, y))


def drawn_in(
    plan: PlanView, labels: Sequence[MarkLabel], figures: Sequence[PlanLine], schedule: Mapping[str, ScheduleRow]
) -> tuple[list[PlanCallout], list[PlanLine]]:
    """The callouts of a plan with their lines, and the lines that are left over."""
    every = [
        PlanCallout(plan, label, label.called, schedule[label.mark], ())
        for label in labels
        if label.called and label.mark in schedule
    ]
    found = [drawn for drawn in every if drawn.is_of("link")]
    lined = [drawn for drawn in every if not drawn.is_of("link")]
    own = _own_figures(lined, figures, plan.view.scale)
    left = [figure for figure in figures if figure not in own.values()]
    for drawn in sorted(lined, key=lambda drawn: not drawn.called.spacing):
        first = own.pop(drawn, None)
        mine = _whole_group(first, left, drawn) if first else []
        if first and len(mine) > 1 and first.span is None and not all(_in_step(first, f, drawn.called) for f in mine):
            mine, own, left = _taken_from_others(first, drawn, own, left)
        left = [figure for figure in left if figure not in mine]
        found.append(replace(drawn, figures=tuple(mine)))
    return found, left


def _taken_from_others(
    first: PlanLine, drawn: PlanCallout, own: dict[PlanCallout, PlanLine], left: list[PlanLine]
) -> tuple[list[PlanLine], dict[PlanCallout, PlanLine], list[PlanLine]]:
    """A callout's lines, the others' own lines and those that are left, where two groups overlap in one line.

    Another callout may then have been given a line of this one. It is given another.
    """
    free = [*left, *own.values()]
    mine = _whole_group(first, free, drawn)
    if not all(_in_step(first, figure, drawn.called) for figure in mine):
        return _whole_group(first, left, drawn), own, left
    free = [figure for figure in free if figure not in mine]
    own = _own_figures(list(own), free, drawn.plan.view.scale)
    return mine, own, [figure for figure in free if figure not in own.values()]


def _own_figures(
    callouts: Sequence[PlanCallout], figures: Sequence[PlanLine], scale: float
) -> dict[PlanCallout, PlanLine]:
    """Each callout's line: the one that it touches or points at, or else one that fits what it says."""
    off = _offsets([drawn.label for drawn in callouts], figures, scale)
    wrong = np.reshape([_misfits(drawn, figure) for drawn in callouts for figure in figures], off.shape)
    in_place = off + _MISFIT_IN_PLACE * wrong
    moved = _MOVED + np.minimum(off / 4, _FAR) + _MISFIT_MOVED * wrong
    return {callouts[i]: figures[j] for i, j in matched(np.where(off < _TOUCHING, in_place, moved), _NO_LINE)}


def _whole_group(first: PlanLine, others: Sequence[PlanLine], drawn: PlanCallout) -> list[PlanLine]:
    """The lines of a callout: one with its range, all the bars as they are drawn, or a bar at each tick."""
    called = drawn.called
    if first.span is None:
        return [_named_leg(first, drawn)] if first.bent else [first, *_beside(first, others, called)]
    if not called.spacing and (len(first.ticks) > 2 or len(first.ticks) == called.count == 2):
        return first.at_ticks()
    return [first]


def _named_leg(figure: PlanLine, drawn: PlanCallout) -> PlanLine:
    """A single bent bar, with the leg that its label is at taken as the true one: it has no dot to tell that."""
    options = [replace(figure, dot=tip) for tip in figure.line[[0, -1]]]
    off = _offsets([drawn.label], options, drawn.plan.view.scale)[0]
    return options[int(off.argmin())] if off.min() < _TOUCHING <= off.max() else figure


def _offsets(labels: Sequence[MarkLabel], figures: Sequence[PlanLine], scale: float) -> Floats:
    """(label, figure): how far on paper a label is from touching a bar or its range, or from pointing at it."""
    points = [label.centre if label.tip is None else label.tip for label in labels]
    gaps = np.reshape([label.radius / scale + _CLEAR if label.tip is None else 0.0 for label in labels], (-1, 1))
    spans = [figure.leg if figure.span is None else figure.span for figure in figures]
    to_bar, to_range = (np.abs(distances(points, lines) / scale - gaps) for lines in ([f.leg for f in figures], spans))
    return np.asarray(np.minimum(to_bar, to_range + 0.05))


def _misfits(drawn: PlanCallout, figure: PlanLine) -> int:
    """In how many ways a line is unlike what a callout says."""
    called, row = drawn.called, drawn.row
    count, spacing = called.count or 1, called.spacing[0] if called.spacing else 0
    if row.legs:
        length = min(abs(figure.reach - leg) for leg in row.legs) < 3 * row.diameter or drawn.is_of("chair")
    else:
        length = drawn.lengths[0] - 3 < figure.reach < drawn.lengths[1] + 3
    if figure.span is None:
        spread = count == 1 or called.repeated or drawn.is_of("chair") or not row.legs and spacing < 150
    else:
        width = max(figure.width, length_of(figure.span) * ("dowel" in row.roles))
        even = abs(width - (count - 1) * spacing) < spacing
        spread = not called.count or (even if spacing else len(figure.ticks) == count)
    return (not length) + (not spread) + (figure.bent != bool(row.legs))


def _beside(first: PlanLine, others: Sequence[PlanLine], called: Notation) -> list[PlanLine]:
    """The other bars of a group that has all its bars drawn: the nearest that are just like the first."""
    more, spacing = (called.count or 1) - 1, called.spacing[0] if called.spacing else 0
    found = []
    for other in others:
        step = other.leg.mean(axis=0) - first.leg.mean(axis=0)
        alike = other.span is None and abs(other.reach - first.reach) < 2 and abs(other.along @ first.along) > 0.9999
        if alike and norm(step) < 1.5 * _BUNDLE + more * spacing:
            found.append((not _in_step(first, other, called), float(norm(step)), other))
    return [other for *_, other in sorted(found, key=lambda each: each[:2])[:more]]


def _in_step(first: PlanLine, other: PlanLine, called: Notation) -> bool:
    """Whether a line lies level with the first, a whole number of spacings from it. With no spacing, any does."""
    if not (spacing := called.spacing[0] if called.spacing else 0):
        return True
    step = other.leg.mean(axis=0) - first.leg.mean(axis=0)
    pitches = float(step @ square_to(first.along)) / spacing
    return max(abs(pitches - round(pitches)) * spacing, abs(float(step @ first.along))) <= _IN_STEP
