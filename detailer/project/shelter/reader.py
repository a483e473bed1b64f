"""The table of one shelter."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, cast, get_args

from pydantic import BaseModel, Field, SkipValidation
from shapely import Polygon

from detailer.model.plate import Plate
from detailer.model.shelter import FLOOR, ROOF, Base, ShelterBrief
from detailer.project.figures import given, simple_ring
from detailer.project.outline import GREATEST_AREA, GREATEST_SIZE, for_each_edge
from detailer.project.plates import MOST_CELLS, STAND_IN, check_cover
from detailer.project.settings import Consequence, Settings
from detailer.project.shelter.bars import read_shelter_bars
from detailer.project.shelter.loads import floor_actions, read_earth, roof_actions
from detailer.project.shelter.openings import with_shelter_openings
from detailer.project.shelter.partitions import read_partitions
from detailer.project.shelter.plates import Shape, extents, level_plate, upright_plate
from detailer.project.shelter.runs import Run
from detailer.project.shelter.walls import read_walls
from detailer.project.table import Table
from detailer.project.values import ONE_OR_LIST, FileName, Ring, one_of, shown, whole, within, word

Thickness = Annotated[float, within(40, 5000, "mm")]

MOST_WALLS = 60


class ShapeKeys(BaseModel):
    outline: Ring = Field(examples=["[[0, 0], [6000, 0], [6000, 4000], [0, 4000]]"])
    height: Annotated[float, within(1000, 10_000, "mm")] = Field(examples=["2400"])
    walls: Annotated[list[Thickness], ONE_OR_LIST] = Field(examples=["300"])
    roof: Thickness = Field(examples=["300"])
    floor: Thickness = Field(examples=["150"])
    base: Annotated[Base, one_of(get_args(Base))] = "pinned"


class ShelterKeys(ShapeKeys):
    """All but `class`, which cannot be a field's name."""

    id: FileName = Field(examples=['"VSS1"'])
    ground: Annotated[Literal["soil", "rock"], one_of(("soil", "rock"))] = "rock"
    count: Annotated[int, whole(1, 10_000)] = 1
    consequence: Consequence | None = None
    mesh_size: Annotated[float, within(20, 2000, "mm")] | None = None
    level: Annotated[float, within(-2_000_000, 2_000_000, "mm")] | None = None
    above_ground: SkipValidation[Any] = True
    partitions: SkipValidation[Any] = None
    openings: SkipValidation[Any] = None
    loads: SkipValidation[Any] = None
    bars: SkipValidation[Any] = None
    materials: SkipValidation[Any] = None
    detailing: SkipValidation[Any] = None
    parameters: SkipValidation[Any] = None


def read_shelter(table: Table, inherited: Settings) -> ShelterBrief | None:
    """Whatever can be checked is checked, even when the shelter turns out to be of no use."""
    own = table.only(table.data.keys() - {"class"})
    keys, shelter_class = own.read(ShelterKeys), _class(table)
    settings = inherited.overridden(table, keys.consequence if keys else None)
    shape = _shape(table, keys or own.quietly(ShapeKeys), settings)
    plates = with_shelter_openings(table, shape, _plates(shape) if shape else {})
    loads = table.child("loads")
    actions, earth = roof_actions(loads, plates.get(ROOF)), read_earth(loads, len(shape.walls) if shape else None)
    on_floor = floor_actions(loads, plates.get(FLOOR), bool(shape and shape.base == "suspended"))
    bars = read_shelter_bars(table.child("bars"), list(plates.values()) if settings.materials(table) else [])
    if keys is None or shape is None or shelter_class is None:
        return None
    uprights, count = [plates[run.id] for run in shape.runs], len(shape.walls)
    _check_mesh(table, keys.mesh_size, plates)
    return ShelterBrief(
        keys.id, shelter_class, keys.base, keys.height, plates[ROOF], plates[FLOOR],
        tuple(uprights[:count]), tuple(uprights[count:]), extents(shape, uprights), shape.rooms,
        actions, on_floor, earth, _above_ground(table, shelter_class, count), keys.ground, bars, keys.count,
        cast(Literal["CC1", "CC2", "CC3"], settings.consequence), settings.detailing, settings.parameters,
        keys.mesh_size, keys.level, annex=settings.annex,
    )  # fmt: skip


def _class(table: Table) -> Literal["S1", "S2"] | None:
    if "class" not in table.data:
        table.error("class", 'is missing. Add it, as in `class = "S1"`.')
        return None
    try:
        return cast(Literal["S1", "S2"], word(table.data["class"], ("S1", "S2")))
    except ValueError as error:
        table.error("class", str(error))
        return None


def _above_ground(table: Table, shelter_class: str, count: int) -> frozenset[str]:
    if shelter_class == "S1":
        for key in given(table, "above_ground", "ground"):
            table.error(key, "changes the loads of class S2 only. Remove it.")
        return frozenset()
    value = table.data.get("above_ground", True)
    numbers = list(range(1, count + 1)) * value if isinstance(value, bool) else value
    if not isinstance(numbers, list) or not all(type(n) is int and 1 <= n <= count for n in numbers):
        table.error("above_ground", f"{shown(value)} is not true, false or a list of walls from 1 to {count}.")
        return frozenset()
    return frozenset(f"wall-{number}" for number in numbers)


def _shape(table: Table, keys: ShapeKeys | None, settings: Settings) -> Shape | None:
    walls = _walls(table, keys) if keys else None
    partitions, materials = read_partitions(table, walls), settings.materials(table)
    if keys is None or walls is None or partitions is None:
        return None
    if materials:
        members = [(table, "walls", min(keys.walls)), (table, "roof", keys.roof), (table, "floor", keys.floor)]
        members += [
            (t, "thickness", run.thickness) for t, run in zip(table.children("partitions"), partitions, strict=True)
        ]
        for entry, key, thickness in members:
            check_cover(entry, key, thickness, materials.cover, min(settings.detailing.diameters))
    return Shape(walls, partitions, keys.height, keys.roof, keys.floor, keys.base, materials or STAND_IN)


def _walls(table: Table, keys: ShapeKeys) -> list[Run] | None:
    if (ring := simple_ring(table, "outline", keys.outline)) is None:
        return None
    left, low, right, high = Polygon(ring).bounds
    if max(right - left, high - low) > GREATEST_SIZE or Polygon(ring).area > GREATEST_AREA or len(ring) > MOST_WALLS:
        limits = f"{GREATEST_SIZE / 1e3:g} m, {GREATEST_AREA / 1e6:g} m² and {MOST_WALLS} walls"
        table.error("outline", f"is past the limits of {limits}. Check it, or divide the shelter.")
        return None
    thicknesses = for_each_edge(table, "walls", keys.walls, len(ring))
    return read_walls(table, ring, thicknesses) if thicknesses else None


def _plates(shape: Shape) -> dict[str, Plate]:
    level = {name: level_plate(shape, name) for name in (ROOF, FLOOR)}
    return level | {run.id: upright_plate(shape, run) for run in shape.runs}


def _check_mesh(table: Table, size: float | None, plates: Mapping[str, Plate]) -> None:
    area = sum(plate.outline.area for plate in plates.values())
    if size and area / size**2 > MOST_CELLS:
        least = int((area / MOST_CELLS) ** 0.5) + 1
        table.error("mesh_size", f"makes over {MOST_CELLS} finite elements. Give at least {least} mm.")
