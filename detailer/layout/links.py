"""Places shear links in zones. Each is one leg, hooked round a line of the outermost bars on both faces."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np
from scipy import ndimage

from detailer.check.links import FURTHEST, hooked, wanting
from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.check.shear import LinkNeed
from detailer.codes import bond
from detailer.codes.shear import LINK_PITCH
from detailer.design.raster import Raster
from detailer.geometry.arrays import Floats, Ints, Mask
from detailer.geometry.rounding import ceil_to
from detailer.layout import rectangles
from detailer.layout.lines import Lines
from detailer.layout.plan import Plan
from detailer.layout.space import Space, moves, outwards
from detailer.model.plate import FACES, Layer
from detailer.model.shapes import Shape, bar_area

LABOUR = 0.4
"""kg that placing one link is worth."""
MOST_SEARCHED = 150
"""Where more links than this find no room near their places, the grid is too dense for the mesh."""
Pitch = tuple[int, int]
"""Between links: in lines of the outermost bars, and in half spacings of the inner ones."""


def link_shape(plan: Plan, hook: bool = True) -> Shape:
    """A right angle at one end lets it be put in when both meshes stand. Where no hook fits, both ends have one."""
    bend = plan.link_mandrel / 2 + plan.link
    first, last = (ceil_to(bend + bond.link_tail(plan.link, hooked), 10) for hooked in (False, hook))
    return Shape((first, plan.height, last), (90, 135 if hook else 90), plan.link, plan.link_mandrel)


@dataclass(frozen=True, eq=False)
class Ladder:
    """Ever closer grids of links, each holding the one before it."""

    plan: Plan
    pitches: tuple[Pitch, ...]

    def size(self, pitch: Pitch) -> tuple[float, float]:
        outer = self.plan.outermost
        return pitch[0] * self.plan.spacing(outer), pitch[1] * self.plan.spacing(1 - outer) / 2

    @property
    def densities(self) -> Floats:
        return np.array([bar_area(self.plan.link) / np.prod(self.size(pitch)) for pitch in self.pitches])

    def levels(self, density: Floats) -> Ints:
        """For each cell the first grid that is enough, from 1; 0 where none is needed."""
        return np.minimum(np.searchsorted(self.densities, density * 1.01) + 1, len(self.pitches)) * (density > 0)

    def cost(self, density: Floats, areas: Floats, penalty: float) -> float:
        levels = self.levels(density)
        count = (np.append(0, self.densities)[levels] * areas).sum() / bar_area(self.plan.link)
        unmet = max(density.max() / self.densities[-1] - 1, 0)
        return float(count * (link_shape(self.plan).mass + LABOUR) + 3 * penalty * levels.max() + 1e6 * unmet)


def best_ladder(
    plan: Plan, raster: Raster, needs: Sequence[LinkNeed], diameters: Sequence[int], penalty: float
) -> Ladder:
    density, outer = np.stack([need.density for need in needs]).max(axis=0), plan.outermost
    d = min(need.d for need in needs if need.density.any())
    spacings = [plan.base[Layer.of(face, outer)].spacing for face in FACES]
    shared = math.lcm(*spacings) // spacings[0]  # lines that have a bar on both faces
    ladders = []
    for size in diameters:
        trial = replace(plan, link=size)
        hook = trial.link_mandrel / 2 + size + plan.step(outer)
        if hook > min(spacings) / 2 and size != diameters[0]:
            continue
        for pitch in product(range(shared, 6 * shared + 1, shared), (2, 4, 6, 8, 12)):
            a, b = Ladder(trial, ()).size(pitch)
            fits = max(a, b) <= LINK_PITCH * d and max(a, b) <= 2 * min(a, b)
            if (fits and np.hypot(a, b + min(30, a / 8)) / 2 <= FURTHEST * d) or pitch == (shared, 2):
                ladders.append(Ladder(trial, _halvings(pitch, shared)))
    return min(ladders, key=lambda ladder: ladder.cost(density, raster.areas, penalty))


def _halvings(pitch: Pitch, shared: int) -> tuple[Pitch, ...]:
    """A pitch and those that divide it, down to a link in every gap of the mesh."""
    lines, halves = pitch
    if (lines, halves) == (shared, 1):
        return (pitch,)
    if lines > shared and (2 * lines > halves or halves == 1):
        return pitch, *_halvings((lines // next(k for k in (2, 3, 5) if lines // shared % k == 0), halves), shared)
    return pitch, *_halvings((lines, halves // (3 if halves == 6 or halves == 3 else 2)), shared)


class Linker:
    def __init__(self, ladder: Ladder, lines: Sequence[Lines], member: ReinforcedPlate, penalty: float) -> None:
        self.ladder, self.plan, self.member, self.raster = ladder, ladder.plan, member, member.raster
        self.outer, self.shape = self.plan.outermost, link_shape(ladder.plan)
        self.penalty = penalty / (self.shape.mass + LABOUR)
        self.lines, inner = lines[self.outer], lines[1 - self.outer]
        self.across = self.lines.places(self.plan.spacing(self.outer)) - self.lines.step / 2
        self.gap = self.plan.spacing(1 - self.outer) / 2
        first = inner.places(int(2 * self.gap))[:1] - self.gap / 2 - inner.step / 2
        self.along = (first + np.arange(0, np.ptp(self.raster.borders[self.outer]), self.gap)[:, None]).ravel()

    def place(self, space: Space, needs: Sequence[LinkNeed], tries: int) -> None:
        """Zones are made of whole squares of the loosest grid. Where the checker wants more than they give,
        they first grow by a square, and then get denser.
        """
        if not (len(self.along) and len(self.across)):
            return
        lines, halves = self.ladder.pitches[0]
        squares = [(np.arange(len(v)) + n // 2) // n for v, n in ((self.along, halves), (self.across, lines))]
        cells = tuple(
            square[np.searchsorted((v[1:] + v[:-1]) / 2, self.raster.points[..., axis])]
            for square, v, axis in zip(squares, (self.along, self.across), (self.outer, 1 - self.outer), strict=True)
        )
        wanted, square_of = (
            np.zeros((squares[0][-1] + 1, squares[1][-1] + 1), dtype=np.intp),
            np.ix_(*squares),
        )
        np.maximum.at(wanted, cells, self.ladder.levels(np.stack([need.density for need in needs]).max(axis=0)))
        grids, counts = self._grids(), np.zeros((len(self.ladder.pitches) + 1, *wanted.shape))
        for grid, count in zip(grids, counts[1:], strict=True):
            np.add.at(count, square_of, grid)
        for _ in range(tries):
            trial, laid, short = space.fork(), wanted.copy(), np.zeros(wanted.shape, dtype=bool)
            for box, level in rectangles.divide(wanted, counts, self.penalty):
                inside = np.zeros_like(short)
                inside[box], laid[box] = True, level
                self._zone(trial, grids[level - 1] & inside[square_of], self.ladder.pitches[level - 1])
            np.logical_or.at(short, cells, wanting(self.member, trial.groups, needs))
            even = ndimage.minimum_filter(np.where(counts[-1] > 0, laid, laid.max()), 3) >= laid
            raised = ndimage.maximum_filter(np.minimum(laid + even, len(grids)) * short, 3)
            if (raised <= laid).all():
                break
            wanted = np.maximum(wanted, raised)
        space.adopt(trial)

    def _grids(self) -> list[Mask]:
        """For each pitch, its places (along, across) that can take a link."""
        usable = self._usable()
        i, j = np.indices(usable.shape)
        return [usable & (i % halves == 0) & (j % lines == 0) for lines, halves in self.ladder.pitches]

    def _usable(self) -> Mask:
        """Where there is a straight bar to hook round."""
        usable = np.zeros((len(self.along), len(self.across)), dtype=bool)
        for stretch in self.lines.stretches(self.plan.spacing(self.outer)):
            start, stop = self.lines.straight(stretch)
            usable[:, stretch.line] |= (self.along > start.at + 40) & (self.along < stop.at - 40)
        return usable

    def _off_line(self, origins: Floats) -> Floats:
        """How far beside its line the pair of bars at each point really lies: loops may have had to move."""
        offsets = []
        for face in FACES:
            layer = Layer.of(face, self.outer)
            bars = self.member.provided[layer].bars
            low, high, across = bars[np.abs(bars.z) > self.plan.surface(layer) - self.lines.step].extent(self.outer)
            here, off = origins[:, self.outer, None], across - origins[:, 1 - self.outer, None]
            off = np.where((low < here) & (high > here), off, np.inf)
            first = np.take_along_axis(off, np.abs(off).argmin(axis=1)[:, None], 1)
            pair = np.abs(off - np.where(np.isfinite(first), first, 0)) <= self.lines.step + 6
            offsets += [np.where(pair, off, np.inf).min(axis=1), np.where(pair, off, -np.inf).max(axis=1)]
        middle = np.nan_to_num(np.min(offsets[::2], axis=0), posinf=0) + np.nan_to_num(
            np.max(offsets[1::2], axis=0), neginf=0
        )
        # A lone bar on its line sits well enough in a hook that is on the line's middle.
        return np.asarray(np.where(np.abs(middle / 2) <= self.lines.step / 2 + 0.1, 0.0, middle / 2))

    def _zone(self, space: Space, points: Mask, pitch: Pitch) -> None:
        """Neighbours turn opposite ends out. One whose place is taken turns round, or moves a little."""
        i, j = np.nonzero(points)
        size, (along, aside, up) = self.plan.link, np.eye(3)[[self.outer, 1 - self.outer, 2]]
        places = np.outer(self.along[i], along) + np.outer(self.across[j], aside)
        origins = places + np.outer(self._off_line(places), aside) if len(i) else places
        ends, left = 1 - 2 * ((i // pitch[1] + j // pitch[0]) % 2), np.ones(len(i), dtype=bool)
        near = moves((along, np.array([0, size, -size, -self.gap, self.gap]), 0.0), (aside, outwards(4, 4), 0.0))
        far = moves((along, outwards(self.gap, 6), 1.0), (aside, outwards(self.plan.spacing(self.outer) / 2, 7), 1.0))
        spacing = tuple(round(value) for value in self.ladder.size(pitch))[:: 2 * self.outer - 1]
        for hook, searches in ((True, [near]), (False, [near, far])):
            shape = link_shape(self.plan, hook)
            corners = shape.corners() - (
                shape.corners()[1, 0] - (shape.mandrel + size) / 2,
                (self.plan.height - size) / 2,
            )
            nominal = origins[:, None] + ends[:, None, None] * corners[:, 1:] * up + corners[:, :1] * aside
            paths, placed = nominal.copy(), np.zeros(len(i), dtype=bool)
            for shifts, parity in product(searches, (0, 1)):
                turned = np.stack([shifts + 0 * corners[:, :1], shifts - 2 * corners[:, :1] * aside], axis=2)
                some = left & ~placed & (j // pitch[0] % 2 == parity)
                some &= shifts is near or some.sum() <= MOST_SEARCHED
                paths[some], placed[some] = space.fit(
                    nominal[some],
                    turned.reshape(1, -1, 4, 3),
                    size,
                    shape.mandrel,
                    "one",
                    wanted=partial(hooked, self.member),
                )
            if placed.any():
                (x0, y0, _), (x1, y1, _) = places[placed].min(axis=0), places[placed].max(axis=0)
                space.add(
                    "link", paths[placed], size, shape.mandrel, spacing=spacing, zone=(x0, y0, x1, y1), fitted=True
                )
            left &= ~placed
