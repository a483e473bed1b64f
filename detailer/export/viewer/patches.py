"""The utilisation of what has no map: piers, lintels, ties, and the checks that are made at single places."""

from detailer.geometry.arrays import Box
from detailer.kinds.registry import kind_named
from detailer.model.check_ids import CheckId
from detailer.model.element import Element
from detailer.model.findings import Finding

HALF_WIDTH = 150.0
"""Of the patch of a point or a line, mm."""
_MAPPED = CheckId.BENDING, CheckId.CRACK_WIDTH, CheckId.SHEAR_WITH_LINKS, CheckId.SHEAR_WITHOUT_LINKS
_WORTH_A_PATCH = 0.5
"""A check that is less used has the palest colour, and would show nothing."""

Patch = tuple[Box, Finding]


def patches(element: Element) -> list[Patch]:
    """Every failure that has a place is among them, so that a view never looks sound where it is not."""
    found: list[Patch] = list(kind_named(element.kind).patches(element))
    shown = {finding for _, finding in found}
    for finding in element.findings:
        telling = finding.kind != "detailing" and finding.utilisation > _WORTH_A_PATCH
        wanted = not finding.holds or (telling and finding.id not in _MAPPED)
        if wanted and finding.at and finding not in shown:
            x, y = finding.at
            found.append(((x - HALF_WIDTH, y - HALF_WIDTH, x + HALF_WIDTH, y + HALF_WIDTH), finding))
    return found
