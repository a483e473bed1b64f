"""The bars that an issue offers a cast-in-place element, and what an issue keeps of a layout."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from detailer.design.demand import Demand
from detailer.design.rules import Rules
from detailer.kinds.revisions import limits_of, record_of, serves
from detailer.layout import records
from detailer.layout.arrangements import USUAL, Arrangement
from detailer.layout.element import ElementLayout, IssuedLayout, lay_out
from detailer.model.bars import BarGroup, Spaced
from detailer.model.digest import digest_of
from detailer.model.element import LayerNote
from detailer.model.issued import Snapshot
from detailer.model.plate import Layer, Plate
from detailer.model.spec import Detailing, GivenBars


@dataclass(frozen=True, eq=False)
class PlacedBars:
    """The bars of an element, from a layout or from an issue."""

    groups: Sequence[BarGroup]
    layers: Sequence[LayerNote]
    unplaced: Mapping[str, int]
    """For each plate with zones of the engineer's own: how many of their bars found no room."""
    plans: Mapping[str, Any]
    """By plate: what was chosen, as JSON."""


def _makeup(rules: Rules, detailing: Detailing, given: GivenBars) -> str:
    """What was chosen for a plate is of no use once any of these has changed."""
    plate = rules.plate
    limits = rules.shelter, limits_of(detailing), replace(given, zones=())
    return digest_of((plate.thickness, plate.materials, plate.frame.x_axis, *limits))


def _setting(rules: Sequence[Rules], detailing: Detailing, givens: Sequence[GivenBars]) -> str:
    makeups = [_makeup(each, detailing, given) for each, given in zip(rules, givens, strict=True)]
    parameters = rules[0].parameters
    return digest_of((makeups, [each.described for each in rules], givens, parameters.overrides, parameters.annex))


def choices_of(
    bars: PlacedBars, rules: Sequence[Rules], detailing: Detailing, givens: Sequence[GivenBars]
) -> dict[str, Any]:
    return record_of(_setting(rules, detailing, givens), rules[0].parameters) | {"plans": dict(bars.plans)}


def laid_out(
    demands: Sequence[Demand],
    detailing: Detailing,
    givens: Sequence[GivenBars],
    issued: IssuedLayout | None = None,
    arrangement: Arrangement = USUAL,
) -> PlacedBars:
    layout = lay_out(demands, detailing, givens, issued, arrangement)
    plans = {
        plate.plate.id: records.record_of(plate) | {"makeup": _makeup(plate.rules, detailing, given)}
        for plate, given in zip(layout.plates, givens, strict=True)
    }
    return PlacedBars(layout.groups, _layers_of_layout(layout), layout.unplaced, plans)


def _layer_notes(plate: Plate, base: Mapping[Layer, Spaced], surfaces: Mapping[Layer, float]) -> list[LayerNote]:
    order = sorted(Layer, key=lambda layer: layer.side * surfaces[layer])
    return [LayerNote(plate.id, layer, base[layer], plate.thickness / 2 - surfaces[layer]) for layer in order]


def _layers_of_layout(layout: ElementLayout) -> list[LayerNote]:
    surfaces = [{layer: each.layers.surface(layer) for layer in Layer} for each in layout.plates]
    notes = (
        _layer_notes(each.plate, each.choices.base, own) for each, own in zip(layout.plates, surfaces, strict=True)
    )
    return [note for own in notes for note in own]


def _surfaces(plate: Plate, groups: Sequence[BarGroup]) -> dict[Layer, float]:
    """How far the outside of each layer's base bars and U-bars is from the mid-plane."""
    found = dict.fromkeys(Layer, 0.0)
    for group in (group for group in groups if group.plate == plate.id and group.role in ("base", "loop")):
        path = plate.frame.to_local(group.paths[0])
        axis = int(np.abs(path[1] - path[0]).argmax())
        for z in path[[0, -1], 2].tolist():
            layer = Layer.of("top" if z > 0 else "bottom", axis)
            found[layer] = max(found[layer], round(abs(z) + group.diameter / 2, 1))
    return found


def issued_bars(
    demands: Sequence[Demand], detailing: Detailing, givens: Sequence[GivenBars], issue: Snapshot
) -> Iterator[PlacedBars]:
    """The issued bars as they are, if only the loads have changed; then bars laid anew to the issued choices, first
    with the issued base meshes and then with only their lines and shapes.
    """
    rules, stored = [demand.rules for demand in demands], issue.choices.get("plans", {})
    plans = {
        each.plate: plan
        for each, given in zip(rules, givens, strict=True)
        if (plan := stored.get(each.plate.id, {})).get("makeup") == _makeup(each, detailing, given)
    }
    if len(plans) == len(rules) and serves(issue, _setting(rules, detailing, givens), rules[0].parameters):
        notes = (
            _layer_notes(plate, records.base_of(plan), _surfaces(plate, issue.groups)) for plate, plan in plans.items()
        )
        unplaced = {each.plate.id: 0 for each, given in zip(rules, givens, strict=True) if given.zones}
        yield PlacedBars(issue.groups, [note for own in notes for note in own], unplaced, stored)
    if plans:
        choices = {plate.id: records.choices_of(plan, plate) for plate, plan in plans.items()}
        lines = {plate.id: own for plate, plan in plans.items() if (own := records.lines_of(plan, plate))}
        shapes = {shape for group in issue.groups for shape in group.shapes if "." not in group.marks[0]}
        yield laid_out(demands, detailing, givens, IssuedLayout(choices, lines, shapes))
        yield laid_out(demands, detailing, givens, IssuedLayout({}, lines, shapes))
