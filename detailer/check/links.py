"""The placed links against what shear and punching call for."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby

import numpy as np
import shapely
from scipy.spatial import cKDTree

from detailer.check.legs import Lying
from detailer.check.reinforced_plate import EC2, ReinforcedPlate
from detailer.check.shear import LinkNeed
from detailer.codes import bond, shear
from detailer.design.remembered import remembered
from detailer.geometry.arrays import Floats, Mask, dot, norm
from detailer.geometry.bends import legs_and_turns
from detailer.model.bars import BarGroup
from detailer.model.calculation import Worked
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.shapes import bar_area

FURTHEST = shear.LINK_PITCH / np.sqrt(2)
"""Over d: the middle of a square of links at the greatest pitch is this far from them."""


@remembered
def _main_bars(member: ReinforcedPlate) -> tuple[Lying, shapely.STRtree]:
    """The legs that a link may hook, and an index of them in plan."""
    bars = member.lying[member.legs.role("base", "additional", "loop", "corner")[member.lying.legs]]
    return bars, shapely.STRtree(shapely.linestrings(np.stack([bars.start, bars.end], axis=1)))


def hooked(member: ReinforcedPlate, paths: Floats, diameter: int, mandrel: int) -> Mask:
    """Whether each link has, at both ends of its leg, a main bar inside the bend and a long enough tail."""
    if paths.shape[1] != 4:
        return np.zeros(len(paths), dtype=bool)
    lengths, units, turns = legs_and_turns(paths)
    radius = (mandrel + diameter) / 2
    bisector = units[:, 1:] - units[:, :-1]
    centres = paths[:, 1:3] + bisector / norm(bisector)[..., None] * (radius / np.cos(turns / 2))[..., None]
    tails = lengths[:, [0, 2]] - radius * np.tan(turns / 2)
    long = tails > np.where(turns > 2.3, *(bond.link_tail(diameter, hook) for hook in (True, False))) - 1
    (x, y, z), (next_x, next_y, next_z) = units[:, 0].T, units[:, 1].T
    normals = np.column_stack([y * next_z - z * next_y, z * next_x - x * next_z])  # in plan, of each link's plane
    held = _holding(member, centres, normals, mandrel / 2) & long
    return np.asarray(held[:, 0] & held[:, 1] & (centres[:, 0, 2] * centres[:, 1, 2] < 0))


def _holding(member: ReinforcedPlate, centres: Floats, normals: Floats, reach: float) -> Mask:
    """(link, bend): whether a main bar passes within reach of the bend's centre, more or less along the normal."""
    (bars, lines), (first, second) = _main_bars(member), centres[..., :2].swapaxes(0, 1)
    diagonals = np.stack([np.minimum(first, second) - reach, np.maximum(first, second) + reach], axis=1)
    link, bar = lines.query(shapely.linestrings(diagonals))  # the boxes round them meet
    bend, bar, centres = np.append(2 * link, 2 * link + 1), np.append(bar, bar), centres.reshape(-1, 3)
    rise = bars.z[bar] - centres[:, 2][bend]
    level = np.flatnonzero(np.abs(rise) < reach)
    bend, bar, rise = bend[level], bar[level], rise[level]
    start, unit = bars.start.take(bar, axis=0), bars.unit.take(bar, axis=0)
    arm = centres.take(bend, axis=0)[:, :2] - start
    along = dot(arm, unit).clip(0, norm(bars.end.take(bar, axis=0) - start))
    aside = arm - along[:, None] * unit
    inside = (dot(aside, aside) + rise**2 < reach**2) & (np.abs(dot(normals.take(bend // 2, axis=0), unit)) > 0.5)
    return np.bincount(bend[inside], minlength=len(centres)).reshape(-1, 2) > 0


def _densities(points: Floats, areas: Floats, pitch: float) -> Floats:
    """Each link's area over the rectangle that it serves, which reaches half-way to its neighbours."""
    _, others = cKDTree(points).query(points, k=list(range(1, min(len(points), 17) + 1)))
    steps, sides = points[others] - points[:, None], []
    for axis in (0, 1):
        gaps = []
        for sign in (1, -1):
            ahead = sign * steps[..., axis]
            in_line = (ahead > 2 * np.abs(steps[..., 1 - axis])) & (ahead < 1.2 * pitch)
            gaps.append(np.where(in_line, ahead, np.inf).min(axis=1))
        near, far = np.sort(gaps, axis=0)
        sides.append(np.where(np.isfinite(far), (near + far) / 2, np.minimum(near, pitch)))
    return np.asarray(areas / (sides[0] * sides[1]))


def _placed(member: ReinforcedPlate, groups: Sequence[BarGroup]) -> tuple[Floats, Floats, Mask]:
    """Each link's place and area, and whether it is hooked."""
    own = (group for group in groups if group.role == "link" and group.plate == member.plate.id)
    points, areas, held = [np.zeros((0, 2))], [np.zeros(0)], [np.zeros(0, dtype=bool)]
    for (diameter, mandrel, _), alike in groupby(own, lambda g: (g.diameter, g.mandrel, g.paths.shape[1])):
        paths = member.plate.frame.to_local(np.concatenate([group.paths for group in alike]))
        points.append(paths[:, 1, :2])
        areas.append(np.full(len(paths), bar_area(diameter)))
        held.append(hooked(member, paths, diameter, mandrel))
    return np.concatenate(points), np.concatenate(areas), np.concatenate(held)


@remembered
def _all_placed(member: ReinforcedPlate) -> tuple[Floats, Floats, Mask]:
    return _placed(member, member.legs.groups)


def _given(member: ReinforcedPlate, need: LinkNeed, points: Floats, areas: Floats) -> tuple[Floats, Floats, Floats]:
    """At each cell that needs links: their density, the distance to the nearest, and the greatest allowed."""
    raster, rules, cells = member.raster, member.rules, need.density > 0
    density, nearest = np.zeros(raster.shape), np.full(raster.shape, 1e5)
    if len(points) and cells.any():
        own = _densities(points, areas, shear.LINK_PITCH * need.d)
        distance, index = cKDTree(points).query(raster.points[cells], k=list(range(1, min(len(points), 4) + 1)))
        nearest[cells] = distance[:, 0]
        weights = 1 / (distance + 50) ** 2
        density[cells] = (
            (distance[:, 0] < rules.cover + 1.5 * need.d) * weights.sum(axis=1) / (weights / own[index]).sum(axis=1)
        )
    # The first links stand clear of an edge's cover and bends, so the rim is further from them.
    rim = ~raster.inside(rules.clear_of_holes(rules.edge_reach + shear.LINK_PITCH * need.d / 2))
    return density, nearest, FURTHEST * need.d + rim * rules.edge_reach


def wanting(member: ReinforcedPlate, groups: Sequence[BarGroup], needs: Sequence[LinkNeed]) -> Mask:
    """The cells at which these links are too few or too far."""
    points, areas, held = _placed(member, groups)
    cells = np.zeros(member.raster.shape, dtype=bool)
    for need in needs:
        density, nearest, furthest = _given(member, need, points[held], areas[held])
        cells |= (need.density > 0) & ((density < need.density) | (nearest > furthest))
    return cells


def link_use(member: ReinforcedPlate, needs: Sequence[LinkNeed]) -> Floats:
    """The links needed over those placed; 0 where none are needed."""
    used = np.zeros(member.raster.shape)
    if needs := [need for need in needs if need.density.any()]:
        points, areas, held = _all_placed(member)
        for need in needs:
            density = _given(member, need, points[held], areas[held])[0]
            used = np.maximum(used, need.density / np.maximum(density, 1e-12))
    return used


def _explain(need: LinkNeed, density: Floats, cell: int) -> Worked:
    assert need.explain
    return need.explain(cell, float(density.flat[cell]))


def links(member: ReinforcedPlate, needs: Sequence[LinkNeed]) -> list[Finding]:
    points, areas, held = _all_placed(member)
    findings = member.worst(
        CheckId.LINK_HOOKS, f"{EC2} 8.5", "links", float((~held).sum()), 0.0,
        points=points[np.argsort(held)[:1]], remedy="A thicker plate.",
    )  # fmt: skip
    for need in (need for need in needs if need.density.any()):
        cells = need.density > 0
        density, nearest, furthest = _given(member, need, points[held], areas[held])
        findings += member.worst(
            CheckId.THICKNESS_FOR_LINKS, f"{EC2} 9.3.2(1)", "mm", shear.THINNEST_WITH_LINKS,
            member.plate.thickness, cells=cells, remedy="A thicker plate: the concrete alone is not enough in shear.",
        ) + member.worst(
            need.id, need.clause, need.unit, need.demand, need.demand * density / np.maximum(need.density, 1e-12),
            kind="strength", cells=cells, combination=need.combination,
            remedy="A thicker plate or stronger concrete.",
            explain=partial(_explain, need, density) if need.explain else None,
        ) + member.worst(
            CheckId.LINK_DISTANCE, f"{EC2} 9.3.2(4)", "mm", nearest, furthest, cells=cells & (density > 0),
            remedy="A thicker plate, or closer spacings in [detailing].",
        )  # fmt: skip
    return findings
