"""The mesh of one plate, and how to find a point in it. Coordinates are in the grid's axes."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from detailer.analysis.draft import Draft
from detailer.analysis.joints import to_space
from detailer.analysis.segments import cross, nearest_on
from detailer.geometry.arrays import Floats, Ints, Mask, norm


def sides_of(elements: Ints) -> Ints:
    """(4 × element, 2): the nodes of each side, anticlockwise. A triangle's third side has no length."""
    return elements.take([0, 1, 1, 2, 2, 3, 3, 0], axis=1).reshape(-1, 2)


def twins_of(elements: Ints) -> Ints:
    """For each side, the neighbour's side that it lies against, or -1."""
    start, end = sides_of(elements).T
    count = int(elements.max()) + 1
    keys, wanted = start * count + end, end * count + start
    order = np.argsort(keys)
    found = order.take(np.searchsorted(keys[order], wanted), mode="clip")
    return np.where((keys[found] == wanted) & (start != end), found, -1)


def side_keys(sides: Ints, count: int) -> Ints:
    """One number for each pair (n, 2) of `count` nodes, the same whichever way round it is given."""
    start, end = sides.T
    return np.asarray(np.minimum(start, end) * count + np.maximum(start, end))


def groups(count: int, a: Ints, b: Ints) -> Ints:
    """Number the groups that links from `a` to `b` make of `count` items."""
    starts = np.append(0, np.bincount(a, minlength=count).cumsum())
    links = sparse.csr_array((np.ones(len(a)), b[np.argsort(a, kind="stable")], starts), shape=(count, count))
    return np.asarray(connected_components(links, directed=False)[1], dtype=np.intp)


def parted(elements: Ints, twins: Ints, cuts: Ints) -> tuple[Ints, Ints]:
    """The elements renumbered to share a node only across sides not in `cuts`, and each node's old number."""
    twins = twins.copy()
    twins[cuts] = -1
    sides = np.flatnonzero(twins >= 0)
    twin_ends = twins[sides] - twins[sides] % 4 + (twins[sides] + 1) % 4
    repeated = 4 * np.flatnonzero(elements[:, 2] == elements[:, 3]) + 2
    numbers = groups(elements.size, np.r_[sides, repeated], np.r_[twin_ends, repeated + 1])
    old = np.empty(numbers.max() + 1, np.intp)
    old[numbers] = elements.ravel()
    return numbers.reshape(-1, 4), old


@dataclass(frozen=True, eq=False)
class ShellMesh:
    draft: Draft
    nodes: Floats
    elements: Ints
    """(n, 4), anticlockwise: rectangles from their lower left, then triangles with their last node twice."""
    lines: tuple[Floats, Floats]
    cells: Ints
    """The rectangle in each cell of the grid `lines`, or -1."""
    tagged: Mapping[int, Ints]
    """By tag, the sides along a support or joint: 4 × element + the side's number."""

    @cached_property
    def corners(self) -> Floats:
        return self.nodes[self.elements]

    @cached_property
    def boxes(self) -> tuple[Floats, Floats]:
        """(element, 2): the least x and y of each, and the greatest."""
        corners = self.nodes.take(self.elements.T, axis=0)
        return corners.min(axis=0), corners.max(axis=0)

    @cached_property
    def extents(self) -> Floats:
        """(element, 2): along x and y."""
        return self.boxes[1] - self.boxes[0]

    @cached_property
    def is_triangle(self) -> Mask:
        return np.asarray(self.elements[:, 2] == self.elements[:, 3])

    @cached_property
    def areas(self) -> Floats:
        return cross(self.corners[:, 2] - self.corners[:, 0], self.corners[:, 3] - self.corners[:, 1]) / 2

    @cached_property
    def shares(self) -> Floats:
        """(element, 4): the mean of each shape function."""
        return np.where(self.is_triangle[:, None], [1 / 3, 1 / 3, 1 / 3, 0], 0.25)

    @cached_property
    def centres(self) -> Floats:
        return np.asarray(np.einsum("ek,eki->ei", self.shares, self.corners))

    @cached_property
    def sides(self) -> Ints:
        return sides_of(self.elements)

    @cached_property
    def twins(self) -> Ints:
        return twins_of(self.elements)

    @cached_property
    def positions(self) -> Floats:
        """The nodes in space."""
        return to_space(self.draft.frame, self.nodes)

    @cached_property
    def tree(self) -> shapely.STRtree:
        """Of the elements' bounding boxes."""
        return shapely.STRtree(shapely.box(*self.boxes[0].T, *self.boxes[1].T))

    def edges(self, tag: int) -> Ints:
        """(n, 2): the edges along a support or joint, each once."""
        sides, count = self.sides[self.tagged.get(tag, np.empty(0, np.intp))], len(self.nodes)
        return np.column_stack(np.divmod(np.unique(side_keys(sides, count)), count))

    def interpolation(self, points: Floats, elements: Ints | None = None) -> sparse.csr_array:
        """(point, node): the shape functions at the points, or at the nearest place in the mesh.

        `elements` gives another numbering of the nodes.
        """
        elements = self.elements if elements is None else elements
        found, points = self._locate(points)
        rows = 4 * np.arange(len(points) + 1)
        entries = (self.shape_functions(found, points).ravel(), elements[found].ravel(), rows)
        return sparse.csr_array(entries, shape=(len(points), int(elements.max()) + 1))

    def shape_functions(self, elements: Ints, points: Floats) -> Floats:
        """(n, 4), pair by pair."""
        low, triangle = self.boxes[0].take(elements, axis=0), self.is_triangle[elements]
        s, t = ((points - low) / self.extents.take(elements, axis=0)).T
        values = np.column_stack([(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t])
        if triangle.any():
            arms = self.corners[elements[triangle], :3] - points[triangle, None]
            opposite = cross(arms[:, [1, 2, 0]], arms[:, [2, 0, 1]])
            values[triangle, :3], values[triangle, 3] = opposite / (2 * self.areas[elements[triangle], None]), 0
        return values

    def _locate(self, points: Floats) -> tuple[Ints, Floats]:
        """Each point's element, and the points with those outside moved on to the boundary."""
        found = cell_values(self.lines, self.cells, points)
        rest = np.flatnonzero(found < 0)
        if len(rest) and self.is_triangle.any():
            point, element = self.tree.query(shapely.points(points[rest]))
            holds = self.shape_functions(element, points[rest[point]]).min(axis=1) > -1e-9
            found[rest[point[holds]]] = element[holds]
            rest = np.flatnonzero(found < 0)
        if len(rest):
            rim, tree = self._rim
            sides = rim[tree.query(points[rest], k=4)[1]]
            ends = self.nodes[self.sides[sides]]
            feet = nearest_on(points[rest, None], ends[:, :, 0], ends[:, :, 1])
            best = np.arange(len(rest)), norm(feet - points[rest, None]).argmin(axis=1)
            points = points.copy()
            found[rest], points[rest] = sides[best] // 4, feet[best]
        return found, points

    @cached_property
    def _rim(self) -> tuple[Ints, KDTree]:
        """Points along the sides that have no neighbour, and the side that each is on."""
        rim = np.flatnonzero((self.twins < 0) & (self.sides[:, 0] != self.sides[:, 1]))
        start, end = self.nodes[self.sides[rim].T]
        shares = np.array([0.02, 0.26, 0.5, 0.74, 0.98])
        points = start[:, None] + shares[:, None] * (end - start)[:, None]
        return np.repeat(rim, len(shares)), KDTree(points.reshape(-1, 2))


def cell_values(lines: tuple[Floats, Floats], cells: Ints, points: Floats) -> Ints:
    """What `cells` holds at each point. The outermost cells, which hold no rectangle, reach to infinity."""
    i, j = (np.searchsorted(lines[axis][1:-1], points[:, axis]) for axis in (0, 1))
    return np.asarray(cells[i, j])
