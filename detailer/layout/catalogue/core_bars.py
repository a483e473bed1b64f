"""Straight bars along a line, between the two meshes: jamb bars, sleeve bars and the bars in a joint."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from detailer.geometry.arrays import Floats, Mask
from detailer.geometry.rounding import ceil_to, floor_to
from detailer.layout.bar_sets import UP, BarSet, OpenLength, in_space, shifts, straight_length
from detailer.layout.catalogue.edges import AT_JOINT
from detailer.layout.catalogue.line_ends import within_cover
from detailer.layout.families import PlateLayers
from detailer.model.bars import Role
from detailer.model.plate import FACES, Edge, Face, Layer

Interval = tuple[float, float]

LEVELS = 6.5
"""Diameters between the meshes that bars on both faces need: two directions and a diagonal cross at a corner."""
ROOMY_LEVELS = 8.5
"""Bars are made thicker for strength only while there is so much room."""
OFFSET_STEP, DEPTH_STEP = 10.0, 5.0
DEEPEST = 10
"""Diameters behind its mesh that a bar may lie."""
SHORT_OF_EDGE = 100.0
"""How far short of its room a bar may end that an edge cuts short."""
LONGER = 2500.0
"""How much further than it is needed a bar may run at either end, for another's mark."""
GREATEST_GROWTH: dict[Role, float] = {"diagonal": 1.25, "sleeve": 1.35, "jamb": 1.85}
"""Nor is it made longer than so many times what is needed."""
THIN_CORE = 125.0
"""With less between the meshes, a bar is much rather moved sideways than deeper."""
DIAGONAL_DEPTH_COST = 10.0
"""How many mm a diagonal is moved sideways before it is moved one towards its mesh."""
USUAL_BAR = 12
ROUND_END = 50
SHORTEST_BAR = 300.0
INSIDE_FAR_MESH = 70.0
"""mm inside the cover of a joint's far face at which a bar ends: behind the other plate's mesh."""


def pitch_of(layers: PlateLayers, diameter: int) -> int:
    """Between the bars of one face."""
    return ceil_to(diameter + layers.rules.clear_spacing(diameter) + 20, 25)


def faces_of(layers: PlateLayers, diameter: int) -> tuple[Face | None, ...]:
    """Both, or one bar for the two where the plate is too thin."""
    return FACES if layers.core_height >= LEVELS * diameter else (None,)


def poor_bond(layers: PlateLayers, line: Edge) -> bool:
    plate = layers.rules.plate
    return bool(abs(line.tangent[1]) < math.sqrt(0.5) + 0.01) if plate.wall else layers.rules.poor_bond(Layer.TOP_X)


@dataclass(frozen=True)
class CoreRow:
    """Bars side by side on the left of a line."""

    layers: PlateLayers
    line: Edge
    role: Role
    count: int
    diameter: int
    faces: tuple[Face | None, ...]
    offsets: Interval
    """The least and the greatest distance of the first bar from the line."""
    otherwise: "CoreRow | None" = None
    """The row to try if not even one bar on each face has room."""
    close: bool = False
    """Whether its bars lie as close together as they may, for lack of room."""

    @cached_property
    def pitch(self) -> int:
        """Between the bars of one face."""
        closest = ceil_to(self.diameter + self.layers.rules.clear_spacing(self.diameter) + 1, 5)
        return closest if self.close else pitch_of(self.layers, self.diameter)

    def rooms(self, past: float) -> list[Interval]:
        """From and to where along the line the bars keep their cover, up to `past` beyond its ends. There are several
        where an opening parts the line, and none where the concrete is too narrow.
        """

        def beside(rooms: list[Interval]) -> float:
            return sum(min(high, self.line.length + 200) - max(low, -200) for low, high in rooms)

        usual = self._rooms_at(self.offsets[0] + 50, past)
        if beside(usual) > self.line.length + 400 - SHORT_OF_EDGE:
            return usual
        options = [usual, *(self._rooms_at(self.offsets[0] + more, past) for more in (0, 100))]
        return next(rooms for rooms in options if beside(rooms) > max(map(beside, options)) - SHORT_OF_EDGE)

    def _rooms_at(self, first: float, past: float) -> list[Interval]:
        rules, line = self.layers.rules, self.line
        last = first + self.pitch * (self.count - 1) + 1
        corners = [(-past, first), (line.length + past, first), (line.length + past, last), (-past, last)]
        band = shapely.Polygon(line.start + np.array(corners) @ np.array([line.tangent, line.inward]))
        bare = shapely.get_parts(band.difference(rules.inset(rules.cover_to(self.diameter) + self.diameter / 2 - 0.01)))
        along = [(shapely.get_coordinates(part) - line.start) @ line.tangent for part in bare if not part.is_empty]
        found, start = [], -past
        for low, high in (*sorted((float(own.min()), float(own.max())) for own in along), (line.length + past, np.inf)):
            if low - start > SHORTEST_BAR and start < line.length and low > 0:
                found.append(self._short_of_joints(start, low, (first + last) / 2))
            start = max(start, high)
        return [(low, high) for low, high in found if high - low > SHORTEST_BAR]

    def _short_of_joints(self, low: float, high: float, offset: float) -> Interval:
        """A wall's bars end above the floor, which is cast first, and behind the mesh of any other plate."""
        rules, line = self.layers.rules, self.line
        start = np.add(line.start, offset * line.inward)
        for side in (side for side in rules.plate.sides if rules.plate.shares(side)):
            rate = float(line.tangent @ side.inward)
            foot = rules.plate.wall and side.inward[1] > 0.9
            if abs(rate) > 0.1 and (rules.plate.wall or side.line.distance(line.line) < LONGER):
                depth = side.bearing + AT_JOINT[0] if foot else rules.cover + INSIDE_FAR_MESH
                at = (depth - float((start - side.start) @ side.inward)) / rate
                if rate > 0 and at < min(line.length / 2, high):
                    low = max(low, at)
                elif rate < 0 and at > max(line.length / 2, low):
                    high = min(high, at)
        return low, high

    def bar_sets(self, needed: Interval, room: Interval) -> Iterator[BarSet]:
        """One, or several that lap if the stock is too short."""
        rules, size = self.layers.rules, self.diameter
        low, high = max(needed[0], room[0]), min(needed[1], room[1])
        if high - low <= rules.stock_length - SHORT_OF_EDGE:
            yield self.bar_set((low, high), room)
            return
        lap = ceil_to(rules.lap(size, poor_bond(self.layers, self.line)) + 100, 100)
        count = math.ceil((high - low - lap) / max(rules.stock_length - lap - 200, 100))
        each = (high - low - lap) / count + lap
        for start in np.linspace(low, high - each, count).tolist():
            yield self.bar_set(
                (start, start + each), (max(start - LONGER, room[0]), min(start + each + LONGER, room[1]))
            )

    def bar_set(self, needed: Interval, room: Interval) -> BarSet:
        along, inward = in_space(np.array([self.line.tangent, self.line.inward]))
        ends, length = self._length(needed, room)
        paths = self.starts()[:, None] + np.outer(ends, along)
        spacing = (self.pitch,)
        depths, cost = self.depths(), 2.0 if self.layers.core_height > THIN_CORE else 8.0
        best = 0.0
        if self.role == "diagonal":  # it leaves the room next to the meshes to the bars that work in bending
            best, cost = self._depth_of_diagonal(depths), DIAGONAL_DEPTH_COST
        slots = shifts((inward, self._moves(), 1.0), (self.deeper(), depths - best, cost)) + best * self.deeper()
        fewer = self._lighter()
        return BarSet(
            self.layers.rules.plate,
            self.role,
            self.diameter,
            0,
            paths,
            self.faces,
            spacing,
            (length,),
            slots,
            allowed=self.covered,
            fallback=None if fewer == self else lambda: fewer.bar_set(needed, room),
            gives_way_to_links=self.role != "diagonal" and not self.otherwise,
        )

    def _lighter(self) -> "CoreRow":
        """The row to try if this one finds no room: fewer bars, then thinner ones, then one for both faces."""
        if self.count > 1:
            return replace(self, count=self.count - 1)
        if self.otherwise:
            return self.otherwise
        return (
            replace(self, diameter=USUAL_BAR, count=2)
            if self.diameter > USUAL_BAR and self.role == "jamb"
            else replace(self, faces=(None,))
        )

    def _length(self, needed: Interval, room: Interval) -> tuple[Interval, OpenLength]:
        """The ends at round figures from the line's, and how the bar may grow: evenly, or at the end that has room."""
        low, high = floor_to(needed[0], ROUND_END), self.line.length + ceil_to(needed[1] - self.line.length, ROUND_END)
        if self.role != "edge":
            needed = low if low >= room[0] else needed[0], high if high <= room[1] else needed[1]
        before, after = needed[0] - room[0], room[1] - needed[1]
        if min(before, after) > ROUND_END and (self.role == "diagonal" or max(before, after) < 3 * min(before, after)):
            before = after = min(before, after)
        along = in_space(self.line.tangent)
        length = straight_length(along, needed, (needed[0] - before, needed[1] + after))
        longest = min(GREATEST_GROWTH.get(self.role, np.inf) * length.least, self.layers.rules.stock_length)
        return needed, replace(length, most=min(length.most, longest))

    def _depth_of_diagonal(self, depths: Floats) -> float:
        return float(depths[len(depths) // 2] if self.faces == (None,) else depths[-1])

    def _moves(self) -> Floats:
        return np.arange(0, max(self.offsets[1] - self.offsets[0], 0) + 1, OFFSET_STEP)

    def starts(self) -> Floats:
        """Each bar's point beside the start of the line, against its mesh."""
        offsets = self.offsets[0] + self.pitch * np.arange(self.count)
        points = in_space(self.line.start + np.outer(offsets, self.line.inward))
        sides = [Layer.of(face or "bottom", 0) for face in self.faces]
        levels = [layer.side * (self.layers.core(layer.face) - self.diameter / 2) for layer in sides]
        return np.concatenate([points + level * UP for level in levels])

    def deeper(self) -> Floats:
        """For each bar, the direction away from its mesh."""
        return np.repeat([-UP if face == "top" else UP for face in self.faces], self.count, axis=0)

    def depths(self) -> Floats:
        spare = self.layers.core_height - self.diameter
        if self.faces != (None,):
            # The diagonals of the two faces may lie as close as a lap.
            apart = self.layers.rules.clear_spacing(self.diameter) + self.diameter * (self.role != "diagonal")
            spare = min((spare - apart) / 2, DEEPEST * self.diameter)
        return np.arange(0, max(spare, 0) + 0.1, DEPTH_STEP if spare > 30 else 2.0)

    def covered(self, paths: Floats) -> Mask:
        """Whether bars keep their cover at the plate's edges."""
        return within_cover(self.layers.rules, paths, self.diameter, bent=False)


def clipped(wanted: Interval, room: Interval, slack: float = SHORT_OF_EDGE) -> Interval:
    """What a bar must cover: all that is wanted, or all but a `slack` of its room where that is less."""
    short = min(slack, (room[1] - room[0]) / 6)
    return max(wanted[0], room[0] + short), min(wanted[1], room[1] - short)
