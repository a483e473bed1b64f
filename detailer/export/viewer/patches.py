"""The utilisation of what has no map: piers, lintels, ties, and the checks that are made at single places."""

from collections.abc import Iterator, Sequence

from detailer.export.viewer.precast_reasons import REINFORCED_PIER
from detailer.geometry.arrays import Box
from detailer.model.check_ids import CheckId
from detailer.model.element import Element
from detailer.model.findings import Finding
from detailer.model.precast import WallSpec
from detailer.model.ties import TiePlan

_HALF_WIDTH = 150.0
_MAPPED = CheckId.BENDING, CheckId.CRACK_WIDTH, CheckId.SHEAR_WITH_LINKS, CheckId.SHEAR_WITHOUT_LINKS
_OF_PIER = CheckId.PLAIN_PIER, *REINFORCED_PIER
_OF_LINTEL = (
    CheckId.LINTEL_BOTTOM_BARS, CheckId.LINTEL_TOP_BARS, CheckId.LINTEL_LINKS, CheckId.LINTEL_WITHOUT_LINKS,
    CheckId.LINTEL_STRUTS, CheckId.LINTEL_COMPRESSION, CheckId.LINTEL_BEARING,
)  # fmt: skip
_WORTH_A_PATCH = 0.5
"""A check that is less used has the palest colour, and would show nothing."""

Patch = tuple[Box, Finding]


def patches(element: Element) -> list[Patch]:
    """Every failure that has a place is among them, so that a view never looks sound where it is not."""
    found = list(_members(element.production.wall, element.findings)) if element.production else []
    found += _ties(element.ties) if element.ties else []
    shown = {finding for _, finding in found}
    for finding in element.findings:
        telling = finding.kind != "detailing" and finding.utilisation > _WORTH_A_PATCH
        wanted = not finding.holds or (telling and finding.id not in _MAPPED)
        if wanted and finding.at and finding not in shown:
            x, y = finding.at
            found.append(((x - _HALF_WIDTH, y - _HALF_WIDTH, x + _HALF_WIDTH, y + _HALF_WIDTH), finding))
    return found


def _members(wall: WallSpec, findings: Sequence[Finding]) -> Iterator[Patch]:
    """Each pier and lintel with its most used check of strength."""
    members: list[tuple[Box, str, tuple[CheckId, ...]]] = []
    members += [((p.left, 0.0, p.right, wall.height), p.name, _OF_PIER) for p in wall.piers]
    members += [((b.hole.left, b.hole.top, b.hole.right, b.top), b.hole.name, _OF_LINTEL) for b in wall.lintels]
    for box, name, checks in members:
        if own := [finding for finding in findings if finding.id in checks and finding.part == name]:
            yield box, max(own, key=lambda finding: finding.utilisation)


def _ties(plan: TiePlan) -> Iterator[Patch]:
    """A tie has the utilisation of its weakest site at all of them."""
    for verdict in plan.verdicts:
        for site in verdict.tie.sites:
            bounds = site.band(-_HALF_WIDTH, _HALF_WIDTH, _HALF_WIDTH).bounds
            yield (*plan.floor.xy(bounds[:2]), *plan.floor.xy(bounds[2:])), verdict.finding
