"""Reads a floor of precast units."""

from detailer.inputs.floor.reader import read_floor

__all__ = ["read_floor"]
