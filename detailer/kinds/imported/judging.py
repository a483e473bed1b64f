"""What stops a table: signs, axes and units that equilibrium or our own analysis show to be wrong."""

import math
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from detailer.codes.working.terms import figure
from detailer.kinds.imported.comparing import FieldComparison
from detailer.kinds.imported.placing import ROUNDING
from detailer.kinds.imported.reading import PlateTable
from detailer.kinds.imported.signs import AxesRegion, Balance
from detailer.model.imported import SITUATION_KEYS

LEAST, MOST = 0.4, 5.0
"""The table's moments over ours, in the whole element. More is let pass than less: a project may lack loads."""
_MOST_NORMAL = 200.0
"""The same for normal forces, either way. A model of a whole building has far more of them than ours."""
_LOADED = 10
"""Times a slight moment: a plate that carries a load of its own, and not just what its neighbours pass on."""
_BETTER = 0.35
"""Another reading of the table is the right one if it leaves this share of the squared misfit, or less."""


def _axis(angle: float) -> str:
    return {0: '"x"', 90: '"y"'}.get(round(angle) % 180, f"{angle % 180:g}")


def _remedy(reading: PlateTable, part: AxesRegion, keys: Sequence[str]) -> str:
    plate = reading.plate
    where = f'surfaces = ["{part.surface}"]' if part.surface else f'plates = ["{plate.id}"]' if plate.jointed else ""
    exception = f"; for this one alone, `exceptions = [{{ {', '.join([where, *keys])} }}]`" if where else ""
    return f"See its local axes in the other program, and state {' and '.join(f'`{key}`' for key in keys)}{exception}."


def _where(reading: PlateTable, part: AxesRegion) -> str:
    return reading.plate.id + f", surface {part.surface}" * bool(part.surface)


def faults(reading: PlateTable, comparison: FieldComparison | None) -> Iterator[str]:
    if comparison and (mirrored := _mirrored(reading, comparison)):
        yield mirrored
        return
    for part, balance in reading.parts:
        misread = list(_misread(reading, part, comparison)) if comparison else []
        yield from misread or _unbalanced(reading, part, balance)


def place_faults(readings: Sequence[PlateTable]) -> Iterator[str]:
    """Half a bearing off still covers the plate, and takes a tenth from the moment at a fixed edge."""
    worst = max(readings, key=lambda each: np.linalg.norm(each.displacement))
    if np.linalg.norm(worst.displacement) > 2 * ROUNDING:
        origin = [round(value) for value in worst.displacement + (worst.table.origin or 0.0)]
        yield (
            f"it is as large as {worst.plate.id} between its support lines, but lies "
            f"{np.linalg.norm(worst.displacement):.0f} mm off them. State `origin = {origin}`."
        )


def _clearly(other: float, stated: float) -> bool:
    return stated > 0.01 and other < min(_BETTER * stated, 0.6)


def _mirrored(reading: PlateTable, comparison: FieldComparison) -> str:
    """A rectangle is covered whichever way round the model has it, but its fixed edge is then on the wrong side."""
    everywhere = np.ones(reading.low.shape[1], bool)
    stated = min(comparison.misfit("m", everywhere, *way) for way in product((1, -1), (False, True)))
    if reading.plate.jointed or not _clearly(0, stated):
        return ""
    ways = {"mirrored in x": [0], "mirrored in y": [1], "turned by 180°": [0, 1]}
    others = {way: other.misfit("m", everywhere) for way, axes in ways.items() if (other := comparison.mirrored(axes))}
    way = next((way for way, misfit in others.items() if misfit <= min(others.values()) + 1e-3), "")
    if not way or not _clearly(others[way], stated):
        return ""
    return (
        f"its moments on {reading.plate.id} lie as if it were {way}, by detailer's own analysis: they then differ by "
        f"only {math.sqrt(others[way]):.0%}. State `origin` and `directions`, or correct the project's supports."
    )


def _misread(reading: PlateTable, part: AxesRegion, comparison: FieldComparison) -> Iterator[str]:
    others = {
        (sign, swapped): comparison.misfit("m", part.places, sign, swapped)
        for swapped in (False, True)
        for sign in (1, -1)
    }
    sign, swapped = min(others, key=others.__getitem__)
    if _clearly(others[sign, swapped], others[1, False]):
        face = reading.plate.face_name("top" if part.face == "bottom" else "bottom")
        keys = [f'positive_moment = "{face}"'] * (sign < 0) + [f"first_axis = {_axis(part.angle + 90)}"] * swapped
        wrong = " and ".join(["the opposite sign"] * (sign < 0) + ["their axes swapped"] * swapped)
        yield (
            f"its moments on {_where(reading, part)} have {wrong}, by detailer's own analysis: they differ by "
            f"{math.sqrt(others[1, False]):.0%} as stated, and by {math.sqrt(others[sign, swapped]):.0%} if not. "
            + _remedy(reading, part, keys)
        )
    elif reading.membrane and _clearly(comparison.misfit("n", part.places, -1), comparison.misfit("n", part.places)):
        yield (
            f"its normal forces on {_where(reading, part)} have the opposite sign, by detailer's own analysis. "
            f'State `positive_normal = "{"compression" if reading.table.tension else "tension"}"`.'
        )


def _unbalanced(reading: PlateTable, part: AxesRegion, balance: Balance) -> Iterator[str]:
    if balance.fit_turned > max(balance.fit + 0.15, 0.8):
        yield (
            f"its axes on {_where(reading, part)} are swapped: only then are its shear forces and moments in "
            f"equilibrium. {_remedy(reading, part, [f'first_axis = {_axis(part.angle + 90)}'])}"
        )
    elif not 1 / 3 < balance.ratio < 3 and not any(each.envelope for each in reading.table.combinations):
        yield (
            f"its shear forces on {_where(reading, part)} are {figure(balance.ratio, 3)} times what its moments "
            f"call for. Check the units ({', '.join(reading.table.units)}), and that the model gives shear forces."
        )


def size_faults(comparisons: Sequence[FieldComparison]) -> Iterator[str]:
    """Of all the plates together: one of them may well be modelled otherwise than we do, but not left unloaded."""
    yield from list(_whole_sizes(comparisons)) or [*_unloaded(comparisons), *_unfactored(comparisons)]


def _unfactored(comparisons: Sequence[FieldComparison]) -> Iterator[str]:
    """This holds whatever loads the project file has."""
    both = [each for each in comparisons if {"normal", "characteristic"} <= set(each.situations)]
    sizes = [[c.heaviest("normal", "m")[0], c.heaviest("characteristic", "m")[0], c.slight("m")] for c in both]
    ultimate, service, slight = np.linalg.norm(np.reshape(sizes, (-1, 3)), axis=0)
    if service > max(ultimate, slight):
        yield "its moments in `ultimate` are less than those in `characteristic`. Check which combination is which."


def _unloaded(comparisons: Sequence[FieldComparison]) -> Iterator[str]:
    for each in (each for each in comparisons if "shelter" in each.situations):
        table, own = each.heaviest("shelter", "m")
        if own > _LOADED * each.slight("m") and table < LEAST * own:
            yield (
                f"its moments on {each.reading.plate.id} in `shelter` are {figure(table / own, 3)} times those of "
                "detailer's own analysis. Check that the model has the blast on it, or leave it out of `plates`."
            )


def _whole_sizes(comparisons: Sequence[FieldComparison]) -> Iterator[str]:
    for kind, situation in product("mn", comparisons[0].situations if comparisons else ()):
        plates = [each for each in comparisons if kind == "m" or each.reading.membrane]
        sizes = [[*each.heaviest(situation, kind), each.slight(kind)] for each in plates]
        table, own, slight = np.linalg.norm(np.reshape(sizes, (-1, 3)), axis=0)
        if kind == "m":
            wrong = max(table, own) > 3 * slight and not LEAST * own <= table <= MOST * own
        else:
            wrong = own > slight / 2 and not own / _MOST_NORMAL <= table <= own * _MOST_NORMAL
        if wrong:
            than = f"{figure(table / own, 3)} times those of" if own > slight / 100 else "large where there are none in"
            yield (
                f"its {'moments' if kind == 'm' else 'normal forces'} in `{SITUATION_KEYS[situation]}` are {than} "
                f"detailer's own analysis. Check the units ({', '.join(plates[0].reading.table.units)}), that these "
                "combinations are of that kind, and that the project file has the same loads and supports as the model."
            )
