"""What a bending schedule says of a mark beyond its size: the bending type and the step."""

import tomllib
from collections.abc import Sequence
from functools import cache

from detailer.model.marks import Position
from detailer.model.resources import folder
from detailer.model.shapes import Shape

ANY_BEND = 0


@cache
def _types() -> tuple[list[tuple[str, list[int]]], str]:
    data = tomllib.loads((folder("symbols") / "bending.toml").read_text(encoding="utf-8-sig"))
    return [(entry["letter"], entry["angles"]) for entry in data["types"]], data["other"]


def bending_type(shape: Shape) -> str:
    """The letter of `symbols/bending.toml`."""
    types, other = _types()
    for letter, angles in types:
        if len(angles) == len(shape.angles) and all(
            wanted in (ANY_BEND, angle) for wanted, angle in zip(angles, shape.angles, strict=True)
        ):
            return letter
    return other


def step_of(position: Position, all_positions: Sequence[Position]) -> int | None:
    """How much longer mark 10.3 is than 10.2; None for the first of a series and for a plain mark."""
    number, _, index = position.mark.partition(".")
    if not index:
        return None
    previous = f"{number}.{int(index) - 1}"
    lengths = (other.shape.cut_length for other in all_positions if other.mark == previous)
    return next((position.shape.cut_length - length for length in lengths), None)
