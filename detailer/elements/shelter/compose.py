"""A shelter's plates, loads and analysis, handed to the stages that all structures share."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from detailer.analysis import analyse, default_mesh_size
from detailer.codes.parameters import Parameters
from detailer.design.extent import carrying
from detailer.design.rules import Rules
from detailer.elements import notes
from detailer.elements.loading import Loading, no_forces, with_local_loads
from detailer.elements.shelter import remarks
from detailer.elements.shelter.cases import Cases
from detailer.elements.shelter.combining import combinations, on_footings
from detailer.elements.shelter.members import given_bars, rules_of
from detailer.elements.shelter.shells import footing, greater_footing, on_the_ground, shells_of
from detailer.elements.structure import Analysed, Structure
from detailer.model.forces import PlateForces
from detailer.model.shelter import FLOOR, ROOF, ShelterBrief


def shelter(brief: ShelterBrief) -> Structure:
    p = Parameters(brief.parameters, brief.annex)
    rules = rules_of(brief, p)

    own, places = notes.loads(brief.roof, brief.actions)
    return Structure(
        brief,
        list(rules.values()),
        partial(_analysed, brief, rules, p),
        remarks.volume(brief),
        {name: given_bars(brief, each) for name, each in rules.items()},
        (*own, *remarks.load_notes(brief, rules)),
        places,
        remarks.notices(brief, p),
        remarks.ceiling(brief),
    )


def _analysed(brief: ShelterBrief, rules: Mapping[str, Rules], p: Parameters) -> Analysed:
    modelled = [name for name in rules if name != FLOOR or brief.base == "suspended"]
    regions = {name: carrying(rules[name], brief.extents[name]) for name in modelled}
    cases, uprights = Cases(brief, rules, regions), [plate.id for plate in brief.plates if plate.wall]
    designed = combinations(brief, cases, p)

    def whole(forces: Mapping[str, PlateForces]) -> dict[str, PlateForces]:
        roof = with_local_loads(forces[ROOF], Loading(cases.all), brief.actions)
        return {name: roof if name == ROOF else forces.get(name) or on_the_ground(brief.floor) for name in rules}

    def own() -> Analysed:
        shells, below = shells_of(brief, regions), on_footings(brief, designed, p)
        solution = analyse(shells, cases.all, brief.mesh_size or default_mesh_size(shells))
        footings = [note for name in uprights for note in footing(rules[name], solution.forces(name, below))]
        return Analysed(whole({name: solution.forces(name, designed) for name in regions}), footings)

    if brief.forces is None:
        return own()
    from detailer.elements.imported import imported  # few projects need it

    unsolved = whole({name: no_forces(designed, region) for name, region in regions.items()})
    found = imported(brief.forces, list(rules.values()), unsolved, own)
    share = brief.shelter_class == "S1"
    footings = (greater_footing(rules[name], found.forces[name], found.supports, share) for name in uprights)
    return replace(found, supports=[note for each in footings for note in each])
