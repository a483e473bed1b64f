"""Which views of our own drawing are plans or elevations, and of which plate."""

import re
from collections.abc import Sequence

import shapely

from detailer.drawing import setting_out
from detailer.drawing.plan_concrete import opening_size
from detailer.model.check_ids import CheckId
from detailer.model.inspection import Place
from detailer.model.plate import FACES, Face, Opening, Plate
from detailer.readback.concrete import compare_concrete, lines_of, origin_of
from detailer.readback.judging import PlanView
from detailer.readback.plates.bar_tables import TabledBars
from detailer.readback.record import Record
from detailer.readback.views import DrawingView, Sheets, on
from detailer.readback.vocabulary import names_plate, pattern

_TOLERANCE = 5.0
"""mm by which the concrete that is drawn may miss the project's."""
_SIZED = re.compile(r"(?P<name>.+) (?P<size>Ø\d+|\d+[×x]\d+)(?:, y = (?P<y>-?\d+))?")
"""The text at an opening, or at a row of equal sleeves."""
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
        _compare_key_plan(view, plates, record)
    return plans, others


def require_plans(plates: Sequence[Plate], plans: Sequence[PlanView], tabled: TabledBars, record: Record) -> None:
    """Notes the plates that the drawing does not show.

    Every plate needs a plan, unless it is in the table of walls and has no other openings than listed sleeves.
    """
    for plate in (plate for plate in plates if not any(plan.plate is plate for plan in plans)):
        if plate.id not in tabled.walls or len(plate.sleeves) < len(plate.openings):
            note = "No viewport shows its outline under a title that names it. Restore those, or build again."
            record.fault(CheckId.NO_PLAN, note, None, plate=plate.id)
            continue
        for sleeve in (sleeve for sleeve in plate.sleeves if (plate.id, sleeve.name) not in tabled.sleeves.listed):
            note = f"Sleeve {sleeve.name} is in no plan, and not in the table of sleeves."
            record.fault(CheckId.OTHER_CONCRETE, note, None, plate=plate.id)


def _plate_of(view: DrawingView, plates: Sequence[Plate]) -> Plate | None:
    if not view.title or pattern("views.section", "views.detail", "shelter.key_plan").match(view.title):
        return None
    if len(plates) == 1:
        return plates[0]
    return next((plate for plate in plates if names_plate(view.title.partition(":")[0].strip(), plate.id)), None)


def _compare(plan: PlanView, drawn: shapely.Geometry, record: Record) -> None:
    """Compares a plan's concrete, the sizes at its openings and its thickness with the project's."""
    view, plate = plan.view, plan.plate
    crosses = lines_of(on(view.picture.strokes, "opening"), on(view.picture.discs, "opening"))
    holes = shapely.union_all([opening.polygon for opening in plate.openings]).buffer(2 * view.scale)
    compare_concrete(view, shapely.GeometryCollection([drawn, crosses.difference(holes)]), plate, _TOLERANCE, record)
    _compare_names(plan, record)
    subtitle = " ".join(text.text for text in view.picture.writings if text.angle == 0 and text.align == 0)
    found = pattern("views.wall", "views.slab", "views.partition", thickness=r"(\d+)").search(subtitle)
    if found:
        _compare_thickness(float(found[found.lastindex or 1]), plate, view.place(plate.outline.bounds[::3]), record)


def _compare_key_plan(view: DrawingView, plates: Sequence[Plate], record: Record) -> None:
    """Compares the thickness that a key plan writes at each wall, which may have no other view."""
    named = pattern("tables.wall", "shelter.wall", name="(.+?)", thickness=r"(\d+)")
    for text in on(view.picture.writings, "title"):
        if found := named.match(text.text):
            name, thickness = sorted(filter(None, found.groups()), key=str.isdecimal)
            for plate in (plate for plate in plates if names_plate(name, plate.id)):
                _compare_thickness(float(thickness), plate, view.place(text.at), record)


def _compare_thickness(given: float, plate: Plate, place: Place, record: Record) -> None:
    if abs(given - plate.thickness) > 0.5:
        note = f"The view gives a thickness of {given:g} mm, and the project {plate.thickness:g}."
        record.fault(CheckId.OTHER_DATA, note, place, (plate.thickness, given, "mm"), plate=plate.id)


def _compare_names(plan: PlanView, record: Record) -> None:
    """Compares the size that is written at each opening, and lists texts that speak of one that the project lacks."""
    openings = {opening.name: opening for opening in plan.plate.openings}
    for text in plan.view.picture.writings:
        found, place = _SIZED.fullmatch(text.text), plan.view.place(text.at)
        names = [] if not found else [found["name"]] if found["name"] in openings else found["name"].split("–")
        if found and all(name in openings for name in names):
            for name in names:
                _compare_size(found, openings[name], plan.plate, place, record)
        elif text.text not in openings and _OPENING.search(text.text):
            record.pass_over(text.text, "The project has no such opening, and none was calculated.", place)


def _compare_size(found: re.Match[str], opening: Opening, plate: Plate, place: Place, record: Record) -> None:
    own, y = opening_size(opening), opening.polygon.centroid.y - setting_out.origin_of(plate)[1]
    if found["size"].replace("x", "×") != own or (found["y"] and abs(int(found["y"]) - y) > _TOLERANCE):
        own = f"{own}, y = {y:.0f}" if found["y"] else own
        note = f'The view reads "{found[0]}", and the project has {own or "another shape"}.'
        record.fault(CheckId.OTHER_DATA, note, place)
