"""A wall's list of meshes and parts, and the dimensioned elevation that shows the parts and the bars that stand out."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from detailer.codes.materials import STEELS
from detailer.geometry.arrays import Floats, Point
from detailer.model.check_ids import CheckId
from detailer.model.inspection import Place, Understood
from detailer.model.materials import Steel
from detailer.model.precast import Part, WallSpec
from detailer.readback.drawn.marks import TracedMark
from detailer.readback.drawn.traces import traces_of
from detailer.readback.drawn.verdict import values_in
from detailer.readback.labels import matched
from detailer.readback.precast.bars import with_roles
from detailer.readback.record import Record
from detailer.readback.tables import RuledTable
from detailer.readback.views import DrawingView, on
from detailer.readback.vocabulary import BARS, wordings

MESH_NAME = re.compile(r"[A-Z#Ø]? ?(\d{1,2}) ?[-/] ?([1-9]\d{1,2})", re.IGNORECASE)
_STANDING_OUT = ("lifting", "dowel", "tie", "joint-loop")
_SAME = 10.0
"""mm within which two places are the same."""


@dataclass(frozen=True)
class PartsRow:
    """A row of the list of meshes and parts."""

    mark: str
    count: int
    kind: str
    """mesh, or that of a part."""
    size: int
    spacing: int
    place: Place
    cut: tuple[int, int] = (0, 0)
    """A mesh's width and length."""
    steel: Steel | None = None


def items_of(tables: Sequence[RuledTable], record: Record) -> dict[str, PartsRow]:
    """The rows of the list of meshes and parts, by mark."""
    found: dict[str, PartsRow] = {}
    for table in tables:
        columns = [table.column(wordings(key)) for key in ("schedule.mark", "schedule.count", "precast.item")]
        for i in range(1, len(table.rows)) if None not in columns else ():
            mark, count, text = (table.cells(i)[column or 0] for column in columns)
            place = table.place(i)
            try:
                item = _item(mark, int(count), text, place)
            except (ValueError, KeyError):
                record.pass_over(
                    f"{mark} {count} {text}", "It is no mesh or part that is known, and was not counted.", place
                )
                continue
            if found.setdefault(mark, item) is not item:
                record.fault(CheckId.MARK_LISTED_TWICE, f"Mark {mark} has two rows in the schedule.", place)
            elif item.kind == "mesh":
                meaning = f"mesh {mark}, Ø{item.size} k{item.spacing}, {item.cut[0]} × {item.cut[1]}"
                record.understood.append(Understood(text, meaning, place))
    return found


def _item(mark: str, count: int, text: str, place: Place) -> PartsRow:
    if found := re.search(rf"{MESH_NAME.pattern}#? (\w+),? (\d{{1,5}}) ?[×x] ?(\d{{1,5}})$", text, re.IGNORECASE):
        size, spacing, grade, width, length = found.groups()
        if int(size) and int(spacing) >= 3 * int(size):
            return PartsRow(
                mark, count, "mesh", int(size), int(spacing), place, (int(width), int(length)), STEELS[grade.upper()]
            )
    for kind in ("wire_loop", "pocket", "tie_anchor"):
        if values := values_in(f"precast.{kind}", text):
            return PartsRow(mark, count, kind, int(values["size"]), int(values.get("spacing", 0)), place)
    raise ValueError(text)


def parts_of(view: DrawingView | None, items: Mapping[str, PartsRow], wall: WallSpec, record: Record) -> list[Part]:
    """The wire loops and tie connectors that the dimensioned elevation shows, compared with their list."""
    if view is None:
        return []
    ends, at_foot = _symbols(view, wall)
    loops, anchors, pockets = (
        [item for item in items.values() if item.kind == kind] for kind in ("wire_loop", "tie_anchor", "pocket")
    )
    for rows, drawn in ((loops, sum(map(len, ends))), (anchors + pockets, len(at_foot))):
        if (count := sum(row.count for row in rows)) != drawn:
            note = f"The list has {count} of these parts, and the elevation shows {drawn}."
            place = rows[0].place if rows else view.place((0, 0))
            record.fault(CheckId.PARTS_LIST_DIFFERS, note, place, (count, drawn, ""))
    parts = [_wire_loops(places, loops) for places in ends if places and loops]
    return parts + [Part("tie_anchor", tuple(at_foot), row.size) for row in anchors[:1]]


def _symbols(view: DrawingView, wall: WallSpec) -> tuple[list[list[Point]], list[Point]]:
    """The places of the wire loops, which are diamonds on each end; and of the pockets and connectors at the foot."""
    boxes = [trace.box for trace in traces_of(on(view.picture.strokes, "section")) if len(trace.points) in (4, 5)]
    at_foot = [(float(box[:, 0].mean()), 0.0) for box in boxes if abs(box[0, 1]) < _SAME]
    centres = [box.mean(axis=0) for box in boxes if abs(box[0, 1]) >= _SAME]
    return [[(x, float(y)) for at, y in centres if abs(at - x) < _SAME] for x in (0.0, wall.length)], at_foot


def _wire_loops(places: list[Point], rows: Sequence[PartsRow]) -> Part:
    """The wire loops of one end. Of several kinds, it is taken to have the thinnest and the widest apart."""
    return Part("wire_loop", tuple(places), min(row.size for row in rows), max(1, *(row.spacing for row in rows)))


def compare_outline(
    view: DrawingView | None, called: Sequence[TracedMark], parts: Sequence[Part], wall: WallSpec, record: Record
) -> None:
    """Compares the bars that stand out in the two elevations: the factory sets them by this view's dimensions."""
    if view is None:
        return
    roles = with_roles(called, wall)
    counted = [trace for each, role in roles if role in _STANDING_OUT for trace in each.traces]
    shown = traces_of(on(view.picture.strokes, *BARS))
    first, second = (np.reshape([trace.box for trace in traces], (-1, 4)) for traces in (counted, shown))
    pairs = matched(np.abs(first[:, None] - second).max(axis=2), _SAME)
    odd = [
        trace
        for k, traces in enumerate((counted, shown))
        for i, trace in enumerate(traces)
        if i not in {p[k] for p in pairs}
    ]
    if odd:
        note = "A loop, dowel or tie lies otherwise here than in the view of the reinforcement. Correct either."
        record.fault(CheckId.ELEVATIONS_DIFFER, note, view.place(odd[0].centre), plate=wall.id, at=_at(odd[0].centre))
    _compare_connectors(view, [each for each, role in roles if role == "tie"], parts, wall, record)


def _compare_connectors(
    view: DrawingView, ties: Sequence[TracedMark], parts: Sequence[Part], wall: WallSpec, record: Record
) -> None:
    """Each vertical tie needs a connector at its foot."""
    anchors = [part for part in parts if part.kind == "tie_anchor"]
    feet = shapely.MultiPoint([place for part in anchors for place in part.places])
    for each, trace in ((tie, line) for tie in ties for line in tie.traces):
        foot = np.array([trace.centre[0], 0.0])
        if not feet.dwithin(shapely.Point(foot), _SAME):
            note = f"The vertical tie of mark {each.row.mark} has no connector at its foot."
            record.fault(CheckId.PARTS_LIST_DIFFERS, note, view.place(foot), plate=wall.id, at=_at(foot))
        elif anchors[0].size != each.diameter:
            record.remarks.append(
                f"The connectors are listed for Ø{anchors[0].size}, and the ties are Ø{each.diameter}."
            )


def _at(point: Floats) -> Point:
    return round(point[0]), round(point[1])
