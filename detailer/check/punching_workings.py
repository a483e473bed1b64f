"""The punching checks of one loaded area once more, to be recorded. See `workings`."""

from dataclasses import dataclass

from detailer.check import clauses
from detailer.check.recorder import Recorder
from detailer.codes import punching
from detailer.codes.materials import Strengths
from detailer.codes.parameters import Parameters
from detailer.model.calculation import Worked


@dataclass(frozen=True, eq=False)
class Punched:
    force: float
    beta: float
    d: float
    ratio: float
    size: float
    """Of the loaded area."""
    s: Strengths
    p: Parameters

    def _stress(self, r: Recorder, name: str, perimeter: float) -> float:
        r.given("punching", "V_Ed", self.force, "kN")
        r.given("eccentricity", "β", self.beta)
        r.given(name, name, perimeter, "mm")
        r.given("depth", "d", self.d, "mm")
        with r.steps({"u": name}):
            return clauses.punching_stress(self.force, self.beta, perimeter, self.d)

    def _concrete(self, r: Recorder) -> float:
        r.given("ratio", "ρ_l", self.ratio)
        r.given("loaded_area", "D", self.size, "mm")
        with r.steps({"punching_offset_above": "k_1", "punching_offset_below": "k_2", "punching_factor": "k_0",
                      "punching_least": "k_min"}):  # fmt: skip
            return punching.concrete_stress(self.d, self.ratio, self.size, self.s, self.p)

    def at_face(self, perimeter: float) -> Worked:
        stress = self._stress(r := Recorder("punching"), "u_0", perimeter)
        with r.steps():
            capacity = punching.crushing_stress(self.s)
        return r.compared(("v_Ed", stress), ("v_Rd,max", capacity))

    def on_concrete(self, name: str, perimeter: float) -> Worked:
        stress = self._stress(r := Recorder("punching"), name, perimeter)
        return r.compared(("v_Ed", stress), ("v_Rd,c", self._concrete(r)))

    def with_links(self, perimeter: float) -> Worked:
        stress = self._stress(r := Recorder("punching"), "u_1", perimeter)
        concrete = self._concrete(r)
        with r.steps():
            capacity = clauses.linked_limit(concrete, self.p["punching_link_limit"])
        return r.compared(("v_Ed", stress), ("v_Rd,cs,max", capacity))

    def links(self, perimeter: float, ring: float, density: float) -> Worked:
        stress = self._stress(r := Recorder("punching"), "u_1", perimeter)
        concrete = self._concrete(r)
        r.given("ring", "u_w", ring, "mm")
        r.given("links", "ρ_w", density)
        with r.steps({"punching_concrete_share": "k_c", "a_sw": "(A_sw/s_r)"}):
            needed = clauses.punching_links(stress, concrete, perimeter, ring, self.d, self.s, self.p)
        return r.compared(("ρ_w,req", needed * 1e6), ("ρ_w", density * 1e6))
