"""Turns a table's forces into our signs and axes.

The project file says what only the engineer can know: the face that a positive moment stretches, and the direction of
the first axis. The signs of the shear and the twist then follow from equilibrium, v = div m, whichever way the other
program has them and whichever way its second axis points.
"""

import math
from dataclasses import dataclass

import numpy as np

from detailer.geometry.arrays import Floats, Ints, Mask, norm
from detailer.kinds.imported.cells import Cells
from detailer.kinds.imported.field import averaging, locations
from detailer.model.forces import COMPONENTS, MX, MXY, MY, NX, NXY, NY, VX, VY
from detailer.model.imported import ForceTable
from detailer.model.plate import Face

_OWN_PART = 20
"""Places that a surface needs to be examined by itself. In SAP2000 every finite element may be a surface."""


@dataclass(frozen=True, eq=False)
class AxesRegion:
    """Places that have the same local axes."""

    surface: str
    """Empty if it is not one surface among several."""
    face: Face
    angle: float
    places: Mask


@dataclass(frozen=True, eq=False)
class Balance:
    signs: Floats
    """Of each force, for the table's own axes."""
    fit: float = 1.0
    """The correlation of the shear with the slopes of the moments."""
    fit_turned: float = 0.0
    """The same, had the first axis been the second."""
    ratio: float = 1.0
    """The shear over the slopes."""
    reversed: tuple[str, ...] = ()


def parts_of(table: ForceTable, plate: str, surfaces: Ints) -> list[AxesRegion]:
    groups: dict[tuple[str, Face, float], list[int]] = {}
    numbers, counts = np.unique(surfaces, return_counts=True)
    for number, count in zip(numbers.tolist(), counts.tolist(), strict=True):
        name = table.places.surface_names[number]
        said = [c for c in table.conventions if plate in (c.plates or [plate]) and name in (c.surfaces or [name])]
        face, angle = [c.face for c in said if c.face][-1], [c.angle for c in said if c.angle is not None][-1]
        groups.setdefault((name if count >= _OWN_PART and len(numbers) > 1 else "", face, angle), []).append(number)
    return [AxesRegion(*key, np.isin(surfaces, members)) for key, members in groups.items()]


def _turn(angle: float) -> Floats:
    """The table's two axes as rows."""
    c, s = (round(part(math.radians(angle)), 12) for part in (math.cos, math.sin))
    return np.array([[c, s], [-s, c]])


def to_plate(part: AxesRegion, balance: Balance) -> Floats:
    """The matrix that a row of the table's forces is multiplied by."""
    (c, s), _ = turn = _turn(part.angle)
    matrix = np.zeros((8, 8))
    matrix[:3, :3] = matrix[5:, 5:] = [
        [c * c, s * s, c * s],
        [s * s, c * c, -c * s],
        [-2 * c * s, 2 * c * s, c * c - s * s],
    ]
    matrix[3:5, 3:5] = turn
    return balance.signs[:, None] * matrix


def balance_of(part: AxesRegion, cells: Cells, values: Floats, tension: bool) -> Balance:
    """`values` are (combination, place, 8), as the table has them."""
    stated = np.repeat([1.0 if part.face == "bottom" else -1.0, 1.0, 1.0 if tension else -1.0], [3, 2, 3])
    cells = cells[part.places[cells.nodes[:, 0]]]
    # Some elements have no slope of their own along a force's axis: it is in the steps between them.
    where = locations(cells.points)
    where = np.unique(np.where(part.places, where, -1), return_inverse=True)[1]
    means = averaging(where)
    smooth = np.array([(means @ each)[where] for each in values]) * stated
    slopes, shear = cells.slopes(smooth) @ _turn(part.angle).T, cells.means(smooth)[..., VX : VY + 1]
    noise = 1e-5 * np.abs(smooth[..., :3]).max() + 1e-9
    if len(cells.nodes) < 4 or max(np.abs(slopes[..., :3, :]).max(), np.abs(shear).max()) < noise:
        return Balance(stated)
    # Peaks at columns and corners, where a mesh is least true, must not outweigh the rest.
    size = norm(shear) + np.abs(slopes[..., :2, :]).sum(axis=(2, 3))
    weights = np.sqrt(cells.areas) / (size + size.mean(axis=1).max())
    fit, ratio, twist, pair = _shear_signs(slopes, shear, weights)
    found = np.ones(8)
    found[[MXY, VX, VY, NXY]] = twist, *pair, _sliding_sign(slopes, cells.areas)
    flipped = tuple(COMPONENTS[i] for i in np.flatnonzero(found < 0))
    return Balance(stated * found, fit, _shear_signs(slopes[..., ::-1], shear, weights)[0], ratio, flipped)


def _shear_signs(slopes: Floats, shear: Floats, weights: Floats) -> tuple[float, float, float, Floats]:
    """The best correlation, with the ratio of the sizes and the signs of the twist and of both shears."""
    direct = np.stack([slopes[..., MX, 0], slopes[..., MY, 1]], axis=-1) * weights[..., None]
    twisting, given = slopes[..., MXY, ::-1] * weights[..., None], shear * weights[..., None]
    found = []
    for twist in (1.0, -1.0):
        due = direct + twist * twisting
        sizes = max(float(np.linalg.norm(given)), 1e-12), max(float(np.linalg.norm(due)), 1e-12)
        fits = (given * due).sum(axis=(0, 1)) / (sizes[0] * sizes[1])
        pair = np.where(np.where(np.abs(fits) > 1e-4, fits, fits.sum()) < 0, -1.0, 1.0)
        found.append((float(np.abs(fits).sum()), sizes[0] / sizes[1], twist, pair))
    return found[found[1][0] > found[0][0] + 1e-3]


def _sliding_sign(slopes: Floats, areas: Floats) -> float:
    """div n is the same all over: the plate's own weight, or the shock's."""
    direct, sliding = np.stack([slopes[..., NX, 0], slopes[..., NY, 1]]), slopes[..., NXY, ::-1].transpose(2, 0, 1)
    direct, sliding = (each - np.median(each, axis=2, keepdims=True) for each in (direct, sliding))
    weights = areas / (np.hypot(direct, sliding).sum(axis=0) + np.abs(direct).mean() + 1e-12) ** 2
    sizes = np.sqrt((weights * direct**2).sum() * (weights * sliding**2).sum())
    return -1.0 if (weights * direct * sliding).sum() > 0.1 * sizes else 1.0
