"""A wall's welded meshes: where each sheet is drawn, and its wires as the list gives them."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from detailer.check.precast.subject import EC2, Placed
from detailer.codes import bond
from detailer.design.precast import WallDemand
from detailer.geometry.arrays import UPRIGHT, Floats
from detailer.model.bars import BarGroup
from detailer.model.check_ids import CheckId
from detailer.model.element import Element
from detailer.model.findings import Finding
from detailer.model.plate import FACES, Face
from detailer.model.precast import WallSpec
from detailer.readback.drawn.traces import traces_of
from detailer.readback.labels import matched
from detailer.readback.precast.bars import depth_of
from detailer.readback.precast.items import Item
from detailer.readback.record import Record
from detailer.readback.views import View, on

_MARKS = re.compile(r"(V\w+|[-–]) ?/ ?(V\w+|[-–])")
_SAME = 5.0
_SHORTEST, _OVERHANG = 150.0, 10.0
"""Of a wire, and of its end past the last one that crosses it."""


@dataclass(frozen=True, eq=False)
class Laid:
    item: Item
    face: Face
    box: Floats
    """(2, 2). No larger than it is listed."""


def sheets_of(view: View | None, items: Mapping[str, Item], wall: WallSpec, record: Record) -> list[Laid]:
    rows = {mark: item for mark, item in items.items() if item.kind == "mesh"}
    laid = list(_laid(view, rows, wall, record)) if view else []
    counts = Counter(each.item.mark for each in laid)
    for mark, row in rows.items():
        if counts[mark] != row.count:
            note = f"The list has {row.count} of mesh {mark}, and the view shows {counts[mark]}."
            record.fault(CheckId.PARTS_LIST_DIFFERS, note, row.place, (row.count, counts[mark], ""))
    return laid


def _laid(view: View, rows: Mapping[str, Item], wall: WallSpec, record: Record) -> Iterator[Laid]:
    """Each outline has a note such as V1/V3, with its meshes on the outer and on the inner face."""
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
                yield Laid(row, face, _as_listed(box, row, view, wall, record))
            elif mark[0] == "V":
                record.fault(CheckId.PARTS_LIST_DIFFERS, f"Mesh {mark} has no row in the list.", view.place(text.at))


def _as_listed(box: Floats, row: Item, view: View, wall: WallSpec, record: Record) -> Floats:
    spare = box[1] - box[0] - row.cut
    if abs(spare[axis := int(np.abs(spare).argmax())]) > _SAME:
        (width, length), (x, y) = (box[1] - box[0]).round().astype(int).tolist(), box.mean(axis=0).round().tolist()
        note = f"Mesh {row.mark} is listed as {row.cut[0]} × {row.cut[1]}, and drawn {width} × {length}."
        figures = row.cut[axis], (width, length)[axis], "mm"
        record.fault(CheckId.PARTS_LIST_DIFFERS, note, view.place((x, y)), figures, plate=wall.id, at=(x, y))
    return np.asarray(box + np.outer([1, -1], spare.clip(0) / 2))


def wires_of(laid: Sequence[Laid], layout: Element, demand: WallDemand) -> list[BarGroup]:
    """The sheet does not show single wires. A mesh that lies as the layout's does is cut as that one is."""
    groups = []
    for each in laid:
        wires = _as_laid_out(each, layout) or list(_evenly(each, [o for o in laid if o.face == each.face], demand.wall))
        size, side = each.item.size, 1 if each.face == "top" else -1
        outermost = depth_of(size, (0, (demand.wall.thickness / 2 - demand.wall.materials.cover) // 5 * 5), demand)
        for axis in (0, 1):
            if own := [wire for wire in wires if abs(wire[1, axis] - wire[0, axis]) > 1]:
                paths = np.pad(own, ((0, 0), (0, 0), (0, 1)), constant_values=side * (outermost - axis * size))
                steel, marks = each.item.steel or demand.wall.mesh_steel, (each.item.mark,) * len(own)
                groups.append(
                    BarGroup(layout.id, "mesh", steel, size, 0, UPRIGHT.to_global(paths), each.face, marks=marks)
                )
    return groups


def _as_laid_out(sheet: Laid, layout: Element) -> list[Floats]:
    assert layout.production
    spacings = {mesh.mark: mesh.spacing for mesh in layout.production.meshes}
    for own in layout.production.laid:
        if (own.face, spacings[own.mark]) == (sheet.face, sheet.item.spacing) and np.abs(
            sheet.box.ravel() - own.box
        ).max() < 1:
            same = (g for g in layout.groups if g.role == "mesh" and g.face == own.face and g.marks[0] == own.mark)
            wires = [wire for group in same for wire in UPRIGHT.to_local(group.paths)[..., :2]]
            return [wire for wire in wires if (wire > sheet.box[0] - 1).all() and (wire < sheet.box[1] + 1).all()]
    return []


def _evenly(sheet: Laid, face: Sequence[Laid], wall: WallSpec) -> Iterator[Floats]:
    """On one grid for the whole face. Upright wires are cut out of the lap with the next sheet."""
    pitch, (low, high) = sheet.item.spacing, sheet.box
    room = wall.plate.concrete.buffer(-wall.materials.cover - sheet.item.size / 2 - 1, join_style="mitre")
    room = room.intersection(shapely.box(*low, *high))
    later = [other.box[0, 0] for other in face if low[0] < other.box[0, 0] < high[0] < other.box[1, 0]]
    whole = np.array([other.box for other in face])
    for axis, stop in ((0, min(later, default=np.inf)), (1, np.inf)):
        first, last = whole[:, 0, axis].min() + _OVERHANG, whole[:, 1, axis].max() - _OVERHANG
        for at in np.arange(first + (last - first) % pitch / 2, min(last + 1, stop), pitch):
            line = np.array([low, high])
            line[:, axis] = at
            parts = shapely.get_parts(shapely.LineString(line).intersection(room))
            yield from (shapely.get_coordinates(part)[[0, -1]] for part in parts if part.length >= _SHORTEST)


def gaps_between(laid: Sequence[Laid], placed: Placed) -> Iterator[Finding]:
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
