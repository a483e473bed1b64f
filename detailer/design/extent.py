"""Which of a plate's concrete carries load."""

from dataclasses import dataclass

import shapely
from shapely import Polygon

from detailer.design.remembered import remembered
from detailer.design.rules import Rules
from detailer.geometry.arrays import Floats
from detailer.model.errors import InputError
from detailer.model.plate import Edge, Opening


@remembered
def necks(rules: Rules) -> list[Polygon]:
    """The strips narrower than the averaging width that join wider concrete at both ends, or are all there is."""
    half = rules.averaging_width / 2
    wide = rules.plate.concrete.buffer(-half).buffer(half + 1)
    parts = shapely.get_parts(rules.plate.concrete.difference(wide))
    joins = [len(shapely.get_parts(part.buffer(1).intersection(wide))) for part in parts]
    return [part for part, count in zip(parts, joins, strict=True) if count != 1 or part.length > 10 * half]


@remembered
def bare_strips(rules: Rules) -> list[Polygon]:
    """The strips that are too narrow for a bar and its cover."""
    concrete, half = rules.plate.concrete, rules.narrowest_strip / 2
    core = concrete.buffer(-half, join_style="mitre", mitre_limit=50)
    left = concrete.difference(core.buffer(half + 0.01, join_style="mitre", mitre_limit=50))
    return [part for part in shapely.get_parts(left) if part.area > half**2 and part.buffer(-0.5).area]


@dataclass(frozen=True)
class Ledge:
    """The concrete between one side of an opening and a support or joint close behind it."""

    area: Polygon
    side: Edge
    width: float
    lintel: bool
    """It spans with the roof above it, so its bars are checked along it. Any other rests on its support."""


@remembered
def ledges(rules: Rules) -> list[Ledge]:
    """Thresholds, thin jambs and shallow lintels: too short to bend or shear across. Nothing else hangs on one."""
    plate, limit, result = rules.plate, min(rules.depth, 250.0), []
    inside, bearings = plate.clear.intersection(plate.concrete), plate.concrete.difference(plate.clear)
    for side in (side for side in plate.sides if side.kind == "free" and not bearings.is_empty):
        rays = [shapely.LineString([end, end + limit * side.inward]) for end in _inner_ends(side)]
        if all(ray.intersects(bearings) for ray in rays):
            area = side.strip(limit).intersection(inside)
            if (
                area.area > 100
                and area.intersection(side.strip(limit).difference(side.strip(limit - 1))).area < side.length / 20
            ):
                width = area.area / side.length
                lintel = plate.wall and plate.jointed and side.inward[1] > 0.9998 and width >= rules.narrowest_strip
                result.append(Ledge(area, side, width, bool(lintel)))
    # A ledge that meets another, or a bare strip, cuts off a corner that lies against two supports.
    cuts = shapely.union_all([*(ledge.area for ledge in result), *bare_strips(rules)]).buffer(0.5, join_style="mitre")
    for block in shapely.get_parts(inside.difference(cuts)) if result else ():
        beside = [ledge for ledge in result if ledge.area.distance(block) < 1]
        if beside and block.buffer(-limit / 2 - 1).is_empty and block.area <= limit**2:
            result.append(Ledge(block.buffer(0.6, join_style="mitre"), beside[0].side, 0.0, False))
    return result


def _inner_ends(side: Edge) -> list[Floats]:
    return [side.start + share * side.length * side.tangent for share in (0.05, 0.95)]


def stubs(rules: Rules) -> list[Polygon]:
    """The ledges too narrow to anchor a bar across them. They get their bars by rule."""
    return [ledge.area for ledge in ledges(rules) if ledge.width < rules.cover + 135]


@remembered
def small_holes(rules: Rules) -> list[Opening]:
    """The holes that the analysis leaves out. The bars beside one carry the forces that would cross it."""
    plate = rules.plate
    x0, y0, x1, y1 = plate.span.bounds
    limit = min(rules.averaging_width / 3, (x1 - x0) / 5, (y1 - y0) / 5) + 1
    room = plate.outline.buffer(-rules.averaging_width / 2)

    def alone(hole: Opening) -> bool:
        others = [other for other in plate.openings if other is not hole]
        return all(hole.polygon.distance(other.polygon) > rules.averaging_width / 2 for other in others)

    return [o for o in plate.openings if o.size <= limit and room.contains(o.polygon) and alone(o)]


def carrying(rules: Rules, extent: Polygon | None = None) -> Polygon:
    """The mid-plane that is analysed: out to the support lines or the given extent, less openings and bare strips."""
    plate, small = rules.plate, small_holes(rules)
    gaps = [opening.polygon for opening in plate.openings if opening not in small]
    gaps += [strip.buffer(0.02, join_style="mitre") for strip in bare_strips(rules)]
    region = (extent or plate.span).difference(shapely.union_all(gaps)).simplify(0.1)
    parts = [part for part in shapely.get_parts(region) if part.area > rules.narrowest_strip**2]
    if len(parts) != 1:
        raise InputError(
            f"{plate.id}: openings: only strips under {rules.narrowest_strip:.0f} mm wide hold the plate "
            "together, and no bar fits in them. Widen them, or describe each piece as an element."
        )
    return shapely.orient_polygons(parts[0])
