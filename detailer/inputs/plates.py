"""Elements of one plate: slabs, blast walls and the escape passage."""

from typing import Annotated, Literal, cast

from pydantic import Field, SkipValidation
from shapely import Polygon

from detailer.codes.materials import STEELS
from detailer.geometry.arrays import UPRIGHT, Frame
from detailer.inputs.architect import DrawnOutline, drawn_outline, is_drawn, opening_entries
from detailer.inputs.bars import SlabBarKeys, WallBarKeys, read_bars
from detailer.inputs.forces import ForceKeys, read_forces
from detailer.inputs.loads import LoadKeys, read_actions
from detailer.inputs.openings import OpeningKeys, with_openings
from detailer.inputs.outline import OutlineKeys, read_edges
from detailer.inputs.settings import Consequence, SettingKeys, Settings
from detailer.inputs.supports import SupportKeys, with_supports
from detailer.inputs.table import Table
from detailer.inputs.values import Count, ElementId, Flag, Level, within
from detailer.model.materials import Materials
from detailer.model.plate import Plate
from detailer.model.spec import PlateSpec

MOST_CELLS = 100_000
"""Finite elements in one plate; past this the solver needs more memory than a laptop has."""


MeshSize = Annotated[float, within(20, 2000, "mm"), "Of the finite elements, mm. By default it follows from the spans."]


class PlateKeys(SettingKeys, OutlineKeys):
    id: ElementId = Field(examples=['"L1"'])
    thickness: Annotated[float, within(40, 5000, "mm")] = Field(examples=["200"])
    """Of the concrete, mm."""
    count: Count = 1
    consequence: Consequence | None = None
    mesh_size: MeshSize | None = None
    level: Level | None = None
    """Above datum, mm: of a slab's top face, or of y = 0 in a wall."""
    openings: SkipValidation[list[OpeningKeys]] = []
    supports: SkipValidation[list[SupportKeys]] = []
    loads: SkipValidation[LoadKeys | None] = None
    forces: SkipValidation[ForceKeys | None] = None


class SlabKeys(PlateKeys):
    """A cast-in-place slab."""

    bars: SkipValidation[SlabBarKeys | None] = None


class BlastWallKeys(PlateKeys):
    """The blast wall of a rock shelter, seen from outside with y up."""

    bars: SkipValidation[WallBarKeys | None] = None


class PassageKeys(PlateKeys):
    """A slab or a wall of an escape passage."""

    wall: Flag = False
    """With true it is upright, with y up."""
    bars: SkipValidation[SlabBarKeys | WallBarKeys | None] = None


def read_slab(table: Table, inherited: Settings) -> PlateSpec | None:
    return read_plate_element(table, inherited, "slab", SlabKeys, wall=False, shelter=False)


def read_blast_wall(table: Table, inherited: Settings) -> PlateSpec | None:
    return read_plate_element(table, inherited, "blast_wall", BlastWallKeys, wall=True, shelter=True)


def read_passage(table: Table, inherited: Settings) -> PlateSpec | None:
    wall = table.data.get("wall") is True
    return read_plate_element(table, inherited, "passage", PassageKeys, wall=wall, shelter=True)


def read_plate_element(
    table: Table, inherited: Settings, kind: str, model: type[PlateKeys], *, wall: bool, shelter: bool
) -> PlateSpec | None:
    """An element of one plate. Part of a `shelter` has doors and valves, and combinations of attack.

    Whatever can be checked is checked, even when the element turns out to be of no use.
    """
    keys = table.read(model)
    settings = inherited.overridden(table, keys.consequence if keys else None)
    drawn = drawn_outline(table) if is_drawn(table) else None
    plate = _bare_plate(table, keys, settings, wall, drawn)
    outline = plate.outline if plate else None
    openings = opening_entries(table, OpeningKeys, drawn, outline, "kinds" if shelter else "holes")
    supports = table.entries("supports", SupportKeys)
    if plate:
        plate = with_supports(with_openings(plate, openings), supports)
    actions = read_actions(table.child("loads"), plate)
    bars = read_bars(table.child("bars"), wall, plate if settings.materials(table) else None)
    forces = read_forces(table, [keys.id] if keys else [], shelter=shelter)
    if keys is None or plate is None:
        return None
    consequence = cast(Literal["CC1", "CC2", "CC3"], settings.consequence)
    return PlateSpec(
        keys.id, kind, plate, actions, keys.count, consequence, bars,
        settings.detailing, settings.parameters, keys.mesh_size, keys.level, settings.annex, forces,
    )  # fmt: skip


def _bare_plate(
    table: Table, keys: PlateKeys | None, settings: Settings, wall: bool, drawn: DrawnOutline | None
) -> Plate | None:
    """Stand-ins take the place of values already refused, so that the geometry is still examined."""
    outline = keys or table.quietly(OutlineKeys, edges="free", bearing=None)
    edges = read_edges(table, outline, drawn) if outline else None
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
    check_mesh(table, keys.mesh_size if keys else None, plate.span.area)
    return plate


def check_mesh(table: Table, size: float | None, area: float) -> None:
    if size and area / size**2 > MOST_CELLS:
        least = int((area / MOST_CELLS) ** 0.5) + 1
        table.error("mesh_size", f"passes the limit of {MOST_CELLS} finite elements. Give at least {least} mm.")


def check_cover(table: Table, key: str, thickness: float, cover: float, diameter: int) -> None:
    if (least := 2 * cover + 4 * diameter) > thickness:
        table.error(
            key,
            f"{thickness:g} mm has no room for two meshes of {diameter} mm bars inside a cover of "
            f"{cover:g} mm. Give at least {least:g} mm, or a smaller `cover`.",
        )


STAND_IN = Materials("C30/37", 30.0, STEELS["B500B"], ("XC1",), 20.0)
