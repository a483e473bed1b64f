"""A wall line: the takedown of its loads, and a wall for every storey."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

from pydantic import Field, SkipValidation

from detailer.codes import actions
from detailer.codes.materials import CONCRETE_WEIGHT
from detailer.codes.parameters import Parameters
from detailer.inputs.precast.walls import (
    STAND_INS,
    Category,
    CommonKeys,
    Eccentricity,
    Height,
    JointShear,
    Thickness,
    Wind,
    wall_of,
    within_thickness,
)
from detailer.inputs.settings import Settings
from detailer.inputs.table import Keys, Table
from detailer.inputs.values import ONE_OR_LIST, one_of, whole, within
from detailer.model.precast import LineLoads, WallLoads, WallSpec

AreaLoad = Annotated[float, within(0, 100, "kN/m²")]


class RoofKeys(Keys):
    permanent: AreaLoad = Field(examples=["6.4"])
    """With own weight, kN/m²."""


class StoreyLoadKeys(RoofKeys):
    imposed: AreaLoad = Field(examples=["2.0"])
    """kN/m²."""
    category: Category = "A"


class WallLineKeys(CommonKeys):
    """A line of precast walls, one a storey, with the takedown of their loads."""

    storeys: Annotated[int, whole(1, 40)] = Field(examples=["8"])
    """Gives the walls ID-1, on the ground, to ID-N."""
    height: Annotated[list[Height], ONE_OR_LIST] = Field(examples=["2585"])
    """mm: one for all storeys, or a list from the ground up."""
    thickness: Annotated[list[Thickness], ONE_OR_LIST] = Field(examples=["160"])
    """mm: one for all storeys, or a list from the ground up."""
    floor_thickness: Annotated[float, within(100, 1000, "mm")] = 400.0
    """For the building's height, mm."""
    load_width: Annotated[float, within(100, 30_000, "mm")] = Field(examples=["3250"])
    """The width of floor and roof that the line carries, mm."""
    eccentricity: Eccentricity = Field(examples=["60"])
    snow: Annotated[float, within(0, 10, "kN/m²")] = Field(examples=["2.5"])
    """On the ground, kN/m²."""
    terrain: Annotated[str, one_of(list(actions.TERRAINS))] | None = None
    """The terrain category, which gives the wind; or give `wind`."""
    wind: Wind | None = None
    joint_shear: JointShear = 0.0
    floor: SkipValidation[StoreyLoadKeys] = Field(examples=["{ permanent = 6.4, imposed = 2.0 }"])
    """Each floor's characteristic loads, kN/m²."""
    roof: SkipValidation[RoofKeys] = Field(examples=["{ permanent = 8.6 }"])
    """The roof's characteristic load, kN/m²."""


_STAND_INS = {key: value for key, value in STAND_INS.items() if key != "level"} | {
    "floor_thickness": 100, "load_width": 1000, "eccentricity": 0, "snow": 0, "joint_shear": 0, "floor": {}, "roof": {},
    "storeys": 1, "terrain": "0", "wind": 0,
}  # fmt: skip


def read_line(table: Table, settings: Settings) -> list[WallSpec]:
    before, sound = len(table.problems), table.read(WallLineKeys)
    floor = table.child("floor").read(StoreyLoadKeys) if "floor" in table.data else None
    roof = table.child("roof").read(RoofKeys) if "roof" in table.data else None
    keys = sound or table.quietly(WallLineKeys, **_STAND_INS)
    settings = settings.overridden(table, keys.consequence if keys else None)
    if keys is None:
        return []
    if (keys.terrain is None) == (keys.wind is None):
        table.error("terrain", 'or `wind` is needed, and not both. Write `terrain = "III"`, or `wind = 0` indoors.')
    for key, values in (("height", keys.height), ("thickness", keys.thickness)):
        if sound and len(values) not in (1, keys.storeys):
            table.error(key, f"has {len(values)} values. Give one, or one for each of the {keys.storeys} storeys.")
    sizes = [(keys.height[i % len(keys.height)], keys.thickness[i % len(keys.thickness)]) for i in range(keys.storeys)]
    if sound and sum(height + keys.floor_thickness for height, _ in sizes) > 200_000:
        table.error("storeys", "make a building over 200 m high, where the rules for wind end. Give fewer.")
    by_size = {size: wall_of(table, keys, settings, size) for size in dict.fromkeys(sizes)}
    within_thickness(table, keys.eccentricity, min(keys.thickness))
    walls = [wall for size in sizes if (wall := by_size[size])]
    if floor is None or roof is None or len(walls) < keys.storeys or len(table.problems) > before:
        return []
    return list(_takedown(keys, floor, roof, walls))[::-1]


def _takedown(keys: WallLineKeys, floor: StoreyLoadKeys, roof: RoofKeys, walls: list[WallSpec]) -> Iterator[WallSpec]:
    """From the top down. Imposed loads are not reduced for the number of storeys, since ψ0 is used on them."""
    width, above = keys.load_width / 1000, LineLoads()
    own = LineLoads(roof.permanent * width, 0.0, actions.snow_load(actions.snow_shape(0), keys.snow) * width)
    top = sum(wall.height + keys.floor_thickness for wall in walls)
    for storey, wall in reversed(list(enumerate(walls, 1))):
        wind = _wind(keys, wall, top)
        loads = WallLoads(
            own, above, keys.eccentricity, wind, floor.category, own, keys.joint_shear, storey < len(walls)
        )
        yield replace(wall, id=f"{keys.id}-{storey}", loads=loads, storey=(storey, len(walls)))
        above += own + LineLoads(wall.volume * 1e9 * CONCRETE_WEIGHT / wall.length)
        own = LineLoads(floor.permanent * width, floor.imposed * width)


def _wind(keys: WallLineKeys, wall: WallSpec, top: float) -> float:
    """The suction by a corner, at the pressure of the building's top: no place on the façade has more."""
    if keys.terrain is None:
        return (keys.wind or 0.0) / 1000
    p = Parameters(wall.parameters, wall.annex)
    peak = actions.peak_pressure(keys.terrain, top, p["wind_speed"], p)
    return abs(actions.net_pressure(peak, actions.wall_coefficient("A", 5, wall.length * wall.height, p), p))
