"""A bar's dimensioned sketch. It is not to scale, so that a short hook shows beside a long leg."""

import io
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import product

import numpy as np
import shapely
from PIL import Image, ImageDraw, ImageFont

from detailer.geometry.arrays import Box, Floats, norm
from detailer.model.resources import folder
from detailer.model.shapes import Shape

WIDTH, HEIGHT = 560, 200
"""Pixels, for a picture printed about 50 mm wide."""
STRAIGHT_HEIGHT = 70
TEXT = 22
"""The height of a digit."""
_MARGIN = np.array([90, 40])
_GAP = 8
_SHARES, _SIDES = np.array(list(product((0.5, 0.75, 0.25, 1.0, 0.0), (1, -1)))).T[..., None]
"""The places of a leg's length, the best first: how far along the leg, and on its outer or its inner side."""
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


@lru_cache(maxsize=4096)
def text_width(text: str) -> float:
    return _font().getlength(text)


@lru_cache(maxsize=4096)  # the workbook and index.html both show them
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
    taken: list[shapely.Geometry] = [shapely.linestrings(corners)]
    frame, placed = (2, 2, WIDTH - 2, sketch_height(shape) - 2), []
    # The two hooks of a closed link coincide, and share their labels.
    wanted = {(each[0], *each[1][0].round().tolist()): each for each in _wanted(shape, corners)}
    for text, spots, aways, gaps in wanted.values():
        half = np.array([text_width(text), TEXT]) / 2
        centres = spots + aways * (gaps + np.abs(aways) @ half)[:, None]
        best, box = _least_hidden(np.concatenate([centres - half, centres + half], axis=1), taken, frame)
        taken.append(box)
        placed.append((text, centres[best]))
    return placed


def _least_hidden(boxes: Floats, taken: list[shapely.Geometry], frame: Box) -> tuple[int, shapely.Polygon]:
    """The first of the boxes with the fewest pixels near what is taken, or outside the frame: its index and itself.

    The bar is the first that is taken, and the rest are labels.
    """
    gaps = [_GAP - 2] + [_GAP] * (len(taken) - 1)
    left, bottom, right, top = boxes[0].tolist()
    first = shapely.box(left, bottom, right, top)
    framed = left >= frame[0] and bottom >= frame[1] and right <= frame[2] and top <= frame[3]
    if framed and (shapely.distance(first, taken) > gaps).all():
        return 0, first
    options = shapely.box(*boxes.T)
    hidden = shapely.area(shapely.intersection(options, shapely.union_all(shapely.buffer(taken, gaps, quad_segs=16))))
    best = int(np.argmin(np.round(hidden + shapely.area(shapely.difference(options, shapely.box(*frame))))))
    return best, options[best]


def _wanted(shape: Shape, corners: Floats) -> Iterator[tuple[str, Floats, Floats, Floats]]:
    """Each text with its places, the best first: their points on the bar, directions away from it, and gaps."""
    steps, middle = corners[1:] - corners[:-1], corners.mean(axis=0)
    units = steps / norm(steps)[:, None]
    for leg, start, step, (x, y) in zip(shape.legs, corners, steps, units.tolist(), strict=False):
        left = np.array([-y, x])
        outside = left if left @ (start + step / 2 - middle) >= 0 else -left
        yield str(leg), start + _SHARES * step, _SIDES * outside, np.full(len(_SHARES), _GAP)
    for angle, corner, before, after in zip(shape.angles, corners[1:], units, units[1:], strict=False):
        if abs(angle) != 90:
            out = (before - after) / max(float(norm(before - after)), 1e-9)
            sides = np.array([out, before, -after, -out] * 2)
            yield f"{abs(angle)}°", np.tile(corner, (8, 1)), sides, np.repeat([_GAP, 3.0 * _GAP], 4)
