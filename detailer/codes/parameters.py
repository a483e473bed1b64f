"""National values: read from data, overridden by the project, and remembered when used."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from detailer.codes.working.record import ACTIVE, UsedValue
from detailer.model.errors import InputError

FOLDER = Path(__file__).parent
"""Each TOML file here is one country's values, known by its `annex` key."""
HOME = "FI"

_MAY_BE_ZERO = (
    "cover_deviation", "rock_shock", "punching_concrete_share", "punching_offset", "punching_least",
    "shelter_steel_ratio", "gamma_q_accompanying",
)  # fmt: skip
_SLIP = 50
"""A parameter this many times off its national value is taken to be in the wrong unit."""


@dataclass(frozen=True)
class NationalValue:
    value: float
    confirmed: bool
    source: str


def _read(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text(encoding="utf-8"))


def _entries(data: Mapping[str, Any]) -> dict[str, NationalValue]:
    """A table of values is one name for each of its keys: `imposed` holds `imposed_a`, `imposed_b`, ..."""
    found: dict[str, NationalValue] = {}
    for name, entry in data.items():
        if name != "annex":
            given = entry["value"]
            rows = {f"{name}_{k}": v for k, v in given.items()} if isinstance(given, dict) else {name: given}
            found |= {key: NationalValue(v, entry["confirmed"], entry["source"]) for key, v in rows.items()}
    return found


@cache
def annexes() -> Mapping[str, Mapping[str, NationalValue]]:
    """What each file itself gives."""
    return {data["annex"]: _entries(data) for data in map(_read, sorted(FOLDER.glob("*.toml")))}


@cache
def national_values(annex: str = HOME) -> Mapping[str, NationalValue]:
    """With the standards' own tables. What an annex leaves out is Finland's, and counts as unconfirmed."""
    if annex not in annexes():
        raise InputError(f'There is no annex "{annex}". Give one of {", ".join(annexes())}.')
    borrowed = {
        name: NationalValue(entry.value, False, f"Finland's, as {annex} gives none: {entry.source}")
        for name, entry in annexes()[HOME].items()
    }
    return _entries(_read(Path(__file__).parent / "tables" / "eurocodes.toml")) | borrowed | dict(annexes()[annex])


def allowed_range(name: str, annex: str = HOME) -> tuple[float, float]:
    """For an override."""
    usual = national_values(annex)[name].value
    if name.startswith("psi"):
        return 0, 1
    if name.startswith(("gamma_c", "gamma_s")):
        return 1, 3
    if usual <= 0:
        return 0, 10_000
    return 0 if name.startswith(_MAY_BE_ZERO) else usual / _SLIP, usual * _SLIP


class Parameters:
    """The values for one element. It notes which were read, so that the sheets can list the doubtful ones."""

    def __init__(self, overrides: Mapping[str, float] | None = None, annex: str = HOME) -> None:
        self.overrides = dict(overrides or {})
        self.annex = annex
        self._values = national_values(annex)
        self._used: set[str] = set()

    def __getitem__(self, name: str) -> float:
        self._used.add(name)
        if (working := ACTIVE.get()) is not None:
            working.readings[name] = self._reading(name)
        return float(self.overrides.get(name, self._values[name].value))

    def _reading(self, name: str) -> UsedValue:
        entry, own = self._values[name], name in self.overrides
        return UsedValue(name, self.overrides.get(name, entry.value), entry.source, entry.confirmed or own, own)

    def used(self) -> tuple[UsedValue, ...]:
        return tuple(map(self._reading, sorted(self._used)))

    def unconfirmed(self) -> tuple[tuple[str, float], ...]:
        """Those used so far that neither a source nor the engineer has confirmed."""
        return tuple((each.name, each.value) for each in self.used() if not each.confirmed)
