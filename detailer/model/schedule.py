"""What a bending schedule says of a mark beyond its size: the bending type and the step."""

from collections.abc import Sequence

from detailer.model.marks import Position
from detailer.model.shapes import Shape
from detailer.model.style import symbol_file

ANY_BEND = 0


def bending_type(shape: Shape) -> str:
    """The letter of `symbols/bending.toml`."""
    data = symbol_file("bending")
    for letter, angles in ((entry["letter"], entry["angles"]) for entry in data["types"]):
        if len(angles) == len(shape.angles) and all(
            wanted in (ANY_BEND, angle) for wanted, angle in zip(angles, shape.angles, strict=True)
        ):
            return str(letter)
    return str(data["other"])


def step_of(position: Position, all_positions: Sequence[Position]) -> int | None:
    """How much longer mark 10.3 is than 10.2; None for the first of a series and for a plain mark."""
    _, _, index = position.mark.partition(".")
    length = position.shape.cut_length
    # A revision may have retired the mark just before it.
    series = (other for other in all_positions if other.number == position.number) if index else ()
    before = [other.shape.cut_length for other in series if int(other.mark.partition(".")[2]) < int(index)]
    return length - before[-1] if before else None
