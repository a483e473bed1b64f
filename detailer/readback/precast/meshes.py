"""A wall's welded meshes: where each sheet is drawn, and its wires as the list gives them."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from detailer.check.precast.reinforced_wall import EC2, ReinforcedWall
from detailer.codes import bond
from detailer.design.precast import WallDemand
from detailer.geometry.arrays import UPRIGHT, Floats
from detailer.model.bars import BarGroup
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.plate import FACES, Face
from detailer.model.precast import WallSpec
from detailer.readback.drawn.traces import traces_of
from detailer.readback.labels import matched
from detailer.readback.precast.depths import Depths
from detailer.readback.precast.items import PartsRow
from detailer.readback.record import Record
from detailer.readback.views import DrawingView, on

_MARKS = re.compile(r"(V\w+|[-–]) ?/ ?(V\w+|[-–])")
_SAME = 5.0
"""mm by which a sheet that is drawn may miss its listed size."""
_SHORTEST, _OVERHANG = 150.0, 10.0
"""Of a wire, and of its end past the last one that crosses it."""


@dataclass(frozen=True, eq=False)
class MeshSheet:
    """One sheet of mesh in a face."""

    item: PartsRow
    face: Face
    box: Floats
    """(2, 2). No larger than it is listed."""


def sheets_of(
    view: DrawingView | None, items: Mapping[str, PartsRow], wall: WallSpec, record: Record
) -> list[MeshSheet]:
    """The sheets that the view of meshes shows, compared with their list."""
    rows = {mark: item for mark, item in items.items() if item.kind == "mesh"}
    laid = list(_laid(view, rows, wall, record)) if view else []
    counts = Counter(each.item.mark for each in laid)
    for mark, row in rows.items():
        if counts[mark] != row.count:
            note = f"The list has {row.count} of mesh {mark}, and the view shows {counts[mark]}."
            record.fault(CheckId.PARTS_LIST_DIFFERS, note, row.place, (row.count, counts[mark], ""))
    return laid


def _laid(view: DrawingView, rows: Mapping[str, PartsRow], wall: WallSpec, record: Record) -> Iterator[MeshSheet]:
    """The sheets that are drawn. Each outline has a note such as V1/V3, for the outer and the inner face."""
    outlines = [trace.box for trace in traces_of(on(view.picture.strokes, "zone"))]
    notes = [(text, found.groups()) for text in view.picture.writings if (found := _MARKS.fullmatch(text.text))]
    costs = np.zeros((len(notes), len(outlines)))
    for i, (text, marks) in enumerate(notes):
        cut = next((rows[mark].cut for mark in marks if mark in rows), None)
        for j, box in enumerate(outlines):
            away = (
                np.maximum(np.maximum(box[0] - text.at, text.at - box[1]), 0).max()
                + np.abs(box.mean(axis=0) - text.at).max() / 100
            )
            costs[i, j] = away + (
                0
                if cut is None
                else min(100 * np.abs(box[1] - box[0] - cut).max(), 2e4 + np.abs(box[1] - box[0] - cut).max())
            )
    for i, j in matched(costs, 1e7):
        (text, marks), box = notes[i], outlines[j]
        for face, mark in zip(FACES[::-1], marks, strict=True):
            if row := rows.get(mark):
                yield MeshSheet(row, face, _as_listed(box, row, view, wall, record))
            elif mark[0] == "V":
                record.fault(CheckId.PARTS_LIST_DIFFERS, f"Mesh {mark} has no row in the list.", view.place(text.at))


def _as_listed(box: Floats, row: PartsRow, view: DrawingView, wall: WallSpec, record: Record) -> Floats:
    spare = box[1] - box[0] - row.cut
    if abs(spare[axis := int(np.abs(spare).argmax())]) > _SAME:
        (width, length), (x, y) = (box[1] - box[0]).round().astype(int).tolist(), box.mean(axis=0).round().tolist()
        note = f"Mesh {row.mark} is listed as {row.cut[0]} × {row.cut[1]}, and drawn {width} × {length}."
        figures = row.cut[axis], (width, length)[axis], "mm"
        record.fault(CheckId.PARTS_LIST_DIFFERS, note, view.place((x, y)), figures, plate=wall.id, at=(x, y))
    return np.asarray(box + np.outer([1, -1], spare.clip(0) / 2))


def wires_of(
    laid: Sequence[MeshSheet], loose: Sequence[BarGroup], depths: Depths, demand: WallDemand
) -> list[BarGroup]:
    """The wires of the sheets, which the drawing does not show one by one. `loose` are the wall's other bars."""
    wall, groups = demand.wall, []
    for sheet in laid:
        size, steel = sheet.item.size, sheet.item.steel or wall.mesh_steel
        for axis in (0, 1):
            places = _upright_places(sheet, laid, demand) if axis else _level_places(sheet, demand)
            wires = _cut(sheet, axis, places, _cut_outs(axis, size, loose, demand))
            if not len(wires):
                continue
            z = depths.centre("mesh", axis, size) * (1 if sheet.face == "top" else -1)
            paths = UPRIGHT.to_global(np.pad(wires, ((0, 0), (0, 0), (0, 1)), constant_values=z))
            groups.append(
                BarGroup(wall.id, "mesh", steel, size, 0, paths, sheet.face, marks=(sheet.item.mark,) * len(paths))
            )
    return groups


def _cover(size: int, demand: WallDemand) -> float:
    return max(demand.wall.materials.cover, size + demand.p["cover_deviation"])


def _grid(start: float, end: float, pitch: int) -> Floats:
    """As many places at the pitch as there is room for, centred between two ends."""
    first, last = math.ceil(start) + _OVERHANG, math.floor(end) - _OVERHANG
    return np.arange(first + (last - first) % pitch // 2, last + 1, pitch, dtype=float)


def _level_places(sheet: MeshSheet, demand: WallDemand) -> Floats:
    """The heights of the level wires, on one grid for the whole wall."""
    cover = _cover(sheet.item.size, demand)
    return _grid(cover, demand.wall.height - cover - sheet.item.size, sheet.item.spacing)


def _upright_places(sheet: MeshSheet, laid: Sequence[MeshSheet], demand: WallDemand) -> Floats:
    """The x of the upright wires: on one grid from column to column, and cut out of the lap with the next sheet."""
    wall, cover, (low, high) = demand.wall, _cover(sheet.item.size, demand), sheet.box
    columns, middle = [pier for pier in wall.piers if pier.column], (low[0] + high[0]) / 2
    start = max((pier.right for pier in columns if pier.right < middle), default=0.0)
    end = min((pier.left for pier in columns if pier.left > middle), default=wall.length)
    beside = (o.box for o in laid if o.face == sheet.face and o.box[0, 1] < high[1] and low[1] < o.box[1, 1])
    lap = min((box[0, 0] for box in beside if low[0] < box[0, 0] < high[0] < box[1, 0]), default=np.inf)
    places = _grid(start + cover, end - cover, sheet.item.spacing)
    return np.asarray(places[places < lap - 0.5])


def _cut_outs(axis: int, size: int, loose: Sequence[BarGroup], demand: WallDemand) -> shapely.Geometry:
    """Where wires along an axis are cut out: at openings, and where they would lie hard by an edge or jamb bar."""
    wall = demand.wall
    margin = math.ceil(_cover(size, demand)) + size / 2
    areas = [shapely.box(*hole.box).buffer(margin, join_style="mitre") for hole in wall.holes]
    for group in (group for group in loose if group.role in ("edge", "jamb")):
        clear = float(bond.clear_spacing(group.diameter, wall.materials.aggregate, demand.p))
        corners = UPRIGHT.to_local(group.paths)[..., :2]
        legs = np.stack([corners[:, :-1], corners[:, 1:]], axis=2).reshape(-1, 2, 2)
        along = shapely.linestrings(legs[np.ptp(legs[..., 1 - axis], axis=1) < 1].reshape(-1, 2, 2))
        areas += shapely.buffer(along, (size + group.diameter) / 2 + clear - 0.1, cap_style="square").tolist()
    return shapely.union_all(areas)


def _cut(sheet: MeshSheet, axis: int, places: Floats, cut_outs: shapely.Geometry) -> Floats:
    """(wire, 2, 2): what is left of the wires along an axis at those places, within a sheet."""
    low, high = sheet.box[:, 1 - axis]
    places = places[(places > low - sheet.item.size - 1) & (places < high + 1)]
    lines = np.tile(sheet.box, (len(places), 1, 1))
    lines[..., 1 - axis] = places[:, None]
    parts = shapely.get_parts(shapely.difference(shapely.linestrings(lines), cut_outs))
    return np.asarray(shapely.bounds(parts[shapely.length(parts) >= _SHORTEST]).reshape(-1, 2, 2))


def gaps_between(laid: Sequence[MeshSheet], placed: ReinforcedWall) -> Iterator[Finding]:
    """The laps of the sheets as they are drawn, also where their wires do not lie side by side, or do not meet."""
    wall, found = placed.wall, []
    for face in FACES:
        sheets = sorted((each for each in laid if each.face == face), key=lambda each: each.box[0, 0])
        tall = [each for each in sheets if each.box[1, 1] - each.box[0, 1] > wall.height / 2]
        for a, b in pairwise(tall):
            start, end = sorted((float(a.box[1, 0]), float(b.box[0, 0])))
            if a.box[1, 0] < b.box[1, 0] and any(not p.column and p.left < start and end < p.right for p in wall.piers):
                needed = bond.lap_length(
                    min(a.item.size, b.item.size), placed.demand.normal, True, wall.materials.cover
                )
                lap, at = max(a.box[1, 0] - b.box[0, 0], 0), ((start + end) / 2, wall.height / 2)
                found.append(
                    placed.rule(CheckId.DRAWN_MESH_LAP, f"{EC2} 8.7.5.1", "mm", needed, lap, "A longer lap.", at)
                )
    if found:
        yield max(found, key=lambda finding: finding.utilisation)
