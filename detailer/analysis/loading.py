"""Loads to nodal forces. Totals are those of the true geometry, wherever the mesh lines fall."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import shapely
from scipy import sparse
from shapely import Polygon

from detailer.analysis.elements import FREEDOMS, W
from detailer.analysis.mesh import ShellMesh
from detailer.analysis.segments import clipped
from detailer.codes.materials import CONCRETE_WEIGHT
from detailer.geometry.arrays import Floats, Ints, Point, norm
from detailer.model.errors import InputError
from detailer.model.loads import AreaLoad, LineLoad, Load, LoadCase, PointLoad, Weight

Lines = tuple[tuple[Point, Point], ...]
"""The start and the end of each."""


@dataclass(frozen=True, eq=False)
class LinePieces:
    """The short pieces that the stretches of some lines on a plate are cut into."""

    line: Ints
    share: Floats
    """Of its stretch."""
    stretch: Floats
    """The length of that."""
    at_nodes: sparse.csr_array
    """(piece, node): what each node takes of it."""


CutLines = Callable[[Lines], LinePieces]


def nodal_loads(mesh: ShellMesh, cases: Sequence[LoadCase]) -> Floats:
    """(node, freedom, case), in the grid's axes."""
    shell = mesh.draft.shell
    forces = np.zeros((len(mesh.nodes), FREEDOMS, len(cases)))
    weights = (mesh.shares * mesh.areas[:, None]).ravel() * shell.region.area / mesh.areas.sum()
    areas = np.bincount(mesh.elements.ravel(), weights).astype(float)
    cut = cache(partial(_line_pieces, mesh))  # many cases load the same lines
    for number, case in enumerate(cases):
        for load in (load for load in case.loads if isinstance(load, Weight)):
            weight = CONCRETE_WEIGHT * shell.thickness * areas + _pressing(mesh, load.carried, areas, cut, case.name)
            forces[:, :3, number] += np.outer(weight, (mesh.draft.frame.axes @ load.direction).round(12))
        forces[:, W, number] -= _pressing(mesh, case.loads, areas, cut, case.name)
    return forces


def spread(mesh: ShellMesh, shape: Polygon) -> Floats:
    """The nodes' shares of a unit force that is even over `shape`, a part of the plate in its own axes."""
    shape = mesh.draft.turned(shape)
    near = mesh.tree.query(shape)
    pieces = shapely.polygons(mesh.corners[near])
    shapely.prepare(shape)
    touched = shapely.intersects(shape, pieces)
    near, pieces = near[touched], pieces[touched]
    cut = ~shapely.contains(shape, pieces)
    pieces[cut] = shapely.intersection(pieces[cut], shape)
    areas = shapely.area(pieces)
    near, pieces, areas = near[areas > 0], pieces[areas > 0], areas[areas > 0]
    if not len(near):  # It is all on a thread of plate too thin to mesh.
        return np.asarray(mesh.interpolation(shapely.get_coordinates(shape.centroid)).sum(axis=0))
    values = mesh.shape_functions(near, shapely.get_coordinates(shapely.centroid(pieces)))
    weights = values * (areas / areas.sum())[:, None]
    return np.asarray(np.bincount(mesh.elements[near].ravel(), weights.ravel(), len(mesh.nodes)), float)


def on_plate(mesh: ShellMesh, shape: Polygon) -> Polygon:
    """The part of a shape that is in the analysis, without the lines and points where it only touches."""
    parts = shapely.get_parts(shape.intersection(mesh.draft.shell.region))
    return shapely.MultiPolygon([part for part in parts if part.area > 0])


def _pressing(mesh: ShellMesh, loads: Sequence[Load], areas: Floats, cut: CutLines, case: str) -> Floats:
    """The force that each node gets of those loads that are on its plate."""
    own = [load for load in loads if not isinstance(load, Weight) and load.plate == mesh.draft.shell.id]
    lines = [load for load in own if isinstance(load, LineLoad)]
    forces = np.zeros(len(areas))
    if lines:
        pieces = cut(tuple((load.start, load.end) for load in lines))
        intensities = np.array([load.intensity for load in lines])[pieces.line]
        forces += pieces.at_nodes.T @ (intensities * pieces.share * pieces.stretch)
    for load in (load for load in own if not isinstance(load, LineLoad)):
        forces += _spread_forces(mesh, load, areas, case)
    return forces


def _spread_forces(mesh: ShellMesh, load: AreaLoad | PointLoad, areas: Floats, case: str) -> Floats:
    if isinstance(load, AreaLoad):
        if load.region is None:
            return load.pressure * areas
        part = on_plate(mesh, load.region)
        return np.zeros(len(areas)) if part.is_empty else load.pressure * part.area * spread(mesh, part)
    part = on_plate(mesh, load.footprint)
    if part.is_empty:
        raise InputError(
            f"A point load of case {case} is outside the support lines of plate {load.plate}, or in an "
            "opening. Move it on to the plate."
        )
    return load.force * spread(mesh, part)


def _line_pieces(mesh: ShellMesh, lines: Lines) -> LinePieces:
    points, rows = [np.empty((0, 2))], [np.empty((0, 3))]
    for number, (first, last) in enumerate(lines):
        pieces = clipped(np.array(first, float), np.array(last, float), mesh.draft.shell.region)
        for start, end in pieces @ mesh.draft.turn.T:
            run = end - start
            # Cut at the grid lines, and finely enough for the triangles between them.
            cuts = [(mesh.lines[k] - start[k]) / run[k] for k in (0, 1) if abs(run[k]) > 1e-6]
            shares = np.unique(np.concatenate([np.linspace(0, 1, int(norm(run) / 10) + 2), *cuts]).clip(0, 1))
            points.append(start + (shares[1:] + shares[:-1])[:, None] / 2 * run)
            rows.append(np.column_stack(np.broadcast_arrays(number, np.diff(shares), norm(run))))
    line, share, stretch = np.concatenate(rows).T
    return LinePieces(line.astype(np.intp), share, stretch, mesh.interpolation(np.concatenate(points)))
