"""Clouds and numbered notes over a drawing that was checked. They are laid out in mm on paper."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from detailer.drawing import lettering
from detailer.drawing.clouds import cloud
from detailer.drawing.primitives import TEXT_HEIGHT, Line, Text, rectangle
from detailer.geometry.arrays import Box, Floats, Point
from detailer.model.inspection import Place

FAILS, UNREAD = "DETAILER-CHECK", "DETAILER-CHECK-UNREAD"
"""The layers' names."""

_REACH, _CHORD = 5.0, 4.0
"""Of a cloud round its point, and of its scallops."""
_HEIGHT, _PITCH, _PAD, _ROOM = 2.0, 3.2, 1.2, 62.0
"""Of the text in a note's box."""
_MOST_NOTES, _MOST_LINES = 4, 3
"""In one box, and of one note there. The list has them all in full."""
_LIST_ROOM = 330.0
_TURNS = np.radians(np.arange(7.5, 360, 15))
_AWAY = np.array([3.0, 8, 14, 22, 32, 45, 60, 80, 110, 150])
_OVER_LINE, _OVER_TEXT, _OFF_VIEW, _OVER_NOTE = 8.0, 150.0, 600.0, 2000.0
"""What it costs a box to lie there, as mm of leader."""
_CROSSING = 60.0
"""Of a leader over another cloud or note."""


@dataclass(frozen=True)
class Note:
    """One finding of a check, as it is written over the drawing."""

    number: int
    short: str
    """Beside its cloud."""
    more: str
    """What the list adds."""
    place: Place | None
    fails: bool
    """Otherwise it is something that was not understood."""

    @property
    def layer(self) -> str:
        return FAILS if self.fails else UNREAD


@dataclass(frozen=True)
class Ground:
    """What is in a model space or a layout already, in the drawing's unit."""

    lines: shapely.STRtree
    texts: shapely.STRtree
    windows: Sequence[Box]
    """What can be seen of it on the sheets."""


@dataclass(frozen=True)
class Marks:
    """The lines and texts of one cloud with its notes, or of the list."""

    items: tuple[Line | Text, ...]
    size: float
    """Their coordinates times this are the drawing's."""


def marks_of(notes: Sequence[Note], ground: Ground) -> Iterator[Marks]:
    """For the notes of one space. Those that fall together share a cloud and a box."""
    placed = [(note, note.place) for note in notes if note.place]
    squares = [shapely.Point(place.at).buffer(_REACH * place.size, cap_style="square") for _, place in placed]
    regions = [shapely.Polygon(part.exterior) for part in shapely.get_parts(shapely.union_all(squares))]
    taken, left = list(regions), list(placed)
    for region in sorted(regions, key=lambda region: -region.area):
        own = [each for each in left if shapely.contains_xy(region, *each[1].at)]
        if not own:
            continue  # it lies within another
        left = [each for each in left if each not in own]
        size, layer = own[0][1].size, FAILS if any(note.fails for note, _ in own) else UNREAD
        lines = _box_lines([note for note, _ in own])
        half = (
            np.array([max(x + lettering.width(text, _HEIGHT) for x, text, _ in lines), len(lines) * _PITCH]) / 2 + _PAD
        )
        box = _free_box(region, half * size, size, ground, taken)
        leader = shapely.shortest_line(region, box)
        taken += [box.buffer(size, join_style="mitre"), leader]
        x0, y0, x1, y1 = (value / size for value in box.bounds)
        outline = shapely.Polygon(shapely.get_coordinates(region) / size).simplify(1.0)
        items: list[Line | Text] = [Line(line.points, layer, True) for line in cloud(outline, _CHORD)]
        items += [
            rectangle((x0, y0, x1, y1), layer),
            Line(tuple((x / size, y / size) for x, y in leader.coords), layer),
        ]
        items += [
            Text((x0 + _PAD + x, y1 - _PAD - (i + 0.5) * _PITCH), text, on, _HEIGHT)
            for i, (x, text, on) in enumerate(lines)
        ]
        yield Marks(tuple(items), size)


def _box_lines(notes: Sequence[Note]) -> list[tuple[float, str, str]]:
    """Each with its indent and its layer."""
    lines = []
    for note in notes[:_MOST_NOTES]:
        wrapped = lettering.wrapped(f"{note.number}. {note.short}", _ROOM, _HEIGHT)
        wrapped[_MOST_LINES - 1 :] = [
            text + " …" * (len(wrapped) > _MOST_LINES) for text in wrapped[_MOST_LINES - 1 :][:1]
        ]
        lines += [(3.0 * bool(i), text, note.layer) for i, text in enumerate(wrapped)]
    if rest := notes[_MOST_NOTES:]:
        numbers = "+ " + ", ".join(str(note.number) for note in rest)
        lines += [(0.0, text, rest[0].layer) for text in lettering.wrapped(numbers, _ROOM, _HEIGHT)]
    return lines


def _free_box(
    region: shapely.Polygon, half: Floats, size: float, ground: Ground, taken: Sequence[shapely.Geometry]
) -> shapely.Polygon:
    """The place round a cloud that is nearest and hides least."""
    low, high = np.reshape(region.bounds, (2, 2))
    ways = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)])
    touching = (((high - low) / 2 + half) / np.abs(ways)).min(axis=1)
    centres = ((low + high) / 2 + ways * (touching + size * _AWAY[:, None])[..., None]).reshape(-1, 2)
    boxes = shapely.box(*(centres - half).T, *(centres + half).T)
    cost = np.repeat(_AWAY, len(ways))
    for tree, price in ((ground.lines, _OVER_LINE), (ground.texts, _OVER_TEXT), (shapely.STRtree(taken), _OVER_NOTE)):
        cost += price * np.bincount(tree.query(boxes, "intersects")[0], minlength=len(boxes))
    leaders = shapely.shortest_line(region, boxes)
    others = shapely.STRtree([shape for shape in taken if shape is not region])
    cost += _CROSSING * np.bincount(others.query(leaders, "intersects")[0], minlength=len(boxes))
    for window in [window for window in (shapely.box(*w) for w in ground.windows) if window.intersects(region)][:1]:
        cost += _OFF_VIEW * ~shapely.within(boxes, window)
    return shapely.Polygon(boxes[cost.argmin()])


def list_of(heading: Sequence[str], notes: Sequence[Note], corner: Point, size: float) -> Marks:
    """The verdict and every note in full, above a corner of the drawing."""
    rows = [(0.0, line, FAILS, 3.5) for text in heading for line in lettering.wrapped(text, _LIST_ROOM, 3.5)]
    for note in notes:
        for indent, text in ((0.0, f"{note.number}. {note.short}"), (6.0, note.more)):
            rows += [(indent, line, note.layer, TEXT_HEIGHT) for line in lettering.wrapped(text, _LIST_ROOM) if line]
    x, y = corner[0] / size, corner[1] / size + 20
    items = []
    for indent, text, layer, height in reversed(rows):
        y += 1.8 * height
        items.append(Text((x + indent, y), text, layer, height))
    return Marks(tuple(reversed(items)), size)
