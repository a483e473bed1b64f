"""Lays out one plate: main bars until they hold, then links, ties to the supports and chairs."""

from collections.abc import Sequence
from dataclasses import dataclass

from detailer.check.punching import punches
from detailer.check.shear import LinkNeed, one_way
from detailer.check.subject import Subject
from detailer.codes.shear import THINNEST_WITH_LINKS
from detailer.design.demand import Demand
from detailer.design.reactions import edge_bearings, line_bearings
from detailer.layout.chairs import place_chairs
from detailer.layout.dowels import Doweller, place_floor_starters
from detailer.layout.lines import Lines
from detailer.layout.links import Linker, best_ladder
from detailer.layout.mesh import Mesh
from detailer.layout.plan import Plan
from detailer.layout.planner import Planner
from detailer.layout.space import Space
from detailer.layout.trims import Trimmer
from detailer.model.bars import BarGroup
from detailer.model.brief import Detailing, GivenBars

MOST_TRIES = 12


@dataclass(frozen=True, eq=False)
class Layout:
    plan: Plan
    groups: list[BarGroup]
    unplaced: int
    """How many of the engineer's own bars found no room."""


@dataclass(frozen=True, eq=False)
class Attempt:
    space: Space
    lines: Sequence[Lines]
    subject: Subject
    unplaced: int


def _main_bars(planner: Planner) -> Attempt:
    plan = planner.plan
    space, lines = Space(plan.rules), [Lines(plan, axis) for axis in (0, 1)]
    meshes = [Mesh(lines[axis], space, planner.raster, planner.required) for axis in (plan.outermost, 1 - plan.outermost)]
    for mesh in meshes:
        mesh.place_base()
        for layer in mesh.layers:
            mesh.place_zones(layer)
    for mesh in meshes:
        mesh.ends.place(mesh.shifted)
    unplaced = sum(mesh.place_given(zone) for mesh in meshes for zone in plan.given if zone.layer in mesh.layers)
    Trimmer(plan, space, planner.diameters).place(planner.trims, planner.more_trims)
    return Attempt(space, lines, Subject.of(planner.demand, space.groups), unplaced)


def _link_needs(subject: Subject) -> list[LinkNeed]:
    needs = [one_way(subject)[1], *(punch.need for punch in punches(subject) if punch.need)]
    return [need for need in needs if need.density.any() and subject.plate.thickness >= THINNEST_WITH_LINKS]


def _settle(planner: Planner) -> tuple[Attempt, list[LinkNeed]]:
    """Tries plans until the main bars hold and leave room for links, or until asking more changes nothing."""
    seen, rules = None, planner.rules
    sizes = [size for size in planner.diameters if size <= 16] or planner.diameters[:1]
    for tries in range(MOST_TRIES):
        plan = planner.choose()
        choice = (plan.base, plan.zones, plan.endings, plan.link, dict(planner.more_trims))
        stuck, seen = choice == seen, choice
        if not stuck:
            attempt = _main_bars(planner)
        last = stuck or tries >= MOST_TRIES - 2
        short = not last and (planner.mend(attempt.subject) or planner.mend_punching(attempt.subject, punches(attempt.subject)))
        # Bars that are still short lower V_Rd,c. A shelter's member that needs links seldom ceases to.
        if short and (planner.link or not rules.shelter):
            continue
        needs = _link_needs(attempt.subject)
        if needs and not planner.link and tries < MOST_TRIES - 1:
            planner.link = best_ladder(plan, planner.raster, needs, sizes, planner.detailing.mark_cost).plan.link
        elif not short:
            break
    return attempt, needs if plan.link else []


def lay_out(demand: Demand, detailing: Detailing, given: GivenBars) -> Layout:
    """The best bars found. Whether they hold is for the checker to say."""
    planner, rules = Planner(demand, detailing, given), demand.rules
    attempt, needs = _settle(planner)
    plan, space = planner.plan, attempt.space
    if needs:
        ladder = best_ladder(plan, demand.raster, needs, [plan.link], detailing.mark_cost)
        Linker(ladder, attempt.lines, attempt.subject, 2 * detailing.mark_cost).place(space, needs)
    if rules.shelter and rules.shelter.in_rock:
        for bearing in edge_bearings(demand):
            Doweller(plan, demand, bearing).place(space)
    for support, bearing in line_bearings(demand) if rules.plate.wall else ():
        place_floor_starters(plan, space, demand, support, bearing, planner.diameters)
    place_chairs(plan, space)
    return Layout(plan, space.groups, attempt.unplaced)
