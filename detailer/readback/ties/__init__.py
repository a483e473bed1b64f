"""Checks our own drawing of a floor's ties."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely

from detailer.check.ties import check_ties
from detailer.codes.parameters import Parameters
from detailer.design.ties import TieRules, ties_of
from detailer.design.ties.deck import deck_of
from detailer.design.ties.loss import losses
from detailer.drawing.wording import notice_text
from detailer.inputs.dxf import Writing
from detailer.kinds.floor.basis import plate_of
from detailer.kinds.floor.remarks import remarks
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.floor import Floor, Side
from detailer.model.inspection import Inspection
from detailer.model.plate import Plate
from detailer.model.ties import Deck, Tie
from detailer.readback.concrete import compare_concrete, lines_of, origin_of
from detailer.readback.drawn.comparison import compare_traces, list_traces, listed, note_meaning
from detailer.readback.drawn.marks import TracedMark, named
from detailer.readback.drawn.traces import Trace, traces_of
from detailer.readback.drawn.verdict import judge_drawn, read_beside, thinner_than_called
from detailer.readback.labels import MarkLabel, labels_of
from detailer.readback.record import Record
from detailer.readback.schedule import ScheduleRow, schedule_of
from detailer.readback.side_views import fixed_texts
from detailer.readback.tables import tables_of
from detailer.readback.ties.bars import groups_of
from detailer.readback.ties.data import compare_basis, compare_laps, compare_ties, is_tie_label
from detailer.readback.ties.levels import loop_levels
from detailer.readback.unread import list_texts
from detailer.readback.views import DrawingView, Sheets, on
from detailer.readback.vocabulary import BARS, layers, pattern

_TOLERANCE = 5.0
"""mm by which a column that is drawn may miss the project's."""
_WIDEST_STRIP = 700.0
"""mm from a side along the span within which the first unit is looked for."""
_MOVED = 150.0
"""mm on paper that a callout's text may have been moved from its mark."""
_TIE_NAMES = re.compile(r"\s*\([A-Z]+\d+(, [A-Z]+\d+)*\)")
"""After a callout. An internal tie may well be called T12."""


def inspect_floor(sheets: Sheets, floor: Floor, record: Record, _: object) -> Inspection:
    """Reads the bars of the tie plan, and checks them against the floor's tie forces."""
    rules, plate = TieRules(floor, Parameters(floor.parameters, floor.annex)), plate_of(floor)
    tables = [table for paper in sheets.papers for table in tables_of(paper)]
    schedule = schedule_of(tables, record)
    compare_basis(sheets, rules, record)
    view, others = _plan(sheets, floor, plate, record)
    if view is None:
        return record.inspection(floor.id, [sheets.path], [plate], [])
    ties, lost, deck = ties_of(rules), list(losses(rules)), _deck(view, floor)
    names = {post.name for post in floor.posts} | {s.name for s in floor.supports} | {name for name, *_ in floor.grid}
    called = _read(view, floor, plate, schedule, _sites(ties, floor), names, record)
    ours = fixed_texts(sheets, tables) | _titles([*others, *sheets.papers], names | {tie.name for tie in ties})
    repeats = read_beside(sheets, others, schedule, ours, names, record)
    loops = loop_levels(repeats, floor)
    groups = groups_of(called, loops, rules)
    checked = check_ties(rules, ties, lost, groups, deck)

    def judge(read: Sequence[TracedMark]) -> Sequence[Finding]:
        if read is called:
            return checked.findings
        return check_ties(rules, ties, lost, groups_of(read, loops, rules), deck).findings

    judge_drawn(judge, called, groups, thinner_than_called(repeats, called, schedule, record), view, plate, record)
    compare_ties(view, tables, checked.verdicts, rules, record)
    compare_laps(others, rules, record)
    record.remarks += [notice_text(notice, "en") for notice in remarks(rules, checked.verdicts, checked.losses)]
    return record.inspection(floor.id, [sheets.path], [plate], groups)


def _titles(views: Sequence[DrawingView], names: Collection[str]) -> set[Writing]:
    """The texts that only name ties or members."""
    return {text for view in views for text in view.picture.writings if _only_names(text.text, names)}


def _only_names(text: str, names: Collection[str]) -> bool:
    """Whether a text only names ties or members, and has no other figure than its scale."""
    words = re.split(r"[\s,:;()*]+", re.sub(r"1:\d+", "", text))
    return len(words) > 1 and not any(re.search(r"\d", word) for word in words if word not in names)


def _plan(sheets: Sheets, floor: Floor, plate: Plate, record: Record) -> tuple[DrawingView | None, list[DrawingView]]:
    """The tie plan in the floor's axes, and the other views."""
    for view in (view for view in sheets.views if pattern("ties.plan").match(view.title)):
        if (origin := origin_of(lines_of(on(view.picture.strokes, "concrete")), plate.concrete)) is not None:
            plan = view.from_origin(origin)
            posts = shapely.transform(
                shapely.MultiLineString([p.footprint.exterior for p in floor.posts]), floor.turned
            )
            drawn = lines_of(on(plan.picture.strokes, "concrete"), on(plan.picture.discs, "concrete"))
            columns = posts.buffer(_TOLERANCE).difference(plate.concrete.boundary.buffer(2 * _TOLERANCE))
            compare_concrete(plan, drawn.difference(columns), plate, 3 * _TOLERANCE, record)
            return plan, [other for other in sheets.views if other is not view]
    note = "No viewport shows its outline under a title that names it. Restore those, or build again."
    record.fault(CheckId.NO_PLAN, note, None, plate=floor.id)
    return None, sheets.views


def _read(
    view: DrawingView,
    floor: Floor,
    plate: Plate,
    schedule: Mapping[str, ScheduleRow],
    sites: Mapping[str, shapely.Geometry],
    names: Collection[str],
    record: Record,
) -> list[TracedMark]:
    """The marks of the plan with their lines and dots."""
    texts = [replace(t, text=_TIE_NAMES.sub("", t.text)) for t in view.picture.writings if not is_tie_label(t)]
    plain = replace(view, picture=replace(view.picture, writings=texts))
    labels = labels_of(plain, schedule, _MOVED)
    for label in (label for label in labels if not label.called):
        note = f"Mark {label.mark} has no text that gives its bars."
        record.fault(CheckId.UNREADABLE_CALLOUT, note, view.place(label.centre))
    used = {label.writing for label in labels if label.writing} | {t for t in texts if _only_names(t.text, names)}
    list_texts(plain, used, names, "It has no mark, and was not counted.", record)
    traces = traces_of(on(view.picture.strokes, *BARS)) + _dots(view, floor)
    labels = listed(view, [label for label in labels if label.called], schedule, record)
    called, left = named(view, labels, traces, schedule, lambda row, trace, count: count, _homes(view, labels, sites))
    list_traces(view, left, plate, record)
    for each in called:
        compare_traces(view, each, plate, record)
        if each.traces:
            note_meaning(each, "level" if each.traces[0].legs else "upright", record)
    return called


def _dots(view: DrawingView, floor: Floor) -> list[Trace]:
    """The upright bars, each with the column that it stands in. An exploded dot is on layer 0."""
    names, found = layers(*BARS) | {"0"}, []
    for disc in (disc for disc in view.picture.discs if disc.filled and disc.layer.lower() in names):
        at = floor.turned(disc.centre)
        column = next((post.name for post in floor.posts if np.abs(at - post.at).max() < post.size / 2), "")
        found.append(Trace(np.array([disc.centre]), "", column))
    return found


def _sites(ties: Sequence[Tie], floor: Floor) -> dict[str, shapely.Geometry]:
    bands = {tie.name: shapely.union_all([site.band(-1, 1, 1) for site in tie.sites]) for tie in ties}
    return {name: shapely.transform(band, floor.turned) for name, band in bands.items()}


def _homes(
    view: DrawingView, labels: Sequence[MarkLabel], sites: Mapping[str, shapely.Geometry]
) -> dict[MarkLabel, shapely.Geometry]:
    """Where the ties act that each callout names in its brackets."""
    brackets = {text.at: found[0] for text in view.picture.writings if (found := _TIE_NAMES.search(text.text))}
    homes = {}
    for label in labels:
        own = re.findall(r"\w+", brackets.get(label.writing.at, "")) if label.writing else []
        if known := [sites[name] for name in own if name in sites]:
            homes[label] = shapely.union_all(known)
    return homes


def _deck(view: DrawingView, floor: Floor) -> Deck:
    """The units with the cast strips and the recesses as they are drawn: a moved bar needs its recess moved too."""
    units = shapely.transform(lines_of(on(view.picture.strokes, "opening")), floor.turned)
    strips = {side: _strip_width(side, units) for side in floor.sides if side.axis == 1}
    outlines = shapely.set_precision(lines_of(on(view.picture.strokes, "zone")), 0.01)
    return deck_of(floor, strips, [shapely.transform(shapely.build_area(shapely.node(outlines)), floor.turned)])


def _strip_width(side: Side, units: shapely.Geometry) -> float:
    """From a side along the span to the nearest drawn edge of a unit; 0 if none is near."""
    stations = side.start + side.length * np.array([0.17, 0.41, 0.59, 0.83])
    rays = [[side.point(along), side.point(along, -side.out * _WIDEST_STRIP)] for along in stations]
    crossings = shapely.get_coordinates(shapely.intersection(shapely.linestrings(rays), units))
    return float(np.abs(crossings[:, 0] - side.at).min()) if len(crossings) else 0.0
