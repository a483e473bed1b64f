"""The public interface: one call for each command. Results are in the units that an engineer reads."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from detailer import __version__
from detailer.model.errors import InputError

# The numerical libraries take a second to load, so each call imports what it needs.
if TYPE_CHECKING:
    from detailer.export.workers import Made
    from detailer.model.brief import Brief, Project
    from detailer.model.element import Element
    from detailer.model.findings import Finding

__all__ = ["BuildResult", "Check", "ElementResult", "Forces", "InputError", "build", "forces"]

_WORTH_A_PROCESS = 6
"""Elements: a new process takes about as long to start."""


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
    """Base, additional, jamb and edge bars as placed."""
    required_mass: float
    """The main steel that the forces and the least amounts call for, before laps and anchorage."""
    volume: float
    checks: tuple[Check, ...]
    notices: tuple[str, ...]
    """In English."""

    @property
    def holds(self) -> bool:
        return all(check.holds for check in self.checks)


@dataclass(frozen=True, kw_only=True)
class BuildResult:
    elements: tuple[ElementResult, ...]
    files: tuple[Path, ...]
    removed: tuple[Path, ...]
    """An earlier build's files of elements that are no longer in the project."""
    kept: tuple[str, ...]
    """With `only`: the elements that stay in the folder and its lists as an earlier build left them."""
    missing: tuple[str, ...]
    """The project's elements that are in neither: left out by `only`, or crashed."""
    crashed: tuple[tuple[str, str], ...] = ()
    """As (id, traceback): the elements on which the program itself failed. They have no files and no rows."""

    @property
    def holds(self) -> bool:
        """Whether every check of the elements that were built holds, and none crashed."""
        return not self.crashed and all(element.holds for element in self.elements)


@dataclass(frozen=True, kw_only=True)
class Forces:
    """Moments in kNm/m, shear and normal forces in kN/m, and the uncracked deflection in mm."""

    mx: float
    my: float
    mxy: float
    vx: float
    vy: float
    nx: float
    ny: float
    nxy: float
    w: float


def build(
    project: str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    only: str | Sequence[str] | None = None,
    progress: Callable[[str], None] | None = None,
    jobs: int | None = 1,
) -> BuildResult:
    """Details the project's elements, or those whose ids are in `only`, and writes their files to `out`.

    Files are written even if a check fails: see `BuildResult.holds`. Raises InputError for bad input and
    OSError if a file cannot be written; the folder is then as it was.

    `jobs` is the number of processes; None takes one for each core if there are many elements. A script that
    asks for more than one must call this under `if __name__ == "__main__":`.
    """
    from detailer.project import read_project

    path, folder, say = Path(project), Path(out), progress or (lambda _: None)
    brief = read_project(path)
    wanted = [only] if isinstance(only, str) else only
    chosen = {_element(brief, name, path).id for name in wanted or [e.id for e in brief.elements]}

    from detailer.export.build_set import DRAWING, earlier_build, list_files, report_files
    from detailer.export.folder import replace_files

    earlier = earlier_build(folder, brief, sorted(chosen))
    made = _made([element for element in brief.elements if element.id in chosen], brief, path, jobs, say)
    elements = [each.element for each in made if each.element]
    if crashed := {each.id: each.fault for each in made if each.fault}:
        # Their earlier drawings would pass for this build's.
        chosen -= crashed.keys()
        rest = replace(brief, elements=tuple(e for e in brief.elements if e.id not in crashed))
        earlier = earlier_build(folder, rest, sorted(chosen))
    say("Writing the report")
    files = report_files(brief, elements, __version__)
    say("Writing the files")
    files |= list_files(brief, elements, earlier)
    files = {DRAWING.format(each.id): each.dxf(brief.info) for each in made if each.element} | files
    results = tuple(_result(element) for element in elements)
    replace_files(folder, files, earlier.stale)
    return BuildResult(
        elements=results,
        files=tuple(folder / name for name in files),
        removed=tuple(folder / name for name in earlier.stale),
        kept=tuple(earlier.kept),
        missing=tuple(e.id for e in brief.elements if e.id not in chosen | earlier.kept.keys()),
        crashed=tuple(crashed.items()),
    )


def forces(
    project: str | os.PathLike[str], *, element: str, at: tuple[float, float], plate: str | None = None
) -> dict[str, Forces]:
    """The forces at a point (mm, in the plate's axes) by the name of the combination. Raises InputError."""
    import numpy as np
    import shapely

    from detailer.elements import forces_of
    from detailer.model.forces import COMPONENTS
    from detailer.project import read_project

    path = Path(project)
    brief = _element(read_project(path), element, path)
    with _naming(path, brief.id):
        plates = forces_of(brief)
        if plate is None and len(plates) > 1:
            raise InputError(f"has several plates. Name one of {', '.join(plates)}.")
        field = plates[_named(plate, list(plates), "plate") if plate else next(iter(plates))]
        if not (np.isfinite(at).all() and shapely.dwithin(field.region, shapely.Point(at), 0.01)):
            left, low, right, high = field.region.bounds
            raise InputError(
                f"the point ({at[0]:g}, {at[1]:g}) is outside the support lines or in an opening. "
                f"Give mm: x from {left:.0f} to {right:.0f}, y from {low:.0f} to {high:.0f}."
            )
    values = field.at(np.array([at], dtype=float))[:, 0] * [1e-3 if c[0] == "m" else 1 for c in COMPONENTS]
    return {
        combination.name: Forces(**dict(zip(COMPONENTS, row, strict=True)))
        for combination, row in zip(field.combinations, values.tolist(), strict=True)
    }


def _named(name: str, names: list[str], noun: str) -> str:
    for known in names:
        if known.casefold() == name.casefold():
            return known
    raise InputError(f'has no {noun} "{name}". Give one of {", ".join(names)}.')


def _element(project: Project, name: str, path: Path) -> Brief:
    by_id = {element.id: element for element in project.elements}
    with _naming(path):
        return by_id[_named(name, list(by_id), "element")]


@contextmanager
def _naming(path: Path, element: str = "") -> Iterator[None]:
    """Puts the file and the element before the problems of stages that know neither."""
    try:
        yield
    except InputError as error:
        prefix = f"{element}: " if element else ""
        problems = (prefix + problem.removeprefix(prefix) for problem in error.problems)
        raise type(error)(*(f"{path}: {problem}" for problem in problems)) from None


def _made(
    briefs: Sequence[Brief], project: Project, path: Path, jobs: int | None, say: Callable[[str], None]
) -> list[Made]:
    """A refused element does not stop the rest, so that all their problems are told at once."""
    from detailer.export.workers import make_all

    spare = (jobs or os.cpu_count() or 1) > 1
    if jobs is None:
        jobs = min(os.cpu_count() or 1, len(briefs) // _WORTH_A_PROCESS) or 1
    if jobs < 1:
        raise InputError(f"jobs: {jobs} is not a number of processes. Give 1 or more.")
    made = make_all(briefs, project.info, jobs, say, spare)
    if problems := [f"{path}: {m.id}: {problem.removeprefix(f'{m.id}: ')}" for m in made for problem in m.problems]:
        raise InputError(*problems)
    if made and all(each.fault for each in made):
        raise RuntimeError(f"{made[0].id} could not be built:\n{made[0].fault}")
    return made


def _result(element: Element) -> ElementResult:
    from detailer.drawing.wording import notice_text

    plates = {plate.id: plate for plate in element.plates}
    notes = [(plates[note.plate], note) for note in element.basis.layers]
    groups = Counter(group.role for group in element.groups)
    bars = Counter(group.role for group in element.groups for _ in group.paths)
    field = element.production.field_bars if element.production else ""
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
        checks=tuple(_check(finding) for finding in element.findings),
        notices=tuple(notice_text(notice, "en") for notice in element.notices),
    )


def _check(finding: Finding) -> Check:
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
    )
