"""The triangles and quadrilaterals between a table's points."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree, QhullError

from detailer.geometry.arrays import Floats, Ints, Mask, norm

_GAP = 1.8
"""A cell this many times the points' spacing bridges a gap in the table."""
_OBLONG = 2.5
"""The same, of the spacing at its own corners."""


def cross(a: Floats, b: Floats) -> Floats:
    return np.asarray(a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0])


@dataclass(frozen=True, eq=False)
class Cells:
    points: Floats
    nodes: Ints
    """(cell, 4), anticlockwise. A triangle has its last node twice."""

    def __getitem__(self, which: Mask) -> "Cells":
        return Cells(self.points, self.nodes[which])

    @cached_property
    def corners(self) -> Floats:
        return self.points[self.nodes]

    @cached_property
    def areas(self) -> Floats:
        return cross(self.corners[:, 2] - self.corners[:, 0], self.corners[:, 3] - self.corners[:, 1]) / 2

    @cached_property
    def sizes(self) -> Floats:
        """A rectangle's length, or the middle one of a triangle's sides."""
        return np.asarray(np.sort(norm(self.corners - np.roll(self.corners, 1, axis=1)), axis=1)[:, 2])

    @cached_property
    def triangles(self) -> Mask:
        return np.asarray(self.nodes[:, 2] == self.nodes[:, 3])

    @cached_property
    def centres(self) -> Floats:
        return self.means(self.points)

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.polygons(self.corners))

    def means(self, values: Floats) -> Floats:
        """(..., cell, n) from (..., point, n)."""
        shares = np.where(self.triangles[:, None], [1 / 3, 1 / 3, 1 / 3, 0], 0.25)
        return np.asarray(np.einsum("ck,...cki->...ci", shares, values[..., self.nodes, :]))

    def slopes(self, values: Floats) -> Floats:
        """The mean gradients (..., cell, n, 2) of (..., point, n)."""
        chords = np.roll(self.corners, -1, axis=1) - np.roll(self.corners, 1, axis=1)
        weights = chords[..., ::-1] * (1, -1) / (2 * self.areas[:, None, None])
        return np.asarray(np.einsum("ckj,...cki->...cij", weights, values[..., self.nodes, :]))

    def holding(self, points: Floats) -> Ints:
        """Each point's cell, or -1. Of several, the smallest: a larger one spans a hole in its surface."""
        found, targets = np.full(len(points), -1), shapely.points(points)
        point, cell = self.tree.query(targets, predicate="intersects")
        order = np.argsort(-self.areas[cell], kind="stable")
        found[point[order]] = cell[order]
        rest = np.flatnonzero(found < 0)
        point, cell = self.tree.query(targets[rest], predicate="dwithin", distance=0.5)
        found[rest[point]] = cell
        return found

    def shares(self, cells: Ints, points: Floats) -> Floats:
        """(point, 4): linear in a triangle, and bilinear in a quadrilateral."""
        result, triangle = np.zeros((len(points), 4)), self.triangles[cells]
        arms = self.corners[cells[triangle], :3] - points[triangle, None]
        opposite = cross(np.roll(arms, -1, axis=1), np.roll(arms, -2, axis=1))
        result[triangle, :3] = opposite / (2 * self.areas[cells[triangle], None])
        a, b, c, d = np.moveaxis(self.corners[cells[~triangle]] - points[~triangle, None], 1, 0)
        s, t = np.full((2, len(a), 1), 0.5)
        for _ in range(5):  # Newton's method; one step is exact in a parallelogram
            along_s, along_t = b - a + t * (a - b + c - d), d - a + s * (a - b + c - d)
            miss, area = a + t * (d - a) + s * along_s, np.maximum(cross(along_s, along_t), 1e-9)
            s = (s - (cross(miss, along_t) / area)[:, None]).clip(0, 1)
            t = (t - (cross(along_s, miss) / area)[:, None]).clip(0, 1)
        result[~triangle] = np.hstack([(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t])
        return result


def cells_of(points: Floats, pieces: Ints, span: float) -> Cells:
    """A piece of three or four points is one cell. A larger one is triangulated, less the gaps in it."""
    order = np.argsort(pieces, kind="stable")
    _, starts, counts = np.unique(pieces[order], return_index=True, return_counts=True)
    found = [_ordered(points, order[starts[counts == n, None] + np.arange(n)]) for n in (3, 4)]
    for start, count in zip(starts[counts > 4], counts[counts > 4], strict=True):
        members = order[start : start + count]
        found.append(members[_triangulated(points[members], span)])
    cells = Cells(points, np.concatenate(found))
    return cells[cells.areas > 0.01 * cells.sizes**2]


def _ordered(points: Floats, nodes: Ints) -> Ints:
    arms = points[nodes] - points[nodes].mean(axis=1, keepdims=True)
    nodes = np.take_along_axis(nodes, np.argsort(np.arctan2(arms[..., 1], arms[..., 0]), axis=1), axis=1)
    return nodes[:, [0, 1, 2, nodes.shape[1] - 1]]


def _triangulated(points: Floats, span: float) -> Ints:
    order = np.lexsort(points.round(1).T)  # so that the order of the rows does not choose the diagonals
    try:
        mesh = Delaunay(points[order] - points.mean(axis=0))
    except QhullError:  # they are in one line
        return np.empty((0, 4), np.intp)
    cells = Cells(points, order[_paired(mesh.points, mesh.simplices, mesh.neighbors)])
    return cells.nodes[_of_the_mesh(cells, span)]


def _of_the_mesh(cells: Cells, span: float) -> Mask:
    """A graded mesh has long rectangles between close points, but they grow by steps. One over a gap is a leap."""
    nearest = KDTree(cells.points).query(cells.points, k=2)[0][:, 1]
    spacing = max(float(np.quantile(nearest, 0.99)), float(np.median(cells.sizes)))
    # Where a mesh is coarse its points are far from all others. Those round a hole have close neighbours.
    sound = cells.sizes <= np.maximum(_GAP * spacing, np.minimum(_OBLONG * nearest[cells.nodes].max(axis=1), span / 10))
    for _ in range(10):
        reached, rectangles = np.zeros(len(cells.points)), sound & ~cells.triangles
        np.maximum.at(reached, cells.nodes[rectangles], cells.sizes[rectangles, None])
        sound |= cells.sizes <= np.minimum(_GAP * reached[cells.nodes].max(axis=1), span / 5)
    return np.asarray(sound)


def _paired(points: Floats, triangles: Ints, neighbours: Ints) -> Ints:
    """Two triangles that make a parallelogram are one cell, so that a grid's diagonals leave no trace."""
    corners, each = points[triangles], np.arange(len(triangles))
    lengths = norm(np.roll(corners, -1, axis=1) - np.roll(corners, -2, axis=1))
    apex = lengths.argmax(axis=1)
    twin = neighbours[each, apex]
    a, b, d = (triangles[each, (apex + k) % 3] for k in range(3))
    c = a[twin]
    skew = norm(points[a] + points[c] - points[b] - points[d])
    paired = (twin >= 0) & (twin[twin] == each) & (skew < 0.1 * lengths.max(axis=1))
    quads = np.column_stack([a, b, c, d])[paired & (each < twin)]
    return np.concatenate([_ordered(points, quads), _ordered(points, triangles[~paired])])
