"""Ties against progressive collapse."""

from typing import Annotated

from detailer.calc import options as o
from detailer.calc.calculation import Results
from detailer.calc.options import ChoiceOption, Number
from detailer.codes import connections, ties
from detailer.codes.parameters import Parameters
from detailer.codes.ties import NK23
from detailer.codes.working import clause
from detailer.model.errors import InputError

Consequence = Annotated[str, ChoiceOption("Consequence class", ties.CONSEQUENCES)]
Served = Annotated[float, o.distance("Width that the tie serves, s")]
Load = Annotated[float, o.pressure("g_k + Σ ψ q_k")]
Permanent = Annotated[float, o.force("G_k")]
Imposed = Annotated[float, o.force("Q_k")]
_TIE = {"force": "T [kN]", "as_required": "A_s,req [mm²]"}


@clause("", NK23, **_TIE)
def tie(
    p: Parameters,
    kind: Annotated[str, ChoiceOption("Of tie", ("ring", "internal", "joint"))],
    consequence: Consequence,
    storeys: o.Storeys,
    load: Load,
    width: Served,
    span: Annotated[float, o.distance("Greatest distance between supports along the tie, z")],
    permanent: Annotated[float | None, o.pressure("g_k, to check that the rules apply")] = None,
    fyk: o.Yield = 500,
) -> Results:
    """A ring, internal or joint tie of a floor.

    The rules hold for g_k ≥ 3 kN/m², with steel of class B or C. A ring's width reaches half-way to the next
    tie and out to the edge; it is at least 2T10. Along a bearing wall, z is half of the distance between its
    side supports, or of 2.25 storey heights if that is less.
    """
    ties.require_heavy_floor(load if permanent is None else permanent, p)
    force = ties.floor_tie(kind, consequence, storeys, load, width, span, p)
    return {"force": force, "as_required": ties.tie_steel(force, fyk)}


@clause("", NK23, **_TIE)
def edge_tie(
    p: Parameters,
    consequence: Consequence,
    storeys: o.Storeys,
    storey_height: Annotated[float, o.distance("Storey height", 1000)],
    width: Served,
    fyk: o.Yield = 500,
) -> Results:
    """The tie of an edge wall or column to the floor. A corner column needs it both ways."""
    force = ties.edge_tie(consequence, storeys, storey_height, width, p)
    return {"force": force, "as_required": ties.tie_steel(force, fyk)}


@clause("", NK23, **_TIE)
def stair_tie(
    p: Parameters,
    consequence: Consequence,
    storeys: o.Storeys,
    width: Served,
    permanent: Permanent,
    imposed: Imposed,
    category: Annotated[str, ChoiceOption("Of the imposed load", "ABCDE")] = "A",
    fyk: o.Yield = 500,
) -> Results:
    """The tie of a stair flight to its landing."""
    force = ties.stair_tie(consequence, storeys, width, permanent, imposed, p[f"psi2_{category.lower()}"], p)
    return {"force": force, "as_required": ties.tie_steel(force, fyk)}


@clause("", NK23, **_TIE)
def vertical_tie(
    permanent: Permanent,
    imposed: Imposed,
    weight: Annotated[float, o.force("The member's own weight")],
    fyk: o.Yield = 500,
) -> Results:
    """The vertical tie of a column or a length of wall, from one storey's unreduced loads.

    Needed from CC2b. In a wall such ties are at most 6 m apart.
    """
    force = ties.vertical_tie(permanent, imposed, weight)
    return {"force": force, "as_required": ties.tie_steel(force, fyk)}


@clause("", NK23, force="H [kN]", each_end="H_end [kN]")
def wall_hold(
    p: Parameters,
    length: Annotated[float, o.distance("Length of the wall")],
    bearing: Annotated[str, o.yes_or_no("It is a bearing wall")] = "yes",
) -> Results:
    """The force that holds a wall across its plane, shared by its top and bottom."""
    force = ties.wall_hold(length, bearing == "yes", p)
    return {"force": force, "each_end": force / 2}


@clause("", NK23, force="H [kN]")
def column_splice(p: Parameters, normal: Annotated[float, o.force("Characteristic normal force")]) -> Results:
    """The force across a column's splice."""
    return {"force": ties.column_splice(normal, p)}


@clause("", NK23, force="F [kN]")
def fall_off(
    p: Parameters,
    reaction: Annotated[float, o.force("Characteristic reaction")],
    surface: Annotated[str, ChoiceOption("Of the bearing", ties.BEARINGS)],
) -> Results:
    """The force that keeps a member from falling off its bearing."""
    return {"force": ties.fall_off(reaction, surface, p)}


@clause("", "RIL 201-4", **_TIE | {"force": "N [kN]"})
def catenary(
    p: Parameters,
    load: Load,
    span: Annotated[float, o.distance("Sum of the spans on both sides of the support")],
    width: Annotated[float, o.distance("Length of support that is lost")],
    dynamic: Annotated[float | None, Number("Dynamic factor, in place of the annex's", "", 1, 2)] = None,
    fyk: o.Yield = 500,
) -> Results:
    """The tie force of a floor that hangs over a lost support."""
    force = ties.catenary(load, width, span, dynamic or p["catenary_dynamic"])
    return {"force": force, "as_required": ties.tie_steel(force, fyk)}


@clause("", "EN 1991-1-7", damaged="A_lost", limit="A_max [m²]", key_force="A_d [kN]")
def key_element(
    p: Parameters,
    floor_area: Annotated[float, Number("Of the storey", "m²", 1, 1e6)],
    damaged: Annotated[float, Number("What falls with the member, in one storey", "m²", 0, 1e6)],
) -> Results:
    """Whether a wall or column is a key element (1) or may be lost (0).

    The force acts at mid-height, over 3 m of a wall. Not every support may be a key element, and CC3b also
    needs the engineer's risk assessment.
    """
    limit = ties.damage_limit(floor_area, p)
    return {"limit": limit, "key": damaged > limit, "key_force": ties.key_element_force(p) if damaged > limit else None}


@clause("", "EN 1991-1-7", force="F_d [kN]")
def vehicle_impact(
    p: Parameters, vehicle: Annotated[str, ChoiceOption("What can reach it", ("car", "lorry"))]
) -> Results:
    """The force on a column that is open to vehicles.

    A case of its own. A car strikes 0.5 m up, a lorry 0.5 to 1.5 m.
    """
    return {"force": ties.vehicle_force(vehicle, p)}


@clause(
    "", "EN 1992-1-1 10.9.3", shear="V_Ed", lever="z", v_ed="v_Ed [kN/m]", v_rd="v_Rd [kN/m]", utilisation="η", **_TIE
)
def diaphragm(
    p: Parameters,
    moment: Annotated[float, o.moment("Design moment in the floor's plane")],
    shear: Annotated[float, o.force("Design shear along a joint")],
    lever: Annotated[float, o.distance("Lever arm")],
    unit_thickness: Annotated[float, Number("Of the floor units", "mm", 100, 600)],
    unit: Annotated[str, ChoiceOption("Kind of floor unit", ("hollow-core", "superlaatta"))] = "hollow-core",
    fyk: o.Yield = 500,
) -> Results:
    """A floor as a diaphragm: the chord in its ring, and the shear in its joints.

    The chord's steel is at its normal design strength. A joint that does not hold needs keys or bars.
    """
    force = ties.chord_force(moment, lever)
    v_ed = shear / lever
    if unit == "hollow-core":
        v_rd = connections.grouted_joint(unit_thickness, p)
    elif unit_thickness in (220, 270):
        v_rd = p[f"superlaatta_joint_{unit_thickness:g}"]
    else:
        raise InputError("--unit-thickness is out of range: a Superlaatta is 220 or 270 mm.")
    return {
        "force": force,
        "as_required": force / (fyk / p["gamma_s_normal"]),
        "v_ed": v_ed,
        "v_rd": v_rd,
        "utilisation": v_ed / v_rd,
    }
