"""Required steel to bars. Internal."""

from detailer.layout.element import Layout, lay_out

__all__ = ["Layout", "lay_out"]
