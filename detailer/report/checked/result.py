"""Orders and numbers what the inspections found."""

import math
from collections.abc import Iterator, Sequence
from itertools import count

from detailer.model.inspection import Inspection, Observation, Place
from detailer.model.verdict import CheckedElement, CheckResult, DrawingFinding, DrawingPlace, DrawingText

_KINDS = ("drawing", "strength", "service", "detailing")
"""A fault of the drawing comes first: the others often follow from it."""


def result_of(inspections: Sequence[Inspection], ids: Sequence[str]) -> CheckResult:
    """`ids` are those of all the project's elements."""
    numbers, seen = count(1), {inspection.element for inspection in inspections}
    elements = tuple(_element(inspection, numbers) for inspection in inspections)
    return CheckResult(elements=elements, unchecked=tuple(name for name in ids if name not in seen))


def in_order(inspection: Inspection) -> list[Observation]:
    """As the result has them: the failures first, by kind, and the worst of a kind first."""

    def rank(one: Observation) -> tuple[bool, int, float]:
        return (True, 0, 0) if one.holds else (False, _KINDS.index(one.kind), -(one.utilisation or 0))

    return sorted(inspection.observations, key=rank)


def _element(inspection: Inspection, numbers: Iterator[int]) -> CheckedElement:
    return CheckedElement(
        id=inspection.element,
        drawings=inspection.drawings,
        findings=tuple(_finding(one, None if one.holds else next(numbers)) for one in in_order(inspection)),
        unread=tuple(
            DrawingText(number=next(numbers), text=one.text, note=one.reason, place=_place(one.place))
            for one in inspection.unread
        ),
        understood=tuple(
            DrawingText(number=None, text=one.text, note=one.meaning, place=_place(one.place))
            for one in inspection.understood
        ),
        remarks=inspection.remarks,
        table_doubted=inspection.table_doubted,
    )


def _finding(one: Observation, number: int | None) -> DrawingFinding:
    at_most = one.id.at_most
    required, provided = (one.provided, one.required) if at_most else (one.required, one.provided)
    return DrawingFinding(
        number=number,
        name=one.name,
        clause=one.clause,
        kind=one.kind,
        holds=bool(one.holds),
        required=_finite(required),
        provided=_finite(provided),
        at_most=at_most,
        unit="" if one.unit == "-" else one.unit,
        utilisation=_finite(one.utilisation),
        plate=one.plate,
        at=None if one.at is None else (float(one.at[0]), float(one.at[1])),
        combination=one.combination,
        note=one.note,
        place=_place(one.place) if one.place else None,
        id=one.id.value,
    )


def _finite(value: float | None) -> float | None:
    """JSON has no infinity."""
    return float(value) if value is not None and math.isfinite(value) else None


def _place(place: Place) -> DrawingPlace:
    at = float(place.at[0]), float(place.at[1])
    return DrawingPlace(file=place.drawing, space=place.space, view=place.view, at=at)
