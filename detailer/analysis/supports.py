"""What the supports hold, the freedoms that they leave, and their reactions."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from detailer.analysis.assembly import Assembly
from detailer.analysis.elements import FREEDOMS, RZ, U, V, W
from detailer.analysis.loading import on_plate, spread
from detailer.analysis.mesh import ShellMesh
from detailer.analysis.segments import cross, left_of, unit
from detailer.analysis.structure import LineRestraint, PadRestraint
from detailer.geometry.arrays import Floats, Ints, Mask, norm
from detailer.model.errors import InputError
from detailer.model.forces import Reaction

CLAMPING, TWISTING = 3, 4
"""A line can hold five things: the plate's x, y and z, and these two rotations."""
PAD_STIFFNESS = 1e6
"""Over the plate's shear stiffness: rigid to six digits, and ten are left for the solution."""
KINK = np.radians(55)
"""Hard lines that meet at a smaller angle are released near the corner."""
DEPENDENT = 1e-10
"""The squared angle below which two held directions are one."""


@dataclass(frozen=True, eq=False)
class HeldLine:
    line: LineRestraint
    plate: int
    nodes: Ints
    """Of the assembly, in order along the line."""
    points: Floats
    lengths: Floats
    held: Floats
    """(node, 5, freedom): the unit motions that are held, in the leader's axes; the others are zero."""


@dataclass(frozen=True, eq=False)
class HeldPad:
    pad: PadRestraint
    plate: int
    centre: Floats
    nodes: Ints
    """Of the assembly."""
    shares: Floats
    stiffness: float


class Supports:
    def __init__(self, assembly: Assembly) -> None:
        self.assembly = assembly
        plates = range(len(assembly.meshes))
        self.lines = [line for plate in plates for line in _held_lines(assembly, plate)]
        self.pads = [pad for plate in plates for pad in _held_pads(assembly, plate)]
        # At each leader, the sum of length × direction × direction over all that is held there.
        self._grip = np.zeros((assembly.count, FREEDOMS, FREEDOMS))
        for line in self.lines:
            grip = np.einsum("n,nki,nkj->nij", line.lengths, line.held, line.held)
            np.add.at(self._grip, assembly.leader[line.nodes], grip)

    def freedoms(self, no_membrane: Mask) -> tuple[sparse.csr_array, Ints]:
        """The leaders' displacements from the unknowns, and each unknown's leader. `no_membrane` is by node."""
        assembly = self.assembly
        leaders = np.flatnonzero(assembly.leader == np.arange(assembly.count))
        unused = np.zeros((len(leaders), FREEDOMS), bool)
        unused[:, RZ] = ~assembly.joined[leaders]
        unused[:, [U, V, RZ]] |= no_membrane[leaders, None]
        bases, free = np.tile(np.eye(FREEDOMS), (len(leaders), 1, 1)), ~unused
        held = np.flatnonzero(self._grip[leaders].any(axis=(1, 2)))
        grip = self._grip[leaders[held]]
        grip = grip / grip.max(axis=(1, 2), keepdims=True) + unused[held, :, None] * np.eye(FREEDOMS)
        for part in (slice(0, 3), slice(3, 6)):
            values, bases[held, part, part] = np.linalg.eigh(grip[:, part, part])
            free[held, part] = values < DEPENDENT
        node, motion = np.nonzero(free)
        values = bases[node, :, motion]
        unknown, freedom = np.nonzero(np.abs(values) > 1e-14)
        entries = (values[unknown, freedom], (FREEDOMS * leaders[node[unknown]] + freedom, unknown))
        return sparse.csr_array(entries, shape=(FREEDOMS * assembly.count, len(node))), leaders[node]

    def pad_stiffness(self) -> sparse.csr_array:
        size = FREEDOMS * self.assembly.count
        means = sparse.lil_array((len(self.pads), size))
        for row, pad in enumerate(self.pads):
            means[row, FREEDOMS * pad.nodes + W] = np.sqrt(pad.stiffness) * pad.shares
        return (means.tocsr().T @ means.tocsr()).tocsr()

    def reactions(self, plate: int, unbalanced: Floats, displacements: Floats) -> list[Reaction]:
        """By load case. The arguments are (node, freedom, case); `unbalanced` is gathered at the leaders.

        Lines that hold the same motion of a node get the same force per length from it.
        """
        found = []
        for line in (line for line in self.lines if line.plate == plate):
            leaders = self.assembly.leader[line.nodes]
            sharing = np.linalg.pinv(self._grip[leaders], rcond=DEPENDENT, hermitian=True)
            values = (line.held[:, :TWISTING] @ sharing @ unbalanced[leaders]).transpose(2, 0, 1)
            found.append(Reaction(line.line.name, line.line.kind, line.points, line.lengths, values))
        for pad in (pad for pad in self.pads if pad.plate == plate):
            values = np.zeros((displacements.shape[2], 1, 4))
            values[:, 0, 2] = -pad.stiffness * pad.shares @ displacements[pad.nodes, W]
            found.append(Reaction(pad.pad.name, "column", pad.centre[None], np.ones(1), values))
        return found


def _held_pads(assembly: Assembly, plate: int) -> list[HeldPad]:
    mesh, found = assembly.meshes[plate], []
    shell = mesh.draft.shell
    for pad in shell.pads:
        part = on_plate(mesh, pad.footprint)
        if part.is_empty:
            raise InputError(f"Column {pad.name} is not under plate {shell.id}. Move it or remove it.")
        shares = spread(mesh, part)
        nodes, centre = np.flatnonzero(shares), np.array(part.centroid.coords[0])
        stiffness = PAD_STIFFNESS * shell.shear_stiffness
        found.append(HeldPad(pad, plate, centre, nodes + assembly.starts[plate], shares[nodes], stiffness))
    return found


def _held_lines(assembly: Assembly, plate: int) -> list[HeldLine]:
    mesh, found = assembly.meshes[plate], []
    shell = mesh.draft.shell
    axes, points = shell.frame.axes, mesh.nodes @ mesh.draft.turn
    released = _near_kinks(mesh)
    for tag, line in enumerate(shell.lines):
        direction, edges = _direction(line), mesh.edges(tag)
        nodes = np.unique(edges)
        nodes = nodes[np.argsort(points[nodes] @ direction)]
        halves = np.repeat(norm(points[edges[:, 1]] - points[edges[:, 0]]) / 2, 2)
        lengths = np.bincount(edges.ravel(), halves, len(points))[nodes].astype(float)

        # Sides run with the plate on their left; the moment's sign follows which side that is.
        sides = mesh.sides[mesh.tagged.get(tag, np.empty(0, np.intp))]
        forward = np.sign((points[sides[:, 1]] - points[sides[:, 0]]) @ direction)
        on_left = np.bincount(sides.ravel(), np.repeat(forward, 2), len(points))[nodes] >= 0
        acts = np.tile([*line.in_plane, True, line.kind == "fixed", line.hard], (len(nodes), 1)).astype(float)
        acts[:, CLAMPING] *= np.where(on_left, -1, 1)
        acts[:, TWISTING] *= (line.kind == "fixed") | ~released[nodes]

        numbers = nodes + assembly.starts[plate]
        held = np.zeros((len(nodes), 5, FREEDOMS))
        for k, vector in enumerate([*axes, direction @ axes[:2], left_of(direction) @ axes[:2]]):
            part = slice(0, 3) if k < CLAMPING else slice(3, 6)
            held[:, k, part] = acts[:, k, None] * assembly.to_leader(numbers, np.tile(vector, (len(nodes), 1)))
        found.append(HeldLine(line, plate, numbers, points[nodes], lengths, held))
    return found


def _direction(line: LineRestraint) -> Floats:
    return unit(np.subtract(line.end, line.start, dtype=float)) if line.start != line.end else np.eye(2)[0]


def _near_kinks(mesh: ShellMesh) -> Mask:
    """The nodes within a thickness of where hard lines meet at a shallow angle.

    Two hard lines clamp the node that they share, so an arch of many simple facets would act as a fixed
    edge (Babuška's paradox), and a chamfer would put the field moment several per cent low on any usual
    mesh. The lines are soft there.
    """
    shell = mesh.draft.shell
    directions: dict[int, list[Floats]] = {}
    for tag, line in enumerate(shell.lines):
        if line.hard:
            for node in np.unique(mesh.edges(tag)).tolist():
                directions.setdefault(node, []).append(_direction(line))
    kinks = []
    for node, meeting in directions.items():
        if len(meeting) > 1 and 1e-6 < np.abs(cross(meeting[0], np.array(meeting))).max() < np.sin(KINK):
            kinks.append(node)
    return np.asarray(KDTree(mesh.nodes[kinks]).query(mesh.nodes)[0] <= shell.thickness)
