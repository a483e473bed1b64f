"""`detailer calc`: its options differ by calculation, so it reads its own arguments."""

import json
import sys
import textwrap
from collections.abc import Iterator, Sequence

from detailer import calc
from detailer.calc.calculation import REQUIRED
from detailer.calc.options import flag
from detailer.codes.parameters import HOME, annexes
from detailer.model.errors import InputError

_SWITCHES = ("--json", "--help", "-h")


def run(arguments: Sequence[str]) -> None:
    as_json = "--json" in arguments
    words = [word for word in arguments if word not in _SWITCHES]
    if not words:
        print(*_listing(), sep="\n")
        return
    if words[0].startswith("-"):
        raise InputError("The calculation's name comes first. `detailer calc` lists them.")
    calculation = calc.find(words[0])
    if "--help" in arguments or "-h" in arguments:
        print(*_help(calculation), sep="\n")
        return
    options, overrides = _options(words[1:])
    annex = options.pop("annex", HOME).upper()
    found = calculation.run(options, annex, overrides)
    if not as_json:
        print(f"{calculation.summary}\nAnnex {annex}. {found.text()}")
        return
    print(json.dumps({name: float(f"{value:.10g}") for name, value in found.results.items()}, indent=2))
    for name, value in found.unconfirmed.items():
        print(f"to be confirmed: {name} = {value:g}", file=sys.stderr)


def _options(words: Sequence[str]) -> tuple[dict[str, str], dict[str, str]]:
    """The options by name, and the overrides of `--set`."""
    options: dict[str, str] = {}
    overrides: dict[str, str] = {}
    rest = iter(words)
    for word in rest:
        if not word.startswith("--"):
            raise InputError(f'"{word}" belongs to no option. Write --key value.')
        key, joined, value = word[2:].partition("=")
        if not joined and (value := next(rest, "--")).startswith("--"):
            raise InputError(f"{word} has no value.")
        target, name = options, key.replace("-", "_")
        if key == "set":
            target, (name, joined, value) = overrides, value.partition("=")
            if not joined:
                raise InputError(f'--set: "{name}" has no value. Write --set NAME=VALUE.')
        if name in target:
            raise InputError(f"{name if key == 'set' else flag(name)} is given twice.")
        target[name] = value
    return options, overrides


def _listing() -> Iterator[str]:
    yield "Usage: detailer calc NAME --key value ... [--json]"
    yield "       detailer calc NAME --help"
    width = max(map(len, calc.CALCULATIONS))
    for heading, group in calc.GROUPS.items():
        yield f"\n{heading}"
        yield from (f"  {each.name:{width}}  {each.summary}" for each in group)


def _help(calculation: calc.Calculator) -> Iterator[str]:
    yield f"Usage: detailer calc {calculation.name} --key value ...\n\n{calculation.summary}"
    if calculation.notes:
        yield f"\n{calculation.notes}"
    rows = {}
    for name, option in calculation.options.items():
        default = f"; default {option.shown_default}" if option.shown_default else ""
        need = "; required" if option.default is REQUIRED else default
        rows[flag(name)] = f"{option.kind.meaning} [{option.kind.allowed}{need}]"
    rows["--annex"] = f"National values [{', '.join(annexes())}; default {HOME}]"
    rows["--set"] = "NAME=VALUE overrides a national value; repeatable"
    rows["--json"] = "Print the results alone, as a flat object"
    width = max(map(len, rows))
    yield "\nOptions:"
    for name, text in rows.items():
        yield textwrap.fill(text, 100, initial_indent=f"  {name:{width}}  ", subsequent_indent=" " * (width + 4))
