"""From the forces at the elements' centres, where they are most accurate, to a continuous field."""

import numpy as np
from scipy import sparse

from detailer.analysis.draft import BOUNDARY
from detailer.analysis.mesh import ShellMesh, parted, sides_of, twins_of
from detailer.geometry.arrays import Floats, Ints, dot

RIDGE = np.array([0, 1e-7, 1e-7, 0.3, 0.3, 0.3])
"""Holds back the terms 1, x, y, x², xy and y² of a fit where the patch cannot determine them."""


class Recovery:
    """A node on an inner support or a joint has a value for each side, since forces jump or kink there."""

    def __init__(self, mesh: ShellMesh) -> None:
        cuts = [sides for tag, sides in mesh.tagged.items() if tag != BOUNDARY]
        self.elements, self.origins = parted(mesh.elements, np.concatenate([np.empty(0, np.intp), *cuts]))
        count = len(mesh.elements)
        entries = (mesh.shares.ravel(), (np.repeat(np.arange(count), 4), self.elements.ravel()))
        self._means = sparse.csr_array(entries, shape=(count, len(self.origins)))
        weighted = self._means.T.tocsr() * mesh.areas
        self._lumping = (weighted / weighted.sum(axis=1)[:, None]).tocsr()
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
        touching = (self._means.T > 0).tocsr().astype(float)
        sides = sides_of(self.elements)
        wide = np.zeros(len(self.origins))
        wide[sides[twins < 0]] = 1
        wide[self.elements[mesh.is_triangle]] = 1
        patches = (touching + sparse.diags_array(wide) @ touching @ touching.T @ touching).tocsr()
        patches.eliminate_zeros()
        return patches


def _blend(mesh: ShellMesh, twins: Ints) -> sparse.csr_array:
    """(element, element): for a triangle, the mean of its means with each neighbour.

    A triangle's own value has an error of the first order, which its neighbours have with the other sign.
    """
    sides = np.flatnonzero((twins >= 0) & np.repeat(mesh.is_triangle, 4))
    own, other, count = sides // 4, twins[sides] // 4, len(mesh.elements)
    shares = np.minimum(mesh.areas[other] / (mesh.areas[own] + mesh.areas[other]), 0.5) / np.bincount(own)[own]
    taken = sparse.csr_array((shares, (own, other)), shape=(count, count))
    return (taken + sparse.diags_array(1 - taken.sum(axis=1))).tocsr()


def _fit(mesh: ShellMesh, centres: Floats, nodes: Floats, patches: sparse.csr_array) -> sparse.csr_array:
    """(node, element): the value at each node of a weighted least-squares polynomial through its patch."""
    starts: Ints = patches.indptr[:-1]
    element, node = patches.indices, np.repeat(np.arange(len(nodes)), np.diff(patches.indptr))

    def mean(weights: Floats, values: Floats) -> Floats:
        return np.asarray(np.add.reduceat(weights[:, None] * values, starts))

    def normalised(weights: Floats) -> Floats:
        return np.asarray(weights / np.add.reduceat(weights, starts)[node])

    arms: Floats = centres[element] - nodes[node]
    extents = np.ptp(mesh.corners, axis=1)[element]
    weights = normalised(mesh.areas[element])
    arms = arms / np.sqrt(mean(weights, arms**2 + extents**2 / 12))[node]
    weights = normalised(np.asarray(weights / (1 + dot(arms, arms))))
    # Curvature is taken about the patch's own middle, so that what it cannot see does not tilt the plane.
    middle = mean(weights, arms)
    terms, at_node = _terms(arms - middle[node]), _terms(-middle)
    normal = mean(weights, (terms[:, :, None] * terms[:, None]).reshape(-1, 36)).reshape(-1, 6, 6)
    solved = np.linalg.solve(normal + np.diag(RIDGE), at_node[..., None])[..., 0]
    shares = np.einsum("p,pi,pi->p", weights, terms, solved[node])
    return sparse.csr_array((shares, element, patches.indptr), shape=patches.shape)


def _terms(points: Floats) -> Floats:
    x, y = points.T
    return np.stack([np.ones_like(x), x, y, x * x, x * y, y * y], axis=1)
