"""Sleeves: the bars that replace those cut at each, and the typical detail that shows them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from detailer.drawing.bar_sets import TabulatedBars, merged, on_both_faces
from detailer.drawing.callouts import layer_of, mark_of, own_leg, size_text
from detailer.drawing.canvas import Canvas
from detailer.drawing.labels import Label
from detailer.drawing.lettering import one_line
from detailer.drawing.placing import LEVEL, UPRIGHT
from detailer.drawing.primitives import Panel
from detailer.drawing.wording import Words
from detailer.geometry.arrays import Floats
from detailer.model.bars import MAIN, BarGroup
from detailer.model.plate import Face, Opening, Plate
from detailer.model.sleeves import SleeveGroup, sleeve_groups, without_sleeves

_MARGIN = 120.0
"""mm of concrete that the detail shows beyond the bars."""
_DETAIL_SIZE = 190.0
"""The most mm of paper for the detail's concrete at 1:10."""
_OFF_CENTRE = 0.3
"""What a mm between a bar's middle and a hole counts for, beside a mm between its line and the hole."""


@dataclass(frozen=True)
class SleeveBars:
    """One sleeve, or a row that counts as one, and its bars by mark, face and direction."""

    plate: Plate
    holes: tuple[Opening, ...]
    sets: tuple[TabulatedBars, ...] = ()

    @property
    def groups(self) -> list[BarGroup]:
        return [group for bars in self.sets for group in bars.groups]


def sleeve_bars(plate: Plate, groups: Sequence[BarGroup]) -> tuple[list[SleeveBars], list[BarGroup]]:
    """Every sleeve of a plate, and the groups that belong to none."""
    clusters = sleeve_groups(plate)
    cutting = [cluster for cluster in clusters if cluster.cuts_bars]
    own = [group for group in groups if group.role == "sleeve" and not group.stepped and cutting]
    found: dict[SleeveGroup, list[TabulatedBars]] = {cluster: [] for cluster in clusters}
    owners = _owners(plate, own, cutting)
    for group in (group for group in own if group in owners):
        bars = replace(
            TabulatedBars.of(plate, group, len(group.paths), group.face), spacing=(), axis=_axis(plate, group)
        )
        found[owners[group]].append(replace(bars, leg=own_leg(plate, group).length) if group.mandrel else bars)
    left = [group for group in groups if group not in owners]
    sleeves = [
        SleeveBars(plate, cluster.sleeves, tuple(merged(merged(sets, _added), on_both_faces)))
        for cluster, sets in found.items()
    ]
    grouped = {hole for cluster in clusters for hole in cluster.sleeves}
    sleeves += [SleeveBars(plate, (hole,)) for hole in plate.sleeves if hole not in grouped]
    return sorted(sleeves, key=lambda each: each.holes[0].polygon.bounds), left


def pointers(sleeves: Sequence[SleeveBars], detail: str) -> dict[str, str]:
    """The name of the typical detail, by the name of each sleeve that has bars."""
    return {hole.name: detail for each in sleeves if each.sets for hole in each.holes}


def _added(one: TabulatedBars, other: TabulatedBars) -> TabulatedBars | None:
    return replace(one, count=one.count + other.count) if replace(other, count=one.count) == one else None


def _legs(plate: Plate, group: BarGroup) -> Floats:
    """(bar, 2, 2): the part of each bar that lies in the plate."""
    flat = plate.frame.to_local(group.paths)[..., :2]
    return flat[:, [1, own_leg(plate, group).end]] if group.mandrel else flat


def _axis(plate: Plate, group: BarGroup) -> int:
    return int(np.ptp(_legs(plate, group)[0], axis=0).argmax())


def _owners(plate: Plate, groups: Sequence[BarGroup], clusters: Sequence[SleeveGroup]) -> dict[BarGroup, SleeveGroup]:
    """The nearest pairs first. A sleeve has one group on each side and face, so bars between two are shared out."""
    pairs = []
    for group in groups:
        axis, middle = _axis(plate, group), _legs(plate, group).mean(axis=(0, 1))
        for cluster in clusters:
            low, high = np.reshape(cluster.box, (2, 2))
            off = middle - (low + high) / 2
            beside = abs(off[1 - axis]) - (high - low)[1 - axis] / 2
            if beside > 0:
                side = cluster, axis, bool(off[1 - axis] > 0), group.face
                pairs.append((float(beside + _OFF_CENTRE * abs(off[axis])), group, side))
    pairs.sort(key=lambda pair: pair[0])
    owners: dict[BarGroup, SleeveGroup] = {}
    taken = set()
    for _, group, side in pairs:
        if group not in owners and side not in taken:
            owners[group] = side[0]
            taken.add(side)
    for _, group, side in pairs:
        owners.setdefault(group, side[0])
    return owners


def sleeve_detail(sleeves: Sequence[SleeveBars], groups: Sequence[BarGroup], name: str, words: Words) -> Panel:
    """One face of the plate round the plainest sleeve that has bars. `groups` are all of the element's."""
    sleeve = min((each for each in sleeves if each.sets), key=_irregularity)
    plate = sleeve.plate
    face: Face = next((bars.faces[-1] for bars in sleeve.sets if bars.faces), "top")
    own = [group for group in dict.fromkeys(sleeve.groups) if group.face in (face, None)]
    ends = np.concatenate([_legs(plate, group).reshape(-1, 2) for group in own])
    low, high = ends.min(axis=0) - _MARGIN, ends.max(axis=0) + _MARGIN
    scale = 10 if (high - low).max() / 10 <= _DETAIL_SIZE else 20
    canvas, window = Canvas(scale), shapely.box(*low, *high)
    hole = shapely.union_all([each.polygon for each in sleeve.holes])
    concrete = without_sleeves(plate).concrete
    canvas.outline(concrete.boundary.intersection(window), "concrete")
    canvas.broken_off(window.boundary.intersection(concrete))
    canvas.outline(hole, "concrete")
    mesh = [group for group in groups if group.plate == plate.id and group.role in MAIN and group.face == face]
    _draw_mesh(canvas, [_legs(plate, g) for g in mesh], window, hole.convex_hull.buffer(plate.materials.cover), words)
    _draw_bars(canvas, plate, own, words)
    names = one_line(", ".join(each.name for each in sleeve.holes))
    caption = words("details.sleeve", name=names, face=words.face(plate, face))
    return canvas.finish(name, f"{words('views.detail', name=name).upper()}  1:{scale}", caption)


def _irregularity(sleeve: SleeveBars) -> tuple[bool, int, float]:
    """Straight bars before bent ones, a single hole before a row, and then the better centred."""
    middles = np.concatenate([_legs(sleeve.plate, group).mean(axis=1) for group in sleeve.groups])
    off = np.abs(middles.mean(axis=0) - sleeve.holes[0].polygon.centroid.coords[0]).sum()
    return any(bars.leg for bars in sleeve.sets), len(sleeve.holes), float(off)


def _draw_mesh(
    canvas: Canvas, mesh: Sequence[Floats], window: shapely.Geometry, cleared: shapely.Geometry, words: Words
) -> None:
    """In thin lines, dashed where it is cut away."""
    lines = shapely.multilinestrings(shapely.linestrings(np.concatenate([np.empty((0, 2, 2)), *mesh])))
    for line in shapely.get_parts(lines):
        canvas.outline(line.intersection(window).difference(cleared), "hatch")
    cut = [piece for line in shapely.get_parts(lines) if (piece := line.intersection(cleared)).length]
    for piece in cut:
        canvas.outline(piece, "support")
    if cut:
        tips = shapely.get_coordinates(max(cut, key=shapely.length))
        canvas.label(Label(words("details.cut_on_site")), canvas.paper(tips), turn=False)


def _draw_bars(canvas: Canvas, plate: Plate, groups: Sequence[BarGroup], words: Words) -> None:
    named = set()
    for group in groups:
        legs, mark = canvas.paper(_legs(plate, group)), mark_of(group)
        with canvas.marking(mark):
            for leg in legs:
                canvas.line(leg, layer_of(group))
        (start, end), axis = legs[0], int(np.ptp(legs[0], axis=0).argmax())
        if (mark, axis) not in named:
            named.add((mark, axis))
            text = f"{words('roles.sleeve')} {size_text(replace(group, spacing=()))}"
            if group.mandrel:
                text += f", {words('shelter.leg', length=own_leg(plate, group).length)}"
            canvas.label(Label(text, mark), start + np.outer([0.15, 0.85, 0.3, 0.7], end - start), turn=False)
            if not group.mandrel:
                canvas.dimension(start, end, np.array(canvas.occupancy.bounds[:2]) - 5, (LEVEL, UPRIGHT)[axis])
