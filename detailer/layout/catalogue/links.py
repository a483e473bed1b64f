"""Shear links, in whole strips with one pattern. Each is one leg, hooked round a line of the outermost bars on both
faces, in a gap of the inner ones.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement, product

import numpy as np
import shapely

from detailer.check.links import FURTHEST, hooked, wanting
from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.check.shear import LinkNeed
from detailer.codes import bond
from detailer.codes.shear import LINK_PITCH
from detailer.geometry.arrays import Floats, Mask, along_across
from detailer.geometry.contact import Pieces
from detailer.geometry.patches import grown, patches, runs_of
from detailer.geometry.rounding import ceil_to
from detailer.layout.bar_sets import UP, BarSet, along_axis, in_space, outwards, shifts
from detailer.layout.clash_index import Clearance
from detailer.layout.families import PlateLayers
from detailer.layout.placing import Placer
from detailer.layout.plate_layout import PlateLayout
from detailer.model.bars import Role
from detailer.model.plate import FACES
from detailer.model.shapes import Shape, bar_area

LINK_LABOUR = 0.4
"""kg of steel that fixing one link is worth."""
MOST_LINES, MOST_GAPS = 6, 12
MARKEDLY_CLOSER, MOST_PATTERNS = 0.81, 5
DENSITY_MARGIN = 1.01
SMALLEST_STRIP = 500.0
"""mm each way, so that no strip is one or two links."""
WORTH_A_STRIP = (12, 80)
"""In a slab and in a wall: so many more links are fixed sooner than one more strip is set out."""
RESERVED_REACH = 500.0
"""How far from an opening or a sleeve the links' slots are kept free of the bars round it."""


def link_shape(layers: PlateLayers) -> Shape:
    """The right angle at one end lets it be put in when both meshes stand."""
    bend = layers.link_mandrel / 2 + layers.link
    first, last = (ceil_to(bend + bond.link_tail(layers.link, hook), 10) for hook in (False, True))
    return Shape((first, layers.height, last), (90, 135), layers.link, layers.link_mandrel)


@dataclass(frozen=True)
class LinkPattern:
    """Every so many lines of the outermost bars, and every so many gaps of the inner ones: two in each spacing."""

    lines: int
    gaps: int

    def pitches(self, layout: PlateLayout) -> tuple[float, float]:
        """Along the outermost bars, and across them."""
        outer = layout.choices.outermost
        return self.gaps * layout.choices.spacing(1 - outer) / 2, self.lines * layout.choices.spacing(outer)

    def area(self, layout: PlateLayout) -> float:
        """mm² of plate for each link."""
        return math.prod(self.pitches(layout))


def patterns(layout: PlateLayout, d: float) -> list[LinkPattern]:
    """Those that 9.3.2 allows at a depth, from the widest; the closest of all is always among them."""
    spacings = [layout.choices.spacing(layout.choices.outermost, face) for face in FACES]
    shared = math.lcm(*spacings) // spacings[0]  # the lines that have a bar on both faces
    found = []
    for lines, gaps in product(range(shared, MOST_LINES * shared + 1, shared), range(1, MOST_GAPS + 1)):
        along, across = LinkPattern(lines, gaps).pitches(layout)
        close = max(along, across) <= LINK_PITCH * d and math.hypot(along, across) / 2 <= FURTHEST * d
        if (close and max(along, across) <= 2 * min(along, across)) or (lines == shared and gaps == 1):
            found.append(LinkPattern(lines, gaps))
    return sorted(found, key=lambda pattern: (-pattern.area(layout), pattern.gaps % 2))


def enough(layout: PlateLayout, needs: Sequence[LinkNeed], diameter: int) -> list[LinkPattern]:
    """The patterns that give what the worst place needs, from the widest."""
    density = max(float(need.density.max()) for need in needs) * DENSITY_MARGIN
    every = patterns(layout, min(need.d for need in needs))
    return [pattern for pattern in every if bar_area(diameter) / pattern.area(layout) >= density]


class LinkLattice:
    """The slots of one pattern, as (along, across) the outermost bars."""

    def __init__(self, layout: PlateLayout, pattern: LinkPattern) -> None:
        self.layout, self.outer = layout, layout.choices.outermost
        inner, spacing = 1 - self.outer, layout.choices.spacing(1 - self.outer)
        self.pitches = pattern.pitches(layout)
        lines = layout.lines(self.outer, layout.choices.spacing(self.outer)) + layout.beside(self.outer) / 2
        crossing = layout.lines(inner, spacing) + layout.beside(inner) / 2
        gaps = np.column_stack([crossing + spacing / 4, crossing + 3 * spacing / 4]).ravel()
        self.along, self.across = gaps[:: pattern.gaps], lines[:: pattern.lines]
        self.points = along_across(np.stack(np.meshgrid(self.along, self.across, indexing="ij"), axis=-1), self.outer)
        """(along, across, 2), in the plate's x and y."""

    def within(self, region: shapely.Geometry) -> Mask:
        return np.asarray(shapely.contains_xy(region, self.points[..., 0], self.points[..., 1]))

    def bar_set(self, chosen: Mask, role: Role = "link") -> BarSet:
        """Neighbours turn opposite ends out. A link whose slot is taken turns round, or takes the next gap."""
        layers, (i, j) = self.layout.layers, np.nonzero(chosen)
        shape, along, across = link_shape(layers), along_axis(self.outer), along_axis(1 - self.outer)
        corners = shape.corners()
        corners -= (corners[1, 0] - (shape.mandrel + shape.diameter) / 2, (layers.height - shape.diameter) / 2)
        points, ends_up = self.points[chosen], 1 - 2 * ((i + j) % 2)
        paths = in_space(points)[:, None] + ends_up[:, None, None] * corners[:, 1:] * UP + corners[:, :1] * across
        gap = self.layout.choices.spacing(1 - self.outer) / 2
        (left, low), (right, high) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
        pitches = along_across(np.array(self.pitches), self.outer)
        return BarSet(
            self.layout.plate,
            role,
            shape.diameter,
            shape.mandrel,
            paths,
            spacing=tuple(round(pitch) for pitch in pitches),
            aside=shifts((along, outwards(gap, gap / 15), 1.0), (across, outwards(layers.slot[self.outer], 4), 1.0)),
            zone=(left, low, right, high),
        )


def reserved_for_links(layout: PlateLayout) -> list[Pieces]:
    """The legs of links in every slot near the plate's openings and sleeves, for the bars there to keep clear of."""
    holes = [opening.polygon for opening in layout.rules.described.openings]
    if not layout.layers.link or not holes:
        return []
    lattice = LinkLattice(layout, patterns(layout, 0.0)[0])
    near = lattice.within(shapely.union_all(holes).buffer(RESERVED_REACH)) & lattice.within(layout.plate.clear)
    if not near.any():
        return []
    links = lattice.bar_set(near)
    return [Pieces.of(layout.plate.frame.to_global(links.paths[:, 1:3]), links.diameter, 0)]


def strips(layout: PlateLayout, cells: Mask, margin: Floats) -> Iterator[shapely.Geometry]:
    """Regions that cover the cells: each is of one width along the support or round the column that is nearest.

    `margin` is how far past the cells they reach, along x and y.
    """
    plate, raster = layout.plate, layout.demand.raster
    lines = [chain.line for chain in plate.chains if chain.kind != "free"]
    lines += [shapely.LineString([support.start, support.end]) for support in plate.line_supports]
    supports = [*lines, *(column.footprint for column in plate.columns), *(p for p, _ in layout.demand.forces.punches)]
    nearest = np.zeros(raster.shape, dtype=np.intp)
    nearest[cells] = shapely.STRtree(supports).nearest(shapely.points(raster.points[cells])) + 1
    closing = max(3, round(layout.rules.averaging_width / 100))
    for k in np.unique(nearest[cells]):
        own = nearest == k
        for points in (raster.points[block][own[block] & near] for block, near in patches(grown(own, closing))):
            past = np.maximum(margin, (SMALLEST_STRIP - np.ptp(points, axis=0)) / 2)
            box = shapely.box(*(points.min(axis=0) - past), *(points.max(axis=0) + past))
            width = shapely.distance(supports[k - 1], shapely.points(points)).max() + past.max()
            yield box.intersection(supports[k - 1].buffer(width)) if k <= len(lines) else box


def _with_patches_joined(chosen: Mask, usable: Mask, most: int) -> Mask:
    """Fills the rectangle round a patch of a lattice, or round two, for as long as that takes few more links."""
    while True:
        boxes, filled = [block for block, _ in patches(chosen)], []
        for pair in combinations_with_replacement(boxes, 2):
            box = tuple(slice(min(a.start, b.start), max(a.stop, b.stop)) for a, b in zip(*pair, strict=True))
            if not chosen[box].all():
                filled.append((int((usable & ~chosen)[box].sum()), box))
        more, box = min(filled, key=lambda each: each[0], default=(math.inf, ()))
        if more > most:
            return chosen
        chosen = chosen.copy()
        chosen[box] = True


def _rectangles(chosen: Mask, usable: Mask) -> Iterator[Mask]:
    """Parts a lattice into strips: runs of rows that have the same links, but for those that cannot stand."""
    for block, cells in patches(chosen):
        own = np.zeros_like(chosen)
        own[block] = cells
        options = [_runs_of_rows(own), [part.T for part in _runs_of_rows(own.T)]]
        parts = min(options, key=len)
        for part in parts if len(parts) <= 8 else [own]:
            if (part & usable).any():
                yield part & usable


def _runs_of_rows(mask: Mask) -> list[Mask]:
    found: dict[tuple[int, int], list[Mask]] = {}
    for i, start, stop in runs_of(mask):
        parts = found.setdefault((start, stop), [])
        if not parts or not parts[-1][i - 1, start]:
            parts.append(np.zeros_like(mask))
        parts[-1][i, start:stop] = True
    return [part for parts in found.values() for part in parts]


def place_links(placer: Placer, layout: PlateLayout, member: ReinforcedPlate, needs: Sequence[LinkNeed]) -> Placer:
    """The widest pattern and the narrowest strips that the checker accepts, or else those that it wants least of."""
    cells = np.any([need.density > 0 for need in needs], axis=0)
    d = min(need.d for need in needs)
    options = enough(layout, needs, layout.layers.link) or patterns(layout, d)[-1:]
    tried: list[tuple[int, int, Placer]] = []
    for pattern, wider in product(_ever_closer(layout, options), (0.5, 1.0)):
        trial, lattice = placer.copy(), LinkLattice(layout, pattern)
        margin = along_across(np.array(lattice.pitches), lattice.outer) * wider
        region = shapely.union_all(list(strips(layout, cells, margin + 1)))
        _place_lattice(trial, lattice, member, lattice.within(region))
        short = int(wanting(member, trial.groups[len(placer.groups) :], needs).sum())
        tried.append((short, len(tried), trial))
        if not short:
            break
    return min(tried)[2]


def _ever_closer(layout: PlateLayout, options: Sequence[LinkPattern]) -> list[LinkPattern]:
    """The first of some patterns, and each next that is markedly closer."""
    found = [options[0]]
    for pattern in options:
        if pattern.area(layout) <= MARKEDLY_CLOSER * found[-1].area(layout):
            found.append(pattern)
    return found[:MOST_PATTERNS]


def _place_lattice(placer: Placer, lattice: LinkLattice, member: ReinforcedPlate, chosen: Mask) -> None:
    rules = lattice.layout.rules
    chosen = chosen & lattice.within(rules.plate.clear if rules.plate.jointed else rules.plate.outline)
    if not chosen.any():
        return
    holes = [sleeves.outline.buffer(rules.clear_spacing(0)) for sleeves in rules.sleeves]
    inside = rules.inset(rules.cover + lattice.layout.layers.link / 2).difference(shapely.union_all(holes))
    shapely.prepare(inside)
    shape = link_shape(lattice.layout.layers)

    def allowed(paths: Floats) -> Mask:
        covered = shapely.covers(inside, shapely.linestrings(paths[..., :2]))
        covered[covered] = hooked(member, paths[covered], shape.diameter, shape.mandrel)
        return np.asarray(covered)

    usable = lattice.within(inside) & (chosen | lattice.within(rules.plate.clear))  # no strip is filled up in a bearing
    for part in _rectangles(_with_patches_joined(chosen, usable, WORTH_A_STRIP[rules.plate.wall]), usable):
        links = replace(lattice.bar_set(part), allowed=allowed)
        middles = in_space(lattice.points[part])[:, None]
        across = along_axis(1 - lattice.outer)
        turned = links.paths - 2 * ((links.paths - middles) @ across)[..., None] * across
        placer.place_singly(links, links.paths, Clearance.PAIRED, turned)


def spacers(layout: PlateLayout, pitch: int) -> BarSet | None:
    """Links far apart, which hold a wall's meshes as chairs would."""
    outer = layout.choices.outermost
    closest = patterns(layout, 0.0)[0]
    lines = max(pitch // (closest.lines * layout.choices.spacing(outer)), 1) * closest.lines
    lattice = LinkLattice(layout, LinkPattern(lines, 2 * max(pitch // layout.choices.spacing(1 - outer), 1)))
    rules = layout.rules
    chosen = lattice.within(rules.inset(rules.edge_reach).intersection(rules.plate.clear.buffer(-100)))
    chosen &= ~lattice.within(shapely.union_all([sleeves.outline.buffer(200) for sleeves in rules.sleeves]))
    return replace(lattice.bar_set(chosen, "chair"), aside=None) if chosen.any() else None
