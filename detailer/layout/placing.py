"""Puts a bar set in the first of its detail's slots that is free."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from detailer.geometry.arrays import Floats, Ints, Mask
from detailer.geometry.contact import TOUCH, Pieces, clashes_among
from detailer.layout.bar_sets import BarSet
from detailer.layout.clash_index import ClashIndex, Clearance
from detailer.model.bars import BarGroup

FIRST_BATCH, BATCH_GROWTH = 1, 6
"""Slots are tried in ever larger batches, since the first is mostly free."""
MOST_SLOTS = 40
"""Of a set that fits in no slot as a whole, only the first are tried for the most bars."""
NEAREST_SLOTS = 0.5
"""The share of its slots that a set may go through for the sake of the links."""
MOST_OF_ROW = 0.7
MOST_MISSING = 0.5
"""The share of a set between the meshes that is not left out before another order is tried."""
TURNS = 3
"""Neighbours step aside in turn, so that two do not take the same gap."""


class Placer:
    """The bars of an element as they are placed."""

    def __init__(self, index: ClashIndex) -> None:
        self.index = index
        self.groups: list[BarGroup] = []

    def copy(self) -> "Placer":
        other = Placer(self.index.copy())
        other.groups = list(self.groups)
        return other

    def add(self, bar_set: BarSet, paths: Floats, placed: Mask | None = None) -> None:
        """Takes bars as they are, whether or not there is room."""
        kept = paths if placed is None else paths[placed]
        if len(kept):
            self.index.add(pieces_of(bar_set, kept))
            self.groups += bar_set.groups(paths, placed)

    def place_whole(self, bar_set: BarSet, paths: Floats, worst: Clearance, reserved: Sequence[Pieces] = ()) -> bool:
        """Places the set in its first slot in which no bar lies worse than `worst`. False if there is none.

        It also keeps out of the `reserved` room, where bars are yet to come.
        """
        search = _Search(self.index, bar_set, paths, worst, reserved)
        if worst == Clearance.CLEAR and search.in_one_section:
            clear = search.clear_in_section(paths)
            for slots in _batches(len(clear), FIRST_BATCH):
                tried = paths + bar_set.slots[clear[slots]][:, :, None]
                if (whole := search.allowed(tried).all(axis=1)).any():
                    self.add(bar_set, tried[whole.argmax()])
                    return True
            return False
        for slots in _batches(len(bar_set.slots), FIRST_BATCH):
            tried = paths + bar_set.slots[slots][:, :, None]
            if len(slots) > 1 and len(paths) > 4:  # a slot that is taken mostly is so all along
                tried = tried[search.free(tried[:, [0, len(paths) // 2, -1]]).all(axis=1)]
            for whole in tried[search.free(tried).all(axis=1)]:
                if worst == Clearance.CLEAR or not self.index.hems_in(pieces_of(bar_set, whole), search.placed):
                    self.add(bar_set, whole)
                    return True
        return False

    def place(self, bar_set: BarSet, paths: Floats, worst: Clearance) -> int:
        """Places the whole set if it can, and otherwise as many bars as it can. Returns how many found no room."""
        converging = len(clashes_among(pieces_of(bar_set, paths), TOUCH)[0]) > 0
        return (
            0
            if not converging and self.place_whole(bar_set, paths, worst)
            else self.place_singly(bar_set, paths, worst)
        )

    def place_row(self, bar_set: BarSet, paths: Floats) -> int | None:
        """Places end bars in their own slot if most are free there, or else all in another.

        Returns how many found no room. None if neither slot serves, and nothing is placed.
        """
        own = replace(bar_set, slots=bar_set.slots[:1], aside=None)
        free = _Search(self.index, own, paths, Clearance.PAIRED).free(paths + own.slots[:, :, None])[0]
        if free.all():
            self.add(bar_set, paths + bar_set.slots[0, :, None])
            return 0
        if free.mean() > MOST_OF_ROW:
            return self.place_singly(replace(bar_set, slots=bar_set.slots[:1]), paths, Clearance.PAIRED)
        others = replace(bar_set, slots=bar_set.slots[1:])
        return 0 if len(others.slots) and self.place_whole(others, paths, Clearance.PAIRED) else None

    def place_between_meshes(
        self, sets: Mapping[BarSet, Sequence[float]], holes: Sequence[Pieces], links: Sequence[Pieces]
    ) -> None:
        """Places one plate's sets, given with their open lengths, clear of the holes and of the links to come.

        If some find too little room, they are given a second try in which they go first, and a third in which the
        diagonals go last.
        """
        tries = [self._in_order(list(sets), sets, holes, links)]
        missing = tries[0][0]
        for order in (
            sorted(sets, key=lambda own: -missing[own]),
            sorted(sets, key=lambda own: own.role == "diagonal"),
        ):
            if max(tries[-1][0].values(), default=0) < MOST_MISSING:
                break
            tries.append(self._in_order(order, sets, holes, links))
        best = min(tries, key=lambda each: sum(share**2 for share in each[0].values()))[1]
        self.index, self.groups = best.index, best.groups

    def _in_order(
        self,
        order: Sequence[BarSet],
        lengths: Mapping[BarSet, Sequence[float]],
        holes: Sequence[Pieces],
        links: Sequence[Pieces],
    ) -> tuple[dict[BarSet, float], "Placer"]:
        """The share of each set that finds no room, and a copy in which the rest is placed."""
        trial = self.copy()
        return {own: 1 - trial._place_inside(own, lengths[own], holes, links) / len(own.paths) for own in order}, trial

    def _place_inside(
        self, bar_set: BarSet, lengths: Sequence[float], holes: Sequence[Pieces], links: Sequence[Pieces]
    ) -> int:
        """Places a set clear of all. Failing that it is placed with less room, then each face by itself, and then as
        its fallback. Returns how many bars were placed.
        """
        paths = bar_set.paths_with(lengths)
        nearest = replace(bar_set, slots=bar_set.slots[: math.ceil(NEAREST_SLOTS * len(bar_set.slots))])
        tries = [(nearest, Clearance.CLEAR, [*holes, *links])] if links and bar_set.gives_way_to_links else []
        tries += [(bar_set, worst, [*holes]) for worst in (Clearance.CLEAR, Clearance.PAIRED)]
        tries += [(bar_set, Clearance.PAIRED, [])] if holes else []
        if any(self.place_whole(tried, paths, worst, reserved) for tried, worst, reserved in tries):
            return len(paths)
        trial, slots = self.copy(), np.broadcast_to(bar_set.slots, (len(bar_set.slots), len(paths), 3))
        halves = zip(bar_set.faces, np.split(np.arange(len(paths)), len(bar_set.faces)), strict=True)
        faces = [(replace(bar_set, faces=(face,), slots=slots[:, bars]), paths[bars]) for face, bars in halves]
        if len(faces) > 1 and all(trial.place_whole(*face, Clearance.PAIRED) for face in faces):
            self.index, self.groups = trial.index, trial.groups
            return len(paths)
        return self._place_inside(bar_set.fallback(), lengths, holes, ()) if bar_set.fallback else 0

    def place_singly(self, bar_set: BarSet, paths: Floats, worst: Clearance, turned: Floats | None = None) -> int:
        """Places the bars that are free in the best slot, and the others aside. Returns how many found no room.

        `turned` are the same bars the other way round, which is tried first.
        """
        search = _Search(self.index, bar_set, paths, worst)
        tried = paths + bar_set.slots[:MOST_SLOTS, :, None]
        free = search.free(tried[:1])
        if len(tried) > 1 and not free.all():
            free = np.concatenate([free, search.free(tried[1:])])
        best = int(free.sum(axis=1).argmax())
        paths, placed = tried[best], free[best]
        placed = search.apart(paths, placed)
        if bar_set.aside is not None and not placed.all():
            moves = np.broadcast_to(bar_set.aside, (len(bar_set.aside), len(paths), 3))
            ways = [(paths.copy(), moves)]
            ways = ways if turned is None else [(turned, moves[:1]), *ways, (turned, moves)]
            search.take(paths[placed])
            for starts, own_moves in ways:
                search.step_aside(starts, own_moves, paths, placed)
        self.add(bar_set, paths, placed)
        return int((~placed).sum())


def pieces_of(bar_set: BarSet, paths: Floats) -> Pieces:
    """Some bars of a set, in the element's axes."""
    return Pieces.of(bar_set.plate.frame.to_global(paths), bar_set.diameter, bar_set.mandrel)


def _batches(count: int, first: int) -> list[Ints]:
    ends = [first * BATCH_GROWTH**power for power in range(6) if first * BATCH_GROWTH**power < count]
    return [np.arange(start, stop) for start, stop in pairwise((0, *ends, count))]


class _Search:
    """Tests the bars of one set at any of their shifts against the placed bars round them."""

    def __init__(
        self, index: ClashIndex, bar_set: BarSet, paths: Floats, worst: Clearance, reserved: Sequence[Pieces] = ()
    ) -> None:
        self.index, self.bar_set, self.worst = index, bar_set, worst
        parts = [each.reshape(-1, 3).T.copy() for each in (paths, bar_set.slots, bar_set.aside) if each is not None]
        low, high = (np.sum([limit(each, axis=1) for each in parts], axis=0) for limit in (np.min, np.max))
        corners = bar_set.plate.frame.to_global(list(product(*zip(low, high, strict=True))))
        self.placed = index.near(np.array([corners.min(axis=0), corners.max(axis=0)]))
        if reserved:
            self.placed = Pieces.joined([self.placed, *reserved])

    def take(self, paths: Floats) -> None:
        """Counts some bars of the set as placed."""
        if len(paths):
            self.placed = Pieces.joined([self.placed, pieces_of(self.bar_set, paths)])

    @property
    def in_one_section(self) -> bool:
        """Whether the bars are straight and end in line, and their slots only move them sideways."""
        paths = self.bar_set.paths
        run = paths[0, -1] - paths[0, 0]
        in_line = np.ptp(paths @ run, axis=0).max() < 1 and np.abs(self.bar_set.slots @ run).max() < 1
        return bool(paths.shape[1] == 2 and in_line)

    def clear_in_section(self, paths: Floats) -> Ints:
        """The slots in which all such bars are clear."""
        frame, slots = self.bar_set.plate.frame, self.bar_set.slots
        starts, run = frame.to_global(paths[:, 0] + slots), (paths[0, 1] - paths[0, 0]) @ frame.axes
        clear = self.index.clear_in_section(starts.reshape(-1, 3), run, self.bar_set.diameter, self.placed)
        return np.flatnonzero(clear.reshape(starts.shape[:2]).all(axis=1))

    def allowed(self, tried: Floats) -> Mask:
        """For paths (shift, bar, corner, 3): which keep their cover."""
        paths, allowed = tried.reshape(-1, *tried.shape[2:]), self.bar_set.allowed
        return (allowed(paths) if allowed and len(paths) else np.ones(len(paths), dtype=bool)).reshape(tried.shape[:2])

    def free(self, tried: Floats) -> Mask:
        """Which of such paths keep their cover and have room."""
        free = self.allowed(tried)
        if free.any():
            free[free] = self.index.clearance(pieces_of(self.bar_set, tried[free]), self.placed) <= self.worst
        return free

    def step_aside(self, starts: Floats, moves: Floats, paths: Floats, placed: Mask) -> None:
        """Moves the bars that are not `placed` from their starts, and notes in `paths` and `placed` where they go."""
        hopeful = ~placed
        for turn in range(TURNS + 1):
            if len(waiting := np.flatnonzero(hopeful & ~placed & (np.arange(len(paths)) % TURNS == turn % TURNS))):
                paths[waiting], hopeful[waiting] = self._first_free(starts[waiting], moves[:, waiting])
                placed[waiting] = self.apart(paths[waiting], hopeful[waiting])
                self.take(paths[waiting[placed[waiting]]])

    def _first_free(self, paths: Floats, moves: Floats) -> tuple[Floats, Mask]:
        """Each bar at the first of its moves (shift, bar, 3) that has room, and which bars found one."""
        paths, found = paths.copy(), np.zeros(len(paths), dtype=bool)
        for batch in _batches(len(moves), 2 * BATCH_GROWTH):
            if len(waiting := np.flatnonzero(~found)):
                moved = paths[waiting] + moves[batch][:, waiting, None]
                room = self.free(moved)
                found[waiting] = room.any(axis=0)
                paths[waiting[found[waiting]]] = moved[room.argmax(axis=0), np.arange(len(waiting))][found[waiting]]
        return paths, found

    def apart(self, paths: Floats, chosen: Mask) -> Mask:
        """The chosen bars, less those that pass through an earlier one of them."""
        chosen = chosen.copy()
        if chosen.sum() > 1:
            pieces = pieces_of(self.bar_set, paths[chosen])
            chosen[np.flatnonzero(chosen)[pieces.bar[clashes_among(pieces, TOUCH)[1]]]] = False
        return chosen
