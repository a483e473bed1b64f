"""A floor's concrete and the basis of its design. They load no layout."""

from collections.abc import Sequence
from itertools import pairwise

import shapely

from detailer.design.ties import TieRules
from detailer.geometry.rounding import ceil_to
from detailer.model.bars import BarGroup
from detailer.model.element import Basis, LengthNote, LoadNote
from detailer.model.floor import Floor
from detailer.model.plate import Edge, Opening, Plate


def plate_of(floor: Floor) -> Plate:
    """The floor as one slab, its cores and joints not told apart."""

    def corners(figure: shapely.Polygon) -> list[tuple[float, float]]:
        turned = shapely.orient_polygons(shapely.Polygon(floor.turned(figure.exterior.coords)))
        return list(turned.exterior.coords)

    edges = tuple(Edge(a, b, name=str(i)) for i, (a, b) in enumerate(pairwise(corners(floor.concrete)), 1))
    openings = tuple(Opening(name, "hole", tuple(corners(figure)[:-1])) for name, figure in floor.openings)
    return Plate(floor.id, False, floor.units.thickness, floor.materials, edges, openings)


def basis_of(rules: TieRules, groups: Sequence[BarGroup]) -> Basis:
    """What the notes of its first sheet say."""
    floor = rules.floor
    lengths = (
        LengthNote(
            size,
            (ceil_to(rules.upright_anchorage(size), 10), ceil_to(rules.anchorage(size), 10)),
            (ceil_to(rules.upright_lap(size), 10), ceil_to(rules.lap(size), 10)),
        )
        for size in sorted({group.diameter for group in groups})
    )
    return Basis(
        consequence=floor.consequence,
        execution_class=3 if floor.consequence.startswith("CC3") else 2,
        layers=(),
        loads=(
            LoadNote("permanent", round(1e3 * floor.permanent, 3), "kN/m²"),
            LoadNote("imposed", round(1e3 * floor.imposed, 3), "kN/m²", floor.category),
        ),
        lengths=tuple(lengths),
        supports=(),
        level=floor.level,
        unconfirmed=rules.p.unconfirmed(),
        overrides=tuple(sorted(floor.parameters.items())),
        annex=floor.annex,
    )
