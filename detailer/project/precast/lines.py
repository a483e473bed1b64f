"""A wall line: the takedown of its loads, and a wall for every storey."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any

from pydantic import BaseModel, Field

from detailer.codes import actions
from detailer.codes.materials import CONCRETE_WEIGHT
from detailer.codes.parameters import Parameters
from detailer.model.precast import LineLoads, WallBrief, WallLoads
from detailer.project.precast.walls import (
    Category,
    CommonKeys,
    Eccentricity,
    Height,
    LineLoad,
    Thickness,
    Wind,
    wall_of,
    within_thickness,
)
from detailer.project.settings import Settings
from detailer.project.table import Table
from detailer.project.values import ONE_OR_LIST, one_of, whole, within

AreaLoad = Annotated[float, within(0, 100, "kN/m²")]


class WallLineKeys(CommonKeys):
    storeys: Annotated[int, whole(1, 40)] = Field(examples=["8"])
    height: Annotated[list[Height], ONE_OR_LIST] = Field(examples=["2585"])
    thickness: Annotated[list[Thickness], ONE_OR_LIST] = Field(examples=["160"])
    floor_thickness: Annotated[float, within(100, 1000, "mm")] = 400.0
    load_width: Annotated[float, within(100, 30_000, "mm")] = Field(examples=["3250"])
    eccentricity: Eccentricity = Field(examples=["60"])
    snow: Annotated[float, within(0, 10, "kN/m²")] = Field(examples=["2.5"])
    terrain: Annotated[str, one_of(list(actions.TERRAINS))] | None = None
    wind: Wind | None = None
    joint_shear: LineLoad = 0.0
    floor: Any = Field(examples=["{ permanent = 6.4, imposed = 2.0 }"])
    roof: Any = Field(examples=["{ permanent = 8.6 }"])


class RoofKeys(BaseModel):
    permanent: AreaLoad = Field(examples=["6.4"])


class FloorKeys(RoofKeys):
    imposed: AreaLoad = Field(examples=["2.0"])
    category: Category = "A"


def read_line(table: Table, settings: Settings) -> list[WallBrief]:
    before, keys = len(table.problems), table.read(WallLineKeys)
    if keys is None:
        return []
    floor, roof = table.child("floor").read(FloorKeys), table.child("roof").read(RoofKeys)
    settings = settings.overridden(table, keys.consequence)
    if (keys.terrain is None) == (keys.wind is None):
        table.error("terrain", 'or `wind` is needed, and not both. Write `terrain = "III"`, or `wind = 0` indoors.')
    for key, values in (("height", keys.height), ("thickness", keys.thickness)):
        if len(values) not in (1, keys.storeys):
            table.error(key, f"has {len(values)} values. Give one, or one for each of the {keys.storeys} storeys.")
    if floor is None or roof is None or len(table.problems) > before:
        return []
    sizes = [(keys.height[i % len(keys.height)], keys.thickness[i % len(keys.thickness)]) for i in range(keys.storeys)]
    if sum(height + keys.floor_thickness for height, _ in sizes) > 200_000:
        table.error("storeys", "make a building over 200 m high, where the rules for wind end. Give fewer.")
        return []
    walls = [wall for size in sizes if (wall := wall_of(table, keys, settings, size))]
    if len(walls) < keys.storeys or not all(within_thickness(table, keys.eccentricity, wall) for wall in walls):
        return []
    return list(_takedown(keys, floor, roof, walls))[::-1]


def _takedown(keys: WallLineKeys, floor: FloorKeys, roof: RoofKeys, walls: list[WallBrief]) -> Iterator[WallBrief]:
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


def _wind(keys: WallLineKeys, wall: WallBrief, top: float) -> float:
    """The suction by a corner, at the pressure of the building's top: no place on the façade has more."""
    if keys.terrain is None:
        return (keys.wind or 0.0) / 1000
    p = Parameters(wall.parameters, wall.annex)
    peak = actions.peak_pressure(keys.terrain, top, p["wind_speed"], p)
    return abs(actions.net_pressure(peak, actions.wall_coefficient("A", 5, wall.length * wall.height, p), p))
