"""Which callout, bar line and range line belong together in another office's view."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from detailer.drawing.placing import square_to
from detailer.geometry.arrays import Floats, norm
from detailer.inputs.dxf import Writing
from detailer.model.plate import Face
from detailer.readback.foreign.placing import Placed, matches, matching
from detailer.readback.foreign.shapes import Bar, Range, Shapes, face_of
from detailer.readback.labels import matched
from detailer.readback.lines import distances, unit
from detailer.readback.notation import Notation, joined, looks_like_bars, notations

_NUMBERS = ("pos", "positio", "mark", "nro", "no", "numero", "tunnus")
"""The tags of attributes that hold a bar's number, which would pass for its count."""
_REACH = 4.0
"""Text heights from a callout to its line."""


@dataclass(eq=False)
class Callout:
    writing: Writing
    """Its first line."""
    text: str
    called: list[Notation]
    face: Face | None
    """By its layer."""
    tips: Floats
    bars: list[Bar] = field(default_factory=list)
    span: Range | None = None
    doubt: str = ""
    """Why it cannot be counted."""

    @property
    def point(self) -> Floats:
        return np.asarray(self.tips[0] if len(self.tips) else self.writing.ends.mean(axis=0))


def texts_of(writings: Sequence[Writing]) -> Iterator[tuple[Writing, str]]:
    """The lines of one text, the attributes of one block, and a text that is typed on under a callout, are one."""
    starts = [i for i, text in enumerate(writings) if not (text.follows and i)]
    texts = [
        [line for line in writings[start:stop] if line.text and line.tag.lower() not in _NUMBERS]
        for start, stop in zip(starts, [*starts[1:], len(writings)], strict=False)
    ]
    whole = {lines[0]: joined([line.text for line in lines]) for lines in texts if lines}
    loose = [first for first, text in whole.items() if not notations(text) and not text.isdecimal()]
    places = np.reshape([text.at for text in loose], (-1, 2))
    for lines in (lines for lines in texts if lines and lines[0] in whole and notations(whole[lines[0]])):
        last = lines[-1]
        near = (loose[i] for i in np.flatnonzero(norm(places - last.at) < 40 * last.height))
        for more in (text for text in near if text in whole and _carries_on(text, last)):
            whole[lines[0]] += f" {whole.pop(more)}"
    return ((first, text) for first, text in whole.items() if looks_like_bars(text))


def _carries_on(text: Writing, callout: Writing) -> bool:
    """Whether it is in the same style, and starts under the callout's start or just after its end."""
    alike = text.layer == callout.layer and abs(text.height / max(callout.height, 1e-9) - 1) < 0.25
    axes = np.array([callout.direction, square_to(callout.direction)]) / max(callout.height, 1e-9)
    (x, y), (after, level) = (text.ends[0] - callout.ends) @ axes.T
    beside = (abs(x) < 2 and -2.6 < y < -0.8) or (-1.5 < after < 2 and abs(level) < 0.4)
    return bool(alike and text.direction @ callout.direction > 0.999 and beside)


def writings_in(at: Placed) -> list[Writing]:
    """With what is typed in dimensions, which some offices use as range lines."""
    picture, height = at.view.picture, 2.5 * at.view.scale
    found = list(picture.writings)
    for measure in (measure for measure in picture.measures if measure.text):
        (x, y), (dx, dy) = measure.ends.mean(axis=0).tolist(), np.diff(measure.ends, axis=0)[0].tolist()
        found.append(Writing(measure.text, measure.layer, (x, y), height, float(np.degrees(np.arctan2(dy, dx))), 0.5))
    return found


def callouts_in(at: Placed) -> list[Callout]:
    mapped, found = at.mapped, []
    drawn = (*(name for name, _ in mapped.bars), *mapped.ranges, *mapped.concrete)
    leaders = [leader.points for leader in at.view.picture.leaders]
    plain = [s.points for s in matching(at.view.picture.strokes, mapped.texts) if not s.closed and len(s.points) < 5
             and not matches(s.layer, drawn)]  # fmt: skip
    for writing, text in texts_of(writings_in(at)):
        if matches(writing.layer, mapped.texts) and (called := notations(text)):
            tips = np.reshape(writing.tips or _tips(writing, leaders, plain), (-1, 2))
            found.append(Callout(writing, text, called, face_of(writing.layer, at), tips))
    return found


def _tips(writing: Writing, leaders: Sequence[Floats], plain: Sequence[Floats]) -> list[Floats]:
    """A plain line is a leader if it slants away from one end of the text."""
    found = [p[0] for p in leaders if distances(p[-1], [writing.ends])[0, 0] < 2 * writing.height]
    for points in () if found else plain:
        for line in (points, points[::-1]):
            slants = np.abs(unit(line[1] - line[0])).max() < 0.995
            if slants and norm(writing.ends - line[-1]).min() < 1.5 * writing.height < norm(line[0] - line[-1]) / 2:
                found.append(line[0])
    return found


def pair(callouts: Sequence[Callout], shapes: Shapes, scale: float) -> None:
    """Gives each callout its bar and its range, or a doubt."""
    lines: list[Bar | Range] = [*shapes.bars, *shapes.ranges]
    costs = np.reshape([_cost(c, line) for c in callouts for line in lines], (len(callouts), len(lines)))
    own = dict(matched(costs, _REACH))
    for i, callout in enumerate(callouts):
        if i not in own:
            callout.doubt = "No bar line is beside it, or at the end of its leader."
            continue
        line = lines[own[i]]
        rivals = [
            other for j, other in enumerate(lines) if costs[i, j] < costs[i, own[i]] + 0.15 and j not in own.values()
        ]
        if isinstance(line, Range):
            callout.span = line
        elif any(isinstance(other, Bar) and not _twin(line, other) for other in rivals):
            callout.doubt = "It is as near to one bar line as to another. Move it, or give it a leader."
        else:
            callout.bars = [line]
    _tie_ranges([callout for callout in callouts if not callout.doubt], shapes, scale)
    used = {bar for callout in callouts for bar in callout.bars}
    for callout in (callout for callout in callouts if callout.bars and not callout.span):
        first, count = callout.bars[0], callout.called[0].count or 1
        near = (count - 1) * max(callout.called[0].spacing, default=150) + 50
        twins = [bar for bar in shapes.bars if bar not in used and _twin(first, bar, near)]
        if len(twins) == count - 1:
            callout.bars += twins
            used |= set(twins)


def _twin(one: Bar, other: Bar, near: float = 300.0) -> bool:
    step = other.ends.mean(axis=0) - one.ends.mean(axis=0)
    alike = abs(one.length - other.length) < 20 and abs(one.along @ other.along) > 0.999 and one.face == other.face
    return bool(alike and abs(step @ one.along) < 20 and norm(step) < near)


def _cost(callout: Callout, line: Bar | Range) -> float:
    """In text heights. A text stands on its line, and reads along it."""
    text, named = callout.writing, callout.called[0].faces or ((callout.face,) if callout.face else ())
    other_face = 1.5 * bool(line.face and named and line.face not in named)
    if len(callout.tips):
        return float(distances(callout.tips, [line.ends]).min()) / text.height * _REACH + other_face
    middle, along = text.ends.mean(axis=0), unit(line.ends[1] - line.ends[0])
    apart = float(shapely.distance(shapely.linestrings(text.ends), shapely.linestrings(line.ends))) / text.height
    if abs(along @ text.direction) < 0.95:
        return apart + 2.5 + other_face
    above = (line.ends[0] - middle) @ square_to(text.direction) > 0
    return apart + 0.5 * bool(above) + 0.1 * float(distances(middle, [line.ends])[0, 0]) / text.height + other_face


def _crossing(bar: Bar, span: Range, shapes: Shapes, scale: float) -> int:
    """0 if they do not cross squarely, 1 if they do, and 2 if a dot marks the place."""
    across = unit(span.ends[1] - span.ends[0])
    point = span.ends[0] + ((bar.ends[0] - span.ends[0]) @ across) * across
    if abs(bar.along @ across) > 0.03 or distances(point, [bar.ends, span.ends]).max() > 1.5 * scale:
        return 0
    dotted = norm(shapes.dots - point).min(initial=np.inf) < 0.8 * scale
    return 2 if dotted else int(not (bar.face and span.face and bar.face != span.face))


def _tie_ranges(callouts: Sequence[Callout], shapes: Shapes, scale: float) -> None:
    """By the dots. Where there are none, only as far as no other reading is possible."""
    crossings = {(b, r): n for b in shapes.bars for r in shapes.ranges if (n := _crossing(b, r, shapes, scale))}
    dotted = {line for pair, n in crossings.items() if n == 2 for line in pair}
    pairs = [pair for pair, n in crossings.items() if n == 2 or not dotted & set(pair)]
    named = {line for c in callouts for line in (*c.bars, c.span)}
    options = {
        c: [(b, r) for b, r in pairs if (b in c.bars and r not in named) or (r is c.span and b not in named)]
        for c in callouts
    }
    for c in (c for c in callouts if c.bars and not c.called[0].spacing):
        options[c] = [pair for pair in options[c] if crossings[pair] == 2]
    while True:
        sure = {c: found[0] for c, found in options.items() if len(found) == 1}
        sure = {c: p for c, p in sure.items() if sum(bool(set(p) & set(other)) for other in sure.values()) == 1}
        for c, (bar, span) in sure.items():
            c.bars, c.span = [bar], span
        taken = {line for pair in sure.values() for line in pair}
        options = {c: [p for p in found if not taken & set(p)] for c, found in options.items() if c not in sure}
        if not sure:
            break
    for c, found in options.items():
        if found and not (c.bars and c.called[0].count):
            c.doubt = "It cannot be told which range line goes with which bar. Put a dot where its own two cross."
        elif not c.bars:
            c.doubt = "No bar line crosses its range line."
