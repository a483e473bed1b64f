"""The last pass over an issued element's sheets: names their revision, and clouds what changed in it.

It moves nothing, so the sheets of an issue are the draft that was checked, under another name.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import shapely

from detailer.drawing import clouds
from detailer.drawing.edge_sets import ROLES as TABLED
from detailer.drawing.primitives import Dimension, DrawingSet, Line, Panel, Placed, Text, View
from detailer.drawing.title import own_texts, with_revisions
from detailer.drawing.wording import Words
from detailer.geometry.arrays import Box, Floats
from detailer.kinds.registry import kind_named
from detailer.model.bars import MAIN, BarGroup
from detailer.model.changes import Changes, as_issued, digest, snapshot_of, tenths
from detailer.model.element import Element
from detailer.model.issued import IssueHistory, Revision, Snapshot
from detailer.model.spec import ProjectInfo

_MOST_NAMED = 12
"""Marks in a row of the revision table."""


def revised(drawing: DrawingSet, element: Element, info: ProjectInfo) -> DrawingSet:
    if not (past := element.past):
        return drawing
    words, now = Words(info.language), drawn_snapshot(drawing, element, info)
    issued = is_issued(element, now)
    name, before = past.name(issued), past.before_last if issued else past.last
    rows = _table(past, words)
    if not issued:
        rows.append(Revision(name, f"{words('title.not_issued')} {_summary(before, now, words) if before else ''}"))
    marker = _Marker(drawing, element, before, now, name) if before else None
    sheets = (
        replace(
            sheet,
            items=with_revisions(sheet.items, rows),
            panels=tuple(Placed(marker.clouded(p.panel), p.at) for p in sheet.panels) if marker else sheet.panels,
        )
        for sheet in drawing.sheets
    )
    return replace(drawing, sheets=tuple(sheets))


def revision_on(drawing: DrawingSet, element: Element, info: ProjectInfo) -> str:
    """What `revised` calls these sheets."""
    return element.past.name(is_issued(element, drawn_snapshot(drawing, element, info))) if element.past else ""


def is_issued(element: Element, drawn: Snapshot) -> bool:
    """Whether its sheets show and say what those of its last issue did."""
    last = element.past.last if element.past else None
    return bool(last and last.lettering == drawn.lettering and as_issued(element))


def drawn_snapshot(drawing: DrawingSet, element: Element, info: ProjectInfo) -> Snapshot:
    """The element as an issue keeps it. Its sheets may have been through `revised` or not."""
    sheets, rows = [], set[str]()
    for sheet in drawing.sheets:
        texts = own_texts(sheet.items)
        for panel in (placed.panel for placed in sheet.panels):
            texts += [text.string for text in clouds.texts_of(panel.items) if text.layer != clouds.LAYER]
            rows.update(key for key, _ in _rows(panel))
        sheets.append(sorted(texts))
    grid = [(name, tenths(at)) for name, at in (*info.grid_x, *info.grid_y)]
    return replace(snapshot_of(element), lettering=digest(sheets, grid), rows=frozenset(rows))


def _table(past: IssueHistory, words: Words) -> list[Revision]:
    """Only the last rows are shown, and only those are worth describing."""
    rows, earlier = [], [None, *(snapshot for _, snapshot in past.issues)]
    for (row, snapshot), before in list(zip(past.issues, earlier, strict=False))[-10:]:
        rows.append(row if row.note else replace(row, note=_summary(before, snapshot, words)))
    return rows


def _summary(before: Snapshot | None, after: Snapshot | None, words: Words) -> str:
    if not (before and after):
        return words("title.first_issue" if after else "title.withdrawn")
    numbers = Changes.between(before.groups, after.groups).numbers
    marks = ", ".join(numbers[:_MOST_NAMED]) + ", …" * (len(numbers) > _MOST_NAMED)
    if before.count != after.count and not numbers:
        return words("title.copies_changed", before=before.count, after=after.count)
    return words("title.marks_changed", marks=marks) if numbers else words("title.bars_unchanged")


def _is_figure(panel: Panel) -> bool:
    return bool(panel.scale) or any(isinstance(item, Line) and item.mark for item in panel.items)


def _rows(panel: Panel) -> Iterator[tuple[str, list[Text]]]:
    """Each line of a table or a note, or each dimension and text of a mark in a figure, with a digest of it."""
    texts = [text for text in clouds.texts_of(panel.items) if text.layer != clouds.LAYER and text.string]
    if _is_figure(panel):
        yield from ((digest(text.mark, text.string)[:8], [text]) for text in texts if text.mark)
        yield digest(panel.name)[:8], []
        figures = (item.figure for item in panel.items if isinstance(item, Dimension) and not panel.view)
        yield from ((digest(panel.name, figure.string)[:8], [figure]) for figure in figures)
        return
    if panel.rows:
        yield from ((digest(*row.cells)[:8], _within(texts, row.box)) for row in panel.rows)
        return
    lines = defaultdict[tuple[int, str], list[Text]](list)
    for text in texts:
        lines[tenths(text.at[1])[0], text.mark].append(text)
    for (_, mark), line in lines.items():
        said = [text.target or text.string for text in line]
        # Tables side by side repeat their head, as many times as there is room for.
        yield digest(*(said if mark else dict.fromkeys(said)))[:8], line


def _within(texts: Sequence[Text], box: Box) -> list[Text]:
    return [text for text in texts if box[1] < text.at[1] < box[3]]


class _Marker:
    """Clouds an element's panels for what has changed since a snapshot."""

    def __init__(self, drawing: DrawingSet, element: Element, before: Snapshot, now: Snapshot, name: str) -> None:
        self.element, self.before, self.now, self.name = element, before, now, name
        self.changes = Changes.between(before.groups, now.groups)
        self.numbers = set(self.changes.numbers)
        self.plans = [p.panel for sheet in drawing.sheets for p in sheet.panels if p.panel.view]
        self.shown = {id(panel): self._shown(panel) for panel in self.plans}

    def clouded(self, panel: Panel) -> Panel:
        figure, (left, low, right, high) = _is_figure(panel), panel.box
        shapes: list[shapely.Geometry] = [
            shapely.union_all([clouds.text_box(text) for text in texts]).envelope
            for key, texts in _rows(panel)
            if texts and key not in self.before.rows and (not (figure or panel.rows) or self._tells(panel, texts[0]))
        ]
        if panel.view:
            shapes += self._changed_in(panel, panel.view)
        if not shapes:
            return panel
        if not figure:
            found = clouds.regions(shapes, 0.15, 3.0, (left - 1, low - 1, right + 1, high + 1))
            return replace(panel, items=(*panel.items, *(line for area in found for line in clouds.cloud(area, 2.4))))
        found = clouds.clear_of_texts(shapes, panel.items, (left + 1.2, low + 1.2, right - 1.2, high - 1.2))
        lines = (line for area in found for line in clouds.cloud(area, 5.0))
        return replace(panel, items=(*panel.items, *lines, *clouds.flags(found, self.name, panel.items, panel.box)))

    def _tells(self, panel: Panel, text: Text) -> bool:
        """Whether a new text in a figure or a table of bars tells of a change, and is not only put otherwise."""
        if text.mark:
            return text.mark in self.numbers
        return (bool(panel.rows) or digest(panel.name)[:8] in self.before.rows) and self.before.basis != self.now.basis

    def _shown(self, panel: Panel) -> tuple[set[str], set[str]]:
        """The numbers of the bars that a plan shows, and their roles."""
        assert panel.view
        numbers = {item.mark for item in panel.items if isinstance(item, Line) and item.mark}
        own = (group for group in self.element.groups if group.plate == panel.view.plate)
        return numbers, {group.role for group in own if group.marks[0].partition(".")[0] in numbers}

    def _shows(self, panel: Panel, group: BarGroup) -> bool:
        """Whether no other plan of its plate is more likely to show the group, or to have shown it."""

        def likeness(plan: Panel) -> tuple[bool, bool, bool]:
            assert plan.view
            (numbers, roles), main = self.shown[id(plan)], group.role in MAIN and group.face is not None
            facing = group.face in plan.view.faces if main else group.role == "corner" or not plan.view.faces
            return facing, group.role in roles, group.marks[0].partition(".")[0] in numbers

        return likeness(panel) == max(likeness(p) for p in self.plans if p.view and p.view.plate == group.plate)

    def _in_table(self, group: BarGroup) -> bool:
        """Whether bars are clouded in their row and not in a plan, since no plan of their plate has such bars."""
        plans = (plan for plan in self.plans if plan.view and plan.view.plate == group.plate)
        tabled = group.role in (*TABLED, "sleeve") and kind_named(self.element.kind).has_bar_tables
        return group.role == "mesh" or (tabled and not any(group.role in self.shown[id(plan)][1] for plan in plans))

    def _changed_in(self, panel: Panel, view: View) -> list[shapely.Geometry]:
        """On paper: the concrete that came or went, and the bars."""
        frame = next(plate.frame for plate in self.element.plates if plate.id == view.plate)
        was, now = (
            shapely.Polygon(rings[0], rings[1:]) if (rings := each.concrete.get(view.plate)) else shapely.Polygon()
            for each in (self.before, self.now)
        )
        moved = shapely.get_parts(shapely.make_valid(was).symmetric_difference(shapely.make_valid(now)))
        shapes = [part for part in moved if part.area > part.length / 2]
        for group in (*self.changes.placed, *self.changes.removed):
            if group.plate == view.plate and not self._in_table(group) and self._shows(panel, group):
                shapes += _covered(frame.to_local(group.paths)[..., :2], group)
        window = shapely.box(*view.window) if view.window else None
        inside = (shape.intersection(window) if window else shape for shape in shapes)
        return [shapely.transform(shape, lambda xy: xy / (panel.scale or 1)) for shape in inside if not shape.is_empty]


def _covered(paths: Floats, group: BarGroup) -> list[shapely.Geometry]:
    """Each bar, and the concrete between neighbours, so that a run of them makes one cloud."""
    bars = shapely.convex_hull(shapely.multipoints(paths))
    near = shapely.dwithin(bars[:-1], bars[1:], 1.5 * min(max(group.spacing, default=0), 600))
    between = shapely.convex_hull(shapely.union(bars[:-1][near], bars[1:][near]))
    return [shapely.union_all(shapely.buffer([*bars, *between], group.diameter / 2, cap_style="square", quad_segs=1))]
