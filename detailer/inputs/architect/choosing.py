"""Which of a layer's loops are meant. Refusals name the place as CAD shows it."""

import math
from collections.abc import Callable

import numpy as np
import shapely
from shapely import LineString, Polygon

from detailer.geometry.arrays import Point
from detailer.inputs.architect.closing import GAP, Linework, Loop
from detailer.inputs.architect.layers import Placing, Unusable

_MOST_NAMED = 5


def outline_among(work: Linework, placing: Placing, at: Point | None) -> tuple[Polygon, list[Polygon]]:
    """The one outermost loop, or the smallest round `at`; and the loops in it."""
    if at is None:
        outermost = _outermost([loop.polygon for loop in work.loops], 0.499)  # an opening may cut the outline
        holes = _outermost([loop.polygon for loop in work.loops if loop.polygon not in outermost])
        refuse_open(work, placing, lambda _: True, holes)
        faces = [face for loop in work.loops if loop.polygon in outermost for face in loop.parts or [loop.polygon]]
        if len(faces) != 1:
            places = ", ".join(inside(placing, face, holes) for face in faces[:_MOST_NAMED])
            count = f"{len(faces)} closed figures, round {places}" if faces else "no closed figure"
            raise Unusable(f"the layer has {count}. Add `at = [x, y]`, a point inside the one that is meant.")
        outline = outermost[0]
    else:
        outline = _round(work, placing, at, [face for loop in work.loops for face in loop.parts or [loop.polygon]])
    loops = [each for loop in work.loops for each in (loop.parts if outline in loop.parts else [loop.polygon])]
    within = [each for each in loops if each.area < outline.area and _overlap(each, outline)]
    holes = _outermost(within)
    core = outline.buffer(-GAP)
    refuse_open(work, placing, core.intersects, holes)
    for island in (each for each in within if all(hole.exterior.distance(each) > GAP for hole in holes)):
        raise Unusable(
            f"the figure at {placing.shown(island.exterior.coords[0])} lies inside another in the outline. If a frame "
            "was taken for the outline, add `at = [x, y]`, a point in the concrete; otherwise remove the figure."
        )
    return outline, holes


def openings_among(work: Linework, placing: Placing, at: Point | None, outline: Polygon) -> list[Polygon]:
    """The loops that reach into an outline, or the one round `at`. Marks inside an opening are not openings."""
    if at is not None:
        return [_round(work, placing, at, [loop.polygon for loop in _without_marks(work, outline)])]
    found = [loop.polygon for loop in _without_marks(work, outline)]
    refuse_open(work, placing, outline.buffer(-GAP).intersects, found)
    if not found:
        raise Unusable(
            f"the layer has no closed figure inside the element, read in {placing.unit}. "
            "Check `layer`, `unit` and `origin`, or remove this."
        )
    return found


def _without_marks(work: Linework, outline: Polygon) -> list[Loop]:
    reaching = [
        loop for loop in work.loops if _overlap(loop.polygon, outline) and not _overlap(outline, loop.polygon, 0.99)
    ]
    outermost = _outermost([loop.polygon for loop in reaching])
    return [loop for loop in reaching if loop.polygon in outermost]


def _round(work: Linework, placing: Placing, at: Point, figures: list[Polygon]) -> Polygon:
    point = shapely.Point(placing.local(np.array(at)))
    if around := [figure for figure in figures if figure.contains(point)]:
        return min(around, key=lambda figure: figure.area)
    refuse_open(work, placing, lambda line: bool(line.envelope.intersects(point)), [])
    raise Unusable(f"no closed figure lies round {placing.shown(point.coords[0])}. Correct `at`, or close the lines.")


def _overlap(figure: Polygon, other: Polygon, share: float = 0.0) -> bool:
    """Whether over this share of the figure, and more than a sliver, lies in the other."""
    if not figure.intersects(other):
        return False
    common = figure.intersection(other)
    return bool(common.area > share * figure.area and not common.buffer(-GAP / 2).is_empty)


def _outermost(figures: list[Polygon], share: float = 0.99) -> list[Polygon]:
    """Those that do not have over this share of them in a larger one, from left to right."""
    tree = shapely.STRtree(figures)
    kept = [
        figure
        for figure in figures
        if not any(figures[i].area > figure.area and _overlap(figure, figures[i], share) for i in tree.query(figure))
    ]
    return sorted(kept, key=lambda figure: np.round(figure.bounds).tolist())


def inside(placing: Placing, figure: Polygon, holes: list[Polygon]) -> str:
    rest = figure.difference(shapely.union_all(holes))
    return placing.shown((figure if rest.is_empty else rest).representative_point().coords[0])


def refuse_open(
    work: Linework, placing: Placing, matters: Callable[[shapely.Geometry], bool], holes: list[Polygon]
) -> None:
    """A line that closes nothing may be an opening with a gap. In an opening it is a mark, such as a cross."""
    marked = shapely.union_all(shapely.buffer(holes, GAP)) if work.strays or work.knots else None
    faults = [
        f"a polyline crosses or touches itself at {placing.shown(place)}. Draw it once round the edge."
        for area, place in work.knots
        if matters(area) and not (marked and marked.covers(area))
    ]
    strays = [stray for stray in work.strays if matters(stray) and not (marked and marked.covers(stray))]
    faults += dict.fromkeys(_gap(stray, work, placing) for stray in strays[:_MOST_NAMED])
    if faults:
        raise Unusable(*faults)


def _gap(stray: LineString, work: Linework, placing: Placing) -> str:
    ends = [line.coords[i] for line in work.strays for i in (0, -1)]
    pairs = [sorted((a, b)) for a in (stray.coords[0], stray.coords[-1]) for b in ends if a != b]
    a, b = min(pairs, key=lambda pair: math.dist(*pair), default=[stray.coords[0]] * 2)
    if math.dist(a, b) < stray.length / 2:
        what = f"the lines leave a gap of {math.dist(a, b):.0f} mm between {placing.shown(a)} and {placing.shown(b)}"
    else:
        what = f"the line from {placing.shown(stray.coords[0])} to {placing.shown(stray.coords[-1])} closes nothing"
    return f"{what}. Close the figure to within {GAP:g} mm, or move the line to another layer."
