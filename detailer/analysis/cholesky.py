"""Solves a sparse, symmetric, positive definite system by multifrontal Cholesky factorisation.

The structure is cut in two again and again (nested dissection). The unknowns of each piece are eliminated before
those on the cut round it, in dense blocks that LAPACK works on.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement, product

import numpy as np
from scipy import sparse
from scipy.linalg.blas import dsyrk, dtrsm
from scipy.linalg.lapack import dpotrf

from detailer.geometry.arrays import Floats, Ints, ranges

UNCUT_NODES = 28
"""A piece of at most so many nodes is not cut."""
CUT_SHARES = np.array([0.4, 0.5, 0.6])
"""Of a piece's nodes, that a cut along each axis is tried after."""

Run = tuple[slice, slice]
"""Rows of a half's stiffness that follow one another, and where they go in a block of its piece."""


@dataclass(frozen=True, eq=False)
class Triangle:
    """The entries of a symmetric matrix on and below its diagonal, column by column."""

    rows: Ints
    columns: Ints
    values: Floats
    size: int

    @staticmethod
    def of(matrix: sparse.csr_array, order: Ints) -> "Triangle":
        """With the unknowns in this order."""
        ordered, numbers = matrix[order], np.arange(len(order))
        rows, columns = np.argsort(order).take(ordered.indices), numbers.repeat(np.diff(ordered.indptr))
        kept = np.flatnonzero(rows >= columns)
        return Triangle(rows.take(kept), columns.take(kept), ordered.data.take(kept), len(order))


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
    solution, fronts = forces[order], []
    for front in _factorised(ordered, pieces):
        own = dtrsm(1.0, front.diagonal, solution[front.own].T, side=True, lower=True, trans_a=True).T
        solution[front.own] = own
        solution[front.later] = solution.take(front.later, axis=0) - front.coupling @ own
        fronts.append(front)
    for front in reversed(fronts):
        rest = solution[front.own] - front.coupling.T @ solution.take(front.later, axis=0)
        solution[front.own] = dtrsm(1.0, front.diagonal, rest.T, side=True, lower=True).T
    return np.asarray(solution.take(np.argsort(order), axis=0))


def _ordered(matrix: sparse.csr_array, nodes: Ints, positions: Floats) -> tuple[Triangle, Ints, list[tuple[int, int]]]:
    """The matrix in the order of elimination, that order, and each piece's number of unknowns and of halves."""
    used, first, counts = np.unique(nodes, return_index=True, return_counts=True)
    places, coupled = positions[used].round().T.copy(), _coupled(matrix, counts)
    lowest = np.minimum.reduceat(places.take(coupled.indices, axis=1), coupled.indptr[:-1], axis=1)
    pieces = list(_dissected(np.arange(len(used)), places, lowest))
    node_order = np.concatenate([own for own, _ in pieces])
    node, freedom = ranges(counts[node_order])
    order = first[node_order][node] + freedom
    return Triangle.of(matrix, order), order, [(int(counts[own].sum()), halves) for own, halves in pieces]


def _coupled(matrix: sparse.csr_array, counts: Ints) -> sparse.csr_array:
    """(node, node): whether any of their unknowns are coupled. `counts` is each node's number of unknowns."""
    size, starts = matrix.shape[0], np.append(0, counts.cumsum())
    entries = np.ones(matrix.nnz, bool), matrix.indices, matrix.indptr[starts]
    owners = np.ones(size, bool), np.arange(len(counts)).repeat(counts), np.arange(size + 1)
    coupled = sparse.csr_array(entries, shape=(len(counts), size)) @ sparse.csr_array(owners)
    return (coupled + coupled.T).tocsr()  # rounding may have left an entry on one side only


def _dissected(nodes: Ints, places: Floats, lowest: Floats) -> Iterator[tuple[Ints, int]]:
    """The nodes of each piece and cut in their order of elimination, with the number of halves that it parts.

    `places` is (axis, node), and `lowest` is the least of that among the nodes that each is coupled to.
    """
    if len(nodes) > UNCUT_NODES:
        own = places.take(nodes, axis=1)
        levels = np.sort(own)[:, (len(nodes) * CUT_SHARES).astype(int), None]
        below = own[:, None] < levels
        on_cut = ~below & (lowest.take(nodes, axis=1)[:, None] < levels)
        lower, cut = below.sum(axis=-1), on_cut.sum(axis=-1)
        merit = lower * (len(nodes) - lower - cut) / (cut + 1)
        best = divmod(int(merit.argmax()), len(CUT_SHARES))
        if merit[best] > 0:
            yield from _dissected(nodes[below[best]], places, lowest)
            yield from _dissected(nodes[~below[best] & ~on_cut[best]], places, lowest)
            yield nodes[on_cut[best]], 2
            return
    yield nodes, 0


def _factorised(matrix: Triangle, pieces: list[tuple[int, int]]) -> Iterator[Front]:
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


def _gathered(matrix: Triangle, own: slice, halves: list[tuple[Ints, Floats]]) -> tuple[Ints, Floats, Floats, Floats]:
    """A piece's later unknowns, and its stiffness in three blocks: (own, own), (later, own) and (later, later)."""
    size, entries = own.stop - own.start, slice(*matrix.columns.searchsorted((own.start, own.stop)))
    rows, columns, values = matrix.rows[entries], matrix.columns[entries] - own.start, matrix.values[entries]
    coupled = np.zeros(matrix.size, dtype=bool)
    for unknowns in (rows, *(unknowns for unknowns, _ in halves)):
        coupled[unknowns] = True
    later = own.stop + np.flatnonzero(coupled[own.stop :])
    place = np.empty(len(coupled), np.intp)  # of an unknown in its blocks
    place[own], place[later] = np.arange(size), np.arange(len(later))
    shapes = (size, size), (len(later), size), (len(later), len(later))
    diagonal, coupling, rest = (np.zeros(shape, order="F") for shape in shapes)
    for block, kept in ((diagonal, rows < own.stop), (coupling, rows >= own.stop)):
        block[place[rows[kept]], columns[kept]] = values[kept]
    for unknowns, stiffness in halves:
        split = int(np.searchsorted(unknowns, own.stop))
        in_own, in_later = _runs(place[unknowns[:split]], 0), _runs(place[unknowns[split:]], split)
        _add(diagonal, stiffness, combinations_with_replacement(in_own, 2))
        _add(coupling, stiffness, product(in_own, in_later))
        _add(rest, stiffness, combinations_with_replacement(in_later, 2))
    return later, diagonal, coupling, rest


def _runs(places: Ints, first: int) -> list[Run]:
    """The unbroken runs of the places that a half's rows go to, from its row `first` on."""
    if not len(places):
        return []
    starts = [0, *((places[1:] - places[:-1] > 1).nonzero()[0] + 1).tolist()]
    runs = zip(starts, [*starts[1:], len(places)], places[starts].tolist(), strict=True)
    return [(slice(first + a, first + b), slice(to, to + b - a)) for a, b, to in runs]


def _add(block: Floats, addition: Floats, parts: Iterable[tuple[Run, ...]]) -> None:
    """Adds the parts that a run of columns and a run of rows give. Runs are few, and numpy adds slices fastest."""
    for (from_columns, to_columns), (from_rows, to_rows) in parts:
        part = block[to_rows, to_columns]
        part += addition[from_rows, from_columns]
