"""The keys of an element's `forces`."""

import math
from typing import Annotated, Any

from pydantic import Field, SkipValidation

from detailer.geometry.arrays import Vector
from detailer.inputs.forces.units import USUAL, Quantity, factor
from detailer.inputs.table import Keys
from detailer.inputs.values import ONE_OR_LIST, FilePath, Flag, Rule, Text, number, one_of, shown, text, word
from detailer.model.plate import Face

FACES: dict[str, Face] = {"bottom": "bottom", "top": "top", "inner": "bottom", "outer": "top"}
_AXES: dict[str, Vector] = {
    sign + name: (step * (name == "X"), step * (name == "Y"), step * (name == "Z"))
    for sign, step in (("", 1.0), ("-", -1.0))
    for name in "XYZ"
}
_FARTHEST = 1e11
"""mm. A model may be in map coordinates."""


def _angle(value: Any) -> float:
    return {"x": 0.0, "y": 90.0}[word(value, "xy")] if isinstance(value, str) else number(value, -360, 360, "degrees")


def _vector(value: Any) -> Vector:
    if not isinstance(value, list) or len(value) not in (2, 3):
        raise ValueError(f"{shown(value)} is not [X, Y, Z]. Write three numbers, with decimal points, not commas.")
    x, y, z = (number(each, -_FARTHEST, _FARTHEST) for each in (*value, 0)[:3])
    return x, y, z


def _directions(value: Any) -> tuple[Vector, Vector]:
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError('must be the directions of x and y in the model. Write two, as in ["X", "-Y"].')
    a, b = (_AXES[word(each.lstrip("+"), list(_AXES))] if isinstance(each, str) else _vector(each) for each in value)
    if not abs(sum(p * q for p, q in zip(a, b, strict=True))) < 1e-3 * math.hypot(*a) * math.hypot(*b):
        raise ValueError("are not square to each other. Give two directions at a right angle.")
    first, second = ((x / math.hypot(x, y, z), y / math.hypot(x, y, z), z / math.hypot(x, y, z)) for x, y, z in (a, b))
    return first, second


def _combination(value: Any) -> str | dict[str, float]:
    if isinstance(value, dict) and value:
        return {text(case): number(scale, -100, 100) for case, scale in value.items()}
    return text(value)


def _unit(quantity: Quantity) -> Rule:
    def check(value: Any) -> str:
        if not isinstance(value, str) or factor(value, quantity) is None:
            raise ValueError(
                f'{shown(value)} is not a known unit of {quantity}. Write one such as "{USUAL[quantity]}".'
            )
        return value

    return Rule(check)


_NAME = {"type": ["string", "integer"]}
_XYZ = {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 3}
_SUM = {"type": "object", "additionalProperties": {"type": "number"}}
_DIRECTIONS = {"type": "array", "items": {"anyOf": [{"enum": list(_AXES)}, _XYZ]}, "minItems": 2, "maxItems": 2}

Names = Annotated[list[Text], ONE_OR_LIST]
Combinations = Annotated[list[Annotated[Any, Rule(_combination, schema={"anyOf": [_NAME, _SUM]})]], ONE_OR_LIST]
FaceName = Annotated[str, one_of(list(FACES))]
Angle = Annotated[Any, Rule(_angle, schema={"anyOf": [{"enum": ["x", "y"]}, {"type": "number"}]})]


class ColumnKeys(Keys):
    """The headings of a table that no known program wrote."""

    x: Text = Field("", description="Heading of the points' X.")
    y: Text = Field("", description="Heading of the points' Y.")
    z: Text = Field("", description="Heading of the points' Z.")
    node: Text = Field("", description="Heading of the node's name, where the coordinates are in another table.")
    surface: Text = Field("", description="Heading of the surface's or panel's name.")
    element: Text = Field("", description="Heading of the finite element's name.")
    combination: Text = Field("", description="Heading of the combination's name.")
    step: Text = Field("", description="Heading of the column that says Max or Min in an envelope.")
    mx: Text = Field("", description="Heading of the moment that stresses the bars along the first axis.")
    my: Text = Field("", description="Heading of the moment that stresses the bars along the second axis.")
    mxy: Text = Field("", description="Heading of the twisting moment.")
    vx: Text = Field("", description="Heading of the shear on a section square to the first axis.")
    vy: Text = Field("", description="Heading of the shear on a section square to the second axis.")
    nx: Text = Field("", description="Heading of the normal force along the first axis.")
    ny: Text = Field("", description="Heading of the normal force along the second axis.")
    nxy: Text = Field("", description="Heading of the shear in the plate's plane.")


class UnitKeys(Keys):
    """For a table that gives none."""

    length: Annotated[str, _unit("length")] = Field("", description="Of the coordinates, such as m.")
    moment: Annotated[str, _unit("moment")] = Field("", description="Of the moments, such as kNm/m.")
    force: Annotated[str, _unit("force")] = Field("", description="Of the shear and normal forces, such as kN/m.")


class ExceptionKeys(Keys):
    """Plates or surfaces whose local axes differ from the rest."""

    plates: Names = Field([], description="The plates of a shelter that this holds for.")
    surfaces: Names = Field([], description="The surfaces of the table that this holds for.")
    positive_moment: FaceName | None = Field(None, description="The face that a positive moment stretches there.")
    first_axis: Angle = Field(None, description="The direction of the table's first local axis there.")


class ForceKeys(Keys):
    """Forces from another finite-element program, in place of detailer's."""

    file: Annotated[list[FilePath], ONE_OR_LIST] = Field(
        examples=['"forces.xlsx"'], description="The table, or a list of files: xlsx, xls or CSV."
    )
    positive_moment: FaceName = Field(
        examples=['"bottom"'], description="The face that a positive moment of the table stretches."
    )
    positive_normal: Annotated[str, one_of(("tension", "compression"))] = Field(
        "tension", description="What a positive normal force of the table is."
    )
    first_axis: Angle = Field(0.0, description="The table's first local axis: the plate's x or y, or degrees from x.")
    ultimate: Combinations = Field([], description="The table's ordinary ultimate combinations; * is any text.")
    shelter: Combinations = Field([], description="Its combinations with blast, rebound, shock or collapse.")
    characteristic: Combinations = Field([], description="Its characteristic service combinations.")
    quasi_permanent: Combinations = Field([], description="Its quasi-permanent service combinations.")
    ignore: Names = Field([], description="Its combinations that are not to be used.")
    origin: Annotated[Any, Rule(_vector, schema=_XYZ)] = Field(
        None, description="Where the element's origin is in the other program's model, in mm."
    )
    directions: Annotated[Any, Rule(_directions, schema=_DIRECTIONS)] = Field(
        None, description="The directions of the element's x and y in that model."
    )
    surfaces: Names = Field([], description="The only surfaces, panels or areas of the table to read.")
    plates: Names = Field([], description="The only plates of a shelter that take their forces from the table.")
    accept_differences: Flag = Field(
        False, description="Go on, with a warning on the sheets, where the table's signs or sizes look wrong."
    )
    columns: SkipValidation[ColumnKeys | None] = Field(None, description="The headings of any other table.")
    units: SkipValidation[UnitKeys | None] = Field(None, description="The units of a table that gives none.")
    exceptions: SkipValidation[list[ExceptionKeys]] = Field([], description="Plates or surfaces with other axes.")
