"""The strengths and lengths that hold for one floor's ties. The layout and the checker both read them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from detailer.codes import bond, connections, ties
from detailer.codes.materials import CONCRETE_WEIGHT, Strengths, strengths
from detailer.codes.parameters import Parameters
from detailer.codes.working import paused, recording
from detailer.geometry.arrays import Floats, Values
from detailer.model.calculation import Worked, WorkingLine
from detailer.model.floor import Floor, Post, Support
from detailer.model.shapes import bar_area

UNGROUTED = 30.0
"""The lowest part of a joint between units holds no grout."""
TO_UNIT = 10.0
"""The least grout between a bar and a unit."""
JOINT_WIDTH = 40.0
"""Of a joint between units, at mid-depth."""
DOWEL_DEPTH = 6
"""In diameters, to each side of the joint: what the formula for a dowel assumes."""
LAP_GAP = 200.0
"""What is allowed for between a turned bar or a loop and the bar that it is lapped with."""
LEAST_RING = (2, 10)
"""Bars, and their diameter."""
ASIDE = 350.0
"""How far along its line an upright bar may stand from the place that it serves."""
REACH = 300.0
"""A bar this close to a tie's line lies in the same joint."""


def recorded(topic: str, calculate: Callable[[], float]) -> tuple[float, Worked]:
    with recording() as working:
        result = calculate()
    lines = (
        WorkingLine(step.symbol, tuple(step.sides()), step.clause, tuple(step.reasons())) for step in working.steps
    )
    return result, Worked(topic, (), tuple(lines))


@dataclass(frozen=True, eq=False)
class TieRules:
    floor: Floor
    p: Parameters

    @property
    def fyk(self) -> float:
        return self.floor.materials.steel.fyk

    @property
    def cover(self) -> float:
        return self.floor.materials.cover

    @property
    def thickness(self) -> float:
        return self.floor.units.thickness

    @property
    def psi2(self) -> float:
        return self.p[f"psi2_{self.floor.category.lower()}"]

    @property
    def load(self) -> float:
        return ties.accidental_load(self.floor.permanent, self.floor.imposed, self.psi2)

    @property
    def load_factor(self) -> float:
        return self.p[f"k_{self.floor.consequence[:3].lower()}"]

    @property
    def robust(self) -> bool:
        """Whether vertical ties are needed. CC2 without its letter is taken as CC2b."""
        return self.floor.consequence not in ("CC1", "CC2a")

    @cached_property
    def weakest(self) -> float:
        """f_ck where a force passes through both the grout and an element."""
        return min(self.floor.grout[1], self.floor.materials.fck)

    @cached_property
    def grouts(self) -> list[Strengths]:
        """In the accidental situation, and in the ordinary one if the ring is a chord too."""
        fck = self.floor.grout[1]
        with paused():
            ordinary = [strengths(fck, self.fyk, "normal", self.p)] if self.floor.winds else []
            return [strengths(fck, self.fyk, "accidental", self.p), *ordinary]

    @cached_property
    def _upright(self) -> Strengths:
        return strengths(self.weakest, self.fyk, "accidental", self.p)

    def yield_force(self, diameter: float) -> float:
        return bar_area(diameter) * self.fyk

    def anchorage(self, diameter: float) -> float:
        return bond.anchorage_length(diameter, self.grouts[0], poor=True)

    def lap(self, diameter: float) -> float:
        return max(bond.lap_length(diameter, grout, poor=True) for grout in self.grouts)

    def upright_anchorage(self, diameter: float) -> float:
        return bond.anchorage_length(diameter, self._upright)

    def upright_lap(self, diameter: float) -> float:
        return bond.lap_length(diameter, self._upright)

    @property
    def grip(self) -> float:
        """What the two faces of a joint or a recess take from its bars, for each mm."""
        return 2 * connections.grouted_joint(self.thickness, self.p)

    def joint_anchorage(self, diameter: float, count: int) -> float:
        in_grout = count * connections.grout_anchorage(diameter, self.thickness, self.fyk, self.p)
        return max(in_grout, self.anchorage(diameter))

    def dowel(self, diameter: float) -> float:
        return connections.dowel(diameter, self.floor.materials.fck, self.fyk, self.p)

    def mandrel(self, diameter: float) -> int:
        return bond.least_mandrel(diameter, self.p)

    def bend(self, diameter: float, mandrel: float, half_spacing: float, ordinary: bool = False) -> float:
        return float(bond.bend_force(diameter, mandrel, half_spacing, self.grouts[-1 if ordinary else 0]))

    def clear(self, diameter: float) -> float:
        return float(self.clear_spacings(diameter))

    def clear_spacings(self, diameters: Values) -> Floats:
        return bond.clear_spacing(diameters, self.floor.materials.aggregate, self.p)

    def weight(self, member: Support | Post) -> float:
        """Of a column for one storey; of a wall or a beam, for each mm."""
        floor = self.floor
        if isinstance(member, Post):
            return CONCRETE_WEIGHT * member.size**2 * floor.storey_height
        height = floor.beam_depth if member.kind == "beam" else floor.storey_height - self.thickness
        return CONCRETE_WEIGHT * member.width * height
