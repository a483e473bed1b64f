"""The forces of another program's table in place of our own."""

from detailer.elements.imported.compose import imported

__all__ = ["imported"]
