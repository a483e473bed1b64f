"""The tables of forces that other finite-element programs write."""

from detailer.inputs.forces.keys import ForceKeys
from detailer.inputs.forces.reader import read_forces

__all__ = ["ForceKeys", "read_forces"]
