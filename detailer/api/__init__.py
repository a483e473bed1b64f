"""The public interface: one call for each command. Results are in the units that an engineer reads.

The numerical libraries take a second to load, so each call imports what it needs when it is called.
"""

from detailer.api.build import build
from detailer.api.check import check_drawings
from detailer.api.forces import Forces, forces
from detailer.api.issue import IssueResult, issue
from detailer.api.new import new, schema
from detailer.api.results import BuildResult, Check, ElementResult
from detailer.model.errors import InputError
from detailer.model.verdict import CheckedElement, CheckResult, DrawingFinding, DrawingPlace, DrawingText

__all__ = [
    "BuildResult",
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
    "check_drawings",
    "forces",
    "issue",
    "new",
    "schema",
]
