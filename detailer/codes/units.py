"""Between the units that an engineer reads and the N and mm of the clauses, and the range of a formula."""

import math

import numpy as np

from detailer.geometry.arrays import Values
from detailer.model.errors import InputError

_INNER = {
    "kN": ("N", 1e3), "kNm": ("Nmm", 1e6), "kNm/m": ("Nmm/mm", 1e3), "kN/m": ("N/mm", 1.0),
    "kN/m²": ("MPa", 1e-3), "m²": ("mm²", 1e6), "mm²/m": ("mm²/mm", 1e-3), "‰": ("", 1e-3),
}  # fmt: skip


class OutOfRange(InputError):
    """A value for which a formula does not hold."""


def inner_unit(unit: str) -> str:
    return _INNER.get(unit, (unit, 1.0))[0]


def to_inner(value: float, unit: str) -> float:
    return value * _INNER.get(unit, (unit, 1.0))[1]


def to_outer(value: float, unit: str) -> float:
    return value / _INNER.get(unit, (unit, 1.0))[1]


def span_text(low: float, high: float, unit: str = "") -> str:
    least, most = f"{low:.6g}", f"{high:.6g}"
    text = f"at most {most}" if low == -math.inf else f"{least} to {most}"
    return f"{f'at least {least}' if high == math.inf else text} {unit}".strip()


def require(
    name: str, value: Values, low: float = -math.inf, high: float = math.inf, unit: str = "", why: str = ""
) -> None:
    """Refuses a value outside its range. All are in N and mm; the message is in `unit`."""
    values = np.asarray(value)
    inside = (values >= low - 1e-12 * abs(low)) & (values <= high + 1e-12 * abs(high))
    if not inside.all():
        found = f"{to_outer(float(values[~inside][0]), unit):.6g} {unit}".strip()
        limits = span_text(to_outer(low, unit), to_outer(high, unit), unit)
        raise OutOfRange(f"{name} is {found}, out of range: {limits}. {why}".strip())
