"""Bars to views and sheets, in primitives that know no file format."""

from detailer.drawing.primitives import DrawingSet
from detailer.drawing.sheets import draw

__all__ = ["DrawingSet", "draw"]
