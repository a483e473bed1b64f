"""Puts issued dowels, links and chairs back in the place of those just laid, wherever they still fit and serve.

They are spread evenly over what needs them, so a small change would otherwise move them all.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from detailer.check.legs import Legs
from detailer.check.links import links
from detailer.check.punching import punches
from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.check.shear import one_way
from detailer.check.supports import dowels
from detailer.design.demand import Demand
from detailer.geometry.arrays import Floats, Mask, norm
from detailer.geometry.contact import Pieces
from detailer.layout.space import Company, Space, moves, outwards
from detailer.model.bars import BarGroup
from detailer.model.changes import Changes
from detailer.model.issued import Snapshot
from detailer.model.plate import Plate

_LENGTHENED = 300.0
"""An edge that has grown by less than this may keep its dowels."""
_UP = np.array([0.0, 0.0, 1.0])

Swap = tuple[list[BarGroup], list[BarGroup]]
"""Groups just laid, and what is to take their place."""


def salvaged(demands: Sequence[Demand], groups: Sequence[BarGroup], issue: Snapshot) -> list[BarGroup] | None:
    """None if nothing can be put back. Each swap has passed its own checks; the whole is still to be checked."""
    result, swapped = list(groups), False
    for demand in (demand for demand in demands if demand.rules.plate.id in issue.concrete):
        for swaps in (_dowels, _links, _chairs):
            for new, old in swaps(demand, demands, result, issue):
                result[:], swapped = [group for group in result if group not in new] + old, True
    return result if swapped else None


def _of(groups: Sequence[BarGroup], plate: Plate, role: str) -> list[BarGroup]:
    return [group for group in groups if (group.plate, group.role) == (plate.id, role)]


def _differ(new: Sequence[BarGroup], old: Sequence[BarGroup]) -> bool:
    unmarked = ([replace(group, marks=("",) * len(group.paths)) for group in side] for side in (new, old))
    return bool(new and old and Changes.between(*unmarked))


def _space(demand: Demand, groups: Sequence[BarGroup], leaving: Sequence[BarGroup]) -> Space:
    space = Space(demand.rules)
    space.site.parts += [Pieces.of(g.paths, g.diameter, g.mandrel) for g in groups if g not in leaving]
    return space


def _clear(space: Space, group: BarGroup, company: Company) -> Mask:
    """Which of a group's bars have room, and their cover."""
    paths = space.frame.to_local(group.paths)
    free = space.clear(paths, group.diameter, group.mandrel, company, space.around(paths))
    return free & space.within_cover(paths, group.diameter)


def _refitted(space: Space, row: BarGroup) -> BarGroup | None:
    """A row of dowels, those in another bar's way stepped aside; None if one finds no room, or no concrete."""
    paths, plate, size = space.frame.to_local(row.paths), space.rules.plate, row.diameter
    inward = paths[:, 1] - paths[:, 0]
    deeper = np.arange(0, 31 if row.mandrel else max(abs(paths[0, 0, 2]) - 60, 1), 15.0)
    shifts = moves(
        (np.cross(inward / norm(inward)[:, None], _UP), outwards(100, 10), 1.0),
        (-np.sign(paths[0, 0, 2]) * _UP, deeper, 2.0),
    )
    blocked = ~space.clear(paths, size, row.mandrel, "none", space.around(paths))
    paths[blocked], placed = space.fit(paths[blocked], shifts[blocked], size, row.mandrel, "none", covered=False)
    holes = shapely.union_all([opening.polygon for opening in plate.openings])
    bare = shapely.dwithin(shapely.linestrings(paths[..., :2]), holes, space.rules.cover + size / 2)
    bare |= ~shapely.contains_xy(space.rules.inset(space.rules.cover), paths[:, 1, 0], paths[:, 1, 1])
    if bare.any() or not placed.all():
        return None
    return replace(row, paths=np.where(blocked[:, None, None], space.frame.to_global(paths), row.paths))


def _dowels(demand: Demand, _: Sequence[Demand], groups: Sequence[BarGroup], issue: Snapshot) -> Iterator[Swap]:
    plate = demand.rules.plate
    outline = shapely.LinearRing(issue.concrete[plate.id][0]).buffer(0.5)
    for bearing in demand.bearings if _of(groups, plate, "dowel") else ():
        edge = bearing.chain.line
        new, old = (
            [g for g in _of(side, plate, "dowel") if edge.intersects(shapely.multilinestrings(_flat(plate, g)))]
            for side in (groups, issue.groups)
        )
        if edge.difference(outline).length > _LENGTHENED or not _differ(new, old):
            continue
        space = _space(demand, groups, new)
        kept = [each for group in old if (each := _refitted(space, group))]
        if len(kept) == len(old) and all(
            finding.holds for finding in dowels(ReinforcedPlate.of(demand, kept), bearing)
        ):
            yield new, kept


def _links(demand: Demand, demands: Sequence[Demand], groups: Sequence[BarGroup], issue: Snapshot) -> Iterator[Swap]:
    new, old = (_of(side, demand.rules.plate, "link") for side in (groups, issue.groups))
    if not _differ(new, old) or _sizes(old) != _sizes(new):
        return
    space = _space(demand, groups, new)
    if all(_clear(space, group, "one").all() for group in old):
        trial = [group for group in groups if group not in new] + old
        member = ReinforcedPlate(demand, Legs(trial, [each.rules.plate for each in demands]))
        needs = [one_way(member).need, *(punch.need for punch in punches(member) if punch.need)]
        if all(finding.holds for finding in links(member, needs)):
            yield new, old


def _sizes(links: Sequence[BarGroup]) -> set[tuple[int, int, int]]:
    """Links of another height belong to another cage."""
    return {(group.diameter, group.mandrel, group.shapes[0].legs[1]) for group in links}


def _chairs(demand: Demand, _: Sequence[Demand], groups: Sequence[BarGroup], issue: Snapshot) -> Iterator[Swap]:
    """One by one: each new chair gives way to an issued one that stands near it."""
    plate = demand.rules.plate
    new, old = (_of(side, plate, "chair") for side in (groups, issue.groups))
    if len(new) != 1 or len(old) != 1 or not _differ(new, old) or new[0].shapes[0] != old[0].shapes[0]:
        return
    (now, was), flat = (new[0], old[0]), _flat(plate, old[0])
    field = plate.clear.difference(shapely.union_all([support.footprint for support in plate.line_supports]))
    usable = _clear(_space(demand, groups, new), was, "none") & shapely.covers(field, shapely.linestrings(flat))
    steps = plate.frame.to_local(now.paths[:, None, 0]) - plate.frame.to_local(was.paths[:, 0])
    apart = np.where(usable & (np.abs(steps[..., 2]) < 0.5), norm(steps), np.inf)
    near = apart.min(axis=1) < min(now.spacing) / 4
    paths = np.where(near[:, None, None], was.paths[apart.argmin(axis=1)], now.paths)
    if near.mean() > 0.5 and len(np.unique(paths, axis=0)) == len(paths):
        yield new, [replace(now, paths=paths, zone=was.zone if _close(was, now) else now.zone)]


def _close(one: BarGroup, other: BarGroup) -> bool:
    return bool(one.zone and other.zone and np.abs(np.subtract(one.zone, other.zone)).max() < min(other.spacing) / 4)


def _flat(plate: Plate, group: BarGroup) -> Floats:
    return plate.frame.to_local(group.paths)[..., :2]
