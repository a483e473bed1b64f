"""The materials of a plate."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Steel:
    grade: str
    letter: str
    """As in T16."""
    fyk: float
    ductility: str
    """Class A, B or C of EN 1992-1-1 annex C."""


@dataclass(frozen=True)
class Materials:
    concrete: str
    """As in C30/37."""
    fck: float
    steel: Steel
    exposure: tuple[str, ...]
    cover: float
    """Nominal cover to the outermost bar, links included."""
    aggregate: float = 16.0
