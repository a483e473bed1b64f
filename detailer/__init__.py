"""Reinforcement drawings and bending schedules from a short description of a structure.

The names in `__all__` are the public interface; every subpackage is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from detailer.api.build import build
    from detailer.api.check import check_drawings
    from detailer.api.forces import Forces, forces
    from detailer.api.issue import IssueResult, issue
    from detailer.api.new import new, schema
    from detailer.api.results import BuildResult, Check, ElementResult
    from detailer.calc import Calculated, calculate
    from detailer.model.errors import InputError
    from detailer.model.verdict import CheckedElement, CheckResult, DrawingFinding, DrawingPlace, DrawingText

__version__ = "0.1.0"
__all__ = [
    "BuildResult",
    "Calculated",
    "Check",
    "CheckResult",
    "CheckedElement",
    "DrawingFinding",
    "DrawingPlace",
    "DrawingText",
    "ElementResult",
    "Forces",
    "InputError",
    "IssueResult",
    "build",
    "calculate",
    "check_drawings",
    "forces",
    "issue",
    "new",
    "schema",
]


def __getattr__(name: str) -> object:
    if name in ("Calculated", "calculate"):
        return getattr(import_module("detailer.calc"), name)
    if name in __all__:
        return getattr(import_module("detailer.api"), name)
    raise AttributeError(f"module 'detailer' has no attribute {name!r}")
