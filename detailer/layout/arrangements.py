"""The ways in which an element's meshes can be arranged, and the order in which they are tried.

Whether a bar finds room beside an opening, a sleeve or a skew joint can depend on where the lines of the grid happen to
lie. Where the usual arrangement fails in a few places, an engineer moves the grid or changes the order of the layers.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from detailer.model.check_ids import CheckId
from detailer.model.findings import NOTHING_PROVIDED, Finding

Checked = TypeVar("Checked")

SHIFT = 1 / 3
FAR_TOO_WEAK = 1.3
MOST_FAILURES = 12
"""Bars that fail more checks than this lack more than room."""
OF_THE_CONCRETE = frozenset({
    CheckId.YIELDING, CheckId.IN_PLANE_STRUTS, CheckId.GREATEST_STEEL, CheckId.DEFLECTION, CheckId.SHEAR_STRUTS,
    CheckId.PUNCHING_AT_FACE, CheckId.PUNCHING_LIMIT, CheckId.THICKNESS_FOR_LINKS, CheckId.DURABLE_COVER,
    CheckId.SHELTER_THICKNESS, CheckId.SHELTER_CONCRETE, CheckId.SHELTER_DUCTILITY,
})  # fmt: skip
"""The checks that no arrangement mends."""


@dataclass(frozen=True)
class Arrangement:
    shift: float = 0.0
    """The share of a spacing by which the lines are moved from their centred places."""
    reversed_layers: frozenset[str] = frozenset()
    """The plates in which the bars that work less lie outermost."""


USUAL = Arrangement()


def first_that_holds(
    attempt: Callable[[Arrangement], Checked], findings_of: Callable[[Checked], Sequence[Finding]]
) -> Checked:
    """Lays out and checks one arrangement after another. If none holds, the usual one is returned."""
    usual = attempt(USUAL)
    failing = [finding for finding in findings_of(usual) if not finding.holds]
    if not failing or len(failing) > MOST_FAILURES or any(finding.id in OF_THE_CONCRETE for finding in failing):
        return usual
    plates = frozenset(finding.plate for finding in failing)
    for arrangement in (Arrangement(SHIFT), Arrangement(-SHIFT), Arrangement(0.0, plates)):
        other = attempt(arrangement)
        if all(finding.holds for finding in findings_of(other)):
            return other
        if _far_too_weak(findings_of(other)) & _far_too_weak(failing):
            break
    return usual


def _far_too_weak(findings: Sequence[Finding]) -> set[tuple[str, CheckId]]:
    """The plates and checks whose bars are there, but much too few. Two arrangements that agree on one are enough."""
    strength = (finding for finding in findings if finding.kind == "strength")
    return {(each.plate, each.id) for each in strength if FAR_TOO_WEAK < each.utilisation < NOTHING_PROVIDED}
