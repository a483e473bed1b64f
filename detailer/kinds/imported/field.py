"""From a table's points to any point of a plate.

Within a cell the forces are interpolated, and nothing is averaged between elements or surfaces. Elsewhere they are
fitted to the nearest points on the same side of every support: out to an edge that a grid stops short of, and up to a
support over which the table has averaged a force that jumps there.
"""

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import KDTree

from detailer.geometry.arrays import Floats, Ints, Mask, norm
from detailer.kinds.imported.cells import Cells, cross
from detailer.kinds.imported.placing import ROUNDING
from detailer.model.forces import VX, VY
from detailer.model.plate import Edge, LineSupport, Plate

Support = Edge | LineSupport

_NEIGHBOURS = 30
_RIDGE = np.diag([0, 1e-6, 1e-6, 1e-3, 1e-3, 1e-3])
"""Holds back the terms 1, x, y, x², xy and y² of a fit where the points cannot determine them."""


def locations(points: Floats) -> Ints:
    """The same number for the points that coincide."""
    return np.asarray(np.unique(points.round(1) @ np.array([1, 1j]), return_inverse=True)[1])


def averaging(groups: Ints) -> sparse.csr_array:
    """(group, member): the means."""
    return sparse.csr_array((1 / np.bincount(groups)[groups], (groups, np.arange(len(groups)))))


def _beside(support: Support, points: Floats) -> tuple[Floats, Floats]:
    """How far to its left the points are; and how far along it, as a share."""
    run, arms = np.subtract(support.end, support.start), points - support.start
    return cross(run, arms) / np.hypot(*run), arms @ run / (run @ run)


class _Reading:
    """Of the forces that can use the same cells and points."""

    def __init__(self, cells: Cells, sound: Mask, supports: list[Support]) -> None:
        self.cells, self._supports = cells[np.asarray(sound[cells.nodes].all(axis=1))], supports
        members = np.flatnonzero(sound)
        self._merging = (
            averaging(locations(cells.points[members])) @ sparse.eye_array(len(sound), format="csr")[members]
        )
        self._nodes = self._merging @ cells.points
        self._tree = KDTree(self._nodes)

    def matrix(self, points: Floats) -> sparse.csr_array:
        """(point, place)."""
        found = self.cells.holding(points)
        held, rest = np.flatnonzero(found >= 0), np.flatnonzero(found < 0)
        shares = self.cells.shares(found[held], points[held])
        entries = shares.ravel(), (np.repeat(held, 4), self.cells.nodes[found[held]].ravel())
        matrix = sparse.csr_array(entries, shape=(len(points), len(self.cells.points)))
        if not len(rest):
            return matrix
        near, shares = self._fitted(points[rest])
        entries = shares.ravel(), (np.repeat(rest, near.shape[1]), near.ravel())
        return matrix + sparse.csr_array(entries, shape=(len(points), len(self._nodes))) @ self._merging

    def _fitted(self, points: Floats) -> tuple[Ints, Floats]:
        distances, near = self._tree.query(points, k=range(1, min(_NEIGHBOURS, len(self._nodes)) + 1))
        hidden = np.zeros(near.shape, bool)
        for support in self._supports:
            (here, start), (there, end) = _beside(support, points[:, None]), _beside(support, self._nodes[near])
            across = (here * there < 0) & (np.abs(there) > ROUNDING) & (np.abs(here) > 0.5)
            at = start + (end - start) * here / np.where(across, here - there, 1)
            hidden |= across & (at >= 0) & (at <= 1)
        hidden &= ~hidden.all(axis=1, keepdims=True)
        # The sixth nearest point sets the scale, and those much farther count for little.
        seen = np.sort(np.where(hidden, np.inf, distances), axis=1)
        scale = seen[np.arange(len(seen)), np.minimum((~hidden).sum(axis=1), 6) - 1].clip(min=1)
        arms = (self._nodes[near] - points[:, None]) / scale[:, None, None]
        weights = ~hidden / (0.1 + norm(arms) ** 2) ** 3
        weights /= weights.sum(axis=1, keepdims=True)
        middle = np.einsum("pk,pki->pi", weights, arms)
        terms, target = _terms(arms - middle[:, None]), _terms(-middle)
        normal = np.einsum("pk,pki,pkj->pij", weights, terms, terms) + _RIDGE
        return near, weights * (terms @ np.linalg.solve(normal, target[..., None]))[..., 0]


def _terms(points: Floats) -> Floats:
    x, y = points[..., 0], points[..., 1]
    return np.stack([np.ones_like(x), x, y, x * x, x * y, y * y], axis=-1)


class TableField:
    """`shears` are (place, any number): the table's shear forces, to see whether it gives each side its own."""

    def __init__(self, plate: Plate, cells: Cells, shears: Floats) -> None:
        supports: list[Support] = [*plate.support_lines, *plate.line_supports]
        where = locations(cells.points)
        spread = np.abs(shears - (averaging(where) @ shears)[where]).max(axis=1)
        single = np.bincount(where, spread)[where] <= 1e-6 * np.abs(shears).max()
        bridging = np.zeros(len(cells.nodes), bool)
        blurred_shear, blurred_all = np.zeros((2, len(where)), bool)
        for support in supports:
            left, along = _beside(support, cells.points)
            hit = cells.tree.query(shapely.LineString([support.start, support.end]), predicate="intersects")
            sides = left[cells.nodes[hit]]
            bridging[hit] |= (sides.min(axis=1) < -ROUNDING) & (sides.max(axis=1) > ROUNDING)
            middles = left[cells.nodes].mean(axis=1)
            on_left, on_right = (np.isin(where, where[cells.nodes[sign * middles > 0]]) for sign in (1, -1))
            blurred = single & on_left & on_right & (np.abs(left) <= ROUNDING) & (np.abs(along - 0.5) <= 0.501)
            blurred_shear |= blurred
            blurred_all |= blurred & (isinstance(support, LineSupport) and support.joined)
        self._rest = _Reading(cells[~bridging], ~blurred_all, supports)
        same = np.array_equal(blurred_shear, blurred_all)
        self._shear = self._rest if same else _Reading(cells[~bridging], ~blurred_shear, supports)

    @property
    def cells(self) -> Cells:
        """Those in which every force is interpolated."""
        return self._shear.cells

    def at(self, values: Floats, points: Floats) -> Floats:
        """(combination, point, 8) from (combination, place, 8)."""
        listed = np.moveaxis(values, 1, 0)

        def read(reading: _Reading, part: Floats) -> Floats:
            return np.asarray(reading.matrix(points) @ part.reshape(len(part), -1)).reshape(-1, *part.shape[1:])

        found = read(self._rest, listed)
        if self._shear is not self._rest:
            found[..., VX : VY + 1] = read(self._shear, listed[..., VX : VY + 1])
        return np.moveaxis(found, 0, 1)
