"""Which lines and dots each mark speaks of.

A mark points at one bar of its group. The rest are those that have the listed shape and lie in line with that one.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import shapely

from detailer.geometry.arrays import Floats, Mask, norm
from detailer.model.inspection import Place
from detailer.readback.drawn.hints import Hints
from detailer.readback.drawn.traces import Trace, misfit
from detailer.readback.labels import Label, matched
from detailer.readback.schedule import Listed
from detailer.readback.views import View

_BESIDE = 0.35
"""mm on paper from a bar to the circle that stands on it."""
_ON_IT, _POINTS_AT = 0.05, 1.0
_MOVED, _MISFIT, _NEVER = 4.0, 20.0, 100.0
"""The costs of a bar that its mark does not point at, of one that is not as listed, and of none."""
_PAIR = 2
_ONE_COLUMN = 500.0

Wanted = Callable[[Listed, Trace, int], int]
"""How many traces show so many bars of a row, one of which is this."""


@dataclass(frozen=True, eq=False)
class Called:
    """A mark with its bars."""

    label: Label
    row: Listed
    place: Place
    traces: tuple[Trace, ...]
    """The one that it points at is the first."""
    wanted: int
    """The traces that its count calls for."""
    spacings: tuple[tuple[int, ...], ...]
    """The nominal ones of the layout's groups that lie just there."""

    @property
    def count(self) -> int:
        return count_of(self.label)

    @property
    def diameter(self) -> int:
        """The thinner, where the callout and the schedule disagree."""
        return min(self.row.diameter, self.label.called.diameter) if self.label.called else self.row.diameter


def count_of(label: Label) -> int:
    """A mark alone stands for a pair."""
    called = label.called
    return (called.count or 1) * max(len(called.faces), 1) if called else _PAIR


def named(
    view: View, labels: Sequence[Label], traces: Sequence[Trace], schedule: Mapping[str, Listed], hints: Hints,
    wanted: Wanted, homes: Mapping[Label, shapely.Geometry] | None = None,
) -> tuple[list[Called], list[tuple[Trace, Called | None]]]:  # fmt: skip
    """Also the traces that are left over, each with the mark to whose group it would seem to belong.

    `homes` are where the ties act that a callout names.
    """
    rows = [schedule[label.mark] for label in labels]
    off = cache(lambda mark, legs: min(misfit(schedule[mark], legs)[0], 1e6))
    misfits = np.array([[off(row.mark, t.legs) for t in traces] for row in rows]).reshape(len(rows), len(traces))
    families = hints.families([trace.box for trace in traces])
    lengths = np.array([group.shapes[0].cut_length for group in hints.groups])
    strange = np.reshape([~families[:, lengths == row.lengths[0]].any(axis=1) for row in rows], misfits.shape)
    seeds = dict(matched(_pointing(view, labels, traces, misfits, strange), _NEVER))
    counts = {i: wanted(rows[i], traces[j], count_of(labels[i])) for i, j in seeds.items()}
    free = sorted(set(range(len(traces))) - set(seeds.values()))
    costs = {
        i: _belonging(labels[i], (homes or {}).get(labels[i]), j, traces, misfits[i], families)[free]
        for i, j in seeds.items()
        if counts[i] > 1
    }
    slots = [i for i in costs for _ in range(min(counts[i] - 1, len(free)))]
    members = {i: [j] for i, j in seeds.items()}
    for slot, k in matched(np.reshape([costs[i] for i in slots], (len(slots), len(free))), _NEVER):
        members[slots[slot]].append(free[k])
    called = [
        Called(
            label, row, view.place(label.centre), tuple(traces[j] for j in members.get(i, ())), counts.get(i, 1),
            tuple(hints.groups[g].spacing for g in np.flatnonzero(families[members.get(i, [])].any(axis=0))),
        )
        for i, (label, row) in enumerate(zip(labels, rows, strict=True))
    ]  # fmt: skip
    left = sorted(set(free) - {j for own in members.values() for j in own})
    kin = [
        next(
            (called[i] for i, seed in seeds.items() if misfits[i, j] <= 1 and (families[j] & families[seed]).any()),
            None,
        )
        for j in left
    ]
    return called, list(zip((traces[j] for j in left), kin, strict=True))


def _pointing(view: View, labels: Sequence[Label], traces: Sequence[Trace], misfits: Floats, strange: Mask) -> Floats:
    """(label, trace). A label that has been moved off its bar takes the nearest that has its shape.

    A bar is `strange` where the layout has none of that length. That counts only if the label is not right on it.
    """
    points = np.reshape([label.centre if label.tip is None else label.tip for label in labels], (-1, 1, 2))
    clear = np.reshape([(label.radius / view.scale + _BESIDE) * (label.tip is None) for label in labels], (-1, 1))
    shapes = np.array([trace.geometry for trace in traces], dtype=object)
    away = np.abs(np.asarray(shapely.distance(shapely.points(points), shapes), dtype=float) / view.scale - clear)
    fitting = np.minimum(away, _MOVED) + np.minimum(away / 100, _MOVED) + misfits / 4
    fitting += strange * np.where(away < _ON_IT, 0.5, _MOVED)
    reach = _POINTS_AT + 2 * _MOVED * (clear > 0)
    return np.where(misfits <= 1, fitting, np.where(away < reach, _MISFIT + away + misfits / 1e5, np.inf))


def _belonging(
    label: Label, home: shapely.Geometry | None, seed: int, traces: Sequence[Trace], misfits: Floats, families: Mask
) -> Floats:
    """What it costs to count each trace in the group of one."""
    own = traces[seed]
    offsets = np.abs(np.array([trace.centre for trace in traces]) - own.centre)
    askew = np.abs(np.array([trace.along for trace in traces]) @ own.along) < 0.99
    cost = (
        np.minimum(offsets.min(axis=1) / 300, 2) + np.minimum(norm(offsets) / 1e4, 3) ** 2 / 10 + askew * bool(own.legs)
    )
    if label.called and len(label.called.spacing) == 1:
        steps = offsets.max(axis=1) / label.called.spacing[0]
        cost += steps >= count_of(label)
        cost += np.minimum(20 * np.abs(steps - steps.round()), 1) * (not own.legs)  # dots of two groups may share a row
    if not own.legs:
        cost *= norm(offsets) > _ONE_COLUMN
        cost += 0 if home is None else np.minimum(shapely.distance(home, [t.geometry for t in traces]) / 200, 3)
    cost = np.where((families & families[seed]).any(axis=1), 0.0, 2 + cost)
    alike = np.array([(len(trace.legs), trace.layer) == (len(own.legs), own.layer) for trace in traces])
    return np.asarray(
        cost
        + np.where(misfits <= 1, misfits / 4, _MISFIT)
        + _NEVER * ~(alike | ((misfits <= 1) & bool(own.legs) & ~askew))
    )
