"""What the factory must add and cancel, from one revision to the next."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from detailer.export.bar_list import BarList
from detailer.export.csv_text import csv_of
from detailer.model.issued import DRAFT, IssueHistory
from detailer.model.marks import Position, positions
from detailer.model.meshes import Mesh
from detailer.model.schedule import bending_type
from detailer.model.spec import Project

CHANGES = "changes.csv"
COLUMNS = (
    "element", "mark", "action", "count", "type", "grade", "diameter", "cut_length", "mass",
    "legs", "angles", "mandrel", "galvanised", "count_before", "count_after", "since", "revision", "holds",
)  # fmt: skip


@dataclass(frozen=True)
class MarkChange:
    """One mark whose count over all the copies of its element has changed."""

    element: str
    item: Position | Mesh
    before: int
    after: int
    since: str
    """The element's revision that the factory has; empty for a new element."""
    revision: str
    holds: bool

    @property
    def action(self) -> str:
        return "add" if self.after > self.before else "cancel"

    @property
    def count(self) -> int:
        return abs(self.after - self.before)

    @property
    def mass(self) -> float:
        return self.count * (self.item.mass if isinstance(self.item, Mesh) else self.item.shape.mass)

    def row(self) -> dict[str, str | int | float]:
        """By the names in `COLUMNS`. A mesh's type is its name, and its legs are its width and length."""
        item = self.item
        if isinstance(item, Mesh):
            own = (item.name, item.grade, item.diameter, item.length, f"{item.width} {item.length}", "", 0, "false")
        else:
            shape, galvanised = item.shape, str(item.galvanised).lower()
            legs, angles = (" ".join(map(str, values)) for values in (shape.legs, shape.angles))
            kind, grade = bending_type(shape), item.steel.grade
            own = (kind, grade, shape.diameter, shape.cut_length, legs, angles, shape.mandrel, galvanised)
        cells = (self.element, item.mark, self.action, self.count, *own[:4], round(self.mass, 2), *own[4:])
        ending = (self.before, self.after, self.since, self.revision, str(self.holds).lower())
        return dict(zip(COLUMNS, (*cells, *ending), strict=True))


def _last_list(past: IssueHistory) -> BarList | None:
    last = past.last
    return BarList(last.id, last.count, True, tuple(positions(last.groups)), last.meshes) if last else None


def changes_of(project: Project, lists: Sequence[BarList]) -> list[MarkChange]:
    """From the last issue to these lists. While they are all as issued: what that issue changed.

    An element of the project that has no list is left out; one that has left the project is cancelled.
    """
    history, pasts = project.history, project.history.pasts()
    present, draft = {spec.id.casefold() for spec in project.elements}, history.next_name + DRAFT
    gone = [past for name, past in pasts.items() if past.last and name not in present]
    drafts = [(pasts.get(bars.id.casefold(), IssueHistory()), bars) for bars in lists if bars.revision == draft]
    if steps := [*drafts, *((past, None) for past in gone)]:
        return [change for past, bars in steps for change in _between(past, bars, draft)]
    last = history.issues[-1].revision if len(history.issues) > 1 else None
    return [
        change
        for past in pasts.values()
        if last and past.issues[-1][0] == last
        for change in _between(replace(past, issues=past.issues[:-1]), _last_list(past), last.name)
    ]


def _between(past: IssueHistory, now: BarList | None, revision: str) -> Iterator[MarkChange]:
    old = _last_list(past)
    before, after = _counts(old), _counts(now)
    name, since = next((bars.id for bars in (now, old) if bars), ""), past.name(True) if old else ""
    for mark, (item, _) in (before | after).items():
        counts = [side[mark][1] if mark in side else 0 for side in (before, after)]
        if counts[0] != counts[1]:
            yield MarkChange(name, item, counts[0], counts[1], since, revision, not now or now.holds)


def _counts(bars: BarList | None) -> dict[str, tuple[Position | Mesh, int]]:
    items: tuple[Position | Mesh, ...] = (*bars.positions, *bars.meshes) if bars else ()
    return {item.mark: (item, item.count * bars.copies) for item in items if bars}


def changes_bytes(changes: Sequence[MarkChange]) -> bytes:
    return csv_of([COLUMNS, *(list(change.row().values()) for change in changes)])
