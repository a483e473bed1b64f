"""A wall's bars from the lines of its elevation."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from detailer.drawing.placing import square_to
from detailer.geometry.arrays import UPRIGHT, Floats
from detailer.model.bars import BarGroup, Role
from detailer.model.check_ids import CheckId
from detailer.model.plate import Face
from detailer.model.precast import WallSpec
from detailer.readback.drawn import placing
from detailer.readback.drawn.marks import TracedMark
from detailer.readback.drawn.traces import LINK_LEGS, Trace
from detailer.readback.labels import MarkLabel, matched
from detailer.readback.lines import SQUARE
from detailer.readback.precast.depths import Depths
from detailer.readback.record import Record
from detailer.readback.schedule import ScheduleRow
from detailer.readback.views import DrawingView
from detailer.readback.vocabulary import layers

_PAIRED: tuple[Role, ...] = ("edge", "jamb", "corner", "diagonal")
"""One line shows a bar near each face."""
_RANGE_TOLERANCE = 10.0
"""mm by which a range line may miss what its count and spacing need."""


def role_of(row: ScheduleRow, trace: Trace, wall: WallSpec) -> Role:
    """What a bar is for, by its shape and where it lies. The schedule's note only tells what the elevation cannot."""
    if not row.legs:
        return _straight_role(row, trace, wall)
    if len(row.legs) > 2 and trace.flat:
        left, right = trace.box[:, 0]
        outside = left < 0 or right > wall.length or len(row.legs) < LINK_LEGS
        return "joint-loop" if outside or row.roles == ("joint-loop",) else "link"
    if len(row.legs) >= LINK_LEGS:
        return "lifting"
    return "corner" if "corner" in row.roles and trace.layer not in layers("bar_additional") else "jamb"


def _straight_role(row: ScheduleRow, trace: Trace, wall: WallSpec) -> Role:
    if np.abs(trace.along).max() < SQUARE:
        return "diagonal"
    low, high = trace.box[:, 1]
    upright, in_faces = ({*row.roles} & roles for roles in ({"dowel", "tie"}, {"base", "edge", "jamb"}))
    if (upright and not in_faces) or (high > wall.height and (upright or not in_faces)):
        return "tie" if low < wall.height / 2 and row.roles != ("dowel",) else "dowel"
    if trace.layer in layers("bar_base") and "base" in (row.roles or ("base",)):
        return "base"
    return "edge" if row.roles == ("edge",) else "jamb"


def with_roles(called: Sequence[TracedMark], wall: WallSpec) -> list[tuple[TracedMark, Role]]:
    """The marks that have lines, each with what its bars are for."""
    return [(each, role_of(each.row, each.traces[0], wall)) for each in called if each.traces]


def traces_wanted(role: Role, count: int) -> int:
    """How many lines show so many bars."""
    return 1 if role == "base" else math.ceil(count / 2) if role in _PAIRED else count


def ranges_of(
    view: DrawingView, called: Sequence[TracedMark], spare: Sequence[Trace], wall: WallSpec, record: Record
) -> dict[MarkLabel, Trace]:
    """For each row of loose bars in the faces, the line that crosses its middle bar from the first to the last."""
    rows = [each for each in called if each.traces and role_of(each.row, each.traces[0], wall) == "base"]
    rows = [each for each in rows if _per_face(each) > 1]
    lines = [trace for trace in spare if trace.flat and trace.layer in layers("range")]
    costs = np.full((len(rows), len(lines)), np.inf)
    for i, each in enumerate(rows):
        bar = each.traces[0]
        for j, line in enumerate(lines):
            if abs(line.along @ bar.along) < 0.02 and line.geometry.distance(bar.geometry) < _spacing(each) + 1:
                aside = np.abs((line.centre - bar.centre) @ np.array([bar.along, line.along]).T).sum()
                costs[i, j] = aside + abs(line.legs[0] - (_per_face(each) - 1) * _spacing(each))
    found = {rows[i]: lines[j] for i, j in matched(costs, 1e5)}
    for each in rows:
        needed, drawn = (_per_face(each) - 1) * _spacing(each), found[each].legs[0] if each in found else 0.0
        if not needed or abs(needed - drawn) > _RANGE_TOLERANCE:
            note = (
                f"The count and spacing of mark {each.row.mark} need a range of {needed} mm, and {drawn:.0f} are drawn."
            )
            record.fault(CheckId.NOT_AS_CALLED, note, each.place, (needed, round(drawn), "mm"), plate=wall.id)
    return {each.label: line for each, line in found.items()}


def _per_face(called: TracedMark) -> int:
    return (called.label.called.count or 1) if called.label.called else 1


def _spacing(called: TracedMark) -> int:
    return max(called.label.called.spacing, default=0) if called.label.called else 0


def groups_of(
    called: Sequence[TracedMark], ranges: Mapping[MarkLabel, Trace], depths: Depths, wall: WallSpec
) -> list[BarGroup]:
    """The loose bars in space."""
    bars: dict[tuple[TracedMark, Role, Face | None, int], list[Floats]] = {}
    for each, role in with_roles(called, wall):
        for i, trace in enumerate(each.traces):
            depth = depths.centre(role, trace.axis, each.diameter)
            for face, path in _bars(each, i, role, depth, ranges.get(each.label), wall):
                bars.setdefault((each, role, face, len(path)), []).append(path)
    return [
        BarGroup(
            wall.id, role, each.row.steel, each.diameter, each.row.mandrel * (corners > 2), UPRIGHT.to_global(paths),
            face, each.label.called.spacing if each.label.called else (), marks=(each.row.mark,) * len(paths),
        )
        for (each, role, face, corners), paths in bars.items()
    ]  # fmt: skip


def _bars(
    called: TracedMark, i: int, role: Role, depth: float, span: Trace | None, wall: WallSpec
) -> Iterator[tuple[Face | None, Floats]]:
    """The faces and corners of the bars that the i-th line of a mark shows."""
    row, trace = called.row, called.traces[i]
    faces = called.label.called.faces if called.label.called else ()
    if role in ("link", "joint-loop"):
        if trace.flat:
            yield None, _edge_on(trace, row, wall)
    elif role == "base":
        for face in faces or ("top",):
            bar = placing.in_plane(trace, row, depth if face == "top" else -depth)
            yield from ((face, bar + (*shift, 0)) for shift in _shifts(called, trace, span))
    elif role in _PAIRED:
        lone = called.count - 2 * i == 1
        sides = (
            (1, -1) if not lone else (-1,) if faces == ("bottom",) else (1,) if faces or role != "diagonal" else (0,)
        )
        yield from ((None, placing.in_plane(trace, row, side * depth)) for side in sides)
    else:
        yield None, placing.in_plane(trace, row, 0.0)


def _edge_on(trace: Trace, row: ScheduleRow, wall: WallSpec) -> Floats:
    if len(row.legs) >= LINK_LEGS:
        return placing.edge_on(trace, placing.link(row, trace.legs[0]), False, 0.0)
    profile = placing.hooked(row, trace.legs[0])
    inwards = trace.along[0] * (wall.length / 2 - trace.centre[0]) > 0
    return placing.edge_on(trace, profile, not inwards, float(np.ptp(profile[:, 1])) / 2)


def _shifts(called: TracedMark, bar: Trace, span: Trace | None) -> Floats:
    """The steps from the drawn bar to each of a row: as many as are called out and have room on the range line."""
    if span is None or not _spacing(called):
        return np.zeros((1, 2))
    across = square_to(bar.along)
    start, end = np.sort((span.corners - bar.centre) @ across)
    count = min(_per_face(called), int((end - start + _RANGE_TOLERANCE) // _spacing(called)) + 1)
    return np.outer(start + _spacing(called) * np.arange(count), across)
