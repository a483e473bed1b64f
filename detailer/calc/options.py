"""The options of a calculation: their units and ranges, and those that many calculations share."""

import difflib
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated

from detailer.codes.materials import CONCRETES
from detailer.codes.units import OutOfRange, span_text, to_inner
from detailer.model.errors import InputError


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def suggestion(word: str, known: Iterable[str]) -> str:
    return "".join(f" Did you mean {close}?" for close in difflib.get_close_matches(word, list(known), 1))


@dataclass(frozen=True)
class Number:
    """Given in `unit`, and handed to the calculation in N and mm."""

    meaning: str
    unit: str
    low: float
    high: float
    whole: bool = False

    @property
    def allowed(self) -> str:
        return span_text(self.low, self.high, self.unit)

    def read(self, label: str, given: object) -> float:
        try:
            value = float(str(given).replace("−", "-"))
        except ValueError:
            value = math.nan
        if math.isnan(value):
            raise InputError(f'{label}: "{given}" is not a number. Give {self.allowed}, with a decimal point.')
        if not self.low <= value <= self.high:
            raise OutOfRange(f"{label} is {value:g}, out of range: {self.allowed}.")
        if self.whole and not value.is_integer():
            raise InputError(f"{label}: {value:g} is not a whole number.")
        return int(value) if self.whole else to_inner(value, self.unit)


@dataclass(frozen=True)
class ChoiceOption:
    meaning: str
    choices: Sequence[str | int]

    @property
    def allowed(self) -> str:
        return ", ".join(map(str, self.choices))

    def read(self, label: str, given: object) -> str | int:
        word = ("yes" if given else "no") if isinstance(given, bool) else str(given)
        for choice in self.choices:
            if str(choice).casefold() == word.casefold():
                return choice
        raise OutOfRange(f'{label}: "{given}" is not one of {self.allowed}.')


def yes_or_no(meaning: str) -> ChoiceOption:
    return ChoiceOption(meaning, ("yes", "no"))


def force(meaning: str, low: float = 0) -> Number:
    return Number(meaning, "kN", low, 1e6)


def moment(meaning: str, low: float = 0) -> Number:
    return Number(meaning, "kNm", low, 1e6)


def pressure(meaning: str, low: float = 0) -> Number:
    return Number(meaning, "kN/m²", low, 5000)


def distance(meaning: str, low: float = 300) -> Number:
    """The least refuses a length that was given in metres."""
    return Number(meaning, "mm", low, 500_000)


CONCRETE = ChoiceOption("Strength class; or give --fck", tuple(CONCRETES))
FCK = Number("Cylinder strength, in place of --concrete", "MPa", 12, 50)
FYK = Number("Yield strength", "MPa", 200, 600)
SITUATION = ChoiceOption("Design situation", ("normal", "reduced", "accidental", "shelter"))
GAMMA_C = Number("Partial factor of concrete, in place of the situation's", "", 1, 3)

Yield = Annotated[float, FYK]
Width = Annotated[float, Number("Width of the section", "mm", 20, 100_000)]
Thickness = Annotated[float, Number("Thickness", "mm", 40, 5000)]
Depth = Annotated[float, Number("Effective depth", "mm", 20, 5000)]
Steel = Annotated[float, Number("Tension steel in the width b", "mm²", 0, 1e6)]
Diameter = Annotated[float, Number("Bar diameter", "mm", 4, 32)]
Spacing = Annotated[float, Number("Spacing, centre to centre", "mm", 20, 3000)]
Storeys = Annotated[int, Number("Storeys of the building", "", 1, 200, whole=True)]
