"""Bars to views and sheets, in primitives that know no file format."""

from importlib import import_module
from typing import TYPE_CHECKING

from detailer.drawing.primitives import DrawingSet

__all__ = ["DrawingSet", "draw"]

if TYPE_CHECKING:
    from detailer.drawing.sheets import draw
else:

    def __getattr__(name):
        """The report and the drawing check use the wording, and need not load the views."""
        if name == "draw":
            return import_module("detailer.drawing.sheets").draw
        raise AttributeError(name)
