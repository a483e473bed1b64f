"""Every check of an element of cast-in-place plates."""

from collections.abc import Collection, Sequence
from functools import partial

from detailer.check.cover import covers_among
from detailer.check.deflection import deflection
from detailer.check.edges import edges
from detailer.check.fit import Formwork, fit
from detailer.check.flexure import section_limits, steel_checks
from detailer.check.joints import joints
from detailer.check.laps import lapping
from detailer.check.legs import Legs
from detailer.check.links import links
from detailer.check.punching import punches
from detailer.check.reinforced_plate import MORE_ROOM, ReinforcedPlate, governing
from detailer.check.shear import one_way
from detailer.check.shelter import shelter
from detailer.check.sleeves import as_cut
from detailer.check.spacing import spacing
from detailer.check.supports import supports
from detailer.design.demand import Demand
from detailer.model.bars import PROTRUDING, BarGroup
from detailer.model.findings import Finding


def _flexure(member: ReinforcedPlate) -> list[Finding]:
    return [finding for check in steel_checks(member) for finding in check.findings(member)]


def _shear(member: ReinforcedPlate) -> list[Finding]:
    shear, punched = one_way(member), punches(member)
    needs = [shear.need, *(punch.need for punch in punched if punch.need)]
    member.link_needs = needs
    return shear.findings + [finding for punch in punched for finding in punch.findings] + links(member, needs)


STRENGTH = (_flexure, section_limits, _shear, deflection, supports, joints)
DETAILING = (shelter, spacing, lapping, edges)


def check(demands: Sequence[Demand], groups: Sequence[BarGroup]) -> list[Finding]:
    """Every check of an element's plates at its worst place."""
    return examine(reinforced_plates(demands, groups))


def reinforced_plates(
    demands: Sequence[Demand], groups: Sequence[BarGroup], without_links: Collection[str] = ()
) -> list[ReinforcedPlate]:
    """In the plates that `without_links` names, the concrete alone must carry the shear."""
    plates, cut = [demand.rules.plate for demand in demands], as_cut(groups, [demand.rules for demand in demands])
    legs, ordered = Legs(cut, plates), None if cut is groups else Legs(groups, plates)
    return [ReinforcedPlate(demand, legs, demand.rules.plate.id not in without_links, ordered) for demand in demands]


def examine(members: Sequence[ReinforcedPlate]) -> list[Finding]:
    """The findings plate by plate. The members are those of one `reinforced_plates`."""
    fitting = fit(members[0].as_ordered.legs.groups, [_formwork(member) for member in members])
    findings = []
    for member in members:
        findings += [finding for run in STRENGTH for finding in run(member)]
        findings += [finding for run in DETAILING for finding in run(member.as_ordered)]
        findings += [finding for finding in fitting if finding.plate == member.plate.id]
    return governing(findings)


def _formwork(member: ReinforcedPlate) -> Formwork:
    plate, rules = member.plate, member.rules
    return Formwork(
        plate.id, plate.frame, plate.materials, rules.parameters, rules.stock_length, rules.durable_cover,
        partial(covers_among, member.legs.plates, plate), PROTRUDING, MORE_ROOM,
    )  # fmt: skip
