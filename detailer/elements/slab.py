"""A cast-in-place slab under ordinary loads."""

from detailer.codes.parameters import Parameters
from detailer.design.rules import Rules
from detailer.elements.loading import ordinary
from detailer.elements.single import single_plate
from detailer.elements.structure import Structure
from detailer.model.brief import PlateBrief


def slab(brief: PlateBrief) -> Structure:
    rules = Rules(brief.plate, Parameters(brief.parameters, brief.annex), stock_length=brief.detailing.stock_length)
    return single_plate(brief, rules, ordinary(rules, brief.actions, brief.consequence))
