"""A floor's bars from the lines and dots of its tie plan."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from detailer.design.ties import TieRules
from detailer.geometry.arrays import Floats
from detailer.model.bars import BarGroup, Role
from detailer.model.floor import Floor
from detailer.readback.drawn import placing
from detailer.readback.drawn.marks import TracedMark
from detailer.readback.drawn.traces import Trace
from detailer.readback.lines import length_of
from detailer.readback.schedule import ScheduleRow
from detailer.readback.ties.levels import FloorBar, levels_of


def _role(row: ScheduleRow, trace: Trace, floor: Floor) -> Role:
    """What a bar is for. Only an upright bar that passes a whole storey ties it to the next."""
    if not trace.legs:
        return "tie" if row.lengths[0] >= floor.storey_height or row.roles == ("tie",) else "joint-dowel"
    loop = "joint-loop" in row.roles and not trace.flat and len(row.legs) > 2
    return "joint-loop" if loop and ("tie" not in row.roles or min(row.legs[1:-1]) < 1000) else "tie"


def groups_of(called: Sequence[TracedMark], loops: Mapping[str, Sequence[float]], rules: TieRules) -> list[BarGroup]:
    """The bars in space. `loops` are the levels that the details give to loops."""
    floor = rules.floor
    shown = {
        FloorBar(each.row, each.diameter, trace, _role(each.row, trace, floor)): each
        for each in called
        for trace in each.traces
    }
    levels = levels_of(list(shown), loops, rules)
    bars: dict[tuple[TracedMark, Role, int], list[Floats]] = {}
    for bar, each in shown.items():
        path = _level(bar, levels[bar], floor) if bar.trace.legs else _upright(bar, floor)
        bars.setdefault((each, bar.role, len(path)), []).append(path)
    return [
        BarGroup(
            floor.id, role, each.row.steel, each.diameter, each.row.mandrel * (corners > 2), np.array(paths),
            marks=(each.row.mark if each.row.mark.isdecimal() else "0",) * len(paths),
        )
        for (each, role, corners), paths in bars.items()
    ]  # fmt: skip


def _upright(bar: FloorBar, floor: Floor) -> Floats:
    """The ends of an upright bar.

    A vertical tie stands on the floor below. A dowel reaches equally far into the members that it joins.
    """
    length, half, cover = bar.row.lengths[0], floor.units.thickness / 2, floor.materials.cover
    u, v = floor.turned(bar.trace.centre).tolist()
    under = {support.kind for support in floor.supports if support.holds((u, v), support.width / 2)}
    if bar.role == "tie":
        bottom = half - floor.storey_height
    elif any(post.footprint.intersects(shapely.Point(u, v)) for post in floor.posts):
        bottom = -(length + floor.beam_depth) / 2
    elif under == {"beam"} and not any(flight.bearing.holds((u, v)) for flight in floor.flights):
        bottom = half - cover - length  # nothing stands on a beam, so its dowel ends in the floor
    else:
        bottom = -length / 2
    return np.array([(*bar.trace.centre, bottom), (*bar.trace.centre, bottom + length)])


def _level(bar: FloorBar, level: float, floor: Floor) -> Floats:
    """The corners of a bar that lies in the floor's plane, with its hooks turned down."""
    if not bar.hooked:
        return placing.in_plane(bar.trace, bar.row, level)
    profile = placing.hooked(bar.row, bar.trace.legs[0])
    return placing.edge_on(bar.trace, profile, _hooked_at_the_far_end(bar.trace, floor), level)


def _hooked_at_the_far_end(trace: Trace, floor: Floor) -> bool:
    """Whether a bar's one hook is at the far end of its trace.

    A hook's line doubles back. If it has been drawn anew without that, the hook is at the floor's edge.
    """
    if length_of(trace.points) > trace.legs[0] + 5:
        tips = trace.points[[0, -1]] @ trace.along
        near, far = trace.corners @ trace.along
        return bool(far - tips.max() > tips.min() - near)
    near, far = shapely.distance(floor.concrete.boundary, shapely.points(floor.turned(trace.corners)))
    return bool(far < near)
