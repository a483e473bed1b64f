"""Which callout, bar line and range line belong together in another office's view."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from detailer.drawing.placing import square_to
from detailer.geometry.arrays import Floats, norm
from detailer.inputs.dxf import Writing
from detailer.model.plate import Face
from detailer.readback.foreign.placing import PlacedView, matches, matching
from detailer.readback.foreign.shapes import BarLine, RangeLine, Shapes, face_of
from detailer.readback.labels import matched
from detailer.readback.lines import distances, unit
from detailer.readback.notation import Notation, joined, looks_like_bars, notations

_NUMBERS = ("pos", "positio", "mark", "nro", "no", "numero", "tunnus")
"""The tags of attributes that hold a bar's number, which would pass for its count."""
_REACH = 4.0
"""Text heights from a callout to its line."""
_AS_NEAR = 0.15
"""Text heights within which two lines are equally near to a callout."""
_CONTINUED_WITHIN = 40.0
"""Text heights from a callout to a text that may carry it on."""
_UNSPACED = 150
"""mm allowed between drawn bars whose callout gives no spacing."""
_APART, _CROSSED, _DOTTED = range(3)
"""How a bar meets a range line."""

Pairing = tuple[BarLine, RangeLine]


@dataclass(eq=False)
class ForeignCallout:
    """A text that gives bars, and the lines that it is found to speak of."""

    writing: Writing
    """Its first line."""
    text: str
    called: list[Notation]
    face: Face | None
    """By its layer."""
    tips: Floats
    bars: list[BarLine] = field(default_factory=list)
    span: RangeLine | None = None
    doubt: str = ""
    """Why it cannot be counted."""

    @property
    def point(self) -> Floats:
        return np.asarray(self.tips[0] if len(self.tips) else self.writing.ends.mean(axis=0))


def texts_of(writings: Sequence[Writing]) -> Iterator[tuple[Writing, str]]:
    """The texts that look like bars, each with its first line. A text that is typed on under a callout joins it."""
    texts = _lines_by_text(writings)
    whole = {lines[0]: joined([line.text for line in lines]) for lines in texts}
    loose = [first for first, text in whole.items() if not notations(text) and not text.isdecimal()]
    places = np.reshape([text.at for text in loose], (-1, 2))
    for lines in texts:
        first, last = lines[0], lines[-1]
        if first not in whole or not notations(whole[first]):
            continue
        for i in np.flatnonzero(norm(places - last.at) < _CONTINUED_WITHIN * last.height):
            if loose[i] in whole and _carries_on(loose[i], last):
                whole[first] += f" {whole.pop(loose[i])}"
    return ((first, text) for first, text in whole.items() if looks_like_bars(text))


def _lines_by_text(writings: Sequence[Writing]) -> list[list[Writing]]:
    """The lines of each text, or the attributes of each block, without those that hold a bar's number."""
    starts = [i for i, text in enumerate(writings) if not (text.follows and i)]
    texts = (
        [line for line in writings[start:stop] if line.text and line.tag.lower() not in _NUMBERS]
        for start, stop in zip(starts, [*starts[1:], len(writings)], strict=False)
    )
    return [lines for lines in texts if lines]


def _carries_on(text: Writing, callout: Writing) -> bool:
    """Whether it is in the same style, and starts under the callout's start or just after its end."""
    alike = text.layer == callout.layer and abs(text.height / max(callout.height, 1e-9) - 1) < 0.25
    axes = np.array([callout.direction, square_to(callout.direction)]) / max(callout.height, 1e-9)
    (x, y), (after, level) = (text.ends[0] - callout.ends) @ axes.T
    beside = (abs(x) < 2 and -2.6 < y < -0.8) or (-1.5 < after < 2 and abs(level) < 0.4)
    return bool(alike and text.direction @ callout.direction > 0.999 and beside)


def writings_in(at: PlacedView) -> list[Writing]:
    """The texts of a view, with what is typed in dimensions, which some offices use as range lines."""
    picture, height = at.view.picture, 2.5 * at.view.scale
    found = list(picture.writings)
    for measure in (measure for measure in picture.measures if measure.text):
        (x, y), (dx, dy) = measure.ends.mean(axis=0).tolist(), np.diff(measure.ends, axis=0)[0].tolist()
        found.append(Writing(measure.text, measure.layer, (x, y), height, float(np.degrees(np.arctan2(dy, dx))), 0.5))
    return found


def callouts_in(at: PlacedView) -> list[ForeignCallout]:
    """The texts of a view that give bars, with the tips of their leaders."""
    mapped, found = at.mapped, []
    drawn = (*(name for name, _ in mapped.bars), *mapped.ranges, *mapped.concrete)
    leaders = [leader.points for leader in at.view.picture.leaders]
    plain = [s.points for s in matching(at.view.picture.strokes, mapped.texts) if not s.closed and len(s.points) < 5
             and not matches(s.layer, drawn)]  # fmt: skip
    for writing, text in texts_of(writings_in(at)):
        if matches(writing.layer, mapped.texts) and (called := notations(text)):
            tips = np.reshape(writing.tips or _tips(writing, leaders, plain), (-1, 2))
            found.append(ForeignCallout(writing, text, called, face_of(writing.layer, at), tips))
    return found


def _tips(writing: Writing, leaders: Sequence[Floats], plain: Sequence[Floats]) -> list[Floats]:
    """Where a text's leaders point. A plain line is a leader if it slants away from one end of the text."""
    found = [p[0] for p in leaders if distances(p[-1], [writing.ends])[0, 0] < 2 * writing.height]
    for points in () if found else plain:
        for line in (points, points[::-1]):
            slants = np.abs(unit(line[1] - line[0])).max() < 0.995
            if slants and norm(writing.ends - line[-1]).min() < 1.5 * writing.height < norm(line[0] - line[-1]) / 2:
                found.append(line[0])
    return found


def pair(callouts: Sequence[ForeignCallout], shapes: Shapes, scale: float) -> None:
    """Gives each callout its bar and its range, or a doubt."""
    _give_nearest_lines(callouts, shapes)
    _give_ranges([callout for callout in callouts if not callout.doubt], shapes, scale)
    _give_twins(callouts, shapes)


def _give_nearest_lines(callouts: Sequence[ForeignCallout], shapes: Shapes) -> None:
    """Gives each callout the bar or the range line that it stands on or points at."""
    lines: list[BarLine | RangeLine] = [*shapes.bars, *shapes.ranges]
    costs = np.reshape([_cost(c, line) for c in callouts for line in lines], (len(callouts), len(lines)))
    own = dict(matched(costs, _REACH))
    for i, callout in enumerate(callouts):
        if i not in own:
            callout.doubt = "No bar line is beside it, or at the end of its leader."
            continue
        line = lines[own[i]]
        rivals = [lines[j] for j in np.flatnonzero(costs[i] < costs[i, own[i]] + _AS_NEAR) if j not in own.values()]
        if isinstance(line, RangeLine):
            callout.span = line
        elif any(isinstance(other, BarLine) and not _twin(line, other) for other in rivals):
            callout.doubt = "It is as near to one bar line as to another. Move it, or give it a leader."
        else:
            callout.bars = [line]


def _give_twins(callouts: Sequence[ForeignCallout], shapes: Shapes) -> None:
    """Gives a callout with no range line the like bars beside its own, if they make up its count."""
    used = {bar for callout in callouts for bar in callout.bars}
    for callout in (callout for callout in callouts if callout.bars and not callout.span):
        first, count = callout.bars[0], callout.called[0].count or 1
        near = (count - 1) * max(callout.called[0].spacing, default=_UNSPACED) + 50
        twins = [bar for bar in shapes.bars if bar not in used and _twin(first, bar, near)]
        if len(twins) == count - 1:
            callout.bars += twins
            used |= set(twins)


def _twin(one: BarLine, other: BarLine, near: float = 300.0) -> bool:
    step = other.ends.mean(axis=0) - one.ends.mean(axis=0)
    alike = abs(one.length - other.length) < 20 and abs(one.along @ other.along) > 0.999 and one.face == other.face
    return bool(alike and abs(step @ one.along) < 20 and norm(step) < near)


def _cost(callout: ForeignCallout, line: BarLine | RangeLine) -> float:
    """How far a callout is from standing on a line and reading along it, in text heights."""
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


def _crossing(bar: BarLine, span: RangeLine, shapes: Shapes, scale: float) -> int:
    """Whether they cross squarely, and whether a dot then marks the place."""
    across = unit(span.ends[1] - span.ends[0])
    point = span.ends[0] + ((bar.ends[0] - span.ends[0]) @ across) * across
    if abs(bar.along @ across) > 0.03 or distances(point, [bar.ends, span.ends]).max() > 1.5 * scale:
        return _APART
    if norm(shapes.dots - point).min(initial=np.inf) < 0.8 * scale:
        return _DOTTED
    return _APART if bar.face and span.face and bar.face != span.face else _CROSSED


def _give_ranges(callouts: Sequence[ForeignCallout], shapes: Shapes, scale: float) -> None:
    """Pairs bars with range lines by the dots. Where there are none, only as far as no other reading is possible."""
    crossings = _crossings(shapes, scale)
    named = {line for callout in callouts for line in (*callout.bars, callout.span)}
    options = {callout: _options(callout, crossings, named) for callout in callouts}
    while certain := _certain(options):
        for callout, (bar, span) in certain.items():
            callout.bars, callout.span = [bar], span
            del options[callout]
        taken = {line for pairing in certain.values() for line in pairing}
        options = {callout: [each for each in found if taken.isdisjoint(each)] for callout, found in options.items()}
    for callout, found in options.items():
        if found and not (callout.bars and callout.called[0].count):
            callout.doubt = "It cannot be told which range line goes with which bar. Put a dot where its own two cross."
        elif not callout.bars:
            callout.doubt = "No bar line crosses its range line."


def _crossings(shapes: Shapes, scale: float) -> dict[Pairing, int]:
    """The bars and range lines that may belong together. A line that has a dot belongs only where the dot is."""
    every = {(bar, span): _crossing(bar, span, shapes, scale) for bar in shapes.bars for span in shapes.ranges}
    dotted = {line for pairing, how in every.items() if how == _DOTTED for line in pairing}
    return {
        pairing: how
        for pairing, how in every.items()
        if how == _DOTTED or (how == _CROSSED and dotted.isdisjoint(pairing))
    }


def _options(callout: ForeignCallout, crossings: Mapping[Pairing, int], named: Collection[object]) -> list[Pairing]:
    """The pairings of a callout's own line with a line that no callout names. Bars with no spacing need a dot."""
    least = _DOTTED if callout.bars and not callout.called[0].spacing else _CROSSED
    return [
        (bar, span)
        for (bar, span), how in crossings.items()
        if how >= least and ((bar in callout.bars and span not in named) or (span is callout.span and bar not in named))
    ]


def _certain(options: Mapping[ForeignCallout, Sequence[Pairing]]) -> dict[ForeignCallout, Pairing]:
    """The callouts that have one pairing left, whose lines no other such callout needs."""
    single = {callout: found[0] for callout, found in options.items() if len(found) == 1}
    uses = Counter(line for pairing in single.values() for line in pairing)
    return {callout: (bar, span) for callout, (bar, span) in single.items() if uses[bar] == uses[span] == 1}
