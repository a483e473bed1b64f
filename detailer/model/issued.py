"""What has been issued of a project: the record that later builds keep to and are compared with."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from detailer.model.bars import BarGroup
from detailer.model.geometry import Point
from detailer.model.meshes import Mesh

Rings = tuple[tuple[Point, ...], ...]
"""A plate's outline, and then its holes."""


@dataclass(frozen=True)
class Revision:
    """A row of the revision table."""

    name: str
    note: str = ""
    by: str = ""
    date: str = ""


@dataclass(frozen=True, eq=False)
class Snapshot:
    """One element as it was issued."""

    id: str
    count: int
    groups: tuple[BarGroup, ...]
    """Numbered."""
    meshes: tuple[Mesh, ...]
    concrete: Mapping[str, Rings]
    """By plate."""
    basis: str
    """A digest of its plates, materials and loads."""
    choices: Mapping[str, Any]
    """What its layout chose. Only the layout reads them, and it may pass them over."""
    lettering: str = ""
    """A digest of all the texts on its sheets."""
    rows: frozenset[str] = frozenset()
    """A digest of each line of its notes and tables."""


@dataclass(frozen=True, eq=False)
class Issue:
    revision: Revision
    elements: tuple[Snapshot, ...]
    """Those that were new or had changed."""
    withdrawn: tuple[str, ...] = ()
    """The ids of those that had left the project."""


@dataclass(frozen=True, eq=False)
class Past:
    """One element's share of the history."""

    issues: tuple[tuple[Revision, Snapshot | None], ...] = ()
    """Oldest first. None where it was withdrawn."""
    next_name: str = "A"
    """What the project's next revision is likely to be called."""

    @property
    def last(self) -> Snapshot | None:
        return self.issues[-1][1] if self.issues else None


@dataclass(frozen=True, eq=False)
class History:
    issues: tuple[Issue, ...] = field(default=())
    """Oldest first."""
