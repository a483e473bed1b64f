"""Reads and validates what users bring, and converts it to N and mm. Internal."""

from detailer.inputs.reader import read_project

__all__ = ["read_project"]
