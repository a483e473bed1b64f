"""Which of a table's load cases and combinations are used, and in which situation."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from detailer.inputs.forces.keys import ForceKeys
from detailer.inputs.forces.results import SIDE, Case, some
from detailer.inputs.table import Table
from detailer.model.imported import SITUATION_KEYS, TableCombination
from detailer.model.loads import Situation

SITUATIONS = {key: situation for situation, key in SITUATION_KEYS.items()}
MOST_COMBINATIONS = 200


def matches(pattern: str, name: str) -> bool:
    """In any letter case, with * for any text."""
    first, *rest = pattern.casefold().split("*")
    text = name.casefold()
    if not rest or not text.startswith(first):
        return text == first and not rest
    at = len(first)
    for piece in rest[:-1]:
        if (at := text.find(piece, at)) < 0:
            return False
        at += len(piece)
    return text[at:].endswith(rest[-1])


def _named(pattern: str, cases: Sequence[Case]) -> list[Case]:
    """A name may have a * of its own, as in 1.35*G. Robot's "102 (C)" is 102, and a name covers its steps.

    Either side of an envelope, such as ULS+, names the whole.
    """
    pattern = re.sub(r"\s*\([CK]\)$", "", pattern) if not any(c.name == pattern for c in cases) else pattern
    if exact := [case for case in cases if re.sub(r" step \S+$", "", case.name).casefold() == pattern.casefold()]:
        return exact
    if (side := SIDE.fullmatch(pattern)) and (whole := [c for c in cases if c.envelope and matches(side[1], c.name)]):
        return whole
    return [case for case in cases if matches(pattern, case.name) and not (case.load_case and "*" in pattern)]


def choose(table: Table, keys: ForceKeys, cases: Sequence[Case]) -> tuple[list[TableCombination], list[str]]:
    """The combinations, and the names of what is left out. Only load cases are left out without being told to."""
    ignored = {case.name for pattern in keys.ignore for case in _named(pattern, cases)}
    listed = f"The table has {some(case.name + ' (a load case)' * case.load_case for case in cases)}."
    used: dict[str, str] = {}
    chosen: dict[tuple[str, Situation], TableCombination] = {}
    before = len(table.problems)
    for key, entry in _entries(keys):
        found = {pattern: _named(pattern, cases) for pattern in ([entry] if isinstance(entry, str) else entry)}
        for pattern in (pattern for pattern, named in found.items() if not named):
            table.error(key, f'"{pattern}" is no combination of the table. {listed}')
        if isinstance(entry, str):
            for case in (case for case in found[entry] if case.name not in ignored):
                if used.setdefault(case.name, key) not in (key, ""):
                    table.error(key, f"{case.name} is in `{used[case.name]}` too. Give each combination one kind.")
                chosen[case.name, SITUATIONS[key]] = TableCombination(
                    case.name, SITUATIONS[key], case.low, case.high, case.envelope
                )
        elif any(len(named) > 1 for named in found.values()):
            table.error(key, "a factor is given to several load cases at once. Name each in full.")
        elif all(found.values()):
            made = _sum([(entry[pattern], named[0]) for pattern, named in found.items()], SITUATIONS[key])
            chosen[made.name, made.situation] = made
            used = {named[0].name: "" for named in found.values()} | used
    for case in (case for case in cases if case.fault and case.name in used):
        table.error("file", f"{case.name} {case.fault}")
    unused = [case for case in cases if case.name not in used]
    if len(table.problems) == before:
        _refuse_choice(
            table, list(chosen.values()), [c.name for c in unused if not c.load_case and c.name not in ignored], listed
        )
    return list(chosen.values()), [case.name for case in unused]


def _entries(keys: ForceKeys) -> Iterator[tuple[str, str | Mapping[str, float]]]:
    return ((key, entry) for key in SITUATIONS for entry in getattr(keys, key))


def _refuse_choice(table: Table, chosen: Sequence[TableCombination], forgotten: Sequence[str], listed: str) -> None:
    if not any(each.situation in ("normal", "shelter") for each in chosen):
        table.error(
            "ultimate",
            'is missing. Name the combinations to design for, as in `ultimate = ["ULS*"]`, or make them of load cases, '
            f"as in `ultimate = [{{ DEAD = 1.15, LIVE = 1.5 }}]`. {listed}",
        )
    elif forgotten:
        table.error(
            (),
            f"does not say what kind of combination {some(forgotten)} is. "
            f"List each in one of {', '.join(f'`{key}`' for key in SITUATIONS)} or `ignore`.",
        )
    if len(chosen) > MOST_COMBINATIONS:
        table.error((), f"uses {len(chosen)} combinations. Give at most {MOST_COMBINATIONS}: those that can govern.")


def _sum(terms: Sequence[tuple[float, Case]], situation: Situation) -> TableCombination:
    name = " + ".join(f"{factor:g} {case.name}" for factor, case in terms)
    ends = np.array([[factor * case.low, factor * case.high] for factor, case in terms])
    low, high = ends.min(axis=1).sum(axis=0), ends.max(axis=1).sum(axis=0)
    envelope = any(case.envelope for _, case in terms)
    return TableCombination(name, situation, low, high if envelope else low, envelope)
