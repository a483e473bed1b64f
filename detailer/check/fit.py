"""Whether an element's bars can be made and placed: cover, clashes, clear spacing, bends and stock length.

The same check serves every kind of structure. A kind says only what concrete the bars lie in, as `Formwork`.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from detailer.codes import bond
from detailer.codes.parameters import Parameters
from detailer.geometry.arrays import Floats, Frame, Values, norm
from detailer.geometry.bends import legs_and_turns
from detailer.geometry.contact import TOUCH, Pieces, alongside, clashes_among, hemmed_in
from detailer.model.bars import BarGroup, Role
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.materials import Materials

COVER_CLAUSE = "EN 1992-1-1 4.4.1"
SPACING_CLAUSE = "EN 1992-1-1 8.2"
BEND_CLAUSE = "EN 1992-1-1 8.3"
OVERLAP = 2 * TOUCH
"""mm by which two bars must overlap to pass through each other."""

MeasureCover = Callable[[Pieces, Floats], Floats]
"""From pieces in the global axes and the cover that each should have, to the cover that each has."""


@dataclass(frozen=True, eq=False)
class Formwork:
    """The concrete of one plate, precast wall or floor, and the limits on the bars that are listed under it."""

    id: str
    frame: Frame
    materials: Materials
    parameters: Parameters
    stock_length: float
    durable_cover: float | None
    """c_min,dur; None where only the nominal cover is checked."""
    covers: MeasureCover
    protruding: tuple[Role, ...]
    """The roles of the bars that are meant to leave the concrete."""
    more_room: str
    """The remedy for bars that do not fit: which concrete to enlarge."""

    def worst(
        self, check: CheckId, clause: str, unit: str, demand: Values, capacity: Values, points: Floats, remedy: str
    ) -> Finding:
        """The finding at the worst of some points, which are in the global axes."""
        demands, capacities = (np.broadcast_to(values, len(points)) for values in (demand, capacity))
        i = int(np.argmax(demands / np.maximum(capacities, 1e-9)))
        x, y, _ = self.frame.to_local(points[i])
        return Finding(
            check, clause, unit, float(demands[i]), float(capacities[i]), plate=self.id, at=(round(x), round(y)),
            remedy=remedy,
        )  # fmt: skip

    def counted(self, check: CheckId, unit: str, faults: Floats) -> Finding:
        """A check that allows none of some faults, at the first of their points."""
        if not len(faults):
            return Finding(check, SPACING_CLAUSE, unit, 0.0, 0.0, plate=self.id, remedy=self.more_room)
        return self.worst(check, SPACING_CLAUSE, unit, len(faults), 0.0, faults, self.more_room)


def fit(groups: Sequence[BarGroup], forms: Sequence[Formwork]) -> list[Finding]:
    """Each check at its worst place in each formwork that has bars. Bars are held against all of the element's."""
    if not groups:
        return []
    pieces = Pieces.joined([Pieces.of(group.paths, group.diameter, group.mandrel) for group in groups])
    group_of_bar = np.repeat(np.arange(len(groups)), [len(group.paths) for group in groups])
    clashing, crowded = _clashing(pieces), _crowded(pieces.long, forms)
    findings: list[Finding] = []
    for form in forms:
        own = np.array([group.plate == form.id for group in groups])[group_of_bar]
        if not own.any():
            continue
        inside = own & np.array([group.role not in form.protruding for group in groups])[group_of_bar]
        findings += _cover(form, pieces[inside[pieces.bar]])
        findings.append(form.counted(CheckId.CLASHES, "pairs", clashing.start[own[clashing.bar]]))
        findings.append(form.counted(CheckId.CROWDING, "bars", crowded.start[own[crowded.bar]]))
        findings += _bending_shop(form, [group for group in groups if group.plate == form.id and group.role != "mesh"])
    return findings


def _cover(form: Formwork, pieces: Pieces) -> Iterator[Finding]:
    if not len(pieces.bar):
        return
    nominal, least = form.materials.cover, np.zeros(len(pieces.bar))
    if form.durable_cover is not None:
        least = np.maximum(2 * pieces.radius, form.durable_cover) + form.parameters["cover_deviation"]
    cover = form.covers(pieces, np.maximum(least, nominal))
    yield form.worst(CheckId.COVER, COVER_CLAUSE, "mm", nominal, cover, pieces.start, form.more_room)
    if form.durable_cover is not None:
        remedy = "A greater cover in the materials, or thinner bars in [detailing]."
        yield form.worst(CheckId.DURABLE_COVER, COVER_CLAUSE, "mm", least, cover, pieces.start, remedy)


def _clashing(pieces: Pieces) -> Pieces:
    """For each pair of bars that pass through each other: the shorter piece there, numbered as the earlier bar."""
    i, j = clashes_among(pieces, OVERLAP)
    _, once = np.unique(np.column_stack([pieces.bar[i], pieces.bar[j]]), axis=0, return_index=True)
    a, b = pieces[i[once]], pieces[j[once]]
    shorter = pieces[np.where(norm(a.end - a.start) < norm(b.end - b.start), i[once], j[once])]
    return Pieces(shorter.start, shorter.end, shorter.radius, a.bar)


def _crowded(legs: Pieces, forms: Sequence[Formwork]) -> Pieces:
    """The legs that have two others closer than 8.2 allows. One is allowed, as in a lap or a pair."""
    aggregate, parameters = max(form.materials.aggregate for form in forms), forms[0].parameters
    i, j, low, high = alongside(legs, legs, lambda diameter: bond.clear_spacing(diameter, aggregate, parameters))
    others = legs.bar[i] != legs.bar[j]
    return legs[hemmed_in(i[others], low[others], high[others])]


def _bending_shop(form: Formwork, groups: Sequence[BarGroup]) -> Iterator[Finding]:
    """Whether the bars can be cut from stock, and bent as they are ordered."""
    if groups:
        lengths = np.array([shape.cut_length for group in groups for shape in group.shapes], dtype=float)
        points = np.concatenate([group.paths[:, 0] for group in groups])
        remedy = "A longer stock length in [detailing]."
        yield form.worst(CheckId.CUT_LENGTH, "Stock length", "mm", lengths, form.stock_length, points, remedy)
    if bent := [group for group in groups if group.paths.shape[1] > 2]:
        least = np.array([bond.least_mandrel(group.diameter, form.parameters) for group in bent], dtype=float)
        mandrels = np.array([group.mandrel for group in bent], dtype=float)
        points = np.array([group.paths[0, 0] for group in bent])
        remedy = "Check mandrel_small and mandrel_large in [parameters]."
        yield form.worst(CheckId.MANDREL, BEND_CLAUSE, "mm", least, mandrels, points, remedy)
        shares = np.concatenate([_taken_by_bends(group) for group in bent])
        points = np.concatenate([group.paths[:, 0] for group in bent])
        yield form.worst(CheckId.BENDS_IN_LEG, BEND_CLAUSE, "-", shares, 1.0, points, form.more_room)


def _taken_by_bends(group: BarGroup) -> Floats:
    """For each bar, the greatest share of a leg that the bends at its two ends take."""
    lengths, _, turns = legs_and_turns(group.paths)
    bends, taken = (group.mandrel + group.diameter) / 2 * np.tan(turns / 2), np.zeros_like(lengths)
    taken[:, :-1] += bends
    taken[:, 1:] += bends
    return np.asarray((taken / lengths).max(axis=1).round(3))
