"""A bar's dimensioned sketch. It is not to scale, so that a short hook shows beside a long leg."""

import io
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import product

import numpy as np
import shapely
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from detailer.geometry.arrays import Floats, norm
from detailer.model.resources import folder
from detailer.model.shapes import Shape

WIDTH, HEIGHT = 560, 200
"""Pixels, for a picture printed about 50 mm wide."""
STRAIGHT_HEIGHT = 70
TEXT = 22
"""The height of a digit."""
_MARGIN = np.array([90, 40])
_GAP = 8
_BAR_WEIGHT = 5
_DIGIT_HEIGHT = 0.73
"""The font's, in ems."""
_FINER = 2
"""The bar is drawn this many times as large and then reduced, which smooths its edges."""


def sketch_height(shape: Shape) -> int:
    return HEIGHT if shape.angles else STRAIGHT_HEIGHT


@lru_cache(maxsize=4096)  # the elements of an order share most of their bars
def sketch_png(shape: Shape) -> bytes:
    height, corners = sketch_height(shape), corners_of(shape)
    picture = Image.new("L", (WIDTH * _FINER, height * _FINER), "white")
    line = [(x * _FINER, (height - y) * _FINER) for x, y in corners.tolist()]
    ImageDraw.Draw(picture).line(line, "black", _BAR_WEIGHT * _FINER, joint="curve")
    picture = picture.reduce(_FINER)
    pen = ImageDraw.Draw(picture)
    for text, (x, y) in labels(shape, corners):
        pen.text((round(x), round(height - y + TEXT / 2)), text, "black", _font(), anchor="ms")
    picture.save(file := io.BytesIO(), "PNG", compress_level=3)
    return file.getvalue()


@cache
def _font() -> ImageFont.FreeTypeFont:
    data = (folder("symbols") / "report" / "fonts" / "DejaVuSansCondensed.ttf").read_bytes()
    return ImageFont.truetype(io.BytesIO(data), round(TEXT / _DIGIT_HEIGHT), layout_engine=ImageFont.Layout.BASIC)


def text_width(text: str) -> float:
    return _font().getlength(text)


def corners_of(shape: Shape) -> Floats:
    """The longest leg lies level, with the rest of the bar above it where it can."""
    if not shape.angles:
        return np.array([[_MARGIN[0], 18], [WIDTH - _MARGIN[0], 18]], dtype=float)
    legs = np.array(shape.legs, dtype=float)
    headings = np.radians(np.cumsum([0, *shape.angles]))
    headings -= headings[legs.argmax()]
    lengths = np.maximum(legs / legs.max(), 0.1) ** 0.7
    steps = lengths[:, None] * np.column_stack([np.cos(headings), np.sin(headings)])
    corners = np.vstack([[0.0, 0.0], np.cumsum(steps, axis=0)])
    if corners[:, 1].mean() < corners[legs.argmax(), 1] - 1e-9:
        corners[:, 1] *= -1
    low, high = corners.min(axis=0), corners.max(axis=0)
    scales = ((WIDTH, HEIGHT) - 2 * _MARGIN) / np.maximum(high - low, 1e-9)
    # Stretching one way would falsify any angle but a right one.
    square = all(abs(angle) == 90 for angle in shape.angles)
    scale = np.minimum(scales, 2 * scales.min()) if square else scales.min()
    return np.asarray((corners - (low + high) / 2) * scale + (WIDTH / 2, HEIGHT / 2))


def labels(shape: Shape, corners: Floats) -> list[tuple[str, Floats]]:
    """Every leg's length and every bend but a right angle, each at the first of its places that is free."""
    taken = [shapely.LineString(corners).buffer(_GAP - 2)]
    frame = shapely.box(2, 2, WIDTH - 2, sketch_height(shape) - 2)
    placed = []
    # The two hooks of a closed link coincide, and share their labels.
    wanted = {(text, *places[0][0].round()): places for text, places in _wanted(shape, corners)}
    for (text, *_), places in wanted.items():
        half = np.array([text_width(text), TEXT]) / 2
        centres = np.array([spot + away * (gap + np.abs(away) @ half) for spot, away, gap in places])
        boxes = shapely.box(*(centres - half).T, *(centres + half).T)
        best = _least_hidden(boxes, taken, frame)
        taken.append(boxes[best].buffer(_GAP))
        placed.append((text, centres[best]))
    return placed


def _least_hidden(boxes: NDArray[np.object_], taken: list[shapely.Polygon], frame: shapely.Polygon) -> int:
    """The first of the boxes with the fewest pixels on what is taken, or outside the frame."""
    if frame.contains(boxes[0]) and not shapely.intersects(boxes[0], taken).any():
        return 0
    hidden = shapely.area(shapely.intersection(boxes, shapely.union_all(taken)))
    return int(np.argmin(np.round(hidden + shapely.area(shapely.difference(boxes, frame)))))


def _wanted(shape: Shape, corners: Floats) -> Iterator[tuple[str, list[tuple[Floats, Floats, float]]]]:
    """Each text, with its places as (point on the bar, direction away from it, gap), the best first."""
    steps = np.diff(corners, axis=0)
    units = steps / norm(steps)[:, None]
    for leg, start, step, (x, y) in zip(shape.legs, corners, steps, units, strict=False):
        left = np.array([-y, x])
        outside = left if left @ (start + step / 2 - corners.mean(axis=0)) >= 0 else -left
        choices = product((0.5, 0.75, 0.25, 1.0, 0.0), (outside, -outside))
        yield str(leg), [(start + share * step, side, _GAP) for share, side in choices]
    for angle, corner, before, after in zip(shape.angles, corners[1:], units, units[1:], strict=False):
        if abs(angle) != 90:
            out = (before - after) / max(float(norm(before - after)), 1e-9)
            sides = out, before, -after, -out
            yield f"{abs(angle)}°", [(corner, side, gap) for gap in (_GAP, 3 * _GAP) for side in sides]
