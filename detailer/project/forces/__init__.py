"""The tables of forces that other finite-element programs write."""

from detailer.project.forces.keys import ForceKeys
from detailer.project.forces.reader import read_forces

__all__ = ["ForceKeys", "read_forces"]
