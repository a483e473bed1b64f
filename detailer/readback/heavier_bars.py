"""The heavier-bar rule: a bar that is thicker than needed may have the laps and anchorage of the needed size.

Laps and anchorages are checked for a bar's full strength, but the same force stresses a thicker bar less
(EN 1992-1-1 eq. 8.3). The size that is needed is found by trial. It counts only if the element meets every check with
bars of that size, as long as the drawn ones and in their places.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from detailer.codes.materials import DIAMETERS
from detailer.geometry.arrays import Floats, segment_distances
from detailer.model.bars import BarGroup
from detailer.model.findings import Finding
from detailer.model.plate import Plate

MOST_THICKER = 1.6
"""How many times as thick a bar may be on a thinner one's lengths. Beyond it, 10 and 15 diameters could govern."""
_NEAREST_MARKS = 6
"""How many marks are tried thinner for one failing check."""

Sizes = Mapping[str, int]
"""Diameters by mark."""
Judge = Callable[[Sizes], Sequence[Finding]]
"""Gives every finding of the element if some of its marks had these diameters."""
Suspects = Callable[[Finding], Sequence[BarGroup]]
"""Gives the groups whose thickness may be why a check fails; none if the rule cannot excuse that check."""


@dataclass(frozen=True)
class NeededSizes:
    """Thinner sizes with which every check holds, and those checks."""

    sizes: Sizes
    findings: Sequence[Finding]


def needed_sizes(
    findings: Sequence[Finding], plates: Sequence[Plate], suspects: Suspects, judge: Judge
) -> NeededSizes | None:
    """None if all the findings hold as they are, or if no thinner sizes were found with which they do."""
    frames, state = {plate.id: plate.frame for plate in plates}, NeededSizes({}, findings)
    while failing := [finding for finding in state.findings if not finding.holds]:
        if not all(suspects(finding) for finding in failing):
            return None
        first = failing[0]
        point = frames[first.plate].to_global((*(first.at or (0.0, 0.0)), 0.0))
        better = next(_improvements(state, first, _nearest_marks(suspects(first), point), judge), None)
        if better is None:
            return None
        state = better
    return state if state.sizes else None


def excused(findings: Sequence[Finding], others: Sequence[Finding]) -> list[Finding]:
    """The findings, each failing one replaced by the same check among the others."""
    by_key = {key_of(finding): finding for finding in others}
    return [finding if finding.holds else by_key.get(key_of(finding), finding) for finding in findings]


def key_of(finding: Finding) -> tuple[str, str]:
    """What tells a finding from the others of its element."""
    return finding.plate, finding.name


def _nearest_marks(groups: Sequence[BarGroup], point: Floats) -> dict[str, int]:
    """The marks that lie nearest to a point, the nearest first, with their diameters."""

    def distance(group: BarGroup) -> float:
        starts, ends = group.paths[:, :-1].reshape(-1, 3), group.paths[:, 1:].reshape(-1, 3)
        points = np.broadcast_to(point, starts.shape)
        return float(segment_distances(starts, ends, points, points).min())

    marks = {group.marks[0]: group.diameter for group in sorted(groups, key=distance)}
    return dict(list(marks.items())[:_NEAREST_MARKS])


def _improvements(state: NeededSizes, failure: Finding, drawn: Sizes, judge: Judge) -> Iterator[NeededSizes]:
    """Each way of making one more mark thinner that eases the failure, and makes no other check fail."""
    failed = {key_of(finding) for finding in state.findings if not finding.holds}
    for mark, size in drawn.items():
        for thinner in (d for d in reversed(DIAMETERS) if size / MOST_THICKER <= d < state.sizes.get(mark, size)):
            sizes = {**state.sizes, mark: thinner}
            findings = judge(sizes)
            failing = {key_of(finding): finding for finding in findings if not finding.holds}
            if not failing.keys() <= failed:
                break
            if _eased(failure, failing.get(key_of(failure))):
                yield NeededSizes(sizes, findings)


def _eased(before: Finding, after: Finding | None) -> bool:
    """Whether a check holds, or falls short by less, or is worst at another place."""
    if after is None or after.at != before.at:
        return True
    return after.demand - after.capacity < before.demand - before.capacity - 1e-6
