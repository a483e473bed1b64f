"""Solves a sparse, symmetric, positive definite system by multifrontal Cholesky factorisation.

The structure is cut in two again and again (nested dissection). The unknowns of each piece are eliminated before
those on the cut round it, in dense blocks that LAPACK works on.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.linalg.blas import dsyrk, dtrsm
from scipy.linalg.lapack import dpotrf

from detailer.geometry.arrays import Floats, Ints, ranges

UNCUT_NODES = 40
"""A piece of at most so many nodes is not cut."""
CUT_SHARES = np.array([0.4, 0.5, 0.6])
"""Of a piece's nodes, that a cut along each axis is tried after."""


@dataclass(frozen=True, eq=False)
class Front:
    """The columns of the factor for one piece or cut. Unknowns are numbered in their order of elimination."""

    own: slice
    later: Ints
    """The unknowns that its own are coupled to, and that are eliminated after them."""
    diagonal: Floats
    """(own, own), in its lower triangle."""
    coupling: Floats
    """(later, own)."""


def solve_definite(matrix: sparse.csr_array, forces: Floats, nodes: Ints, positions: Floats) -> Floats:
    """`nodes` gives each unknown's node, in rising order, and `positions` each node's place in space.

    Raises LinAlgError if the matrix is not positive definite.
    """
    ordered, order, pieces = _ordered(matrix, nodes, positions)
    fronts = list(_factorised(ordered, pieces))
    solution = forces[order]
    for front in fronts:
        solution[front.own] = dtrsm(1.0, front.diagonal, solution[front.own], lower=True)
        solution[front.later] -= front.coupling @ solution[front.own]
    for front in reversed(fronts):
        rest = solution[front.own] - front.coupling.T @ solution[front.later]
        solution[front.own] = dtrsm(1.0, front.diagonal, rest, lower=True, trans_a=True)
    return np.asarray(solution[np.argsort(order)])


def _ordered(
    matrix: sparse.csr_array, nodes: Ints, positions: Floats
) -> tuple[sparse.csr_array, Ints, list[tuple[int, int]]]:
    """The matrix in the order of elimination, that order, and each piece's number of unknowns and of halves."""
    matrix = (matrix + matrix.T) / 2  # rounding may have left an entry on one side only
    used, first, counts = np.unique(nodes, return_index=True, return_counts=True)
    places = positions.round().T
    lowest = np.array([np.minimum.reduceat(axis[nodes][matrix.indices], matrix.indptr[first]) for axis in places])
    pieces = list(_dissected(np.arange(len(used)), places[:, used], lowest))
    node_order = np.concatenate([own for own, _ in pieces])
    node, freedom = ranges(counts[node_order])
    order = first[node_order][node] + freedom
    rows = matrix[order]
    columns = np.argsort(order).astype(rows.indices.dtype)[rows.indices]
    ordered = sparse.csr_array((rows.data, columns, rows.indptr), shape=matrix.shape)
    return ordered, order, [(int(counts[own].sum()), halves) for own, halves in pieces]


def _dissected(nodes: Ints, places: Floats, lowest: Floats) -> Iterator[tuple[Ints, int]]:
    """The nodes of each piece and cut in their order of elimination, with the number of halves that it parts.

    `places` is (axis, node), and `lowest` is the least of that among the nodes that each is coupled to.
    """
    if len(nodes) > UNCUT_NODES:
        own = places[:, nodes]
        levels = np.sort(own)[:, (len(nodes) * CUT_SHARES).astype(int), None]
        below = own[:, None] < levels
        on_cut = ~below & (lowest[:, None, nodes] < levels)
        lower, cut = below.sum(axis=-1), on_cut.sum(axis=-1)
        merit = lower * (len(nodes) - lower - cut) / (cut + 1)
        best = divmod(int(merit.argmax()), len(CUT_SHARES))
        if merit[best] > 0:
            yield from _dissected(nodes[below[best]], places, lowest)
            yield from _dissected(nodes[~below[best] & ~on_cut[best]], places, lowest)
            yield nodes[on_cut[best]], 2
            return
    yield nodes, 0


def _factorised(matrix: sparse.csr_array, pieces: list[tuple[int, int]]) -> Iterator[Front]:
    """Each piece in turn takes over what its halves leave on later unknowns."""
    left_over: list[tuple[Ints, Floats]] = []
    start = 0
    for size, count in pieces:
        own, halves = slice(start, start + size), [left_over.pop() for _ in range(count)]
        row_starts = matrix.indptr[own.start : own.stop + 1]
        entries = slice(row_starts[0], row_starts[-1])
        rows, columns = np.repeat(np.arange(size), np.diff(row_starts)), matrix.indices[entries]
        later = np.unique(np.concatenate([columns, *(unknowns for unknowns, _ in halves)]))
        later = later[later >= own.stop]
        unknowns, kept = np.concatenate([np.arange(own.start, own.stop), later]), columns >= start
        block = np.zeros((len(unknowns), len(unknowns)), order="F")
        block[np.searchsorted(unknowns, columns[kept]), rows[kept]] = matrix.data[entries][kept]
        for theirs, stiffness in halves:
            _add_lower(block, np.searchsorted(unknowns, theirs), stiffness)
        rest = block[size:, size:]
        if size:
            diagonal, failed = dpotrf(block[:size, :size], lower=True, clean=False)
            if failed:
                raise np.linalg.LinAlgError("The matrix is not positive definite.")
            coupling = block[size:, :size]
            if len(later):
                coupling = dtrsm(1.0, diagonal, coupling, side=True, lower=True, trans_a=True)
                rest = dsyrk(-1.0, coupling, 1.0, rest, lower=True)
            yield Front(own, later, diagonal, coupling)
        left_over.append((later, rest))
        start = own.stop


def _add_lower(block: Floats, places: Ints, addition: Floats) -> None:
    """Adds a lower triangle at these rows and columns. They come in a few unbroken runs, which numpy adds fastest."""
    breaks = [0, *(np.flatnonzero(np.diff(places) > 1) + 1).tolist(), len(places)] if len(places) else []
    runs = [(slice(a, b), slice(int(places[a]), int(places[a]) + b - a)) for a, b in pairwise(breaks)]
    for number, (from_columns, to_columns) in enumerate(runs):
        for from_rows, to_rows in runs[number:]:
            block[to_rows, to_columns] += addition[from_rows, from_columns]
