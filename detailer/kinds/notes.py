"""What the engineer must be told about a plate beside its bars: the basis, the reactions, what was not checked."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import shapely

from detailer.codes.materials import CONCRETE_WEIGHT, EXPOSURES
from detailer.design.extent import bare_strips, ledges, small_holes, stubs
from detailer.design.reactions import Bearing, edge_bearings, line_bearings
from detailer.design.rules import Rules
from detailer.geometry.arrays import Floats, Point
from detailer.geometry.rounding import ceil_to
from detailer.kinds.loading import footprint, size_of
from detailer.model.bars import BarGroup
from detailer.model.element import LengthNote, LoadNote, SupportNote
from detailer.model.findings import Notice
from detailer.model.forces import PlateForces
from detailer.model.loads import SERVICE, AreaLoad, LineLoad, PointLoad
from detailer.model.plate import Layer, Plate
from detailer.model.spec import Action

UNITS = {AreaLoad: (1e3, "kN/m²"), LineLoad: (1.0, "kN/m"), PointLoad: (1e-3, "kN")}


def notice(key: str, **values: object) -> Notice:
    return Notice(key, tuple((name, str(value)) for name, value in values.items()))


def loads(
    plate: Plate, actions: Sequence[Action], unshaken: Collection[Action] = ()
) -> tuple[list[LoadNote], tuple[tuple[Point, ...], ...]]:
    """The loads, and the places of those that do not cover the plate."""
    notes = [LoadNote("own_weight", round(plate.thickness * CONCRETE_WEIGHT * 1e3, 2), "kN/m²")]
    places: dict[tuple[Point, ...], int] = {}
    for action in actions:
        (factor, unit), place, index = UNITS[type(action.load)], footprint(action.load), None
        if place is not None:
            corners = shapely.get_coordinates(place).tolist()
            index = places.setdefault(tuple(dict.fromkeys((x, y) for x, y in corners)), len(places))
        size = round(size_of(action.load) * factor, 3)
        notes.append(LoadNote(action.kind, size, unit, action.category, index, action in unshaken))
    return notes, tuple(places)


def lengths(rules: Rules, groups: Sequence[BarGroup]) -> tuple[LengthNote, ...]:
    result = []
    for size in sorted({group.diameter for group in groups if group.role not in ("link", "chair")}):
        good, poor = (
            [ceil_to(length(size, bad), 10) for length in (rules.anchorage, rules.lap)] for bad in (False, True)
        )
        result.append(LengthNote(size, (good[0], poor[0]), (good[1], poor[1])))
    return tuple(result)


def _greatest(values: Floats) -> float:
    return round(max(float(values.max()), 0.0), 1)


def line_note(name: str, kind: str, length: float, forces: Mapping[str, tuple[Floats, Floats]]) -> SupportNote:
    """`forces` has, for each of SUPPORT_FORCES that acts, its values along the line and its sum in each combination.

    Forces are given in N/mm and N, and moments in Nm/mm and Nm.
    """
    resultants = {force: _greatest(sums / 1e3) for force, (_, sums) in forces.items()}
    note = SupportNote(name, kind, 0.0, 0.0, 0.0, length=round(length), resultants=resultants)
    peaks: dict[str, Any] = {force: max(_greatest(values), note.mean(force)) for force, (values, _) in forces.items()}
    return replace(note, **peaks)


def _of_bearing(bearing: Bearing, kind: str) -> SupportNote:
    pressing, _, _, moment = bearing.resultants.T
    forces = {"pressing": (bearing.pressing, pressing), "pulling": (-bearing.pressing, -pressing)}
    if kind == "fixed":
        forces["moment"] = abs(bearing.moment) / 1e3, abs(moment) / 1e3
    return line_note(bearing.chain.name, kind, bearing.chain.line.length, forces)


def supports(rules: Rules, forces: PlateForces) -> list[SupportNote]:
    """What each supported edge, inner line and column of a lone plate must take."""
    notes = [_of_bearing(bearing, bearing.chain.kind) for bearing in edge_bearings(rules, forces)]
    notes += [_of_bearing(bearing, "line") for _, bearing in line_bearings(rules, forces)]
    ultimate = [combination.situation not in SERVICE for combination in forces.combinations]
    for column in (reaction for reaction in forces.reactions if reaction.kind == "column"):
        pressing = column.values[ultimate, 0, 2] / 1e3
        notes.append(SupportNote(column.name, "column", _greatest(pressing), _greatest(-pressing), 0.0))
    return sorted(notes, key=lambda note: (len(note.name), note.name))


def _of_plate(rules: Rules, groups: Sequence[BarGroup], named: bool) -> list[Notice]:
    plate, result = rules.plate, []
    for strip in bare_strips(rules):
        centre, width = strip.representative_point(), 2 * shapely.maximum_inscribed_circle(strip).length
        x = f"{round(centre.x)}"
        y = f"{round(centre.y)}" + f" ({plate.id})" * named
        result.append(notice("bare_strip", x=x, y=y, width=round(width)))
    for ledge in (ledge for ledge in ledges(rules) if not ledge.lintel or ledge.area in stubs(rules)):
        centre = ledge.area.representative_point()
        result.append(notice("stub", x=round(centre.x), y=f"{round(centre.y)}" + f" ({plate.id})" * named))
    result += [notice("small_hole", name=hole.name) for hole in small_holes(rules)]
    if any(edge.kind == "fixed" for edge in plate.edges):
        result.append(notice("starters_first"))
    if not any(group.role == "chair" and group.plate == plate.id for group in groups):
        result.append(notice("no_chairs"))
    if plate.wall or rules.poor_bond(Layer.TOP_X):
        result.append(notice("poor_bond_horizontal" if plate.wall else "poor_bond_top"))
    if others := [name for name in plate.materials.exposure if name not in EXPOSURES]:
        result.append(notice("not_checked_frost", classes=", ".join(others)))
    return result


def notices(plates: Sequence[Rules], groups: Sequence[BarGroup], reactions: Sequence[SupportNote]) -> list[Notice]:
    result = [found for rules in plates for found in _of_plate(rules, groups, len(plates) > 1)]
    if not any(rules.plate.wall for rules in plates):
        for support in (support for support in reactions if support.pulling > 0.02 * support.pressing):
            unit = "kN" if support.kind == "column" else "kN/m"
            result.append(notice("hold_down", name=support.name, force=f"{support.pulling:.1f} {unit}"))
    widths = sorted({round(rules.averaging_width) for rules in plates})
    result.append(notice("averaging", width="…".join(map(str, dict.fromkeys((widths[0], widths[-1]))))))
    return list(dict.fromkeys(result + [notice(f"not_checked_{what}") for what in ("supports", "fire", "restraint")]))
