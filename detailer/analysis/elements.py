"""Stiffness and stress resultants of the rectangles and triangles of one plate.

Bending and shear: MITC4 and MITC3, which take the shear strain from its value along each side.
Membrane: rectangles with Wilson's incompatible modes, exact in pure bending, and constant-strain triangles.
Each stiffness is the energy at the centre plus that of the linear variation, in closed form.

A node has six freedoms in the grid's axes: u, v, w and the rotations about x, y and z.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from detailer.analysis.mesh import ShellMesh
from detailer.analysis.segments import left_of
from detailer.analysis.structure import POISSON
from detailer.geometry.arrays import Floats, Ints, dot

FREEDOMS = 6
U, V, W, RX, RY, RZ = range(FREEDOMS)
PLANE_STRESS = np.array([[1, POISSON, 0], [POISSON, 1, 0], [0, 0, (1 - POISSON) / 2]])
HOURGLASS = np.array([1.0, -1.0, 1.0, -1.0])
STABILISATION = 0.1
"""Softens the shear of elements larger than the thickness, after Lyly, Stenberg and Vihinen; else
triangles lock and their shear oscillates."""


@dataclass(frozen=True, eq=False)
class ShellAction:
    """Bending or membrane action. The energy of an element is half the sum of stiffness × strain²."""

    freedoms: Ints
    """(element, n)."""
    strains: Floats
    """(element, strain, n), for unit displacements."""
    stresses: Floats
    """Like `strains`, and conjugate to them, per area."""

    def stiffness(self, mesh: ShellMesh) -> sparse.csr_array:
        blocks = (self.strains * mesh.areas[:, None, None]).transpose(0, 2, 1) @ self.stresses
        freedoms, size = self.freedoms.astype(np.int32), FREEDOMS * len(mesh.nodes)
        count, each = freedoms.size, freedoms.shape[1]
        # A product adds up the elements' rows without the sorting that a list of entries would take.
        starts = np.arange(count + 1, dtype=np.int32)
        entries = blocks.ravel(), freedoms.repeat(each, axis=0).ravel(), each * starts
        gathering = sparse.csc_array((np.ones(count), freedoms.ravel(), starts), shape=(size, count))
        return gathering.tocsr() @ sparse.csr_array(entries, shape=(count, size))

    def resultants(self, displacements: Floats, count: int) -> Floats:
        """(element, count, case): the first stresses, which are those at the centre."""
        return self.stresses[:, :count] @ displacements[self.freedoms]


def bending(mesh: ShellMesh) -> ShellAction:
    """Its first stresses are mx, my, mxy, vx and vy, with the opposite sign to the plate's own."""
    shell, count = mesh.draft.shell, len(mesh.elements)
    # By strain, then by w, βx and βy, then by node. β is the tilt of the normal: βx = ry and βy = -rx.
    terms = np.zeros((count, 9, 3, 4))
    terms[:, :3, 1:] = _plane_strains(mesh)
    terms[:, 3:7] = _shear_strains(mesh)
    terms[:, 7, 1] = terms[:, 8, 2] = HOURGLASS * ~mesh.is_triangle[:, None]
    terms[:, :, 2] *= -1
    strains = terms.reshape(count, 9, 12)

    stresses = np.empty_like(strains)
    stresses[:, :3] = shell.rigidity * PLANE_STRESS @ strains[:, :3]
    softening = 1 + STABILISATION * mesh.areas * (1 + mesh.is_triangle) / shell.thickness**2
    stresses[:, 3:7] = (shell.shear_stiffness / softening)[:, None, None] * strains[:, 3:7]
    spread = _hourglass_spread(mesh)
    bent_and_twisted = spread + PLANE_STRESS[2, 2] * spread[:, ::-1]
    stresses[:, 7:] = shell.rigidity * bent_and_twisted[..., None] * strains[:, 7:]
    return ShellAction(_freedoms(mesh, (W, RY, RX)), strains, stresses)


def membrane(mesh: ShellMesh) -> ShellAction:
    """Its first stresses are nx, ny and nxy."""
    shell, count = mesh.draft.shell, len(mesh.elements)
    terms = np.zeros((count, 5, 2, 4))
    terms[:, :3] = _plane_strains(mesh)
    terms[:, 3, 0] = terms[:, 4, 1] = HOURGLASS * ~mesh.is_triangle[:, None]
    strains = terms.reshape(count, 5, 8)
    at_centre = PLANE_STRESS / (1 - POISSON**2) @ strains[:, :3]
    stresses = np.concatenate([at_centre, _hourglass_spread(mesh)[..., None] * strains[:, 3:]], axis=1)
    return ShellAction(_freedoms(mesh, (U, V)), strains, shell.modulus * shell.thickness * stresses)


def _freedoms(mesh: ShellMesh, kinds: tuple[int, ...]) -> Ints:
    return np.concatenate([FREEDOMS * mesh.elements + kind for kind in kinds], axis=1)


def _gradients(mesh: ShellMesh) -> Floats:
    """(element, node, 2): of the shape functions at the centre. A triangle's last two add up to one."""
    across = np.roll(mesh.corners, 1, axis=1) - np.roll(mesh.corners, -1, axis=1)
    return np.asarray(left_of(across) / (2 * mesh.areas[:, None, None]))


def _plane_strains(mesh: ShellMesh) -> Floats:
    """(element, strain, component, node): xx, yy and the engineering xy strain of a plane vector field."""
    gradients = _gradients(mesh)
    strains = np.zeros((len(gradients), 3, 2, 4))
    strains[:, 0, 0] = strains[:, 2, 1] = gradients[..., 0]
    strains[:, 1, 1] = strains[:, 2, 0] = gradients[..., 1]
    return strains


def _hourglass_spread(mesh: ShellMesh) -> Floats:
    """(element, 2): the mean square slope along x and y of a rectangle's hourglass mode."""
    return np.asarray(1 / (12 * mesh.extents**2))


def _shear_strains(mesh: ShellMesh) -> Floats:
    """(element, 4, 3, node): γx and γy at the centre, and two root mean square variations about it."""
    run = np.roll(mesh.corners, -1, axis=1) - mesh.corners
    start, end = np.eye(4), np.roll(np.eye(4), 1, axis=1)
    # The integral of the strain along each side: the rise of w and the mean tilt times the run.
    along = np.empty((len(run), 4, 3, 4))
    along[:, :, 0] = end - start
    along[:, :, 1:] = run[..., None] * ((start + end) / 2)[:, None]

    weights = np.zeros((len(run), 4, 4))
    middles = mesh.corners + run / 2 - mesh.centres[:, None]
    weights[:, :2] = left_of(middles).transpose(0, 2, 1) / mesh.areas[:, None, None]
    triangle = mesh.is_triangle
    weights[~triangle, 2, ::2] = 1 / (np.sqrt(12) * run[~triangle, 0, :1])
    weights[~triangle, 3, 1::2] = 1 / (np.sqrt(12) * run[~triangle, 1, 1:])
    gyration = np.sqrt(dot(run[triangle], run[triangle]).sum(axis=1) / 36)
    weights[triangle, 2] = (gyration / (2 * mesh.areas[triangle]))[:, None]
    return (weights @ along.reshape(-1, 4, 12)).reshape(-1, 4, 3, 4)
