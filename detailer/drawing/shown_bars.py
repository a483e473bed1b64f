"""Divides a plate's bars between its plans and the tables, so that each bar is counted in one place."""

from dataclasses import dataclass

from detailer.drawing.bar_sets import TabulatedBars
from detailer.drawing.edge_sets import edge_sets
from detailer.drawing.sleeves import SleeveBars, sleeve_bars
from detailer.drawing.stepped_bars import SteppedBars, stepped_bars
from detailer.model.bars import BarGroup
from detailer.model.element import Element
from detailer.model.plate import Plate


@dataclass(frozen=True)
class ShownBars:
    """The bars of one plate, by where the sheets give them."""

    plate: Plate
    in_plans: list[BarGroup]
    at_edges: list[TabulatedBars]
    """With the chairs."""
    at_sleeves: list[SleeveBars]
    stepped: list[SteppedBars]
    """Those of the plans whose every bar a table gives too."""

    @staticmethod
    def of(element: Element, plate: Plate) -> "ShownBars":
        groups = [group for group in element.groups if group.plate == plate.id]
        sets, groups = edge_sets(plate, groups, element.basis.layers)
        sleeves, groups = sleeve_bars(plate, groups)
        return ShownBars(plate, groups, sets, sleeves, stepped_bars(plate, groups))
