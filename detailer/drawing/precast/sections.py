"""Sections through a precast wall's own bars."""

from dataclasses import dataclass

import numpy as np
import shapely

from detailer.drawing.callouts import mark_of
from detailer.drawing.canvas import Canvas
from detailer.drawing.labels import Label
from detailer.drawing.placing import LEVEL, UPRIGHT, spots_at
from detailer.drawing.primitives import Panel
from detailer.drawing.wording import Words
from detailer.geometry import arrays
from detailer.geometry.arrays import Floats
from detailer.geometry.bends import centre_lines
from detailer.model.bars import BarGroup
from detailer.model.element import Element
from detailer.model.precast import WallSpec

_BEYOND = 320.0
"""How far from the cut a link or a loop is still drawn."""
_END, _TOP = 420.0, 620.0


@dataclass(frozen=True)
class WallCut:
    """Where a precast wall is cut for a section."""

    name: str
    axis: int
    """The one that the cut is square to: 0 for a vertical section."""
    at: float
    reach: tuple[float, float]
    """Along the other axis."""


def layer_of(group: BarGroup) -> str:
    return {"mesh": "bar_base", "base": "bar_base", "edge": "bar_additional", "jamb": "bar_additional"}.get(
        group.role, "bar_other"
    )


def cuts_of(wall: WallSpec) -> list[WallCut]:
    """The widest opening's lintel, or else the top; the left end; and a column other than that."""
    widest = max(wall.lintels, key=lambda lintel: lintel.hole.width, default=None)
    upright = WallCut("A", 0, wall.length * 0.42, (max(wall.height - _END, 0), wall.height))
    if widest:
        hole = widest.hole
        upright = WallCut("A", 0, hole.left + 0.3 * hole.width, (hole.top, min(widest.top, wall.height)))
    columns = [pier for pier in wall.piers[1:] if pier.column]
    cuts = [upright]
    for name, pier in zip("BC", [wall.piers[0], *columns], strict=False):
        low = max((hole.bottom for hole in pier.holes), default=0.0)
        high = min((hole.top for hole in pier.holes), default=wall.height)
        right = pier.right if pier.column or pier.width <= _TOP else pier.left + _END
        cuts.append(WallCut(name, 1, low + 0.4 * (high - low), (pier.left, right)))
    return cuts


@dataclass(frozen=True)
class _View:
    """The outer face is at the bottom, or on the left."""

    canvas: Canvas
    cut: WallCut

    def flat(self, along: Floats | float, z: Floats | float) -> Floats:
        pair = np.broadcast_arrays(along, np.negative(z))
        return self.canvas.paper(np.stack(pair if self.cut.axis else pair[::-1], axis=-1))


def section(element: Element, wall: WallSpec, cut: WallCut, scale: int, words: Words) -> Panel:
    canvas, half, (low, high) = (
        Canvas(scale if cut.reach[1] - cut.reach[0] <= 700 else 20),
        wall.thickness / 2,
        cut.reach,
    )
    view, edges = _View(canvas, cut), []
    for z in (-half, half):
        canvas.line(view.flat(np.array(cut.reach), z), "concrete")
    for end in cut.reach:
        on_edge = wall.plate.concrete.boundary.distance(shapely.Point((end, cut.at) if cut.axis else (cut.at, end))) < 1
        across = np.array([-half, half]) * (1 if on_edge else 1.2)
        canvas.line(view.flat(end, across), "concrete" if on_edge else "break")
        edges += [end] * on_edge
    seen, stops = _bars(view, element, wall)
    along, across = (LEVEL, UPRIGHT) if cut.axis else (UPRIGHT, LEVEL)
    start, out = (high, 6 + 8 * (high == wall.length)) if cut.axis else (low, -6)
    canvas.dimension(view.flat(start, half), view.flat(start, -half), view.flat(start, 0.0) + out * along, across)
    places = np.unique(np.round([*edges, *stops]))
    canvas.chain(view.flat(places, -half), view.flat(low, -half) + (4 if cut.axis else 6) * across, along)
    for mark, anchors in seen.items():
        canvas.label(Label("", mark), anchors[:6], turn=False)
    place = view.flat(low + np.array([0.5, 0.2, 0.8]) * (high - low), half + 3 * (canvas.scale or 1))
    canvas.label(Label(words("short.outer"), height=2.0), place[:1], spots_at(place, LEVEL), turn=False)
    return canvas.finish(words("views.section", name=cut.name), f"{cut.name}–{cut.name} 1:{canvas.scale}")


def _bars(view: _View, element: Element, wall: WallSpec) -> tuple[dict[str, Floats], list[float]]:
    """Draws them. Gives where to point at each mark, and what to dimension along the section."""
    canvas, cut, (low, high) = view.canvas, view.cut, view.cut.reach
    beyond = (100 * (end == edge) * cut.axis for end, edge in zip(cut.reach, (0, wall.length), strict=True))
    window = low - next(beyond), -wall.thickness, high + next(beyond), wall.thickness
    seen: dict[str, list[Floats]] = {}
    stops: list[float] = []
    for group in element.groups:
        dots, lines = _seen(group, cut)
        if len(dots):
            with canvas.marking(mark_of(group)):
                canvas.dots(view.flat(*dots.T), max(group.diameter / 2 / (canvas.scale or 1), 0.3), layer_of(group))
            seen.setdefault(mark_of(group), []).append(view.flat(*dots.T))
            stops += dots[:, 0].tolist() * (group.role in ("edge", "jamb"))
        for line in lines:
            stops += [line[:, 0].min() - group.diameter / 2] * bool(line[:, 0].min() < 0)
            for part in shapely.get_parts(shapely.clip_by_rect(shapely.LineString(line), *window)):
                corners = view.flat(*shapely.get_coordinates(part).T)
                with canvas.marking(mark_of(group)):
                    canvas.line(corners, "range" if group.role == "mesh" else layer_of(group))
                longest = int(arrays.norm(np.diff(corners, axis=0)).argmax())
                tip = (
                    corners[corners[:, 0].argmin()] if line[:, 0].min() < 0 else corners[longest : longest + 2].mean(0)
                )
                seen.setdefault(mark_of(group), []).append(tip[None])
    return {mark: np.vstack(points) for mark, points in seen.items()}, stops


def _seen(group: BarGroup, cut: WallCut) -> tuple[Floats, list[Floats]]:
    """As (along, z): the bars that the cut crosses, and the nearest of those that lie in its plane."""
    paths, other, (low, high) = arrays.UPRIGHT.to_local(group.paths), 1 - cut.axis, cut.reach
    offsets = paths[..., cut.axis] - cut.at
    if np.ptp(offsets[0]) < 1:
        near = (
            (np.abs(offsets[:, 0]) <= (max(group.spacing, default=0) / 2 if group.face else _BEYOND))
            & (paths[..., other].min(axis=1) < high)
            & (paths[..., other].max(axis=1) > low)
        )
        if not near.any() or group.role not in ("link", "joint-loop", "mesh", "base"):
            return np.zeros((0, 2)), []
        nearest = paths[near][[np.abs(offsets[near, 0]).argmin()]]
        return np.zeros((0, 2)), list(centre_lines(nearest, group.diameter, group.mandrel, 4)[..., [other, 2]])
    if group.role in ("link", "joint-loop"):
        return np.zeros((0, 2)), []
    crossed = (offsets[:, :-1] <= 0) != (offsets[:, 1:] <= 0)
    first, second, before = paths[:, :-1][crossed], paths[:, 1:][crossed], offsets[:, :-1][crossed]
    dots = (first + (second - first) * (before / (before - offsets[:, 1:][crossed]))[:, None])[:, [other, 2]]
    return dots[(dots[:, 0] >= low) & (dots[:, 0] <= high)], []
