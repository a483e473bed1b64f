"""The font and the pens of the style in force."""

from detailer.drawing.primitives import Pen
from detailer.model.style import symbol_file

__all__ = ["font", "pens", "symbol_file"]


def font() -> str:
    return str(symbol_file("layers")["font"])


def pens() -> tuple[tuple[str, Pen], ...]:
    data = symbol_file("layers")
    return tuple(
        (key, Pen(**entry, dashes=tuple(data["linetypes"].get(entry.get("linetype"), ()))))
        for key, entry in data["layers"].items()
    )
