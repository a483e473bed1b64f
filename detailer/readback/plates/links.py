"""The links of a plan: which of its dots each callout speaks of."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from detailer.geometry.arrays import Floats, norm
from detailer.readback.cage import BarRun, listed_run
from detailer.readback.plates.callouts import PlanCallout
from detailer.readback.record import Record

_CLOSEST = 0.92
"""The share of their spacing within which links stand closer than their callout says."""
_FEW, _MOST = 8, 0.7
"""The links of a callout are drawn too close if it has more than a few, and this share of them are."""
_TWO_ROWS = 1.5
"""Links that reach over fewer of their own steps than this stand in two rows at most."""
_NEIGHBOURS = 17
"""How many of the nearest dots are searched for the next in line."""


def link_runs(callouts: Sequence[PlanCallout], dots: Floats, record: Record) -> list[BarRun]:
    """Each callout takes as many of the dots as it counts: those that stand at its spacing, and nearest to it."""
    if not callouts:
        return []
    if (wanted := sum(drawn.count for drawn in callouts)) != len(dots):
        note = f"this view's links that are left to it and to {len(callouts) - 1} other callouts are {len(dots)}."
        note = note if len(callouts) > 1 else f"{len(dots)} are drawn."
        callouts[0].disagrees(note, (wanted, len(dots), "links"), record)
    runs, pitches = [], _pitches(dots) if len(dots) else dots
    for drawn in sorted(callouts, key=lambda drawn: drawn.count):
        if len(drawn.row.legs) != 3 or len(drawn.row.angles) != 2 or not len(dots):
            continue
        closer = pitches < _CLOSEST * np.resize(drawn.called.spacing or 0, 2)
        anchor = drawn.label.centre if drawn.label.tip is None else drawn.label.tip
        mine = np.lexsort((norm(dots - anchor), closer.any(axis=1)))[: drawn.count]
        # Two rows show no spacing across them, since one may have stepped aside for a bar.
        repeating = np.ptp(dots[mine], axis=0) > _TWO_ROWS * np.median(pitches[mine], axis=0)
        if drawn.count > _FEW and (closer[mine] & repeating).any(axis=1).mean() > _MOST:
            pitch = round(float(np.median(pitches[mine].min(axis=1))))
            drawn.disagrees("its links are drawn closer than that.", (min(drawn.called.spacing), pitch, "mm"), record)
        run = listed_run(drawn.row, drawn.called, "link", dots[mine, None].repeat(2, axis=1))
        runs.append(replace(run, faces=(), beyond=drawn.row.legs, angles=drawn.row.angles))
        dots, pitches = np.delete(dots, mine, axis=0), np.delete(pitches, mine, axis=0)
    return runs


def _pitches(dots: Floats) -> Floats:
    """(dot, axis): how far the next dot in line is, on the side where it is further."""
    _, near = cKDTree(dots).query(dots, k=list(range(1, min(len(dots), _NEIGHBOURS) + 1)))
    steps = dots[near] - dots[:, None]
    found = np.empty((len(dots), 2))
    for axis in (0, 1):
        sides = [sign * steps[..., axis] for sign in (1, -1)]
        gaps = np.array([np.where(s > 2 * np.abs(steps[..., 1 - axis]) + 1, s, np.inf).min(axis=1) for s in sides])
        found[:, axis] = np.where(np.isfinite(gaps).all(axis=0), gaps.max(axis=0), gaps.min(axis=0))
    return found
