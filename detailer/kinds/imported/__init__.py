"""The forces of another program's table in place of our own."""

from detailer.kinds.imported.compose import imported
from detailer.kinds.imported.notes import lesser_reactions

__all__ = ["imported", "lesser_reactions"]
