"""Lengths in whole steps. A thousandth of a millimetre is taken for the noise of arithmetic.

Values are made plain floats first, as numpy's own are many times slower to round.
"""


def ceil_to(value: float, step: int) -> int:
    """The least multiple of the step that is not under the value."""
    return int(-(-round(float(value), 3) // step) * step)


def floor_to(value: float, step: int) -> int:
    """The greatest multiple of the step that is not over the value."""
    return int(round(float(value), 3) // step * step)
