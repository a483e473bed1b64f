"""What has been issued of a project: the record that later builds keep to and are compared with."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from detailer.geometry.arrays import Point
from detailer.model.bars import BarGroup
from detailer.model.meshes import Mesh

DRAFT = "*"
"""Ends the name of a revision that has not been issued."""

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
class IssueHistory:
    """One element's share of the history."""

    issues: tuple[tuple[Revision, Snapshot | None], ...] = ()
    """Oldest first. None where it was withdrawn."""
    next_name: str = "A"
    """What the project's next revision is likely to be called."""

    @property
    def last(self) -> Snapshot | None:
        return self.issues[-1][1] if self.issues else None

    @property
    def before_last(self) -> Snapshot | None:
        return self.issues[-2][1] if len(self.issues) > 1 else None

    @property
    def snapshots(self) -> list[Snapshot]:
        return [snapshot for _, snapshot in self.issues if snapshot]

    def name(self, issued: bool) -> str:
        """What the element's files are called: its last revision if they are as issued, else a draft of the next."""
        return self.issues[-1][0].name if issued else f"{self.next_name}{DRAFT}"


@dataclass(frozen=True, eq=False)
class History:
    issues: tuple[Issue, ...] = ()
    """Oldest first."""

    @property
    def next_name(self) -> str:
        """B after A, AA after Z, 2 after 1 and B2 after B1, passing over those that are taken."""
        taken = {issue.revision.name.upper() for issue in self.issues}
        name = self.issues[-1].revision.name if self.issues else "A"
        while name.upper() in taken:
            name = _after(name)
        return name

    def pasts(self) -> dict[str, IssueHistory]:
        """By the id in lower case, as Windows tells files apart."""
        found: dict[str, list[tuple[Revision, Snapshot | None]]] = {}
        for issue in self.issues:
            for name, snapshot in (*((s.id, s) for s in issue.elements), *((name, None) for name in issue.withdrawn)):
                found.setdefault(name.casefold(), []).append((issue.revision, snapshot))
        following = self.next_name
        return {name: IssueHistory(tuple(issues), following) for name, issues in found.items()}


def _after(name: str) -> str:
    if found := re.fullmatch(r"(.*?)(\d+)", name):
        return f"{found[1]}{int(found[2]) + 1:0{len(found[2])}}"
    if not re.search(r"[A-Za-z]$", name):
        return f"{name}A"
    return name[:-1] + chr(ord(name[-1]) + 1) if name[-1] not in "Zz" else f"{_after(name[:-1])}A"
