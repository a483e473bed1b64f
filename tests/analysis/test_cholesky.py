"""The sparse solver against numpy's dense one."""

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial import KDTree

from detailer.analysis.cholesky import solve_definite


def springs(positions, rng):
    """Nodes of one to three unknowns, each tied to its neighbours and lightly to the ground. Some have none."""
    nodes = np.repeat(np.arange(len(positions)), rng.integers(0, 4, len(positions)))
    a, b = KDTree(positions[nodes]).query_pairs(130, output_type="ndarray").T
    ties = sparse.coo_array((rng.uniform(1, 9, len(a)), (a, b)), shape=(len(nodes), len(nodes)))
    ties = ties + ties.T
    return (sparse.diags_array(ties.sum(axis=1) + 0.01) - ties).tocsr(), nodes


@pytest.mark.parametrize("shape", ["cloud", "two plates apart", "one place"])
def test_it_agrees_with_a_dense_solution(shape):
    rng = np.random.default_rng(1)
    positions = rng.uniform(0, 1000, (400, 3))
    if shape == "two plates apart":
        positions[:, 2] = 5000 * (positions[:, 2] > 500)
    matrix, nodes = springs(positions, rng)
    forces = rng.normal(size=(len(nodes), 3))
    found = solve_definite(matrix, forces, nodes, positions * (shape != "one place"))
    assert found == pytest.approx(np.linalg.solve(matrix.toarray(), forces), abs=1e-8)


def test_a_matrix_that_is_not_positive_definite_is_refused():
    matrix = sparse.csr_array([[1.0, 2.0], [2.0, 1.0]])
    with pytest.raises(np.linalg.LinAlgError):
        solve_definite(matrix, np.ones((2, 1)), np.arange(2), np.eye(3))
