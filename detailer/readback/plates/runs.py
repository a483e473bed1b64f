"""The bars of a callout in plan, by what is drawn and written alone. Where the two disagree, the weaker counts."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from detailer.design.rules import Rules
from detailer.drawing.placing import square_to
from detailer.geometry.arrays import Floats, norm
from detailer.model.bars import MAIN, Role
from detailer.model.check_ids import CheckId
from detailer.model.plate import Face, Plate
from detailer.model.shapes import Shape
from detailer.readback.cage import TRIMMERS, BarRun, listed_run, trimmer_role
from detailer.readback.judging import PlanView
from detailer.readback.lines import SQUARE, chain_of, length_of, nearest_side
from detailer.readback.plates.bar_tables.stepped import SteppedTable
from detailer.readback.plates.callouts import PlanCallout
from detailer.readback.plates.figures import PlanLine, links_in
from detailer.readback.plates.links import link_runs
from detailer.readback.plates.slanting import along_edges
from detailer.readback.record import Record
from detailer.readback.schedule import ScheduleRow
from detailer.readback.vocabulary import layers

_LENGTH = 10.0
"""mm by which a line may differ from its bar."""
_SIDESTEP, _FURTHEST_SIDESTEP = 0.9, 200.0
"""The share of its spacing, and the mm at most, by which the last end bar of a row may have stepped aside."""
_ONE_FACE = "The table of stepped bars gives mark {mark} on one face, and its callout on both. Correct either."


def runs_in(
    plan: PlanView, callouts: Sequence[PlanCallout], rules: Rules, stepped: SteppedTable, record: Record
) -> list[BarRun]:
    """The bars of a plan's callouts. Chairs carry nothing, and are left out."""
    lined = (drawn for drawn in callouts if drawn.figures and not drawn.is_of("chair"))
    runs = []
    for drawn in lined:
        if run := _drawn_run(drawn, record):
            runs += _whole_runs(drawn, run, rules, stepped, record)
    runs += link_runs([drawn for drawn in callouts if drawn.is_of("link")], links_in(plan.view), record)
    plan.shows.update((run.role, face, run.axis) for run in runs for face in run.faces or (None,))
    return runs


def _drawn_run(drawn: PlanCallout, record: Record) -> BarRun | None:
    """A callout's run with only the bars that are drawn; None if they cannot be counted."""
    if not (role := _role_of(drawn)):
        record.pass_over(drawn.called.text, "Bars of this shape are not counted.", drawn.place)
        return None
    if role in MAIN and np.abs(drawn.figures[0].along).max() < SQUARE:
        record.pass_over(drawn.called.text, "Bars that run along neither x nor y carry no bending.", drawn.place)
    run = listed_run(drawn.row, drawn.called, role, np.array([figure.leg for figure in drawn.figures]))
    if role not in (*MAIN, "corner"):
        return run
    return replace(run, faces=faces) if (faces := _faces(drawn, record)) else None


def _faces(drawn: PlanCallout, record: Record) -> tuple[Face, ...]:
    """Those that the callout names, or else the view's title. The two must agree."""
    called, titled = drawn.called.faces, drawn.plan.faces
    if not (called or titled):
        record.pass_over(drawn.called.text, "Neither it nor its view names a face.", drawn.place)
    elif called and len(titled) == 1 and titled[0] not in called:
        note = f'Mark {drawn.row.mark}, "{drawn.called.text}", is in the view "{drawn.plan.view.title}".'
        record.fault(CheckId.CALLOUT_OF_OTHER_FACE, note, drawn.place, plate=drawn.plan.plate.id)
    return called or titled


def _role_of(drawn: PlanCallout) -> Role | None:
    """What its bars are for: by their shape, layer and place, and the note in their row. None if we know no such."""
    row, figure = drawn.row, drawn.figures[0]
    if len(row.legs) > 2:
        return "loop" if row.angles == (90, 90) else None
    if row.legs:
        noted: list[Role] = [role for role in row.roles if role in ("corner", "starter", "dowel")]
        if drawn.plan.plate.jointed and len(noted) != 1:
            return "corner"
        return noted[0] if noted else "starter"
    on_layer = [role for role in MAIN if figure.layer.lower() in layers(f"bar_{role}") - layers("bar_other")]
    return on_layer[0] if len(on_layer) == 1 else _straight_role(row, figure, drawn.plan.plate)


def _straight_role(row: ScheduleRow, figure: PlanLine, plate: Plate) -> Role:
    """What a straight bar is for, if its layer does not tell that."""
    protrudes = not shapely.contains_xy(plate.outline, *figure.leg.T).all()
    fitting: tuple[Role, ...] = ("dowel", "starter", "corner") if protrudes else (*MAIN, "starter", "corner")
    noted = [role for role in row.roles if role in fitting]
    trimming = [role for role in row.roles if role in TRIMMERS]
    if figure.span is None and (trimming or not (noted or protrudes)):
        role = trimmer_role(plate, figure.leg)
        return role if role in trimming or not trimming else trimming[0]
    if noted:
        return noted[0]
    if protrudes:
        return "dowel" if row.galvanised else "starter"
    return "additional"


def _whole_runs(drawn: PlanCallout, run: BarRun, rules: Rules, stepped: SteppedTable, record: Record) -> list[BarRun]:
    """The run with every bar of its range. It is parted by face where the table of stepped bars gives its ends."""
    run, figure = _to_length(drawn, run, record), drawn.figures[0]
    if figure.span is None:
        _check_single(drawn, record)
        return [run]
    count = _count(drawn, run.role, record)
    if run.role == "dowel":
        return [replace(run, ends=_round_the_edge(rules.plate, run.ends[0], figure.span, count))]
    across = square_to(figure.along)
    first, last = (figure.span[[0, -1]] - run.ends[0, 0]) @ across
    offsets = np.sort(np.linspace(first, last, count))
    pitch = round(figure.width / (count - 1)) if count > 1 else 0
    whole = replace(run, ends=run.ends[0] + offsets[:, None, None] * across, spacing=(max(pitch, *run.spacing[:1], 1),))
    tabled = {face: bars for face in run.faces if (bars := stepped.take(drawn, face, whole.ends)) is not None}
    if tabled and len(tabled) == len(run.faces):
        return [replace(whole, faces=(face,), ends=bars) for face, bars in tabled.items()]
    if tabled:
        record.fault(CheckId.BAR_ROW_DIFFERS, _ONE_FACE.format(mark=run.mark), drawn.place, plate=rules.plate.id)
    shown = int(np.searchsorted(offsets, 0, side="right"))
    ends = along_edges(drawn, np.insert(whole.ends, shown, run.ends[0], axis=0), shown, rules, record)
    return [replace(whole, ends=np.delete(ends, shown, axis=0))]


def _to_length(drawn: PlanCallout, run: BarRun, record: Record) -> BarRun:
    """The run, no longer than its callout says, and with the legs that leave the plan."""
    row, figure = drawn.row, drawn.figures[0]
    least, most = map(float, drawn.lengths)
    if row.legs:
        legs = norm(np.diff(Shape(row.legs, row.angles, run.diameter, row.mandrel).corners(), axis=0))
        backwards = abs(legs[-1] - figure.reach) < abs(legs[0] - figure.reach)
        least = most = float(legs[-1 if backwards else 0])
        run = replace(run, beyond=(row.legs[::-1] if backwards else row.legs)[1:])
    if figure.bent != bool(row.legs):
        shapes = ("bent", "straight") if figure.bent else ("straight", "bent")
        drawn.disagrees(
            "it is drawn {}, and listed {}.".format(*shapes),
            (len(row.legs) or 1, 1 + figure.bent, "legs"),
            record,
        )
    elif not least - _LENGTH < figure.reach < most + _LENGTH:
        wanted = least if figure.reach < least else most
        what = "its leg" if row.legs else "it"
        drawn.disagrees(
            f"{what} is drawn {figure.reach:.0f} mm long.", (round(wanted), round(figure.reach), "mm"), record
        )
    spare = max(figure.reach - most, 0) * np.array([[0], [-1]] if row.legs else [[0.5], [-0.5]])
    return replace(run, ends=run.ends + spare * np.array([f.along for f in drawn.figures])[:, None])


def _check_single(drawn: PlanCallout, record: Record) -> None:
    """Compares the count and the spacing of bars that are all drawn with their callout."""
    figures, spacing = drawn.figures, drawn.called.spacing
    offsets = [float(figure.leg[0] @ square_to(figures[0].along)) for figure in figures]
    if len(figures) != drawn.count:
        note = f"{len(figures)} drawn, and no range line is tied to it by a dot."
        drawn.disagrees(note, (drawn.count, len(figures), "bars"), record)
    elif spacing and len(figures) > 1 and abs((pitch := np.ptp(offsets) / (len(figures) - 1)) - spacing[0]) > _LENGTH:
        drawn.disagrees(f"its bars are drawn {pitch:.0f} mm apart.", (spacing[0], round(pitch), "mm"), record)


def _count(drawn: PlanCallout, role: Role, record: Record) -> int:
    """How many bars a callout gives: no more than its range holds. Rows of dowels and starters may have gaps."""
    figure, count = drawn.figures[0], drawn.count
    if not drawn.called.spacing:
        return count
    assert figure.span is not None
    width, spacing = length_of(figure.span) if role == "dowel" else figure.width, drawn.called.spacing[0]
    wanted = (count - 1) * spacing
    sidestep = _LENGTH if role in MAIN else min(_SIDESTEP * spacing, _FURTHEST_SIDESTEP)
    held = math.floor((width + sidestep) / spacing) + 1
    if width < wanted - _SIDESTEP * spacing or (
        width > wanted + _SIDESTEP * spacing and role not in ("dowel", "starter")
    ):
        note = f"its range line is {width:.0f} mm long, and {count} bars at {spacing} take {wanted}."
        drawn.disagrees(note, (wanted, round(width), "mm"), record)
    elif held < count:
        record.pass_over(drawn.called.text, f"Its range holds only {held} bars, and no more were counted.", drawn.place)
    return min(count, held)


def _round_the_edge(plate: Plate, leg: Floats, span: Floats, count: int) -> Floats:
    """The dowels of a range. They stand square to their edge, and reach as far past it as the drawn one."""
    crossing = shapely.get_coordinates(shapely.shortest_line(plate.concrete.boundary, shapely.linestrings(leg)))[0]
    side = nearest_side(plate, crossing)
    chain = chain_of(plate, side)
    if len(span) == 2:
        feet = span[0] + np.linspace(0, 1, count)[:, None] * (span[1] - span[0])
        return np.asarray(leg + (((feet - crossing) @ side.tangent)[:, None] * side.tangent)[:, None])
    first, last = chain.locate(span[[0, -1]]).tolist()
    points, inward = chain.at(np.linspace(first, last, count))
    return np.asarray(points[:, None] + ((leg - crossing) @ side.inward)[:, None] * inward[:, None])
