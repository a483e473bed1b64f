"""A grey picture of lines and figures, as PNG. An imaging library and a font would outweigh it by far."""

import struct
import zlib
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from detailer.geometry.arrays import Floats

# Strokes on a grid 4 wide and 8 high, y up; each pair of digits is a point.
_GLYPHS = {
    "0": "10 01 07 18 38 47 41 30 10",
    "1": "16 28 20",
    "2": "07 18 38 47 45 01 00 40",
    "3": "07 18 38 47 45 34 24|34 43 41 30 10 01",
    "4": "30 38 02 42",
    "5": "48 08 04 15 35 44 41 30 10 01",
    "6": "38 28 06 01 10 30 41 44 35 15 04",
    "7": "08 48 10",
    "8": "14 05 07 18 38 47 45 34 14 03 01 10 30 41 43 34",
    "9": "10 20 42 47 38 18 07 04 13 33 44",
    "°": "15 06 07 18 28 37 36 25 15",
}
_ADVANCE = 6
_MARGIN = 4
"""Pixels round a glyph, for the weight of its strokes."""


def text_width(text: str, height: float) -> float:
    return (len(text) * _ADVANCE - 2) * height / 8


class PixelPlot:
    """In pixels, with y up."""

    def __init__(self, width: int, height: int) -> None:
        self._ink = np.zeros((height, width), dtype=np.float32)

    def line(self, points: Floats, weight: float) -> None:
        reach = weight / 2 + 0.5
        for a, b in pairwise(points):
            left, low = np.maximum(np.minimum(a, b) - reach, 0).astype(int)
            right, high = np.maximum(np.maximum(a, b) + reach + 1, 0).astype(int)
            window = self._ink[low:high, left:right]
            x = np.arange(window.shape[1])[None, :] + left - a[0]
            y = np.arange(window.shape[0])[:, None] + low - a[1]
            dx, dy = b - a
            along = ((x * dx + y * dy) / max(dx * dx + dy * dy, 1e-9)).clip(0, 1)
            np.maximum(window, (reach - np.hypot(x - along * dx, y - along * dy)).clip(0, 1), out=window)

    def text(self, text: str, centre: Floats, height: float) -> None:
        """Digits and the degree sign."""
        corner = centre - (text_width(text, height) / 2, height / 2) - _MARGIN
        for i, character in enumerate(text):
            left, low = round(corner[0] + i * _ADVANCE * height / 8), round(corner[1])
            glyph = _glyph(character, height)[max(-low, 0) :, max(-left, 0) :]
            window = self._ink[max(low, 0) :, max(left, 0) :][: glyph.shape[0], : glyph.shape[1]]
            np.maximum(window, glyph[: window.shape[0], : window.shape[1]], out=window)

    def png(self) -> bytes:
        height, width = self._ink.shape
        grey = (255 - np.rint(self._ink[::-1] * 255)).astype(np.uint8)
        rows = np.pad(grey, ((0, 0), (1, 0)))  # each row starts with its filter: none
        header = struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0)
        chunks = (b"IHDR" + header, b"IDAT" + zlib.compress(rows.tobytes()), b"IEND")
        return b"\x89PNG\r\n\x1a\n" + b"".join(
            struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
        )


@cache
def _glyph(character: str, height: float) -> NDArray[np.float32]:
    picture = PixelPlot(round(height / 2) + 2 * _MARGIN, round(height) + 2 * _MARGIN)
    for stroke in _GLYPHS[character].split("|"):
        points = np.array([(int(x), int(y)) for x, y in map(tuple, stroke.split())])
        picture.line(_MARGIN + points * height / 8, height / 9)
    return picture._ink
