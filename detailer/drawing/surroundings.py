"""What a section shows round the element: supports, and the rock with its groove."""

import numpy as np
import shapely

from detailer.drawing.canvas import Canvas
from detailer.drawing.cutting import Cut, cut_prism, footprints
from detailer.drawing.labels import Label
from detailer.drawing.lettering import one_line
from detailer.drawing.placing import LEVEL, spots_at
from detailer.drawing.wording import Words
from detailer.model.plate import Plate

_SHIFTS = np.array([(0, 0), (0, -4), (0, 4)])


def draw_supports(canvas: Canvas, cut: Cut, rock: bool, reach: float, words: Words) -> None:
    """`reach` is how far from the bottom or inner face the supports are drawn."""
    plate, window = cut.plate, shapely.box(*cut.window)
    face = -plate.thickness / 2
    bases = footprints(plate)
    if rock:
        _draw_rock(canvas, cut, words)
    else:
        bases.append(("", plate.concrete.difference(plate.clear)))
    for name, base in bases:
        whole = cut_prism(cut.frame, plate, base, face - reach, face)
        faces = cut_prism(cut.frame, plate, base, face - reach + 1, face - 1).buffer(0.01)
        sides = whole.boundary.intersection(faces).intersection(window) if whole.area else whole
        if sides.length:
            canvas.outline(sides, "support")
            if cut.caption or (name and plate.wall):
                seen = max(shapely.get_parts(whole.intersection(window)), key=lambda part: part.area)
                label, middle = (
                    Label(one_line(name) or words("notes.support").lower()),
                    canvas.paper(seen.centroid.coords),
                )
                canvas.label(label, middle, spots_at(middle + _SHIFTS, LEVEL, np.arange(3.0)), turn=False)


def _rock(plate: Plate, depth: float) -> shapely.Geometry:
    """The rock beyond the supported edges."""
    edges = shapely.MultiLineString([edge.line for edge in plate.edges if edge.kind != "free"])
    band = shapely.line_merge(edges).buffer(depth, cap_style="flat", join_style="mitre")
    return band.difference(plate.outline)


def _draw_rock(canvas: Canvas, cut: Cut, words: Words) -> None:
    plate, scale = cut.plate, canvas.scale or 1
    half, depth, lip = plate.thickness / 2, 2.5 * scale, max(250, 6 * scale)
    behind = _rock(plate, depth)
    groove = plate.outline.difference(plate.clear)
    lips = groove.union(behind).intersection(plate.clear.buffer(depth, join_style="mitre"))
    parts = [
        cut_prism(cut.frame, plate, behind, -half - depth, half + depth),
        cut_prism(cut.frame, plate, groove, half, half + depth),
        cut_prism(cut.frame, plate, groove, -half - depth, -half),
        cut_prism(cut.frame, plate, lips, half, half + lip),
        cut_prism(cut.frame, plate, lips, -half - lip, -half),
    ]
    window = shapely.box(*cut.window)
    band = shapely.union_all(parts, grid_size=0.01).intersection(window)
    if not band.area:
        return
    void = cut_prism(cut.frame, plate, plate.clear, -half - lip, half + lip).buffer(0.1)
    canvas.outline(shapely.line_merge(band.boundary.intersection(void)), "rock")
    left, bottom, right, top = band.bounds
    starts = np.arange(left - (top - bottom), right, 3.0 * scale)
    strokes = shapely.MultiLineString([[(x, bottom), (x + top - bottom, top)] for x in starts])
    canvas.outline(strokes.intersection(band), "rock")
    if cut.caption:
        corner = parts[3].intersection(window)
        anchor = (corner if corner.area else band).representative_point()
        canvas.label(Label(words("views.rock")), canvas.paper(anchor.coords), turn=False)
