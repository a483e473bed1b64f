"""The table of one shelter."""

from typing import Annotated, Literal, cast, get_args

from pydantic import Field, SkipValidation
from shapely import Polygon

from detailer.geometry.arrays import Point
from detailer.inputs.architect import DrawnOutline, DrawnRing, drawn_outline, is_drawn
from detailer.inputs.figures import given, simple_ring
from detailer.inputs.forces import ForceKeys, read_forces
from detailer.inputs.outline import GREATEST_AREA, GREATEST_SIZE, for_each_edge
from detailer.inputs.plates import STAND_IN, MeshSize, check_cover, check_mesh
from detailer.inputs.settings import Consequence, SettingKeys, Settings
from detailer.inputs.shelter.bars import ShelterBarKeys, read_shelter_bars
from detailer.inputs.shelter.loads import ShelterLoadKeys, floor_actions, read_earth, roof_actions
from detailer.inputs.shelter.openings import ShelterOpeningKeys, with_shelter_openings
from detailer.inputs.shelter.partitions import PartitionKeys, read_partitions
from detailer.inputs.shelter.plates import ShelterGeometry, extents, level_plate, upright_plate
from detailer.inputs.shelter.runs import WallRun
from detailer.inputs.shelter.walls import read_walls
from detailer.inputs.table import Keys, Table
from detailer.inputs.values import ONE_OR_LIST, Count, ElementId, Level, one_of, shown, within
from detailer.model.plate import Plate
from detailer.model.shelter import FLOOR, ROOF, Base, ShelterSpec

Thickness = Annotated[float, within(40, 5000, "mm")]

MOST_WALLS = 60


_STAND_INS = {"height": 10_000, "walls": 300, "roof": 300, "floor": 300, "base": "suspended"}
"""For refused values, so that the plan and the openings are still examined."""


class ShapeKeys(Keys):
    outline: DrawnRing = Field(examples=["[[0, 0], [6000, 0], [6000, 4000], [0, 4000]]"])
    """The walls' inner faces: corners in mm, or a table that names the layer of a DXF."""
    height: Annotated[float, within(1000, 10_000, "mm")] = Field(examples=["2400"])
    """The clear height, mm."""
    walls: Annotated[list[Thickness], ONE_OR_LIST] = Field(examples=["300"])
    """The thickness of the outer walls, mm: one for all, or one for each."""
    roof: Thickness = Field(examples=["300"])
    """Its thickness, mm."""
    floor: Thickness = Field(examples=["150"])
    """Its thickness, mm."""
    base: Annotated[Base, one_of(get_args(Base))] = "pinned"
    """The walls' foot: pinned or fixed, with a floor on the ground; suspended, with one over open air."""


class ShelterKeys(SettingKeys, ShapeKeys):
    """A civil-defence shelter."""

    id: ElementId = Field(examples=['"VSS1"'])
    grade: Annotated[Literal["S1", "S2"], one_of(("S1", "S2"))] = Field(alias="class", examples=['"S1"'])
    """The shelter's class, S1 or S2."""
    ground: Annotated[Literal["soil", "rock"], one_of(("soil", "rock"))] = "rock"
    """S2 only: sets the shock."""
    above_ground: SkipValidation[bool | list[int]] = True
    """S2 only: the walls that take 400 kN/m²; true, false or their numbers."""
    count: Count = 1
    consequence: Consequence | None = None
    mesh_size: MeshSize | None = None
    level: Level | None = None
    """Of the floor's top above datum, mm."""
    partitions: SkipValidation[list[PartitionKeys]] = []
    openings: SkipValidation[list[ShelterOpeningKeys]] = []
    loads: SkipValidation[ShelterLoadKeys | None] = None
    bars: SkipValidation[ShelterBarKeys | None] = None
    forces: SkipValidation[ForceKeys | None] = None


def read_shelter(table: Table, inherited: Settings) -> ShelterSpec | None:
    """Whatever can be checked is checked, even when the shelter turns out to be of no use."""
    keys = table.read(ShelterKeys)
    settings = inherited.overridden(table, keys.consequence if keys else None)
    drawn = drawn_outline(table) if is_drawn(table) else None
    shape, whole = _shape(table, keys or table.quietly(ShapeKeys, **_STAND_INS), settings, drawn)
    plates = with_shelter_openings(table, shape, _plates(shape) if shape else {}, drawn, whole)
    loads = table.child("loads")
    actions, earth = roof_actions(loads, plates.get(ROOF)), read_earth(loads, len(shape.walls) if shape else None)
    on_floor = floor_actions(loads, plates.get(FLOOR), bool(shape and shape.base == "suspended"))
    bars = read_shelter_bars(table.child("bars"), list(plates.values()) if whole and settings.materials(table) else [])
    on_ground = not shape or shape.base != "suspended"
    forces = read_forces(table, list(plates), shelter=True, has_floor=True, on_ground=on_ground)
    if keys is None or shape is None or not whole:
        return None
    uprights, count = [plates[run.id] for run in shape.runs], len(shape.walls)
    check_mesh(table, keys.mesh_size, sum(plate.outline.area for plate in plates.values()))
    return ShelterSpec(
        keys.id, keys.grade, keys.base, keys.height, plates[ROOF], plates[FLOOR],
        tuple(uprights[:count]), tuple(uprights[count:]), extents(shape, uprights), shape.rooms,
        actions, on_floor, earth, _above_ground(table, keys.grade, count), keys.ground, bars, keys.count,
        cast(Literal["CC1", "CC2", "CC3"], settings.consequence), settings.detailing, settings.parameters,
        keys.mesh_size, keys.level, annex=settings.annex, forces=forces,
    )  # fmt: skip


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


def _shape(
    table: Table, keys: ShapeKeys | None, settings: Settings, drawn: DrawnOutline | None
) -> tuple[ShelterGeometry | None, bool]:
    """And whether it has its partitions: if one of them is refused, it has none."""
    walls = _walls(table, keys, drawn) if keys else None
    partitions, materials = read_partitions(table, walls), settings.materials(table)
    if keys is None or walls is None:
        return None, False
    if materials:
        own = {"walls": min(keys.walls), "roof": keys.roof, "floor": keys.floor}
        members = [(table, key, thickness) for key, thickness in own.items()]
        for i, run in enumerate(partitions or ()):
            members.append((table.children("partitions")[i], "thickness", run.thickness))
        for entry, key, thickness in members:
            check_cover(entry, key, thickness, materials.cover, min(settings.detailing.diameters))
    shape = ShelterGeometry(
        walls, partitions or [], keys.height, keys.roof, keys.floor, keys.base, materials or STAND_IN
    )
    return shape, partitions is not None


def _walls(table: Table, keys: ShapeKeys, drawn: DrawnOutline | None) -> list[WallRun] | None:
    points = _drawn_plan(table, drawn) if drawn else keys.outline
    if not points or (ring := simple_ring(table, "outline", points)) is None:
        return None
    left, low, right, high = Polygon(ring).bounds
    if max(right - left, high - low) > GREATEST_SIZE or Polygon(ring).area > GREATEST_AREA or len(ring) > MOST_WALLS:
        limits = f"{GREATEST_SIZE / 1e3:g} m, {GREATEST_AREA / 1e6:g} m² and {MOST_WALLS} walls"
        table.error("outline", f"is past the limits of {limits}. Check it, or divide the shelter.")
        return None
    thicknesses = for_each_edge(table, "walls", keys.walls, len(ring), drawn)
    return read_walls(table, ring, thicknesses) if thicknesses else None


def _plates(shape: ShelterGeometry) -> dict[str, Plate]:
    level = {name: level_plate(shape, name) for name in (ROOF, FLOOR)}
    return level | {run.id: upright_plate(shape, run) for run in shape.runs}


def _drawn_plan(table: Table, drawn: DrawnOutline) -> list[Point]:
    if curves := [run for run in drawn.outline.runs if len(run) > 2]:
        start = drawn.placing.shown(curves[0][0])
        table.error("outline", f"has a curve from {start}, and a shelter's walls are straight. Draw them so.")
        return []
    if drawn.holes:
        table.error(
            "outline",
            f"has another figure inside it, round {drawn.place(drawn.holes[0])}. If that is the walls' inner face, "
            f"add `at = {drawn.place(drawn.holes[0])}`; otherwise move it to another layer.",
        )
        return []
    return drawn.outline.ring
