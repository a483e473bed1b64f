"""Where the bars of a plan end at slanting and curved edges. The plan draws only one bar of each group."""

import math

import numpy as np
import shapely

from detailer.design.rules import Rules
from detailer.drawing.placing import square_to
from detailer.geometry.arrays import Floats, Mask
from detailer.model.plate import LARGEST_FRAMED, Edge, Opening, Plate
from detailer.readback.lines import SQUARE, following, nearest_side, slants
from detailer.readback.plates.callouts import PlanCallout
from detailer.readback.record import Record

_COARSEST_STEP = 100
"""mm to which the lengths of a stepped series are rounded, at the most."""
_FURTHEST_MOVE = 1000.0
"""mm beyond the spread of a series' lengths that an end may move to find its edge."""
_LEAST_SINE, _NOISE = 0.2, 2.0
"""A bar meets its edge at no flatter an angle than this; and the mm by which drawn lengths are uncertain."""
_WITH_ITS_LAP = 1.5
"""Diameters to the side of a bar that need cover too, for a bar that may be tied beside it."""
_SHORT_OF_EDGE = 400.0
"""mm from an edge within which a base bar is taken to end at it."""
_AT_COVER = 10.0
"""mm beyond its cover within which a bar's end lies at an edge."""


def along_edges(drawn: PlanCallout, ends: Floats, shown: int, rules: Rules, record: Record) -> Floats:
    """The heads and tips of a group's bars, which `ends` has level with the one that is `shown`.

    The ends of a stepped series follow their edges. Equal bars follow a slanting edge whole.
    """
    along = drawn.figures[0].along
    moves = [_moves(drawn, ends, shown, end, rules) for end in (0, 1)]
    if drawn.stepped:
        return _stepped(drawn, ends, shown, moves, rules, record)
    shifts = [move for move in moves if move is not None]
    if not shifts or (not drawn.row.legs and _held_by_square_edge(drawn, ends[shown], rules)):
        return ends
    return np.asarray(ends + np.mean(shifts, axis=0)[:, None, None] * along)


def _moves(drawn: PlanCallout, ends: Floats, shown: int, end: int, rules: Rules) -> Floats | None:
    """How far along the bars one end of each must move to be as far from its edge as the shown one.

    None if that end follows no edge.
    """
    plate, along, bent, point = rules.described, drawn.figures[0].along, bool(drawn.row.legs), ends[shown, end]
    if (end and bent) or not (drawn.stepped or slants(plate, point, along)):
        return None
    if not (drawn.stepped or bent) and _round_hole_at(plate, point):
        return None
    reach = rules.edge_reach + max(side.bearing for side in plate.sides) * plate.jointed
    if not plate.outline.contains(shapely.Point(point)):
        reach = np.inf
    most = drawn.lengths[1] - drawn.lengths[0] + _FURTHEST_MOVE if drawn.stepped else np.inf
    way, hole = 1 if end else -1, _round_hole_at(plate, point)
    if hole and drawn.plan.frames_holes and hole.size <= LARGEST_FRAMED:
        return None
    if hole and not drawn.stepped:
        most = hole.size
    moves = following(plate if hole else rules.plate, ends[:, end], way * along, shown, reach, most)
    return None if moves is None else way * moves


def _round_hole_at(plate: Plate, point: Floats) -> Opening | None:
    """The round opening whose edge is the nearest one to a point, if any."""
    name = nearest_side(plate, point).name
    return next((opening for opening in plate.openings if opening.diameter and opening.name == name), None)


def _held_by_square_edge(drawn: PlanCallout, bar: Floats, rules: Rules) -> bool:
    """Whether one end of a bar lies at an edge that is square to it, so that equal bars stay in line.

    It is there if it lies at the cover. A base bar may also stop short, in the lap with the edge's U-bars.
    """
    along, sides = drawn.figures[0].along, [(nearest_side(rules.plate, end), shapely.Point(end)) for end in bar]
    near = _SHORT_OF_EDGE if "base" in drawn.row.roles else rules.cover + _AT_COVER
    return any(abs(side.inward @ along) > SQUARE and side.line.distance(end) < near for side, end in sides)


def _stepped(
    drawn: PlanCallout, ends: Floats, shown: int, moves: list[Floats | None], rules: Rules, record: Record
) -> Floats:
    """The bars of a stepped series. An end at a square edge stays in line, and a slanting one takes the rounding."""
    along, (least, most) = drawn.figures[0].along, drawn.lengths
    followed = ends + np.column_stack([np.zeros(len(ends)) if m is None else m for m in moves])[..., None] * along
    reached, following_ends = np.diff(followed @ along)[:, 0], np.array([move is not None for move in moves])
    if not drawn.row.legs and reached.max() - most > _COARSEST_STEP + (most - least) / 5:
        span = f"{reached.min():.0f}...{reached.max():.0f}"
        note = f"between the edges that they run to, its bars would be {span} mm long."
        drawn.disagrees(note, (most, round(reached.max()), "mm"), record)
    sides = [[nearest_side(rules.described, end) for end in bar] for bar in followed]
    sines = np.abs(np.array([[side.inward for side in pair] for pair in sides]) @ along)
    loose = following_ends & (sines < SQUARE)
    if drawn.row.legs or not loose.any():
        return _cut_to(followed, np.clip(reached, min(least, _AT_COVER), most), following_ends, along)
    loose = np.where(loose.any(axis=1, keepdims=True), loose, loose.any(axis=0))
    per_sine = loose / np.maximum(sines, _LEAST_SINE)
    room = [
        [_to_cover(side, end, drawn, rules) for side, end in zip(*bar, strict=True)]
        for bar in zip(sides, followed, strict=True)
    ]
    lengths = _rounded(drawn, reached, (per_sine * room).sum(axis=1), per_sine.sum(axis=1), shown).clip(max=most)
    bars = _with_cover(drawn, followed, lengths, loose, rules)
    if following_ends.all():
        return bars
    # One that its edge leaves shorter than any of the series runs on at its other end, in the field.
    return _cut_to(bars, np.maximum(np.diff(bars @ along)[:, 0], least), ~following_ends, along)


def _to_cover(side: Edge, end: Floats, drawn: PlanCallout, rules: Rules) -> float:
    """How much nearer to its edge a bar could end."""
    size, along = drawn.called.diameter, drawn.figures[0].along
    least = rules.cover_to(size) + _WITH_ITS_LAP * size * abs(float(side.tangent @ along))
    return float((end - side.start) @ side.inward) - least


def _with_cover(drawn: PlanCallout, ends: Floats, lengths: Floats, loose: Mask, rules: Rules) -> Floats:
    """The bars at these lengths, or a step shorter where one that is made longer would lose its cover."""
    along, size = drawn.figures[0].along, drawn.called.diameter
    reached, tips = np.diff(ends @ along)[:, 0], _cut_to(ends, lengths, loose, along)
    sides = tips[..., None, :] + np.outer([-size / 2, size / 2], square_to(along))
    covered = shapely.intersects_xy(rules.inset(rules.cover_to(size)), *sides.T).T.all(axis=2)
    bare = (loose & ~covered).any(axis=1) & (lengths > reached + _NOISE)
    shorter = np.maximum(lengths - _step(drawn), np.minimum(drawn.lengths[0], reached))
    return _cut_to(ends, np.where(bare, shorter, lengths), loose, along)


def _cut_to(ends: Floats, lengths: Floats, loose: Mask, along: Floats) -> Floats:
    """Bars of other lengths. The change is at the end that is `loose`, or else at both ends."""
    spare = np.diff(ends @ along)[:, 0] - lengths
    share = np.where(loose[..., 0] == loose[..., 1], 0.5, loose[..., 0])
    return np.asarray(ends + np.column_stack([spare * share, spare * (share - 1)])[..., None] * along)


def _rounded(drawn: PlanCallout, reached: Floats, room: Floats, shrinkage: Floats, shown: int) -> Floats:
    """The lengths of a series' bars, rounded down to its step.

    `reached` are their lengths if all end as far from the edges as the drawn bar. Each has `room` to be longer before
    it loses its cover, and `shrinkage` is how much shorter it is for every mm further from the edges.

    The sheet gives three lengths: the least, the greatest and the drawn bar's. If bars that end at the cover would not
    have these, they lie behind other bars, midway in the range that gives them.
    """
    longest = reached + room
    known = [int(longest.argmin()), int(longest.argmax()), shown]
    spare = longest[known] - (*drawn.lengths, round(drawn.figures[0].reach))
    step, least = _step(drawn), drawn.lengths[0]
    furthest = ((spare + _NOISE) / shrinkage[known]).min()
    if (nearest := ((spare - step) / shrinkage[known]).max()) > furthest:
        step = _own_step(drawn)  # other series of the same mark have made it seem finer
        nearest = min(((spare - step) / shrinkage[known]).max(), furthest)
    behind = 0.0 if nearest < 0 <= furthest else (nearest + furthest) / 2
    lengths = np.minimum(longest - behind * shrinkage, reached + step - 1)
    rounded = np.maximum(least + (lengths - least + _NOISE) // step * step, np.minimum(least, lengths))
    rounded[shown] = drawn.figures[0].reach
    return np.asarray(rounded)


def _own_step(drawn: PlanCallout) -> int:
    """The coarsest step that the called-out lengths of a series and its drawn bar agree with."""
    least, most = drawn.lengths
    return math.gcd(_COARSEST_STEP, most - least, round(drawn.figures[0].reach) - least)


def _step(drawn: PlanCallout) -> int:
    """What the lengths of a series differ by: the coarsest step that its row of the schedule agrees with too."""
    return math.gcd(_own_step(drawn), *drawn.row.steps, *(length - drawn.lengths[0] for length in drawn.row.lengths))
