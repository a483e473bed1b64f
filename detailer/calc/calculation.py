"""A function as a calculation: its signature gives the options, and its `clause` the results' units.

Three arguments are filled in rather than given: `p`, the parameters; `fck`, from --concrete or --fck; and
`s`, the design strengths, from those and --fyk, --situation and --gamma-c.
"""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from types import ModuleType
from typing import Any, get_args

from detailer.calc.options import CONCRETE, FCK, FYK, GAMMA_C, SITUATION, ChoiceOption, Number, flag, suggestion
from detailer.codes.materials import CONCRETES, strengths
from detailer.codes.parameters import HOME, Parameters, allowed_range, national_values
from detailer.codes.units import to_outer
from detailer.codes.working import Working, recording
from detailer.codes.working.symbols import split
from detailer.codes.working.terms import figure
from detailer.model.errors import InputError

Results = Mapping[str, Any]
"""In N and mm. One that is None does not apply."""
REQUIRED = inspect.Parameter.empty


@dataclass(frozen=True)
class Option:
    kind: Number | ChoiceOption
    default: object = None

    @property
    def shown_default(self) -> str:
        if isinstance(self.default, int | float) and isinstance(self.kind, Number):
            return f"{to_outer(self.default, self.kind.unit):g}"
        return "" if self.default in (None, REQUIRED) else str(self.default)


_CONCRETE = {"concrete": Option(CONCRETE), "fck": Option(FCK)}
_FILLED: dict[str, dict[str, Option]] = {
    "p": {},
    "fck": _CONCRETE,
    "s": _CONCRETE | {"fyk": Option(FYK, 500.0), "situation": Option(SITUATION, "normal"), "gamma_c": Option(GAMMA_C)},
}


@dataclass(frozen=True)
class Calculated:
    """One calculation's outcome, in the units that an engineer reads."""

    name: str
    results: dict[str, float]
    units: dict[str, str]
    working: Working
    notes: str
    """What the calculation assumes and leaves out."""

    @property
    def holds(self) -> bool:
        """False if there is a `utilisation`, and it is over 1."""
        return self.results.get("utilisation", 0) <= 1 + 1e-9

    @property
    def unconfirmed(self) -> dict[str, float]:
        """The parameters that were used, and that neither a source nor an override has confirmed."""
        return {name: read.value for name, read in self.working.readings.items() if not read.confirmed}

    def text(self) -> str:
        width = max(map(len, self.results))
        rows = [f"  {name:{width}}  {figure(v, 4)} {self.units[name]}".rstrip() for name, v in self.results.items()]
        parts = ["Working, in N, mm and MPa\n\n" + self.working.text(), "\n".join(["Results", *rows])]
        readings = self.working.readings.values()
        listed = {
            "Overridden": [f"  {r.name} = {r.value:g}" for r in readings if r.overridden],
            "To be confirmed": [f"  {r.name} = {r.value:g} ({r.source})" for r in readings if not r.confirmed],
        }
        parts += ["\n".join([heading, *lines]) for heading, lines in listed.items() if lines]
        return "\n\n".join(filter(None, [*parts, self.notes, "" if self.holds else "DOES NOT HOLD"]))


@dataclass(frozen=True)
class Calculator:
    function: Callable[..., Results]

    @property
    def name(self) -> str:
        return self.function.__name__.replace("_", "-")

    @property
    def summary(self) -> str:
        return (inspect.getdoc(self.function) or "").partition("\n")[0]

    @property
    def notes(self) -> str:
        return (inspect.getdoc(self.function) or "").partition("\n")[2].strip()

    @cached_property
    def _arguments(self) -> Mapping[str, inspect.Parameter]:
        return inspect.signature(self.function).parameters

    @cached_property
    def options(self) -> dict[str, Option]:
        own = {n: Option(get_args(a.annotation)[1], a.default) for n, a in self._arguments.items() if n not in _FILLED}
        return own | {name: option for key in self._arguments for name, option in _FILLED.get(key, {}).items()}

    def run(
        self, given: Mapping[str, object], annex: str = HOME, overrides: Mapping[str, object] | None = None
    ) -> Calculated:
        values = self._read(given)
        p = Parameters(_overrides(overrides or {}, annex), annex)
        with recording() as working:
            found = self.function(**self._filled(values, p))
        declared = self.function.__dict__["names"]
        found = {name: float(value) for name, value in found.items() if value is not None}
        # A numbered result, such as a point of a curve, has the unit of its stem.
        units = {name: split(declared.get(name, declared.get(name.rstrip("0123456789"), "")))[1] for name in found}
        if not all(map(math.isfinite, found.values())):
            raise ArithmeticError(f"{self.name} gave {found}")
        results = {name: to_outer(value, units[name]) + 0.0 for name, value in found.items()}
        return Calculated(self.name, results, units, working, self.notes)

    def _read(self, given: Mapping[str, object]) -> dict[str, Any]:
        """Names every problem at once."""
        values, flags = {}, [flag(name) for name in self.options]
        problems = [
            f"{flag(name)} is not an option of {self.name}.{suggestion(flag(name), flags)}"
            for name in given
            if name not in self.options
        ]
        for name, option in self.options.items():
            values[name] = option.default
            if given.get(name) is not None:
                try:
                    values[name] = option.kind.read(flag(name), given[name])
                except InputError as error:
                    problems += error.problems
            elif option.default is REQUIRED:
                problems.append(f"{flag(name)} is missing. {option.kind.meaning}: {option.kind.allowed}.")
        if "fck" in self.options and given.get("concrete") is None and given.get("fck") is None:
            problems.append("--concrete is missing. Give a class such as C30/37, or --fck.")
        if problems:
            raise InputError(*problems)
        return values

    def _filled(self, values: dict[str, Any], p: Parameters) -> dict[str, Any]:
        filled: dict[str, Any] = values | {"p": p}
        if "fck" in values:
            filled["fck"] = values["fck"] or CONCRETES[values["concrete"]]
        if "s" in self._arguments:
            if values["gamma_c"]:
                p.overrides[f"gamma_c_{values['situation']}"] = values["gamma_c"]
            filled["s"] = strengths(filled["fck"], values["fyk"], values["situation"], p)
        return {name: filled[name] for name in self._arguments}


def _overrides(given: Mapping[str, object], annex: str) -> dict[str, float]:
    known = national_values(annex)
    if unknown := [name for name in given if name not in known]:
        raise InputError(*(f"{name} is not a national value.{suggestion(name, known)}" for name in unknown))
    return {name: Number("", "", *allowed_range(name, annex)).read(name, value) for name, value in given.items()}


def calculations_in(module: ModuleType) -> list[Calculator]:
    """Its public clauses, in their order."""
    return [
        Calculator(value)
        for name, value in vars(module).items()
        if not name.startswith("_") and inspect.isfunction(value) and value.__module__ == module.__name__
    ]
