"""Places the bars that keep the two meshes apart: chairs in a slab, U-shaped spacers in a wall."""

import numpy as np
import shapely

from detailer.geometry.rounding import ceil_to, floor_to
from detailer.layout.endings import loop_fits
from detailer.layout.plan import Plan
from detailer.layout.space import Space, moves, outwards
from detailer.model.plate import FACES
from detailer.model.shapes import Shape

PITCH = 1000


def place_chairs(plan: Plan, space: Space) -> None:
    """They lie along the outermost bars, so that the feet and the seat cross the bars that they bear on."""
    rules, axis = plan.rules, plan.outermost
    bottom, top = (plan.core(face) for face in FACES)
    height, reach = floor_to(bottom + top, 10), ceil_to(plan.spacing(1 - axis) + 60, 50)
    sizes = [size for size in (6, 8, 10, 12) if loop_fits(rules, size, height) and size <= 8 + height / 100]
    if not sizes:
        return
    size = sizes[-1]
    legs, angles = (reach, height, reach, height, reach), (90, -90, -90, 90)
    shape = (
        Shape(legs[:3], (90, 90), size, rules.mandrel(size))
        if rules.plate.wall
        else Shape(legs, angles, size, rules.mandrel(size))
    )
    corners = shape.corners()
    along, aside, up = np.eye(3)[[axis, 1 - axis, 2]]
    path = np.outer(corners[:, 0] - corners[:, 0].max() / 2, along) + np.outer(corners[:, 1] + size / 2 - bottom, up)
    bounds = np.reshape(rules.plate.clear.bounds, (2, 2))
    length = max(PITCH, ceil_to(corners[:, 0].max() + 200, 250))
    pitches = (length, floor_to(PITCH**2 / length, 100))[:: 1 - 2 * axis]
    counts = np.maximum(np.ceil((bounds[1] - bounds[0]) / pitches - 0.75), 1)
    lines = [
        middle + pitch * (np.arange(count) - (count - 1) / 2)
        for middle, pitch, count in zip(bounds.mean(axis=0), pitches, counts, strict=True)
    ]
    points = np.stack(np.meshgrid(*lines, [0.0], indexing="ij"), axis=-1).reshape(-1, 3)
    points = points[shapely.contains_xy(rules.inset(rules.cover), points[:, 0], points[:, 1])]
    shifts = moves((aside, outwards(200, 20), 1.0), (along, outwards(300, 100), 1.0))
    field = rules.plate.clear.difference(
        shapely.union_all([support.footprint for support in rules.plate.line_supports])
    )
    paths, placed = space.fit(
        path + points[:, None], shifts, size, shape.mandrel, "none",
        wanted=lambda paths, *_: shapely.covers(field, shapely.linestrings(paths[..., :2])),
    )  # fmt: skip
    if placed.any():
        (x0, y0, _), (x1, y1, _) = points[placed].min(axis=0), points[placed].max(axis=0)
        space.add(
            "chair",
            paths[placed],
            size,
            shape.mandrel,
            spacing=pitches,
            zone=(x0, y0, x1, y1),
            fitted=True,
        )
