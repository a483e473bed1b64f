"""The bars that free edges and openings get by rule: U-bars, edge and jamb bars, and diagonals."""

import numpy as np
import shapely
from scipy.spatial import cKDTree

from detailer.check.legs import PARALLEL
from detailer.check.reinforced_plate import EC2, MORE_ROOM, ReinforcedPlate
from detailer.check.sleeves import REPLACING_REACH
from detailer.design.extent import small_holes
from detailer.design.trimming import Trim, trims
from detailer.geometry.arrays import dot
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.plate import Layer
from detailer.model.sleeves import SleeveGroup

CLAUSE = f"{EC2} 9.3.1.4"


def _u_bars(member: ReinforcedPlate) -> list[Finding]:
    """A small hole, and a strip too narrow for a loop's legs, need none."""
    rules, plate, legs, findings = member.rules, member.plate, member.legs, []
    backs = plate.frame.to_local(legs.start[legs.role("loop") & (legs.index == 1)])
    tree = cKDTree(backs[np.abs(backs[:, 2]) < plate.thickness / 2, :2])
    spacing = rules.greatest_spacing("top")
    small = {opening.name for opening in plate.openings if opening.size <= spacing or opening in small_holes(rules)}
    for chain in (c for c in plate.chains if c.kind == "free" and c.name not in small):
        points, inward = chain.at(np.arange(spacing / 2, chain.line.length - spacing / 2, 100.0))
        rays = np.stack([points + inward, points + inward * 2 * rules.edge_reach], axis=1)
        points = points[shapely.contains(plate.concrete, shapely.linestrings(rays)) & ~rules.in_joint(rays[:, 0])]
        findings += member.worst(
            CheckId.EDGE_U_BARS, CLAUSE, "mm", np.minimum(tree.query(points)[0], 1e5),
            float(np.hypot(spacing, rules.edge_reach)), points=points, remedy=MORE_ROOM,
        )  # fmt: skip
    return findings


def _trimmed(member: ReinforcedPlate, trim: Trim) -> list[Finding]:
    """The length along a trim line, anchorage past its ends included, that has no bar beside it."""
    rules, line, legs = member.rules, trim.line, member.legs
    bars = member.lying[legs.role("jamb", "edge", "diagonal")[member.lying.legs]]
    offset = dot((bars.start + bars.end) / 2 - line.start, line.inward)
    chosen = (np.abs(bars.unit @ line.tangent) > 0.99) & (offset > 0) & (offset < rules.edge_reach + 50)
    bars, offset = bars[chosen], offset[chosen]
    ends = np.sort([dot(points - line.start, line.tangent) for points in (bars.start, bars.end)], axis=0)
    beside = (ends[1] > 0) & (ends[0] < line.length)
    if beside.any():
        first = bars.legs[beside][offset[beside].argmin()]
        past, at = rules.anchorage(legs.diameter[first], legs.poor[first]), offset[beside].min()
    else:
        past, at = 300.0, rules.narrowest_strip / 2
    low, high = trim.reaches(rules, np.array([at]), past, rules.narrowest_strip / 2 - 0.1)[0]
    if trim.diagonal and not min(-low, high) > 150:  # hard against its corner, a line is cut by the cover
        at = rules.cover + 120
        low, high = trim.reaches(rules, np.array([at]), past, rules.narrowest_strip / 2 - 0.1)[0]
    if np.isnan(low):
        return []
    stations = np.arange(low, high, 25.0)
    points = line.start + stations[:, None] * line.tangent + at * line.inward
    # Where a bar meets another edge it stops at the bends that lie along that edge.
    others = [side.line for side in member.plate.sides if abs(side.tangent @ line.tangent) < 0.9999]
    needed = ~shapely.dwithin(shapely.union_all(others), shapely.points(points), rules.edge_reach)
    needed |= np.abs(stations - line.length / 2) < 13
    needed &= ~rules.in_joint(points)
    covers = (ends[0][:, None] <= stations + 1) & (ends[1][:, None] >= stations - 1)
    faces = (bars.z > 0, bars.z < 0) if rules.trims_both_faces else (np.full(len(bars.z), True),)
    missing = needed & ~np.all([covers[face].any(axis=0) for face in faces], axis=0)
    check = CheckId.DIAGONAL_LENGTH if trim.diagonal else CheckId.EDGE_BARS
    return member.worst(
        check, CLAUSE, "mm", 25.0 * missing.sum(), 0.0, points=points[[np.argmax(missing)]],
        remedy=MORE_ROOM,
    )  # fmt: skip


def replaced(member: ReinforcedPlate, group: SleeveGroup, layer: Layer) -> list[Finding]:
    """The base bars of a layer that are cut at a sleeve, against the sleeve bars that pass it on that face."""
    legs, axis = member.legs, layer.axis
    bars = member.lying[(np.abs(member.lying.unit[:, axis]) > PARALLEL) & member.own[member.lying.legs]]
    low, high, across = bars.extent(axis)
    beside = np.maximum(group.box[1 - axis] - across, across - group.box[3 - axis]) - legs.diameter[bars.legs] / 2
    passing = (low < group.box[axis]) & (high > group.box[axis + 2])
    # A bar with no face lies alone between the meshes, and serves both.
    central = legs.of_group([own.face is None for own in legs.groups])[bars.legs] > 0
    area = legs.area[bars.legs] * passing * np.where(central, 0.5, bars.z * layer.side > 0)
    cut = area[legs.role("base")[bars.legs] & (beside < 0)].sum()
    replacing = area[legs.role("sleeve", "jamb")[bars.legs] & (beside > 0) & (beside < REPLACING_REACH)].sum()
    return member.worst(
        CheckId.SLEEVE_BARS, CLAUSE, "mm²", round(float(cut)), round(float(replacing)),
        points=np.array(group.outline.centroid.coords), remedy=MORE_ROOM,
    )  # fmt: skip


def edges(member: ReinforcedPlate) -> list[Finding]:
    findings = _u_bars(member) + [finding for trim in trims(member.rules) for finding in _trimmed(member, trim)]
    cutting = ((group, layer) for group in member.rules.sleeves for layer in Layer if group.cuts(np.eye(2)[layer.axis]))
    return findings + [finding for group, layer in cutting for finding in replaced(member, group, layer)]
