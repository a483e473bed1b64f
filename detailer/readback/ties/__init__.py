"""Checks our own drawing of a floor's ties."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import shapely

from detailer.check.ties import Checked, check_ties
from detailer.codes.parameters import Parameters
from detailer.design.ties import TieRules
from detailer.drawing.wording import notice_text
from detailer.geometry.arrays import Frame
from detailer.kinds import detail
from detailer.kinds.floor.remarks import remarks
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.floor import Floor
from detailer.model.inspection import Inspection
from detailer.model.plate import Plate
from detailer.model.ties import Deck, Tie
from detailer.readback.beside import fixed_texts
from detailer.readback.concrete import compare_concrete, lines_of, origin_of
from detailer.readback.drawn.agreeing import compare_traces, list_traces, listed, note_meaning
from detailer.readback.drawn.hints import Hints
from detailer.readback.drawn.naming import Called, named
from detailer.readback.drawn.traces import Trace, traces_of
from detailer.readback.drawn.verdict import read_beside, record_findings, weaker_reading, with_steel_to_spare
from detailer.readback.labels import Label, labels_of
from detailer.readback.leftovers import list_texts
from detailer.readback.record import Record
from detailer.readback.schedule import Listed, schedule_of
from detailer.readback.tables import tables_of
from detailer.readback.ties.bars import groups_of
from detailer.readback.ties.data import compare_basis, compare_laps, compare_ties, is_tie_label
from detailer.readback.views import Sheets, View, on
from detailer.readback.vocabulary import BARS, layers, pattern

_TOLERANCE = 5.0
_MOVED = 150.0
"""mm on paper that a callout's text may have been moved from its mark."""
_TIE_NAMES = re.compile(r"\s*\([A-Z]+\d+(, [A-Z]+\d+)*\)")
"""After a callout. An internal tie may well be called T12."""


def inspect_floor(sheets: Sheets, floor: Floor, record: Record, _: object) -> Inspection:
    layout, tables = detail(floor), [table for paper in sheets.papers for table in tables_of(paper)]
    assert layout.ties
    (plate,), schedule = layout.plates, schedule_of(tables, record) or {}
    compare_basis(sheets, layout, record)
    view, others = _plan(sheets, floor, plate, record)
    if view is None:
        return record.inspection(floor.id, [sheets.path], [plate], [])
    ties = [verdict.tie for verdict in layout.ties.verdicts]
    names = {post.name for post in floor.posts} | {s.name for s in floor.supports} | {name for name, *_ in floor.grid}
    hints, rules = Hints(layout.groups, Frame()), TieRules(floor, Parameters(floor.parameters, floor.annex))
    called = _read(view, plate, schedule, hints, _sites(ties, floor), names, record)
    deck, losses = _with_recesses(layout.ties.deck, view, floor), layout.ties.losses

    def check(read: Sequence[Called]) -> Checked:
        return check_ties(rules, ties, losses, groups_of(read, hints, floor), deck)

    def judge(read: Sequence[Called]) -> Sequence[Finding]:
        return (checked if read is called else check(read)).findings

    checked, ours = check(called), fixed_texts(sheets, tables)
    known = names | {tie.name for tie in ties}
    ours |= {
        text for each in (*others, *sheets.papers) for text in each.picture.writings if _only_names(text.text, known)
    }
    thinner = read_beside(sheets, others, called, schedule, ours, names, record)
    record_findings(with_steel_to_spare(judge, called, hints, record), view, plate, record)
    weaker_reading(judge, called, thinner, record)
    compare_ties(view, tables, checked.verdicts, rules, record)
    compare_laps(others, rules, record)
    record.remarks += [notice_text(notice, "en") for notice in remarks(rules, checked.verdicts, checked.losses)]
    return record.inspection(floor.id, [sheets.path], [plate], groups_of(called, hints, floor))


def _only_names(text: str, names: Collection[str]) -> bool:
    """A title or a note that names ties or members, and has no other figure than its scale."""
    words = re.split(r"[\s,:;()*]+", re.sub(r"1:\d+", "", text))
    return len(words) > 1 and not any(re.search(r"\d", word) for word in words if word not in names)


def _plan(sheets: Sheets, floor: Floor, plate: Plate, record: Record) -> tuple[View | None, list[View]]:
    """In the floor's axes; and the other views."""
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
    view: View,
    plate: Plate,
    schedule: Mapping[str, Listed],
    hints: Hints,
    sites: Mapping[str, shapely.Geometry],
    names: Collection[str],
    record: Record,
) -> list[Called]:
    texts = [replace(t, text=_TIE_NAMES.sub("", t.text)) for t in view.picture.writings if not is_tie_label(t)]
    plain = replace(view, picture=replace(view.picture, writings=texts))
    labels = labels_of(plain, schedule, _MOVED)
    for label in (label for label in labels if not label.called):
        note = f"Mark {label.mark} has no text that gives its bars."
        record.fault(CheckId.UNREADABLE_CALLOUT, note, view.place(label.centre))
    used = {label.writing for label in labels if label.writing} | {t for t in texts if _only_names(t.text, names)}
    list_texts(plain, used, names, "It has no mark, and was not counted.", record)
    of_dots = layers(*BARS) | {"0"}  # an exploded dot is on layer 0
    dots = [disc for disc in view.picture.discs if disc.filled and disc.layer.lower() in of_dots]
    traces = traces_of(on(view.picture.strokes, *BARS)) + [
        Trace(shapely.get_coordinates(shapely.Point(d.centre)), "") for d in dots
    ]
    labels = listed(view, [label for label in labels if label.called], schedule, record)
    called, left = named(
        view, labels, traces, schedule, hints, lambda row, trace, count: count, _homes(view, labels, sites)
    )
    list_traces(view, left, plate, record)
    for each in called:
        compare_traces(view, each, plate, record)
        if each.traces:
            note_meaning(each, "level" if each.traces[0].legs else "upright", record)
    return called


def _sites(ties: Sequence[Tie], floor: Floor) -> dict[str, shapely.Geometry]:
    bands = {tie.name: shapely.union_all([site.band(-1, 1, 1) for site in tie.sites]) for tie in ties}
    return {name: shapely.transform(band, floor.turned) for name, band in bands.items()}


def _homes(view: View, labels: Sequence[Label], sites: Mapping[str, shapely.Geometry]) -> dict[Label, shapely.Geometry]:
    """Where the ties act that each callout names in its brackets."""
    brackets = {text.at: found[0] for text in view.picture.writings if (found := _TIE_NAMES.search(text.text))}
    homes = {}
    for label in labels:
        own = re.findall(r"\w+", brackets.get(label.writing.at, "")) if label.writing else []
        if known := [sites[name] for name in own if name in sites]:
            homes[label] = shapely.union_all(known)
    return homes


def _with_recesses(deck: Deck, view: View, floor: Floor) -> Deck:
    """As they are drawn: a bar that has been moved needs its recess moved too."""
    outlines = shapely.set_precision(lines_of(on(view.picture.strokes, "zone")), 0.01)
    return replace(deck, recesses=shapely.transform(shapely.build_area(shapely.node(outlines)), floor.turned))
