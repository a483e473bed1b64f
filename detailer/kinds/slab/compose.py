"""The rules and loads of a slab."""

from detailer.codes.parameters import Parameters
from detailer.design.rules import Rules
from detailer.kinds.loading import ordinary
from detailer.kinds.single import single_plate
from detailer.kinds.structure import Structure
from detailer.model.spec import PlateSpec


def slab(spec: PlateSpec) -> Structure:
    rules = Rules(spec.plate, Parameters(spec.parameters, spec.annex), stock_length=spec.detailing.stock_length)
    return single_plate(spec, rules, ordinary(rules, spec.actions, spec.consequence))
