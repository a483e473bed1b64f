"""Solves a sparse, symmetric, positive definite system by multifrontal Cholesky factorisation.

The structure is cut in two again and again (nested dissection). The unknowns of each piece are eliminated before
those on the cut round it, in dense blocks that LAPACK works on.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement, pairwise, product

import numpy as np
from scipy import sparse
from scipy.linalg.blas import dsyrk, dtrsm
from scipy.linalg.lapack import dpotrf

from detailer.geometry.arrays import Floats, Ints, ranges

UNCUT_NODES = 40
"""A piece of at most so many nodes is not cut."""
CUT_SHARES = np.array([0.4, 0.5, 0.6])
"""Of a piece's nodes, that a cut along each axis is tried after."""

Run = tuple[slice, slice]
"""Rows of a half's stiffness that follow one another, and where they go in a block of its piece."""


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
        later, diagonal, coupling, rest = _gathered(matrix, own, halves)
        if size:
            diagonal, failed = dpotrf(diagonal, lower=True, clean=False, overwrite_a=True)
            if failed:
                raise np.linalg.LinAlgError("The matrix is not positive definite.")
            if len(later):
                coupling = dtrsm(1.0, diagonal, coupling, side=True, lower=True, trans_a=True, overwrite_b=True)
                rest = dsyrk(-1.0, coupling, 1.0, rest, lower=True, overwrite_c=True)
            yield Front(own, later, diagonal, coupling)
        left_over.append((later, rest))
        start = own.stop


def _gathered(
    matrix: sparse.csr_array, own: slice, halves: list[tuple[Ints, Floats]]
) -> tuple[Ints, Floats, Floats, Floats]:
    """A piece's later unknowns, and its stiffness in three blocks: (own, own), (later, own) and (later, later)."""
    size, row_starts = own.stop - own.start, matrix.indptr[own.start : own.stop + 1]
    columns, values = (each[row_starts[0] : row_starts[-1]] for each in (matrix.indices, matrix.data))
    coupled = np.zeros(matrix.shape[0], dtype=bool)
    for unknowns in (columns, *(unknowns for unknowns, _ in halves)):
        coupled[unknowns] = True
    later = own.stop + np.flatnonzero(coupled[own.stop :])
    place = np.empty(len(coupled), np.intp)  # of an unknown in its blocks
    place[own], place[later] = np.arange(size), np.arange(len(later))
    shapes = (size, size), (len(later), size), (len(later), len(later))
    diagonal, coupling, rest = (np.zeros(shape, order="F") for shape in shapes)
    rows = np.repeat(np.arange(size), np.diff(row_starts))
    for block, kept in ((diagonal, (columns >= own.start) & (columns < own.stop)), (coupling, columns >= own.stop)):
        block[place[columns[kept]], rows[kept]] = values[kept]
    for unknowns, stiffness in halves:
        split = int(np.searchsorted(unknowns, own.stop))
        in_own, in_later = _runs(place[unknowns[:split]], 0), _runs(place[unknowns[split:]], split)
        _add(diagonal, stiffness, combinations_with_replacement(in_own, 2))
        _add(coupling, stiffness, product(in_own, in_later))
        _add(rest, stiffness, combinations_with_replacement(in_later, 2))
    return later, diagonal, coupling, rest


def _runs(places: Ints, first: int) -> list[Run]:
    """The unbroken runs of the places that a half's rows go to, from its row `first` on."""
    breaks = [0, *(np.flatnonzero(places[1:] - places[:-1] > 1) + 1).tolist(), len(places)] if len(places) else []
    return [(slice(first + a, first + b), slice(int(places[a]), int(places[a]) + b - a)) for a, b in pairwise(breaks)]


def _add(block: Floats, addition: Floats, parts: Iterable[tuple[Run, ...]]) -> None:
    """Adds the parts that a run of columns and a run of rows give. Runs are few, and numpy adds slices fastest."""
    for (from_columns, to_columns), (from_rows, to_rows) in parts:
        part = block[to_rows, to_columns]
        part += addition[from_rows, from_columns]
