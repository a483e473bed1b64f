"""Which views of our own drawing are plans or elevations, and of which plate."""

import re
from collections.abc import Sequence

import shapely

from detailer.drawing.plan_concrete import opening_size
from detailer.model.check_ids import CheckId
from detailer.model.plate import FACES, Face, Plate
from detailer.readback.concrete import compare_concrete, lines_of, origin_of
from detailer.readback.judging import PlanView
from detailer.readback.record import Record
from detailer.readback.views import DrawingView, Sheets, on
from detailer.readback.vocabulary import pattern

_TOLERANCE = 5.0
_OPENING = re.compile(r"\b(aukko|reikä|opening|hole)\b.*\d\d", re.IGNORECASE)
_FACES: dict[tuple[Face, ...], tuple[str, ...]] = {
    ("bottom",): ("plans.bottom", "plans.inner", "plans.back"),
    ("top",): ("plans.top", "plans.outer", "plans.front"),
    FACES: ("plans.both",),
}


def plans_of(sheets: Sheets, plates: Sequence[Plate], record: Record) -> tuple[list[PlanView], list[DrawingView]]:
    """The plans, and the other views."""
    plans, others = [], []
    for view in sheets.views:
        plate = _plate_of(view, plates)
        drawn = lines_of(on(view.picture.strokes, "concrete"), on(view.picture.discs, "concrete"))
        if plate and pattern("views.part").search(view.title):
            note = "Its groups run on in another part. Divide the slab into elements that each fit a sheet."
            record.fault(CheckId.PLAN_IN_PARTS, note, view.place(shapely.get_coordinates(drawn)[0]))
        elif plate and (origin := origin_of(drawn, plate.concrete)) is not None:
            faces = next((faces for faces, keys in _FACES.items() if pattern(*keys).search(view.title)), ())
            plans.append(plan := PlanView(view.from_origin(origin), plate, faces))
            _compare(plan, shapely.transform(drawn, lambda points, origin=origin: points - origin), record)
            continue
        others.append(view)
    for plate in plates:
        if not any(plan.plate is plate for plan in plans):
            note = "No viewport shows its outline under a title that names it. Restore those, or build again."
            record.fault(CheckId.NO_PLAN, note, None, plate=plate.id)
    return plans, others


def _plate_of(view: DrawingView, plates: Sequence[Plate]) -> Plate | None:
    if not view.title or pattern("views.section", "views.detail", "shelter.key_plan").match(view.title):
        return None
    if len(plates) == 1:
        return plates[0]
    for plate in plates:
        kind, _, number = plate.id.partition("-")
        if pattern(f"plates.{kind}", number=number).fullmatch(view.title.partition(":")[0].strip()):
            return plate
    return None


def _compare(plan: PlanView, drawn: shapely.Geometry, record: Record) -> None:
    view, plate = plan.view, plan.plate
    crosses = lines_of(on(view.picture.strokes, "opening"), on(view.picture.discs, "opening"))
    holes = shapely.union_all([opening.polygon for opening in plate.openings]).buffer(2 * view.scale)
    compare_concrete(view, shapely.GeometryCollection([drawn, crosses.difference(holes)]), plate, _TOLERANCE, record)
    _compare_names(plan, record)
    subtitle = " ".join(text.text for text in view.picture.writings if text.angle == 0 and text.align == 0)
    found = pattern("views.wall", "views.slab", "views.partition", thickness=r"(\d+)").search(subtitle)
    if found and abs((given := float(found[found.lastindex or 1])) - plate.thickness) > 0.5:
        note = f"The view gives a thickness of {given:g} mm, and the project {plate.thickness:g}."
        record.fault(
            CheckId.OTHER_DATA,
            note,
            view.place(plate.outline.bounds[::3]),
            (plate.thickness, given, "mm"),
            plate=plate.id,
        )


def _compare_names(plan: PlanView, record: Record) -> None:
    """The size that is written at an opening, and texts that speak of one that the project does not have."""
    openings = {opening.name: opening for opening in plan.plate.openings}
    for text in plan.view.picture.writings:
        name, _, size = text.text.rpartition(" ")
        place = plan.view.place(text.at)
        if name in openings and re.fullmatch(r"Ø\d+|\d+[×x]\d+", size):
            if size.replace("x", "×") != (own := opening_size(openings[name])):
                note = f'The view reads "{text.text}", and the project has {own or "another shape"}.'
                record.fault(CheckId.OTHER_DATA, note, place)
        elif text.text not in openings and _OPENING.search(text.text):
            record.pass_over(text.text, "The project has no such opening, and none was calculated.", place)
