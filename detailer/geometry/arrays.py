"""Array types, plate frames and distances."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Values = Floats | float
Ints = NDArray[np.intp]
Mask = NDArray[np.bool_]
Point = tuple[float, float]
Vector = tuple[float, float, float]
Box = tuple[float, float, float, float]
"""Least x, least y, greatest x, greatest y."""


@dataclass(frozen=True)
class Frame:
    """A plate's own axes. The origin is on the mid-plane; z = x × y points to the top or outer face."""

    origin: Vector = (0.0, 0.0, 0.0)
    x_axis: Vector = (1.0, 0.0, 0.0)
    y_axis: Vector = (0.0, 1.0, 0.0)

    @cached_property
    def axes(self) -> Floats:
        """The x, y and z axes as rows."""
        return np.array([self.x_axis, self.y_axis, np.cross(self.x_axis, self.y_axis)], dtype=float)

    def to_global(self, points: ArrayLike) -> Floats:
        given = np.asarray(points, dtype=float)  # one flat product is much faster than a stack of them
        return np.asarray(given.reshape(-1, 3) @ self.axes + self.origin).reshape(given.shape)

    def to_local(self, points: ArrayLike) -> Floats:
        given = np.asarray(points, dtype=float)
        return np.asarray((given.reshape(-1, 3) - self.origin) @ self.axes.T).reshape(given.shape)


UPRIGHT = Frame(y_axis=(0.0, 0.0, 1.0))
"""The frame of a single wall: y points up."""


def dot(a: Floats, b: Floats) -> Floats:
    """Scalar products along the last axis. It is short, and numpy's own sums along a short axis are slow."""
    products = np.multiply(a, b)
    total = products[..., 0]
    for k in range(1, products.shape[-1]):
        total = total + products[..., k]
    return np.asarray(total)


def norm(a: Floats) -> Floats:
    return np.sqrt(dot(a, a))


def along_across(points: Floats, axis: int) -> Floats:
    """Points (x, y) as (along an axis, across it). The same call turns them back."""
    return points if axis == 0 else points[..., ::-1]


def ranges(counts: Ints) -> tuple[Ints, Ints]:
    """For items that each stand for `counts` parts: every part's item, and its number within it."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - np.repeat(np.cumsum(counts) - counts, counts)


def segment_distances(a0: Floats, a1: Floats, b0: Floats, b1: Floats) -> Floats:
    """The least distance between the segments a0-a1 and b0-b1, pair by pair."""
    a, b, between = a1 - a0, b1 - b0, b0 - a0
    aa, bb = np.maximum(dot(a, a), 1e-12), np.maximum(dot(b, b), 1e-12)
    ab, on_a, on_b = dot(a, b), dot(a, between), dot(b, between)
    skew = aa * bb - ab**2
    s = np.where(skew > 1e-10 * aa * bb, (on_a * bb - on_b * ab) / np.maximum(skew, 1e-30), 0.0).clip(0, 1)
    t = ((s * ab - on_b) / bb).clip(0, 1)
    s = ((t * ab + on_a) / aa).clip(0, 1)
    return norm(between + t[..., None] * b - s[..., None] * a)
