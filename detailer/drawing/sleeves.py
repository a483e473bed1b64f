"""Sleeves: the bars that replace those cut at each, and the typical detail that shows them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from detailer.drawing.bar_sets import TabulatedBars, merged, on_both_faces
from detailer.drawing.callouts import depth_of, layer_of, mark_of, own_leg, size_text
from detailer.drawing.canvas import Canvas
from detailer.drawing.labels import Label
from detailer.drawing.lettering import one_line
from detailer.drawing.placing import reading, square_to
from detailer.drawing.primitives import Panel
from detailer.drawing.setting_out import BarPlaces, origin_of
from detailer.drawing.wording import Words
from detailer.geometry.arrays import Floats
from detailer.model.bars import MAIN, BarGroup
from detailer.model.plate import Face, Opening, Plate
from detailer.model.sleeves import SleeveGroup, sleeve_groups, without_sleeves

_MARGIN = 120.0
"""mm of concrete that the detail shows beyond the bars."""
_REACH = 80.0
"""The most mm of paper that it shows on each side of the hole. Longer bars are broken off."""
_TICK, _BEND = 1.0, 0.8
"""On paper: half the stroke at a cut end, and the radius of the dot at a bend."""
_OFF_CENTRE = 0.3
"""What a mm between a bar's middle and a hole counts for, beside a mm between its line and the hole."""


@dataclass(frozen=True)
class SleeveBars:
    """One sleeve, or a row that counts as one, and its bars in rows of those that differ only in their place."""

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
        found[owners[group]] += _single_bars(plate, group)
    left = [group for group in groups if group not in owners]
    sleeves = [
        SleeveBars(plate, cluster.sleeves, tuple(merged(merged(sets, _side_by_side), on_both_faces)))
        for cluster, sets in found.items()
    ]
    grouped = {hole for cluster in clusters for hole in cluster.sleeves}
    sleeves += [SleeveBars(plate, (hole,)) for hole in plate.sleeves if hole not in grouped]
    return sorted(sleeves, key=lambda each: each.holes[0].polygon.bounds), left


def pointers(sleeves: Sequence[SleeveBars], detail: str) -> dict[str, str]:
    """The name of the typical detail, by the name of each sleeve that has bars."""
    return {hole.name: detail for each in sleeves if each.sets for hole in each.holes}


def _single_bars(plate: Plate, group: BarGroup) -> Iterator[TabulatedBars]:
    """Each bar with its place, ends and depth. A bent one's ends begin with the outside of its bend."""
    axis, leg = _axis(plate, group), own_leg(plate, group).length if group.mandrel else None
    alike = replace(TabulatedBars.of(plate, group, 1, group.face), axis=axis, leg=leg, depth=depth_of(plate, group))
    for bar in _legs(plate, group) - origin_of(plate):
        across, (head, tip) = round(bar[0, 1 - axis]), bar[:, axis].tolist()
        first, last = (tip + math.copysign(leg, head - tip), tip) if leg else sorted((head, tip))
        places = BarPlaces("xy"[1 - axis], ((across, across),))
        yield replace(alike, places=places, ends=BarPlaces("xy"[axis], ((round(first), round(last)),)))


def _side_by_side(one: TabulatedBars, other: TabulatedBars) -> TabulatedBars | None:
    """Bars that differ only in their place."""
    assert one.places and other.places
    if replace(other, count=one.count, places=one.places) != one:
        return None
    return replace(one, count=one.count + other.count, places=one.places.joined(other.places, 0))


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


def sleeve_detail(
    sleeves: Sequence[SleeveBars], groups: Sequence[BarGroup], name: str, scale: int, words: Words
) -> Panel:
    """One face of the plate round the plainest sleeve that has bars. `groups` are all of the element's."""
    sleeve = min((each for each in sleeves if each.sets), key=_irregularity)
    plate = sleeve.plate
    face: Face = next((bars.faces[-1] for bars in sleeve.sets if bars.faces), "top")
    own = [group for group in dict.fromkeys(sleeve.groups) if group.face in (face, None)]
    ends = np.concatenate([_legs(plate, group).reshape(-1, 2) for group in own])
    hole = shapely.union_all([each.polygon for each in sleeve.holes])
    window = shapely.box(*ends.min(axis=0) - _MARGIN, *ends.max(axis=0) + _MARGIN)
    canvas, window = Canvas(scale), window.intersection(hole.envelope.buffer(_REACH * scale, join_style="mitre"))
    concrete = without_sleeves(plate).concrete
    canvas.outline(concrete.boundary.intersection(window), "concrete")
    canvas.broken_off(window.boundary.intersection(concrete))
    canvas.outline(hole, "concrete")
    canvas.outline(plate.clear.boundary.difference(plate.outline.boundary).intersection(window), "support")
    mesh = [group for group in groups if group.plate == plate.id and group.role in MAIN and group.face == face]
    _draw_mesh(canvas, [_legs(plate, g) for g in mesh], window, hole.convex_hull.buffer(plate.materials.cover), words)
    _draw_bars(canvas, plate, own, window, words)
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
    """In thin lines, with a stroke across each end that is cut."""
    lines = shapely.multilinestrings(shapely.linestrings(np.concatenate([np.empty((0, 2, 2)), *mesh])))
    for line in shapely.get_parts(lines):
        canvas.outline(line.intersection(window).difference(cleared), "hatch")
    cut = [piece for line in shapely.get_parts(lines) if (piece := line.intersection(cleared)).length]
    for piece in cut:
        ends = canvas.paper(shapely.get_coordinates(piece)[[0, -1]])
        tick = _TICK * square_to(reading(ends[1] - ends[0]))
        for end in ends:
            canvas.line([end - tick, end + tick], "section")
    if cut:
        tips = shapely.get_coordinates(max(cut, key=shapely.length))
        canvas.label(Label(words("details.cut_on_site")), canvas.paper(tips), turn=False)


def _draw_bars(
    canvas: Canvas, plate: Plate, groups: Sequence[BarGroup], window: shapely.Geometry, words: Words
) -> None:
    """Each mark is named once in each direction. A dot is a bend, from which a leg runs out of the view."""
    named = set()
    for group in groups:
        legs, mark = _legs(plate, group), mark_of(group)
        seen = shapely.intersection(shapely.linestrings(legs), window)
        with canvas.marking(mark):
            canvas.outline(shapely.multilinestrings(seen), layer_of(group))
            if group.mandrel and len(bends := legs[shapely.intersects_xy(window, *legs[:, 0].T), 0]):
                canvas.dots(canvas.paper(bends), _BEND, layer_of(group))
        if seen[0].length and (key := (mark, _axis(plate, group))) not in named:
            named.add(key)
            text = f"{words('roles.sleeve')} {size_text(replace(group, spacing=()))}"
            if group.mandrel:
                text += f", {words('shelter.leg', length=own_leg(plate, group).length)}"
            anchors = shapely.line_interpolate_point(seen[0], [0.15, 0.85, 0.3, 0.7], normalized=True)
            canvas.label(Label(text, mark), canvas.paper(shapely.get_coordinates(anchors)), turn=False)
