"""Patch tests, on a mesh of unequal rectangles and triangles."""

import numpy as np
import pytest
from shapely import Point, Polygon

from detailer.analysis import Shell
from detailer.analysis.elements import FREEDOMS, RX, RY, RZ, U, V, W, bending, membrane
from detailer.analysis.mesh import twins_of
from detailer.analysis.mesher import mesh_shells
from detailer.analysis.recovery import Recovery
from detailer.geometry.arrays import Frame

E, T, NU = 30_000, 200, 0.2


@pytest.fixture(scope="module")
def mesh():
    region = Polygon([(0, 0), (5000, 0), (5000, 2000), (3700, 4100), (0, 3500)]) - Point(1500, 1500).buffer(300, 4)
    (mesh,) = mesh_shells([Shell("P", Frame(), region, T, E)], [], 300)
    assert 0 < mesh.is_triangle.sum() < len(mesh.elements)
    return mesh


def check_patch(mesh, part, displacements, expected):
    listed = displacements.reshape(-1, 1)
    forces = (part.stiffness(mesh) @ listed).reshape(-1, FREEDOMS)
    rim = mesh.sides[(twins_of(mesh.elements) < 0) & (mesh.sides[:, 0] != mesh.sides[:, 1])]
    assert np.abs(np.delete(forces, rim.ravel(), axis=0)).max() < 1e-8 * np.abs(forces).max()
    nodal = Recovery(mesh).nodal(part.resultants(listed, len(expected))[..., 0])
    assert np.abs(nodal - expected).max() < 1e-8 * np.abs(expected).max()


def test_constant_curvature(mesh):
    x, y = mesh.nodes.T
    moved = np.zeros((len(x), FREEDOMS))
    moved[:, W] = -(x * x / 2 + y * y + 3 * x * y)
    moved[:, RY], moved[:, RX] = x + 3 * y, -(2 * y + 3 * x)
    rigidity = E * T**3 / (12 * (1 - NU**2))
    check_patch(mesh, bending(mesh), moved, rigidity * np.array([1 + 2 * NU, 2 + NU, 3 * (1 - NU), 0, 0]))


def test_constant_strain(mesh):
    x, y = mesh.nodes.T
    moved = np.zeros((len(x), FREEDOMS))
    moved[:, U], moved[:, V] = x + 2 * y, 4 * x + 2 * y
    check_patch(mesh, membrane(mesh), moved, E * T / (1 - NU**2) * np.array([1 + 2 * NU, 2 + NU, 3 * (1 - NU)]))


def test_rigid_motion_strains_nothing(mesh):
    turn = np.array([0.3, -0.5, 0.7])
    moved = np.zeros((len(mesh.nodes), FREEDOMS))
    moved[:, :3] = np.cross(turn, np.c_[mesh.nodes, np.zeros(len(moved))]) + [1, 2, 3]
    moved[:, [RX, RY, RZ]] = turn
    for part in (bending(mesh), membrane(mesh)):
        assert np.abs(part.strains @ moved.ravel()[part.freedoms][..., None]).max() < 1e-9
