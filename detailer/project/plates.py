"""Elements of one plate: slabs, blast walls and the escape passage."""

from typing import Annotated, Literal, cast

from pydantic import Field, SkipValidation
from shapely import Polygon

from detailer.codes.materials import STEELS
from detailer.model.brief import PlateBrief
from detailer.model.geometry import UPRIGHT, Frame
from detailer.model.materials import Materials
from detailer.model.plate import Plate
from detailer.project.bars import BarKeys, read_bars
from detailer.project.loads import LoadKeys, read_actions
from detailer.project.openings import OpeningKeys, with_openings
from detailer.project.outline import OutlineKeys, read_edges
from detailer.project.settings import Consequence, DetailingKeys, MaterialKeys, Settings
from detailer.project.supports import SupportKeys, with_supports
from detailer.project.table import Schema, Table
from detailer.project.values import FileName, Flag, whole, within

MOST_CELLS = 100_000
"""Finite elements in one plate; past this the solver needs more memory than a laptop has."""


class PlateKeys(OutlineKeys):
    id: FileName = Field(examples=['"L1"'])
    thickness: Annotated[float, within(40, 5000, "mm")] = Field(examples=["200"])
    count: Annotated[int, whole(1, 10_000)] = 1
    consequence: Consequence | None = None
    mesh_size: Annotated[float, within(20, 2000, "mm")] | None = None
    level: Annotated[float, within(-2_000_000, 2_000_000, "mm")] | None = None
    openings: SkipValidation[list[OpeningKeys]] = []
    supports: SkipValidation[list[SupportKeys]] = []
    loads: SkipValidation[LoadKeys | None] = None
    bars: SkipValidation[BarKeys | None] = None
    materials: SkipValidation[MaterialKeys | None] = None
    detailing: SkipValidation[DetailingKeys | None] = None
    parameters: SkipValidation[dict[str, float]] = {}


class PassageKeys(PlateKeys):
    wall: Flag = False


def read_plate_element(
    table: Table, inherited: Settings, *, kind: Literal["slab", "blast_wall", "passage"]
) -> PlateBrief | None:
    """Whatever can be checked is checked, even when the element turns out to be of no use."""
    wall = kind == "blast_wall" or (kind == "passage" and table.data.get("wall") is True)
    keys = table.read(PassageKeys if kind == "passage" else PlateKeys)
    settings = inherited.overridden(table, keys.consequence if keys else None)
    openings, supports = _entries(table, "openings", OpeningKeys), _entries(table, "supports", SupportKeys)
    plate = _bare_plate(table, keys, settings, wall)
    if plate:
        plate = with_supports(with_openings(plate, openings), supports)
    actions = read_actions(table.child("loads"), plate)
    bars = read_bars(table.child("bars"), wall, plate if settings.materials(table) else None)
    if keys is None or plate is None:
        return None
    consequence = cast(Literal["CC1", "CC2", "CC3"], settings.consequence)
    return PlateBrief(
        keys.id, kind, plate, actions, keys.count, consequence, bars,
        settings.detailing, settings.parameters, keys.mesh_size, keys.level, settings.annex,
    )  # fmt: skip


def _entries(table: Table, key: str, schema: type[Schema]) -> list[tuple[Table, Schema]]:
    return [(entry, keys) for entry in table.children(key) if (keys := entry.read(schema))]


def _bare_plate(table: Table, keys: PlateKeys | None, settings: Settings, wall: bool) -> Plate | None:
    """Stand-ins take the place of values already refused, so that the geometry is still examined."""
    outline = keys or table.quietly(OutlineKeys)
    edges = read_edges(table, outline) if outline else None
    materials = settings.materials(table)
    if keys and materials:
        check_cover(table, "thickness", keys.thickness, materials.cover, min(settings.detailing.diameters))
    if edges is None:
        return None
    name, thickness = (keys.id, keys.thickness) if keys else ("", 0.0)
    plate = Plate(name, wall, thickness, materials or STAND_IN, edges, frame=UPRIGHT if wall else Frame())
    if any(part.is_empty or not isinstance(part, Polygon) for part in (plate.span, plate.clear)):
        table.error(
            "bearing",
            "the bearings are too wide: they leave no span, or cut it in pieces. "
            "Give narrower ones; the outline is the concrete's outer edge.",
        )
        return None
    if keys and keys.mesh_size and plate.span.area / keys.mesh_size**2 > MOST_CELLS:
        least = int((plate.span.area / MOST_CELLS) ** 0.5) + 1
        table.error("mesh_size", f"makes over {MOST_CELLS} finite elements. Give at least {least} mm.")
    return plate


def check_cover(table: Table, key: str, thickness: float, cover: float, diameter: int) -> None:
    if (least := 2 * cover + 4 * diameter) > thickness:
        table.error(
            key,
            f"{thickness:g} mm has no room for two meshes of {diameter} mm bars inside a cover of "
            f"{cover:g} mm. Give at least {least:g} mm, or a smaller `cover`.",
        )


STAND_IN = Materials("C30/37", 30.0, STEELS["B500B"], ("XC1",), 20.0)
