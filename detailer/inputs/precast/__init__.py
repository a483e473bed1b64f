"""Precast walls: one at a time, as a wall line, or from a table."""

from detailer.inputs.precast.lines import read_line
from detailer.inputs.precast.tables import read_table
from detailer.inputs.precast.walls import read_wall

__all__ = ["read_line", "read_table", "read_wall"]
