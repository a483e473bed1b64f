"""The concrete of a floor seen from above: its edge, its units and what lies under them."""

import shapely

from detailer.drawing.canvas import Canvas
from detailer.model.floor import Floor
from detailer.model.ties import TiePlan


def in_xy(floor: Floor, shape: shapely.Geometry) -> shapely.Geometry:
    return shapely.transform(shape, floor.turned)


def draw_deck(canvas: Canvas, plan: TiePlan, window: shapely.Geometry | None = None) -> None:
    """`window` is in the floor's own axes."""
    floor = plan.floor
    units = shapely.union_all(shapely.boundary(list(plan.deck.units)))
    bands = [support.band(-support.width / 2, support.width / 2) for support in floor.supports]
    posts = shapely.union_all([post.footprint for post in floor.posts])
    under = shapely.union_all(bands).difference(posts).boundary.difference(floor.concrete.boundary.buffer(1))
    layers = [
        (floor.concrete.boundary, "concrete"),
        (shapely.MultiLineString([post.footprint.exterior for post in floor.posts]), "concrete"),
        (units, "opening"),
        (under, "support"),
        (shapely.multilinestrings(shapely.get_rings(shapely.get_parts(plan.deck.recesses))), "zone"),
    ]
    for lines, layer in layers:
        shown = lines if window is None else lines.intersection(window)
        parts = [part for part in shapely.get_parts(shown) if part.length]
        if parts:
            canvas.outline(in_xy(floor, shapely.line_merge(shapely.MultiLineString(parts))), layer)
