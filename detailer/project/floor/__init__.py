"""Reads a floor of precast units."""

from detailer.project.floor.reader import read_floor

__all__ = ["read_floor"]
