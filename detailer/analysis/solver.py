"""Solves all load cases with one factorisation, and combines them."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy import sparse

from detailer.analysis.assembly import Assembly
from detailer.analysis.cholesky import solve_definite
from detailer.analysis.elements import FREEDOMS, ShellAction, W, bending, membrane
from detailer.analysis.joints import find_joints
from detailer.analysis.loading import nodal_loads
from detailer.analysis.mechanisms import refuse_mechanisms, without_membrane
from detailer.analysis.mesh import ShellMesh
from detailer.analysis.mesher import mesh_shells
from detailer.analysis.recovery import Recovery
from detailer.analysis.segments import SNAP
from detailer.analysis.structure import Shell
from detailer.analysis.supports import Supports
from detailer.geometry.arrays import Floats, Ints
from detailer.model.errors import InputError
from detailer.model.forces import COMPONENTS, PlateForces, Reaction
from detailer.model.loads import Combination, LoadCase, Weight


@dataclass(frozen=True, eq=False)
class _Solved:
    """One plate's results by load case."""

    mesh: ShellMesh
    elements: Ints
    """The mesh's elements, in the numbering of `values`."""
    values: Floats
    """(node, COMPONENTS, case)."""
    reactions: Sequence[Reaction]


class Solution:
    def __init__(self, cases: Sequence[str], plates: Sequence[_Solved], unknowns: int) -> None:
        self.unknowns = unknowns
        self._cases = {name: number for number, name in enumerate(cases)}
        self._plates = {plate.mesh.draft.shell.id: plate for plate in plates}

    def forces(self, shell_id: str, combinations: Sequence[Combination]) -> PlateForces:
        plate = self._plates[shell_id]
        factors = np.zeros((len(combinations), len(self._cases)))
        for row, combination in zip(factors, combinations, strict=True):
            for name, factor in combination.factors.items():
                row[self._cases[name]] = factor

        def at(points: Floats) -> Floats:
            turned = np.asarray(points, dtype=float).reshape(-1, 2) @ plate.mesh.draft.turn.T
            interpolation = plate.mesh.interpolation(turned, plate.elements)
            # In memory the points come last, as the design reads one component of one combination at a time.
            found = np.empty((len(factors), len(COMPONENTS), len(turned)))
            by_case = interpolation @ plate.values.reshape(len(plate.values), -1)
            by_case = by_case.reshape(len(turned), *plate.values.shape[1:]).transpose(1, 2, 0)
            np.matmul(factors, by_case, out=found.transpose(1, 0, 2))
            return found.transpose(0, 2, 1)

        reactions = tuple(replace(r, values=np.tensordot(factors, r.values, 1)) for r in plate.reactions)
        return PlateForces(tuple(combinations), at, reactions, plate.mesh.draft.shell.region)


def analyse(shells: Sequence[Shell], cases: Sequence[LoadCase], mesh_size: float) -> Solution:
    """Raises MechanismError if the supports do not hold the plates, and InputError for other bad input."""
    _check(shells, cases, mesh_size)
    joints = find_joints(shells)
    plate_loads = [load for case in cases for load in case.loads if not isinstance(load, Weight)]
    meshes = mesh_shells(shells, joints, mesh_size, plate_loads)
    assembly = Assembly(meshes, joints)
    supports = Supports(assembly)
    loads = np.concatenate([nodal_loads(mesh, cases) for mesh in meshes])
    no_membrane = without_membrane(assembly, loads)
    refuse_mechanisms(assembly, supports, no_membrane)

    parts = [
        [bending(mesh)] if no_membrane[assembly.nodes(plate)].all() else [bending(mesh), membrane(mesh)]
        for plate, mesh in enumerate(meshes)
    ]
    stiffness = _stiffness(assembly, parts)
    if supports.pads:
        stiffness += supports.pad_stiffness()
    following = assembly.following()
    freedoms, leaders = supports.freedoms(no_membrane)
    motions = following @ freedoms
    forces = loads.reshape(FREEDOMS * assembly.count, len(cases))
    reduced = motions.T.tocsr() @ stiffness @ motions
    moved = motions @ _solve(reduced, motions.T @ forces, leaders, assembly.positions)
    unbalanced = (following.T @ (stiffness @ moved - forces)).reshape(loads.shape)
    displacements = moved.reshape(loads.shape)

    solved = []
    for plate, mesh in enumerate(meshes):
        elements, values = _fields(mesh, parts[plate], displacements[assembly.nodes(plate)])
        solved.append(_Solved(mesh, elements, values, supports.reactions(plate, unbalanced, displacements)))
    return Solution([case.name for case in cases], solved, motions.shape[1])


def _stiffness(assembly: Assembly, parts: Sequence[Sequence[ShellAction]]) -> sparse.csr_array:
    """Of all plates, each on its own nodes. `sparse.block_diag` gives the same with several copies of it all."""
    rows = []
    for plate, mesh in enumerate(assembly.meshes):
        own = sum((part.stiffness(mesh) for part in parts[plate]), assembly.drilling(plate))
        entries = own.data, own.indices + FREEDOMS * assembly.starts[plate], own.indptr
        rows.append(sparse.csr_array(entries, shape=(own.shape[0], FREEDOMS * assembly.count)))
    return sparse.vstack(rows, format="csr")


def _solve(stiffness: sparse.csr_array, forces: Floats, nodes: Ints, positions: Floats) -> Floats:
    if not forces.size:
        return forces
    with suppress(np.linalg.LinAlgError):
        solution = solve_definite(stiffness, forces, nodes, positions)
        scale = 1 / np.sqrt(stiffness.diagonal())[:, None]
        error = np.linalg.norm(scale * (stiffness @ solution - forces), axis=0)
        if (error <= 1e-4 * np.linalg.norm(scale * forces, axis=0)).all():
            return solution
    raise InputError(
        "The analysis cannot reach equilibrium. Check that the loads are numbers, and that no part "
        "of the structure hangs on a very thin neck."
    )


def _fields(mesh: ShellMesh, parts: Sequence[ShellAction], displacements: Floats) -> tuple[Ints, Floats]:
    """The recovered nodal forces in the plate's axes, with the elements that index them."""
    nodes, _, cases = displacements.shape
    listed = displacements.reshape(nodes * FREEDOMS, cases)
    at_centres = np.zeros((len(mesh.elements), 8, cases))
    at_centres[:, :5] = -parts[0].resultants(listed, 5)
    for part in parts[1:]:
        at_centres[:, 5:] = part.resultants(listed, 3)
    recovery = Recovery(mesh)
    nodal = recovery.nodal(at_centres.reshape(len(at_centres), -1)).reshape(len(recovery.origins), 8, cases)
    values = np.concatenate([nodal, -displacements[recovery.origins, W, None]], axis=1).transpose(2, 0, 1)

    c, s = mesh.draft.turn[0]
    back = np.eye(len(COMPONENTS))
    tensor = [[c * c, s * s, c * s], [s * s, c * c, -c * s], [-2 * c * s, 2 * c * s, c * c - s * s]]
    back[:3, :3] = back[5:8, 5:8] = tensor
    back[3:5, 3:5] = mesh.draft.turn
    return recovery.elements, (values @ back).transpose(1, 2, 0).copy()


def _check(shells: Sequence[Shell], cases: Sequence[LoadCase], mesh_size: float) -> None:
    ids = [shell.id for shell in shells]
    problems = []
    if not 2 * SNAP <= mesh_size < math.inf:
        problems.append(f"The mesh size is {mesh_size:g} mm. Give at least {2 * SNAP:g} mm.")
    if not shells or len(set(ids)) < len(ids) or len({case.name for case in cases}) < len(cases):
        problems.append("The analysis needs a plate, and a name of its own for each plate and load case.")
    for shell in shells:
        if shell.region.is_empty or not shell.region.is_valid:
            reason = "it is empty" if shell.region.is_empty else shapely.is_valid_reason(shell.region)
            problems.append(f"Plate {shell.id} has no proper outline ({reason}). Check its corners and openings.")
        if not (0 < shell.thickness < math.inf and 0 < shell.modulus < math.inf):
            problems.append(f"Plate {shell.id} needs a positive thickness and modulus.")
    for case in cases:
        strays = {load.plate for load in case.loads if not isinstance(load, Weight)} - set(ids)
        problems += [f"Load case {case.name} acts on {plate}, which is no plate here." for plate in sorted(strays)]
    if problems:
        raise InputError(*problems)
