"""A floor's bars from the lines and dots of its tie plan."""

from collections.abc import Sequence

import numpy as np
import shapely

from detailer.geometry.arrays import Floats
from detailer.model.bars import BarGroup, Role
from detailer.model.floor import Floor
from detailer.readback.drawn import placing
from detailer.readback.drawn.hints import Hints
from detailer.readback.drawn.naming import Called
from detailer.readback.drawn.traces import Trace
from detailer.readback.lines import length_of
from detailer.readback.schedule import Listed


def _role(row: Listed, trace: Trace, floor: Floor) -> Role:
    """Only an upright bar that passes a whole storey ties it to the next."""
    if not trace.legs:
        return "tie" if row.lengths[0] >= floor.storey_height or row.roles == ("tie",) else "joint-dowel"
    loop = "joint-loop" in row.roles and not trace.flat and len(row.legs) > 2
    return "joint-loop" if loop and ("tie" not in row.roles or min(row.legs[1:-1]) < 1000) else "tie"


def groups_of(called: Sequence[Called], hints: Hints, floor: Floor) -> list[BarGroup]:
    shown = [(each, trace, _role(each.row, trace, floor)) for each in called for trace in each.traces]
    nearest = hints.nearest([t.box for _, t, _ in shown], [s[2] for s in shown], [s[0].row.mark for s in shown])
    bars: dict[tuple[Called, Role, int], list[Floats]] = {}
    for (each, trace, role), hint in zip(shown, nearest, strict=True):
        own = hint[1] if hint and bool(np.ptp(hint[1][:, :2], axis=0).max() > 1) == bool(trace.legs) else None
        path = _level(trace, each.row, own, floor) if trace.legs else _upright(trace, each.row, role, own, floor)
        bars.setdefault((each, role, len(path)), []).append(path)
    return [
        BarGroup(
            floor.id, role, each.row.steel, each.diameter, each.row.mandrel * (corners > 2), np.array(paths),
            marks=(each.row.mark if each.row.mark.isdecimal() else "0",) * len(paths),
        )
        for (each, role, corners), paths in bars.items()
    ]  # fmt: skip


def _upright(trace: Trace, row: Listed, role: Role, hint: Floats | None, floor: Floor) -> Floats:
    """A vertical tie stands on the floor below. A dowel reaches as far to each side of its joint as the layout's."""
    length, half = row.lengths[0], floor.units.thickness / 2
    if role == "tie":
        bottom = half - floor.storey_height
    else:
        bottom = -length / 2 if hint is None else float(hint[:, 2].mean()) - length / 2
    return np.array([(*trace.centre, bottom), (*trace.centre, bottom + length)])


def _level(trace: Trace, row: Listed, hint: Floats | None, floor: Floor) -> Floats:
    """At the level of the layout's bar, or else at mid-depth."""
    depth = 0.0 if hint is None else float(hint[np.abs(np.diff(hint[:, :2], axis=0)).sum(axis=1).argmax(), 2])
    if not (trace.flat and len(row.legs) > 2):
        return placing.in_plane(trace, row, depth)
    profile = placing.hooked(row, trace.legs[0])
    if hint is not None and hint[:, 2].max() > depth + 1:
        profile[:, 1] *= -1
    return placing.edge_on(trace, profile, _hooked_at_the_far_end(trace, floor), depth)


def _hooked_at_the_far_end(trace: Trace, floor: Floor) -> bool:
    """A hook's line doubles back. If it has been drawn anew without that, the hook is at the floor's edge."""
    if length_of(trace.points) > trace.legs[0] + 5:
        tips = trace.points[[0, -1]] @ trace.along
        near, far = trace.corners @ trace.along
        return bool(far - tips.max() > tips.min() - near)
    near, far = shapely.distance(floor.concrete.boundary, shapely.points(floor.turned(trace.corners)))
    return bool(far < near)
