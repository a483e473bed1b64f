"""The report's words and numbers in one language, from `symbols/report/`."""

import math
from functools import cache

from detailer.codes.working.terms import figure
from detailer.drawing.phrases import Phrases
from detailer.model.element import Element
from detailer.model.findings import NOTHING_PROVIDED
from detailer.report.content import Marked


class Wording(Phrases):
    def __init__(self, language: str, element: Element | None = None) -> None:
        super().__init__(language, element)
        self.formula, self.number = cache(self._formula), cache(self._number)

    def marked(self, key: str, /, **values: object) -> Marked:
        """For wording with symbols in it. The values must not be a user's text."""
        return Marked(self(key, **values))

    def head(self, *names: str) -> tuple[str, ...]:
        return tuple(self.marked(f"columns.{name}") if name else "" for name in names)

    def plate_title(self, name: str) -> str:
        return self.plate(name).capitalize() if name in self._plates else name

    def _formula(self, text: str) -> Marked:
        """With a decimal comma, a function's arguments are parted by semicolons."""
        return Marked(self.decimals(text.replace(", ", "; ") if self._comma else text))

    def _number(self, value: float, digits: int = 4) -> str:
        if not math.isfinite(value):
            return "–"
        return self.decimals(figure(value if abs(value) > 1e-9 else 0.0, digits))

    def quantity(self, value: float, unit: str, digits: int = 4) -> str:
        return f"{self.number(value, digits)}\N{NO-BREAK SPACE}{self.unit(unit)}".strip()

    def ratio(self, value: float) -> str:
        """Rounding must not make a failure read as 1.00."""
        if not value < NOTHING_PROVIDED:
            return "∞"
        return self.decimals(f"{max(value, 1.01) if value > 1 + 1e-9 else value:.2f}")
