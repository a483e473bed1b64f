"""A shelter's plates, loads and analysis, handed to the stages that all structures share."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from detailer.analysis import analyse, default_mesh_size
from detailer.codes.parameters import Parameters
from detailer.design.extent import carrying
from detailer.design.rules import Rules
from detailer.kinds import notes
from detailer.kinds.loading import Loading, no_forces, with_local_loads
from detailer.kinds.shelter import remarks
from detailer.kinds.shelter.cases import Cases
from detailer.kinds.shelter.combining import combinations, on_footings
from detailer.kinds.shelter.members import given_bars, rules_of
from detailer.kinds.shelter.shells import footing, greater_footing, on_the_ground, shells_of
from detailer.kinds.structure import Analysed, Structure
from detailer.model.forces import PlateForces
from detailer.model.shelter import FLOOR, ROOF, ShelterSpec


def shelter(spec: ShelterSpec) -> Structure:
    p = Parameters(spec.parameters, spec.annex)
    rules = rules_of(spec, p)

    own, places = notes.loads(spec.roof, spec.actions, [each for each in spec.actions if not spec.shakes(each)])
    return Structure(
        spec,
        list(rules.values()),
        partial(_analysed, spec, rules, p),
        remarks.volume(spec),
        {name: given_bars(spec, each) for name, each in rules.items()},
        (*own, *remarks.load_notes(spec, rules)),
        places,
        remarks.notices(spec, p),
        remarks.ceiling(spec),
    )


def _analysed(spec: ShelterSpec, rules: Mapping[str, Rules], p: Parameters) -> Analysed:
    modelled = [name for name in rules if name != FLOOR or spec.base == "suspended"]
    regions = {name: carrying(rules[name], spec.extents[name]) for name in modelled}
    cases, uprights = Cases(spec, rules, regions), [plate.id for plate in spec.plates if plate.wall]
    designed = combinations(spec, cases, p)

    def whole(forces: Mapping[str, PlateForces]) -> dict[str, PlateForces]:
        roof = with_local_loads(forces[ROOF], Loading(cases.all), spec.actions)
        return {name: roof if name == ROOF else forces.get(name) or on_the_ground(spec.floor) for name in rules}

    def own() -> Analysed:
        shells, below = shells_of(spec, regions), on_footings(spec, designed, p)
        solution = analyse(shells, cases.all, spec.mesh_size or default_mesh_size(shells))
        footings = [note for name in uprights for note in footing(rules[name], solution.forces(name, below))]
        return Analysed(whole({name: solution.forces(name, designed) for name in regions}), footings)

    if spec.forces is None:
        return own()
    from detailer.kinds.imported import imported  # few projects need it

    unsolved = whole({name: no_forces(designed, region) for name, region in regions.items()})
    found = imported(spec.forces, list(rules.values()), unsolved, own)
    share = spec.shelter_class == "S1"
    footings = (greater_footing(rules[name], found.forces[name], found.supports, share) for name in uprights)
    return replace(found, supports=[note for each in footings for note in each])
