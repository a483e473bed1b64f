"""Which lines of one of our own plans each callout speaks of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from detailer.drawing.placing import square_to
from detailer.geometry.arrays import Floats, norm
from detailer.model.inspection import Place
from detailer.readback.judging import Plan
from detailer.readback.labels import Label, matched
from detailer.readback.lines import distances, length_of
from detailer.readback.notation import Notation
from detailer.readback.plates.figures import Figure
from detailer.readback.schedule import Listed

_CLEAR = 0.35
"""mm on paper between a mark's circle and the line that it stands on."""
_BUNDLE = 460.0
"""The bars that are drawn one by one under one callout lie within this of each other, or of their spacing."""


@dataclass(frozen=True, eq=False)
class Drawn:
    """A callout with its row and its lines."""

    plan: Plan
    label: Label
    called: Notation
    row: Listed
    figures: tuple[Figure, ...]
    """One with a range line, or every bar; none for links."""

    @property
    def count(self) -> int:
        """On each face. A callout that gives none has as many as its range holds."""
        if not self.called.count and self.called.spacing and self.figures:
            return round(self.figures[0].width / max(self.called.spacing[0], 1)) + 1
        return self.called.count or 1

    @property
    def place(self) -> Place:
        return self.plan.view.place(self.label.centre)


def is_field(called: Notation, row: Listed, role: str) -> bool:
    """Whether a callout is of links, or of chairs."""
    return called.role == role or (called.role is None and row.roles == (role,))


def drawn_in(
    plan: Plan, labels: Sequence[Label], figures: Sequence[Figure], schedule: Mapping[str, Listed]
) -> tuple[list[Drawn], list[Figure]]:
    """Also the lines that are left. A callout that touches a line or points at it is that line's. One that
    has been moved goes to a line that fits what it says.
    """
    known = [(label, label.called, schedule[label.mark]) for label in labels if label.called and label.mark in schedule]
    links = [each for each in known if is_field(*each[1:], "link")]
    rest = [each for each in known if not is_field(*each[1:], "link")]
    off = _offsets([label for label, *_ in rest], figures, plan.view.scale)
    wrong = np.reshape([_misfits(called, row, figure) for _, called, row in rest for figure in figures], off.shape)
    own = dict(matched(np.where(off < 0.2, off + 1.5 * wrong, 2 + np.minimum(off, 40) / 4 + 12 * wrong), 45.0))
    left = [figure for j, figure in enumerate(figures) if j not in own.values()]
    found = [Drawn(plan, *each, ()) for each in links]
    for i, (label, called, row) in sorted(enumerate(rest), key=lambda each: not each[1][1].spacing):
        mine = [figures[own[i]]] if i in own else []
        if mine and mine[0].span is None and not mine[0].bent:
            mine += _beside(mine[0], left, called)
            left = [figure for figure in left if figure not in mine]
        elif mine and not called.spacing and (len(mine[0].ticks) > 2 or len(mine[0].ticks) == called.count == 2):
            mine = mine[0].at_ticks()
        found.append(Drawn(plan, label, called, row, tuple(mine)))
    return found, left


def _offsets(labels: Sequence[Label], figures: Sequence[Figure], scale: float) -> Floats:
    """(label, figure): how far on paper a label is from touching a bar or its range, or from pointing at it."""
    points = [label.centre if label.tip is None else label.tip for label in labels]
    gaps = np.reshape([label.radius / scale + _CLEAR if label.tip is None else 0.0 for label in labels], (-1, 1))
    spans = [figure.leg if figure.span is None else figure.span for figure in figures]
    to_bar, to_range = (np.abs(distances(points, lines) / scale - gaps) for lines in ([f.leg for f in figures], spans))
    return np.asarray(np.minimum(to_bar, to_range + 0.05))


def _misfits(called: Notation, row: Listed, figure: Figure) -> int:
    """In how many ways a line is unlike what a callout says."""
    count, spacing = called.count or 1, called.spacing[0] if called.spacing else 0
    if row.legs:
        length = min(abs(figure.reach - leg) for leg in row.legs) < 3 * row.diameter or is_field(called, row, "chair")
    else:
        length = row.lengths[0] - 3 < figure.reach < row.lengths[1] + 3
    if figure.span is None:
        spread = count == 1 or called.repeated or is_field(called, row, "chair") or not row.legs and spacing < 150
    else:
        width = max(figure.width, length_of(figure.span) * ("dowel" in row.roles))
        even = abs(width - (count - 1) * spacing) < spacing
        spread = not called.count or (even if spacing else len(figure.ticks) == count)
    return (not length) + (not spread) + (figure.bent != bool(row.legs))


def _beside(first: Figure, others: Sequence[Figure], called: Notation) -> list[Figure]:
    """The other bars of a group that has all its bars drawn: the nearest that are just like the first."""
    more, spacing = (called.count or 1) - 1, called.spacing[0] if called.spacing else 0
    found = []
    for other in others:
        step = other.leg.mean(axis=0) - first.leg.mean(axis=0)
        alike = other.span is None and abs(other.reach - first.reach) < 2 and abs(other.along @ first.along) > 0.9999
        if alike and norm(step) < 1.5 * _BUNDLE + more * spacing:
            pitches = abs(float(step @ square_to(first.along))) / max(spacing, 1)
            out_of_step = spacing and (abs(pitches - round(pitches)) * spacing > 2 or abs(step @ first.along) > 2)
            found.append((bool(out_of_step), float(norm(step)), other))
    return [other for *_, other in sorted(found, key=lambda each: each[:2])[:more]]
