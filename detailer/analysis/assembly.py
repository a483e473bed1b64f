"""Numbers the nodes of all plates, and ties them rigidly along the joints."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from detailer.analysis.draft import joint_tag
from detailer.analysis.elements import FREEDOMS, RZ, U, V
from detailer.analysis.joints import ShellJoint
from detailer.analysis.mesh import ShellMesh, groups
from detailer.analysis.segments import SNAP, left_of
from detailer.geometry.arrays import Floats, Ints, dot, norm

DRILLING = 100.0
"""The stiffness that ties a joint node's drilling rotation, over the plate's flexural rigidity."""


class Assembly:
    """The plates' nodes in one sequence. Of those that a joint ties together, the first leads the others."""

    def __init__(self, meshes: Sequence[ShellMesh], joints: Sequence[ShellJoint]) -> None:
        self.meshes, self.joints = meshes, joints
        counts = [len(mesh.nodes) for mesh in meshes]
        self.starts: Ints = np.r_[0, np.cumsum(counts)]
        self.count = sum(counts)
        self.plate: Ints = np.repeat(np.arange(len(meshes)), counts)
        self.positions: Floats = np.concatenate([mesh.positions for mesh in meshes])
        self.axes: Floats = np.array([mesh.draft.frame.axes for mesh in meshes])
        ties = np.concatenate([np.empty((0, 2), np.intp), *map(self._ties, range(len(joints)))])
        tied = groups(self.count, *ties.T)
        self.leader: Ints = np.unique(tied, return_index=True)[1][tied]
        self.joined = np.bincount(tied)[tied] > 1
        sides = [mesh.sides + start for mesh, start in zip(meshes, self.starts, strict=False)]
        self.body: Ints = groups(self.count, *np.concatenate([ties, *sides]).T)
        """Which connected piece of the structure each node is in."""

    def nodes(self, plate: int) -> slice:
        return slice(self.starts[plate], self.starts[plate + 1])

    def to_leader(self, nodes: Ints, directions: Floats) -> Floats:
        """Directions in space, in the axes of the nodes' leaders."""
        turned = np.einsum("nij,nj->ni", self.axes[self.plate[self.leader[nodes]]], directions)
        return np.where(np.abs(turned) < 1e-12, 0.0, turned)

    def following(self) -> sparse.csr_array:
        """The displacements of all nodes from those of the leaders."""
        led = np.flatnonzero(self.leader != np.arange(self.count))
        own, leading = self.axes[self.plate[led]], self.axes[self.plate[self.leader[led]]]
        arms = self.positions[led] - self.positions[self.leader[led]]
        blocks = np.tile(np.eye(FREEDOMS), (self.count, 1, 1))
        blocks[led, :3, :3] = blocks[led, 3:, 3:] = own @ leading.transpose(0, 2, 1)
        blocks[led, :3, 3:] = own @ np.cross(leading, arms.round(6)[:, None]).transpose(0, 2, 1)
        blocks[np.abs(blocks) < 1e-12] = 0
        size = FREEDOMS * self.count
        matrix = sparse.bsr_array((blocks, self.leader, np.arange(self.count + 1)), shape=(size, size)).tocsr()
        matrix.eliminate_zeros()
        return matrix

    def drilling(self, plate: int) -> sparse.csr_array:
        """A stiffness that makes each joint node turn in the plate's plane as the joint's line does.

        The elements have no drilling stiffness. Without this, a plate could twist freely along the edge of
        another. With one condition for each node's own rotation, the membrane is not stiffened.
        """
        mesh, size = self.meshes[plate], FREEDOMS * len(self.meshes[plate].nodes)
        tags = [joint_tag(mesh.draft.shell, n) for n, joint in enumerate(self.joints) if plate in joint.shells]
        edges = np.concatenate([np.empty((0, 2), np.intp), *map(mesh.edges, tags)])
        run = mesh.nodes[edges[:, 1]] - mesh.nodes[edges[:, 0]]
        turn = left_of(run) / dot(run, run)[:, None]
        nodes, rows = np.unique(edges.ravel(), return_inverse=True)
        weights = np.repeat(norm(run), 2)
        weights /= np.bincount(rows, weights)[rows]
        # A node's slip is its own rotation less the mean of its edges'. Each end of an edge gives five terms.
        chords = np.column_stack([turn, -turn, np.ones(len(turn))]).repeat(2, axis=0)
        moving = (FREEDOMS * edges[:, [0, 0, 1, 1]] + [U, V, U, V]).repeat(2, axis=0)
        columns = np.column_stack([moving, FREEDOMS * edges.ravel() + RZ])
        entries = (weights[:, None] * chords).ravel(), (rows.repeat(5), columns.ravel())
        slip = sparse.csr_array(entries, shape=(len(nodes), size))
        return slip.T.tocsr() @ (DRILLING * mesh.draft.shell.rigidity * slip)

    def _ties(self, number: int) -> Ints:
        """(n, 2): the nodes that are at one place on a joint."""
        joint, nodes, stations = self.joints[number], [], []
        for plate in joint.shells:
            mesh = self.meshes[plate]
            own = np.unique(mesh.edges(joint_tag(mesh.draft.shell, number)))
            nodes.append(own + self.starts[plate])
            stations.append(joint.stations(mesh.draft.frame, mesh.nodes[own]))
        apart = np.abs(stations[0][:, None] - stations[1])
        nearest = apart.min(axis=0, initial=np.inf), apart.min(axis=1, initial=np.inf)[:, None]
        a, b = np.nonzero(((apart == nearest[0]) | (apart == nearest[1])) & (apart <= 2 * SNAP))
        return np.stack([nodes[0][a], nodes[1][b]], axis=1)
