"""What the checker found."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from detailer.geometry.arrays import Point
from detailer.model.check_ids import CheckId

if TYPE_CHECKING:  # it would load shapely for `detailer calc`
    from detailer.model.calculation import Worked

NOTHING_PROVIDED = 99.0
"""The utilisation that stands for a demand with next to no capacity; JSON has no infinity."""
_DOUBTS = (
    "table_accepted", "table_lacks", "table_sparse", "table_unbalanced", "table_opening", "table_own_shelter",
    "not_checked_table",
)  # fmt: skip


@dataclass(frozen=True)
class Finding:
    """One check at its worst place, in the units that an engineer reads. It holds if demand ≤ capacity."""

    id: CheckId
    clause: str
    unit: str
    demand: float
    capacity: float
    kind: Literal["strength", "service", "detailing"] = "detailing"
    plate: str = ""
    at: Point | None = None
    """In the plate's axes."""
    combination: str = ""
    remedy: str = ""
    """The concrete or the input to change, should it fail in a build. For a drawing, see `DRAWN_REMEDIES`."""
    working: Callable[[], "Worked"] | None = field(default=None, compare=False, repr=False)
    """Records the check at this place. It holds on to the checker's arrays, so a finished element drops it."""
    part: str = ""
    """The edge, joined plate, support, pier, lintel or tie that was checked."""
    layer: str = ""
    """The key of the layer that was checked, such as bottom_x or inner_h."""
    variant: str = ""
    """What else tells the findings of one check apart, such as the level in a pier."""

    @property
    def name(self) -> str:
        """In English, for people to read. Code tells findings by `id`."""
        return self.id.english.format(part=self.part, layer=self.layer, variant=self.variant)

    @property
    def utilisation(self) -> float:
        if self.demand <= 0:
            return 0.0
        if not self.capacity * NOTHING_PROVIDED > self.demand:  # so that a nan fails too
            return NOTHING_PROVIDED
        return self.demand / self.capacity

    @property
    def holds(self) -> bool:
        return self.utilisation <= 1 + 1e-9


@dataclass(frozen=True)
class Notice:
    """Something that the engineer must know, which fails nothing."""

    key: str
    """Its wording is `[notices]` of the language files in `symbols/`."""
    values: tuple[tuple[str, str], ...] = ()
    """What goes in the wording's braces."""

    @property
    def doubts_table(self) -> bool:
        """Whether it says that a table of imported forces may be wrong."""
        return self.key in _DOUBTS or self.key.startswith("table_differs")
