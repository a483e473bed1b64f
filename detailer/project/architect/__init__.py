"""Outlines and openings from the layers of an architect's DXF."""

from detailer.project.architect.keys import DrawnRing, is_drawn
from detailer.project.architect.openings import opening_entries
from detailer.project.architect.reader import Drawn, drawn_outline

__all__ = ["Drawn", "DrawnRing", "drawn_outline", "is_drawn", "opening_entries"]
