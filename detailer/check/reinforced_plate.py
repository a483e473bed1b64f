"""One plate with its forces and the element's bars: what every check is given."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Literal

import numpy as np

from detailer.check.legs import PARALLEL, Legs, Lying
from detailer.check.provided import LayerLegs, Provided, provided_by
from detailer.design.demand import Demand
from detailer.design.remembered import remembered
from detailer.geometry.arrays import Floats, Ints, Mask, Values
from detailer.model.bars import BarGroup
from detailer.model.calculation import Worked
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.plate import Layer

if TYPE_CHECKING:
    from detailer.check.shear import LinkNeed

Kind = Literal["strength", "service", "detailing"]
Explain = Callable[[int], Worked]
"""Records a check at one cell of the flattened raster, or at one of its points."""
EC2 = "EN 1992-1-1"
MORE_ROOM = "A thicker plate, or more concrete between this place and the nearest edge or opening."
"""The remedy where bars are missing or do not fit."""


class LoadedPlate:
    """A plate with its forces, and the findings at its worst places."""

    def __init__(self, demand: Demand) -> None:
        self.demand, self.rules, self.raster, self.plate = demand, demand.rules, demand.raster, demand.rules.plate

    def name(self, layer: Layer) -> str:
        return layer.key(self.plate.wall)

    def worst(
        self, check: CheckId, clause: str, unit: str, demand: Values, capacity: Values, *, remedy: str,
        kind: Kind = "detailing", cells: Mask | None = None, points: Floats | None = None,
        combination: Ints | str = "", explain: Explain | None = None, layer: Layer | None = None, part: str = "",
        variant: str = "",
    ) -> list[Finding]:  # fmt: skip
        """The finding at the worst of the chosen cells, or of the given points; none if there are none."""
        points = points if cells is None else self.raster.points
        assert points is not None
        chosen = np.arange(len(points)) if cells is None else cells.ravel().nonzero()[0]
        if not len(chosen):
            return []
        demands, capacities = (_picked(values, chosen) for values in (demand, capacity))
        k = int((demands / np.maximum(capacities, 1e-9)).argmax())
        i, demanded, given = int(chosen[k]), float(demands[k]), float(capacities[k])
        case = (
            combination if isinstance(combination, str) else self.demand.forces.combinations[combination.flat[i]].name
        )
        x, y = points.reshape(-1, 2)[i]
        at, working = (round(x), round(y)), partial(explain, i) if explain else None
        key = self.name(layer) if layer else ""
        return [
            Finding(check, clause, unit, demanded, given, kind, self.plate.id, at, case, remedy, working, part, key,
                    variant)
        ]  # fmt: skip


class MainSteel(LoadedPlate):
    """A plate with what its layers provide. It knows no bars, so what is made of it holds for any that provide this."""

    def __init__(self, demand: Demand, provided: Mapping[Layer, Provided], links_allowed: bool) -> None:
        super().__init__(demand)
        self.provided, self.links_allowed = provided, links_allowed


class ReinforcedPlate(LoadedPlate):
    def __init__(self, demand: Demand, legs: Legs, links_allowed: bool = True, ordered: Legs | None = None) -> None:
        """`legs` are the bars that count in strength; `ordered` those that are delivered, if sleeves cut some."""
        super().__init__(demand)
        self.legs, self.links_allowed, self._ordered = legs, links_allowed, ordered
        self.link_needs: Sequence[LinkNeed] = ()
        """What the whole check found, kept for the report."""

    @staticmethod
    def of(demand: Demand, groups: Sequence[BarGroup]) -> "ReinforcedPlate":
        return ReinforcedPlate(demand, Legs(groups, [demand.rules.plate]))

    @cached_property
    def as_ordered(self) -> "ReinforcedPlate":
        """With the bars whole, as the rules of spacing, laps and fit see them."""
        return self if self._ordered is None else ReinforcedPlate(self.demand, self._ordered)

    @cached_property
    def own(self) -> Mask:
        """The legs of the bars that are listed under this plate."""
        return self.legs.of_group([group.plate == self.plate.id for group in self.legs.groups]) > 0

    @cached_property
    def lying(self) -> Lying:
        """The legs that can work in bending."""
        return Lying.within(self.legs, self.plate, _able_to_bend(self.legs))

    @cached_property
    def layers(self) -> dict[Layer, Lying]:
        return {layer: self.lying.layer(layer.axis, layer.side) for layer in Layer}

    @cached_property
    def fingerprint(self) -> bytes:
        """The same for the same legs in the plate."""
        bars = self.lying
        return np.column_stack([bars.start, bars.end, bars.z, self.legs.diameter[bars.legs]]).round(1).tobytes()

    @remembered
    def working_in(self, layer: Layer) -> Lying:
        """A layer's own legs and its slanting edge bars. Along a free edge the moment follows the edge."""
        bars = self.lying
        cosine = np.abs(bars.unit[:, layer.axis])
        slanting = self.legs.role("edge", "jamb")[bars.legs] & (cosine > 0.3)
        return bars[((cosine > PARALLEL) | slanting) & ((bars.z > 0) == (layer.side > 0))]

    @cached_property
    def provided(self) -> dict[Layer, Provided]:
        legs = {layer: LayerLegs.of(self.demand, self.legs, self.working_in(layer)) for layer in Layer}
        return {layer: provided_by(self.demand, layer, own) for layer, own in legs.items()}

    @cached_property
    def main_steel(self) -> MainSteel:
        """The latest one of this demand serves again, with all that has been made of it, if nothing in it differs."""
        latest = _latest_steel(self.demand)
        known = latest.get(self.links_allowed)
        if known is None or any(known.provided[layer] is not self.provided[layer] for layer in Layer):
            known = latest[self.links_allowed] = MainSteel(self.demand, self.provided, self.links_allowed)
        return known


@remembered
def _able_to_bend(legs: Legs) -> Mask:
    """The legs that may count in bending. Dowels, and starters square to their plate, are spent on their joints."""
    feet = legs.of_group([group.role == "starter" and group.face is None for group in legs.groups]) > 0
    return ~legs.role("link", "chair", "dowel") & ~feet


@remembered
def _latest_steel(_: Demand) -> dict[bool, MainSteel]:
    """By whether links are allowed."""
    return {}


def _picked(values: Values, chosen: Ints) -> Floats:
    """Of values that are given for every cell or point, or as one for all."""
    given = np.asarray(values)
    return given.take(chosen) if given.ndim else given.repeat(len(chosen))


def governing(findings: Sequence[Finding]) -> list[Finding]:
    """The worst finding of each check, and of each plate, part and layer that it is made on."""
    found: dict[tuple[str, ...], Finding] = {}
    for finding in findings:
        key = finding.id, finding.plate, finding.part, finding.layer, finding.variant
        if finding.utilisation > found.setdefault(key, finding).utilisation:
            found[key] = finding
    return list(found.values())
