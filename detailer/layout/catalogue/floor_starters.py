"""The starters that tie a wall to the floor that supports it: two rows of L-bars, with their feet behind the outer
mesh, that lap with the floor's bars.
"""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.check.supports import floor_pull
from detailer.design.reactions import Bearing
from detailer.geometry.arrays import Floats, Mask
from detailer.geometry.rounding import ceil_to
from detailer.layout.bar_sets import UP, BarSet, in_space, outwards, shifts
from detailer.layout.catalogue.edges import WIDE_LOOP
from detailer.layout.catalogue.line_ends import within_cover
from detailer.layout.clash_index import Clearance
from detailer.layout.placing import Placer
from detailer.layout.plate_layout import PlateLayout
from detailer.model.plate import LineSupport
from detailer.model.shapes import bar_area, bar_mass

THINNEST, WIDEST_SPACING = 12, 300
FOOT = 15
"""Diameters."""
LABOUR = 1.0
"""kg of steel that fixing one starter is worth."""


def place_floor_starters(
    placer: Placer, layout: PlateLayout, support: LineSupport, bearing: Bearing, diameters: Sequence[int]
) -> Placer:
    """The cheapest rows that the checker accepts, at the mesh's spacing or a multiple of it."""
    rules, pulls = layout.rules, np.maximum(-bearing.pressing, 0).max(axis=1)
    area = max(pull / rules.strengths(c.situation).fyd for pull, c in zip(pulls, bearing.combinations, strict=True))
    mesh = layout.choices.spacing(1 - int(np.abs(bearing.chain.sides[0].tangent).argmax()))
    sizes = [size for size in diameters if size >= THINNEST] or diameters[-1:]
    options = sorted(
        product(sizes, range(mesh, max(WIDEST_SPACING, mesh) + 1, mesh)),
        key=lambda option: (bar_mass(option[0], 100 * option[0] + layout.layers.height) + LABOUR) / option[1],
    )
    for size, spacing in [*((n, s) for n, s in options if 2 * bar_area(n) / s >= area), (sizes[-1], mesh)]:
        trial = placer.copy()
        for bar_set in _rows(layout, support, bearing, size, spacing):
            trial.place(bar_set, bar_set.paths, Clearance.PAIRED)
        pull, held = floor_pull(
            ReinforcedPlate.of(layout.demand, trial.groups[len(placer.groups) :]), bearing, support.width
        )
        if (pull <= held).all():
            break
    return trial


def _rows(layout: PlateLayout, support: LineSupport, bearing: Bearing, size: int, spacing: int) -> Iterator[BarSet]:
    rules, line = layout.rules, bearing.chain.sides[0]
    start, along, across = in_space(np.array([line.start, line.tangent, line.inward]))
    count = int(max(line.length - 2 * rules.cover - spacing, 0) // spacing) + 1
    places = start + np.outer(
        round((line.length - spacing * (count - 1)) / 20) * 10 + spacing * np.arange(count), along
    )
    level, mandrel = layout.layers.core("top") - size / 2, max(rules.mandrel(size), WIDE_LOOP * size)
    length = ceil_to(level + size / 2 + rules.plate.thickness / 2 + rules.lap(size, poor=True) + 80, 50)
    offset, foot = max(support.width / 2 - rules.cover - size, size), ceil_to(FOOT * size, 50) - size / 2

    def covered(paths: Floats) -> Mask:
        return within_cover(rules, paths[:, 1:], size)

    for side in (-1, 1):
        corner = side * offset * across + level * UP
        # Beside an opening the feet point the other way, behind those of the other row.
        outward, turned = (
            corner + np.array([-(length - size / 2) * UP, 0 * UP, way * foot * across]) for way in (side, -side)
        )
        path = outward if covered(places[:, None] + outward).all() else turned
        moves = shifts(
            (-side * across, np.arange(0, offset - size / 2, 10.0), 0.5),
            (along, outwards(spacing / 2, 10), 1.0),
            (-UP, np.arange(0, 81, 20.0), 2.0),
        )
        paths = places[:, None] + path
        yield BarSet(rules.plate, "starter", size, mandrel, paths, (None,), (spacing,), (), moves, moves, covered)
