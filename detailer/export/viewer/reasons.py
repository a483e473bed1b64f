"""The checks that a group of bars takes part in, and which of them governs it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from detailer.geometry.arrays import Point
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding


@dataclass(frozen=True)
class Reason:
    finding: Finding
    local: tuple[float, Point] | None = None
    """The utilisation where these bars are most used, and that place, if the finding's own is elsewhere."""
    steel: tuple[float, float] | None = None
    """Of bars added to a base mesh: the mm²/m that bending requires there, and what the mesh alone has."""
    sizing: bool = True
    """Whether it decides the amount of steel. A rule of spacing or laps does not, and comes after those that do."""

    @property
    def utilisation(self) -> float:
        return self.local[0] if self.local else self.finding.utilisation


def ranked(reasons: Iterable[Reason]) -> list[Reason]:
    """The governing one first: a failure, of strength before others; or else the most used that decides the amount."""

    def rank(reason: Reason) -> tuple[int, float]:
        if reason.utilisation > 1 + 1e-9:
            return int(reason.finding.kind != "strength"), -reason.utilisation
        return 2 if reason.sizing else 3, -reason.utilisation

    return sorted(reasons, key=rank)


def among(
    findings: Sequence[Finding], *checks: CheckId, part: str | None = None, layer: str | None = None,
    sizing: bool = True,
) -> Iterator[Reason]:  # fmt: skip
    """The findings of some checks: all of them, or those of one part or layer."""
    chosen = (f for f in findings if f.id in checks and part in (None, f.part) and layer in (None, f.layer))
    return (Reason(finding, sizing=sizing) for finding in chosen)
