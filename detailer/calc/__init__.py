"""Single calculations with their working, over the clauses that `build` uses. Internal."""

from collections.abc import Mapping

from detailer.calc import actions, concrete, connections, panels, shelters, ties, walls
from detailer.calc.calculation import Calculated, Calculator, calculations_in
from detailer.calc.options import suggestion
from detailer.codes.parameters import HOME
from detailer.model.errors import InputError

__all__ = ["CALCULATIONS", "GROUPS", "Calculated", "Calculator", "calculate", "find"]

GROUPS = {
    "Loads": calculations_in(actions),
    "Sections": calculations_in(concrete),
    "Walls": calculations_in(walls),
    "Panels": calculations_in(panels),
    "Shelters": calculations_in(shelters),
    "Ties": calculations_in(ties),
    "Connections": calculations_in(connections),
}
CALCULATIONS = {each.name: each for group in GROUPS.values() for each in group}


def find(name: str) -> Calculator:
    if name not in CALCULATIONS:
        hint = suggestion(name, CALCULATIONS)
        raise InputError(f'There is no calculation "{name}".{hint} `detailer calc` lists them.')
    return CALCULATIONS[name]


def calculate(
    name: str, /, *, annex: str = HOME, parameters: Mapping[str, float] | None = None, **options: float | str
) -> Calculated:
    """`detailer calc NAME`, with underscores for the hyphens in its options.

    `parameters` override national values. Raises InputError for input outside a formula's range.
    """
    return find(name).run(options, annex, parameters)
