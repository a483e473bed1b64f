"""Which lines and dots each mark speaks of.

A mark points at one bar of its group. The rest are those that have the listed shape and lie in line with that one.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import shapely

from detailer.geometry.arrays import Floats, norm
from detailer.model.inspection import Place
from detailer.readback.drawn.traces import Trace, misfit
from detailer.readback.labels import MarkLabel, matched
from detailer.readback.schedule import ScheduleRow
from detailer.readback.views import DrawingView

_BESIDE = 0.35
"""mm on paper from a bar to the circle that stands on it."""
_POINTS_AT = 1.0
"""mm on paper from the tip of a leader to its bar."""
_MOVED, _MISFIT, _NEVER = 4.0, 20.0, 100.0
"""The costs of a bar that its mark does not point at, of one that is not as listed, and of none."""
_IN_LINE = 0.5
"""The cost under which a trace that is left over has a group's shape and lies in its row."""
_PAIR = 2
_BESIDE_COLUMN = 0.1
"""The cost of a dot in a column that has as many dots as a label counts."""
_OTHER_COLUMN = 8.0
"""The cost of counting a dot with one that is not in the same column, or likewise outside all columns."""

Wanted = Callable[[ScheduleRow, Trace, int], int]
"""How many traces show so many bars of a row, one of which is this."""


@dataclass(frozen=True, eq=False)
class TracedMark:
    """A mark with its bars."""

    label: MarkLabel
    row: ScheduleRow
    place: Place
    traces: tuple[Trace, ...]
    """The one that it points at is the first."""
    wanted: int
    """The traces that its count calls for."""

    @property
    def count(self) -> int:
        return count_of(self.label)

    @property
    def diameter(self) -> int:
        """The thinner, where the callout and the schedule disagree."""
        return min(self.row.diameter, self.label.called.diameter) if self.label.called else self.row.diameter


def count_of(label: MarkLabel) -> int:
    """How many bars a label counts. A mark alone stands for a pair."""
    return label.called.bars if label.called else _PAIR


def named(
    view: DrawingView, labels: Sequence[MarkLabel], traces: Sequence[Trace], schedule: Mapping[str, ScheduleRow],
    wanted: Wanted, homes: Mapping[MarkLabel, shapely.Geometry] | None = None,
) -> tuple[list[TracedMark], list[tuple[Trace, TracedMark | None]]]:  # fmt: skip
    """The marks with their traces; and the traces that are left over, each with the mark whose group it seems to be of.

    `homes` are where the ties act that a callout names.
    """
    rows = [schedule[label.mark] for label in labels]
    misfits = _misfits(rows, traces)
    seeds = dict(matched(_pointing(view, labels, traces, misfits), _NEVER))
    counts = {i: wanted(rows[i], traces[j], count_of(labels[i])) for i, j in seeds.items()}
    costs = {
        i: _belonging(labels[i], (homes or {}).get(labels[i]), traces[j], traces, misfits[i]) for i, j in seeds.items()
    }
    members = _members(seeds, counts, costs, len(traces))
    called = [
        TracedMark(label, row, view.place(label.centre), tuple(traces[j] for j in members.get(i, ())), counts.get(i, 1))
        for i, (label, row) in enumerate(zip(labels, rows, strict=True))
    ]
    left = []
    for j in sorted(set(range(len(traces))).difference(*members.values())):
        cost, i = min(((costs[i][j], i) for i in seeds if counts[i] > 1), default=(_NEVER, 0))
        left.append((traces[j], called[i] if cost < _IN_LINE else None))
    return called, left


def _misfits(rows: Sequence[ScheduleRow], traces: Sequence[Trace]) -> Floats:
    """(row, trace): by how many tolerances each trace misses each row's shape."""
    by_mark = {row.mark: row for row in rows}
    off = cache(lambda mark, legs: min(misfit(by_mark[mark], legs)[0], 1e6))
    return np.reshape([[off(row.mark, trace.legs) for trace in traces] for row in rows], (len(rows), len(traces)))


def _members(
    seeds: Mapping[int, int], counts: Mapping[int, int], costs: Mapping[int, Floats], traces: int
) -> dict[int, list[int]]:
    """For each label, the trace that it points at and the others that make up its count at the least cost."""
    free = sorted(set(range(traces)) - set(seeds.values()))
    slots = [i for i in seeds for _ in range(min(counts[i] - 1, len(free)))]
    members = {i: [j] for i, j in seeds.items()}
    for slot, k in matched(np.reshape([costs[i][free] for i in slots], (len(slots), len(free))), _NEVER):
        members[slots[slot]].append(free[k])
    return members


def _pointing(view: DrawingView, labels: Sequence[MarkLabel], traces: Sequence[Trace], misfits: Floats) -> Floats:
    """(label, trace): what it costs to take each trace for the one that a label points at.

    A label that has been moved takes the nearest bar of its shape. That of a column's bars points at none of them.
    """
    points = np.reshape([label.centre if label.tip is None else label.tip for label in labels], (-1, 1, 2))
    clear = np.reshape([(label.radius / view.scale + _BESIDE) * (label.tip is None) for label in labels], (-1, 1))
    shapes = np.array([trace.geometry for trace in traces], dtype=object)
    away = np.abs(np.asarray(shapely.distance(shapely.points(points), shapes), dtype=float) / view.scale - clear)
    in_column = Counter(trace.column for trace in traces if trace.column)
    counts = np.reshape([count_of(label) for label in labels], (-1, 1))
    whole_column = counts == np.array([in_column[trace.column] for trace in traces])
    missed = np.where(whole_column, _BESIDE_COLUMN, np.minimum(away, _MOVED))
    fitting = missed + np.minimum(away / 100, _MOVED) + misfits / 4
    reach = _POINTS_AT + 2 * _MOVED * (clear > 0)
    return np.where(misfits <= 1, fitting, np.where(away < reach, _MISFIT + away + misfits / 1e5, np.inf))


def _belonging(
    label: MarkLabel, home: shapely.Geometry | None, own: Trace, traces: Sequence[Trace], misfits: Floats
) -> Floats:
    """What it costs to count each trace in the group of the one that a label points at."""
    offsets = np.abs(np.array([trace.centre for trace in traces]) - own.centre)
    askew = np.abs(np.array([trace.along for trace in traces]) @ own.along) < 0.99
    cost = (
        np.minimum(offsets.min(axis=1) / 300, 2) + np.minimum(norm(offsets) / 1e4, 3) ** 2 / 10 + askew * bool(own.legs)
    )
    if label.called and len(label.called.spacing) == 1:
        steps = offsets.max(axis=1) / label.called.spacing[0]
        cost += steps >= count_of(label)
        cost += np.minimum(20 * np.abs(steps - steps.round()), 1) * (not own.legs)  # dots of two groups may share a row
    if own.column:
        cost[:] = 0
    cost += _OTHER_COLUMN * np.array([trace.column != own.column for trace in traces])
    if home is not None:
        from_home = shapely.distance(home, [trace.geometry for trace in traces])
        cost += np.minimum(from_home / 1000, 1) if own.legs else np.minimum(from_home / 200, 3)
    alike = np.array([(len(trace.legs), trace.layer) == (len(own.legs), own.layer) for trace in traces])
    return np.asarray(
        cost
        + np.where(misfits <= 1, misfits / 4, _MISFIT)
        + _NEVER * ~(alike | ((misfits <= 1) & bool(own.legs) & ~askew))
    )
