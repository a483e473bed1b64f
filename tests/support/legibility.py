"""Measures what makes a sheet hard to read, from its primitives alone."""

from collections import defaultdict

import numpy as np
import shapely
from shapely import affinity

from detailer.drawing import lettering
from detailer.drawing.primitives import Circle, Dimension, Dots, Line, Symbol, Text, moved

FORBIDDEN = ("text on text", "text on bar", "text outside its panel")
TOLERATED = ("text on concrete", "text on line", "leader through text", "crossing leaders")
BAR_WIDTH = 0.5


def texts(items):
    for item in items:
        if isinstance(item, Text):
            yield item
        elif isinstance(item, Dimension):
            yield item.figure
        elif isinstance(item, Symbol):
            parts = [*item.figure, *(text for _, text in item.fields)]
            yield from (moved(part, item.at) for part in parts if isinstance(part, Text) and part.string)


def box_of(text):
    """From the tail of a j to the top of a capital, in the widest font that is allowed for."""
    width = lettering.width(text.string, text.height)
    left = -width * {"left": 0, "centre": 0.5, "right": 1}[text.align]
    corners = np.array([(0, -0.7), (1, -0.7), (1, 0.6), (0, 0.6)]) * (width, text.height) + (left, 0)
    c, s = np.cos(np.radians(text.angle)), np.sin(np.radians(text.angle))
    return shapely.Polygon(corners @ [[c, s], [-s, c]] + text.at)


def _written(items):
    """A text in a circle takes the whole circle."""
    for item in items:
        if isinstance(item, Symbol) and isinstance(item.figure[0], Circle):
            yield item.fields[0][1].string, shapely.Point(item.at).buffer(item.figure[0].radius - 0.1, quad_segs=4)
        else:
            yield from ((text.string, box_of(text)) for text in texts([item]))


def _drawn(items):
    """By the fault that it is to write on them: shapes, and how far their ink reaches."""
    found = defaultdict(list)
    for item in items:
        bar = item.layer.startswith("bar")
        if isinstance(item, Dots):
            found["text on bar" if bar else "text on line"].append((shapely.multipoints(item.centres), item.radius))
        for line in item.lines if isinstance(item, Dimension) else [item] * isinstance(item, Line):
            kind = "text on bar" if bar else "text on concrete" if line.layer == "concrete" else "text on line"
            kind = "leader through text" if line.layer == "leader" and len(line.points) == 2 else kind
            shape = shapely.linestrings(line.points + line.points[:1] * line.closed)
            found[kind] += [(shape, BAR_WIDTH / 2 * bar)] * (line.layer != "hatch")
    return found


def panel_faults(panel):
    """As (fault, text)."""
    written, drawn = list(_written(panel.items)), _drawn(panel.items)
    if not written:
        return
    strings, boxes = zip(*written, strict=True)
    tree = shapely.STRtree(boxes)
    yield from (("text on text", strings[i]) for i, j in tree.query(boxes, "intersects").T if i < j)
    outside = ~shapely.box(*panel.box).buffer(0.01).covers(boxes)
    yield from (("text outside its panel", strings[i]) for i in np.flatnonzero(outside))
    for kind, pairs in drawn.items():
        if pairs:
            shapes, reaches = zip(*pairs, strict=True)
            yield from ((kind, strings[i]) for i in set(tree.query(shapes, "dwithin", np.array(reaches))[1]))
    # Two leaders may start from one point.
    leaders = [affinity.scale(shape, 0.9, 0.9) for shape, _ in drawn["leader through text"]]
    if leaders:
        yield from (("crossing leaders", "") for i, j in shapely.STRtree(leaders).query(leaders, "crosses").T if i < j)


def faults(drawing):
    """By fault: where it is found, as (panel, text)."""
    found = defaultdict(list)
    for panel in (placed.panel for sheet in drawing.sheets for placed in sheet.panels):
        for kind, string in panel_faults(panel):
            found[kind].append((panel.name, string))
    return found


def fill(sheet):
    """The share of the frame that the panels' boxes and a title block take."""
    taken = 178 * 79 + sum(placed.panel.size[0] * placed.panel.size[1] for placed in sheet.panels)
    return taken / (sheet.size[0] - 30) / (sheet.size[1] - 20)
