"""The bent bars round a precast wall's own corners."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from detailer.check.precast import ReinforcedWall
from detailer.codes import bond
from detailer.geometry.arrays import UPRIGHT, Floats, norm
from detailer.geometry.contact import TOUCH, Pieces, gaps, neighbours
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.readback.precast.depths import Depths

_LEG = 500.0
"""mm: the outer length of a corner bar's legs."""
_OFF_CORNER, _DRAWN_INSIDE = 50.0, 1.3
"""mm that a corner bar may lie off its corner, and mm on paper that it is drawn inside the edge bars."""
_IN_THE_WAY = ("diagonal", "dowel", "tie", "joint-loop", "lifting", "link", "jamb")


def corner_findings(placed: ReinforcedWall, depths: Depths, scale: float) -> Iterator[Finding]:
    """A corner needs a pair of bent bars wherever the other bars leave room for it."""
    drawn = np.reshape([path[1, :2] for _, path in placed.of_role("corner")], (-1, 2))
    wanted = list(_corners_with_room(placed, depths))
    reach = _OFF_CORNER + _DRAWN_INSIDE * scale
    bare = [(float(x), float(y)) for x, y in wanted if (norm(drawn - (x, y)) < reach).sum() < 2]
    if wanted:
        remedy = "A pair of bent bars that laps the edge bars."
        yield placed.rule(CheckId.CORNER_BARS, "Practice", "-", len(bare), 0, remedy, next(iter(bare), None))


def _corners_with_room(placed: ReinforcedWall, depths: Depths) -> Iterator[Floats]:
    """Where the bend of each such pair would lie. It is as thick as the bottom edge bars, and lies just inside them."""
    wall = placed.wall
    level = [(path[0, 1], group.diameter) for group, path in placed.of_role("edge") if np.ptp(path[:, 1]) < 1]
    if not level:
        return
    edge, size = min(level)
    depth, far = depths.centre("corner", 0, size), edge - size / 2 + _LEG
    if 2 * depth - size < bond.clear_spacing(size, wall.materials.aggregate, placed.p) or wall.height < 2 * far:
        return
    others = Pieces.joined(
        [Pieces.of(UPRIGHT.to_local(g.paths), g.diameter, g.mandrel) for g in placed.groups if g.role in _IN_THE_WAY]
    )
    shape = np.array([(edge, far), (edge, edge), (far, edge)])
    for right, top in product((0, 1), (0, 1)):
        pier = wall.piers[-1 if right else 0]
        if pier.column or pier.width < far + edge:
            continue
        corners = np.abs((right * wall.length, top * wall.height) - shape)
        paths = np.array([np.column_stack([corners, [z] * 3]) for z in (-depth, depth)])
        pair = Pieces.of(paths, size, bond.least_mandrel(size, placed.p))
        i, j = neighbours(pair, others)
        if not (gaps(pair[i], others[j]) < -TOUCH).any():
            yield corners[1]
