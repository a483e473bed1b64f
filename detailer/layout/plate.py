"""Lays out one plate: main bars until they hold, then links, ties to the supports and chairs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from detailer.check.punching import punches
from detailer.check.shear import LinkNeed, one_way
from detailer.check.subject import Subject
from detailer.codes.shear import THINNEST_WITH_LINKS
from detailer.design.demand import Demand
from detailer.design.reactions import line_bearings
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
PATIENCE = 3
"""How many tries in a row may bring no gain. Past that, more steel is not what the plate lacks."""


@dataclass(frozen=True, eq=False)
class Layout:
    plans: list[Plan]
    groups: list[BarGroup]
    unplaced: int
    """How many of the engineer's own bars found no room."""


@dataclass(frozen=True, eq=False)
class Attempt:
    plan: Plan
    space: Space
    lines: Sequence[Lines]
    subject: Subject
    unplaced: int


def _main_bars(planner: Planner, plan: Plan) -> Attempt:
    space, lines = Space(plan.rules), [Lines(plan, axis) for axis in (0, 1)]
    meshes = [
        Mesh(lines[axis], space, planner.raster, planner.required) for axis in (plan.outermost, 1 - plan.outermost)
    ]
    for mesh in meshes:
        mesh.place_base()
        for layer in mesh.layers:
            mesh.place_zones(layer)
    for mesh in meshes:
        mesh.ends.place(mesh.shifted)
    unplaced = sum(mesh.place_given(zone) for mesh in meshes for zone in plan.given if zone.layer in mesh.layers)
    Trimmer(plan, space, planner.diameters).place(planner.trims, planner.more_trims)
    return Attempt(plan, space, lines, Subject.of(planner.demand, space.groups), unplaced)


def _link_needs(subject: Subject) -> list[LinkNeed]:
    needs = [one_way(subject)[1], *(punch.need for punch in punches(subject) if punch.need)]
    return [need for need in needs if need.density.any() and subject.plate.thickness >= THINNEST_WITH_LINKS]


def _link_size(planner: Planner, attempt: Attempt, needs: Sequence[LinkNeed]) -> int:
    sizes = [size for size in planner.diameters if size <= 16] or planner.diameters[:1]
    return best_ladder(attempt.plan, planner.raster, needs, sizes, planner.detailing.mark_cost).plan.link


def _settle(planner: Planner) -> tuple[Attempt, list[LinkNeed]]:
    """Tries plans until the main bars hold and leave room for links; failing that, the least bad of them."""
    tried: list[tuple[float, Attempt]] = []
    for _ in range(MOST_TRIES):
        attempt = _main_bars(planner, planner.choose())
        short = planner.mend(attempt.subject)
        # Bars that are still short lower V_Rd,c; but a shelter's member that needs links seldom ceases to.
        needs = _link_needs(attempt.subject) if not short or (planner.rules.shelter and not planner.link) else []
        if needs and not planner.link:
            planner.link, tried = _link_size(planner, attempt, needs), []
            continue
        if not short:
            return attempt, needs
        tried.append((short, attempt))
        if len(tried) > PATIENCE and min(s for s, _ in tried[-PATIENCE:]) > 0.98 * min(s for s, _ in tried[:-PATIENCE]):
            break
    least = min((short for short, _ in tried), default=0.0)
    attempt = next((attempt for short, attempt in tried if short <= 1.02 * least), attempt)
    needs = _link_needs(attempt.subject)
    if needs and not attempt.plan.link:
        attempt = _main_bars(planner, replace(attempt.plan, link=_link_size(planner, attempt, needs)))
    return attempt, _link_needs(attempt.subject)


def lay_out(demands: Sequence[Demand], detailing: Detailing, givens: Sequence[GivenBars]) -> Layout:
    """The best bars found. Whether they hold is for the checker to say."""
    demand, given = demands[0], givens[0]
    planner, rules = Planner(demand, detailing, given), demand.rules
    attempt, needs = _settle(planner)
    plan, space = attempt.plan, attempt.space
    if needs:
        ladder = best_ladder(plan, demand.raster, needs, [plan.link], detailing.mark_cost)
        Linker(ladder, attempt.lines, attempt.subject, 2 * detailing.mark_cost).place(space, needs)
    if rules.shelter and rules.shelter.in_rock:
        for bearing in demand.bearings:
            Doweller(plan, demand, bearing).place(space)
    for support, bearing in line_bearings(rules, demand.forces) if rules.plate.wall else ():
        place_floor_starters(plan, space, demand, support, bearing, planner.diameters)
    place_chairs(plan, space)
    return Layout([plan], space.groups, {})
