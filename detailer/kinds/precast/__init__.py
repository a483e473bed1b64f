"""A precast wall: typed alone, as a line of storeys, or as a row of a factory's table."""

from typing import NoReturn

from detailer.kinds.registry import Kind, ProjectTable, deferred
from detailer.model.errors import InputError
from detailer.model.precast import WallSpec


def _no_forces(_: WallSpec) -> NoReturn:
    raise InputError("is a precast wall, which has no field of forces. Its report gives them for each member.")


KIND = Kind(
    name="precast_wall",
    tables=(
        ProjectTable("precast_wall", deferred("inputs.precast:read_wall"), deferred("inputs.precast.walls:WallKeys")),
        ProjectTable("wall_line", deferred("inputs.precast:read_line"), deferred("inputs.precast.lines:WallLineKeys")),
        ProjectTable(
            "precast_table",
            deferred("inputs.precast:read_table"),
            deferred("inputs.precast.tables:TableKeys"),
            "A factory's list of precast walls, in an xlsx or CSV file.",
        ),
    ),
    same_as=lambda wall: wall.same_as,
    detail=deferred("kinds.precast.detailing:detail_wall"),
    forces=_no_forces,
    sheets=deferred("drawing.precast:draw_wall"),
    chapter=deferred("report.precast:precast_chapter"),
    method=deferred("report.precast:precast_method"),
    read_back=deferred("readback.precast:inspect_wall"),
    reasons=deferred("export.viewer.precast_reasons:wall_reasons"),
    patches=deferred("export.viewer.precast_reasons:wall_patches"),
    model_entry=deferred("export.precast_json:wall_entry"),
    factory_made=True,
)
