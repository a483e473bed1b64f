"""Contour plots of a plate, straight from its cells, and its key plan."""

import io
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np
import shapely
from numpy.typing import NDArray
from PIL import Image

from detailer.drawing.wording import is_partition
from detailer.geometry.arrays import Box, Floats, Mask
from detailer.geometry.grid_points import inside_grid
from detailer.model.calculation import Grid
from detailer.model.plate import Plate
from detailer.report.content import WIDTH, Bitmap, Colour, Figure, FigureText, Marked, Path, Shape
from detailer.report.wording import Wording

BLUES: tuple[Colour, ...] = (
    (255, 255, 224), (237, 248, 190), (205, 235, 180), (165, 219, 184), (120, 200, 190),
    (80, 180, 196), (50, 155, 194), (40, 125, 182), (42, 96, 166), (44, 70, 146),
)  # fmt: skip
"""Ever darker, so that a grey print reads too."""
SIGNED: tuple[Colour, ...] = (
    (165, 75, 10), (215, 115, 30), (245, 165, 85), (253, 208, 160), (255, 242, 225),
    (228, 240, 250), (180, 212, 235), (115, 172, 214), (60, 128, 188), (30, 85, 155),
)  # fmt: skip
"""Brown below zero and blue above it."""
RED, GREY, WHITE = (220, 30, 40), (224, 224, 224), (255, 255, 255)
_LEAST_PALETTE = 17
"""With fewer colours Pillow packs two pixels in a byte, which not every reader of PDF unpacks rightly."""
_PIXELS = 4.0
"""To a mm of paper."""
_GAP, _TITLE, _LEGEND = 6.0, 4.5, 11.0


def round_step(least: float) -> float:
    """The first round number that is no smaller."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10) if step * power >= least * (1 - 1e-9))


@dataclass(frozen=True)
class Scale:
    """Equal bands from zero, or to both sides of it."""

    step: float
    unit: str
    judged: bool = False
    """A utilisation: past the last band it fails."""
    signed: bool = False

    @property
    def colours(self) -> tuple[Colour, ...]:
        return SIGNED if self.signed else BLUES

    @property
    def below(self) -> int:
        """The bands below zero."""
        return len(SIGNED) // 2 * self.signed

    @staticmethod
    def about_zero(grids: Sequence[Grid], unit: str) -> "Scale":
        """A few peaks at corners and columns are left in the last band, so that the field's shape shows."""
        sizes = np.abs(np.concatenate([grid[~np.isnan(grid)] for grid in grids]))
        return Scale(round_step(max(float(np.quantile(sizes, 0.99)), 0.1) / (len(SIGNED) // 2)), unit, signed=True)

    @staticmethod
    def over(grids: Sequence[Grid], unit: str) -> "Scale":
        greatest = max(float(np.nan_to_num(grid).max()) for grid in grids)
        return Scale(round_step(max(greatest, 0.1) / len(BLUES)), unit)

    def bands(self, values: Grid) -> NDArray[np.uint8]:
        bands = values / self.step
        bands -= 1e-5
        np.ceil(bands, out=bands)
        bands += self.below - 1
        return np.asarray(bands.clip(0, len(BLUES) - 1, out=bands), dtype=np.uint8)


UTILISATION = Scale(0.1, "", judged=True)


@dataclass(frozen=True)
class PlateOnPaper:
    """A plate on paper, with y up."""

    plate: Plate
    left: float
    top: float
    scale: float

    @cached_property
    def _bounds(self) -> Box:
        left, bottom, right, top = self.plate.outline.bounds
        return left, bottom, right, top

    def at(self, x: float, y: float) -> tuple[float, float]:
        x0, _, _, y1 = self._bounds
        return self.left + (x - x0) * self.scale, self.top + (y1 - y) * self.scale

    def ring(self, ring: shapely.Geometry) -> tuple[tuple[float, float], ...]:
        x, y = self.at(*shapely.get_coordinates(ring).T)
        return tuple(zip(np.asarray(x).tolist(), np.asarray(y).tolist(), strict=True))

    @cached_property
    def lines(self) -> list[Path]:
        plate = self.plate
        footprints = [s.footprint for s in plate.line_supports] + [c.footprint for c in plate.columns]
        supports = [Path(self.ring(footprint.exterior), (70, 70, 70), 0.12, closed=True) for footprint in footprints]
        return supports + [Path(self.ring(ring), closed=True) for ring in shapely.get_rings(plate.concrete)]


def _size(plate: Plate) -> tuple[float, float]:
    x0, y0, x1, y1 = plate.outline.bounds
    return x1 - x0, y1 - y0


class Painter:
    """The plots of one plate, which share their size and their pixels."""

    def __init__(self, plate: Plate, borders: tuple[Floats, Floats], w: Wording, highest: float = 47.0) -> None:
        self._plate, self._borders, self._w = plate, borders, w
        width, height = _size(plate)
        self._slot = (WIDTH - _GAP) / 2
        self._scale = min(self._slot / width, highest / height)
        self._width, self._height = width * self._scale, height * self._scale
        x0, y0, x1, y1 = plate.outline.bounds
        columns, rows = (max(round(side * _PIXELS), 2) for side in (self._width, self._height))
        xs, ys = x0 + (np.arange(columns) + 0.5) * width / columns, y1 - (np.arange(rows) + 0.5) * height / rows
        self._axes = [_Axis(places, cuts) for places, cuts in zip((xs, ys), borders, strict=True)]
        inside = inside_grid(plate.concrete, xs, ys[::-1]).T[::-1]
        self._ground = np.where(inside, len(BLUES) + 1, len(BLUES) + 2).astype(np.uint8, order="C")
        self._coverage: dict[bytes, tuple[Grid, Mask]] = {}
        """By the cells that have values, which most grids share: their weight in each pixel, and the blank pixels."""
        self._view = cache(partial(PlateOnPaper, plate, scale=self._scale))
        """By its left and top. Each figure has its panels in the same places."""

    def _pixels(self, grid: Grid, scale: Scale) -> NDArray[np.uint8]:
        """Smoothed between the cells' centres, save that a failing cell is red from border to border."""
        known = ~np.isnan(grid)
        if (key := known.tobytes()) not in self._coverage:
            self._coverage[key] = self._smoothed(known.astype(np.float32)).clip(min=1e-9), self._spread(~known)
        weight, blank = self._coverage[key]
        values = self._smoothed(np.nan_to_num(grid))
        values /= weight
        bands = scale.bands(values)
        if scale.judged and (failing := grid > 1 + 1e-6).any():
            bands[self._spread(failing)] = len(BLUES)
        np.copyto(bands, self._ground, where=blank)
        return bands

    def _smoothed(self, grid: Grid) -> Grid:
        x, y = self._axes
        return y.between(np.ascontiguousarray(x.between(grid).T))

    def _spread(self, cells: Mask) -> Mask:
        """For each pixel: the value of the cell that it lies in."""
        x, y = self._axes
        return np.asarray(cells.take(x.cell, axis=0).T.take(y.cell, axis=0))

    def _panel(self, title: str, grid: Grid, scale: Scale, left: float, top: float, plain: bool) -> Iterator[Shape]:
        view, pixels = self._view(left, top + _TITLE), self._pixels(grid, scale)
        picture, palette = Image.fromarray(pixels), (*scale.colours, RED, GREY, WHITE)
        picture.putpalette(b"".join(map(bytes, palette)).ljust(3 * _LEAST_PALETTE, b"\0"))
        picture.save(file := io.BytesIO(), "PNG", compress_level=3)
        yield Bitmap((left, view.top, self._width, self._height), picture.size, palette, file.getvalue())
        yield from view.lines
        if scale.signed:
            least, most = (self._w.sheet.number(float(end(grid)), 1) for end in (np.nanmin, np.nanmax))
            title = f"{title}: {least} … {most} {scale.unit}"
        elif not np.isnan(grid).all():
            cell = divmod(int(np.fmax(grid, -np.inf).argmax()), grid.shape[1])
            value = float(grid[cell])
            figure = (
                self._w.ratio(value if value > 1 + 1e-6 else min(value, 1.0))
                if not scale.unit
                else self._w.sheet.number(value, int(value < 100))
            )
            title = Marked(f"{title}: max {figure} {scale.unit}")
            if value > 0 and not plain:
                x, y = view.at(*(float(cuts[i] + cuts[i + 1]) / 2 for cuts, i in zip(self._borders, cell, strict=True)))
                yield diamond(x, y, 1.0, WHITE)
        yield FigureText(left, top + _TITLE - 1.4, Marked(title))

    def figure(self, caption: str, panels: Sequence[tuple[str, Grid]], scale: Scale, plain: bool = False) -> Figure:
        """Two panels to a row, over their legend. A plain one does not mark its peak."""
        shapes: list[Shape] = []
        pitch = _TITLE + self._height + 1.5
        for number, (title, grid) in enumerate(panels):
            shapes += self._panel(title, grid, scale, number % 2 * (self._slot + _GAP), number // 2 * pitch, plain)
        top = math.ceil(len(panels) / 2) * pitch
        return Figure(caption, top + _LEGEND - 3, (*shapes, *self._legend(scale, 0, top + 0.5)))

    def first_view(self) -> PlateOnPaper:
        """Of a figure's first panel."""
        return self._view(0, _TITLE)

    def pair(self, caption: str, panels: Sequence[tuple[str, Grid, Scale]]) -> Figure:
        """Up to two panels, each with a legend of its own."""
        shapes: list[Shape] = []
        top = _TITLE + self._height + 2
        for number, (title, grid, scale) in enumerate(panels):
            left = number * (self._slot + _GAP)
            shapes += [*self._panel(title, grid, scale, left, 0, False), *self._legend(scale, left, top)]
        return Figure(caption, top + _LEGEND - 3.5, tuple(shapes))

    def _legend(self, scale: Scale, left: float, top: float) -> Iterator[Shape]:
        colours, box = (*scale.colours, *[RED] * scale.judged), 6.8
        for number, colour in enumerate(colours):
            a, b = left + 1 + number * box, left + 1 + (number + 1) * box
            yield Path(((a, top), (b, top), (b, top + 2.4), (a, top + 2.4)), (90, 90, 90), 0.08, colour, True)
        for number in range(scale.below % 2, len(BLUES) + 1, 2):
            value = (number - scale.below) * scale.step
            yield FigureText(left + 1 + number * box, top + 5.2, self._w.number(value), "middle", 2.2)
        yield FigureText(left + 2.5 + len(colours) * box, top + 2.1, "> 1" if scale.judged else scale.unit, size=2.2)


class _Axis:
    """Where a row of pixels lies among the cells."""

    def __init__(self, places: Floats, borders: Floats) -> None:
        centres = (borders[1:] + borders[:-1]) / 2
        self.cell = np.clip(np.searchsorted(borders, places) - 1, 0, len(centres) - 1)
        position = np.interp(places, centres, np.arange(len(centres)))
        self._low = position.astype(np.intp)
        self._high = np.minimum(self._low + 1, len(centres) - 1)
        self._share = (position - self._low).astype(np.float32)[:, None]

    def between(self, values: Grid) -> Grid:
        """Interpolates along the first axis."""
        low, result = values.take(self._low, axis=0), values.take(self._high, axis=0)
        result -= low
        result *= self._share
        result += low
        return np.asarray(result)


def diamond(x: float, y: float, radius: float, fill: Colour) -> Path:
    return Path(((x - radius, y), (x, y - radius), (x + radius, y), (x, y + radius)), (0, 0, 0), 0.15, fill, True)


def key_plan(plate: Plate, w: Wording) -> Figure:
    """The plate with the names of its edges, supports and openings."""
    (width, height), (x0, y0, x1, y1) = _size(plate), plate.outline.bounds
    scale = min(110 / width, 50 / height)
    view = PlateOnPaper(plate, (WIDTH - width * scale) / 2, 5.0, scale)
    shapes: list[Shape] = [Path(view.ring(plate.outline.exterior), fill=(190, 190, 190), closed=True)]
    shapes += [
        Path(view.ring(part.exterior), weight=0.1, fill=(240, 240, 240), closed=True)
        for part in shapely.get_parts(plate.clear)
    ]
    shapes += [Path(view.ring(opening.polygon.exterior), fill=WHITE, closed=True) for opening in plate.openings]
    shapes += view.lines
    named = [(o.name, o.polygon) for o in plate.openings]
    named += [(w.plate(s.name), s.footprint) for s in plate.line_supports] + [
        (c.name, c.footprint) for c in plate.columns
    ]
    for name, area in named:
        x, y = view.at(*area.centroid.coords[0])
        shapes.append(
            FigureText(
                x,
                y + (0.8 if min(np.ptp(shapely.get_coordinates(area), axis=0)) * scale > 5 else -2),
                name[:30],
                "middle",
                2.2,
            )
        )
    shapes += _edge_names(view, w)
    extent = {name: w.number(round(value), 7) for name, value in {"x0": x0, "x1": x1, "y0": y0, "y1": y1}.items()}
    caption = w(
        "figures.partition" if is_partition(plate) else "figures.wall" if plate.wall else "figures.slab", **extent
    )
    return Figure(caption, height * scale + 10, tuple(shapes))


def _edge_names(view: PlateOnPaper, w: Wording) -> Iterator[FigureText]:
    plate = view.plate
    for chain in (chain for chain in plate.chains if chain.kind != "free" or chain.name[:1].isdigit()):
        if plate.outline.exterior.distance(chain.line.interpolate(0.5, normalized=True)) > 1:
            continue
        (middle,), (inward,) = chain.at(np.array([chain.line.length / 2]))
        x, y = view.at(*(middle - inward * 1.5 / view.scale))
        text = f"{w.plate(chain.name)}: {w(f'edges.{chain.kind}')}"
        if abs(inward[0]) > 0.5:
            yield FigureText(x, y + 0.8, text, "end" if inward[0] > 0 else "start", 2.2)
        else:
            yield FigureText(x, y + 1.6 * (inward[1] > 0), text, "middle", 2.2)
