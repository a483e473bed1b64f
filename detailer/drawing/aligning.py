"""Lines up the panels of a sheet, each within the room that it was given."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from detailer.drawing.primitives import Placed
from detailer.geometry.arrays import Box


@dataclass(frozen=True)
class _Play:
    """Where on the sheet some line of a panel lies, and between what it could lie."""

    index: int
    at: float
    low: float
    high: float


def aligned(placed: Sequence[Placed], rooms: Sequence[Box]) -> list[Placed]:
    """The views of a plate by their concrete, so that a ruler carries from one to the next; the rest by title."""
    xs, ys = (_aligned_along(axis, placed, rooms) for axis in (0, 1))
    return [Placed(each.panel, (x, y)) for each, x, y in zip(placed, xs, ys, strict=True)]


def _aligned_along(axis: int, placed: Sequence[Placed], rooms: Sequence[Box]) -> list[float]:
    places, fixed = [each.at[axis] for each in placed], set[int]()

    def play(i: int, offset: float) -> _Play:
        low, high = rooms[i][axis], rooms[i][axis + 2] - placed[i].panel.size[axis]
        low, high = (places[i], places[i]) if i in fixed else (min(low, places[i]), max(high, places[i]))
        return _Play(i, places[i] + offset, low + offset, high + offset)

    plates: dict[object, list[_Play]] = {}
    for i, panel in enumerate(each.panel for each in placed):
        if panel.view and not panel.view.window:
            plates.setdefault((panel.view.plate, panel.scale), []).append(play(i, -panel.box[axis]))
    for plays in plates.values():
        for moving, shift in _shifts(plays):
            places[moving] += shift
            fixed.add(moving)
    # A title is at the upper left. Only neighbours gain by sharing a left edge, so none goes far for that.
    titles = [play(i, axis * each.panel.size[1]) for i, each in enumerate(placed)]
    reach = 60 if axis else 25
    titles = [_Play(p.index, p.at, max(p.low, p.at - reach), min(p.high, p.at + reach)) for p in titles]
    for moving, shift in _shifts(titles):
        places[moving] += shift
    return places


def _shifts(plays: Sequence[_Play]) -> Iterator[tuple[int, float]]:
    """Brings the lines to as few places as serve them all. One that has no company stays."""
    left = sorted(plays, key=lambda play: play.high)
    while left:
        high = left[0].high
        together, left = [p for p in left if p.low <= high + 1e-6], [p for p in left if p.low > high + 1e-6]
        if len(together) > 1:
            common = min(max(sum(p.at for p in together) / len(together), *(p.low for p in together)), high)
            yield from ((p.index, common - p.at) for p in together)
