"""A floor of precast units, tied against progressive collapse."""

from typing import NoReturn

from detailer.kinds.registry import Kind, ProjectTable, deferred
from detailer.model.errors import InputError
from detailer.model.floor import Floor


def _no_forces(_: Floor) -> NoReturn:
    raise InputError("is a floor of precast units, which has no field of forces. Its report gives the ties'.")


KIND = Kind(
    name="floor",
    tables=(ProjectTable("floor", deferred("inputs.floor:read_floor"), deferred("inputs.floor.keys:FloorKeys")),),
    detail=deferred("kinds.floor.detailing:detail_floor"),
    forces=_no_forces,
    sheets=deferred("drawing.ties.sheets:tie_sheets"),
    chapter=deferred("report.ties:ties_chapter"),
    topics=deferred("report.ties:tie_topics"),
    read_back=deferred("readback.ties:inspect_floor"),
    reasons=deferred("export.viewer.precast_reasons:tie_reasons"),
    patches=deferred("export.viewer.precast_reasons:tie_patches"),
    model_entry=deferred("export.precast_json:floor_entry"),
    counted_roles=(("tie", "Ties"), ("joint-dowel", "Dowels")),
)
