"""The arrangements of imposed load on a plate of several spans, EN 1992-1-1 5.1.3."""

import numpy as np
import shapely
from shapely import Geometry

from detailer.geometry.arrays import Floats
from detailer.model.plate import Edge, Plate

MOST_DIRECTIONS = 3


def _dividers(plate: Plate) -> list[tuple[Floats, list[float]]]:
    """The lines of support that run through the plate, as a normal with the offsets of the lines square to it."""
    lines = [*plate.support_lines, *(Edge(s.start, s.end) for s in plate.line_supports)]
    planes = [(line.inward, np.array(line.start)) for line in sorted(lines, key=lambda line: -line.length)]
    planes += [(normal, np.array(column.centre)) for column in plate.columns for normal in np.eye(2)]
    corners, families = shapely.get_coordinates(plate.span), list[tuple[Floats, list[float]]]()
    for normal, point in planes:
        distances = (corners - point) @ normal
        if min(distances.max(), -distances.min()) < 3 * plate.thickness:
            continue
        family = next((family for family in families if abs(family[0] @ normal) > 0.99), None)
        if family is None:
            families.append((normal, [float(point @ normal)]))
        elif min(abs(point @ family[0] - offset) for offset in family[1]) > 3 * plate.thickness:
            family[1].append(float(point @ family[0]))
    return families[:MOST_DIRECTIONS]


def arrangements(plate: Plate) -> list[Geometry]:
    """The loaded areas: alternate spans, each pair of neighbouring spans, and chequerboards."""
    corners = shapely.get_coordinates(plate.outline)
    centre, far = corners.mean(axis=0), 2 * float(np.ptp(corners, axis=0).sum())
    result, chequer = [], shapely.Polygon()
    families = _dividers(plate)
    for normal, offsets in families:
        borders = np.array([-far, *np.sort(offsets) - centre @ normal, far])
        along = far * normal[::-1] * (1, -1)
        ends = centre + borders[:, None] * normal
        strips = [
            shapely.Polygon([a - along, a + along, b + along, b - along]) for a, b in zip(ends, ends[1:], strict=False)
        ]
        result += [shapely.union_all(strips[first::2]) for first in (0, 1)]
        for empty in range(3 if len(strips) > 2 else 0):
            pair = [strip for i, strip in enumerate(strips) if i % 3 != empty]
            result += [shapely.union_all(pair)] if len(strips) > 3 or empty != 1 else []
        chequer = chequer.symmetric_difference(shapely.union_all(strips[::2]))
    if len(families) > 1:
        result += [chequer, plate.outline.difference(chequer)]
    return [area.intersection(plate.outline) for area in result]
