"""From the forces at the elements' centres, where they are most accurate, to a continuous field."""

import numpy as np
from scipy import sparse

from detailer.analysis.draft import BOUNDARY
from detailer.analysis.mesh import ShellMesh, parted, sides_of, twins_of
from detailer.geometry.arrays import Floats, Ints

RIDGE = np.array([0, 1e-7, 1e-7, 0.3, 0.3, 0.3])
"""Holds back the terms 1, x, y, x², xy and y² of a fit where the patch cannot determine them."""


class Recovery:
    """A node on an inner support or a joint has a value for each side, since forces jump or kink there."""

    def __init__(self, mesh: ShellMesh) -> None:
        cuts = [sides for tag, sides in mesh.tagged.items() if tag != BOUNDARY]
        self.elements, self.origins = parted(mesh.elements, mesh.twins, np.concatenate([np.empty(0, np.intp), *cuts]))
        count = len(mesh.elements)
        entries = (mesh.shares.flatten(), self.elements.flatten(), 4 * np.arange(count + 1))
        self._means = sparse.csr_array(entries, shape=(count, len(self.origins)))
        self._means.sum_duplicates()  # a triangle has its last node twice
        self._lumping = lumping = self._means.T.tocsr()
        lumping.data *= mesh.areas[lumping.indices]
        lumping.data /= np.add.reduceat(lumping.data, lumping.indptr[:-1]).repeat(np.diff(lumping.indptr))
        twins = twins_of(self.elements)
        self._blend = _blend(mesh, twins)
        self._fit = _fit(mesh, self._blend @ mesh.centres, mesh.nodes[self.origins], self._patches(mesh, twins))

    def nodal(self, at_centres: Floats) -> Floats:
        """(node, n) from (element, n).

        A fit alone would gain or lose part of a steep peak, such as the shear along a free edge. Handing what
        each element misses back to its nodes keeps the integrals of the forces, and so their statics.
        """
        fitted = self._fit @ (self._blend @ at_centres)
        return np.asarray(fitted + self._lumping @ (self._blend @ (at_centres - self._means @ fitted)))

    def _patches(self, mesh: ShellMesh, twins: Ints) -> sparse.csr_array:
        """(node, element): the elements round each node; two rings of them at edges and among triangles."""
        sides = sides_of(self.elements)
        wide = np.zeros(len(self.origins), bool)
        wide[sides[twins < 0]] = True
        wide[self.elements[mesh.is_triangle]] = True
        touching, first_ring = self._lumping, self._lumping.copy()
        first_ring.data *= wide.repeat(np.diff(first_ring.indptr))
        return touching + first_ring @ self._means @ touching


def _blend(mesh: ShellMesh, twins: Ints) -> sparse.csr_array:
    """(element, element): for a triangle, the mean of its means with each neighbour.

    A triangle's own value has an error of the first order, which its neighbours have with the other sign.
    """
    sides = np.flatnonzero((twins >= 0) & np.repeat(mesh.is_triangle, 4))
    own, other, count = sides // 4, twins[sides] // 4, len(mesh.elements)
    shares = np.minimum(mesh.areas[other] / (mesh.areas[own] + mesh.areas[other]), 0.5) / np.bincount(own)[own]
    every = np.arange(count)
    entries = np.append(shares, 1 - np.bincount(own, shares, count)), (np.append(own, every), np.append(other, every))
    return sparse.csr_array(entries, shape=(count, count))


def _fit(mesh: ShellMesh, centres: Floats, nodes: Floats, patches: sparse.csr_array) -> sparse.csr_array:
    """(node, element): the value at each node of a weighted least-squares polynomial through its patch."""
    starts, counts, element = patches.indptr[:-1], np.diff(patches.indptr), patches.indices

    def total(values: Floats) -> Floats:
        """(..., node) from (..., entry of the patches)."""
        return np.asarray(np.add.reduceat(values, starts, axis=-1))

    def by_entry(values: Floats) -> Floats:
        return values.repeat(counts, axis=-1)

    arms = centres.T.take(element, axis=1) - by_entry(nodes.T)
    extents, areas = mesh.extents.T.take(element, axis=1), mesh.areas[element]
    arms /= by_entry(np.sqrt(total(areas * (arms**2 + extents**2 / 12)) / total(areas)))
    weights = areas / (1 + (arms**2).sum(axis=0))
    weights /= by_entry(total(weights))
    # Curvature is taken about the patch's own middle, so that what it cannot see does not tilt the plane.
    middle = total(weights * arms)
    terms, at_node = _terms(arms - by_entry(middle)), _terms(-middle)
    weighted, normal = weights * terms, np.empty((len(RIDGE), len(RIDGE), len(nodes)))
    for k, term in enumerate(weighted):
        normal[k, k:] = normal[k:, k] = total(term * terms[k:])
    solved = np.linalg.solve(normal.T + np.diag(RIDGE), at_node.T[..., None])[..., 0]
    shares = (weighted * by_entry(solved.T)).sum(axis=0)
    return sparse.csr_array((shares, element, patches.indptr), shape=patches.shape)


def _terms(points: Floats) -> Floats:
    """(term, point) from (2, point)."""
    x, y = points
    return np.array([np.ones_like(x), x, y, x * x, x * y, y * y])
