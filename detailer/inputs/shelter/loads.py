"""A shelter's ordinary loads: on the roof, on a suspended floor, and earth on the walls."""

from typing import Annotated

from pydantic import Field, SkipValidation

from detailer.inputs.loads import Category, LineKeys, LoadKeys, PatchKeys, PointLoadKeys, Size, SizeKeys, read_actions
from detailer.inputs.shelter.openings import Number
from detailer.inputs.table import Keys, Table
from detailer.inputs.values import Flag, within
from detailer.model.plate import Plate
from detailer.model.shelter import Earth
from detailer.model.spec import Action

Pressure = Annotated[float, within(0, 2000, "kN/m²")]


class EarthKeys(Keys):
    """Earth pressure on one wall."""

    wall: Number = Field(examples=["1"])
    """The outer wall, counted from 1."""
    bottom: Pressure = Field(examples=["30.0"])
    """The characteristic pressure at the floor, kN/m²."""
    top: Pressure = Field(examples=["5.0"])
    """The characteristic pressure at the ceiling, kN/m²."""


class FloorLoadKeys(Keys):
    """Characteristic loads on a suspended floor."""

    permanent: Size = 0.0
    """On top of own weight, kN/m²."""
    imposed: Size | None = None
    """kN/m²; by default the category's."""
    category: Category = "A"
    """Of the imposed load."""


class ShakenKeys(Keys):
    shaken: Flag | None = None
    """Whether the shock moves it. By default it does, but for line and point loads on an S1 shelter."""


class RoofLineKeys(ShakenKeys, LineKeys):
    """A line load."""


class RoofPointKeys(ShakenKeys, PointLoadKeys):
    """A point load."""


class RoofPatchKeys(ShakenKeys, PatchKeys):
    """A load on a part of the roof."""


class ShelterLoadKeys(SizeKeys):
    """Characteristic loads on the roof. The program adds the own weight, blast, rebound and shock."""

    line: SkipValidation[list[RoofLineKeys]] = []
    point: SkipValidation[list[RoofPointKeys]] = []
    patch: SkipValidation[list[RoofPatchKeys]] = []
    earth: SkipValidation[list[EarthKeys]] = []
    floor: SkipValidation[FloorLoadKeys | None] = None


_ROOF_KEYS: dict[str, type[SizeKeys]] = {"line": RoofLineKeys, "point": RoofPointKeys, "patch": RoofPatchKeys}


def roof_actions(loads: Table, roof: Plate | None) -> tuple[Action, ...]:
    loads.refuse_unknown(ShelterLoadKeys.model_fields)
    return read_actions(loads.only(LoadKeys.model_fields), roof, _ROOF_KEYS)


def floor_actions(loads: Table, floor: Plate | None, suspended: bool) -> tuple[Action, ...]:
    """People stand on a suspended floor even if the file gives it no load."""
    if not suspended:
        if floor and "floor" in loads.data:
            loads.error("floor", 'a floor on the ground is not calculated. Remove this, or give `base = "suspended"`.')
        return ()
    table = loads.child("floor")
    table.refuse_unknown(FloorLoadKeys.model_fields)
    return read_actions(
        Table({"category": "A", **table.only(FloorLoadKeys.model_fields).data}, table.path, table.problems), floor
    )


def read_earth(loads: Table, walls: int | None) -> tuple[Earth, ...]:
    found = []
    for entry in loads.children("earth"):
        if (keys := entry.read(EarthKeys)) is None:
            continue
        if walls and keys.wall > walls:
            entry.error("wall", f"there is no wall {keys.wall}. The shelter has {walls}, counted from 1.")
        elif keys.bottom or keys.top:
            found.append(Earth(f"wall-{keys.wall}", keys.bottom / 1000, keys.top / 1000))
    return tuple(found)
