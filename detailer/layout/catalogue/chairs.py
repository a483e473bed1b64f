"""The bars that keep the two meshes apart: chairs in a slab, and U-shaped spacers in a wall."""

import numpy as np
import shapely

from detailer.geometry.arrays import Floats, Mask, along_across
from detailer.geometry.rounding import ceil_to, floor_to
from detailer.layout.bar_sets import UP, BarSet, along_axis, in_space, outwards, shifts
from detailer.layout.plate_layout import PlateLayout
from detailer.model.shapes import Shape

PITCH = 1000
"""The greatest distance between chairs. They stand a whole number of spacings apart."""
DIAMETERS = (6, 8, 10, 12)
PAST_BAR = 60
"""How much longer than the spacing of the bars that it bears on a foot or a seat is."""


def chair_shape(layout: PlateLayout) -> Shape | None:
    """None where the meshes are too close together for a bend."""
    layers = layout.layers
    height = floor_to(layers.core_height - 2 * layers.u_intrusion, 10)
    sizes = [size for size in DIAMETERS if layers.u_fits(size, height) and size <= 8 + height / 100]
    if not sizes:
        return None
    foot, mandrel = (
        ceil_to(layout.choices.spacing(1 - layers.outermost) + PAST_BAR, 50),
        layout.rules.mandrel(sizes[-1]),
    )
    if layout.plate.wall:
        return Shape((foot, height, foot), (90, 90), sizes[-1], mandrel)
    return Shape((foot, height, foot, height, foot), (90, -90, -90, 90), sizes[-1], mandrel)


def chairs(layout: PlateLayout) -> BarSet | None:
    """They lie along the outermost bars, so that the feet and the seat cross the bars that they bear on."""
    if (shape := chair_shape(layout)) is None:
        return None
    rules, plate, axis = layout.rules, layout.plate, layout.choices.outermost
    corners, along, across = shape.corners(), along_axis(axis), along_axis(1 - axis)
    length = corners[:, 0].max()
    path = np.outer(corners[:, 0] - length / 2, along)
    path += np.outer(corners[:, 1] + shape.diameter / 2 - layout.layers.core("bottom") + layout.layers.u_intrusion, UP)
    spacings = layout.choices.spacing(1 - axis), layout.choices.spacing(axis)
    pitches = max(floor_to(PITCH, spacings[0]), ceil_to(length + 100, spacings[0])), floor_to(PITCH, spacings[1])
    bounds = along_across(np.reshape(plate.clear.bounds, (2, 2)), axis)
    counts = np.maximum(np.ceil((bounds[1] - bounds[0]) / pitches - 0.75), 1)
    lines = [
        round(middle / 50) * 50 + pitch * (np.arange(count) - (count - 1) / 2)
        for middle, pitch, count in zip(bounds.mean(axis=0), pitches, counts, strict=True)
    ]
    points = along_across(np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1).reshape(-1, 2), axis)
    taken = [support.footprint for support in plate.line_supports]
    taken += [sleeves.outline.buffer(rules.cover) for sleeves in rules.sleeves]
    field = plate.clear.intersection(rules.inset(rules.cover + shape.diameter)).difference(shapely.union_all(taken))

    def allowed(paths: Floats) -> Mask:
        return np.asarray(shapely.covers(field, shapely.linestrings(paths[..., :2])))

    (left, low), (right, high) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    return BarSet(
        plate,
        "chair",
        shape.diameter,
        shape.mandrel,
        in_space(points)[:, None] + path,
        spacing=tuple(along_across(np.array(pitches), axis).tolist()),
        slots=shifts((across, outwards(spacings[1] / 2, 25), 1.0)),
        allowed=allowed,
        zone=(left, low, right, high),
    )
