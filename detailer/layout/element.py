"""Lays out an element: the main bars of all its plates until they hold, then links, ties and chairs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from detailer.check.flexure import SteelCheck, shortfalls
from detailer.check.joints import bars_along
from detailer.check.legs import Legs
from detailer.check.punching import punches
from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.check.shear import LinkNeed, one_way
from detailer.check.spacing import gaps
from detailer.codes.shear import THINNEST_WITH_LINKS
from detailer.design.demand import Demand
from detailer.design.reactions import line_bearings
from detailer.layout.chairs import place_chairs
from detailer.layout.dowels import Doweller, place_floor_starters
from detailer.layout.intended import intended
from detailer.layout.joints import Meeting, Plans, anchors, is_stem, matched
from detailer.layout.lines import Lines
from detailer.layout.links import Linker, best_ladder
from detailer.layout.mesh import Mesh
from detailer.layout.plan import Plan
from detailer.layout.planner import Planner
from detailer.layout.sharing import share_marks
from detailer.layout.space import Site, Space
from detailer.layout.trims import Trimmer
from detailer.model.bars import BarGroup
from detailer.model.plate import Chain, Layer
from detailer.model.spec import Detailing, GivenBars

MOST_TRIES = 12
PATIENCE = 3
"""How many tries in a row may bring no gain. Past that, more steel is not what the element lacks."""


@dataclass(frozen=True, eq=False)
class Layout:
    plans: list[Plan]
    groups: list[BarGroup]
    unplaced: dict[str, int]
    """For each plate with zones of the engineer's own: how many of their bars found no room."""
    planners: list[Planner]


def _link_needs(member: ReinforcedPlate) -> list[LinkNeed]:
    needs = [one_way(member).need, *(punch.need for punch in punches(member) if punch.need)]
    return [need for need in needs if need.density.any() and member.plate.thickness >= THINNEST_WITH_LINKS]


def _link_size(planner: Planner, plan: Plan, member: ReinforcedPlate) -> int:
    """0 if the plate needs no links."""
    needs, sizes = _link_needs(member), [size for size in planner.diameters if size <= 16] or planner.diameters[:1]
    return best_ladder(plan, planner.raster, needs, sizes, planner.detailing.mark_cost).plan.link if needs else 0


def _slight(member: ReinforcedPlate, check: SteelCheck) -> bool:
    cells, face = check.failing, member.raster.face_cells[check.layer.axis]
    return bool(face[cells].all() and cells.sum() < face.sum() / 10 and (check.needed < 1.05 * check.area)[cells].all())


class Work:
    """One plate in one try."""

    def __init__(self, planner: Planner, plan: Plan, site: Site) -> None:
        self.planner, self.plan, self.space = planner, plan, Space(plan.rules, site)
        self.lines = [Lines(plan, axis) for axis in (0, 1)]
        axes = plan.outermost, 1 - plan.outermost
        self.meshes = [Mesh(self.lines[axis], self.space, planner.demand, planner.required) for axis in axes]
        self.unplaced = 0
        self.member: ReinforcedPlate
        for mesh in self.meshes:
            mesh.place_base()
            for layer in mesh.layers:
                mesh.place_zones(layer)

    def link_size(self) -> int:
        return _link_size(self.planner, self.plan, self.member)

    def _look_again(self) -> None:
        self.member = ReinforcedPlate(self.member.demand, Legs(self.space.site.groups, self.member.legs.plates))

    def top_up(self, plans: Plans, slight: bool) -> None:
        """Single loops where the lines leave a support's face short, as in a narrow pier.

        With `slight`, only if that is all the plate lacks, and by little: it then spares the whole edge thicker ones.
        """
        before, raster = len(self.space.groups), self.planner.raster
        short = shortfalls(self.member)
        if self.planner.crushed or slight and not all(_slight(self.member, check) for check in short):
            return
        for mesh in self.meshes:
            cells = np.any([check.failing for check in short if check.layer in mesh.layers], axis=0)
            if (cells := cells & raster.face_cells[mesh.axis]).any():
                mesh.ends.top_up(raster.points[cells][:, :: 1 - 2 * mesh.axis], plans)
        if len(self.space.groups) > before:
            self._look_again()

    def fill_gaps(self) -> None:
        """Only where the base mesh is close enough: the engineer's own is judged as it is."""
        before = len(self.space.groups)
        for mesh in self.meshes:
            for layer in mesh.layers:
                points, width, limit = gaps(self.member, layer)
                if (wide := (width > limit) & (limit >= self.plan.base[layer].spacing)).any():
                    mesh.fill(layer, points[wide])
        if len(self.space.groups) > before:
            self._look_again()

    def trim_joints(self, plans: Plans) -> None:
        for chain in self.plan.rules.plate.chains:
            if chain.joint and Meeting(self.plan, chain, plans).owned:
                self._trim(chain)

    def _trim(self, chain: Chain) -> None:
        Trimmer(self.plan, self.space, self.planner.diameters, light=True).along_joint(chain)

    def mend_shallow_joints(self) -> None:
        """Walls that turn little hardly overlap, so the bars that one has along the joint may not serve the other."""
        bearings = [b for b in self.planner.demand.bearings if b.chain.joint and b.chain.joint.shallow]
        for bearing in bearings:
            self._look_again()
            if not all(finding.holds for finding in bars_along(self.member, bearing)):
                self._trim(bearing.edge)
                self._look_again()
        if bearings:
            self.fill_gaps()

    def finish(self) -> None:
        plan, planner, space, rules = self.plan, self.planner, self.space, self.plan.rules
        demand, penalty = planner.demand, planner.detailing.mark_cost
        for bearing in demand.bearings if rules.shelter and rules.shelter.in_rock else ():
            Doweller(plan, demand, bearing).place(space)
        if plan.link and (needs := _link_needs(self.member)):
            ladder = best_ladder(plan, demand.raster, needs, [plan.link], penalty)
            Linker(ladder, self.lines, self.member, 2 * penalty).place(space, needs, 1 if planner.crushed else 6)
        for support, bearing in line_bearings(rules, demand.forces) if rules.plate.wall else ():
            place_floor_starters(plan, space, demand, support, bearing, planner.diameters)
        place_chairs(plan, space)


def _freedom(job: tuple[Mesh, str]) -> tuple[bool, bool, bool]:
    """A partition's loops must find gaps across a mesh; a wall's level bars must keep to their layer."""
    plate = job[0].rules.plate
    return not is_stem(plate), not (plate.jointed and plate.wall and job[0].axis == 0), job[1] != "corner"


def _main_bars(planners: Sequence[Planner], plans: Sequence[Plan]) -> list[Work]:
    """Bars with the least freedom go first."""
    site = Site()
    works = [Work(planner, plan, site) for planner, plan in zip(planners, matched(plans), strict=True)]
    by_id = {work.plan.rules.plate.id: work.plan for work in works}
    meshes = [mesh for work in works for mesh in work.meshes]
    for mesh, kind in sorted(product(meshes, ("corner", "loop", "starter")), key=_freedom):
        mesh.ends.place(kind, mesh.shifted, by_id)
    for work in works:
        plan, planner = work.plan, work.planner
        work.unplaced = sum(m.place_given(zone) for m in work.meshes for zone in plan.given if zone.layer in m.layers)
        Trimmer(plan, work.space, planner.diameters).place(planner.trims, planner.more_trims)
    legs = Legs(site.groups, [plan.rules.plate for plan in plans])
    for work in works:
        work.member = ReinforcedPlate(work.planner.demand, legs)
    return works


def _foresee_links(planner: Planner) -> None:
    """A shelter's member that needs links seldom ceases to, so room is made for them from the first try."""
    if planner.rules.shelter:
        meant = {layer: planner.meant(layer) for layer in Layer}
        planner.link = _link_size(planner, planner.plan, intended(planner.demand, planner.plan, meant))


def _judge(works: Sequence[Work], plans: list[Plan], sound: dict[int, bytes]) -> tuple[float, bool]:
    """Replaces the plan of each plate that lacks something. Returns how short they were, and whether one got links.

    `sound` keeps the bars with which each plate last held, so that the same bars are not judged again.
    """
    total, linked, by_id = 0.0, False, {work.plan.rules.plate.id: work.plan for work in works}
    for i, work in enumerate(works):
        planner = work.planner
        planner.plan, before = work.plan, planner.link
        if sound.get(i) == work.member.fingerprint:
            continue
        work.top_up(by_id, slight=True)
        short = planner.mend(work.member)
        if not planner.link and not short:  # bars that are still short would lower V_Rd,c
            planner.link = work.link_size()
        if short or planner.link != before:
            plans[i] = planner.choose()
        else:
            sound[i] = work.member.fingerprint
        total, linked = total + short, linked or planner.link != before
    return total, linked


def _stalled(totals: Sequence[float]) -> bool:
    return len(totals) > PATIENCE and min(totals[-PATIENCE:]) > 0.98 * min(totals[:-PATIENCE])


def _with_links(works: list[Work]) -> list[Work]:
    """Laid again if a plate whose bars never held turns out to need room for links."""
    links = [work.plan.link or work.link_size() for work in works]
    if links == [work.plan.link for work in works]:
        return works
    plans = [replace(work.plan, link=link) for work, link in zip(works, links, strict=True)]
    return _main_bars([work.planner for work in works], plans)


def _settle(planners: Sequence[Planner]) -> list[Work]:
    """Tries plans until the main bars hold and leave room for links; failing that, the least bad of them."""
    for planner in planners:
        _foresee_links(planner)
    plans, sound = [planner.choose() for planner in planners], dict[int, bytes]()
    tried: list[tuple[float, list[Work]]] = []
    for _ in range(MOST_TRIES):
        works = _main_bars(planners, plans)
        short, linked = _judge(works, plans, sound)
        if not short and not linked:
            return works
        tried = [] if linked else [*tried, (short, works)]
        if tried and (any(planner.crushed for planner in planners) or _stalled([each for each, _ in tried])):
            break
    least = min((short for short, _ in tried), default=0.0)
    return _with_links(next((works for short, works in tried if short <= 1.02 * least), works))


def lay_out(
    demands: Sequence[Demand],
    detailing: Detailing,
    givens: Sequence[GivenBars],
    planner: Callable[[Demand, GivenBars, tuple[float | None, float | None], Detailing], Planner] = Planner,
) -> Layout:
    """The best bars found. Whether they hold is for the checker to say."""
    limit = min(demand.rules.greatest_spacing("bottom") for demand in demands)
    module = max((spacing for spacing in detailing.spacings if spacing <= limit), default=limit)
    places = anchors([demand.rules.plate for demand in demands], module)
    planners = [planner(*parts, detailing) for parts in zip(demands, givens, places, strict=True)]
    works = _settle(planners)
    plans = {work.plan.rules.plate.id: work.plan for work in works}
    for work in works:
        work.top_up(plans, slight=False)
        work.fill_gaps()
        work.trim_joints(plans)
    for work in works:
        work.mend_shallow_joints()
    site = works[0].space.site
    share_marks(site, plans, demands, detailing)
    for work in works:
        work.finish()
    unplaced = {work.plan.rules.plate.id: work.unplaced for work in works if work.plan.given}
    return Layout([work.plan for work in works], site.groups, unplaced, planners)
