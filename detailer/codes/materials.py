"""Concrete and reinforcing steel: EN 1992-1-1 section 3 and annex B, and the shelter decrees."""

from dataclasses import dataclass
from math import exp, sqrt
from typing import TYPE_CHECKING

import numpy as np

from detailer.codes.parameters import Parameters
from detailer.codes.working import clause
from detailer.model.materials import Steel

if TYPE_CHECKING:  # the loads bring shapely with them
    from detailer.model.loads import Situation

E_STEEL = 200_000.0
CONCRETE_WEIGHT = 25e-6
"""N/mm³."""

_CUBE_STRENGTHS = {12: 15, 16: 20, 20: 25, 25: 30, 28: 35, 30: 37, 32: 40, 35: 45, 40: 50, 45: 55, 50: 60}
CONCRETES = {f"C{fck}/{cube}": float(fck) for fck, cube in _CUBE_STRENGTHS.items()}
"""Cylinder strengths. The clauses here are those for concrete up to C50/60."""

STEELS = {
    steel.grade: steel
    for steel in (
        Steel("B500B", "T", 500.0, "B"),
        Steel("A500HW", "T", 500.0, "B"),
        Steel("B500C", "T", 500.0, "C"),
        Steel("B500A", "K", 500.0, "A"),
        Steel("B500K", "K", 500.0, "A"),
    )
}
DIAMETERS = (6, 8, 10, 12, 16, 20, 25, 32)
EXPOSURES = ("X0", "XC1", "XC2", "XC3", "XC4", "XD1", "XD2", "XD3", "XS1", "XS2", "XS3")


@clause("f_ctm [MPa]", "EN 1992-1-1 table 3.1")
def tensile_strength(fck: float) -> float:
    """f_ctm of table 3.1."""
    return float(0.3 * fck ** (2 / 3))


@clause("E_cm [MPa]", "EN 1992-1-1 table 3.1")
def modulus(fck: float) -> float:
    """E_cm of table 3.1."""
    return float(22_000 * ((fck + 8) / 10) ** 0.3)


@dataclass(frozen=True)
class Strengths:
    """The design strengths of one situation."""

    fck: float
    fyk: float
    fcd: float
    fyd: float
    gamma_c: float
    """For shear and bond."""
    fcd_strut: float
    """For V_Rd,max and the inside of bends."""

    @property
    @clause("f_ctd [MPa]", "EN 1992-1-1 (3.16)")
    def fctd(self) -> float:
        return 0.7 * tensile_strength(self.fck) / self.gamma_c


@clause("", "EN 1992-1-1 3.1.6, 3.2.7", gamma_c="γ_c", fcd="f_cd [MPa]", fyd="f_yd [MPa]")
def strengths(fck: float, fyk: float, situation: "Situation", p: Parameters) -> Strengths:
    if situation == "shelter":
        return _raised(fck, fyk, p)
    gamma_c = p[f"gamma_c_{situation}"]
    fcd = p["alpha_cc"] * fck / gamma_c
    fyd = fyk / p[f"gamma_s_{situation}"]
    return Strengths(fck, fyk, fcd, fyd, gamma_c, fcd)


@clause(
    "", "Decrees 408/2011 and 506/2011", gamma_c="γ_c", fcd="f_cd [MPa]", fyd="f_yd [MPa]", strut="f_cd,strut [MPa]"
)
def _raised(fck: float, fyk: float, p: Parameters) -> Strengths:
    """The decrees raise only steel and concrete in compression; struts keep α_cc and γ_c on top of that."""
    raised = p["shelter_strength_factor"]
    gamma_c = p["gamma_c_shelter"]
    fcd = raised * fck
    fyd = raised * fyk
    strut = raised * (p["alpha_cc"] * fck / gamma_c)
    return Strengths(fck, fyk, fcd, fyd, gamma_c, strut)


@clause("φ(∞,t_0)", "EN 1992-1-1 B.1", fcm="f_cm [MPa]", high="α", drying="φ_RH", age="t_0")
def creep(fck: float, notional_size: float, humidity: float, age: float = 28.0) -> float:
    """The final creep coefficient, eq. B.2 to B.5; humidity in per cent, age at loading in days."""
    fcm = fck + 8
    high = min(1.0, 35 / fcm)
    drying = (1 + (1 - humidity / 100) / (0.1 * notional_size ** (1 / 3)) * high**0.7) * high**0.2
    return float(drying * 16.8 / sqrt(fcm) / (0.1 + age**0.2))


@clause("ε_cs [‰]", "EN 1992-1-1 3.1.4, B.2", size="k_h")
def shrinkage(fck: float, notional_size: float, humidity: float) -> float:
    """The final strain with class N cement: eq. B.11, table 3.3 and eq. 3.12."""
    basic = 0.85 * 660 * exp(-0.012 * (fck + 8)) * 1.55 * (1 - (humidity / 100) ** 3)
    size = float(np.interp(notional_size, (100, 200, 300, 500), (1.0, 0.85, 0.75, 0.7)))
    return (size * basic + 2.5 * (fck - 10)) * 1e-6
