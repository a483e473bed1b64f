"""The texts of a production drawing: design data, notes, bent bars, and the lists of bars, meshes and parts."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain, repeat

import numpy as np

from detailer.drawing import lettering
from detailer.drawing.labels import mark_symbol, point
from detailer.drawing.phrases import Phrases
from detailer.drawing.precast.elevations import SMALL, part_mark
from detailer.drawing.primitives import TEXT_HEIGHT, Align, Item, Line, Panel, Text
from detailer.drawing.wording import Words, level_text, notice_text
from detailer.geometry.arrays import norm
from detailer.geometry.bends import centre_lines
from detailer.model.element import Element
from detailer.model.marks import Position, positions
from detailer.model.precast import LineLoads, Production
from detailer.model.schedule import bending_type

_WIDTH = 174.0
_PAD = 0.9
_DASH = "–"
_MOST_ROWS = 40
_MOST_FAILURES = 8


class _Block:
    """A heading and close-set lines: all of an element has to stand on one small sheet."""

    def __init__(self, heading: str, size: float, layer: str = "title") -> None:
        self.name, self.y = heading, -2.3 * size
        self.size, self.pitch, self.row = size, 1.55 * size, 1.75 * size
        self.items: list[Item] = [Text((0, -1.2 * size), heading, layer, size + 0.5)]

    def paragraph(self, text: str, term: str = "", layer: str = "text") -> None:
        indent = (2 if term == _DASH else 11) * self.size * bool(term)
        if term:
            string, height = lettering.fitted(term, indent - 1, self.size)
            self.items.append(Text((0, self.y - self.pitch / 2), string, layer, height))
        for line in lettering.wrapped(text, _WIDTH - indent, self.size):
            self.items.append(Text((indent, self.y - self.pitch / 2), line, layer, self.size))
            self.y -= self.pitch

    def table(self, rows: Sequence[Sequence[str]], left: Sequence[int], marks: Sequence[str] = ()) -> None:
        widths = np.array(
            [max(lettering.width(cell, self.size) for cell in cells) + 2 * _PAD for cells in zip(*rows, strict=True)]
        )
        spare = _WIDTH - widths.sum()
        widths += spare * (widths / widths.sum() if spare > 0 else np.arange(len(widths)) == left[-1])
        edges, top = [0.0, *np.cumsum(widths).tolist()], self.y
        for row, mark in zip(rows, chain([""], marks, repeat("")), strict=False):
            for i, cell in enumerate(row):
                string, height = lettering.fitted(cell, edges[i + 1] - edges[i] - 2 * _PAD + 0.01, self.size)
                align: Align = "left" if i in left else "right"
                x = edges[i] + _PAD if i in left else edges[i + 1] - _PAD
                self.items += [Text((x, self.y - self.row / 2), string, "text", height, align, mark=mark)] * bool(
                    string
                )
            self.y -= self.row
        self.items += [
            Line(((0, top - i * self.row), (_WIDTH, top - i * self.row)), "table") for i in range(len(rows) + 1)
        ]
        self.items += [Line(((x, top), (x, self.y)), "table") for x in edges]
        self.y -= 0.5

    def panel(self) -> Panel:
        return Panel(self.name, tuple(self.items), (0, self.y, _WIDTH, 0))


def loads_text(loads: LineLoads, words: Words) -> str:
    values = {"G": loads.permanent, "Q": loads.imposed, "S": loads.snow}
    return "; ".join(f"{name} = {words.number(value, 1)}" for name, value in values.items() if value) or "0"


def project_data(production: Production, execution_class: int, words: Words) -> Iterator[tuple[str, str]]:
    """The design data that follow from the project, each as a term and its text."""
    wall, n = production.wall, words.number
    m, loads = wall.materials, wall.loads
    storey = words("precast.storey", storey=wall.storey[0], storeys=wall.storey[1]) if wall.storey else ""
    level = "" if wall.level is None else words("precast.level", level=level_text(wall.level))
    values: dict[str, dict[str, object]] = {
        "size": {"length": n(wall.length), "height": n(wall.height), "thickness": n(wall.thickness),
                 "mass": n(wall.mass / 1000, 2), "volume": n(wall.volume, 2), "x": n(wall.centre[0]),
                 "y": n(wall.centre[1]), "transport": n(production.transport_height), "more": storey + level},
        "materials": {"concrete": m.concrete, "aggregate": n(m.aggregate), "exposure": ", ".join(m.exposure),
                      "cover": n(m.cover), "steel": m.steel.grade, "grout": wall.grout, "cc": wall.consequence,
                      "execution": execution_class},
        "loads": {"eccentric": loads_text(loads.eccentric, words), "e": n(loads.eccentricity),
                  "centric": loads_text(loads.centric, words), "category": loads.category,
                  "wind": n(1000 * loads.wind, 3, True)},
        "ties": {"storey": n(loads.storey.total, 1), "tie": n(production.tie_force),
                 "hold": n(math.ceil(production.hold_force)), "joint": n(production.joint_shear)},
        "lifting": {"force": n(production.sling_force, 1), "angle": n(production.sling_angle),
                    "fck": n(production.lifting_fck)},
    }  # fmt: skip
    for key, filled in values.items():
        yield words(f"precast.{key}"), words(f"precast.{key}_text", **filled)


def design_data(element: Element, production: Production, words: Words) -> Iterator[tuple[str, str]]:
    """All the design data, each as a term and its text."""
    yield from project_data(production, element.basis.execution_class, words)
    strongest = max((f.utilisation for f in element.findings if f.kind == "strength"), default=0.0)
    field = words("precast.field", bars=production.field_bars) if production.field_bars else words("precast.plain")
    lap = words("precast.lap", lap=production.mesh_lap) * bool(production.mesh_lap)
    used = words.number(strongest if element.holds or strongest <= 1 else max(strongest, 1.01), 2)
    yield words("precast.bars"), f"{field}{lap} {words('precast.placing', utilisation=used)}"


def column(element: Element, production: Production, words: Words, room: float) -> list[Panel]:
    """In ordinary text if that is no higher than `room`, and else in small."""
    for size in (TEXT_HEIGHT, 2.2, SMALL):
        panels = [*_texts(element, production, words, size), *_lists(element, production, words, size)]
        if sum(panel.size[1] + 1 for panel in panels) <= room:
            break
    return panels


def _texts(element: Element, production: Production, words: Words, size: float) -> list[Panel]:
    blocks = []
    if failing := [finding for finding in element.findings if not finding.holds]:
        blocks.append(_Block(words("precast.failures"), size, "stamp"))
        names = [f"{Phrases(words.language).check(f)} ({words.number(max(f.utilisation, 1.01), 2)})" for f in failing]
        more = words("precast.more", count=len(names) - _MOST_FAILURES) * (len(names) > _MOST_FAILURES)
        blocks[0].paragraph("; ".join(names[:_MOST_FAILURES]) + more, layer="stamp")
    data, notes = _Block(words("precast.data"), size), _Block(words("precast.notes"), size)
    for term, text in design_data(element, production, words):
        data.paragraph(text, term)
    for notice in element.notices:
        notes.paragraph(
            notice_text(notice, words.language), _DASH, "stamp" if notice.key.startswith("too_") else "text"
        )
    if element.basis.unconfirmed:
        notes.paragraph(words("precast.unconfirmed", count=len(element.basis.unconfirmed)), _DASH)
    return [block.panel() for block in (*blocks, data, notes)]


def _lists(element: Element, production: Production, words: Words, size: float) -> list[Panel]:
    keys = ("mark", "type", "count", "grade", "diameter", "length", "mass")
    head = [
        *(words(f"schedule.{key}") for key in keys),
        words("precast.legs"),
        words("schedule.mandrel"),
        words("schedule.note"),
    ]
    rows, blocks = [_bar_row(position, words) for position in positions(element.groups)], []
    for start in range(0, len(rows), _MOST_ROWS):
        blocks.append(_Block(words("precast.bar_list", mass=words.number(element.mass, 1)), size))
        some = rows[start : start + _MOST_ROWS]
        blocks[-1].table([head, *some], (0, 1, 3, 7, 9), [row[0].partition(".")[0] for row in some])
    others = [
        [m.mark, str(m.count), words("precast.mesh", name=m.name, grade=m.grade, width=m.width, length=m.length),
         words.number(m.count * m.mass, 1)]
        for m in production.meshes
    ]  # fmt: skip
    parts: dict[tuple[str, str], int] = {}
    for part in production.parts:
        key = part_mark(production, part), words(f"precast.{part.kind}", size=part.size, spacing=part.spacing)
        parts[key] = parts.get(key, 0) + len(part.places)
    others += [[mark, str(count), text, ""] for (mark, text), count in parts.items()]
    for start in range(0, len(others), _MOST_ROWS):
        some = others[start : start + _MOST_ROWS]
        blocks.append(_Block(words("precast.other_list" if production.meshes else "precast.part_list"), size))
        blocks[-1].table([[head[0], head[2], words("precast.item"), head[6]], *some], (0, 2), [row[0] for row in some])
    return [block.panel() for block in blocks]


def _role(role: str, words: Words) -> str:
    own = f"precast.role_{role}"
    return words(own if words.has(own) else f"roles.{role}")


def _bar_row(position: Position, words: Words) -> list[str]:
    shape = position.shape
    return [
        position.mark, bending_type(shape), str(position.count), position.steel.grade, str(shape.diameter),
        str(shape.cut_length), words.number(position.mass, 1), "/".join(map(str, shape.legs)) * bool(shape.angles),
        str(shape.mandrel or ""), ", ".join(_role(role, words) for role in position.roles),
    ]  # fmt: skip


def bent_bars(element: Element, words: Words) -> list[Panel]:
    return [_bent(position, words) for position in positions(element.groups) if position.shape.angles]


def _bent(position: Position, words: Words) -> Panel:
    """Not to scale: the longest leg lies level, and the legs are given in their order."""
    shape = position.shape
    corners = shape.corners()
    steps = np.diff(corners, axis=0)
    longest = steps[norm(steps).argmax()] / norm(steps).max()
    corners = corners @ np.array([longest, longest[::-1] * (-1, 1)]).T
    line = centre_lines(np.pad(corners, ((0, 0), (0, 1)))[None], shape.diameter, shape.mandrel, 4)[0, :, :2]
    line -= line.min(axis=0)
    length, width = np.ptp(line, axis=0)
    scale = max(width / 9, length / 34)
    line, (across, high) = line / scale, (length / scale, width / scale)
    odd = sorted({abs(angle) for angle in shape.angles} - {90})
    figures = "/".join(map(str, shape.legs)) + "".join(f", {angle}°" for angle in odd)
    items: list[Item] = [
        mark_symbol(position.mark, (-4.5, high / 2)),
        Line(tuple(map(point, line)), "bar_other", mark=str(position.number)),
        Text((0, -2.2), figures, height=SMALL, mark=str(position.number)),
    ]
    box = -8.0, -4.5, max(across, lettering.width(figures, SMALL)) + 1.5, max(high, high / 2 + 3) + 1
    return Panel(words("schedule.positions"), tuple(items), box)
