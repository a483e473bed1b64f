"""Forces that another program found: its table, what the project file says of it, and what became of them."""

from dataclasses import dataclass, field

from detailer.geometry.arrays import Floats, Ints, Vector
from detailer.model.calculation import Grid
from detailer.model.loads import Combination, Situation
from detailer.model.plate import Face

SITUATION_KEYS: dict[Situation, str] = {
    "normal": "ultimate",
    "shelter": "shelter",
    "characteristic": "characteristic",
    "quasi-permanent": "quasi_permanent",
}
"""The key of the project file that lists a table's combinations of each situation."""
FROM_TABLE = {"table": 1.0}
"""The factors of a Combination that comes whole from a table."""


@dataclass(frozen=True)
class TableCombination:
    """The values are (place, the eight forces of COMPONENTS): in N and mm, but in the table's own signs and axes."""

    name: str
    situation: Situation
    low: Floats = field(repr=False, compare=False)
    """nan where the table has no row."""
    high: Floats = field(repr=False, compare=False)
    """The same as `low`, but in an envelope."""
    envelope: bool = False


@dataclass(frozen=True)
class Places:
    """Where a table has values: one place for each point of each finite element or surface."""

    points: Floats
    """(place, 3): mm in the other program's model."""
    surfaces: Ints
    """Of each place, as an index to `surface_names`."""
    surface_names: tuple[str, ...]
    pieces: Ints
    """The places of one piece are interpolated together: a finite element, a surface, or the whole table."""
    nodal: bool
    """The points are the nodes of a mesh, and so reach its edges. Those of a grid need not."""


@dataclass(frozen=True)
class Convention:
    """What a table's moments mean on some plates or surfaces; on all, if it names none."""

    face: Face | None = None
    """That a positive moment stretches."""
    angle: float | None = None
    """Of the table's first axis: degrees anticlockwise from the plate's x."""
    plates: tuple[str, ...] = ()
    surfaces: tuple[str, ...] = ()


@dataclass(frozen=True)
class ForceTable:
    files: tuple[str, ...] = field(compare=False)
    digest: str
    """Of the values, which are themselves left out of comparisons."""
    program: str
    """Whose headings it has; empty if no known program's."""
    units: tuple[str, ...]
    """As the table gives them."""
    places: Places = field(repr=False, compare=False)
    combinations: tuple[TableCombination, ...]
    unused: tuple[str, ...]
    """The table's load cases and combinations that are left out."""
    membrane: bool
    """It has the forces in the plates' planes."""
    conventions: tuple[Convention, ...]
    """A later one overrides an earlier one. The first is for all."""
    tension: bool
    """A positive normal force is tension."""
    origin: Vector | None
    """Of the element, in the model."""
    directions: tuple[Vector, Vector] | None
    """Of the element's x and y, in the model."""
    plates: tuple[str, ...]
    """That take their forces from it."""
    surfaces: tuple[str, ...]
    """The only ones to read; all, if empty."""
    accept_differences: bool


@dataclass(frozen=True)
class Agreement:
    """A table's forces of one kind beside our own, in one situation."""

    situation: Situation
    forces: str
    """m, v or n."""
    table: float
    """The greatest value, in kNm/m or kN/m."""
    own: float
    size: float
    """The root mean square of the table's heaviest combination over that of ours."""
    difference: float
    """What is left of the table when the nearest of our combinations is scaled and taken from it, as a share."""

    @property
    def close(self) -> bool:
        """Within what two meshes of one model differ by. Shear and normal forces follow a mesh more than moments."""
        least, most, shape = {"m": (0.9, 1.15, 0.2), "v": (0.8, 1.25, 0.4), "n": (0.67, 1.5, 0.5)}[self.forces]
        return least <= self.size <= most and self.difference <= shape


@dataclass(frozen=True, eq=False)
class SignPlot:
    """One combination, after the table's signs and axes are turned into ours."""

    combination: str
    own_combination: str
    """Empty if our analysis could not run."""
    borders: tuple[Floats, Floats]
    table: tuple[Grid, ...]
    """mx, my and mxy, kNm/m."""
    own: tuple[Grid, ...]


@dataclass(frozen=True, eq=False)
class ImportedPlate:
    plate: str
    points: int
    spacing: float
    conventions: tuple[tuple[Face, float], ...]
    """Those in force on it."""
    reversed: tuple[str, ...]
    """The components whose sign equilibrium shows to be the other one, somewhere on the plate."""
    imbalance: float
    """How far the shear is from the slope of the moments, as a share; nan with envelopes."""
    agreements: tuple[Agreement, ...]
    lacking: tuple[str, ...]
    """Our combinations that pass everything in the table."""
    columns: tuple[tuple[str, float, float], ...]
    """Each column's name and greatest reaction in kN: from the table, and our own or nan."""
    plot: SignPlot


@dataclass(frozen=True, eq=False)
class Imported:
    """For the report."""

    files: tuple[str, ...]
    program: str
    units: tuple[str, ...]
    tension: bool
    combinations: tuple[Combination, ...]
    """Those that come from the table."""
    unused: tuple[str, ...]
    plates: tuple[ImportedPlate, ...]
    accepted: tuple[str, ...]
    """The differences that would have been refused, in English."""
