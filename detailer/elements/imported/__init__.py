"""The forces of another program's table in place of our own."""

from detailer.elements.imported.compose import imported
from detailer.elements.imported.telling import lesser_reactions

__all__ = ["imported", "lesser_reactions"]
