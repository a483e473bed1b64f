"""The sheets of a shelter: a key plan and two sections, then the floor, the walls and the roof as they are cast."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from detailer.drawing.bar_sets import TabulatedBars, mesh_sets
from detailer.drawing.bar_tables import edge_table, sleeve_table, stepped_table, wall_table
from detailer.drawing.cutting import Cut
from detailer.drawing.detail_marks import with_other_marks
from detailer.drawing.notes import note_panels
from detailer.drawing.packing import Run
from detailer.drawing.plan_view import PlanSet
from detailer.drawing.plans import plans_of, scale_of
from detailer.drawing.primitives import DrawingSet, Panel
from detailer.drawing.setting_out import origin_of
from detailer.drawing.sheets import composed, lists_of
from detailer.drawing.shelter.casting import Stage, stage_of
from detailer.drawing.shelter.detail_cuts import ShelterDetail, details_of
from detailer.drawing.shelter.details import DETAIL_SCALE, detail_panel
from detailer.drawing.shelter.joints import joints_of
from detailer.drawing.shelter.key_plan import key_plan
from detailer.drawing.shelter.outlines import PlateConcrete
from detailer.drawing.shelter.sections import section_cuts, section_panels
from detailer.drawing.shown_bars import ShownBars
from detailer.drawing.sleeves import pointers, sleeve_detail
from detailer.drawing.wording import Words, is_partition, level_text
from detailer.model.element import Element
from detailer.model.plate import Plate
from detailer.model.shelter import FLOOR, ROOF
from detailer.model.spec import ProjectInfo

_CUT_MARK = (-100.0, 400.0)
"""From and to where, from the side of an opening, an elevation marks the cut of its detail."""


def shelter_sheets(element: Element, info: ProjectInfo) -> DrawingSet:
    views, lists = _ShelterViews(element, info), lists_of(element, info)
    (key, sections), stages = views.whole(), [views.stage(stage) for stage in Stage]
    orders: list[list[Run]] = [[key, sections, *stages, *lists], [key, *stages, sections, *lists]]
    notes = note_panels(element, views.shown, views.words, shelter=True)
    return composed(element, info, notes, orders)


class _ShelterViews:
    """Which of a shelter's bars are in which view or table."""

    def __init__(self, element: Element, info: ProjectInfo) -> None:
        self.element, self.info, self.words = element, info, Words(info.language)
        self.shown = [ShownBars.of(element, plate) for plate in element.plates]
        self.at_edges = [bars for each in self.shown for bars in each.at_edges]
        self.sleeves = [sleeve for each in self.shown for sleeve in each.at_sleeves]
        self.stepped = [bars for each in self.shown for bars in each.stepped]
        self.sleeve_stage = min((stage_of(sleeve.plate) for sleeve in self.sleeves), default=Stage.ROOF)
        self.details, self.sleeve_detail = self._named_details()
        self.edge_details = [self._detail_of(bars) for bars in self.at_edges]
        # The place at which a wall fails can be found only in an elevation.
        failing = {finding.plate for finding in element.findings if not finding.holds}
        tabled = {each.plate.id: () if each.plate.id in failing else _tabled_mesh(each) for each in self.shown}
        self.in_wall_table = [bars for sets in tabled.values() for bars in sets]
        self.plans = [
            plans_of(each.plate, each.in_plans, self.words) for each in self.shown if not tabled[each.plate.id]
        ]

    def _named_details(self) -> tuple[list[ShelterDetail], str]:
        """They are numbered as they come on the sheets. That of the sleeves is the last of its casting."""
        found = details_of(self.element, joints_of(self.element.plates, self.at_edges), self.words)
        names = [f"D{i}" for i in range(1, len(found) + 2)]
        before = sum(detail.stage <= self.sleeve_stage for detail in found)
        own = names.pop(before) if any(sleeve.sets for sleeve in self.sleeves) else ""
        return [replace(d, cut=replace(d.cut, name=name)) for d, name in zip(found, names, strict=False)], own

    def whole(self) -> list[list[Panel]]:
        """The key plan, and the sections."""
        element, cuts = self.element, section_cuts(self.element)
        sections = [panel for cut in cuts for panel in section_panels(element, cut, self.details, self.words)]
        return [[key_plan(element, self.info, cuts, self.details, self.in_wall_table)], sections]

    def stage(self, stage: Stage) -> list[Panel]:
        """All that must be fixed before one casting: plans, tables and typical details."""
        words, panels = self.words, self._plan_panels(stage)
        panels += stepped_table([bars for bars in self.stepped if stage_of(bars.plate) is stage], words)
        if stage is Stage.WALLS:
            panels += wall_table(self.in_wall_table, words)
        sets = [bars for bars in self.at_edges if _first_stage(bars) is stage]
        title = f"{words('tables.edges')}: {words(f'tables.before_{stage.name.lower()}')}"
        panels += edge_table(title, sets, self._detail_of, words)
        for detail in (detail for detail in self.details if detail.stage is stage):
            own = [bars for bars, name in zip(self.at_edges, self.edge_details, strict=True) if name == detail.name]
            panels.append(with_other_marks(detail_panel(self.element, detail, words), own, words))
        if stage is self.sleeve_stage:
            panels += self._sleeve_panels()
        return panels

    def _detail_of(self, bars: TabulatedBars) -> str:
        """A wall's spacers may be links, and are then fixed as links are."""
        hooked = bars.role == "chair" and max(bars.groups[0].shapes[0].angles, default=0) > 90
        options = (replace(bars, role="link"), bars) if hooked else (bars,)
        return next((detail.name for each in options for detail in self.details if detail.shows(each)), "")

    def _sleeve_panels(self) -> list[Panel]:
        name, replacing = self.sleeve_detail, [bars for sleeve in self.sleeves for bars in sleeve.sets]
        panels = sleeve_table(self.sleeves, name, self.words)
        if replacing:
            detail = sleeve_detail(self.sleeves, self.element.groups, name, DETAIL_SCALE, self.words)
            panels.append(with_other_marks(detail, replacing, self.words))
        return panels

    def _plan_panels(self, stage: Stage) -> list[Panel]:
        """The elevations have one scale, and the floor and the roof have one."""
        alike = [plan for plans in self.plans for plan in plans if plan.plate.wall == (stage is Stage.WALLS)]
        panels = []
        for plans in (plans for plans in self.plans if stage_of(plans[0].plate) is stage):
            plate = plans[0].plate
            cuts = [_cut_mark(detail) for detail in self.details if detail.opening and detail.cut.plate is plate]
            joints = {j.other(plate.id).id: d.name for d in self.details for j in d.joints if j.has(plate.id)}
            sleeves = pointers([sleeve for sleeve in self.sleeves if sleeve.plate is plate], self.sleeve_detail)
            subtitle, loaded = self._subtitle(plate), plate.id == ROOF
            drawn = PlanSet(plans, scale_of(alike), subtitle, cuts, joints, sleeves, loaded, PlateConcrete)
            panels += drawn.panels(self.element.basis, self.info)
        return panels

    def _subtitle(self, plate: Plate) -> str:
        key, level = "partition" if is_partition(plate) else "wall" if plate.wall else "slab", self.element.basis.level
        text = self.words(f"views.{key}", thickness=f"{plate.thickness:.0f}")
        if level is not None and not plate.wall:
            text += self.words("views.level", level=level_text(level + plate.frame.origin[2] + plate.thickness / 2))
        return text


def _tabled_mesh(shown: ShownBars) -> Sequence[TabulatedBars]:
    """The base bars of a wall with no opening but sleeves, and no bars of its own. Nothing for other plates."""
    plate = shown.plate
    if not plate.wall or len(plate.openings) > len(plate.sleeves):
        return ()
    return mesh_sets(plate, shown.in_plans, origin_of(plate)) or ()


def _first_stage(bars: TabulatedBars) -> Stage:
    """The first casting that a bar lies in. A corner bar of the roof is cast into the wall."""
    joined = {edge.name for edge in bars.edges if not edge.opening}
    if FLOOR in joined:
        return Stage.FLOOR
    if bars.role == "edge" and ROOF in joined:
        return Stage.ROOF
    return min(stage_of(bars.plate), Stage.WALLS) if bars.role == "corner" else stage_of(bars.plate)


def _cut_mark(detail: ShelterDetail) -> Cut:
    """The detail's cut, with the ends of its mark as the corners of its window."""
    ends = detail.centre + np.outer(_CUT_MARK, detail.arms[0].direction)
    return replace(detail.cut, window=(*ends.min(axis=0).tolist(), *ends.max(axis=0).tolist()))
