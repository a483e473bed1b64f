"""Bars against forces and detailing rules, knowing nothing of how they were chosen. Internal."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["check", "examine", "reinforced_plates"]

if TYPE_CHECKING:
    from detailer.check.plates import check, examine, reinforced_plates
else:

    def __getattr__(name):
        """Plates need scipy, which is slow to load and of no use to a floor's ties."""
        if name in __all__:
            return getattr(import_module("detailer.check.plates"), name)
        raise AttributeError(name)
