"""What lies behind an element's findings, kept for the report. Plain data, in the units that an engineer reads."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from detailer.geometry.arrays import Floats, Point
from detailer.model.loads import Combination, Situation
from detailer.model.plate import Layer

Grid = NDArray[np.float32]
"""A value for each cell (x, y) of a plate; nan where there is none."""


@dataclass(frozen=True)
class Given:
    """A figure that a working starts from."""

    key: str
    """Its wording is `[givens]` of the language files in `symbols/report/`."""
    symbol: str
    value: float
    unit: str = ""


@dataclass(frozen=True)
class WorkingLine:
    """One step: a symbol, and what follows its equals sign."""

    symbol: str
    sides: tuple[str, ...]
    """The formula, the formula with its numbers, and the result."""
    clause: str
    reasons: tuple[str, ...] = ()
    """The comparisons that chose this formula."""


@dataclass(frozen=True)
class Worked:
    """A calculation on single numbers, recorded from the clauses as they ran."""

    topic: str
    """Its wording is `[topics]`, and any explanation `[methods]`."""
    givens: tuple[Given, ...]
    lines: tuple[WorkingLine, ...]
    demand: tuple[str, float] | None = None
    """Symbol and value, in the unit of the finding."""
    capacity: tuple[str, float] | None = None
    layer: str = ""
    """As in the project file, if the finding's name does not say which it is."""

    def gives(self, demand: float, capacity: float) -> bool:
        """Whether it arrives at these figures."""
        pairs = (self.demand, demand), (self.capacity, capacity)
        return all(own and math.isclose(own[1], value, rel_tol=1e-6, abs_tol=1e-6) for own, value in pairs)


@dataclass(frozen=True, eq=False)
class Interaction:
    """One section of a wall in one situation. Rows are (n, m) in kN/m and kNm/m; compression is positive."""

    situation: Situation
    curve: Floats
    """From pure tension to pure compression."""
    points: Floats
    """One for each combination."""

    @property
    def utilisation(self) -> float:
        """How far the worst point is along its ray from the origin to the curve, so that n counts as m does."""
        (n, m), (normal, moment) = self.curve.T, self.points.T
        after = np.searchsorted(np.maximum.accumulate(np.arctan2(n, m)), np.arctan2(normal, moment))
        i = np.clip(after, 1, len(n) - 1)
        # A ray that passes an end of the curve is limited by that end's force.
        past = after != i
        dn, dm = np.where(past, 0.0, n[i] - n[i - 1]), np.where(past, 1.0, m[i] - m[i - 1])
        i -= after == 0
        return float((np.abs(moment * dn - normal * dm) / np.maximum(np.abs(m[i] * dn - n[i] * dm), 1e-12)).max())


@dataclass(frozen=True, eq=False)
class WallSection:
    """Where a layer of upright bars is most used."""

    layer: Layer
    at: Point
    areas: tuple[float, float]
    """mm²/m anchored there, in this face and in the other."""
    axis: float
    """From the face to the bars."""
    diagrams: tuple[Interaction, ...]


@dataclass(frozen=True)
class Comparison:
    """A rectangular panel under even load, by finite elements and by hand. x is the short span."""

    combination: str
    moments: Mapping[str, Mapping[str, float]]
    """kNm/m by method, then by xf, yf, xs, ys, xs_peak and ys_peak. A method leaves out what it cannot give."""
    worked: Worked
    restrained: bool
    """Its edges are joints, which are neither fixed nor pinned."""


@dataclass(frozen=True, eq=False)
class PlateCalculation:
    plate: str
    borders: tuple[Floats, Floats]
    """Of the cells, along x and y."""
    layers: Mapping[str, Mapping[Layer, Grid]]
    """moment, required, provided, utilisation, and cracks: their width over its limit. Empty without forces."""
    shear: Mapping[str, Grid]
    """force, concrete (v_Ed / v_Rd,c) and, where there are links, their utilisation as links."""
    figures: tuple[Given, ...]
    """What holds all over the plate, such as its averaging width."""
    second_order: tuple[tuple[Situation, Worked], ...] = ()
    sections: tuple[WallSection, ...] = ()
    comparison: Comparison | None = None
    in_plane: tuple[tuple[str, float, float, float], ...] = ()
    """Of a wall on its own: each edge's name and its greatest pressing, pulling and sliding in the plane, kN/m."""
    thickness_without_links: float | None = None
    """Where the concrete alone is not enough in shear: the mm at which it would be. Infinite if there is none."""


@dataclass(frozen=True)
class Value:
    """A national value as it was used."""

    name: str
    value: float
    source: str
    confirmed: bool
    standard: float
    """What the annex gives."""


@dataclass(frozen=True, eq=False)
class Calculation:
    materials: tuple[tuple[str, Worked], ...]
    """Each with its situation, or with the plate whose long-term properties it gives."""
    combinations: tuple[Combination, ...]
    plates: tuple[PlateCalculation, ...]
    workings: Mapping[tuple[str, str], Worked]
    """By the plate and the name of a finding."""
    values: tuple[Value, ...]
