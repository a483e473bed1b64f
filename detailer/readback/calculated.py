"""The calculation that a drawing of cast-in-place plates is checked against."""

from collections.abc import Callable, Sequence
from functools import cached_property

from detailer.check import reinforced_plates
from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.design.demand import Demand
from detailer.drawing.wording import notice_text
from detailer.kinds import structure_of
from detailer.kinds.structure import Analysed
from detailer.model.bars import BarGroup
from detailer.model.spec import ElementSpec
from detailer.readback.judging import CLASHES
from detailer.readback.record import Record

_AS_IN_A_BUILD = "Not checked: fire, restraint cracking and the supports."


class CalculatedElement:
    """An element's plates, forces and demands. Each stage runs once, when it is first needed."""

    def __init__(self, spec: ElementSpec, progress: Callable[[str], None]) -> None:
        self.structure, self._say = structure_of(spec), progress
        self.plates = [rules.described for rules in self.structure.rules]

    @cached_property
    def analysed(self) -> Analysed:
        self._say(f"{self.structure.spec.id}: forces")
        return self.structure.analyse()

    @cached_property
    def demands(self) -> list[Demand]:
        return self.structure.demands(self.analysed)

    def calculate(self) -> list[Demand]:
        """Runs every stage now."""
        return self.demands

    def reinforced(self, groups: Sequence[BarGroup]) -> list[ReinforcedPlate]:
        """The plates with these bars. One that the project wants without links is checked so, unless it has some."""
        linked = {group.plate for group in groups if group.role == "link"}
        without = {plate for plate, given in self.structure.given.items() if not given.links} - linked
        return reinforced_plates(self.demands, groups, without)

    def remark(self, record: Record) -> None:
        """Notes what the calculation leaves out, and where its forces come from."""
        notices = (*self.structure.notices, *self.analysed.notices)
        record.remarks += [CLASHES, _AS_IN_A_BUILD, *(notice_text(notice, "en") for notice in notices)]
        record.table_doubted = any(notice.doubts_table for notice in notices)
