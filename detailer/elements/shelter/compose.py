"""A shelter's plates, loads and analysis, handed to the stages that all structures share."""

from detailer.analysis import analyse, default_mesh_size
from detailer.codes.parameters import Parameters
from detailer.design.extent import carrying
from detailer.elements import notes
from detailer.elements.loading import Loading, with_local_loads
from detailer.elements.shelter import remarks
from detailer.elements.shelter.cases import Cases
from detailer.elements.shelter.combining import combinations, on_footings
from detailer.elements.shelter.members import given_bars, rules_of
from detailer.elements.shelter.shells import footing, on_the_ground, shells_of
from detailer.elements.structure import Analysed, Structure
from detailer.model.shelter import FLOOR, ROOF, ShelterBrief


def shelter(brief: ShelterBrief) -> Structure:
    p = Parameters(brief.parameters, brief.annex)
    rules = rules_of(brief, p)

    def analysed() -> Analysed:
        modelled = [name for name in rules if name != FLOOR or brief.base == "suspended"]
        regions = {name: carrying(rules[name], brief.extents[name]) for name in modelled}
        shells, cases = shells_of(brief, regions), Cases(brief, rules, regions)
        solution = analyse(shells, cases.all, brief.mesh_size or default_mesh_size(shells))
        designed = combinations(brief, cases, p)
        forces = {
            name: solution.forces(name, designed) if name in regions else on_the_ground(brief.floor) for name in rules
        }
        forces[ROOF] = with_local_loads(forces[ROOF], Loading(cases.all), brief.actions)
        below = on_footings(brief, designed, p)
        uprights = [plate.id for plate in brief.plates if plate.wall]
        return Analysed(
            forces, [note for name in uprights for note in footing(rules[name], solution.forces(name, below))]
        )

    own, places = notes.loads(brief.roof, brief.actions)
    return Structure(
        brief,
        list(rules.values()),
        analysed,
        remarks.volume(brief),
        {name: given_bars(brief, each) for name, each in rules.items()},
        (*own, *remarks.load_notes(brief, rules)),
        places,
        remarks.notices(brief, p),
        remarks.ceiling(brief),
    )
