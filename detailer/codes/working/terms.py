"""A formula as a tree, which holds both its symbols and its numbers."""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add, "−": operator.sub, "·": operator.mul, "/": operator.truediv, "^": operator.pow,
    "<": operator.lt, "≤": operator.le, ">": operator.gt, "≥": operator.ge,
    "neg": operator.neg, "min": min, "max": max, "abs": abs, "√": math.sqrt, "∛": math.cbrt,
    "exp": math.exp, "ln": math.log, "lg": math.log10, "cos": math.cos, "ceil": math.ceil, "floor": math.floor,
}  # fmt: skip
_RANKS = {"<": 0, "≤": 0, ">": 0, "≥": 0, "+": 1, "−": 1, "neg": 1, "·": 2, "/": 2, "^": 3}
_ATOM = 4


@lru_cache(maxsize=4096)
def figure(value: float, digits: int = 5) -> str:
    """Whole numbers keep all their digits up to ten million."""
    rounded = float(f"{value:.{digits}g}") + 0.0
    if 10**digits <= abs(rounded) < 1e7:
        return f"{value:.0f}".replace("-", "−")
    mantissa, _, exponent = f"{rounded:.{digits}g}".partition("e")
    return (f"{mantissa}e{int(exponent)}" if exponent else mantissa).replace("-", "−")


@dataclass(frozen=True)
class Term:
    """A number, a symbol with its value, or one of OPERATIONS on other terms."""

    value: float
    symbol: str = ""
    """As in V_Rd,c: what follows the underscore is the subscript."""
    operation: str = ""
    parts: tuple["Term", ...] = ()

    @staticmethod
    def of(operation: str, *parts: "Term") -> "Term":
        return Term(float(OPERATIONS[operation](*(part.value for part in parts))), "", operation, parts)

    def bracketed(self, index: int, numbers: bool) -> bool:
        """Whether a part needs brackets round it, in a formula that is set on one line."""
        part, own = self.parts[index], _RANKS.get(self.operation)
        if own is None:
            return False
        rank = _RANKS.get(part.operation, _ATOM)
        if not part.operation and (numbers or not part.symbol):
            rank = 1 if part.value < 0 else 3 if "e" in figure(part.value) else _ATOM
        strict = self.operation in ("^", "neg") or (index == 1 and self.operation in ("−", "/"))
        signed = index == 1 and own == rank == 1 and part.text(numbers).startswith("−")
        return rank < own or (rank == own and strict) or signed

    def text(self, numbers: bool = False) -> str:
        if not self.operation:
            return self.symbol if self.symbol and not numbers else figure(self.value)
        parts = [
            f"({part.text(numbers)})" if self.bracketed(index, numbers) else part.text(numbers)
            for index, part in enumerate(self.parts)
        ]
        if self.operation == "neg":
            return f"−{parts[0]}"
        if self.operation in _RANKS:
            return ("^" if self.operation == "^" else f" {self.operation} ").join(parts)
        return f"{self.operation}({', '.join(parts)})"
