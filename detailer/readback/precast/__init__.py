"""Checks our own production drawing of a precast wall."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import shapely

from detailer.check.precast import ReinforcedWall, examine
from detailer.design.precast import WallDemand
from detailer.drawing.wording import notice_text
from detailer.geometry.arrays import norm
from detailer.kinds.precast.notes import notices, production_of
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.inspection import Inspection
from detailer.model.precast import WallSpec
from detailer.readback.concrete import compare_concrete, lines_of, origin_of
from detailer.readback.drawn.comparison import compare_traces, list_traces, listed, note_meaning
from detailer.readback.drawn.marks import TracedMark, named
from detailer.readback.drawn.traces import Trace, traces_of
from detailer.readback.drawn.verdict import judge_drawn, read_beside, thinner_than_called
from detailer.readback.labels import MarkLabel, labels_of
from detailer.readback.precast.bars import groups_of, ranges_of, role_of, traces_wanted, with_roles
from detailer.readback.precast.corners import corner_findings
from detailer.readback.precast.data import compare_data, compare_field, compare_shapes, design_data_in
from detailer.readback.precast.depths import depths_of
from detailer.readback.precast.items import compare_outline, items_of, parts_of
from detailer.readback.precast.meshes import gaps_between, sheets_of, wires_of
from detailer.readback.record import Record
from detailer.readback.schedule import ScheduleRow, differences, schedule_of
from detailer.readback.side_views import fixed_texts
from detailer.readback.tables import tables_of
from detailer.readback.unread import list_texts, names_in
from detailer.readback.views import DrawingView, Sheets, on
from detailer.readback.vocabulary import BARS, pattern

_TOLERANCE = 5.0
"""mm by which the concrete that is drawn may miss the project's."""
_MOVED, _BESIDE = 150.0, 3.0
"""mm on paper from a mark to its text: at most, and as it is drawn."""


def inspect_wall(sheets: Sheets, wall: WallSpec, record: Record, _: object) -> Inspection:
    """Reads the bars, meshes and parts, and checks them against the wall's forces."""
    demand, tables = WallDemand(wall), [table for paper in sheets.papers for table in tables_of(paper)]
    schedule, items, data = schedule_of(tables, record), items_of(tables, record), design_data_in(sheets)
    compare_data(data, demand, record)
    compare_shapes(sheets, schedule, record)
    views, others = _elevations(sheets, wall, record)
    if not (view := views.get("bars")):
        return record.inspection(wall.id, [sheets.path], [wall.plate], [])
    called, ranges = _read(view, wall, schedule, record)
    laid = sheets_of(views.get("mesh_view"), items, wall, record)
    parts = parts_of(views.get("outline"), items, wall, record)
    mesh_size = max((sheet.item.size for sheet in laid), default=0)
    # A mark that is tried thinner leaves the layers where the drawn bars have pushed them.
    depths = depths_of(with_roles(called, wall), mesh_size, demand)

    def place(read: Sequence[TracedMark]) -> ReinforcedWall:
        loose = groups_of(read, ranges, depths, wall)
        return ReinforcedWall(demand, [*loose, *wires_of(laid, loose, depths, demand)], parts)

    def judge(read: Sequence[TracedMark]) -> list[Finding]:
        own = place(read)
        return [*examine(own), *gaps_between(laid, own), *corner_findings(own, depths, view.scale)]

    ours = fixed_texts(sheets, tables) | {text for entry in data.values() for text in entry.texts}
    beside = [*others, *(own for key, own in views.items() if key != "bars")]
    repeats = read_beside(sheets, beside, schedule, ours, names_in([wall.plate]), record)
    thinner = thinner_than_called(repeats, called, schedule, record)
    placed = place(called)
    if any(group.role != "mesh" for group in placed.groups):
        findings = judge_drawn(judge, called, placed.groups, thinner, view, wall.plate, record)
        compare_field(data, laid, placed.groups, record)
        compare_outline(views.get("outline"), called, parts, wall, record)
        record.remarks += [notice_text(notice, "en") for notice in notices(placed, production_of(placed), findings)]
    else:
        record.fault(CheckId.NO_BARS, "The view has no line that a mark and the schedule speak of.", view.place((0, 0)))
    return record.inspection(wall.id, [sheets.path], [wall.plate], placed.groups)


def _elevations(sheets: Sheets, wall: WallSpec, record: Record) -> tuple[dict[str, DrawingView], list[DrawingView]]:
    """The wall's elevations in its own axes, by the keys of their titles; and the other views."""
    found: dict[str, DrawingView] = {}
    others = []
    for view in sheets.views:
        key = next((k for k in ("outline", "bars", "mesh_view") if pattern(f"precast.{k}").match(view.title)), None)
        origin = origin_of(lines_of(on(view.picture.strokes, "concrete")), wall.plate.concrete) if key else None
        if key is None or key in found or origin is None:
            others.append(view)
            continue
        found[key] = own = view.from_origin(origin)
        holes = shapely.union_all([opening.polygon for opening in wall.plate.openings]).buffer(_TOLERANCE)
        crosses = lines_of(on(own.picture.strokes, "opening")).difference(holes)
        drawn = shapely.GeometryCollection(
            [lines_of(on(own.picture.strokes, "concrete"), on(own.picture.discs, "concrete")), crosses]
        )
        compare_concrete(own, drawn, wall.plate, _TOLERANCE, record)
    if not {"outline", "bars"} <= found.keys():
        note = (
            "The dimensions and the reinforcement each need a viewport, with the title. Restore those, or build again."
        )
        record.fault(CheckId.NO_ELEVATION, note, None, plate=wall.id)
    return found, others


def _read(
    view: DrawingView, wall: WallSpec, schedule: Mapping[str, ScheduleRow], record: Record
) -> tuple[list[TracedMark], dict[MarkLabel, Trace]]:
    """The marks with their lines, and the range lines of those that have one."""
    labels = [_own_text(label, view, schedule) for label in labels_of(view, schedule, _MOVED)]
    used = {label.writing for label in labels if label.writing}
    list_texts(view, used, names_in([wall.plate]), "It has no mark, and was not counted.", record)
    # At a small scale, links are drawn as thin as range lines.
    traces = traces_of(on(view.picture.strokes, *BARS, "range"))
    called, left = named(
        view, listed(view, labels, schedule, record), traces, schedule,
        lambda row, trace, count: traces_wanted(role_of(row, trace, wall), count),
    )  # fmt: skip
    ranges = ranges_of(view, called, [trace for trace, _ in left], wall, record)
    list_traces(view, [each for each in left if each[0] not in ranges.values()], wall.plate, record)
    for each in called:
        compare_traces(view, each, wall.plate, record)
        if each.traces:
            note_meaning(each, role_of(each.row, each.traces[0], wall), record)
    return called, ranges


def _own_text(label: MarkLabel, view: DrawingView, schedule: Mapping[str, ScheduleRow]) -> MarkLabel:
    """A label without a text that is not its own.

    Many marks stand alone, so a text that is not beside one is its own only if it agrees with the schedule.
    """
    if (
        not (label.writing and label.called)
        or norm(label.writing.at - label.centre) < label.radius + _BESIDE * view.scale
    ):
        return label
    row = schedule.get(label.mark)
    agrees = row and label.called.count and not label.called.rest and not differences(label.called, row)
    return label if agrees else replace(label, writing=None, called=None)
