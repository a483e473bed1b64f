"""The bars that stand upright through the floor's joints: dowels and vertical ties."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from detailer.design.ties import reach
from detailer.design.ties.rules import DOWEL_DEPTH, TO_UNIT
from detailer.geometry.arrays import Point
from detailer.geometry.rounding import ceil_to
from detailer.layout.ties.floor_layout import FloorLayout, TieBar
from detailer.layout.ties.sections import Section, dowel_size
from detailer.model.bars import Role
from detailer.model.floor import LineSegment, Post, Support
from detailer.model.ties import Site, Tie

_FROM_FACE = 60.0
"""The least from a column's face to the middle of a bar."""
_LOOP_ROOM = 40.0
"""From the middle of a column's bar to the far side of a loop round it."""
_HOLD_SPACING = 3000.0
_SEAT_STEPS = [step * sign for step in (250, 340, 160, 70) for sign in (1, -1)]
"""From the middle of a beam to the bars in the wall under it: beside the beam if they can be."""
_STEPS = [step * sign for step in range(0, 300, 30) for sign in (1, -1)][1:]


@dataclass(frozen=True)
class Cage:
    """The four bars of a column."""

    post: Post
    diameter: int
    half: Point
    """From the middle to the bars, along u and v."""


def _upright(point: Point, ends: Point, size: int) -> TieBar:
    return TieBar(np.array([(*point, z) for z in ends]), size)


def _ends(layout: FloorLayout, size: int, role: Role, under: Support | None = None) -> Point:
    """A vertical tie runs through the storey under the floor, and is lapped with the next one over it."""
    rules, half = layout.rules, layout.rules.thickness / 2
    if role == "tie":
        bottom = half - layout.floor.storey_height
        return bottom, bottom + ceil_to(layout.floor.storey_height + rules.upright_lap(size), 50)
    depth = rules.upright_anchorage(size)
    if under is None:  # a column's head is under its beams
        return -ceil_to(half + layout.floor.beam_depth + depth, 25), ceil_to(half + depth, 25)
    if under.kind == "beam":
        bottom = -half - min(depth, layout.floor.beam_depth - 2 * rules.cover)
        return bottom, bottom + math.floor((half - rules.cover - bottom) / 10) * 10
    return -ceil_to(half + depth, 25), ceil_to(half + depth, 25)


def dowel_bar(layout: FloorLayout, point: Point, size: int, under: Support) -> TieBar:
    return _upright(point, _ends(layout, size, "joint-dowel", under), size)


def place_column_bars(layout: FloorLayout, sections: Sequence[Section]) -> list[Cage]:
    """They are the column's vertical tie, the dowels of its splice, and what holds it and its beams to the floor."""
    rules, cages = layout.rules, []
    role: Role = "tie" if rules.robust else "joint-dowel"
    for post in layout.floor.posts:
        here = LineSegment(0, post.at[1], post.at[0], post.at[0])
        shear = max(layout.force(here, "edge_column", "splice") / 4, layout.force(here, "beam_bearing") / 2)
        sizes, pull = layout.upright_sizes(16), layout.force(here, "vertical_column") / 4
        size = next((d for d in sizes if rules.dowel(d) >= shear and rules.yield_force(d) >= pull), sizes[-1])
        section = next(section for section in sections if section.line.holds(post.at))
        clear = max(abs(offset) for offset, _ in section.slots) + (section.diameter + size) / 2
        most = post.size / 2 - _FROM_FACE
        across = max(min(most, layout.floor.half_gap_at(post.at) - TO_UNIT - _LOOP_ROOM), clear, 50)
        options = [Cage(post, size, (a, across)) for a in (across, most, across - 30, 50, most - 30) if 50 <= a <= most]
        options = options or [Cage(post, size, (most, across))]
        cages.append(layout.best(options, lambda cage: _cage_bars(layout, cage, role)))
        bars = _cage_bars(layout, cages[-1], role)
        layout.add(post.name, role, bars)
        for bar in bars:
            layout.make_recess(bar)
    return cages


def _cage_bars(layout: FloorLayout, cage: Cage, role: Role) -> list[TieBar]:
    (u, v), (a, b), ends = cage.post.at, cage.half, _ends(layout, cage.diameter, role)
    return [_upright((u + i * a, v + j * b), ends, cage.diameter) for i, j in product((-1, 1), (-1, 1))]


def _stand(
    layout: FloorLayout, support: Support, places: Sequence[float], lane: float, size: int, role: Role, key: object
) -> None:
    """Each bar as near to its place as others let it."""
    ends = _ends(layout, size, role, support)
    for along in places:
        steps = [step for step in _STEPS if support.covers(along + step, -50)] or [0]
        options = (
            [_upright(support.point(along + step, lane + side), ends, size)] for side, step in _moves(lane, steps)
        )
        bars = layout.first_free(options)
        layout.add((support, key), role, bars)
        layout.make_recess(bars[0])


def _moves(lane: float, steps: Sequence[int]) -> Iterator[tuple[float, int]]:
    """Along the lane first; where bars turn across it, beside it."""
    return product((0.0, *(-lane + offset for offset in (0, 25, -25, 50, -50))), steps)


def place_wall_bars(layout: FloorLayout, sections: Sequence[Section]) -> None:
    for section in sections:
        for support in layout.floor.supports_on(section.line):
            hooks = [site for site in _free_of_columns(layout) if site.out and support.holds(site.centre)]
            _stand(
                layout, support, [site.start + 50 for site in hooks], section.lane, section.dowel, "joint-dowel", "edge"
            )
            if support.kind == "wall":
                vertical = [
                    s for t in layout.ties if t.kind == "vertical_wall" for s in t.sites if support.holds(s.centre)
                ]
                _stand(layout, support, [s.start for s in vertical], section.lane, section.vertical, "tie", "vertical")
                for panel in reach.panels(layout.floor, support):
                    _hold(
                        layout, support, panel, section.lane, section.dowel, sum(panel.holds(s.centre) for s in hooks)
                    )
    for wall in (
        support for support in layout.floor.supports if support.axis == 1 and not layout.force(support, "edge_wall")
    ):
        _hold(layout, wall, wall, 0.0, dowel_size(layout, 0.0), 0)


def place_seat_bars(layout: FloorLayout, sections: Sequence[Section]) -> None:
    """The vertical ties of a wall where a beam rests on it. In a bearing line they are no thicker than its lane."""
    walls = [support for support in layout.floor.supports if support.kind == "wall"]
    for tie, site in ((t, s) for t in layout.ties if t.kind == "vertical_seat" for s in t.sites):
        wall = next(wall for wall in walls if wall.axis == site.axis and wall.holds(site.centre))
        _seat_bars(layout, sections, tie, site, wall)


def _seat_bars(layout: FloorLayout, sections: Sequence[Section], tie: Tie, site: Site, wall: Support) -> None:
    """The fewest and thinnest bars that carry the tie's force at one seat."""
    lanes, sizes = [0.0, 30.0, -30.0], layout.upright_sizes(16)
    if wall.axis == 0:
        section = next(section for section in sections if section.line.holds(site.centre))
        lanes, sizes = [section.lane], [max(section.vertical, section.dowel)]
    places = [site.start + step for step in _SEAT_STEPS if wall.covers(site.start + step, -50)]
    options = [(count, size) for count in range(2, len(places) + 1) for size in sizes] or [(1, sizes[-1])]
    count, size = next(((n, d) for n, d in options if n * layout.rules.yield_force(d) >= tie.force), options[-1])
    ends = _ends(layout, size, "tie")
    for _ in range(count):
        bars = layout.first_free([_upright(wall.point(*at), ends, size)] for at in product(places, lanes))
        layout.add((wall, tie.name), "tie", bars)
        layout.make_recess(bars[0])


def _free_of_columns(layout: FloorLayout) -> list[Site]:
    """Over a column, its own bars are the dowels."""
    posts = layout.floor.posts
    return [
        site
        for site in reach.crossings(layout.floor)
        if not any(post.at[1] == site.at and abs(post.at[0] - site.start) < post.size / 2 + 80 for post in posts)
    ]


def _hold(layout: FloorLayout, wall: Support, panel: LineSegment, lane: float, size: int, present: int) -> None:
    """Dowels that hold a wall across its plane, unless those at the edge do."""
    needed = max(math.ceil(layout.force(panel, "wall_hold") / layout.rules.dowel(size)), 2)
    if present < needed:
        places = [along + 150 for along in reach.evenly(panel, _HOLD_SPACING, needed)]
        _stand(layout, wall, [min(along, panel.end - 100) for along in places], lane, size, "joint-dowel", "hold")


def place_stair_dowels(layout: FloorLayout) -> None:
    for tie in (tie for tie in layout.ties if tie.kind == "stair"):
        for site in tie.sites:
            count = max(2, math.ceil(tie.force / layout.rules.dowel(layout.upright_sizes(16)[-1])))
            size = dowel_size(layout, tie.force / count, 16)
            depth = ceil_to(DOWEL_DEPTH * size, 25)
            for along in reach.evenly(site, site.length, count):
                options = ([_upright(site.point(along + step), (-depth, depth), size)] for step in _STEPS)
                layout.add(site, "joint-dowel", layout.first_free(options))
