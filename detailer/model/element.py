"""A finished element: the one model of which drawings, schedules and machine files are views."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from detailer.model.bars import MAIN, BarGroup, Spaced
from detailer.model.calculation import Calculation
from detailer.model.findings import Finding, Notice
from detailer.model.imported import Imported
from detailer.model.issued import IssueHistory
from detailer.model.meshes import Mesh
from detailer.model.plate import Layer, Plate
from detailer.model.precast import Part, Production
from detailer.model.ties import TiePlan


@dataclass(frozen=True)
class LayerNote:
    plate: str
    layer: Layer
    base: Spaced
    cover: float
    """From the face to these bars. Links lie outside the mesh, so it can be more than the nominal cover."""


@dataclass(frozen=True)
class LoadNote:
    key: str
    """own_weight, permanent, imposed, snow, blast, rebound, door, shock_vertical or shock_horizontal."""
    value: float
    unit: str
    """kN/m², kN/m, kN, g, or × for the factor on doors."""
    category: str = ""
    load: int | None = None
    """For a line, point or patch load: its index in `Basis.local_loads`."""
    unshaken: bool = False
    """A load on a shelter that the shock does not move, and that may be absent under blast, rebound and shock."""


@dataclass(frozen=True)
class LengthNote:
    """Anchorage and lap lengths of one bar size at full stress, as (good bond, poor bond)."""

    diameter: int
    anchorage: tuple[int, int]
    lap: tuple[int, int]


SUPPORT_FORCES = ("pressing", "pulling", "moment", "thrust", "sliding")
"""The fields of a SupportNote that are forces."""


@dataclass(frozen=True)
class SupportNote:
    """The greatest design values that a support must take: peaks in kN/m and kNm/m, or kN for a column."""

    name: str
    """An edge's number, or the support's name."""
    kind: str
    """simple, fixed, line, column, or footing: under a shelter's wall, which then gives the name."""
    pressing: float
    pulling: float
    moment: float
    thrust: float = 0.0
    """On a footing, square to the wall."""
    sliding: float = 0.0
    """On a footing, along the wall."""
    length: float = 0.0
    """mm of a line that bear; 0 for a column."""
    resultants: Mapping[str, float] = field(default_factory=dict, hash=False)
    """Of a line, by the name of the force: the greatest sum along it in one combination, kN or kNm."""

    def mean(self, force: str) -> float:
        """A line's resultant over its length, kN/m or kNm/m."""
        return round(self.resultants[force] / self.length * 1e3, 1)

    def figures(self, force: str) -> tuple[float, ...]:
        """A line's resultant, mean and peak; a column's one value."""
        peak: float = getattr(self, force)
        return (self.resultants[force], self.mean(force), peak) if force in self.resultants else (peak,)


@dataclass(frozen=True)
class Basis:
    """What the notes of the first sheet say."""

    consequence: str
    execution_class: int
    layers: tuple[LayerNote, ...]
    """Of each plate, in order from the bottom or inner face to the other."""
    loads: tuple[LoadNote, ...]
    lengths: tuple[LengthNote, ...]
    supports: tuple[SupportNote, ...]
    local_loads: tuple[tuple[tuple[float, float], ...], ...] = ()
    """The ends of each line load, or the corners of each point or patch load's footprint."""
    rock: bool = False
    """The supported edges sit in a groove in rock."""
    level: float | None = None
    unconfirmed: tuple[tuple[str, float], ...] = ()
    """The national values used that could not be checked against their source."""
    overrides: tuple[tuple[str, float], ...] = ()
    spalling_mesh: float = 0.0
    """m² of 3 mm mesh at 50 mm that is tied under a shelter's roof. It carries nothing."""
    annex: str = "FI"
    """Whose national values hold."""
    shelter: bool = False
    """The rules of civil-defence shelters apply."""
    field_bars: str = ""
    """The mesh or the bars of both faces, if `layers` does not list them."""


@dataclass(frozen=True, eq=False)
class Element:
    id: str
    kind: str
    count: int
    plates: tuple[Plate, ...]
    groups: tuple[BarGroup, ...]
    """Numbered."""
    findings: tuple[Finding, ...]
    notices: tuple[Notice, ...]
    basis: Basis
    required_mass: float
    """kg of main steel that the forces and the least amounts call for, before laps and anchorage."""
    volume: float
    """m³ of concrete. Where plates meet they overlap, and count once."""
    calculation: Calculation | None = None
    """What the report shows beside the findings."""
    ties: TiePlan | None = None
    """Of a floor. Only that kind's own functions read it."""
    production: Production | None = None
    """Of a precast wall. Only that kind's own functions read it."""
    past: IssueHistory | None = None
    """None until the project is first issued."""
    choices: Mapping[str, Any] = field(default_factory=dict)
    """What its layout chose, as JSON, for a later layout to keep to."""
    imported: Imported | None = None
    """Where the forces come from another program's table."""
    meshes: tuple[Mesh, ...] = ()
    """The welded meshes, whose wires are among `groups`."""
    parts: tuple[Part, ...] = ()
    """What is cast in beside the bars."""
    cut_from: int = 0
    """The length of the stock bars in its cutting list, mm; 0 if it has no such list."""

    @property
    def holds(self) -> bool:
        return all(finding.holds for finding in self.findings)

    @property
    def thicknesses_without_links(self) -> dict[str, float]:
        """By plate that needs shear links: the thickness that would need none, infinite if there is no such."""
        plates = self.calculation.plates if self.calculation else ()
        return {each.plate: each.thickness_without_links for each in plates if each.thickness_without_links}

    @property
    def mass(self) -> float:
        """kg of all the bars of one copy."""
        return sum(group.mass for group in self.groups)

    @property
    def main_mass(self) -> float:
        """kg of the bars that work in bending along a plate, with their laps and anchorage."""
        return sum(group.mass for group in self.groups if group.role in (*MAIN, "jamb", "edge", "sleeve"))
