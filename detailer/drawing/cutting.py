"""Cuts the concrete and the bars of an element with any plane."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import get_args

import numpy as np
import shapely
from shapely.affinity import affine_transform

from detailer.geometry.arrays import Box, Floats, Frame, Vector, norm
from detailer.geometry.bends import centre_lines
from detailer.model.bars import MAIN, PROTRUDING, BarGroup, Role
from detailer.model.plate import Plate

FAR = 1e6
_BOTH_WAYS = np.array([[-FAR], [FAR]])
_LEAST_REACH = 60.0
_STRAIGHT = (*MAIN, "jamb", "edge", "diagonal", "sleeve")


@dataclass(frozen=True)
class Cut:
    """A section or a detail. The frame's x and y are the view's, and its z points at the viewer."""

    name: str
    plate: Plate
    """The plate whose views show where the cut is."""
    frame: Frame
    window: Box
    caption: str = ""
    """Of a detail."""
    roles: frozenset[str] = frozenset()
    """What a detail is about. Of other bars it shows only the meshes."""

    @property
    def upright(self) -> bool:
        """Whether the plate runs up the view."""
        return bool(abs(self.frame.axes[0] @ self.plate.frame.axes[2]) > 0.5)

    def seen(self, points: Floats) -> Floats:
        """Points (n, 3) in the plate's axes, as the view has them."""
        return self.frame.to_local(self.plate.frame.to_global(points))[..., :2]

    def in_plate(self, points: Floats) -> Floats:
        """Points (n, 2) of the view, in the plate's axes."""
        return self.plate.frame.to_local(self.frame.to_global(np.pad(points, ((0, 0), (0, 1)))))


@dataclass(frozen=True)
class CutBars:
    """What a cut shows of one group."""

    group: BarGroup
    dots: Floats
    """(n, 2): where bars pass through the plane."""
    lines: Floats
    """(n, point, 2): the bars that lie nearest to it, with their bends."""


def footprints(plate: Plate) -> list[tuple[str, shapely.Polygon]]:
    """The line supports and columns, by name."""
    lines = [(support.name, support.footprint) for support in plate.line_supports]
    return lines + [(column.name, column.footprint) for column in plate.columns]


def frame_through(plate: Plate, at: Floats, direction: Floats) -> Frame:
    """The plane square to a plate through a point of it. Up stays up, and a wall's outer face is below."""
    x, y, normal = plate.frame.axes
    if direction[0] < -1e-6 or (direction[0] < 1e-6 and direction[1] < 0):
        direction = -direction
    along = direction[0] * x + direction[1] * y
    origin = plate.frame.to_global([*(at - (at @ direction) * direction), 0])
    if not plate.wall:
        axes = along, normal
    elif abs(direction[1]) > abs(direction[0]):
        axes = -normal, along * np.sign(direction[1])
    else:
        axes = along, -normal
    return Frame(_vector(origin), _vector(axes[0]), _vector(axes[1]))


def _vector(array: Floats) -> Vector:
    return float(array[0]), float(array[1]), float(array[2])


def cut_prism(frame: Frame, plate: Plate, base: shapely.Geometry, low: float, high: float) -> shapely.Geometry:
    """The cut through a prism that stands on a shape in the plate's plane, from z = low to z = high."""
    origin = plate.frame.to_local(frame.origin)
    u, v = frame.axes[:2] @ plate.frame.axes.T
    slope, flat = np.array([u[2], v[2]]), np.array([u[:2], v[:2]]).T

    def in_view() -> shapely.Geometry:
        back = np.linalg.inv(flat)
        return affine_transform(base, [*back.ravel(), *(-back @ origin[:2])])

    steepness = norm(slope)
    if steepness < 1e-9:  # the cut is parallel to the plate
        return in_view() if low <= origin[2] <= high else shapely.Polygon()
    rise, run = slope / (slope @ slope), np.array([slope[1], -slope[0]]) / steepness
    sides = (low - origin[2]) * rise, (high - origin[2]) * rise
    if abs(u[0] * v[1] - u[1] * v[0]) > 1e-6:  # it is oblique
        return in_view().intersection(_band(sides, -FAR * run, FAR * run))
    trace = flat @ run
    crossed = base.intersection(shapely.linestrings(origin[:2] + _BOTH_WAYS * trace))
    pieces = [crossed] if isinstance(crossed, shapely.LineString) else shapely.get_parts(crossed)
    spans = [(shapely.get_coordinates(piece) - origin[:2]) @ trace for piece in pieces if piece.length > 0]
    bands = [_band(sides, span.min() * run, span.max() * run) for span in spans]
    return bands[0] if len(bands) == 1 else shapely.union_all(bands)


def _band(sides: tuple[Floats, Floats], start: Floats, end: Floats) -> shapely.Polygon:
    return shapely.polygons(np.array([sides[0] + start, sides[0] + end, sides[1] + end, sides[1] + start]))


def cut_concrete(frame: Frame, plates: Sequence[Plate]) -> shapely.Geometry:
    parts = [cut_prism(frame, p, p.concrete, -p.thickness / 2, p.thickness / 2) for p in plates]
    return shapely.union_all(parts, grid_size=0.01).simplify(0.01)


def cut_bars(cut: Cut, groups: Sequence[BarGroup], concrete: shapely.Geometry) -> list[CutBars]:
    """The groups that a section shows, or a detail: the meshes, and the bars that it is about."""
    groups = [group for group in groups if not cut.caption or group.role in (*MAIN, *cut.roles)]
    if not groups:
        return []
    shapely.prepare(concrete)
    points = cut.frame.to_local(np.concatenate([group.paths.reshape(-1, 3) for group in groups]))
    firsts = np.cumsum([0, *(group.paths.size // 3 for group in groups[:-1])])
    low, high = np.minimum.reduceat(points, firsts), np.maximum.reduceat(points, firsts)
    reach = np.array([_reach(group) for group in groups])
    near = (low[:, 2] <= reach) & (high[:, 2] >= -reach)
    near &= (low[:, :2] <= cut.window[2:]).all(axis=1) & (high[:, :2] >= cut.window[:2]).all(axis=1)
    found = (
        _cut_group(group, points[first : first + group.paths.size // 3], cut.window, concrete)
        for group, first in compress(zip(groups, firsts.tolist(), strict=True), near.tolist())
    )
    # In a detail, the dots of bent bars would be those of another edge.
    dotted = _STRAIGHT if cut.caption else get_args(Role)
    return [bars for bars in found if len(bars.lines) or (len(bars.dots) and bars.group.role in dotted)]


def _reach(group: BarGroup) -> float:
    """How far from the plane a bar may lie and still stand for its group."""
    if len(group.paths) < 2 or not group.spacing:
        return _LEAST_REACH
    # Dowels and starters step aside for other bars, which widens some of their gaps.
    share = 0.8 if group.role in PROTRUDING else 0.55
    return max(share * max(group.spacing), _LEAST_REACH)


def _cut_group(group: BarGroup, points: Floats, window: Box, concrete: shapely.Geometry) -> CutBars:
    """`points` are those of the group's paths, in the cut's frame."""
    paths = points.reshape(group.paths.shape)
    steps = paths[:, 1:] - paths[:, :-1]
    lying = (np.abs(steps[..., 2] / norm(steps)) < (0.02 if group.role in _STRAIGHT else 0.72)).all(axis=1)
    count = np.count_nonzero(lying)
    # The tail of a hook, cut on its own, would pass for a bar of the mesh.
    dotted = count < len(paths) and group.role not in ("link", "chair")
    dots = _dots(paths[~lying] if count else paths, window) if dotted else np.empty((0, 2))
    near = _nearest(group, paths[lying], window, concrete) if count else paths[:0]
    lines = centre_lines(near, group.diameter, group.mandrel, 8)[..., :2] if len(near) else np.empty((0, 2, 2))
    return CutBars(group, dots, lines)


def _dots(paths: Floats, window: Box) -> Floats:
    """Where bars pass through the plane, within the window."""
    behind = paths[..., 2] < 0
    bars, legs = (behind[:, :-1] != behind[:, 1:]).nonzero()
    a, b = paths[bars, legs], paths[bars, legs + 1]
    dots = (a + (b - a) * (a[:, 2] / (a[:, 2] - b[:, 2]))[:, None])[:, :2]
    return np.asarray(dots[((dots >= window[:2]) & (dots <= window[2:])).all(axis=1)])


def _nearest(group: BarGroup, paths: Floats, window: Box, concrete: shapely.Geometry) -> Floats:
    """The bar, or the row of links or chairs, that stands for the group in this plane."""
    middles = paths[..., 2].sum(axis=1) / paths.shape[1]
    close = (np.abs(middles) <= _reach(group)).nonzero()[0]
    if not len(close):
        return paths[:0]
    flat = paths[close, :, :2]
    lines = shapely.linestrings(flat)
    # A bar that passes beside an opening must not be drawn across the cut through that opening.
    share, held = 0.1 if group.role in PROTRUDING else 0.9, shapely.contains(concrete, lines)
    if len(partly := lines[~held]):
        held[~held] = shapely.length(shapely.intersection(partly, concrete)) >= share * shapely.length(partly)
    seen = close[held & ((flat.min(axis=1) <= window[2:]) & (flat.max(axis=1) >= window[:2])).all(axis=1)]
    if not len(seen):
        return paths[:0]
    nearest = seen[np.abs(middles[seen]).argmin()]
    if len(group.spacing) < 2:
        return np.asarray(paths[nearest : nearest + 1])
    return np.asarray(paths[seen[np.abs(middles[seen] - middles[nearest]) < 0.45 * min(group.spacing)]])
