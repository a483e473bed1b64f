"""What every kind of element does to keep to its last issue. Whatever is kept is checked like any other layout."""

from dataclasses import replace
from typing import Any

from detailer.codes.parameters import Parameters, national_values
from detailer.model.changes import Changes
from detailer.model.element import Element
from detailer.model.issued import Snapshot
from detailer.model.spec import Detailing


def kept_issue(detailing: Detailing) -> Snapshot | None:
    """The issue that the layout is to keep to."""
    return detailing.past.last if detailing.past and detailing.keep_issued else None


def limits_of(detailing: Detailing) -> Detailing:
    """Those that bind the bars."""
    return replace(detailing, keep_issued=True)


def record_of(setting: str, parameters: Parameters) -> dict[str, Any]:
    """The part of `Element.choices` that every kind has.

    `setting` is a digest of all but the loads. While it is the same, the issued bars may serve as they are.
    """
    return {"setting": setting, "values": [reading.name for reading in parameters.used()]}


def serves(issue: Snapshot, setting: str, parameters: Parameters) -> bool:
    """Whether the issued bars are worth checking. If so, the national values that placed them count as used."""
    if issue.choices.get("setting") != setting:
        return False
    for name in national_values(parameters.annex).keys() & issue.choices.get("values", ()):
        _ = parameters[name]
    return True


def changed_mass(element: Element, issue: Snapshot) -> float:
    """kg of the bars that are new or have moved."""
    return sum(group.mass for group in Changes.between(issue.groups, element.groups).placed)
