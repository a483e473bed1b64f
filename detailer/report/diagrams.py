"""N-M diagrams: the whole curve, and beside it the part round the load points."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from detailer.geometry.arrays import Box, Floats
from detailer.model.calculation import Interaction
from detailer.report.content import Colour, Figure, FigureText, Marked, Path, Shape
from detailer.report.plots import diamond, round_step
from detailer.report.wording import Wording

_COLOURS: tuple[Colour, ...] = ((30, 90, 170), (225, 120, 0))
_WIDTH, _HEIGHT, _TOP = 70.0, 38.0, 5.0


def interaction_figure(caption: str, diagrams: Sequence[Interaction], w: Wording) -> Figure:
    everything = np.vstack([part for diagram in diagrams for part in (diagram.curve, diagram.points)])
    points = np.vstack([diagram.points for diagram in diagrams])
    low, high = min(points[:, 0].min(), 0.0), max(points[:, 0].max(), 0.0)
    margin = max(0.3 * (high - low), 20.0)
    held = max(float(np.interp(high + margin, *diagram.curve.T)) for diagram in diagrams)
    whole = 0.0, everything[:, 0].min(), 1.05 * everything[:, 1].max(), everything[:, 0].max()
    near = 0.0, low - margin, 1.1 * max(held, points[:, 1].max(), 1.0), high + margin
    shapes = [*_chart(diagrams, whole, 14.0, w), *_chart(diagrams, near, 106.0, w)]
    for number, (diagram, colour) in enumerate(zip(diagrams, _COLOURS, strict=False)):
        x, y = 14.0 + 92 * number, _TOP + _HEIGHT + 10
        text = w.marked(
            "figures.curve", situation=w(f"situations.{diagram.situation}"), ratio=w.ratio(diagram.utilisation)
        )
        shapes += [
            Path(((x, y), (x + 6, y)), colour, 0.35),
            diamond(x + 3, y, 0.8, colour),
            FigureText(x + 8, y + 0.8, text, size=2.3),
        ]
    return Figure(caption, _TOP + _HEIGHT + 12.5, tuple(shapes))


def _ticks(low: float, high: float) -> list[float]:
    step = round_step((high - low) / 5)
    return [step * k for k in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _chart(diagrams: Sequence[Interaction], box: Box, left: float, w: Wording) -> Iterator[Shape]:
    """`box` is the range of m and n."""
    _, low, right, high = map(float, box)
    bottom = _TOP + _HEIGHT

    def on_paper(rows: Floats) -> tuple[tuple[float, float], ...]:
        """Of rows (m, n)."""
        xs, ys = left + rows[:, 0] / right * _WIDTH, bottom - (rows[:, 1] - low) / (high - low) * _HEIGHT
        return tuple(zip(xs.tolist(), ys.tolist(), strict=True))

    for m in _ticks(0, right):
        x = left + m / right * _WIDTH
        yield Path(((x, bottom), (x, _TOP)), (210, 210, 210) if m else (0, 0, 0), 0.12)
        yield FigureText(x, bottom + 3, w.number(m), "middle", 2.2)
    for n in _ticks(low, high):
        y = bottom - (n - low) / (high - low) * _HEIGHT
        yield Path(((left, y), (left + _WIDTH, y)), (210, 210, 210) if n else (0, 0, 0), 0.12)
        yield FigureText(left - 1, y + 0.8, w.number(n, 6), "end", 2.2)
    yield FigureText(left, _TOP - 1.5, w.marked("figures.normal"), size=2.3)
    yield FigureText(left + _WIDTH, bottom + 6, Marked("m, kNm/m"), "end", 2.3)
    for diagram, colour in zip(diagrams, _COLOURS, strict=False):
        for part in shapely.get_parts(shapely.clip_by_rect(shapely.LineString(diagram.curve[:, ::-1]), *box)):
            yield Path(on_paper(shapely.get_coordinates(part)), colour, 0.35)
        for x, y in dict.fromkeys((round(x, 1), round(y, 1)) for x, y in on_paper(diagram.points[:, ::-1])):
            yield diamond(x, y, 0.7, colour)
