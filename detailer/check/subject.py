"""One plate with its forces and the element's bars: what every check is given."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from detailer.check.legs import Legs, Lying
from detailer.check.provided import Provided
from detailer.design.demand import Demand
from detailer.model.bars import BarGroup
from detailer.model.calculation import Worked
from detailer.model.findings import Finding
from detailer.model.geometry import Floats, Ints, Mask, Values
from detailer.model.plate import Layer

if TYPE_CHECKING:
    from detailer.check.shear import LinkNeed

Kind = Literal["strength", "service", "detailing"]
Explain = Callable[[int], Worked]
"""Records a check at one cell of the flattened raster, or at one of its points."""
EC2 = "EN 1992-1-1"


class Subject:
    def __init__(self, demand: Demand, legs: Legs) -> None:
        self.demand, self.legs = demand, legs
        self.rules, self.raster, self.plate = demand.rules, demand.raster, demand.rules.plate
        self.link_needs: Sequence[LinkNeed] = ()
        """What the whole check found, kept for the report."""

    @staticmethod
    def of(demand: Demand, groups: Sequence[BarGroup]) -> "Subject":
        return Subject(demand, Legs(groups, [demand.rules.plate]))

    @cached_property
    def own(self) -> Mask:
        """The legs of the bars that are listed under this plate."""
        return self.legs.of_group([group.plate == self.plate.id for group in self.legs.groups]) > 0

    @cached_property
    def lying(self) -> Lying:
        """The legs that can work in bending. Dowels, and starters square to the plate, are spent on their joints."""
        feet = self.legs.of_group([g.role == "starter" and g.face is None for g in self.legs.groups]) > 0
        return Lying.within(self.legs, self.plate, ~self.legs.role("link", "chair", "dowel") & ~feet)

    @cached_property
    def fingerprint(self) -> bytes:
        """The same for the same legs in the plate."""
        bars = self.lying
        return np.column_stack([bars.start, bars.end, bars.z, self.legs.diameter[bars.legs]]).round(1).tobytes()

    @cached_property
    def provided(self) -> dict[Layer, Provided]:
        return {layer: Provided(self.demand, self.legs, self.lying, layer) for layer in Layer}

    def name(self, layer: Layer) -> str:
        return layer.key(self.plate.wall)

    def worst(
        self, name: str, clause: str, unit: str, demand: Values, capacity: Values, *, remedy: str,
        kind: Kind = "detailing", cells: Mask | None = None, points: Floats | None = None,
        combination: Ints | str = "", explain: Explain | None = None,
    ) -> list[Finding]:  # fmt: skip
        """The finding at the worst of the chosen cells, or of the given points; none if there are none."""
        if cells is not None:
            points = self.raster.points[cells]
            demand, capacity = (np.broadcast_to(v, cells.shape)[cells] for v in (demand, capacity))
        assert points is not None
        if not len(points):
            return []
        demands, capacities = (np.broadcast_to(v, len(points)) for v in (demand, capacity))
        i = int(np.argmax(demands / np.maximum(capacities, 1e-9)))
        combinations = self.demand.forces.combinations
        case = combination if isinstance(combination, str) else combinations[combination[cells].reshape(-1)[i]].name
        at = round(points[i, 0]), round(points[i, 1])
        values = float(demands[i]), float(capacities[i])
        working = (lambda: explain(i if cells is None else int(np.flatnonzero(cells)[i]))) if explain else None
        return [Finding(name, clause, unit, *values, kind, self.plate.id, at, case, remedy, working)]


def governing(findings: Sequence[Finding]) -> list[Finding]:
    """The worst finding of each name."""
    found: dict[tuple[str, str], Finding] = {}
    for finding in findings:
        old = found.setdefault((finding.plate, finding.name), finding)
        if finding.utilisation > old.utilisation:
            found[finding.plate, finding.name] = finding
    return list(found.values())
