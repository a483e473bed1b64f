"""What a build returns."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from detailer.model.element import Element
    from detailer.model.findings import Finding


@dataclass(frozen=True, kw_only=True)
class Check:
    """One check at its worst place."""

    name: str
    clause: str
    kind: str
    """strength, service or detailing."""
    demand: float
    capacity: float
    unit: str
    utilisation: float
    holds: bool
    plate: str
    at: tuple[float, float] | None
    """mm, in the plate's axes."""
    combination: str
    remedy: str
    """What would help, should it fail."""
    id: str = ""
    """Which check it is, such as "bending". Unlike the name, it never changes."""


@dataclass(frozen=True, kw_only=True)
class ElementResult:
    """Masses are in kg and the volume in m³, for one copy of the element."""

    id: str
    kind: str
    count: int
    meshes: tuple[tuple[str, str, str], ...]
    """The base bars as (plate, layer, bars), such as ("L1", "bottom_x", "T10 k200")."""
    groups: tuple[tuple[str, int, int], ...]
    """As (role, groups, bars), such as ("link", 2, 340)."""
    mass: float
    main_mass: float
    """Base, additional, jamb, edge and sleeve bars as placed."""
    required_mass: float
    """The main steel that the forces and the least amounts call for, before laps and anchorage."""
    volume: float
    checks: tuple[Check, ...]
    notices: tuple[str, ...]
    """In English."""
    table_doubted: bool = False
    """Its forces come from a table that may be wrong. The notices say why."""
    revision: str = ""
    """Such as "B", or "B*" if its sheets differ from its last issue; empty before the project's first issue."""
    thicknesses_without_links: tuple[tuple[str, float], ...] = ()
    """As (plate, mm), for each plate that needs shear links: the thickness that would need none, or infinity."""

    @property
    def holds(self) -> bool:
        return all(check.holds for check in self.checks)


@dataclass(frozen=True, kw_only=True)
class BuildResult:
    elements: tuple[ElementResult, ...]
    files: tuple[Path, ...]
    removed: tuple[Path, ...]
    """An earlier build's files that are no longer part of the set."""
    kept: tuple[str, ...]
    """With `only`: the elements that stay in the folder and its lists as an earlier build left them."""
    missing: tuple[str, ...]
    """The project's elements that are in neither: left out by `only`, or crashed."""
    crashed: tuple[tuple[str, str], ...] = ()
    """As (id, traceback): the elements on which the program itself failed. They have no files and no rows."""
    left: tuple[Path, ...] = ()
    """Files that would have been removed, had they not been edited since they were built."""

    @property
    def holds(self) -> bool:
        """Whether every check of the elements that were built holds, and none crashed."""
        return not self.crashed and all(element.holds for element in self.elements)


def result_of(element: Element) -> ElementResult:
    from detailer.drawing.wording import notice_text
    from detailer.model.changes import revision_of

    plates = {plate.id: plate for plate in element.plates}
    notes = [(plates[note.plate], note) for note in element.basis.layers]
    groups = Counter(group.role for group in element.groups)
    bars = Counter(group.role for group in element.groups for _ in group.paths)
    field = element.basis.field_bars
    return ElementResult(
        id=element.id,
        kind=element.kind,
        count=element.count,
        meshes=tuple((p.id, note.layer.key(p.wall), note.base.text(p.materials.steel)) for p, note in notes)
        + ((element.id, "both faces", field),) * bool(field),
        groups=tuple((role, count, bars[role]) for role, count in groups.items()),
        mass=float(element.mass),
        main_mass=float(element.main_mass),
        required_mass=float(element.required_mass),
        volume=element.volume,
        checks=tuple(check_of(finding) for finding in element.findings),
        notices=tuple(notice_text(notice, "en") for notice in element.notices),
        table_doubted=any(notice.doubts_table for notice in element.notices),
        revision=revision_of(element),
        thicknesses_without_links=tuple(element.thicknesses_without_links.items()),
    )


def check_of(finding: Finding) -> Check:
    return Check(
        name=finding.name,
        clause=finding.clause,
        kind=finding.kind,
        demand=float(finding.demand),
        capacity=float(finding.capacity),
        unit=finding.unit,
        utilisation=float(finding.utilisation),
        holds=bool(finding.holds),
        plate=finding.plate,
        at=None if finding.at is None else (float(finding.at[0]), float(finding.at[1])),
        combination=finding.combination,
        remedy=finding.remedy,
        id=finding.id.value,
    )
