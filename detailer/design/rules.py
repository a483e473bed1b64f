"""What the codes ask of one plate, gathered for the design, the layout and the checker alike."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from detailer.codes import bending, bond, materials
from detailer.codes.materials import Strengths
from detailer.codes.parameters import Parameters
from detailer.design.remembered import remembered
from detailer.geometry.arrays import Floats, Mask, Values
from detailer.model.loads import Situation
from detailer.model.plate import Face, Layer, Opening, Plate
from detailer.model.sleeves import SleeveGroup, sleeve_groups, without_sleeves

SHELTER_CLAUSE = "Decrees 408/2011 and 506/2011"


@dataclass(frozen=True)
class ShelterRules:
    """What the decrees ask of one member."""

    thickness: float
    inner_spacing: float
    outer_spacing: float
    in_rock: bool = False
    """Its supported edges sit in a groove, dowelled to the rock."""


@dataclass(frozen=True, eq=False)
class Rules:
    described: Plate
    """With all its holes."""
    parameters: Parameters
    shelter: ShelterRules | None = None
    stock_length: int = 12000
    _lengths: dict[tuple[str, float, bool], float] = field(default_factory=dict, init=False, repr=False)
    _insets: dict[float, Geometry] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def plate(self) -> Plate:
        """The concrete that is analysed, and that bars are ordered for: without the sleeves."""
        return without_sleeves(self.described)

    @cached_property
    def sleeves(self) -> list[SleeveGroup]:
        return sleeve_groups(self.described)

    @property
    def openings(self) -> list[Opening]:
        """Those of `plate`, and the sleeves."""
        return [*self.plate.openings, *(sleeve for group in self.sleeves for sleeve in group.sleeves)]

    @property
    def situations(self) -> tuple[Situation, ...]:
        return ("normal", "shelter") if self.shelter else ("normal",)

    def strengths(self, situation: Situation) -> Strengths:
        return self._strengths[situation]

    @cached_property
    def _strengths(self) -> dict[Situation, Strengths]:
        given = self.plate.materials
        return {s: materials.strengths(given.fck, given.steel.fyk, s, self.parameters) for s in self.situations}

    @cached_property
    def governing(self) -> Strengths:
        """The strengths that give the longest anchorage."""
        return max(map(self.strengths, self.situations), key=lambda s: s.fyd / s.fctd)

    @cached_property
    def cover(self) -> float:
        return self.plate.materials.cover

    def cover_to(self, diameter: float) -> float:
        """A thick bar needs more than the nominal cover, for its bond (table 4.2)."""
        return max(self.cover, diameter + self._cover_deviation)

    @cached_property
    def _cover_deviation(self) -> float:
        return self.parameters["cover_deviation"]

    @cached_property
    def depth(self) -> float:
        """A first guess of d, for reaches such as the shift rule's. Resistances use the bars' own."""
        h = self.plate.thickness
        return max(h - self.cover - (10 if h < 300 else 20), h / 2)

    @cached_property
    def averaging_width(self) -> float:
        return min(1000.0, max(600.0, 2 * self.plate.thickness))

    @property
    def end_margin(self) -> float:
        """The band along a free edge where the bars that end there are U-bars, and not checked in bending."""
        return max(self.plate.thickness / 2, self.cover + 100)

    @cached_property
    def edge_reach(self) -> float:
        """A bar this near an edge lies at it: past the cover come the bends of the U-bars along the edge."""
        return self.cover + min(max(self.plate.thickness, 200), 300)

    @property
    def trims_both_faces(self) -> bool:
        """In a thinner plate one edge bar, jamb bar or diagonal may serve both faces."""
        return self.plate.thickness - 2 * self.cover >= 300

    @property
    def narrowest_strip(self) -> float:
        """Narrower concrete holds no bar with its cover."""
        return 2 * self.cover + 20

    def inset(self, distance: float) -> Geometry:
        """The concrete that lies at least this far from every edge."""
        if distance not in self._insets:
            self._insets[distance] = self.plate.concrete.buffer(-distance, join_style="mitre")
            shapely.prepare(self._insets[distance])
        return self._insets[distance]

    @remembered
    def clear_of_holes(self, distance: float) -> Geometry:
        """`inset`, and as far from every sleeve too."""
        if not self.sleeves:
            return self.inset(distance)
        return self.inset(distance).difference(shapely.union_all([s.outline for s in self.sleeves]).buffer(distance))

    def at_edge(self, points: Floats) -> Mask:
        """Whether bars that end here have reached an edge, a sleeve or the face of a joint."""
        return np.asarray(~shapely.contains_xy(self.clear_of_holes(self.edge_reach), *points.T) | self.in_joint(points))

    def in_joint(self, points: Floats) -> Mask:
        """Whether points lie in a joint or hard against its face, where the joint's own bars serve."""
        return np.asarray(self.plate.jointed & ~shapely.contains_xy(self._past_joints, *points.T))

    @cached_property
    def _past_joints(self) -> Geometry:
        return self.plate.clear.buffer(-60, join_style="mitre")

    @property
    def loop_efficiency(self) -> float:
        return self.parameters["loop_joint_efficiency"]

    def poor_bond(self, layer: Layer) -> bool:
        if self.plate.wall:
            return layer.axis == 0
        return layer.face == "top" and self.plate.thickness > bond.GOOD_BOND_DEPTH

    def anchorage(self, diameter: float, poor: bool) -> float:
        if (key := ("anchorage", diameter, poor)) not in self._lengths:
            self._lengths[key] = bond.anchorage_length(diameter, self.governing, poor)
        return self._lengths[key]

    def lap(self, diameter: float, poor: bool) -> float:
        if (key := ("lap", diameter, poor)) not in self._lengths:
            self._lengths[key] = bond.lap_length(diameter, self.governing, poor)
        return self._lengths[key]

    def mandrel(self, diameter: float) -> int:
        if (key := ("mandrel", diameter, False)) not in self._lengths:
            self._lengths[key] = bond.least_mandrel(diameter, self.parameters)
        return int(self._lengths[key])

    def clear_spacing(self, diameter: float) -> float:
        if (key := ("clear spacing", diameter, False)) not in self._lengths:
            self._lengths[key] = float(self.clear_spacings(diameter))
        return self._lengths[key]

    def clear_spacings(self, diameters: Values) -> Floats:
        return bond.clear_spacing(diameters, self.plate.materials.aggregate, self.parameters)

    def least_steel(self, d: float) -> float:
        """mm²/mm in one layer."""
        given = self.plate.materials
        ratio = self.parameters["shelter_steel_ratio"] if self.shelter else 0.0
        return max(bending.least_steel(d, given.fck, given.steel.fyk), ratio * self.plate.thickness)

    @property
    def least_anchored(self) -> float:
        """mm²/mm of field bars anchored for tension at an edge support, whatever the moment there."""
        return self.least_steel(self.depth) * (1.0 if self.shelter else 0.25)

    def greatest_spacing(self, face: Face, peak: bool = False) -> float:
        h, p = self.plate.thickness, self.parameters
        limit = min(2 * h, p["slab_spacing_peak"]) if peak else min(3 * h, p["slab_spacing"])
        if self.shelter:
            return min(limit, self.shelter.inner_spacing if face == "bottom" else self.shelter.outer_spacing)
        return limit

    @property
    def diameters(self) -> tuple[float, float]:
        """The thinnest and the thickest main bar."""
        p = self.parameters
        return (p["shelter_diameter_min"], p["shelter_diameter_max"]) if self.shelter else (6, 32)

    def _by_exposure(self, name: str) -> list[float]:
        classes = [c for c in self.plate.materials.exposure if c in materials.EXPOSURES]
        return [self.parameters[f"{name}_{c.lower()}"] for c in classes]

    @property
    def durable_cover(self) -> float:
        """c_min,dur."""
        return max(self._by_exposure("cover"))

    @property
    def crack_limit(self) -> float:
        return min(self._by_exposure("crack"))

    @property
    def climate(self) -> tuple[float, float, float]:
        indoors = set(self.plate.materials.exposure) <= {"X0", "XC1"}
        return self.plate.materials.fck, self.plate.thickness, 50.0 if indoors else 70.0

    @cached_property
    def creep(self) -> float:
        return materials.creep(*self.climate)

    @cached_property
    def shrinkage(self) -> float:
        return materials.shrinkage(*self.climate)
