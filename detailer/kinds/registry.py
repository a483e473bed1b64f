"""The registry of the kinds of structure. Every stage that differs between kinds finds its function here.

A kind names most of its functions with `deferred`, so that a command loads only those that it calls: a floor needs no
solver, and a drawing is checked without any layout.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any

from detailer.model.element import Element
from detailer.model.plate import Plate
from detailer.model.spec import ProjectInfo

Progress = Callable[[str], None]
"""Is told the name of each stage as it starts."""
OnDraft = Callable[[Element], None]
"""May be shown an element before it is checked: as it will be if it holds, but for its findings."""


@dataclass(frozen=True)
class Deferred:
    """A function or class that is imported when it is first used."""

    reference: str
    """As "package.module:name"."""

    def load(self) -> Any:
        return resolve_name(self.reference)

    def __call__(self, *arguments: Any) -> Any:
        return self.load()(*arguments)


def deferred(reference: str) -> Deferred:
    """For a name in this package, as "drawing.sheets:plate_sheets"."""
    return Deferred(f"detailer.{reference}")


@dataclass(frozen=True)
class ProjectTable:
    """A `[[name]]` table of the project file."""

    name: str
    read: Callable[[Any, Any], Any]
    """(Table, Settings) to a spec or a list of specs. None once it has told the table what is wrong."""
    keys: Callable[..., Any]
    """The pydantic model of its keys, for the JSON Schema."""
    description: str | None = None
    """For the JSON Schema, in place of the model's docstring."""


@dataclass(frozen=True, kw_only=True)
class Kind:
    """A kind of structure. `Any` stands for its own spec, or for a type of a package that imports this one."""

    name: str
    """The `kind` of its specs and elements. Its title is `kinds.<name>` in the language files."""
    tables: tuple[ProjectTable, ...]
    detail: Callable[[Any, Progress, OnDraft], Element]
    """Calculates a spec, places its bars and checks them."""
    forces: Callable[[Any], Any]
    """A spec's PlateForces by plate. Raises InputError if the kind has no field of forces."""
    sheets: Callable[[Element, ProjectInfo], Any]
    """The DrawingSet, before revisions are marked on it."""
    read_back: Callable[[Any, Any, Any, Any], Any]
    """(Sheets, spec, Record, a function that gives an id's CalculatedElement) to the Inspection of our own drawing."""
    reasons: Callable[[Element], Iterable[Iterable[Any]]]
    """For index.html: the Reasons of each group of bars."""

    chapter: Callable[[Element, Any], Iterable[Any]] = deferred("report.compose:results_only")
    """(element, Wording) to the blocks of its chapter in the report."""
    structure: Callable[[Any], Any] | None = None
    """A spec's Structure, if it is made of plates that are analysed by finite elements."""
    plates: Callable[[Any], Sequence[Plate]] = lambda _: ()
    """Those of a spec that a `[[drawing_view]]` may show."""
    same_as: Callable[[Any], Sequence[str]] = lambda _: ()
    """The ids of the identical elements that a spec also stands for."""
    method: Callable[[Sequence[Element], Any], Any] | None = None
    """(elements, Wording) to a Chapter on the method, written once for all the kinds that name this function."""
    topics: Callable[[Element], Mapping[str, str]] = lambda _: {}
    """By the name of a check that has no working: its topic. The report's summary gives the worst of each topic."""
    patches: Callable[[Element], Iterable[Any]] = lambda _: ()
    """For index.html: the Patch of each member that has no map of utilisation."""
    model_entry: Callable[[Element], Mapping[str, Any]] = lambda _: {}
    """What it adds to its entry in model.json."""
    counted_roles: tuple[tuple[str, str], ...] = (("additional", "Additional bars"), ("link", "Links"))
    """The bars that the terminal's summary counts, as (role, heading)."""
    has_bar_tables: bool = False
    """Its sheets give the bars of edges and sleeves in tables, so a revision clouds their rows."""
    factory_made: bool = False
    """It comes in orders of many, so the report's summary enlarges only on those that fail."""
    slow_to_check: bool = False
    """Its check takes long enough for a second process to draw it meanwhile."""
    loaded_early: tuple[Deferred, ...] = ()
    """What `detail` will call, to be loaded while that second process reads the project."""


_KINDS: dict[str, Kind] = {}


def register(kind: Kind) -> None:
    """Raises ValueError if its name, or that of one of its tables, is taken."""
    if kind.name in _KINDS or any(table.name in project_tables() for table in kind.tables):
        raise ValueError(f"The kind {kind.name}, or one of its tables, is registered already.")
    _KINDS[kind.name] = kind


def kind_named(name: str) -> Kind:
    return _KINDS[name]


def registered_kinds() -> list[Kind]:
    return list(_KINDS.values())


def project_tables() -> dict[str, ProjectTable]:
    """By their names."""
    return {table.name: table for kind in _KINDS.values() for table in kind.tables}
