"""Places panels on sheets of one size: texts above the title block, and views from the top left."""

from collections.abc import Sequence

import numpy as np

from detailer.drawing.primitives import Panel, Placed
from detailer.geometry.arrays import Box, Point

WallSheet = list[Placed]
_GAP = 1.0
_MARGIN = 2.0
_STRETCHES = (0.5, 0.4, 0.3, 0.22, 0.15, 0.1, 0.06, 0.03)


def arranged(views: Sequence[Panel], texts: Sequence[Panel], frame: Box, block: Point) -> list[WallSheet]:
    inside = frame[0] + _MARGIN, frame[1] + _MARGIN, frame[2] - _MARGIN, frame[3] - _MARGIN
    corner = frame[2] - block[0], frame[1], frame[2], frame[1] + block[1]
    sheets: list[tuple[list[Box], WallSheet]] = []
    waiting = [(panel, False) for panel in views[:2]] + [(panel, True) for panel in texts]
    # The largest first; but the bent bars, which have no scale, keep the order of their marks.
    rest = sorted(views[2:], key=lambda panel: -max(panel.size[0] / 2, panel.size[1]) * bool(panel.scale))
    waiting += [(panel, False) for panel in rest]
    for panel, right in waiting:
        for taken, placed in [*sheets, fresh := ([corner], WallSheet())]:
            box = _place(panel.size, taken, inside, right)
            if box or taken is fresh[0]:
                box = box or (inside[0], inside[3] - panel.size[1], inside[0] + panel.size[0], inside[3])
                sheets += [fresh] * (taken is fresh[0])
                taken.append(box)
                placed.append(Placed(panel, box[:2]))
                break
    return [_spread(placed, [id(text) for text in texts], corner, inside) for _, placed in sheets]


def _spread(layout: WallSheet, texts: Sequence[int], corner: Box, inside: Box) -> WallSheet:
    """Moves the views apart, across and down, for as long as there is paper."""
    loose = np.array([id(placed.panel) not in texts for placed in layout] + [False])
    boxes = np.array([*((*placed.at, *np.add(placed.at, placed.panel.size)) for placed in layout), corner])
    for axis, origin in ((0, inside[0]), (1, inside[3])):
        # By the top, so that the titles of a row stay level.
        lever = loose * (boxes[:, 3] - origin - 10 if axis else boxes[:, 0] - origin + 25)
        for share in _STRETCHES:
            wider = boxes + np.outer(share * lever, np.tile(np.eye(2)[axis], 2))
            within = (wider[loose, :2] >= inside[:2]).all() and (wider[loose, 2:] <= inside[2:]).all()
            meeting = (wider[:, None, :2] < wider[:, 2:]).all(axis=2)
            if within and (meeting & meeting.T).sum() == len(boxes):
                boxes = wider
                break
    return [Placed(placed.panel, (x, y)) for placed, (x, y, *_) in zip(layout, boxes.tolist(), strict=False)]


def _place(size: Point, taken: Sequence[Box], inside: Box, right: bool) -> Box | None:
    """The free place furthest to its own side, and then the highest."""
    width, height = size
    xs = {inside[0], inside[2] - width, *(x for box in taken for x in (box[2] + _GAP, box[0] - _GAP - width))}
    tops = sorted({inside[3], *(box[1] - _GAP for box in taken)}, reverse=True)
    for x in sorted((x for x in xs if inside[0] <= x and x + width <= inside[2] + 1e-6), reverse=right):
        for top in (top for top in tops if top - height >= inside[1]):
            if not any(x < b[2] and b[0] < x + width and top - height < b[3] and b[1] < top for b in taken):
                return x, top - height, x + width, top
    return None
