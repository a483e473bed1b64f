"""A drawing, and the views in its model space."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Protocol, TypeVar

import numpy as np
import shapely
from numpy.typing import ArrayLike

from detailer.geometry.arrays import Floats, norm
from detailer.inputs.dxf import Picture, Scan, Viewport, Writing
from detailer.model.inspection import MODEL_SPACE, Place
from detailer.readback.notation import joined
from detailer.readback.vocabulary import layers

_STRAY = 20.0
"""mm on paper: what has slipped this far out of a viewport still belongs to its view."""


class _OnLayer(Protocol):
    @property
    def layer(self) -> str: ...


Item = TypeVar("Item", bound=_OnLayer)


def on(items: Iterable[Item], *keys: str) -> list[Item]:
    """Those on the layers that have these keys in `symbols/layers.toml`."""
    names = layers(*keys)
    return [item for item in items if item.layer.lower() in names]


@dataclass(frozen=True, eq=False)
class DrawingView:
    """A part of a drawing, in millimetres of the structure."""

    drawing: Path
    picture: Picture
    scale: float = 1.0
    """Of those millimetres in one on paper."""
    name: str = ""
    space: str = MODEL_SPACE
    back: Floats = field(default_factory=lambda: np.eye(3, 2))
    """The (3, 2) matrix that takes its points to the drawing's."""

    def place(self, point: ArrayLike) -> Place:
        x, y = (np.asarray(point, dtype=float) @ self.back[:2] + self.back[2]).tolist()
        return Place(self.drawing, (x, y), self.space, self.scale * float(norm(self.back[0])), self.name)

    def from_origin(self, origin: Floats) -> "DrawingView":
        """The same view, measured from a point of it."""
        picture = Picture()
        picture.add(self.picture, np.vstack([np.eye(2), -origin]))
        return replace(self, picture=picture, back=np.vstack([self.back[:2], origin @ self.back[:2] + self.back[2]]))

    @cached_property
    def title(self) -> str:
        return _title(self.picture)


def _title(picture: Picture) -> str:
    """The highest text on the titles' layer, and the lines that carry it on as far as its scale."""
    lines = sorted(on(picture.writings, "title"), key=lambda text: -text.at[1])
    last = next((i for i, line in enumerate(lines) if "1:" in line.text), 0)
    return " ".join(line.text for line in lines[: last + 1] if abs(line.at[0] - lines[last].at[0]) < line.height)


@dataclass(frozen=True, eq=False)
class Sheets:
    """One of our own drawings."""

    path: Path
    scan: Scan

    @cached_property
    def papers(self) -> list[DrawingView]:
        """What is written on each layout itself: notes and tables."""
        return [DrawingView(self.path, each, name=each.name, space=each.name) for each in self.scan.layouts]

    @property
    def views(self) -> list[DrawingView]:
        """What each viewport shows."""
        return self._divided[:-1]

    @property
    def elsewhere(self) -> DrawingView:
        """What is in model space but on no sheet."""
        return self._divided[-1]

    @cached_property
    def _divided(self) -> list[DrawingView]:
        model, windows = self.scan.model, _windows(self.scan)
        texts = _paragraphs(model.writings)
        boxes = np.reshape([window.shows for _, window in windows], (-1, 2, 2))
        scales = np.array([window.scale for _, window in windows])
        pictures = [Picture() for _ in range(len(windows) + 1)]
        for kind, points in (
            ("strokes", [stroke.points.mean(axis=0) for stroke in model.strokes]),
            ("discs", [disc.centre for disc in model.discs]),
            ("writings", [text.at for text in texts]),
            ("leaders", [leader.points[0] for leader in model.leaders]),
            ("measures", [measure.ends.mean(axis=0) for measure in model.measures]),
        ):
            at = np.reshape(points, (-1, 1, 2))
            outside = norm(np.maximum(np.maximum(boxes[:, 0] - at, at - boxes[:, 1]), 0)) / scales
            # Where viewports overlap, it goes to the one whose middle it is nearest to.
            outside += 1e-3 * (np.abs(at - boxes.mean(axis=1)) / np.ptp(boxes, axis=1).clip(min=1e-9)).max(axis=2)
            nearest = np.pad(outside, ((0, 0), (0, 1)), constant_values=_STRAY).argmin(axis=1)
            for item, i in zip(texts if kind == "writings" else getattr(model, kind), nearest.tolist(), strict=True):
                unseen = i < len(windows) and item.layer.lower() in windows[i][1].frozen
                getattr(pictures[-1 if unseen else i], kind).append(item)
        views = [
            DrawingView(
                self.path, picture, _scale(picture) or window.scale, ", ".join(filter(None, (sheet, _title(picture))))
            )
            for picture, (sheet, window) in zip(pictures, windows, strict=False)
        ]
        return [*sorted(views, key=lambda view: view.name), DrawingView(self.path, pictures[-1], 50.0)]


def _scale(picture: Picture) -> int:
    """The scale in a view's title, since a viewport may have been zoomed; 0 if it has none."""
    return int(found[1]) if (found := re.search(r"\b1:([1-9][0-9]{0,3})\b", _title(picture))) else 0


def _windows(scan: Scan) -> list[tuple[str, Viewport]]:
    """The viewports with their sheets, save any that someone has added over several views or a part of one."""
    found = [(paper.name, window) for paper in scan.layouts for window in paper.windows]
    boxes = [shapely.box(*window.shows) for _, window in found]
    kept: list[int] = []
    for i in sorted(range(len(found)), key=lambda i: -boxes[i].area):
        within = {box.centroid for box in boxes if boxes[i].contains(box) and box.area < boxes[i].area}
        if len(within) < 2 and not any(boxes[k].contains(boxes[i]) for k in kept):
            kept.append(i)
    return [found[i] for i in kept]


def _paragraphs(writings: Sequence[Writing]) -> list[Writing]:
    """The writings, with the lines of one text joined."""
    found: list[Writing] = []
    for text in writings:
        if text.follows and not text.tag and found:
            found[-1] = replace(found[-1], text=joined([found[-1].text, text.text]))
        else:
            found.append(text)
    return found
