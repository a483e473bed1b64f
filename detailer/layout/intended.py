"""A plate with the steel that its plan means it to have, for judging shear before any bar is placed."""

from collections.abc import Mapping

import numpy as np

from detailer.check.legs import Legs
from detailer.check.provided import Provided
from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.design.demand import Demand
from detailer.geometry.arrays import Floats
from detailer.layout.plan import Plan
from detailer.model.plate import Layer


class _Meant(Provided):
    def __init__(self, demand: Demand, area: Floats, depth: float) -> None:
        self._demand, self.area = demand, area
        self.force = {situation: area * demand.rules.strengths(situation).fyd for situation in demand.situations}
        self.depth = dict.fromkeys(demand.situations, np.full(area.shape, depth))


def intended(demand: Demand, plan: Plan, areas: Mapping[Layer, Floats]) -> ReinforcedPlate:
    """`areas` are mm²/mm, taken as fully anchored. Only shear and punching can be asked of the result."""
    member = ReinforcedPlate(demand, Legs([], [demand.rules.plate]))
    member.provided = {layer: _Meant(demand, area, plan.depth(layer)) for layer, area in areas.items()}
    return member
