"""The circled marks of our own drawings, each with its text and its leader."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from detailer.geometry.arrays import Floats, norm
from detailer.inputs.dxf import Writing
from detailer.model.errors import InputError
from detailer.readback.notation import Notation, notations
from detailer.readback.schedule import ScheduleRow, differences
from detailer.readback.views import DrawingView, on

_GAP = 1.1
"""mm on paper from a circle to its text."""


@dataclass(frozen=True, eq=False)
class MarkLabel:
    """A mark's circle, with the text beside it and what that text calls out."""

    mark: str
    centre: Floats
    radius: float
    tip: Floats | None
    """Where its leader points."""
    writing: Writing | None
    called: Notation | None


def matched(costs: Floats, most: float) -> list[tuple[int, int]]:
    """The pairs of a row and a column that cost least together, none of them as much as `most`."""
    rows = np.flatnonzero(costs.min(axis=1, initial=most) < most)
    columns = costs[rows].argmin(axis=1) if len(rows) else rows
    if len(set(columns.tolist())) < len(columns):  # some want the same column
        from scipy.optimize import linear_sum_assignment  # slow to load, and seldom needed

        rows, columns = linear_sum_assignment(np.minimum(costs, most))
    return [(i, j) for i, j in zip(rows.tolist(), columns.tolist(), strict=True) if costs[i, j] < most]


def labels_of(view: DrawingView, schedule: Mapping[str, ScheduleRow], reach: float = 1.0) -> list[MarkLabel]:
    """The marks of a view, each with its text and its leader.

    `reach` is how far on paper a text may have been moved from its circle. The schedule helps to find its own.
    """
    circles = _circles(view)
    texts = [(text, _whole(found)) for text in view.picture.writings if (found := notations(text.text))]
    costs = np.empty((len(circles), len(texts)))
    for i, (mark, centre, radius) in enumerate(circles):
        row = schedule.get(mark)
        for j, (text, called) in enumerate(texts):
            # A text is aligned at the end that is next to its circle.
            beside = centre + (1 - 2 * text.align) * (radius + _GAP * view.scale) * text.direction
            off = float(np.hypot(*(beside - text.at))) / view.scale
            wrong = len(differences(called, row)) + (called.count is None and not called.repeated) if row else 0
            costs[i, j] = off if off < 0.3 else (1 + wrong) * reach + off if off < reach else np.inf
    own = {i: texts[j] for i, j in matched(costs, 6 * reach)}
    leaders = [s.points for s in on(view.picture.strokes, "leader") if not s.closed]
    leaders += [leader.points for leader in view.picture.leaders]
    return [
        MarkLabel(mark, centre, radius, _tip(leaders, centre, radius), *own.get(i, (None, None)))
        for i, (mark, centre, radius) in enumerate(circles)
    ]


def _whole(found: Sequence[Notation]) -> Notation:
    """The one kind of bar of a mark's text. Any further kind is not understood."""
    return found[0] if len(found) == 1 else replace(found[0], rest=found[0].text)


def _circles(view: DrawingView) -> list[tuple[str, Floats, float]]:
    texts, found = on(view.picture.writings, "mark"), []
    places = np.reshape([text.at for text in texts], (-1, 2))
    for disc in (disc for disc in on(view.picture.discs, "mark") if not disc.filled and disc.radius > 2 * view.scale):
        distance = norm(places - disc.centre)
        mark = texts[int(distance.argmin())].text if distance.min(initial=np.inf) < disc.radius else ""
        found.append((mark.partition(".")[0], np.array(disc.centre), disc.radius))
    numbered = [circle for circle in found if circle[0] not in ("", "MARK")]
    if len(found) > 1 and not numbered:
        raise InputError(
            f"{view.drawing}: {view.name}: the marks' circles have no numbers. EXPLODE empties them: undo it, "
            "and use BURST, which keeps the numbers as text."
        )
    return numbered


def _tip(leaders: Sequence[Floats], centre: Floats, radius: float) -> Floats | None:
    for points in leaders:
        for tip, tail in (points[[0, -1]], points[[-1, 0]]):
            if abs(float(np.hypot(*(tail - centre))) / radius - 1) < 0.05 and norm(tip - centre) > norm(tail - centre):
                return np.asarray(tip)
    return None
