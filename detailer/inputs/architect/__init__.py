"""Outlines and openings from the layers of an architect's DXF."""

from detailer.inputs.architect.keys import DrawnRing, is_drawn
from detailer.inputs.architect.openings import opening_entries
from detailer.inputs.architect.reader import DrawnOutline, drawn_outline

__all__ = ["DrawnOutline", "DrawnRing", "drawn_outline", "is_drawn", "opening_entries"]
