"""Reads what an office may restyle from `symbols/`."""

import tomllib
from functools import cache
from typing import Any

from detailer.drawing.primitives import Pen
from detailer.model.resources import folder


@cache
def symbol_file(name: str) -> dict[str, Any]:
    return tomllib.loads((folder("symbols") / f"{name}.toml").read_text(encoding="utf-8-sig"))


def font() -> str:
    return str(symbol_file("layers")["font"])


def pens() -> tuple[tuple[str, Pen], ...]:
    data = symbol_file("layers")
    return tuple(
        (key, Pen(**entry, dashes=tuple(data["linetypes"].get(entry.get("linetype"), ()))))
        for key, entry in data["layers"].items()
    )
