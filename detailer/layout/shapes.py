"""Chooses the shapes of a whole element before any bar is placed: the least steel plus a price for each mark."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from detailer.geometry.rounding import ceil_to, floor_to
from detailer.layout.bar_sets import BarSet
from detailer.model.shapes import Shape, bar_mass

ROUND_LENGTHS = (100, 50, 10)
FEWEST_BARS = 3
"""A mark of fewer bars than this is a scrap, which is worth three marks to be rid of."""
SCRAP_MARKS = 3
ODD_LENGTH = 0.5
"""The share of a mark that a length costs which is no multiple of 50 mm."""


@dataclass(frozen=True, eq=False)
class SharedShape:
    """Sets that can all be of one shape. The lengths are in falling order, so an L-bar serves either way round."""

    sets: tuple[BarSet, ...]
    least: tuple[float, ...]
    most: tuple[float, ...]

    @staticmethod
    def of(sets: Sequence[BarSet]) -> "SharedShape":
        """Of sets whose open lengths have the same limits."""
        least, most = zip(*_limits(sets[0]), strict=True)
        return SharedShape(tuple(sets), least, most)

    def joined(self, other: "SharedShape") -> "SharedShape | None":
        least, most = tuple(map(max, self.least, other.least)), tuple(map(min, self.most, other.most))
        fits = all(ceil_to(low, ROUND_LENGTHS[-1]) <= high for low, high in zip(least, most, strict=True))
        return SharedShape(self.sets + other.sets, least, most) if fits else None

    @cached_property
    def count(self) -> int:
        return sum(len(each.paths) for each in self.sets)

    @cached_property
    def lengths(self) -> tuple[int, ...]:
        longest = any(length.longest for each in self.sets for length in each.lengths)
        return tuple(_round_length(low, high, longest) for low, high in zip(self.least, self.most, strict=True))

    def cost(self, mark_cost: float) -> float:
        """kg."""
        first, count = self.sets[0], self.count
        legs = 2 if first.paths.shape[1] == 4 else 1
        steel = count * legs * bar_mass(first.diameter, sum(self.lengths))
        odd = any(length % ROUND_LENGTHS[1] for length in self.lengths)
        return steel + mark_cost * ((SCRAP_MARKS if count < FEWEST_BARS else 1) + ODD_LENGTH * odd)


def _order(bar_set: BarSet) -> list[int]:
    return sorted(range(len(bar_set.lengths)), key=lambda i: -bar_set.lengths[i].least)


def _limits(bar_set: BarSet) -> tuple[tuple[float, float], ...]:
    return tuple((round(bar_set.lengths[i].least, 1), round(bar_set.lengths[i].most, 1)) for i in _order(bar_set))


def _round_length(least: float, most: float, longest: bool) -> int:
    """The shortest of the roundest lengths within the limits. The upper limit is the cover's, so it prevails."""
    if longest:
        options = [floor_to(most, step) for step in ROUND_LENGTHS[1:]]
    else:
        options = [ceil_to(least, step) for step in ROUND_LENGTHS]
    return next((length for length in options if least - 1e-6 <= length <= most), floor_to(most, ROUND_LENGTHS[-1]))


def choose_shapes(
    sets: Iterable[BarSet], mark_cost: float, issued: Collection[Shape] = (), needy: Collection[str] = ()
) -> dict[BarSet, tuple[int, ...]]:
    """The open lengths of each set. An optional set that would be a scrap gets no entry, unless its plate is one
    of the `needy`.

    A set that one of the `issued` shapes serves takes that shape, and so keeps its mark.
    """
    chosen: dict[BarSet, tuple[int, ...]] = {}
    forms = defaultdict[Hashable, dict[Hashable, list[BarSet]]](lambda: defaultdict(list))
    for bar_set in sets:
        if bar_set.lengths:
            forms[bar_set.form][_limits(bar_set)].append(bar_set)
        elif len(bar_set.paths) >= FEWEST_BARS or not bar_set.optional or bar_set.plate.id in needy:
            chosen[bar_set] = ()
    for alike in forms.values():
        shapes = [_as_issued(SharedShape.of(same), issued) for same in alike.values()]
        for shape in _merged(shapes, mark_cost):
            lengths = shape.lengths
            if shape.count >= FEWEST_BARS or not all(
                each.optional and each.plate.id not in needy for each in shape.sets
            ):
                chosen |= {each: tuple(lengths[i] for i in _order(each)) for each in shape.sets}
    return chosen


def _as_issued(shape: SharedShape, issued: Collection[Shape]) -> SharedShape:
    """With its limits closed in on the shortest issued shape that lies within them."""
    first = shape.sets[0]
    for old in sorted(issued, key=lambda old: old.cut_length):
        form = old.diameter, old.mandrel, old.angles, old.legs[1:-1], first.role == "dowel"
        ends = sorted({old.legs[0], old.legs[-1]}, reverse=True)
        if form == first.form and len(ends) <= len(shape.least):
            legs = (ends[0], ends[-1])[: len(shape.least)]
            if all(low <= leg <= high for low, leg, high in zip(shape.least, legs, shape.most, strict=True)):
                return SharedShape(shape.sets, legs, legs)
    return shape


def _merged(shapes: list[SharedShape], mark_cost: float) -> list[SharedShape]:
    """Joins the two shapes that save most by it, for as long as any two do."""
    costs = {shape: shape.cost(mark_cost) for shape in shapes}
    savings: dict[SharedShape, tuple[float, SharedShape, SharedShape]] = {}

    def consider(one: SharedShape, other: SharedShape) -> None:
        if (both := one.joined(other)) and (saving := costs[one] + costs[other] - both.cost(mark_cost)) >= 0:
            savings[both] = saving, one, other

    for pair in combinations(shapes, 2):
        consider(*pair)
    while savings:
        best = max(savings, key=lambda shape: savings[shape][0])
        _, *parts = savings[best]
        for shape in [shape for shape, (_, one, other) in savings.items() if one in parts or other in parts]:
            del savings[shape]
        shapes = [shape for shape in shapes if shape not in parts]
        costs[best] = best.cost(mark_cost)
        for other in shapes:
            consider(best, other)
        shapes.append(best)
    return shapes
