"""Draws one plan or elevation: the concrete, its dimensions, the bars, and what points to sections and details."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from detailer.drawing.canvas import Canvas
from detailer.drawing.cutting import Cut
from detailer.drawing.datums import Datums
from detailer.drawing.plan_bars import PlanBars
from detailer.drawing.plan_concrete import PlanConcrete
from detailer.drawing.plans import PlanContent, windows
from detailer.drawing.primitives import Panel
from detailer.drawing.wording import Words
from detailer.geometry.arrays import Floats
from detailer.model.bars import MAIN, PROTRUDING
from detailer.model.element import Basis
from detailer.model.spec import ProjectInfo


@dataclass(frozen=True)
class PlanSet:
    """The plans of one plate, and what they have in common."""

    plans: Sequence[PlanContent]
    scale: int
    subtitle: str
    cuts: Sequence[Cut] = ()
    """The sections and details that are marked where they are cut."""
    edge_details: Mapping[str, str] = field(default_factory=dict)
    """By the name of an edge or a support: that of its typical detail."""
    sleeve_details: Mapping[str, str] = field(default_factory=dict)
    """The same for the sleeves that have bars."""
    loaded: bool = True
    """Whether the element's line and point loads are on this plate."""
    concrete: type[PlanConcrete] = PlanConcrete

    def panels(self, basis: Basis, info: ProjectInfo) -> list[Panel]:
        words, panels = Words(info.language), []
        for plan in self.plans:
            plate, name = plan.plate, plan.name
            if plate.jointed:
                name = f"{words.plate(plate.id)}: {name[0].lower()}{name[1:]}"
            parts = windows(plate, info, self.scale)
            for i, window in enumerate(parts, 1):
                concrete = self.concrete(Canvas(self.scale), plate, info, window)
                self._draw(plan, concrete, basis)
                part = words("views.part", part=i, parts=len(parts)) if window else ""
                linked = "link" in plan.roles and plan.roles & set(MAIN)
                links = f" {words('general.and')} {words('contents.link')}" if linked else ""
                title = f"{(name + links + part).upper()}  1:{self.scale}"
                panels.append(concrete.canvas.finish(name, title, self.subtitle, plan.view(window)))
        return panels

    def _draw(self, plan: PlanContent, concrete: PlanConcrete, basis: Basis) -> None:
        """The first plan names the edges and has the chains that place the openings."""
        canvas, first = concrete.canvas, plan is self.plans[0]
        concrete.draw()
        for cut in self.cuts:
            if cut.caption and plan is next((p for p in self.plans if cut.roles & p.roles), self.plans[0]):
                concrete.mark_detail(cut)
        datums = Datums(canvas, concrete.region, concrete.datums())
        outer = concrete.surround(_extent(plan, concrete), basis.level, first)
        for cut in self.cuts:
            if not cut.caption and (first or plan.roles & set(MAIN)):
                concrete.mark_section(cut, outer)
        if first:
            concrete.mark_origin()
            concrete.name_sleeves(self.sleeve_details)
        PlanBars(canvas, plan.plate, datums, concrete.part).draw(plan.callouts)
        concrete.name_openings()
        if first:
            concrete.name_supports(self.edge_details)
            if self.loaded:
                concrete.draw_loads(basis)


def _extent(plan: PlanContent, concrete: PlanConcrete) -> Floats:
    """On paper: the box round the concrete and the bars that stand out of it."""
    out = [c.group.paths.reshape(-1, 3) for c in plan.callouts if c.group.role in PROTRUDING and not concrete.part]
    points = np.concatenate([concrete.limits, *(plan.plate.frame.to_local(paths)[:, :2] for paths in out)])
    return concrete.canvas.paper([points.min(axis=0), points.max(axis=0)])
