"""Places the U-bars, starters and corner bars at the ends of the lines of one axis."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from detailer.codes import bond
from detailer.geometry.arrays import Floats, Mask
from detailer.geometry.rounding import ceil_to, floor_to
from detailer.layout.endings import loop_fits, mandrel_of
from detailer.layout.joints import Meeting, Plans
from detailer.layout.lines import End, Lines, Stretch, closing_loop, tilt
from detailer.layout.plan import EndBar, Plan
from detailer.layout.space import Space, moves, outwards
from detailer.model.plate import FACES, Layer


def _lap(plan: Plan, axis: int, bar: EndBar) -> float:
    layers = [Layer.of(face, axis) for face in FACES]
    poor = any(plan.rules.poor_bond(layer) for layer in layers if bar.face in (None, layer.face))
    spacings = {plan.base[layer].spacing for layer in layers}
    loose = bar.midway or len(spacings) > 1 or plan.rules.plate.jointed
    gap = max(spacings) / 2 if loose else tilt(plan, bar.diameter, axis)[1]
    # A lap passes on the thinner bar's force. What a thicker end bar takes beyond that, it anchors itself.
    thinner = min(bar.diameter, max(plan.base[layer].diameter for layer in layers if bar.face in (None, layer.face)))
    return max(plan.rules.lap(thinner, poor), plan.rules.anchorage(bar.diameter, poor)) + float(
        bond.lap_addition(bar.diameter, gap)
    )


def leg_of(plan: Plan, axis: int, bar: EndBar, end: End) -> int:
    """From the line's end: a lap past the bend, or past where the straight bars begin."""
    rules, chain = plan.rules, plan.rules.plate.chains[end.chain]
    begin = bar.diameter + mandrel_of(bar, plan, axis, chain) / 2
    if rules.plate.wall and rules.plate.shares(chain.sides[0]):
        begin = max(begin, chain.bearing + 20 - rules.cover)
    elif not end.square:
        begin += 100 if bar.kind == "loop" else 100 + (plan.spacing(axis) + 100) / max(end.sine, 0.5)
    begin += 50 * bool(chain.joint)  # the bend is moved to suit the other plate, and the leg then rounded down
    serving = bar.reach + rules.anchorage(bar.diameter, rules.poor_bond(Layer.of(bar.face or "top", axis)))
    return ceil_to(max(_lap(plan, axis, bar) + begin, serving, min(2 * rules.plate.thickness, 500)), 50)


def _ordered(leg: float) -> int:
    """A leg rounded down, coarsely enough for bars at different joints to share a mark."""
    return floor_to(leg, 50 if leg >= 600 else 10)


@dataclass(frozen=True)
class Family:
    """End bars of one shape along one edge."""

    bar: EndBar
    end: End
    """With the place left out."""
    inward: int
    """The sign of the direction from the edge into the plate."""
    leg: int


class EndBars:
    def __init__(self, lines: Lines, space: Space) -> None:
        self.lines, self.space, self.plan, self.axis = lines, space, lines.plan, lines.axis
        self.rules, self.spacing = self.plan.rules, self.plan.spacing(self.axis)
        self._legs: dict[tuple[EndBar, int, float], int] = {}
        self.along, self.aside, self.up = np.eye(3)[[self.axis, 1 - self.axis, 2]]

    def _leg(self, bar: EndBar, end: End) -> int:
        key = bar, end.chain, end.sine
        if key not in self._legs:
            self._legs[key] = leg_of(self.plan, self.axis, bar, end)
        return self._legs[key]

    def reaches(self, stretch: Stretch) -> list[float]:
        """How far from each end its loops lie beside the line."""
        bars = [self.lines.end_bars(end) if end.chain >= 0 else () for end in stretch.ends]
        return [
            max((self._leg(bar, end) + 150 for bar in mine if not bar.midway), default=0)
            for mine, end in zip(bars, stretch.ends, strict=True)
        ]

    def _facing(self, stretch: Stretch, midway: bool) -> list[list[EndBar]]:
        return [[bar for bar in self.lines.end_bars(end) if bar.midway == midway] for end in stretch.ends]

    def _loops(self, stretch: Stretch, midway: bool) -> list[EndBar]:
        return [bar for bars in self._facing(stretch, midway) for bar in bars if bar.kind == "loop"]

    def closed(self, stretch: Stretch, midway: bool = False) -> bool:
        """Whether a loop meets the end bar from the other end. The two then lap, in place of a straight bar."""
        facing = self._facing(stretch, midway)
        if not (self._loops(stretch, midway) and all(facing)):
            return False
        legs = [max(self._leg(bar, end) for bar in bars) for bars, end in zip(facing, stretch.ends, strict=True)]
        return stretch.length < sum(legs) + 20

    def place(self, kind: str, shifted: Collection[Stretch], plans: Plans) -> None:
        """`shifted` are the stretches whose last straight bar lies beside the line, leaving it to the end bar."""
        families: dict[Family, list[tuple[int, float, float]]] = defaultdict(list)
        bars = [bar for (_, axis), bars in self.plan.endings.items() for bar in bars if axis == self.axis]
        for midway in sorted({bar.midway for bar in bars if bar.kind == kind}):
            for stretch in self.lines.stretches(self.spacing, midway, set_back=kind == "loop"):
                closed = self.closed(stretch, midway)
                for k, end in enumerate(stretch.ends):
                    on_line = k == 1 and (closed and not midway or stretch in shifted)
                    for bar in self.lines.end_bars(end):
                        if (bar.kind, bar.midway) == (kind, midway) and not (closed and midway and kind == "loop"):
                            place = stretch.line, end.at, stretch.across - self.lines.step * (not on_line)
                            families[self._family(bar, stretch, k, closed)].append(place)
        for family, places in families.items():
            self._place(family, np.array(places), plans)

    def top_up(self, points: Floats, plans: Plans) -> None:
        """More loops, wherever they fit, at places (along, across) on a support's face that the lines leave short."""
        families: dict[Family, list[tuple[int, float, float]]] = defaultdict(list)
        places = np.unique(np.round(points[:, 1] / 100) * 100)
        for stretch in self.lines.cut(places, self.lines.region):
            for k, end in enumerate(stretch.ends):
                near = np.abs(points - (end.at, stretch.across)) < (self.rules.plate.chains[end.chain].bearing + 50, 60)
                loops = [bar for bar in self.lines.end_bars(end) if bar.kind == "loop"]
                if loops and near.all(axis=1).any():
                    families[self._family(loops[0], stretch, k, False)].append(
                        (2 * stretch.line, end.at, stretch.across)
                    )
        for family, found in families.items():
            for place in found:
                self._place(family, np.array([place]), plans)

    def _family(self, bar: EndBar, stretch: Stretch, k: int, closed: bool) -> Family:
        end = stretch.ends[k]
        leg = self._leg(bar, end)
        if closed and bar.kind == "loop":
            loops = self._loops(stretch, False)
            bar = closing_loop(self.plan, self.axis, max(loop.diameter for loop in loops))
            poor = self.rules.poor_bond(Layer.of("top", self.axis))
            meeting = (stretch.length + self.rules.lap(bar.diameter, poor) + 200) / 2
            leg = max(self._leg(bar, end), ceil_to(meeting if len(loops) == 2 else stretch.length, 100))
        square = all(end.square for end in stretch.ends)
        # It stops at the face of a joint, where the other plate's bars are, unless it would be too short to lap.
        room, lap = abs(self.lines.straight(stretch)[1 - k].at - end.at), self._leg(bar, end) + 100
        room = min(room if room > lap else np.inf, stretch.length - bar.diameter)
        leg = min(leg, floor_to(room, 10 if square or room < 400 else 100))
        return Family(bar, End(0.0, end.chain, end.sine if bar.kind != "loop" else 1.0), 1 - 2 * k, leg)

    def _place(self, family: Family, places: Floats, plans: Plans) -> None:
        bar, chain = family.bar, self.rules.plate.chains[family.end.chain]
        mandrel, inward = mandrel_of(bar, self.plan, self.axis, chain), self.along * family.inward
        meeting = Meeting(self.plan, chain, plans) if chain.joint else None
        origins = np.outer(places[:, 1], self.along) + np.outer(places[:, 2], self.aside)
        if family.leg < 6 * bar.diameter + mandrel / 2:
            return
        if bar.kind == "corner":
            assert meeting
            shapes = self._corners(family, origins, meeting, mandrel)
        else:
            locals_ = self._loops_of(family, origins[0], meeting) if bar.kind == "loop" else [self._starter(family)]
            shapes = (
                (np.ones(len(origins), dtype=bool), origins[:, None] + s @ [inward, self.aside, self.up])
                for s in locals_
            )
        left = np.ones(len(origins), dtype=bool)
        for chosen, paths in shapes:
            bent, chosen = paths.shape[1] > 2, chosen & left
            back = np.arange(0, 91 if bent else 1, 10.0 if bar.kind == "loop" else 6.0)
            shifts = moves((inward, back, 3.0 if meeting else 1.0), (self.aside, outwards(self.spacing / 2, 3), 1.0))
            # Against a bar on its other side is next best to its own place: a link's hook still goes round both.
            touching = moves((self.aside, self.lines.step * np.array([0.0, 2, -2, 1, -1]), 0.0))
            shifts = np.concatenate([touching, shifts[:, 1:]], axis=1)
            paths, placed = self.space.fit(
                paths[chosen],
                shifts,
                bar.diameter,
                mandrel * bent,
                "one",
                bent and bar.kind != "corner",
                meeting.covers if meeting else None,
                in_row=True,
            )
            left[np.flatnonzero(chosen)[placed]] = False
            for run in np.split(paths[placed], np.flatnonzero(np.diff(places[chosen, 0][placed]) > 1) + 1):
                self.space.add(
                    bar.kind, run, bar.diameter, mandrel * bent, face=bar.face, spacing=(self.spacing,), fitted=True
                )
            if not left.any():
                break

    def _loops_of(self, family: Family, origin: Floats, meeting: Meeting | None) -> Iterator[Floats]:
        """A loop's corners as (into the plate from the line's end, across, z).

        At a joint, narrower ones follow, with a leg inside the mesh, for where the other plate's bars are in the way.
        """
        size, plan = family.bar.diameter, self.plan
        width, aside = tilt(plan, size, self.axis)
        bottom, top = (plan.surface(Layer.of(face, self.axis)) for face in FACES)
        middle, rise = (top - bottom) / 2, math.sqrt((width - size) ** 2 - aside**2) / 2
        back = 0.0
        if meeting:
            corners = origin + np.outer([middle - rise - size / 2, middle + rise + size / 2], self.up)
            back = meeting.pull_back(corners, -self.along * family.inward)
        tip = back + _ordered(family.leg - back) if back else family.leg
        inside = ceil_to(max(top - plan.core("top"), bottom - plan.core("bottom")), 10)
        steps = (
            (0, inside, inside + 10, inside + 20, inside + 30)
            if meeting and self.rules.plate.wall and not aside
            else (0,)
        )
        for low, high in sorted(product(steps, steps), key=sum):
            if not low + high or loop_fits(self.rules, size, width - low - high - 3.5 * size):
                sides = (0.0, middle - rise + low), (-aside, middle + rise - high)
                yield np.array(
                    [(tip, *sides[0]), (back + size / 2, *sides[0]), (back + size / 2, *sides[1]), (tip, *sides[1])]
                )

    def _starter(self, family: Family) -> Floats:
        """Straight on out of a wall; down into the support under a slab."""
        bar, rules, sine = family.bar, self.rules, family.end.sine
        assert bar.face
        z, half = self.plan.z(Layer.of(bar.face, self.axis), bar.diameter), bar.diameter / 2
        if rules.plate.wall:
            slant = self.lines.step * math.sqrt(1 - min(sine, 1.0) ** 2)
            beyond = (
                rules.anchorage(bar.diameter, self.axis == 0) + rules.cover_to(self.lines.step) + 2 * slant
            ) / sine
            return np.array([(family.leg, 0, z), (-ceil_to(beyond, 50), 0, z)], dtype=float)
        down = z + half - ceil_to(rules.plate.thickness / 2 + z + half + rules.anchorage(bar.diameter, False), 50)
        return np.array([(family.leg, 0, z), (half, 0, z), (half, 0, down)], dtype=float)

    def _corners(
        self, family: Family, origins: Floats, meeting: Meeting, mandrel: int
    ) -> Iterator[tuple[Mask, Floats]]:
        """Bars that run on to the outside of the corner and turn along the other plate, by the length they get."""
        bar, joint, partner = family.bar, meeting.chain.joint, meeting.partner
        assert bar.face and joint
        index, axis, direction = meeting.far_end
        heading = -self.along * family.inward
        angle = math.acos(min(float(heading @ direction), 1.0))
        if partner is None or not (meeting.owned or (bar.face != joint.convex and angle > 0.02)):
            return
        starts = origins + self.plan.z(Layer.of(bar.face, self.axis), bar.diameter) * self.up
        wanted = leg_of(meeting.other, axis, partner, End(0.0, index, 1.0)) + 100 * joint.shallow
        run = meeting.turn(starts, heading, bar.diameter)
        if joint.shallow and (
            angle < 0.02 or not -meeting.chain.bearing - 100 < run[0] < wanted
        ):  # the walls are nearly in line
            run, direction, angle = np.zeros(len(starts)), heading, 0.0
        corners, radius = starts + run[:, None] * heading, (mandrel + bar.diameter) / 2
        gain = (radius + bar.diameter / 2) * math.tan(min(angle, math.pi / 2) / 2) - radius * math.tan(angle / 2)
        # Beside a corner of the plan, a line may end at this edge without meeting the wall under it.
        meets = np.abs(run) < (meeting.chain.bearing + 100) / family.end.sine + wanted * joint.shallow
        first = _ordered(family.leg + run[meets].min(initial=run.max()) + gain)
        room = meeting.room(corners, direction, bar.diameter) + gain
        seconds = (
            np.minimum(ceil_to(wanted + gain, 50), np.where(room > 750, room // 250 * 250, room // 50 * 50)) * meets
        )
        for second in np.unique(seconds[seconds >= mandrel / 2 + 6 * bar.diameter]):
            points = [corners - (first - gain) * heading, corners, corners + (second - gain) * direction]
            yield seconds == second, np.stack(points[:: 1 if angle else 2], axis=1)
