"""Names the opening that a failure lies at, where that leaves the bars too little concrete."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import shapely

from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.plate import Opening, Plate

NEAR = 500.0
"""mm from an opening within which bars lack anchorage, and a strip of concrete counts as narrow."""
OF_ROOM = frozenset({
    CheckId.BENDING, CheckId.LEAST_STEEL, CheckId.ANCHORED_AT_SUPPORTS, CheckId.BAR_SPACING, CheckId.FIXED_EDGE,
    CheckId.JOINT_CLOSING, CheckId.JOINT_OPENING, CheckId.JOINT_FACE, CheckId.SLEEVE_BARS, CheckId.EDGE_BARS,
    CheckId.END_BAR_LAP, CheckId.SHEAR_WITH_LINKS, CheckId.LINK_DISTANCE, CheckId.BARE_IN_LAYER,
})  # fmt: skip
"""The checks that fail where bars have no room, or no length to be anchored in."""
REMEDY = "More concrete between {} and the nearest edge, joint or opening, or a thicker plate."


def naming_openings(findings: Sequence[Finding], plates: Sequence[Plate]) -> list[Finding]:
    """The findings, with moving an opening as the remedy where one fails beside an opening that has a narrow strip."""
    by_id, result = {plate.id: plate for plate in plates}, []
    for finding in findings:
        near = []
        if finding.id in OF_ROOM and finding.at and not finding.holds:
            near = sorted(_openings_near(by_id[finding.plate], finding.at, plates))
        result.append(replace(finding, remedy=REMEDY.format(near[0][1])) if near else finding)
    return result


def _openings_near(own: Plate, at: tuple[float, float], plates: Sequence[Plate]) -> Iterator[tuple[float, str]]:
    """The distance and the name of each with a narrow strip, in the plate itself or round a corner from it."""
    place = own.frame.to_global([*at, 0.0])
    for plate in plates:
        x, y, z = plate.frame.to_local(place).tolist()
        for opening in plate.openings if abs(z) < plate.thickness / 2 + NEAR else ():
            distance = opening.polygon.distance(shapely.Point(x, y))
            if distance < NEAR + plate.thickness and _has_narrow_strip(plate, opening):
                yield distance + abs(z), opening.name


def _has_narrow_strip(plate: Plate, opening: Opening) -> bool:
    """Towards an edge, a joint or another opening. A door's threshold is none."""
    others = [other.polygon for other in plate.openings if other is not opening]
    for side in map(shapely.LineString, pairwise(plate.clear.exterior.coords)):
        if not (opening.kind == "door" and side.bounds[3] <= opening.polygon.bounds[1] + 1):
            others.append(side)
    return any(opening.polygon.distance(other) < NEAR for other in others)
