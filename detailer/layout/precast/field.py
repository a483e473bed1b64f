"""What covers the faces: welded meshes cut from stock sheets that stand on end, or loose bars."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from detailer.codes import bond
from detailer.geometry.arrays import Box
from detailer.layout.precast.choice import Field, Layers, down, up
from detailer.layout.precast.straight import Run
from detailer.model.bars import BarGroup
from detailer.model.meshes import Mesh, Wires
from detailer.model.plate import FACES, Face
from detailer.model.precast import LaidMesh

Wire = tuple[int, int, int, int]
"""Its axis, where it lies across that, its start and its end."""
_SHORTEST = 150


@dataclass(frozen=True)
class Covering:
    groups: tuple[BarGroup, ...] = ()
    meshes: tuple[Mesh, ...] = ()
    laid: tuple[LaidMesh, ...] = ()
    lap: int = 0
    """0 if no two sheets meet."""


def covering(layers: Layers, runs: Sequence[Run]) -> Covering:
    if (field := layers.choice.field) is None:
        return Covering()
    lap = up(bond.lap_length(field.level, layers.demand.normal, True, layers.cover))
    stretches = list(_stretches(layers, field))
    sheets = [sheet for stretch in stretches for sheet in _sheets(layers, field, runs, stretch, lap)]
    if not field.welded:
        wires = [wire for sheet in sheets for wire in sheet]
        return Covering(tuple(group for face in FACES for group in _groups(layers, field, wires, face, "")))
    pieces = [piece for sheet in sheets for piece in _pieces(sheet)]
    return replace(_meshes(layers, field, pieces), lap=lap * (len(sheets) > len(stretches)))


def name_of(layers: Layers, field: Field) -> str:
    if field.welded:
        return f"{layers.wall.mesh_steel.letter}{field.upright}-{field.spacing}"
    letter = layers.wall.materials.steel.letter
    return f"{letter}{field.upright} k{field.spacing} + {letter}{field.level} k{field.spacing}"


def _stretches(layers: Layers, field: Field) -> Iterator[tuple[int, int]]:
    """Between the columns, which have their links."""
    wall, cover = layers.wall, layers.end_cover(field.level)
    ends = [0.0, *(x for pier in wall.piers if pier.column for x in (pier.left, pier.right)), wall.length]
    for start, end in zip(ends[::2], ends[1::2], strict=True):
        if end - start > 2 * cover + _SHORTEST:
            yield math.ceil(start + cover), math.floor(end - cover)


def _sheets(
    layers: Layers, field: Field, runs: Sequence[Run], stretch: tuple[int, int], lap: int
) -> Iterator[list[Wire]]:
    """A sheet has no upright wires in its lap with the next, whose level wires lie beside its own."""
    (start, end), pitch, cover = stretch, field.spacing, math.ceil(layers.end_cover(field.upright))
    top, whole = math.floor(layers.wall.height - cover), end - start
    widest = layers.p["mesh_width"] if field.welded else math.inf
    count = 1 if whole <= widest else math.ceil((whole - lap) / max(down(widest - lap, pitch), pitch))
    step = up((whole - lap) / count, pitch)
    xs, ys = _evenly(start, end, pitch), _evenly(cover, top - field.level, pitch)
    grown = [np.add(hole.box, np.multiply((-1, -1, 1, 1), cover + field.upright / 2)) for hole in layers.wall.holes]
    keep_out = [
        [*map(tuple, grown), *(run.box(size / 2 + layers.clear(run.diameter)) for run in runs if run.axis == axis)]
        for axis, size in enumerate((field.level, field.upright))
    ]
    for i in range(count):
        left, last = start + i * step, i == count - 1
        right = end if last else left + step + lap
        wires = [(0, y + field.level * (i % 2), left, right) for y in ys]
        wires += [(1, x, cover, top) for x in xs if left <= x and (last or x < left + step)]
        yield [piece for wire in wires for piece in _clipped(wire, keep_out[wire[0]], field.welded)]


def _evenly(start: int, end: int, pitch: int) -> range:
    inner = end - start - 20
    return range(start + 10 + inner % pitch // 2, end - 9, pitch)


def _clipped(wire: Wire, boxes: Sequence[Box], welded: bool) -> Iterator[Wire]:
    axis, at, start, end = wire
    cuts = sorted((box[axis], box[axis + 2]) for box in boxes if box[1 - axis] < at < box[3 - axis])
    for low, high in [*cuts, (end, end)]:
        stop = min(math.floor(low), end)
        if stop - start >= _SHORTEST:
            yield axis, at, start, stop if welded else start + down(stop - start)
        start = max(start, math.ceil(high))


def _pieces(sheet: list[Wire]) -> Iterator[list[Wire]]:
    """The parts that hang together once the openings are cut out."""
    level, upright = (np.array([w for w in sheet if w[0] == axis], dtype=int).reshape(-1, 4) for axis in (0, 1))
    welds = (level[:, 2:3] <= upright[:, 1]) & (upright[:, 1] <= level[:, 3:4])
    welds &= (upright[:, 2] <= level[:, 1:2]) & (level[:, 1:2] <= upright[:, 3])
    while welds.any():
        rows = np.arange(len(level)) == welds.any(axis=1).argmax()
        while (more := welds[:, welds[rows].any(axis=0)].any(axis=1)).sum() > rows.sum():
            rows = more
        columns = welds[rows].any(axis=0)
        if rows.sum() > 1 or columns.sum() > 1:
            yield [(a, b, c, d) for a, b, c, d in (*level[rows].tolist(), *upright[columns].tolist())]
        welds[rows] = False


def _rows(wires: Sequence[Wire], pitch: int) -> list[tuple[Wire, int]]:
    """The first of each row of equal wires, and their number."""
    rows: list[tuple[Wire, int]] = []
    for wire in sorted(wires, key=lambda wire: (wire[0], wire[2:], wire[1])):
        if rows and (first := rows[-1][0]) and wire == (first[0], first[1] + rows[-1][1] * pitch, *first[2:]):
            rows[-1] = first, rows[-1][1] + 1
        else:
            rows.append((wire, 1))
    return rows


def _groups(layers: Layers, field: Field, wires: Sequence[Wire], face: Face, mark: str) -> Iterator[BarGroup]:
    side, steel = 1 if face == "top" else -1, layers.wall.mesh_steel if field.welded else None
    for (axis, at, start, end), count in _rows(wires, field.spacing):
        size = (field.level, field.upright)[axis]
        paths = np.empty((count, 2, 3))
        paths[..., axis], paths[..., 1 - axis] = (start, end), at + field.spacing * np.arange(count)[:, None]
        paths[..., 2] = side * (layers.outer - axis * field.level - size / 2)
        spacing = [field.spacing] * (count > 1)
        group = layers.group("mesh" if field.welded else "base", size, paths, spacing=spacing, steel=steel, face=face)
        yield replace(group, marks=(mark,) * count) if mark else group


def _meshes(layers: Layers, field: Field, pieces: Sequence[list[Wire]]) -> Covering:
    """The two faces' cuts are mirror images, since the level wires lie outermost on both."""
    marks: dict[tuple[int, int, tuple[Wires, ...]], str] = {}
    groups: list[BarGroup] = []
    laid = []
    for face in reversed(FACES):
        for piece in pieces:
            xs, ys = ([v for w in piece for v in (w[2:] if w[0] == axis else w[1:2])] for axis in (0, 1))
            box = min(xs), min(ys), max(xs), max(ys)
            shape = box[2] - box[0], box[3] - box[1], _own_wires(piece, box, field.spacing, face == "bottom")
            mark = marks.setdefault(shape, f"V{len(marks) + 1}")
            groups += _groups(layers, field, piece, face, mark)
            laid.append(LaidMesh(mark, face, box))
    counts, stock = Counter(each.mark for each in laid), (round(layers.p["mesh_width"]), round(layers.p["mesh_length"]))
    kind = layers.wall.mesh_steel.grade, name_of(layers, field), field.upright, field.spacing
    meshes = (Mesh(mark, *kind, *shape, counts[mark], stock) for shape, mark in marks.items())
    return Covering(tuple(groups), tuple(meshes), tuple(laid))


def _own_wires(piece: list[Wire], box: tuple[int, int, int, int], pitch: int, mirrored: bool) -> tuple[Wires, ...]:
    def x_of(x: int) -> int:
        return box[2] - x if mirrored else x - box[0]

    own = [
        (1, x_of(at), a - box[1], b - box[1])
        if axis
        else (0, at - box[1], min(x_of(a), x_of(b)), max(x_of(a), x_of(b)))
        for axis, at, a, b in piece
    ]
    rows = _rows(own, pitch)
    return tuple(Wires(axis, at if axis else a, a if axis else at, b - a, count) for (axis, at, a, b), count in rows)
