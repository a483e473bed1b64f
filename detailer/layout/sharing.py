"""Lengthens bars to the shape of others like them, where the mark that this saves is worth more than the steel."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from detailer.check.laps import lapping
from detailer.check.legs import Legs
from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.design.demand import Demand
from detailer.design.rules import Rules
from detailer.geometry.arrays import Floats, norm
from detailer.geometry.contact import Pieces
from detailer.layout.joints import Plans
from detailer.layout.space import Site, Space
from detailer.model.bars import BarGroup
from detailer.model.shapes import Shape, shapes_of
from detailer.model.spec import Detailing

LONGEST = 400
"""mm by which a leg may grow."""


def share_marks(site: Site, plans: Plans, demands: Sequence[Demand], detailing: Detailing) -> None:
    """Of loops, corner bars and zones. Issued shapes and the engineer's own zones stay as they are."""
    issue = detailing.past.last if detailing.past and detailing.keep_issued else None
    issued = {group.shapes[0] for group in issue.groups} if issue else set()
    marks = defaultdict[Shape, list[int]](list)
    for index, group in enumerate(site.groups):
        if not group.stepped:
            marks[group.shapes[0]].append(index)

    def free(group: BarGroup) -> bool:
        return group.role in ("loop", "corner") or (group.role == "additional" and not plans[group.plate].given)

    trial = Site(list(site.groups), [Pieces.of(group.paths, group.diameter, group.mandrel) for group in site.groups])
    for shape in sorted(marks.keys() - issued, key=lambda shape: (-shape.cut_length, shape)):
        members = [site.groups[index] for index in marks[shape]]
        heaviest = shape.mass + detailing.mark_cost / sum(len(group.paths) for group in members)
        longer = [other for other in {*marks, *issued} if other.mass < heaviest and _grows_to(shape, other)]
        longer.sort(key=lambda other: (other not in issued, other.cut_length, other))
        for other in longer if all(map(free, members)) else ():
            if grown := _grown(trial, marks[shape], other, plans):
                trial = grown
                del marks[shape]
                break
    if trial.groups != site.groups and _lapped(trial.groups, demands):
        site.groups, site.parts = trial.groups, trial.parts


def _grows_to(shape: Shape, other: Shape) -> bool:
    """Whether the other differs only in having longer end legs."""
    mine, its = ((each.diameter, each.mandrel, each.angles, each.legs[1:-1]) for each in (shape, other))
    return mine == its and shape != other and all(0 <= other.legs[end] - shape.legs[end] <= LONGEST for end in (0, -1))


def _grown(site: Site, members: list[int], shape: Shape, plans: Plans) -> Site | None:
    """The site, which has a part for each group, with those groups in the shape; None if a bar has no room for it."""
    groups, parts = list(site.groups), list(site.parts)
    for index in members:
        group = groups[index]
        space = Space(plans[group.plate].rules, Site([], parts[:index] + parts[index + 1 :]))
        for paths in _lengthened(group, shape):
            local = space.frame.to_local(paths)
            if (
                all(_stays_in(group, paths, end, plans) for end in (0, -1))
                and space.clear(local, group.diameter, group.mandrel, "one", space.around(local)).all()
            ):
                groups[index], parts[index] = (
                    replace(group, paths=paths),
                    Pieces.of(paths, group.diameter, group.mandrel),
                )
                break
        else:
            return None
    return Site(groups, parts)


def _lengthened(group: BarGroup, shape: Shape) -> Iterator[Floats]:
    """The paths that give the shape. A straight bar grows at both ends, or else at either."""
    first, last = (shape.legs[end] - group.shapes[0].legs[end] for end in (0, -1))
    ways = [(first, last), (last, first)] if shape.angles else [(first / 2, first / 2), (first, 0), (0, first)]
    for way in dict.fromkeys(ways):
        paths = group.paths.copy()
        for end, inner, more in zip((0, -1), (1, -2), way, strict=True):
            leg = group.paths[:, end] - group.paths[:, inner]
            paths[:, end] += more * leg / norm(leg)[:, None]
        if set(shapes_of(paths, group.diameter, group.mandrel)) == {shape}:
            yield paths


def _stays_in(group: BarGroup, paths: Floats, end: int, plans: Plans) -> bool:
    """Whether what the bars gain at one end lies within the cover of one plate; in a wall, short of its joints."""
    gained = np.stack([group.paths[:, end], paths[:, end]], axis=1)

    def holds(rules: Rules) -> bool:
        plate, local = rules.plate, rules.plate.frame.to_local(gained)
        room = plate.thickness / 2 - rules.cover_to(group.diameter) - group.diameter / 2 + 0.05
        return bool(
            np.abs(local[..., 2]).max() <= room
            and np.abs(local[:, 0, 2] - local[:, 1, 2]).max() < 0.01
            and Space(rules).within_cover(local, group.diameter).all()
            and (not plate.wall or shapely.contains_xy(plate.clear, local[:, 1, 0], local[:, 1, 1]).all())
        )

    return np.array_equal(gained[:, 0], gained[:, 1]) or any(holds(plan.rules) for plan in plans.values())


def _lapped(groups: Sequence[BarGroup], demands: Sequence[Demand]) -> bool:
    """A longer leg may have passed the end of the bar that it lapped."""
    legs = Legs(groups, [demand.rules.plate for demand in demands])
    return all(finding.holds for demand in demands for finding in lapping(ReinforcedPlate(demand, legs)))
