"""Checks other people's drawings, whose views the project file maps."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import shapely

from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.design.demand import Demand
from detailer.design.rules import Rules
from detailer.inputs.dxf import Scan
from detailer.model.bars import BarGroup
from detailer.model.check_ids import CheckId
from detailer.model.inspection import Inspection, Place
from detailer.model.mapping import MappedView
from detailer.model.plate import FACES, Layer
from detailer.readback.cage import BarRun, PlateCage, covers_by_order
from detailer.readback.calculated import CalculatedElement
from detailer.readback.concrete import compare_concrete, lines_of
from detailer.readback.foreign.pairing import callouts_in, texts_of, writings_in
from detailer.readback.foreign.placing import TOLERANCE, PlacedView, matches, matching, placed
from detailer.readback.foreign.reading import ViewReader
from detailer.readback.foreign.runs import with_roles
from detailer.readback.judging import PlanView, judge, observations
from detailer.readback.record import Record
from detailer.readback.unread import list_texts, list_unseen, names_in
from detailer.readback.views import DrawingView

_AROUND = 30.0
"""mm on paper round a plate in which a callout may be its view's."""
_UNSEEN = "Not checked: the notes, sections and schedule of another office's drawing. Covers are the project's."


def inspect_foreign(
    views: Sequence[tuple[Path, Scan, MappedView]], calculated: Callable[[str], CalculatedElement]
) -> list[Inspection]:
    """Checks each element that the mapped views show. Its views may be in several drawings."""
    every = [
        placed(path, scan, view, next(plate for plate in calculated(view.element).plates if plate.id == view.plate))
        for path, scan, view in views
    ]
    return [_element(calculated(name), every) for name in dict.fromkeys(at.mapped.element for at in every)]


def _element(calculated: CalculatedElement, every: Sequence[PlacedView]) -> Inspection:
    name, record = calculated.structure.spec.id, Record()
    own, plans, groups = [at for at in every if at.mapped.element == name], list[PlanView](), list[BarGroup]()
    for demand in calculated.demands:
        rules = demand.rules
        views = [at for at in own if at.plate.id == rules.plate.id]
        runs, shown = _runs_in(views, rules, every, record)
        plans += shown
        groups += _groups(with_roles(runs, rules), demand, views, calculated, record)
    _list_the_rest(own, every, names_in(calculated.plates), record)
    findings, maps = judge(calculated.reinforced(groups))
    if any(finding.id is CheckId.CUT_LENGTH and not finding.holds for finding in findings):
        findings = [finding for finding in findings if finding.id is not CheckId.CUT_LENGTH]
        record.remarks.append("Not checked: the laps of bars that are drawn longer than the stock length.")
    record.observations += observations(findings, plans)
    record.remarks.append(_UNSEEN)
    calculated.remark(record)
    return record.inspection(name, list(dict.fromkeys(at.view.drawing for at in own)), calculated.plates, groups, maps)


def _runs_in(
    views: Sequence[PlacedView], rules: Rules, every: Sequence[PlacedView], record: Record
) -> tuple[list[BarRun], list[PlanView]]:
    """The bars in the views of one plate, each counted once; and what each view shows."""
    runs, plans = list[BarRun](), list[PlanView]()
    for at in views:
        found = _read(at, rules, every, record)
        shows = {(run.role, face, run.axis) for run in found for face in run.faces or (None,)}
        plans.append(PlanView(at.view, at.plate, (), shows))
        new = [run for run in found if not any(_again(run, other) for other in runs)]
        if len(new) < len(found):
            record.remarks.append(f"Bars that {at.mapped.key} repeats from another view were counted once.")
        runs += new
    if not runs:
        note = "No callout of its views was understood." if views else "No [[drawing_view]] shows it."
        record.fault(CheckId.NO_BARS_IN_PLATE, note, None, plate=rules.plate.id)
    return runs, plans


def _again(run: BarRun, other: BarRun) -> bool:
    """Whether two views show the same bars, as those of both faces often are."""
    if (run.role, run.faces, run.diameter, run.axis) != (other.role, other.faces, other.diameter, other.axis):
        return False
    a, b = (shapely.multipoints(each.ends.reshape(-1, 2)).convex_hull.buffer(150) for each in (run, other))
    return bool(a.intersection(b).area > 0.5 * max(a.area, b.area))


def _nearest(place: Place, every: Sequence[PlacedView]) -> list[PlacedView]:
    """The views that a point of a drawing is in, or is next to."""
    apart = {at: at.region.distance(shapely.Point(place.at)) for at in every if at.view.drawing == place.drawing}
    return [at for at, distance in apart.items() if distance <= min(*apart.values(), _AROUND * place.size) + 1e-9]


def _read(at: PlacedView, rules: Rules, every: Sequence[PlacedView], record: Record) -> list[BarRun]:
    picture, mapped = at.view.picture, at.mapped
    if mapped.concrete:
        drawn = lines_of(matching(picture.strokes, mapped.concrete), matching(picture.discs, mapped.concrete))
        compare_concrete(at.view, _without_crosses(drawn, at), at.plate, TOLERANCE, record)
    else:
        unseen = "the openings" if at.found else "the place, the outline and the openings"
        record.remarks.append(f"Not checked: {unseen} of {at.plate.id}, as {mapped.key} names no `concrete` layer.")
    callouts = [callout for callout in callouts_in(at) if at in _nearest(at.view.place(callout.point), every)]
    shared = [other for other in every if other is not at and other.region.equals(at.region)]
    for callout in callouts:
        if any(o.view.drawing == at.view.drawing and matches(callout.writing.layer, o.mapped.texts) for o in shared):
            note = f'"{callout.text}" is in two views. Give one view for both faces, or each its own `texts`.'
            record.fault(CheckId.CALLOUT_IN_TWO_VIEWS, note, at.view.place(callout.writing.at), plate=at.plate.id)
            break
    return list(ViewReader(at, rules, record).runs(callouts))


def _without_crosses(drawn: shapely.Geometry, at: PlacedView) -> shapely.Geometry:
    holes = shapely.union_all([opening.polygon for opening in at.plate.openings])
    return drawn.difference(holes.buffer(-TOLERANCE / 2))


def _groups(
    runs: Sequence[BarRun], demand: Demand, views: Sequence[PlacedView], calculated: CalculatedElement, record: Record
) -> list[BarGroup]:
    rules, orders = demand.rules, {at.mapped.outermost for at in views} - {None}
    if runs and len(orders) != 1:
        record.remarks.append(
            f"The views of {rules.plate.id} do not give `outermost`. Each layer was taken as the inner."
        )
    cage = PlateCage(rules, covers_by_order(rules, runs, orders.pop() if len(orders) == 1 else None), runs)
    plates, groups = {plate.id: plate for plate in calculated.plates}, list[BarGroup]()
    for run in (run for run in runs if run.role != "link"):
        if run.role == "loop":
            width = sum(cage.surface[Layer.of(face, run.axis)] for face in FACES)
            run = replace(run, beyond=(max(int(width), run.mandrel + 2 * run.diameter), run.beyond[1]))
        groups += cage.groups(run, plates)
    return groups + [cage.links(run, ReinforcedPlate.of(demand, groups)) for run in runs if run.role == "link"]


def _list_the_rest(own: Sequence[PlacedView], every: Sequence[PlacedView], names: set[str], record: Record) -> None:
    """What no view has read, save what is in another element's view."""
    places = [each.place for each in record.understood] + [each.place for each in record.unread]
    seen = {(place.drawing, round(place.at[0], 3), round(place.at[1], 3)) for place in places}
    for at in {at.view.drawing: at for at in own}.values():
        list_unseen(at.view.drawing, at.scan, record)
        for writing, text in texts_of(writings_in(at)):
            place = at.view.place(writing.at)
            near = _nearest(place, every)
            new = (place.drawing, round(place.at[0], 3), round(place.at[1], 3)) not in seen
            if new and text not in names and (not near or set(near) & set(own)):
                reason = "It is not understood, or not on a layer of `texts`." if near else "It is in no mapped view."
                record.pass_over(text, f"{reason} It was not counted.", replace(place, view=""))
        for layout in at.scan.layouts:
            paper = DrawingView(at.view.drawing, layout, name=layout.name, space=layout.name)
            list_texts(paper, (), names, "It is on a layout, and was not counted.", record)
