"""The keys of a floor."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, SkipValidation

from detailer.codes.ties import BEARINGS, CONSEQUENCES
from detailer.project.settings import DetailingKeys, MaterialKeys
from detailer.project.values import ONE_OR_LIST, FileName, Line, Place, Ring, Text, one_of, whole, within

Axis = Annotated[str, one_of(("x", "y"))]
Width = Annotated[float, within(120, 1500, "mm")]
ColumnSize = Annotated[float, within(280, 1500, "mm")]
Force = Annotated[float, within(0, 5000, "kN")]
_CATEGORIES = {name: name[0] for name in ("A", "B", "C", "C1", "C2", "C3", "C4", "C5", "D", "D1", "D2", "E", "H")}


class LoadKeys(BaseModel):
    permanent: Annotated[float, within(0, 50, "kN/m²")] = Field(examples=["5.5"])
    imposed: Annotated[float, within(0, 50, "kN/m²")] = Field(examples=["2.5"])
    category: Annotated[str, one_of(_CATEGORIES)] = Field(examples=['"A"'])


class SupportKeys(BaseModel):
    kind: Annotated[Literal["wall", "beam", "column"], one_of(("wall", "beam", "column"))] = Field(examples=['"wall"'])
    name: Text = ""
    line: Line | None = None
    point: Place | None = None
    width: Width | None = None


class OpeningKeys(BaseModel):
    name: Text = ""
    outline: Ring = Field(examples=["[[0, 0], [2400, 0], [2400, 4000], [0, 4000]]"])


class StairKeys(BaseModel):
    name: Text = ""
    line: Line = Field(examples=["[[0, 0], [1200, 0]]"])
    permanent: Force = Field(examples=["35"])
    imposed: Force = Field(examples=["10"])


class WindKeys(BaseModel):
    direction: Axis = Field(examples=['"y"'])
    load: Annotated[float, within(0, 200, "kN/m")] = Field(examples=["3.0"])
    sway: Force | None = None
    supports: Annotated[list[Any], ONE_OR_LIST] = Field(examples=['["1", "6"]'])


class FloorKeys(BaseModel):
    id: FileName = Field(examples=['"VP"'])
    consequence: Annotated[str, one_of(CONSEQUENCES)] | None = None
    count: Annotated[int, whole(1, 10_000)] = 1
    level: Annotated[float, within(-2_000_000, 2_000_000, "mm")] | None = None
    storeys: Annotated[int, whole(1, 100)] = Field(examples=["6"])
    storey_height: Annotated[float, within(2000, 10_000, "mm")] = Field(examples=["3000"])
    outline: Ring = Field(examples=["[[-100, -100], [12100, -100], [12100, 7300], [-100, 7300]]"])
    span: Axis = Field(examples=['"y"'])
    unit_width: Annotated[float, within(600, 3500, "mm")] = Field(examples=["1200"])
    unit_thickness: Annotated[float, within(200, 600, "mm")] = Field(examples=["320"])
    unit_type: Annotated[str, one_of(("hollow-core", "superlaatta"))] = "hollow-core"
    tie_spacing: Annotated[float, within(600, 3500, "mm")] | None = None
    bearing: Annotated[float, within(40, 300, "mm")] = 60
    bearing_surface: Annotated[str, one_of(BEARINGS)] = "other"
    walls: Annotated[list[Text], ONE_OR_LIST] = []
    beams: Annotated[list[Text], ONE_OR_LIST] = []
    wall_thickness: Width = 200
    beam_width: Width = 380
    beam_depth: Annotated[float, within(100, 2000, "mm")] = 480
    column_size: ColumnSize = 380
    vehicles: SkipValidation[dict[str, list[str]]] = {}
    supports: SkipValidation[list[SupportKeys]] = []
    openings: SkipValidation[list[OpeningKeys]] = []
    stairs: SkipValidation[list[StairKeys]] = []
    wind: SkipValidation[list[WindKeys]] = []
    loads: SkipValidation[LoadKeys | None] = None
    materials: SkipValidation[MaterialKeys | None] = None
    detailing: SkipValidation[DetailingKeys | None] = None
    parameters: SkipValidation[dict[str, float]] = {}


class VehicleKeys(BaseModel):
    car: Annotated[list[Text], ONE_OR_LIST] = []
    lorry: Annotated[list[Text], ONE_OR_LIST] = []
