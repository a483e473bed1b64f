"""Gathers what the report shows of a finished check, so that the large arrays behind it can be let go."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from detailer.check.comparison import compare
from detailer.check.interaction import second_order, wall_section
from detailer.check.maps import layer_maps, shear_maps
from detailer.check.recorder import Recorder
from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.check.thickness import thickness_without_links
from detailer.codes import bond, materials
from detailer.codes.parameters import national_values
from detailer.design.rules import Rules
from detailer.model.calculation import Calculation, Given, PlateCalculation, Value, Worked
from detailer.model.element import LoadNote
from detailer.model.findings import Finding
from detailer.model.plate import Layer


def calculation_of(
    members: Sequence[ReinforcedPlate], findings: Sequence[Finding], loads: Sequence[LoadNote]
) -> Calculation:
    """`loads` act on the first plate."""
    first, p = members[0], members[0].rules.parameters
    national = national_values(p.annex)
    return Calculation(
        values=tuple(Value(v.name, v.value, v.source, v.confirmed, national[v.name].value) for v in p.used()),
        materials=tuple(_materials(first.rules)),
        combinations=first.demand.forces.combinations,
        plates=tuple(_plate(member, loads if member is first else ()) for member in members),
        workings={(finding.plate, finding.name): finding.working() for finding in findings if finding.working},
    )


def _materials(rules: Rules) -> Iterator[tuple[str, Worked]]:
    """The rules remember their figures, so the clauses are called afresh."""
    given = rules.plate.materials
    for situation in rules.situations:
        r = Recorder("strengths")
        with r.steps({"shelter_strength_factor": "k_s"}):
            bond.bond_strength(materials.strengths(given.fck, given.steel.fyk, situation, rules.parameters))
        yield situation, r.done()
    r = Recorder("long_term")
    with r.steps():
        materials.modulus(given.fck)
        materials.creep(*rules.climate)
        materials.shrinkage(*rules.climate)
    yield rules.plate.id, r.done()


def _figures(member: ReinforcedPlate) -> tuple[Given, ...]:
    rules = member.rules
    return (
        Given("thickness", "h", rules.plate.thickness, "mm"),
        Given("averaging", "b_av", rules.averaging_width, "mm"),
        Given("shift", "a_l", rules.depth, "mm"),
        Given("creep", "φ_ef", rules.creep),
        Given("shrinkage", "ε_cs", 1000 * rules.shrinkage, "‰"),
    )


def _in_plane(member: ReinforcedPlate) -> tuple[tuple[str, float, float, float], ...]:
    bearings = member.demand.bearings if member.plate.wall and not member.plate.jointed else []
    rows = [(b.chain.name, max(-b.parting.min(), 0), max(b.parting.max(), 0), abs(b.sliding).max()) for b in bearings]
    return tuple(sorted(rows, key=lambda row: (len(row[0]), row[0])))


def maps_of(member: ReinforcedPlate) -> PlateCalculation:
    """What the checks see at every cell of a plate that has been examined, without the workings of a report."""
    name, (x, y), figures = member.plate.id, member.raster.borders, _figures(member)
    if not any(any(combination.factors.values()) for combination in member.demand.forces.combinations):
        return PlateCalculation(name, (x, y), {}, {}, figures[:1])
    return PlateCalculation(name, (x, y), layer_maps(member), shear_maps(member, member.link_needs), figures)


def _plate(member: ReinforcedPlate, loads: Sequence[LoadNote]) -> PlateCalculation:
    maps = maps_of(member)
    if not (layers := maps.layers):
        return maps
    bows = {s: second_order(member, s) for s in member.demand.situations if member.plate.wall}
    sections = tuple(
        wall_section(member, layer, used, {s: bow for s, (_, bow) in bows.items()})
        for layer, used in layers["utilisation"].items()
        if layer in (Layer.BOTTOM_Y, Layer.TOP_Y) and bows and not np.isnan(used).all()
    )
    return replace(
        maps, second_order=tuple((s, worked) for s, (worked, _) in bows.items()), sections=sections,
        comparison=compare(member.demand, loads) if loads else None, in_plane=_in_plane(member),
        thickness_without_links=thickness_without_links(member, loads),
    )  # fmt: skip
