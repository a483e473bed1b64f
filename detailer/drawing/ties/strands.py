"""The bars of each lapped tie, drawn apart: which mark follows which, and how long the laps are."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from detailer.drawing.callouts import mark_of
from detailer.drawing.canvas import Canvas
from detailer.drawing.labels import Label
from detailer.drawing.placing import LEVEL, spots_at
from detailer.drawing.primitives import Panel
from detailer.drawing.ties.detail_places import IN_JOINT
from detailer.drawing.wording import Words
from detailer.model.bars import BarGroup
from detailer.model.floor import Floor, LineSegment
from detailer.model.ties import TiePlan

_PITCH = 15.0
"""mm on paper from one strand to the next."""
_LONGEST = 340.0


@dataclass(frozen=True)
class _Bar:
    """One bar of a tie, as the diagram of laps has it."""

    start: float
    end: float
    place: tuple[float, float]
    """Across the line, and its level."""
    turns: tuple[float, float]
    """The side to which each end is bent; 0 for a straight end."""
    diameter: int
    label: Label


def _strands(floor: Floor, groups: Sequence[BarGroup], line: LineSegment) -> list[list[_Bar]]:
    """A bar carries on the strand whose last bar it touches."""
    bars, along, across = [], line.axis, 1 - line.axis
    for group in (group for group in groups if group.role == "tie"):
        label = Label(f"{group.steel.letter}{group.diameter} L={group.shapes[0].cut_length}", mark_of(group))
        for path in floor.turned(group.paths) if along == 0 or not group.mandrel else ():
            i = int(np.abs(np.diff(path[:, along])).argmax())
            start, end = path[i : i + 2, along].tolist()
            inside = min(end, line.end) - max(start, line.start) > IN_JOINT
            if inside and abs(path[i, across] - line.at) < IN_JOINT:
                first, last = np.sign(np.round(path[[0, -1], across] - path[i, across])).tolist()
                bars.append(_Bar(start, end, (path[i, across], path[i, 2]), (first, last), group.diameter, label))
    strands: list[list[_Bar]] = []
    for bar in sorted(bars, key=lambda bar: bar.start):
        touching = (s for s in strands if np.hypot(*np.subtract(s[-1].place, bar.place)) < bar.diameter + 1)
        if strand := next(touching, None):
            strand.append(bar)
        else:
            strands.append([bar])
    return sorted(strands, key=lambda strand: strand[0].place, reverse=True)


def strand_panels(groups: Sequence[BarGroup], plan: TiePlan, words: Words) -> list[Panel]:
    floor, panels = plan.floor, []
    for line in (*floor.bearing_lines, *(side for side in floor.sides if side.axis == 1)):
        strands = _strands(floor, groups, line)
        if any(len(strand) > 1 for strand in strands):
            ties = (verdict.tie for verdict in plan.verdicts if verdict.tie.kind in ("ring", "internal"))
            names = ", ".join(tie.name for tie in ties if tie.sites[0].shared(line))
            panels.append(_panel(floor, line, strands, names, words))
    return panels


def _panel(floor: Floor, line: LineSegment, strands: Sequence[Sequence[_Bar]], names: str, words: Words) -> Panel:
    canvas = Canvas(next((scale for scale in (100, 200) if line.length / scale <= _LONGEST), 500))
    for i, strand in enumerate(strands):
        y = -i * _PITCH
        for k, bar in enumerate(strand):
            (a, b), own = canvas.paper([bar.start, bar.end]), y + 1.2 * (k % 2)
            first, last = ([(x, own + 4 * turn)] * bool(turn) for x, turn in zip((a, b), bar.turns, strict=True))
            with canvas.marking(bar.label.mark):
                canvas.line(np.array([*first, (a, own), (b, own), *last]), "bar_base")
            middle = np.array([(a + b) / 2, own])
            canvas.label(bar.label, middle, spots_at(middle[None] + (0, 3.4), LEVEL), turn=False)
            if k:
                lap = np.array([(a, y + 1.2), (canvas.paper(strand[k - 1].end), y + 1.2)])
                canvas.dimension(lap[0], lap[1], lap[0] + (0, 3.2), LEVEL)
    bottom = -(len(strands) - 1) * _PITCH - 7
    for at in (line.start, line.end):
        foot = np.array([canvas.paper(at), bottom])
        canvas.line(np.array([foot, (foot[0], 7)]), "grid")
        label = Label(floor.name_of(1 - line.axis, at))
        canvas.label(label, foot, spots_at(foot[None] - (0, 2.6), LEVEL), turn=False)
    title = words("ties.laps")
    caption = words("ties.laps_note", line=floor.line_name(line))
    return canvas.finish(f"{title}: {names}", f"{title.upper()}: {names}  1:{canvas.scale}", caption)
