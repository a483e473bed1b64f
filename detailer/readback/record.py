"""What is gathered while an element's drawings are read."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from detailer.geometry.arrays import Point
from detailer.model.bars import BarGroup
from detailer.model.calculation import PlateCalculation
from detailer.model.check_ids import CheckId
from detailer.model.inspection import Inspection, Observation, Place, Understood, Unread
from detailer.model.plate import Plate


@dataclass
class Record:
    """The findings, the things that were read or not understood, and the remarks of one check."""

    observations: list[Observation] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    understood: list[Understood] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    table_doubted: bool = False

    def fault(
        self, check: CheckId, note: str, place: Place | None, figures: tuple[float, float, str] | None = None, *,
        plate: str = "", at: Point | None = None,
    ) -> None:  # fmt: skip
        """Notes that the drawing disagrees with itself or with the project.

        `figures` are required, provided and their unit.
        """
        required, provided, unit = figures or (None, None, "")
        self.observations.append(
            Observation(check, check.english, "Drawing", "drawing", False, required, provided, unit, None, plate, at,
                        "", note, place)
        )  # fmt: skip

    def pass_over(self, text: str, reason: str, place: Place) -> None:
        """Lists something that was not understood, or not counted."""
        self.unread.append(Unread(text, reason, place))

    def inspection(
        self, element: str, drawings: Sequence[Path], plates: Sequence[Plate], groups: Sequence[BarGroup],
        maps: Sequence[PlateCalculation] = (),
    ) -> Inspection:  # fmt: skip
        return Inspection(
            element, tuple(drawings), tuple(dict.fromkeys(self.observations)), tuple(dict.fromkeys(self.unread)),
            tuple(self.understood), tuple(dict.fromkeys(self.remarks)), tuple(plates), tuple(groups), tuple(maps),
            self.table_doubted,
        )  # fmt: skip
