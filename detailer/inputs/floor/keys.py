"""The keys of a floor."""

from typing import Annotated, Literal

from pydantic import Field, SkipValidation

from detailer.codes.ties import BEARINGS, CONSEQUENCES
from detailer.inputs.architect import DrawnRing
from detailer.inputs.settings import SettingKeys
from detailer.inputs.table import Keys
from detailer.inputs.values import ONE_OR_LIST, Count, ElementId, Level, Line, Place, Text, one_of, whole, within

Axis = Annotated[str, one_of(("x", "y"))]
Width = Annotated[float, within(120, 1500, "mm")]
ColumnSize = Annotated[float, within(280, 1500, "mm")]
Force = Annotated[float, within(0, 5000, "kN")]
_CATEGORIES = {name: name[0] for name in ("A", "B", "C", "C1", "C2", "C3", "C4", "C5", "D", "D1", "D2", "E", "H")}


class TieLoadKeys(Keys):
    """The floor's characteristic loads."""

    permanent: Annotated[float, within(0, 50, "kN/m²")] = Field(examples=["5.5"])
    """kN/m², the units' own weight included."""
    imposed: Annotated[float, within(0, 50, "kN/m²")] = Field(examples=["2.5"])
    """kN/m²."""
    category: Annotated[str, one_of(_CATEGORIES)] = Field(examples=['"A"'])
    """Of the imposed load."""


class FloorSupportKeys(Keys):
    """A wall, beam or column that is off the grid."""

    kind: Annotated[Literal["wall", "beam", "column"], one_of(("wall", "beam", "column"))] = Field(examples=['"wall"'])
    """A wall or a beam takes `line`, a column `point`."""
    name: Text = ""
    """As the sheets show it."""
    line: Line | None = None
    """The centre line, along x or y: two points, mm."""
    point: Place | None = None
    """A column's centre, on a beam, mm."""
    width: Width | None = None
    """mm; by default the floor's `wall_thickness`, `beam_width` or `column_size`."""


class FloorOpeningKeys(Keys):
    """A hole or a shaft."""

    name: Text = ""
    """As the sheets show it."""
    outline: DrawnRing = Field(examples=["[[0, 0], [2400, 0], [2400, 4000], [0, 4000]]"])
    """Corners in mm with every edge along x or y, or a table that names the layer of a DXF."""


class StairKeys(Keys):
    """A flight of stairs that is tied to its landing."""

    name: Text = ""
    """As the sheets show it."""
    line: Line = Field(examples=["[[0, 0], [1200, 0]]"])
    """Where the flight rests on its landing: two points, mm."""
    permanent: Force = Field(examples=["35"])
    """The whole flight's, kN."""
    imposed: Force = Field(examples=["10"])
    """The whole flight's, kN."""


class WindKeys(Keys):
    """Wind that the floor carries to its stiffening walls."""

    direction: Axis = Field(examples=['"y"'])
    """In which the wind blows."""
    load: Annotated[float, within(0, 200, "kN/m")] = Field(examples=["3.0"])
    """Characteristic, in kN/m of floor edge."""
    sway: Force | None = None
    """The storey's design sway force, kN; by default the national share of its weight."""
    supports: Annotated[list[SkipValidation[str | float]], ONE_OR_LIST] = Field(examples=['["1", "6"]'])
    """The grid lines or coordinates of two or more stiffening walls."""


class VehicleKeys(Keys):
    """The columns that vehicles can strike."""

    car: Annotated[list[Text], ONE_OR_LIST] = []
    """Columns that a car can reach, named as in "A/2"."""
    lorry: Annotated[list[Text], ONE_OR_LIST] = []
    """Columns that a lorry can reach."""


class FloorKeys(SettingKeys):
    """The ties of a storey of precast floor units."""

    id: ElementId = Field(examples=['"VP"'])
    consequence: Annotated[str, one_of(CONSEQUENCES)] | None = None
    """The consequence class; by default the project's."""
    count: Count = 1
    level: Level | None = None
    """Above datum, mm."""
    storeys: Annotated[int, whole(1, 100)] = Field(examples=["6"])
    """Of the building."""
    storey_height: Annotated[float, within(2000, 10_000, "mm")] = Field(examples=["3000"])
    """From floor to floor, mm."""
    outline: DrawnRing = Field(examples=["[[-100, -100], [12100, -100], [12100, 7300], [-100, 7300]]"])
    """The outer edge, along x and y: corners in mm, or a table that names the layer of a DXF."""
    span: Axis = Field(examples=['"y"'])
    """The direction in which the units span."""
    unit_width: Annotated[float, within(600, 3500, "mm")] = Field(examples=["1200"])
    """Of a floor unit, mm."""
    unit_thickness: Annotated[float, within(200, 600, "mm")] = Field(examples=["320"])
    """Of a floor unit, mm."""
    unit_type: Annotated[str, one_of(("hollow-core", "superlaatta"))] = "hollow-core"
    """The joints of a Superlaatta take more shear."""
    tie_spacing: Annotated[float, within(600, 3500, "mm")] | None = None
    """Of the joint ties, mm: at most `unit_width`, or exactly twice it."""
    bearing: Annotated[float, within(40, 300, "mm")] = 60
    """How far a unit lies on its support, mm."""
    bearing_surface: Annotated[str, one_of(BEARINGS)] = "other"
    """Sets the force against falling off."""
    walls: Annotated[list[Text], ONE_OR_LIST] = []
    """The grid lines that have walls."""
    beams: Annotated[list[Text], ONE_OR_LIST] = []
    """The grid lines that have beams; a column stands wherever another line crosses."""
    wall_thickness: Width = 200
    """Of the walls, mm."""
    beam_width: Width = 380
    """Of the beams, mm."""
    beam_depth: Annotated[float, within(100, 2000, "mm")] = 480
    """Of the beams, below the units, mm."""
    column_size: ColumnSize = 380
    """The side of the square columns, mm."""
    vehicles: SkipValidation[VehicleKeys | None] = None
    supports: SkipValidation[list[FloorSupportKeys]] = []
    openings: SkipValidation[list[FloorOpeningKeys]] = []
    stairs: SkipValidation[list[StairKeys]] = []
    wind: SkipValidation[list[WindKeys]] = []
    loads: SkipValidation[TieLoadKeys | None] = None
