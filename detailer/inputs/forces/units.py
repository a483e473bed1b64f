"""The units of a table, as factors to N and mm."""

import re
from typing import Literal

Quantity = Literal["length", "moment", "force"]

USUAL: dict[Quantity, str] = {"length": "m", "moment": "kNm/m", "force": "kN/m"}
_LENGTHS = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
_KILOPOND, _POUND = 9.80665, 4.4482216152605
_FORCES = {
    "n": 1.0, "dan": 10.0, "kn": 1e3, "mn": 1e6,
    **dict.fromkeys(("kgf", "kg"), _KILOPOND), **dict.fromkeys(("tonf", "tf"), 1e3 * _KILOPOND),
    **dict.fromkeys(("lbf", "lb"), _POUND), **dict.fromkeys(("kips", "kip"), 1e3 * _POUND),
}  # fmt: skip
_PER_WIDTH = re.compile(rf"({'|'.join(_FORCES)})({'|'.join(_LENGTHS)})?/({'|'.join(_LENGTHS)})")


def factor(unit: str, quantity: Quantity) -> float | None:
    """None if it is no unit of that quantity. Moments and forces are per width."""
    text = re.sub(r"[-\s*·.⋅×()\[\]]", "", unit.casefold())
    if quantity == "length":
        return _LENGTHS.get(text)
    found = _PER_WIDTH.fullmatch(text)
    if found is None or bool(found[2]) != (quantity == "moment"):
        return None
    return _FORCES[found[1]] * _LENGTHS.get(found[2], 1.0) / _LENGTHS[found[3]]
