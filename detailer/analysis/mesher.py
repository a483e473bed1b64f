"""Meshes plates together, so that they have the same nodes along their joints."""

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from detailer.analysis.draft import BOUNDARY, Draft, draft, joint_tag
from detailer.analysis.grading import Grading
from detailer.analysis.grid import Axis, grid_axes
from detailer.analysis.joints import ShellJoint
from detailer.analysis.mesh import ShellMesh
from detailer.analysis.outline import Outline
from detailer.analysis.paving import line_numbers, pave
from detailer.analysis.segments import SNAP, TOUCH
from detailer.analysis.sizing import limit_elements
from detailer.analysis.structure import Shell
from detailer.geometry.arrays import Floats, norm
from detailer.model.errors import InputError
from detailer.model.loads import PlateLoad

Lines = tuple[Floats, Floats]


def mesh_shells(
    shells: Sequence[Shell], joints: Sequence[ShellJoint], size: float, loads: Sequence[PlateLoad] = ()
) -> list[ShellMesh]:
    """`loads` only tell where to refine."""
    limit_elements(sum(shell.region.area / size**2 + shell.region.length / size for shell in shells), size)
    drafts = [draft(index, shell, joints) for index, shell in enumerate(shells)]
    axes = grid_axes([d.frame for d in drafts], size)
    outlines = [_aligned_outline(d, a, size) for d, a in zip(drafts, axes, strict=True)]
    gradings = [Grading(d, outline, size) for d, outline in zip(drafts, outlines, strict=True)]
    for grading, pair in zip(gradings, axes, strict=True):
        grading.ask(pair, [load for load in loads if load.plate == grading.draft.shell.id])
    grids = [_grid(grading, pair) for grading, pair in zip(gradings, axes, strict=True)]
    limit_elements(sum(_cell_count(g, lines) for g, lines in zip(gradings, grids, strict=True)), size)

    for outline, lines in zip(outlines, grids, strict=True):
        _divide_on_grid(outline, lines)
    _share_nodes(drafts, outlines, joints)
    for grading, lines in zip(gradings, grids, strict=True):
        count = len(grading.outline.points)
        _divide_off_grid(grading, lines)
        grading.outline.face_across_gaps()
        if len(grading.outline.points) > count:
            _share_nodes(drafts, outlines, joints)
    return [pave(*parts, size) for parts in zip(drafts, outlines, grids, strict=True)]


def _aligned_outline(plate: Draft, axes: tuple[Axis, Axis], size: float) -> Outline:
    """Give the edges that run along the grid a grid line each, and move what nearly touches them on to it."""
    segments = plate.segments.copy()
    run = np.abs(segments[:, 1] - segments[:, 0])
    lengths = norm(run)
    level = (run <= SNAP) & (run < 0.01 * lengths[:, None])
    ends = [segments[level[:, axis]].reshape(-1, 2) for axis in (0, 1)]
    points = shapely.STRtree(shapely.points(segments.reshape(-1, 2)))
    # Supports come first, so that it is an opening that moves to a support and not the other way.
    order = np.lexsort((-lengths.round(3), plate.tags == BOUNDARY, ~level.any(axis=1)))
    for axis in (0, 1):
        # A short edge without a square corner is a facet of a curve, and is not worth a line.
        square = (KDTree(ends[1 - axis]).query(segments)[0] <= SNAP).any(axis=1)
        wanted = level[:, axis] & (square | (lengths > 2 * size))
        placed = np.zeros(2 * len(segments), bool)
        for index in order[wanted[order]]:
            line = axes[axis].require(float(plate.segments[index, :, axis].mean()))
            near = points.query(shapely.LineString(plate.segments[index]), "dwithin", SNAP)
            own = norm(plate.segments[near // 2, near % 2, None] - plate.segments[index]).min(axis=1) < TOUCH
            near = near[~placed[near] & (own | (np.abs(segments[near // 2, near % 2, axis] - line) <= SNAP))]
            segments[near // 2, near % 2, axis], placed[near] = line, True
    outline = Outline(segments[order], plate.tags[order]) if lengths.max() > 2 * SNAP else None
    if outline is None or outline.region().is_empty:
        raise InputError(f"Plate {plate.shell.id} is only a few mm wide. Check that its lengths are in mm.")
    return outline


def _grid(grading: Grading, axes: tuple[Axis, Axis]) -> Lines:
    x0, y0, x1, y1 = grading.region.bounds
    return axes[0].lines(x0, x1), axes[1].lines(y0, y1)


def _cell_count(grading: Grading, lines: Lines) -> float:
    """About the number of elements; the empty cells of a sparse plate cost a little too."""
    filled = grading.region.area / grading.region.envelope.area
    return float(len(lines[0]) * len(lines[1]) * max(filled, 0.03))


def _divide_on_grid(outline: Outline, lines: Lines) -> None:
    """Put a node wherever a grid line crosses an edge that runs along another."""
    numbers = np.stack([line_numbers(lines[k], outline.points[:, k], TOUCH) for k in (0, 1)], axis=1)
    for axis in (0, 1):
        on_line = numbers[:, axis] >= 0
        outline.points[on_line, axis] = lines[axis][numbers[on_line, axis]]
    for a, b in list(outline.edges):
        for across in np.flatnonzero((numbers[a] == numbers[b]) & (numbers[a] >= 0))[:1]:
            along = 1 - across
            crossing, (start, end) = lines[along], outline.points[[a, b], along]
            keep = (crossing > min(start, end)) & (crossing < max(start, end))
            for position in outline.points[[a, b], along][numbers[[a, b], along] < 0]:
                keep &= np.abs(crossing - position) > np.maximum(0.4 * np.gradient(crossing), SNAP)
            points = np.tile(outline.points[a], (int(keep.sum()), 1))
            points[:, along] = crossing[keep][:: 1 if start < end else -1]
            outline.divide((a, b), points)


def _divide_off_grid(grading: Grading, lines: Lines) -> None:
    outline, pairs = grading.outline, grading.outline.pairs
    numbers = np.stack([line_numbers(lines[k], outline.points[:, k]) for k in (0, 1)], axis=1)[pairs]
    on_grid = ((numbers[:, 0] == numbers[:, 1]) & (numbers[:, 0] >= 0)).any(axis=1)
    for a, b in pairs[~on_grid].tolist():
        # A joint that has the other plate's nodes keeps them: more would break that plate's rectangles.
        joined = max(outline.edges[a, b]) >= joint_tag(grading.draft.shell, 0)
        if not joined or norm(outline.points[b] - outline.points[a]) > 1.5 * grading.size:
            outline.divide((a, b), grading.sloping_points((a, b)))


def _share_nodes(drafts: Sequence[Draft], outlines: Sequence[Outline], joints: Sequence[ShellJoint]) -> None:
    """Give each plate the nodes that the other has on a joint. Three plates on a line take more rounds."""
    changed = True
    while changed:
        changed = False
        for number, joint in enumerate(joints):
            pairs = {k: outlines[k].tagged(joint_tag(drafts[k].shell, number)) for k in joint.shells}
            ends = {k: joint.stations(drafts[k].frame, outlines[k].points[pairs[k]]) for k in joint.shells}
            for k, other in (joint.shells, joint.shells[::-1]):
                offered = np.unique(ends[other])
                low, high = np.sort(ends[k]).T
                new = (offered > low[:, None] + SNAP) & (offered < high[:, None] - SNAP)
                for edge in np.flatnonzero(new.any(axis=1)):
                    (start, end), (p, q) = ends[k][edge], outlines[k].points[pairs[k][edge]]
                    shares = np.sort((offered[new[edge]] - start) / (end - start))
                    outlines[k].divide(tuple(pairs[k][edge].tolist()), p + shares[:, None] * (q - p))
                    changed = True
