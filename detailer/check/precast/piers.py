"""Piers at their top, middle and bottom: as plain concrete, or else by nominal curvature."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from detailer.check.precast.reinforced_wall import EC2, ReinforcedWall, holds, widest_gap
from detailer.check.recorder import Recorder
from detailer.check.reinforced_plate import governing
from detailer.codes import bending, precast, section, walls
from detailer.design.precast import Strip
from detailer.geometry.arrays import Floats
from detailer.model.calculation import Worked
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.precast import Pier

_THICKER = "A thicker wall, a stronger concrete or a smaller eccentricity."
_MORE = "Thicker bars in [detailing], or a wider pier."
_LEVELS = (("top", 1.0), ("middle", 0.5), ("bottom", 0.0))
_WIDEST = 400.0


def pier_findings(placed: ReinforcedWall, pier: Pier) -> list[Finding]:
    if not pier.column:
        plain = plain_findings(placed, pier)
        if holds(plain) or not placed.field.any():
            return plain
    strips = placed.demand.strips(pier)
    found = [finding for strip in strips for finding in (*_ends(placed, pier, strip), _middle(placed, pier, strip))]
    return governing(found) + ([] if pier.column else list(_wall_rules(placed, pier)))


def plain_findings(placed: ReinforcedWall, pier: Pier, more: float = 0.0) -> list[Finding]:
    """`more` is added to every eccentricity."""
    wall = placed.wall
    slender = placed.rule(
        CheckId.PLAIN_PIER_SLENDERNESS, f"{EC2} 12.6.5.1", "-",
        walls.slenderness_of(wall.height, wall.thickness), walls.PLAIN_SLENDERNESS, _THICKER, part=pier.name,
    )  # fmt: skip
    if not slender.holds:
        return [slender]
    strips = placed.demand.strips(pier)
    return [*governing([_plain(placed, pier, strip, *level, more) for strip in strips for level in _LEVELS]), slender]


def _plain(placed: ReinforcedWall, pier: Pier, strip: Strip, where: str, share: float, more: float) -> Finding:
    demand, p, h, length = placed.demand, placed.p, placed.wall.thickness, placed.wall.height
    normal = demand.normal_force(strip, share * length)
    moment = (demand.effects.moment + demand.effects.wind * (where == "middle")) * strip.share
    factor = walls.plain_factor(walls.plain_eccentricity(normal, moment, h, length, p) + more, h, length)

    def explain(i: int) -> Worked:
        r = Recorder("precast_plain")
        n, m = _first_order(r, placed, strip, normal[i], moment[i])
        with r.steps():
            phi = walls.plain_factor(walls.plain_eccentricity(n, m, h, length, p), h, length)
            held = walls.plain_resistance(phi, h, demand.normal, p)
        return r.compared(("n_Ed", n), ("n_Rd", held), "kN/m")

    return placed.worst(
        CheckId.PLAIN_PIER, f"{EC2} 12.6.5.2", "kN/m", normal,
        walls.plain_resistance(factor, h, demand.normal, p), _THICKER, _at(strip, share * length), explain,
        part=pier.name, variant=where,
    )  # fmt: skip


def _first_order(
    r: Recorder, placed: ReinforcedWall, strip: Strip, normal: float, moment: float
) -> tuple[float, float]:
    r.given("thickness", "h", placed.wall.thickness, "mm")
    r.given("effective_length", "l_0", placed.wall.height, "mm")
    r.given("strip", "b", strip.width, "mm")
    r.given("loaded_width", "b_q", strip.width * strip.share, "mm")
    return r.given("wall_normal", "n_Ed", normal, "kN/m"), r.given("wall_moment", "m_0", moment, "kNm/m")


def _at(strip: Strip, level: float) -> tuple[float, float]:
    return (strip.left + strip.right) / 2, level


def _ends(placed: ReinforcedWall, pier: Pier, strip: Strip) -> Iterator[Finding]:
    demand, h, length = placed.demand, placed.wall.thickness, placed.wall.height
    for where, share in _LEVELS[::2]:
        normal = demand.normal_force(strip, share * length)
        first = np.maximum(demand.effects.moment * strip.share / np.maximum(normal, 1e-9), walls.least_eccentricity(h))
        held = precast.end_resistance(first + bending.imperfection(length), h, demand.normal, placed.p)
        yield placed.worst(
            CheckId.PIER_END, f"{EC2} 12.6.1", "kN/m", normal, held, _THICKER, _at(strip, share * length),
            part=pier.name, variant=where,
        )  # fmt: skip


def _steel(placed: ReinforcedWall, pier: Pier, strip: Strip) -> tuple[float, float]:
    """The anchored upright steel of the weaker face over the middle half, in mm²/mm, and its axis distance."""
    wall, s = placed.wall, placed.demand.normal
    areas, axes = [], []
    for level in wall.height * np.array([0.25, 0.5, 0.75]):
        both = placed.crossing(1, level, (pier.left, pier.right))
        for side in (-1, 1):
            bars = both[placed.start[both, 2] * side > 0]
            if not len(bars):
                return 0.0, wall.thickness / 2
            bars = bars[np.argsort(placed.start[bars, 0])]
            # Each bar serves half-way to its neighbours, so that a strip's borders do not count wires in or out.
            x = placed.start[bars, 0]
            borders = np.concatenate([[pier.left], (x[1:] + x[:-1]) / 2, [pier.right]])
            inside = np.diff(borders.clip(strip.left, strip.right)) / np.maximum(np.diff(borders), 1e-9)
            area = inside * placed.force(bars, 1, level, s) / s.fyd
            areas.append(area.sum() / strip.width)
            axes.append(wall.thickness / 2 - area @ np.abs(placed.start[bars, 2]) / max(area.sum(), 1e-9))
    return float(min(areas)), float(max(axes))


def _middle(placed: ReinforcedWall, pier: Pier, strip: Strip) -> Finding:
    demand, s, h, length = placed.demand, placed.demand.normal, placed.wall.thickness, placed.wall.height
    area, axis = _steel(placed, pier, strip)
    normal = demand.normal_force(strip, length / 2)
    end, wind = demand.effects.moment * strip.share, demand.effects.wind * strip.share
    moment = np.asarray(walls.slender_moments(normal, end, end, wind, h, length, axis, area, demand.creep, s)["m_ed"])
    held = section.moment_resistance(normal, h, axis, area, area, s)

    def explain(i: int) -> Worked:
        r = Recorder("precast_reinforced")
        n, m = _first_order(r, placed, strip, normal[i], end[i])
        span = r.given("wind_moment", "m_span", wind[i], "kNm/m")
        r.given("anchored", "a_s", area, "mm²/m")
        r.given("axis", "a", axis, "mm")
        r.given("creep", "φ_ef", demand.creep)
        with r.steps():
            needed = walls.slender_moments(n, m, m, span, h, length, axis, area, demand.creep, s)["m_ed"]
            resistance = section.moment_resistance(n, h, axis, area, area, s)
        return r.compared(("m_Ed", needed), ("m_Rd", resistance), "kNm/m")

    at, worst = _at(strip, length / 2), partial(placed.worst, part=pier.name)
    found = worst(CheckId.PIER_MIDDLE, f"{EC2} 5.8.8, 6.1", "kNm/m", moment, held, _THICKER, at, explain)
    if not (pier.column and found.holds):
        return found
    share = normal / section.squash_load(h, area, area, s)
    power = precast.biaxial_exponent(share)
    both = (moment / held) ** power + _in_plane(placed, pier, normal * pier.width) ** power
    return worst(CheckId.COLUMN_BOTH_WAYS, f"{EC2} 5.8.9", "-", both, 1.0, _THICKER, at)


def _in_plane(placed: ReinforcedWall, pier: Pier, force: Floats) -> Floats:
    """M_Ed / M_Rd of a column in the wall's plane, under its lintels' reactions and their fixity."""
    wall, demand, s = placed.wall, placed.demand, placed.demand.normal
    moment = np.zeros_like(force)
    for lintel in (lintel for lintel in wall.lintels if lintel.hole in pier.holes):
        load, bearing = demand.lintel_load(lintel), lintel.bearings[lintel.hole is pier.before]
        lever = (pier.width - bearing) / 2
        moment = np.maximum(moment, load * lintel.span * max(lever / 2, precast.FIXITY * lintel.span / 8))
    middle = (pier.left + pier.right) / 2
    halves = [placed.crossing(1, wall.height / 2, half) for half in ((pier.left, middle), (middle, pier.right))]
    if not all(map(len, halves)):
        return np.full_like(force, np.inf)
    area = min(float(placed.force(bars, 1, wall.height / 2, s).sum()) for bars in halves) / s.fyd / wall.thickness
    axis = pier.width / 2 - min(float(np.abs(placed.start[bars, 0] - middle).min()) for bars in halves)
    length = max((hole.height for hole in pier.holes), default=wall.height)
    normal, top = force / wall.thickness, moment / wall.thickness
    needed = walls.slender_moments(normal, top, 0.0, 0.0, pier.width, length, axis, area, demand.creep, s)["m_ed"]
    return np.asarray(needed / np.maximum(section.moment_resistance(normal, pier.width, axis, area, area, s), 1e-9))


def _wall_rules(placed: ReinforcedWall, pier: Pier) -> Iterator[Finding]:
    """9.6, for a pier that cannot stand plain."""
    wall, p, at = placed.wall, placed.p, ((pier.left + pier.right) / 2, placed.wall.height / 2)
    upright = min(_steel(placed, pier, strip)[0] for strip in placed.demand.strips(pier))
    rule, least = partial(placed.rule, part=pier.name), walls.least_vertical(wall.thickness, p) / 2
    yield rule(CheckId.PIER_LEAST_VERTICAL, f"{EC2} 9.6.2", "mm²/m", least, upright, _MORE, at)
    cuts = [(1, share * wall.height, (pier.left, pier.right)) for share in (0.25, 0.5, 0.75)]
    cuts += [(0, x, (0.0, wall.height)) for x in np.arange(pier.left + 100, pier.right - 99, 150.0)]
    gaps, level = [0.0, 0.0], []
    for axis, where, between in cuts:
        both = placed.crossing(axis, where, between)
        for bars in (both[placed.start[both, 2] * side > 0] for side in (-1, 1)):
            gaps[axis] = max(gaps[axis], widest_gap(placed.start[bars, 1 - axis], *between))
            level += [placed.legs.area[bars].sum() / wall.height] * (axis == 0)
    least = float(walls.least_horizontal(wall.thickness, 2 * upright, p)) / 2
    yield rule(CheckId.PIER_LEAST_HORIZONTAL, f"{EC2} 9.6.3", "mm²/m", least, min(level), _MORE, at)
    widest = min(3 * wall.thickness, _WIDEST)
    yield rule(CheckId.PIER_VERTICAL_SPACING, f"{EC2} 9.6.2", "mm", gaps[1], widest, _MORE, at)
    yield rule(CheckId.PIER_HORIZONTAL_SPACING, f"{EC2} 9.6.3", "mm", gaps[0], _WIDEST, _MORE, at)
    most = 0.01 * wall.thickness
    yield rule(CheckId.PIER_WITHOUT_LINKS, f"{EC2} 9.6.4", "mm²/m", upright, most, _THICKER, at)


def column_steel(placed: ReinforcedWall, pier: Pier) -> list[Finding]:
    wall, demand, at = placed.wall, placed.demand, ((pier.left + pier.right) / 2, placed.wall.height / 2)
    area, steel = (
        pier.width * wall.thickness,
        placed.legs.area[placed.crossing(1, at[1], (pier.left, pier.right))].sum(),
    )
    force = float(demand.normal_force(demand.strips(pier)[0], 0).max()) * pier.width
    least, most = precast.least_column_steel(force, area, demand.normal), placed.p["steel_ratio_max"] * area
    return [
        placed.rule(CheckId.COLUMN_LEAST_STEEL, f"{EC2} 9.5.2", "mm²", least, steel, _MORE, at, part=pier.name),
        placed.rule(CheckId.COLUMN_GREATEST_STEEL, f"{EC2} 9.5.2", "mm²", steel, most, _THICKER, at, part=pier.name),
    ]


def column_links(placed: ReinforcedWall, pier: Pier) -> list[Finding]:
    """Only links that enclose all of the column's bars count."""
    wall, links, at = placed.wall, placed.links, ((pier.left + pier.right) / 2, placed.wall.height / 2)
    bars = placed.crossing(1, at[1], (pier.left, pier.right))
    points, sizes = placed.start[bars][:, ::2], placed.legs.diameter[bars]
    around = (links[:, 0:3:2] < points.min(axis=0, initial=np.inf)) & (
        links[:, 3:6:2] > points.max(axis=0, initial=-np.inf)
    )
    own = around.all(axis=1) & (links[:, 4] - links[:, 1] < 1) & (links[:, 6] >= max(6, sizes.max(initial=0) / 4))
    levels, reach = np.sort(links[own, 1]), max(pier.width, wall.thickness)
    limit = precast.column_link_spacing(sizes.min(initial=40), min(pier.width, wall.thickness))
    steps, middles = np.diff(levels), (levels[1:] + levels[:-1]) / 2
    ends = steps[(middles < reach) | (middles > wall.height - reach)].max(initial=0)
    clause, remedy = f"{EC2} 9.5.3", "A thicker wall or a wider pier, to make room for the bars."
    rule = partial(placed.rule, part=pier.name)
    return [
        rule(CheckId.COLUMN_LINK_SPACING, clause, "mm", widest_gap(levels, 0, wall.height), limit, remedy, at),
        rule(CheckId.COLUMN_END_LINK_SPACING, clause, "mm", ends, precast.END_LINKS * limit, remedy, at),
    ]
