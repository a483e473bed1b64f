"""The calculation that a drawing of cast-in-place plates is checked against."""

from collections.abc import Callable
from concurrent.futures import Future
from functools import cached_property

from detailer.design.demand import Demand
from detailer.drawing.wording import notice_text
from detailer.kinds import structure_of
from detailer.kinds.detailing import drafted
from detailer.kinds.structure import Analysed
from detailer.model.element import Element
from detailer.model.spec import ElementSpec
from detailer.readback.judging import CLASHES
from detailer.readback.record import Record

_AS_IN_A_BUILD = "Not checked: fire, restraint cracking and the supports."


class Calculated:
    """Each stage runs once, when it is first needed."""

    def __init__(
        self, spec: ElementSpec, progress: Callable[[str], None], early: Future[Element] | None = None
    ) -> None:
        """`early` is its layout, if another process is making that."""
        self._early = early
        self.structure, self._say = structure_of(spec), progress
        self.plates = [rules.plate for rules in self.structure.rules]

    @cached_property
    def analysed(self) -> Analysed:
        self._say(f"{self.structure.spec.id}: forces")
        return self.structure.analyse()

    @cached_property
    def demands(self) -> list[Demand]:
        return self.structure.demands(self.analysed)

    @cached_property
    def layout(self) -> Element:
        """As `build` would detail it, unchecked."""
        demands = self.demands  # they are needed in any case, and the other process gains that time
        if self._early and not self._early.exception():
            return self._early.result()
        return drafted(self.structure, self.analysed, demands)

    def remark(self, record: Record) -> None:
        """Notes what the calculation leaves out, and where its forces come from."""
        notices = (*self.structure.notices, *self.analysed.notices)
        record.remarks += [CLASHES, _AS_IN_A_BUILD, *(notice_text(notice, "en") for notice in notices)]
        record.table_doubted = any(notice.doubts_table for notice in notices)
