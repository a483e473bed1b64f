"""Connections of precast members, and lifting."""

from typing import Annotated

from detailer.calc import options as o
from detailer.calc.calculation import Results
from detailer.calc.options import ChoiceOption, Number
from detailer.codes import bond, connections
from detailer.codes.materials import CONCRETES, strengths
from detailer.codes.parameters import Parameters
from detailer.codes.ties import NK23
from detailer.codes.working import clause

_JOINT = {"v_rd": "v_Rd [kN/m]"}


@clause("", NK23, l_grout="l_grout [mm]", l_bd="l_bd [mm]", length="l [mm]")
def joint_anchorage(
    p: Parameters,
    diameter: o.Diameter,
    unit_thickness: Annotated[float, Number("Of the floor units", "mm", 100, 600)],
    grout: Annotated[str | None, ChoiceOption("To check the bar's bond too", tuple(CONCRETES))] = None,
    fyk: o.Yield = 500,
) -> Results:
    """Anchorage of a tie in the joint between floor units.

    The bar needs the longer of l_grout and its anchorage in poor bond, which --grout adds.
    """
    l_grout = connections.grout_anchorage(diameter, unit_thickness, fyk, p)
    if grout is None:
        return {"l_grout": l_grout}
    l_bd = bond.anchorage_length(diameter, strengths(CONCRETES[grout], fyk, "accidental", p), poor=True)
    return {"l_grout": l_grout, "l_bd": l_bd, "length": max(l_grout, l_bd)}


@clause("", NK23, v_rd="V_Rd [kN]")
def dowel(fck: float, p: Parameters, diameter: o.Diameter, fyk: o.Yield = 500) -> Results:
    """Shear resistance of a dowel, in the element's concrete.

    For the accidental forces of ties. Distances to edges are not checked.
    """
    return {"v_rd": connections.dowel(diameter, fck, fyk, p)}


@clause("", NK23, **_JOINT)
def loop_joint(fck: float, p: Parameters, diameter: o.Diameter, spacing: o.Spacing, fyk: o.Yield = 500) -> Results:
    """Shear along a wall joint with bar loops and no keys.

    The concrete is the grout. Bars across the joint, at the floors, must be designed for its whole shear.
    """
    return {"v_rd": connections.loop_joint(connections.loop_steel(diameter, spacing), fck, fyk, p)}


@clause("", NK23, **_JOINT)
def keyed_joint(fck: float, p: Parameters, diameter: o.Diameter, spacing: o.Spacing, fyk: o.Yield = 500) -> Results:
    """Shear along a wall joint with bar loops and keys 100 mm wide.

    The concrete is the grout. Bars across the joint, at the floors, must be designed for its whole shear.
    """
    return {"v_rd": connections.keyed_joint(connections.loop_steel(diameter, spacing), fck, fyk, p)}


@clause("", NK23, **_JOINT)
def hook_joint(fck: float, p: Parameters, diameter: o.Diameter, spacing: o.Spacing, fyk: o.Yield = 500) -> Results:
    """Shear along a joint with hooks.

    The concrete is the grout. Bars across the joint, at the floors, must be designed for its whole shear.
    """
    return {"v_rd": connections.hook(diameter, fck, fyk, p) / spacing}


@clause("", NK23, **_JOINT)
def wire_loop_joint(fck: float, p: Parameters, diameter: o.Diameter, spacing: o.Spacing) -> Results:
    """Shear along a wall joint with wire loops of 1770 MPa.

    The concrete is the grout. Bars across the joint, at the floors, must be designed for its whole shear.
    """
    return {"v_rd": connections.wire_loop_joint(diameter, spacing, fck, p)}


@clause("", NK23, n_rd="n_Rd [kN/m]")
def bearing_joint(
    fck: float, p: Parameters, width: Annotated[float, Number("Of the wall", "mm", 100, 1000)]
) -> Results:
    """The load that a bearing wall can pass through the ends of the floor units."""
    return {"n_rd": connections.bearing_joint(width, fck, p)}


@clause("", "EN 1992-1-1 10.2", force="F [kN]", resistance="F_Rd [kN]", utilisation="η")
def lifting(
    p: Parameters,
    weight: Annotated[float, o.force("Of the element")],
    diameter: o.Diameter,
    loops: Annotated[int, ChoiceOption("Placed evenly about the centre of gravity", (1, 2, 4))] = 2,
    angle: Annotated[float | None, Number("Of the slings from the vertical, if not the default", "°", 0, 45)] = None,
) -> Results:
    """The force in a lifting loop bent from smooth bar, against its steel.

    Four loops share the weight only under equalising slings. The legs' anchorage is not checked.
    """
    force = connections.lifting_force(weight, loops, p["lifting_angle"] if angle is None else angle, p)
    resistance = connections.lifting_loop(diameter, p)
    return {"force": force, "resistance": resistance, "utilisation": force / resistance}
