"""A cast-in-place structure before it has bars: its plates, their rules and their forces. It loads no layout."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from detailer.design.demand import Demand
from detailer.design.rules import Rules
from detailer.geometry.arrays import Point
from detailer.model.element import LoadNote, SupportNote
from detailer.model.findings import Notice
from detailer.model.forces import PlateForces
from detailer.model.imported import Imported
from detailer.model.spec import ElementSpec, GivenBars


@dataclass(frozen=True, eq=False)
class Analysed:
    forces: Mapping[str, PlateForces]
    """By plate."""
    supports: Sequence[SupportNote]
    notices: Sequence[Notice] = ()
    imported: Imported | None = None


@dataclass(frozen=True, eq=False)
class Structure:
    """What a kind of structure says of itself. `detailing` does the rest."""

    spec: ElementSpec
    rules: Sequence[Rules]
    """One for each plate, all with the same Parameters."""
    analyse: Callable[[], Analysed]
    volume: float
    given: Mapping[str, GivenBars] = field(default_factory=dict)
    """By plate."""
    loads: Sequence[LoadNote] = ()
    local_loads: tuple[tuple[Point, ...], ...] = ()
    notices: Sequence[Notice] = ()
    spalling_mesh: float = 0.0

    def demands(self, analysed: Analysed) -> list[Demand]:
        return [Demand(rules, analysed.forces[rules.plate.id]) for rules in self.rules]

    @property
    def givens(self) -> list[GivenBars]:
        return [self.given.get(rules.plate.id, GivenBars()) for rules in self.rules]
