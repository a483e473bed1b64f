"""Reads and validates what users bring, and converts it to N and mm. Internal."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["read_project"]

if TYPE_CHECKING:
    from detailer.inputs.reader import read_project
else:

    def __getattr__(name):
        """Project files need pydantic, which is slow to load and of no use to a process that only reads a DXF."""
        if name == "read_project":
            return import_module("detailer.inputs.reader").read_project
        raise AttributeError(name)
