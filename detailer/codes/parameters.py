"""National values: read from data, overridden by the project, and remembered when used."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path


@dataclass(frozen=True)
class NationalValue:
    value: float
    confirmed: bool
    source: str


@cache
def national_values() -> Mapping[str, NationalValue]:
    data = tomllib.loads(Path(__file__).with_name("finland.toml").read_text(encoding="utf-8"))
    return {name: NationalValue(**entry) for name, entry in data.items()}


class Parameters:
    """The values for one element. It notes which were read, so that the sheets can list the doubtful ones."""

    def __init__(self, overrides: Mapping[str, float] | None = None) -> None:
        self.overrides = dict(overrides or {})
        self._used: set[str] = set()

    def __getitem__(self, name: str) -> float:
        self._used.add(name)
        return float(self.overrides.get(name, national_values()[name].value))

    def unconfirmed(self) -> tuple[tuple[str, float], ...]:
        """Those used so far that neither a source nor the engineer has confirmed."""
        values = national_values()
        names = sorted(self._used - self.overrides.keys())
        return tuple((name, values[name].value) for name in names if not values[name].confirmed)
