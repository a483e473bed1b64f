"""Checks our own production drawing of a precast wall."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely

from detailer.check.precast import Placed, examine
from detailer.design.precast import WallDemand
from detailer.drawing.wording import notice_text
from detailer.geometry.arrays import UPRIGHT, norm
from detailer.kinds import detail
from detailer.model.bars import BarGroup
from detailer.model.check_ids import CheckId
from detailer.model.element import Element
from detailer.model.findings import Finding
from detailer.model.inspection import Inspection
from detailer.model.precast import WallSpec
from detailer.readback.beside import fixed_texts
from detailer.readback.concrete import compare_concrete, lines_of, origin_of
from detailer.readback.drawn.agreeing import compare_traces, list_traces, listed, note_meaning
from detailer.readback.drawn.hints import Hints
from detailer.readback.drawn.naming import Called, named
from detailer.readback.drawn.traces import Trace, traces_of
from detailer.readback.drawn.verdict import read_beside, record_findings, weaker_reading, with_steel_to_spare
from detailer.readback.labels import Label, labels_of
from detailer.readback.leftovers import list_texts, names_in
from detailer.readback.precast.bars import groups_of, ranges_of, role_of, traces_wanted
from detailer.readback.precast.data import compare_data, compare_field, compare_shapes, design_data_in
from detailer.readback.precast.items import compare_outline, items_of, parts_of
from detailer.readback.precast.meshes import gaps_between, sheets_of, wires_of
from detailer.readback.record import Record
from detailer.readback.schedule import Listed, differences, schedule_of
from detailer.readback.tables import tables_of
from detailer.readback.views import Sheets, View, on
from detailer.readback.vocabulary import BARS, pattern

_TOLERANCE = 5.0
_MOVED, _BESIDE = 150.0, 3.0
"""mm on paper from a mark to its text: at most, and as it is drawn."""
_CORNER, _DRAWN_INSIDE = 50.0, 1.3
"""mm that a corner bar may lie off its corner, and mm on paper that it is drawn inside the edge bars."""


def inspect_wall(sheets: Sheets, wall: WallSpec, record: Record, _: object) -> Inspection:
    layout, tables = detail(wall), [table for paper in sheets.papers for table in tables_of(paper)]
    schedule, items, data = schedule_of(tables, record) or {}, items_of(tables, record), design_data_in(sheets)
    compare_data(data, layout, record)
    compare_shapes(sheets, schedule, record)
    views, others = _elevations(sheets, wall, record)
    if not (view := views.get("bars")):
        return record.inspection(wall.id, [sheets.path], [wall.plate], [])
    hints, demand = Hints(layout.groups, UPRIGHT), WallDemand(wall)
    called, ranges = _read(view, wall, schedule, hints, record)
    laid = sheets_of(views.get("mesh_view"), items, wall, record)
    wires = wires_of(laid, layout, demand)
    parts = parts_of(views.get("outline"), items, wall, record)

    def groups(read: Sequence[Called]) -> list[BarGroup]:
        return [*groups_of(read, ranges, hints, demand), *wires]

    def judge(read: Sequence[Called]) -> list[Finding]:
        placed = Placed(demand, groups(read), parts)
        return [*examine(placed), *gaps_between(laid, placed), *_corners(placed, layout, view.scale)]

    ours = fixed_texts(sheets, tables) | {text for entry in data.values() for text in entry.texts}
    beside = [*others, *(own for key, own in views.items() if key != "bars")]
    thinner = read_beside(sheets, beside, called, schedule, ours, names_in([wall.plate]), record)
    read = groups(called)
    if any(group.role != "mesh" for group in read):
        record_findings(with_steel_to_spare(judge, called, hints, record), view, wall.plate, record)
        weaker_reading(judge, called, thinner, record)
        compare_field(data, laid, read, record)
        compare_outline(views.get("outline"), called, parts, wall, record)
    else:
        record.fault(CheckId.NO_BARS, "The view has no line that a mark and the schedule speak of.", view.place((0, 0)))
    record.remarks += [notice_text(notice, "en") for notice in layout.notices]
    return record.inspection(wall.id, [sheets.path], [wall.plate], read)


def _elevations(sheets: Sheets, wall: WallSpec, record: Record) -> tuple[dict[str, View], list[View]]:
    """In the wall's axes, by the keys of their titles; and the other views."""
    found: dict[str, View] = {}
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
    view: View, wall: WallSpec, schedule: Mapping[str, Listed], hints: Hints, record: Record
) -> tuple[list[Called], dict[Label, Trace]]:
    """The marks with their lines, and the range lines of those that have one."""
    labels = [_own_text(label, view, schedule) for label in labels_of(view, schedule, _MOVED)]
    used = {label.writing for label in labels if label.writing}
    list_texts(view, used, names_in([wall.plate]), "It has no mark, and was not counted.", record)
    # At a small scale, links are drawn as thin as range lines.
    traces = traces_of(on(view.picture.strokes, *BARS, "range"))
    called, left = named(
        view, listed(view, labels, schedule, record), traces, schedule, hints,
        lambda row, trace, count: traces_wanted(role_of(row, trace, wall), count),
    )  # fmt: skip
    ranges = ranges_of(view, called, [trace for trace, _ in left], wall, record)
    list_traces(view, [each for each in left if each[0] not in ranges.values()], wall.plate, record)
    for each in called:
        compare_traces(view, each, wall.plate, record)
        if each.traces:
            note_meaning(each, role_of(each.row, each.traces[0], wall), record)
    return called, ranges


def _own_text(label: Label, view: View, schedule: Mapping[str, Listed]) -> Label:
    """Many marks stand alone, so a text that is not beside one is its own only if it agrees with the schedule."""
    if (
        not (label.writing and label.called)
        or norm(label.writing.at - label.centre) < label.radius + _BESIDE * view.scale
    ):
        return label
    row = schedule.get(label.mark)
    agrees = row and label.called.count and not label.called.rest and not differences(label.called, row)
    return label if agrees else replace(label, writing=None, called=None)


def _corners(placed: Placed, layout: Element, scale: float) -> Iterator[Finding]:
    """A corner needs its bent bars wherever the program finds room for them."""
    drawn = np.reshape([path[1, :2] for _, path in placed.of_role("corner")], (-1, 2))
    wanted = [UPRIGHT.to_local(group.paths)[0, 1, :2] for group in layout.groups if group.role == "corner"]
    reach = _CORNER + _DRAWN_INSIDE * scale
    bare = [(float(x), float(y)) for x, y in wanted if (norm(drawn - (x, y)) < reach).sum() < 2]
    if wanted:
        remedy = "A pair of bent bars that laps the edge bars."
        yield placed.rule(CheckId.CORNER_BARS, "Practice", "-", len(bare), 0, remedy, next(iter(bare), None))
