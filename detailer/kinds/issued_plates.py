"""The layouts that an issue offers a cast-in-place element, and what an issue keeps of a layout."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from detailer.design.demand import Demand
from detailer.design.rules import Rules
from detailer.kinds.revisions import limits_of, record_of, serves
from detailer.layout import holding
from detailer.layout.element import Layout, lay_out
from detailer.layout.planner import Planner
from detailer.layout.salvage import salvaged
from detailer.model.digest import digest_of
from detailer.model.issued import Snapshot
from detailer.model.spec import Detailing, GivenBars


def _makeup(rules: Rules, detailing: Detailing, given: GivenBars) -> str:
    """A plan is of no use once any of these has changed."""
    plate = rules.plate
    limits = rules.shelter, limits_of(detailing), replace(given, zones=())
    return digest_of((plate.thickness, plate.materials, plate.frame.x_axis, *limits))


def _setting(rules: Sequence[Rules], detailing: Detailing, givens: Sequence[GivenBars]) -> str:
    makeups = [_makeup(each, detailing, given) for each, given in zip(rules, givens, strict=True)]
    parameters = rules[0].parameters
    return digest_of((makeups, [each.plate for each in rules], givens, parameters.overrides, parameters.annex))


def choices_of(
    layout: Layout, detailing: Detailing, givens: Sequence[GivenBars], issue: Snapshot | None
) -> dict[str, Any]:
    rules = [plan.rules for plan in layout.plans]
    record = record_of(_setting(rules, detailing, givens), rules[0].parameters)
    if issue and not layout.planners:  # the issued bars themselves
        return {**issue.choices, **record}
    plans = {
        plan.rules.plate.id: holding.entry_of(plan, planner.more_trims)
        | {"makeup": _makeup(plan.rules, detailing, given)}
        for plan, planner, given in zip(layout.plans, layout.planners, givens, strict=True)
    }
    return record | {"plans": plans}


def issued_layouts(
    demands: Sequence[Demand], detailing: Detailing, givens: Sequence[GivenBars], issue: Snapshot
) -> Iterator[Layout]:
    """The issued bars as they are, if only the loads have changed; then bars laid anew to the issued plans, first
    with the issued dowels, links and chairs put back, and then without.
    """
    rules, stored = [demand.rules for demand in demands], issue.choices.get("plans", {})
    entries = {
        each.plate.id: entry
        for each, given in zip(rules, givens, strict=True)
        if (entry := stored.get(each.plate.id, {})).get("makeup") == _makeup(each, detailing, given)
    }
    if len(entries) == len(rules) and serves(issue, _setting(rules, detailing, givens), rules[0].parameters):
        plans = [holding.plan_of(entries[r.plate.id], r, given) for r, given in zip(rules, givens, strict=True)]
        yield Layout(plans, list(issue.groups), {plan.rules.plate.id: 0 for plan in plans if plan.given}, [])

    def planner(demand: Demand, given: GivenBars, anchors: tuple[float | None, float | None], _: Detailing) -> Planner:
        if entry := entries.get(demand.rules.plate.id):
            return holding.HeldPlanner(demand, given, detailing, entry)
        return Planner(demand, given, anchors, detailing)

    if entries:
        layout = lay_out(demands, detailing, givens, planner)
        if groups := salvaged(demands, layout.groups, issue):
            yield replace(layout, groups=groups)
        yield layout
