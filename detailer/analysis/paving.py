"""Covers a plate with the grid's rectangles, and with triangles where its lines leave the grid."""

import numpy as np
import shapely
from shapely import Polygon

from detailer.analysis.draft import BOUNDARY, Draft
from detailer.analysis.mesh import ShellMesh, cell_values, parted, side_keys, sides_of, twins_of
from detailer.analysis.outline import Outline
from detailer.analysis.segments import SNAP, left_of, unit
from detailer.analysis.triangles import Inside, fill
from detailer.geometry.arrays import Floats, Ints, Mask, norm
from detailer.model.errors import InputError

CLEARANCE = 1.17
"""Rectangles keep this share of the mesh size away from an edge that is off the grid."""


def line_numbers(lines: Floats, positions: Floats, tolerance: float = 1e-6) -> Ints:
    """The grid line that each position is on, or -1."""
    nearest = np.searchsorted((lines[1:] + lines[:-1]) / 2, positions)
    return np.where(np.abs(lines[nearest] - positions) < tolerance, nearest, -1)


def pave(draft: Draft, outline: Outline, lines: tuple[Floats, Floats], size: float) -> ShellMesh:
    region, pairs = outline.region(), outline.pairs
    xs, ys = lines
    i, j = (line_numbers(lines[axis], outline.points[:, axis]) for axis in (0, 1))
    on_grid = (i >= 0) & (j >= 0)
    regular = on_grid[pairs].all(axis=1) & (np.ptp(i[pairs], axis=1) + np.ptp(j[pairs], axis=1) == 1)
    off_grid = outline.points[pairs[~regular]]
    kept = _clear_cells(lines, region, off_grid, CLEARANCE * size)
    cells = np.where(kept, np.cumsum(kept).reshape(kept.shape) - 1, -1)

    grid = np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=-1).reshape(-1, 2)
    nodes = np.concatenate([grid, outline.points])
    numbers = np.where(on_grid, i * len(ys) + j, len(grid) + np.arange(len(i)))
    column, row = np.nonzero(kept)
    elements = (column * len(ys) + row)[:, None] + np.array([0, len(ys), len(ys) + 1, 1])
    if np.diff(xs)[column] @ np.diff(ys)[row] < region.area * (1 - 1e-10):

        def uncovered(points: Floats) -> Mask:
            return np.asarray(shapely.contains_xy(region, *points.T) & (cell_values(lines, cells, points) < 0))

        nodes, elements = _with_triangles(nodes, elements, numbers[pairs], off_grid, uncovered, size)

    tagged = _tagged_sides(outline, numbers, elements)
    # Parts that touch only at a point carry nothing across it.
    elements, old = parted(elements, twins_of(elements), np.empty(0, np.intp))
    mesh = ShellMesh(draft, nodes[old], elements, lines, cells, tagged)
    _verify(mesh, region)
    return mesh


def _clear_cells(lines: tuple[Floats, Floats], region: Polygon, off_grid: Floats, clearance: float) -> Mask:
    xs, ys = lines
    kept = shapely.contains_xy(region, (xs[1:] + xs[:-1])[:, None] / 2, (ys[1:] + ys[:-1])[None] / 2)
    kept[[0, -1]] = kept[:, [0, -1]] = False
    if len(off_grid):
        i, j = np.nonzero(kept)
        tree = shapely.STRtree(shapely.box(xs[i], ys[j], xs[i + 1], ys[j + 1]))
        near = tree.query(shapely.linestrings(off_grid), "dwithin", clearance)[1]
        kept[i[near], j[near]] = False
    return np.asarray(kept)


def _with_triangles(
    nodes: Floats, rectangles: Ints, edges: Ints, off_grid: Floats, uncovered: Inside, size: float
) -> tuple[Floats, Ints]:
    if len(rectangles):
        sides, count = sides_of(rectangles), len(nodes)
        exposed = sides[twins_of(rectangles) < 0]
        # A line with rectangles or nothing on both of its sides does not bound any triangle.
        shared = np.isin(side_keys(exposed, count), side_keys(edges, count))
        paved = np.isin(side_keys(edges, count), side_keys(sides, count))
        start, end = nodes[exposed.T]
        open_side = uncovered((start + end) / 2 - 0.01 * left_of(unit(end - start)))
        edges = np.concatenate([edges[~paved], exposed[~shared | open_side]])
    used, local = np.unique(edges, return_inverse=True)
    points, triangles = fill(nodes[used], local.reshape(-1, 2), off_grid, uncovered, size)
    numbers = np.r_[used, len(nodes) + np.arange(len(points) - len(used))]
    padded = numbers[triangles[:, [0, 1, 2, 2]]]
    return np.concatenate([nodes, points[len(used) :]]), np.concatenate([rectangles, padded])


def _tagged_sides(outline: Outline, numbers: Ints, elements: Ints) -> dict[int, Ints]:
    count = max(numbers.max(), elements.max()) + 1
    sides = sides_of(elements)
    on_outline = np.zeros(count, bool)
    on_outline[numbers] = True
    near = np.flatnonzero(on_outline[sides[:, 0]] & on_outline[sides[:, 1]])
    keys = side_keys(sides[near], count)
    tags = {tag for tags in outline.edges.values() for tag in tags}
    return {tag: near[np.isin(keys, side_keys(numbers[outline.tagged(tag)], count))] for tag in tags}


def _verify(mesh: ShellMesh, region: Polygon) -> None:
    """Refuse a mesh that is not the plate: with a gap, an overlap, a crack, or a slit closed."""
    shell, twins = mesh.draft.shell, mesh.twins
    lengths = norm(np.diff(mesh.nodes[mesh.sides], axis=1)[:, 0])
    area = float(mesh.areas.sum())
    sound = (
        mesh.areas.min() > 0
        and abs(area - region.area) < 1e-7 * area
        and abs(lengths[twins < 0].sum() - region.length) < 1e-7 * region.length
        and abs(area - shell.region.area) < min(SNAP * shell.region.length, 0.02 * area)
    )
    if not sound:
        raise InputError(
            f"Plate {shell.id} could not be meshed: the elements cover {area / 1e6:.4f} m² of its "
            f"{shell.region.area / 1e6:.4f} m². Remove parts and gaps that are only a few mm wide."
        )
    closed = mesh.tagged[BOUNDARY][twins[mesh.tagged[BOUNDARY]] >= 0]
    if lengths[closed].sum() / 2 > shell.thickness:
        x, y = mesh.nodes[mesh.sides[closed[0], 0]] @ mesh.draft.turn
        raise InputError(
            f"Plate {shell.id} has a slit of {SNAP:g} mm or less at ({x:.0f}, {y:.0f}). Widen or remove it."
        )
