"""Required steel to bars. Internal."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["Layout", "lay_out"]

if TYPE_CHECKING:
    from detailer.layout.element import Layout, lay_out
else:

    def __getattr__(name):
        """Plates need scipy, which is slow to load and of no use to a floor's ties."""
        if name in __all__:
            return getattr(import_module("detailer.layout.element"), name)
        raise AttributeError(name)
