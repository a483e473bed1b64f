"""How high a floor's bars lie, which its plan does not show. Heights are from the units' mid-depth.

They are taken as the notes and the details give them. The joint ties and the bars of the cast strips lie at mid-depth,
or as little over it as a hook needs. The bars of a bearing line lie under and over those, the lower ones inside the
hooks. A loop lies at the height that a detail writes at it.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from detailer.codes.connections import THICKEST_JOINT_BAR
from detailer.design.ties import TieRules
from detailer.design.ties.rules import REACH, UNGROUTED
from detailer.geometry.arrays import Floats, norm
from detailer.model.bars import Role
from detailer.model.floor import Floor, LineSegment
from detailer.readback.drawn.traces import Trace
from detailer.readback.schedule import ScheduleRow
from detailer.readback.side_views import MarkedCallout

_HEIGHTS = re.compile(r"\bz=(\d{1,4}(?:, \d{1,4})*)")
"""In a detail, of loops over the units' soffit."""
_LOOP_LEVEL = 30.0
"""Of a loop that no detail gives a height."""


@dataclass(frozen=True, eq=False)
class FloorBar:
    """One bar of the plan."""

    row: ScheduleRow
    diameter: int
    trace: Trace
    role: Role

    @property
    def hooked(self) -> bool:
        """Whether it turns down and back at an end."""
        return self.trace.flat and len(self.row.legs) > 2


@dataclass(frozen=True)
class _JointTies:
    """The level of the joint ties, and that of the upper side of their hooks' short legs."""

    level: float
    inside_hooks: float


def loop_levels(callouts: Sequence[MarkedCallout], floor: Floor) -> dict[str, list[float]]:
    """By mark: the levels that the details write at loops, the furthest from mid-depth first."""
    found: dict[str, set[float]] = defaultdict(set)
    for mark, called, _ in callouts:
        if heights := _HEIGHTS.search(called.text):
            found[mark] |= {int(height) - floor.units.thickness / 2 for height in heights[1].split(", ")}
    return {mark: sorted(levels, key=abs, reverse=True) for mark, levels in found.items()}


def levels_of(bars: Sequence[FloorBar], loops: Mapping[str, Sequence[float]], rules: TieRules) -> dict[FloorBar, float]:
    """The level of each bar that lies in the floor's plane. `loops` are the levels that the details give."""
    lying = [bar for bar in bars if bar.trace.legs]
    joint = _joint_ties(lying, rules)
    levels = dict.fromkeys(lying, joint.level)
    for line in rules.floor.bearing_lines:
        levels |= _in_bearing_line([bar for bar in lying if bar.role == "tie"], line, joint, rules)
    stacks: dict[tuple[float, ...], list[FloorBar]] = defaultdict(list)
    for bar in (bar for bar in lying if bar.role == "joint-loop"):
        stack = stacks[tuple(bar.trace.centre.round(-1).tolist())]
        given = loops.get(bar.row.mark, ())
        above = _LOOP_LEVEL - len(stack) * (bar.diameter + rules.clear(bar.diameter))
        levels[bar] = given[len(stack)] if len(stack) < len(given) else above
        stack.append(bar)
    return levels


def _joint_ties(bars: Sequence[FloorBar], rules: TieRules) -> _JointTies:
    bottom = -rules.thickness / 2 + max(UNGROUTED, rules.cover)
    if not (hooks := [bar for bar in bars if bar.hooked]):
        return _JointTies(0.0, bottom + THICKEST_JOINT_BAR)
    height, size = max((bar.row.legs[1], bar.diameter) for bar in hooks)
    level = max(0.0, bottom + height - size / 2)
    return _JointTies(level, level - height + 1.5 * size)


def _in_bearing_line(
    bars: Sequence[FloorBar], line: LineSegment, joint: _JointTies, rules: TieRules
) -> dict[FloorBar, float]:
    """The levels of the bars along one bearing line. Bars that are lapped lie one on the other."""
    rows: dict[int, list[tuple[float, float, FloorBar]]] = defaultdict(list)
    for bar in bars:
        (start, v), (end, other_v) = _leg_along_u(rules.floor.turned(bar.trace.corners))
        if abs(v - other_v) < 1 and abs(v - line.at) < REACH and start < line.end and end > line.start:
            rows[round(v)].append((start, end, bar))
    at_edge = any(side.shared(line) for side in rules.floor.sides)
    levels: dict[FloorBar, float] = {}
    for row in rows.values():
        strands, size = _strands(row), max(bar.diameter for *_, bar in row)
        slots = _slots(len(strands), size, joint, at_edge or len(rows) > 1, rules)
        for slot, strand in zip(slots, strands, strict=True):
            levels |= {bar: slot + k % 2 * size for k, bar in enumerate(strand)}
    return levels


def _leg_along_u(corners: Floats) -> Floats:
    """The two ends of the leg that runs furthest along u, the lesser u first."""
    steps = np.diff(corners, axis=0)
    k = int((np.abs(steps[:, 0]) + 1e-6 * norm(steps)).argmax())
    return np.asarray(corners[k : k + 2] if steps[k, 0] > 0 else corners[[k + 1, k]])


def _strands(row: Sequence[tuple[float, float, FloorBar]]) -> list[list[FloorBar]]:
    """Bars that lie in one line of the plan, as chains in which each is lapped with the next."""
    chains: list[list[tuple[float, float, FloorBar]]] = []
    for start, end, bar in sorted(row, key=lambda entry: entry[:2]):
        lapped = [chain for chain in chains if chain[-1][0] + REACH < start and chain[-1][1] < end]
        if lapped:
            min(lapped, key=lambda chain: chain[-1][1]).append((start, end, bar))
        else:
            chains.append([(start, end, bar)])
    return [[bar for *_, bar in chain] for chain in chains]


def _slots(count: int, size: int, joint: _JointTies, lower_first: bool, rules: TieRules) -> list[float]:
    """The level of the lower bar of each of so many strands, which are each two bars tall."""
    clear, band = rules.clear(size), THICKEST_JOINT_BAR / 2
    pitch, under, top = 2 * size + clear, joint.level - band, rules.thickness / 2 - rules.cover
    lower = max(int((under - joint.inside_hooks + clear) // pitch), 1)
    first = (joint.inside_hooks + under - (lower * pitch - clear)) // 2
    over = max(joint.level + band, first + lower * pitch)
    slots = [first + i * pitch + size / 2 for i in reversed(range(lower))]
    slots += [over + i * pitch + size / 2 for i in range(int((top - over + clear) // pitch))]
    if count > len(slots):  # as when the bars have been made thicker
        return list(np.linspace(joint.inside_hooks + size / 2, top - 1.5 * size, count))
    return (slots if lower_first else sorted(slots, key=abs))[:count]
