"""Turns the callouts of our own plans into the bar model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.design.demand import Demand
from detailer.model.bars import MAIN, BarGroup
from detailer.model.check_ids import CheckId
from detailer.model.plate import Face, Layer
from detailer.readback.cage import Cage, Run, covers_by_order, pushed
from detailer.readback.calculated import Calculated
from detailer.readback.plates.callouts import Drawn, is_field
from detailer.readback.plates.figures import links_in
from detailer.readback.plates.known import Known
from detailer.readback.plates.runs import link_runs, outline_run, role_of, whole_run
from detailer.readback.record import Record

Covers = Mapping[str, Mapping[Layer, float] | None]


def rebuilt(callouts: Sequence[Drawn], covers: Covers, calculated: Calculated, record: Record) -> list[BarGroup]:
    """Chairs carry nothing, and are left out."""
    plates, layout = {plate.id: plate for plate in calculated.plates}, calculated.layout
    groups: list[BarGroup] = []
    links: list[tuple[Cage, Run, Demand]] = []
    for demand in calculated.demands:
        rules = demand.rules
        mine = [d for d in callouts if d.plan.plate.id == rules.plate.id and not is_field(d.called, d.row, "chair")]
        runs = {drawn: run for drawn in mine if drawn.figures and (run := _outline(drawn, record))}
        fields = [drawn for drawn in mine if is_field(drawn.called, drawn.row, "link")]
        outlines = [*runs.values(), *(outline_run(drawn, "link", ()) for drawn in fields)]
        given = covers[rules.plate.id]
        own = pushed(given, outlines) if given else covers_by_order(rules, outlines, None)
        cage, notes = Cage(rules, own, outlines), [n for n in layout.basis.layers if n.plate == rules.plate.id]
        known = Known(rules.plate, layout.groups if all(abs(own[n.layer] - n.cover) < 0.6 for n in notes) else ())
        for drawn, run in runs.items():
            found = known.bars(drawn, run.faces)
            groups += found or cage.groups(whole_run(drawn, run, rules, record), plates)
        for mark in sorted(cage.nudged):
            record.remarks.append(f"Mark {mark} was taken to lie up to 5 mm further from the edge, for its cover.")
        for plan in dict.fromkeys(drawn.plan for drawn in fields):
            dots, strange = links_in(plan.view), []
            for drawn in (drawn for drawn in fields if drawn.plan is plan):
                plan.shows.add(("link", None, 0))
                if match := known.links(drawn, dots):
                    groups.append(match[0])
                    dots = match[1]
                else:
                    strange.append(drawn)
            links += [(cage, run, demand) for run in link_runs(strange, dots, links_in(plan.view), record)]
    return groups + [cage.links(run, ReinforcedPlate.of(demand, groups)) for cage, run, demand in links]


def _outline(drawn: Drawn, record: Record) -> Run | None:
    if not (role := role_of(drawn)):
        record.pass_over(drawn.called.text, "Bars of this shape are not counted.", drawn.place)
        return None
    run = outline_run(drawn, role, drawn.called.faces)
    if role in (*MAIN, "corner"):
        run = replace(run, faces=_faces(drawn, record))
    drawn.plan.shows.update((role, face, run.axis) for face in run.faces or (None,))
    if role in MAIN and np.abs(drawn.figures[0].along).max() < 0.9998:
        record.pass_over(drawn.called.text, "Bars that run along neither x nor y carry no bending.", drawn.place)
    return run if run.faces or role not in (*MAIN, "corner") else None


def _faces(drawn: Drawn, record: Record) -> tuple[Face, ...]:
    """The callout and the view's title must agree."""
    called, titled = drawn.called.faces, drawn.plan.faces
    if not (called or titled):
        record.pass_over(drawn.called.text, "Neither it nor its view names a face.", drawn.place)
    elif called and len(titled) == 1 and titled[0] not in called:
        note = f'Mark {drawn.row.mark}, "{drawn.called.text}", is in the view "{drawn.plan.view.title}".'
        record.fault(CheckId.CALLOUT_OF_OTHER_FACE, note, drawn.place, plate=drawn.plan.plate.id)
    return called or titled
