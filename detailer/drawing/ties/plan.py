"""The tie plan: units, supports, every bar, and each tie by its name."""

from collections.abc import Sequence

import numpy as np
import shapely

from detailer.drawing.callouts import mark_of, size_text
from detailer.drawing.canvas import Canvas
from detailer.drawing.labels import Label
from detailer.drawing.placing import LEVEL, UPRIGHT, Spots, spots_at
from detailer.drawing.primitives import Panel, View
from detailer.drawing.references import ring_round
from detailer.drawing.ties.deck import draw_deck, in_xy
from detailer.drawing.ties.detail_places import IN_JOINT, TieDetail, upright
from detailer.drawing.wording import Words, level_text
from detailer.geometry.arrays import Floats, norm
from detailer.geometry.bends import centre_lines
from detailer.model.bars import BarGroup
from detailer.model.floor import Floor, Support
from detailer.model.ties import TiePlan

_LARGEST = (760.0, 560.0)
"""mm on paper, past which the next scale is taken."""
_MARGIN = 34.0
"""From the floor to its dimensions, for the callouts of the ring."""
_NAMED = (
    "joint", "edge_wall", "edge_column", "vertical_seat", "vertical_wall", "vertical_column", "stair", "wall_hold",
    "unit_bearing",
)  # fmt: skip
TIE_RING = 1.2
_ONE_COLUMN = 500.0
_AROUND = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1)])


def plan_panel(
    groups: Sequence[BarGroup], plan: TiePlan, details: Sequence[TieDetail], words: Words, scales: Sequence[int]
) -> Panel:
    floor = plan.floor
    box = np.reshape(in_xy(floor, floor.concrete).bounds, (2, 2))
    canvas = Canvas(next((s for s in scales if (np.ptp(box, axis=0) / s <= _LARGEST).all()), 200))
    draw_deck(canvas, plan)
    _grid(canvas, plan, canvas.paper(box), words)
    for group in groups:
        with canvas.marking(mark_of(group)):
            _bars(canvas, group)
    _wall_bars(canvas, plan, groups)
    _openings(canvas, floor, words)
    for detail in details:
        ring_round(canvas, canvas.paper(floor.xy(detail.at)), 6.0 if detail.axis is not None else 9.0, detail.name)
    _names(canvas, plan, words)
    for group in groups:
        _callout(canvas, plan, group)
    subtitle = words(
        "ties.plan_note", axis=floor.direction(1), width=f"{floor.units.width:.0f}", h=f"{floor.units.thickness:.0f}"
    )
    level = "" if floor.level is None else words("views.level", level=level_text(floor.level))
    name = words("ties.plan")
    return canvas.finish(name, f"{name.upper()}  1:{canvas.scale}", subtitle + level, View(floor.id))


def _grid(canvas: Canvas, plan: TiePlan, box: Floats, words: Words) -> None:
    """Grid lines and supports are dimensioned below and on the left; units and joint ties on the far side."""
    floor = plan.floor
    for axis, (along, out) in enumerate(((LEVEL, -UPRIGHT), (UPRIGHT, -LEVEL))):
        runs = int(axis != floor.span)
        low, high = box[:, axis]
        named = [(name, canvas.paper(at)) for name, own, at in floor.grid if own == runs]
        named = [(name, at) for name, at in named if low - 20 <= at <= high + 20]
        edge = -out * box[0, 1 - axis]
        for name, at in named:
            foot = along * at + edge + out * (_MARGIN + 20)
            canvas.line([foot, along * at - out * (box[1, 1 - axis] + 4)], "grid")
            canvas.bubble(name, foot, out)
        lines = [line.at for line in (*floor.supports, *floor.sides) if line.axis == runs]
        lines += [post.at[1 - runs] for post in floor.posts]
        places = np.unique(np.round([low, high, *(at for _, at in named), *canvas.paper(lines)], 3))
        start = edge + out * (_MARGIN - 4)
        canvas.chain(np.outer(places, along) + start, edge + out * _MARGIN, along)
        canvas.dimension(along * low + start, along * high + start, edge + out * (_MARGIN + 10), along)
        if runs == 1:
            _unit_chains(canvas, plan, along, -out * box[1, 1 - axis], -out, words)


def _unit_chains(canvas: Canvas, plan: TiePlan, along: Floats, edge: Floats, out: Floats, words: Words) -> None:
    left, _, right, _ = plan.floor.net.bounds
    ties = {site.start for v in plan.verdicts if v.tie.kind == "joint" for site in v.tie.sites}
    joints = {left, right, *np.arange(left, right, plan.floor.units.width).tolist()}
    chains = {"joints": joints} if ties <= joints else {"joint_ties": {left, right, *ties}, "joints": joints}
    for i, (key, places) in enumerate(chains.items()):
        points = np.outer(canvas.paper(sorted(places)), along) + edge + out * (_MARGIN - 4)
        canvas.chain(points, edge + out * (_MARGIN + 10 * i), along)
        label, end = Label(words(f"ties.{key}")), points[-1] + out * (4 + 10 * i)
        canvas.label(label, end, spots_at(end[None] + along * (label.size[0] / 2 + 3), along))


def _flat(canvas: Canvas, group: BarGroup) -> Floats:
    return canvas.paper(centre_lines(group.paths, group.diameter, group.mandrel, 3)[..., :2])


def _in_column(group: BarGroup) -> bool:
    return upright(group) and bool(np.ptp(group.paths[:, 0], axis=0).max() < _ONE_COLUMN)


def _bars(canvas: Canvas, group: BarGroup) -> None:
    """A stroke marks each free end, so that a lap can be seen where bars lie over one another."""
    if upright(group):
        canvas.dots(canvas.paper(group.paths[:, 0, :2]), 0.45, "bar_other")
        # A column's bars stand too close for rings, and have no dowels among them.
        if group.role == "tie" and (len(group.paths) < 4 or not _in_column(group)):
            for centre in canvas.paper(group.paths[:, 0, :2]):
                canvas.ring(centre, TIE_RING, "range")
        return
    layer = "bar_base" if group.role == "tie" else "bar_additional"
    for line in _flat(canvas, group):
        line = line[np.r_[True, norm(np.diff(line, axis=0)) > 1e-6]]
        canvas.line(line, layer)
        for tip in line[[0, -1]] if group.role == "tie" else ():
            canvas.line([tip - 0.9, tip + 0.9], "range")


def _wall_bars(canvas: Canvas, plan: TiePlan, groups: Sequence[BarGroup]) -> None:
    """Dimensions the upright bars along each wall, but for the dowels that stand beside the hooks."""
    floor = plan.floor
    hooks = [site for v in plan.verdicts if v.tie.kind == "joint" for site in v.tie.sites if site.out]
    uprights = [(g.role, at) for g in groups if upright(g) for at in floor.turned(g.paths[:, 0, :2]).tolist()]
    for wall in (support for support in floor.supports if support.kind == "wall"):
        places = [
            at[wall.axis]
            for role, at in uprights
            if wall.holds(at, wall.width / 2) and (role == "tie" or not any(s.holds(at, IN_JOINT) for s in hooks))
        ]
        if places:
            _chain_along(canvas, floor, wall, places)


def _chain_along(canvas: Canvas, floor: Floor, wall: Support, places: Sequence[float]) -> None:
    """Outside the floor, if the wall stands at its edge."""
    side = floor.side_at(wall.point(wall.middle), wall.axis)
    outward = side.out * (-1 if side.shaft else 1) if side else 1
    points = canvas.paper([floor.xy(wall.point(at)) for at in (wall.start, *places, wall.end)])
    across = np.array(floor.xy(wall.point(0, outward))) - floor.xy(wall.point(0))
    canvas.chain(points + 3 * across, points[0] + (21 if side else 12) * across, np.abs(across[::-1]))


def _beside_point(canvas: Canvas, label: Label, centre: Floats, clear: float) -> None:
    half = np.array(label.size) / 2
    corners = _AROUND[::2] if label.mark else _AROUND  # a mark's circle is at the left end, and must be the nearest
    spots = [spots_at(centre + corners * (half + clear + more), LEVEL, 2 * more) for more in (0.0, 3.0)]
    canvas.label(label, centre, Spots.joined(spots), turn=False)


def _openings(canvas: Canvas, floor: Floor, words: Words) -> None:
    for name, figure in floor.openings:
        shown = in_xy(floor, figure)
        left, low, right, high = shown.bounds
        crosses = shapely.MultiLineString([[(left, low), (right, high)], [(left, high), (right, low)]])
        canvas.outline(crosses.intersection(shown), "opening")
        label = Label(words("ties.opening", name=name, size=f"{right - left:.0f}×{high - low:.0f}"))
        _beside_point(canvas, label, canvas.paper(shown.representative_point().coords[0]), 0.0)
    for flight in floor.flights:
        ends = [floor.xy(flight.bearing.point(at)) for at in (flight.bearing.start, flight.bearing.end)]
        canvas.line(canvas.paper(ends), "support")


def _names(canvas: Canvas, plan: TiePlan, words: Words) -> None:
    floor, keys = plan.floor, {(loss.kind, loss.name) for loss in plan.losses if loss.key}
    for verdict in (v for v in plan.verdicts if v.tie.kind in ("ring", "internal")):
        site, letter = verdict.tie.sites[0], floor.materials.steel.letter
        bars = f"{len(verdict.bars)}{letter}{max(verdict.bars, default=0)}"
        label = Label(f"{verdict.tie.name}  {bars}", layer="title", height=3.5)
        start, end = canvas.paper([floor.xy(site.point(at)) for at in (site.start, site.end)])
        across = np.array(floor.xy(site.point(0, site.out or 1))) - floor.xy(site.point(0))
        spots = [label.beside(start + across * d, end + across * d, abs(d - 8) / 4) for d in (8, 14, 4, -8)]
        canvas.label(label, np.linspace(start, end, 7)[1:-1], Spots.joined(spots))
    for post in floor.posts:
        label = Label(post.name + " *" * (("column", post.name) in keys))
        _beside_point(canvas, label, canvas.paper(floor.xy(post.at)), float(canvas.paper(post.size / 2)) + 0.5)
    for wall in (support for support in floor.supports if support.kind == "wall"):
        star = " *" * (("wall", wall.name) in keys)
        label = Label(words("ties.wall", name=wall.name, width=f"{wall.width:.0f}") + star)
        start, end = canvas.paper([floor.xy(wall.point(at)) for at in (wall.start, wall.end)])
        across = np.array(floor.xy(wall.point(0, 1))) - floor.xy(wall.point(0))
        spots = [label.beside(start + across * d, end + across * d) for d in (3, -3)]
        canvas.label(label, np.linspace(start, end, 7)[1:-1], Spots.joined(spots))


def _ties_of(plan: TiePlan, group: BarGroup) -> str:
    """The names of the ties of the one kind that a group chiefly serves."""
    mark, corners = mark_of(group), plan.floor.turned(group.paths)[..., :2]
    bars = shapely.multilinestrings(corners + np.linspace(0, 1e-3, corners.shape[1])[:, None])
    own = [verdict.tie for verdict in plan.verdicts if mark in verdict.marks]
    for kinds in (("ring", "internal"), *((kind,) for kind in _NAMED)):
        if "edge" in kinds[0] and group.role == "tie":  # a column's bars are named as its vertical tie
            continue
        names = [
            tie.name
            for tie in own
            if tie.kind in kinds
            and any(bars.distance(site.band(-1, 1, -min(site.length / 3, 600) + 1)) < IN_JOINT for site in tie.sites)
        ]
        if names:
            return ", ".join(names)
    return ""


def _callout(canvas: Canvas, plan: TiePlan, group: BarGroup) -> None:
    names = _ties_of(plan, group)
    text = f"{len(group.paths)} {size_text(group)} L={group.shapes[0].cut_length}" + f" ({names})" * bool(names)
    label, lines = Label(text, mark_of(group)), canvas.paper(group.paths[..., :2])
    middle = lines[np.argsort(abs(np.arange(len(lines)) - len(lines) * 0.4), kind="stable")[:6]]
    if _in_column(group):
        _beside_point(canvas, label, lines[:, 0].mean(axis=0), float(np.ptp(lines[:, 0, 0])) + 1.5)
        return
    if upright(group):
        canvas.label(label, lines[:: 1 + len(lines) // 12, 0], turn=bool(group.spacing))
        return
    longest = norm(np.diff(middle, axis=1)).argmax(axis=1)
    legs = np.array([line[i : i + 2] for line, i in zip(middle, longest, strict=True)])
    # Bars that share a joint lie too close for a mark to name one of them without a leader.
    spots = [label.beside(a, b, i, 5) for i, (a, b) in enumerate(legs[:3] if group.spacing else ())]
    long = norm(legs[0, 1] - legs[0, 0]) > label.size[0]
    anchors = [
        a + share * (b - a)
        for share in ((0.5, 0.4, 0.6, 0.3, 0.7) if long else (0.6, 0.3))
        for a, b in legs[: 1 if long else 4]
    ]
    canvas.label(label, anchors, Spots.joined(spots))
