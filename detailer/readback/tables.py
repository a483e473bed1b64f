"""The ruled tables of a sheet, and its terms with their values."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from detailer.inputs.dxf import Writing
from detailer.model.inspection import Place
from detailer.readback.views import DrawingView, on
from detailer.readback.vocabulary import wordings

_TRUE = 0.2
"""mm on paper within which lines are level, upright, or meet."""
_COLUMN = 178.0
"""mm on paper: the width of a column of notes."""


@dataclass(frozen=True, eq=False)
class RuledTable:
    """A table on a sheet, with the texts in its cells."""

    paper: DrawingView
    rows: list[list[list[Writing]]]
    """The texts in each cell, the head first."""

    @property
    def head(self) -> list[str]:
        return [cell.lower() for cell in self.cells(0)]

    def cells(self, row: int) -> list[str]:
        return [" ".join(text.text for text in cell) for cell in self.rows[row]]

    def column(self, names: frozenset[str]) -> int | None:
        return next((i for i, name in enumerate(self.head) if name in names), None)

    def place(self, row: int) -> Place:
        return self.paper.place(next(text.at for cell in self.rows[row] for text in cell))

    def texts(self) -> Iterator[Writing]:
        return (text for row in self.rows for cell in row for text in cell)


def tables_of(paper: DrawingView) -> list[RuledTable]:
    """The tables of a sheet. Each is a stack of level lines of one width, with a line down its left side."""
    lines = np.reshape([np.sort(s.points, axis=0) for s in paper.picture.strokes if len(s.points) == 2], (-1, 2, 2))
    level, upright = (lines[np.ptp(lines[..., axis], axis=1) < _TRUE] for axis in (1, 0))
    texts = sorted((text for text in paper.picture.writings if text.text), key=lambda t: (-round(t.at[1], 1), t.at[0]))
    middles, found = np.reshape([text.ends.mean(axis=0) for text in texts], (-1, 2)), []
    starts_a_rule = (np.abs(upright[:, None, 0, 0] - np.unique(level[:, 0, 0])) < _TRUE).any(axis=1)
    for (left, _), (_, top) in upright[starts_a_rule]:
        rules = level[np.abs(level[:, 0, 0] - left) < _TRUE]
        right = rules[np.abs(rules[:, 0, 1] - top) < _TRUE, 1, 0].max(initial=left)
        ys = np.unique(rules[(np.abs(rules[:, 1, 0] - right) < _TRUE) & (rules[:, 0, 1] < top + _TRUE), 0, 1])[::-1]
        ys = _unbroken(ys, upright[np.abs(upright[:, 0, 0] - left) < _TRUE, :, 1], top)
        if len(ys) < 3:
            continue
        within = (upright[:, 0, 0] > left - _TRUE) & (upright[:, 0, 0] < right + _TRUE)
        xs = np.unique(upright[within & (np.abs(upright[:, 1, 1] - top) < _TRUE), 0, 0].round(1))
        rows: list[list[list[Writing]]] = [[[] for _ in xs[1:]] for _ in ys[1:]]
        for i in np.flatnonzero(((middles > (xs[0], ys[-1])) & (middles < (xs[-1], ys[0]))).all(axis=1)):
            column = np.clip(np.searchsorted(xs, texts[i].at[0]) - 1, 0, len(xs) - 2)
            rows[np.searchsorted(-ys, -middles[i, 1]) - 1][column].append(texts[i])
        if filled := [row for row in rows if any(row)]:
            found.append(RuledTable(paper, filled))
    return found


def _unbroken(ys: np.ndarray, sides: np.ndarray, top: float) -> np.ndarray:
    """The rules as far down as the side runs. A piece of side that carries on another starts no table."""
    if ((sides[:, 0] < top + _TRUE) & (sides[:, 1] > top + _TRUE)).any():
        return ys[:0]
    bottom = top
    for low, high in sides[np.argsort(-sides[:, 1])].tolist():
        bottom = min(bottom, low) if bottom - _TRUE < high < top + _TRUE else bottom
    return np.asarray(ys[ys > bottom - _TRUE])


def texts_under(paper: DrawingView, heading: Writing, others: Sequence[Writing], width: float) -> Iterator[Writing]:
    """The texts under a heading, line by line. They end at a gap, or at one of the other headings."""
    left, y = heading.at
    below = [t for t in paper.picture.writings if left - 1 < t.at[0] < left + width and t.at[1] < y - _TRUE]
    for text in sorted(below, key=lambda text: (-round(text.at[1], 1), text.at[0])):
        if text in others or y - text.at[1] > 4 * heading.height:
            break
        y = text.at[1]
        yield text


def entries(paper: DrawingView, heading: Writing, others: Sequence[Writing], width: float) -> list[tuple[Writing, str]]:
    """Each term under a heading, with what stands beside it."""
    found: list[tuple[Writing, str]] = []
    for text in texts_under(paper, heading, others, width):
        if text.at[0] < heading.at[0] + 1:
            found.append((text, ""))
        elif found:
            found[-1] = found[-1][0], f"{found[-1][1]} {text.text}".strip()
    return found


def headed(papers: Sequence[DrawingView], key: str) -> Iterator[tuple[DrawingView, Writing, list[Writing], float]]:
    """The columns of notes whose heading has a wording, as `entries` and `texts_under` take them."""
    for paper in papers:
        headings = on(paper.picture.writings, "title")
        yield from ((paper, text, headings, _COLUMN) for text in headings if text.text.lower() in wordings(key))
