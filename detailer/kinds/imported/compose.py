"""Reads a table on to an element's plates, judges it, and hands it to the design."""

from collections.abc import Callable, Mapping, Sequence

from detailer.design.rules import Rules
from detailer.kinds.imported import notes
from detailer.kinds.imported.combining import Combiner
from detailer.kinds.imported.comparing import FieldComparison
from detailer.kinds.imported.judging import faults, place_faults, size_faults
from detailer.kinds.imported.reading import PlateTable, read
from detailer.kinds.notes import notice
from detailer.kinds.structure import Analysed
from detailer.model.errors import InputError
from detailer.model.forces import PlateForces
from detailer.model.imported import FROM_TABLE, SITUATION_KEYS, ForceTable, Imported

_ACCEPT = "If the table is right as it is, write `accept_differences = true`; the sheets will then say so."


def imported(
    table: ForceTable, plates: Sequence[Rules], unsolved: Mapping[str, PlateForces], own: Callable[[], Analysed]
) -> Analysed:
    """`unsolved` has all but the forces of each plate. The supports given are those of `own`.

    Raises InputError for a table that does not cover its plates, or whose signs, axes or units look wrong.
    """
    rules = {each.plate.id: each for each in plates}
    modelled = [name for name, each in unsolved.items() if any(any(c.factors.values()) for c in each.combinations)]
    others = [name for name in modelled if name not in table.plates]
    analysed, obstacle = _attempt(own)
    if obstacle and others:
        raise obstacle
    loaded = {**unsolved, **analysed.forces}
    combiners = []
    for name, reading in _readings(table, rules, loaded).items():
        comparison = FieldComparison(reading, loaded[name]) if name in modelled and not obstacle else None
        combiners.append(Combiner(rules[name], reading, loaded[name], comparison))
    found = [fault for each in combiners for fault in faults(each.reading, each.comparison)]
    found += place_faults([each.reading for each in combiners])
    found += size_faults([each.comparison for each in combiners if each.comparison])
    problems = [problem for each in combiners for problem in _wanting(each, obstacle)]
    if found and not table.accept_differences:
        problems += [*found[:-1], f"{found[-1]} {_ACCEPT}"]
    if problems:
        raise _refusal(table, problems)
    forces = {each.reading.plate.id: each.forces() for each in combiners}
    accounts = tuple(notes.account(each, forces[each.reading.plate.id]) for each in combiners)
    notices = notes.notices(combiners, accounts, others)
    notices[1:1] = [notice("table_accepted")] * bool(found)
    given = {c.name: c for each in forces.values() for c in each.combinations if c.factors == FROM_TABLE}
    record = Imported(
        table.files,
        table.program,
        table.units,
        table.tension,
        tuple(given.values()),
        table.unused,
        accounts,
        tuple(found),
    )
    return Analysed({name: forces.get(name) or loaded[name] for name in rules}, analysed.supports, notices, record)


def _attempt(own: Callable[[], Analysed]) -> tuple[Analysed, InputError | None]:
    try:
        return own(), None
    except InputError as error:
        return Analysed({}, ()), error


def _refusal(table: ForceTable, problems: Sequence[str]) -> InputError:
    return InputError(*(f"forces: {table.files[0]}: {problem}" for problem in dict.fromkeys(problems)))


def _readings(
    table: ForceTable, rules: Mapping[str, Rules], loaded: Mapping[str, PlateForces]
) -> dict[str, PlateTable]:
    found, problems = {}, list[str]()
    for name in table.plates:
        plate = rules[name].plate
        try:
            found[name] = read(table, plate, loaded[name].region)
        except InputError as error:
            problems += error.problems
    if problems:
        raise _refusal(table, problems)
    return found


def _wanting(each: Combiner, obstacle: InputError | None) -> list[str]:
    """With no analysis of ours, the table must have every situation."""
    if each.comparison or not each.borrowed:
        return []
    keys = " and ".join(f"`{SITUATION_KEYS[situation]}`" for situation in each.borrowed)
    reason = f"cannot run ({obstacle.problems[0]})" if obstacle else f"has no forces for {each.reading.plate.id}"
    return [f"has no combinations in {keys}, and detailer's own analysis {reason}. Export them, and list them there."]
