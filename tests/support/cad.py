"""One of our drawings, opened as in CAD, with each entity tied to the bars that it was drawn from.

It knows the sheets' primitives and the bar model, and nothing of the reader.
"""

import io
import math
import re
import tempfile
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import pairwise
from pathlib import Path
from typing import get_args

import ezdxf
import numpy as np
import shapely
from ezdxf.enums import TextEntityAlignment

from detailer.check import check
from detailer.drawing import draw
from detailer.drawing.callouts import INSIDE_MESHES
from detailer.drawing.primitives import Circle, Dots, Line, Symbol, Text
from detailer.drawing.wording import Words
from detailer.export.dxf import dxf_bytes
from detailer.inputs import read_project
from detailer.inputs.dxf.entities import scan_of
from detailer.kinds.detailing import detail_structure
from detailer.model.bars import Role
from detailer.model.digest import digest_of
from detailer.readback.calculated import CalculatedElement
from detailer.readback.inspecting import inspect_own
from detailer.readback.views import Sheets

CLASHES = ("Bars that pass through each other", "Bars with too little room on both sides")
SUBJECTS = ("part", "edge", "sleeve", "diameter", "x", "y")
"""The cells of a table of bars that are left empty if they are as in the row above."""
HEADS = (*SUBJECTS, "kind", "mark", "bars", "place", "from_edge", "depth", "direction", "ends",
         "face", "starts", "lengths")  # fmt: skip
MIDDLE_LEFT = TextEntityAlignment.MIDDLE_LEFT


def project_of(text):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "project.toml").write_text(text, encoding="utf-8")
        return read_project(path)


class Job:
    """A project of one element, calculated and drawn once."""

    def __init__(self, text):
        self.text, self.project = text, project_of(text)
        self.spec = self.project.elements[0]
        self.calculated = CalculatedElement(self.spec, lambda _: None)

    @cached_property
    def element(self):
        structure = replace(self.calculated.structure, analyse=lambda: self.calculated.analysed)
        return detail_structure(structure, lambda _: None, lambda _: None)

    @cached_property
    def drawing(self):
        return draw(self.element, self.project.info)

    @cached_property
    def dxf(self):
        return dxf_bytes(self.drawing, digest_of(self.spec))

    def failures(self, groups):
        """By the bar model alone."""
        return {f.name for f in check(self.calculated.demands, groups) if not f.holds and f.name not in CLASHES}

    def inspect(self, document):
        sheets = Sheets(Path("drawing.dxf"), scan_of(document, Path("drawing.dxf")))
        return inspect_own(sheets, self.spec, lambda _: self.calculated)


job = cache(Job)


@dataclass
class Shown:
    """The callouts of one mark that read alike in one plan, with their lines and their bars."""

    panel: object
    origin: np.ndarray
    mark: str
    groups: list
    entities: dict
    """By the key of their layer."""

    @property
    def text(self):
        return self.entities["text"][0]

    @property
    def bars(self):
        return [entity for key, some in self.entities.items() if key.startswith("bar") for entity in some]

    @property
    def all(self):
        return [entity for some in self.entities.values() for entity in some]

    def erase(self):
        for entity in self.all:
            entity.destroy()


@dataclass
class Row:
    """A row of a table of bars."""

    layout: object
    cells: dict
    """The lines of each cell, by the key of its head."""
    places: dict
    """Where the first line of each cell starts."""
    said: dict
    """The text of each cell, also of those that are left empty for being as above."""
    below: "Row | None" = None

    def write(self, key, text):
        """On one line, however long."""
        for line in self.cells[key]:
            line.destroy()
        line = self.layout.add_text(text, height=0.1).set_placement(self.places[key], align=MIDDLE_LEFT)
        self.cells[key], self.said[key] = [line], text

    def erase(self):
        """What the row below takes from this one is written there."""
        for key, lines in self.cells.items():
            if key in SUBJECTS and lines and self.below and not self.below.cells[key]:
                self.below.write(key, self.said[key])
            for line in lines:
                line.destroy()
        self.cells = {key: [] for key in self.cells}


@dataclass
class Tabled:
    """The rows of one mark and kind that a table has for some parts, with their bars."""

    mark: str
    groups: list
    rows: list

    def erase(self):
        for row in self.rows:
            row.erase()


def _key(kind, *points):
    return kind, *np.floor(np.ravel(points) + 0.3775).tolist()


def _key_of(entity):
    dxf, kind = entity.dxf, entity.dxftype()
    if kind == "LINE":
        return _key("line", dxf.start.xyz[:2], dxf.end.xyz[:2])
    if kind == "LWPOLYLINE":
        return _key("line", entity[0][:2], entity[-1][:2])
    name = {"TEXT": "align_point", "INSERT": "insert", "CIRCLE": "center"}.get(kind)
    return _key(kind, dxf.get(name).xyz[:2]) if name else None


def _count(callout):
    return sum(map(int, callout.partition(" ")[0].split("+")))


def _is_called(group, callout, plate, words):
    """Whether a callout has a group's count, spacing, lengths and face."""
    lengths = sorted({shape.cut_length for shape in group.shapes})
    count, _, *rest = re.sub(r", \S+ [\d/]+$", "", callout).split() if group.role in INSIDE_MESHES else callout.split()
    spacing = ["k" + "×".join(map(str, group.spacing))] * bool(group.spacing and len(group.paths) > 1)
    length = "L=" + "...".join(map(str, dict.fromkeys((lengths[0], lengths[-1]))))
    faces = [words.face(plate, group.face, "short"), words("short.both")] if group.face else rest[-1:]
    return (
        count.split("+")[0] == str(len(group.paths))
        and rest[: len(spacing) + 1] == [*spacing, length]
        and rest[-1] in faces
    )


def _by_callout(items, groups, plate, scale, words):
    """The groups of each of a mark's texts, with the items that show them. All its links go together."""
    texts = [item for item in items if isinstance(item, Text)]
    if links := [group for group in groups if group.role == "link"]:
        if sum(_count(text.string) for text in texts) == sum(len(group.paths) for group in links):
            yield links, items
        return
    called = {text.string: [g for g in groups if _is_called(g, text.string, plate, words)] for text in texts}
    bars = {
        string: shapely.multilinestrings([bar for g in own for bar in plate.frame.to_local(g.paths)[..., :2] / scale])
        for string, own in called.items()
        if own
    }
    owned, string = {string: [] for string in called}, None
    for item in items if len(bars) == len(called) else ():
        if isinstance(item, Line) and item.layer.startswith("bar"):  # its range line comes next
            ends = shapely.points(item.points)
            string = min(bars, key=lambda each: shapely.distance(bars[each], ends).sum())
        elif item.layer != "range":
            at = item.points[-1] if isinstance(item, Line) else item.at
            string = min(texts, key=lambda text: math.dist(text.at, at)).string
        owned[string].append(item)
    for string, some in owned.items():
        counted = sum(_count(item.string) for item in some if isinstance(item, Text))
        if counted == sum(len(group.paths) for group in called[string]) > 0:
            yield called[string], some


def _rows(placed, layout, words):
    """Those of one panel, with the entities of their cells."""
    panel, shift = placed.panel, np.subtract(placed.at, placed.panel.box[:2])
    if not panel.rows:
        return []
    texts = [item for item in panel.items if isinstance(item, Text)]
    keys = {words(f"tables.{key}"): key for key in HEADS}
    heads = {keys[t.string]: t.at[0] for t in texts if t.string in keys and t.at[1] > panel.rows[0].box[3]}
    entities = {_key_of(entity): entity for entity in layout.query("TEXT")}
    found = []
    for row in panel.rows if "mark" in heads else ():
        own = [text for text in texts if row.box[1] < text.at[1] < row.box[3]]
        cells = {key: [entities[_key("TEXT", shift + t.at)] for t in own if t.at[0] == x] for key, x in heads.items()}
        places = {key: tuple(shift + (x, max(text.at[1] for text in own))) for key, x in heads.items()}
        said = {key: " ".join(line.dxf.text for line in lines) for key, lines in cells.items()}
        said |= {key: found[-1].said[key] for key in SUBJECTS if said.get(key) == ""}
        found.append(Row(layout, cells, places, said))
    for row, below in pairwise(found):
        row.below = below
    return found


class Cad:
    def __init__(self, job):
        self.job, self.document = job, ezdxf.read(io.StringIO(job.dxf.decode()))
        self.element, self.model = job.element, self.document.modelspace()
        self.groups = list(self.element.groups)
        """The bar model, to be edited along with the drawing."""
        self.plates = {plate.id: plate for plate in self.element.plates}
        self.words = Words(job.project.info.language)
        self._entities = {}
        for entity in self.model:
            self._entities.setdefault(_key_of(entity), []).append(entity)

    @cached_property
    def plans(self):
        """Each panel of a plate, with the point of model space where its origin is."""
        found = []
        for sheet in self.job.drawing.sheets:
            viewports = self.document.layouts.get(sheet.number).query("VIEWPORT[id!=1]")
            for placed in (placed for placed in sheet.panels if placed.panel.view):
                panel, middle = placed.panel, np.add(placed.at, np.divide(placed.panel.size, 2))
                port = min(viewports, key=lambda v, middle=middle: v.dxf.center.distance(tuple(middle)))
                centre = np.reshape(panel.box, (2, 2)).mean(axis=0) * panel.scale
                found.append((panel, (port.dxf.view_center_point.xyz[:2] - centre).round()))
        return found

    def entities_of(self, item, panel, origin):
        def at(point):
            return origin + np.multiply(point, panel.scale)

        if isinstance(item, Line):
            keys = [_key("line", at(item.points[0]), at(item.points[-1]))]
        elif isinstance(item, Dots):
            keys = [_key("INSERT", at(centre)) for centre in item.centres]
        elif isinstance(item, Circle):
            keys = [_key("CIRCLE", at(item.centre))]
        else:
            keys = [_key("TEXT" if isinstance(item, Text) else "INSERT", at(item.at))]
        return [self._entities[key].pop(0) for key in keys]

    @cached_property
    def shown(self):
        """Save where the lines of a callout cannot be told from those of another."""
        found = []
        for panel, origin in self.plans:
            for mark in dict.fromkeys(item.mark for item in panel.items if isinstance(item, Symbol) and item.mark):
                items = [item for item in panel.items if getattr(item, "mark", "") == mark]
                groups = [g for g in self.of_mark(mark) if g.plate == panel.view.plate]
                for own, some in _by_callout(items, groups, self.plates[panel.view.plate], panel.scale, self.words):
                    entities = {}
                    for item in some:
                        entities.setdefault(item.layer, []).extend(self.entities_of(item, panel, origin))
                    found.append(Shown(panel, origin, mark, own, entities))
        return found

    @cached_property
    def rows(self):
        """Of the tables of edges, walls and sleeves."""
        found = []
        for sheet in self.job.drawing.sheets:
            layout = self.document.layouts.get(sheet.number)
            for placed in sheet.panels:
                found += _rows(placed, layout, self.words)
        return found

    @cached_property
    def tabled(self):
        """Save where some bars of that mark and kind are in a plan."""
        blocks, found = {}, []
        for row in (row for row in self.rows if row.said.get("bars")):
            kinds = (role for role in get_args(Role) if self.words.has(f"roles.{role}"))
            role = next((role for role in kinds if self.words(f"roles.{role}") == row.said.get("kind")), None)
            role = role or ("sleeve" if "sleeve" in row.said else "base")
            blocks.setdefault((row.said.get("part", ""), row.said["mark"], role), []).append(row)
        for (part, mark, role), rows in blocks.items():
            plates = [name for name in self.plates if not part or self.words.plate(name) in part.split("; ")]
            groups = [group for group in self.of_mark(mark) if group.plate in plates and group.role == role]
            counted = sum(_count(row.said["bars"]) * len(row.said.get("edge", "").split("; ")) for row in rows)
            if counted * len(plates) == sum(len(group.paths) for group in groups):
                found.append(Tabled(mark, groups, rows))
        return found

    def of_mark(self, mark):
        return [group for group in self.groups if group.marks[0].partition(".")[0] == mark]

    def callouts(self, mark):
        """The texts of a mark in all the plans."""
        wanted = {
            _key("TEXT", origin + np.multiply(item.at, panel.scale))
            for panel, origin in self.plans
            for item in panel.items
            if isinstance(item, Text) and item.mark == mark
        }
        return [entity for entity in self.model.query("TEXT") if _key_of(entity) in wanted]

    def row(self, mark):
        """The cells of a mark's row in the schedule: mark, type, count, grade, diameter, length, ..."""
        for sheet in self.job.drawing.sheets:
            texts = self.document.layouts.get(sheet.number).query("TEXT")
            for placed in sheet.panels:
                cells = [i for i in placed.panel.items if isinstance(i, Text) and i.mark == mark]
                if not placed.panel.scale and any(cell.string.startswith("B500") for cell in cells):
                    places = [np.add(cell.at, placed.at) - placed.panel.box[:2] for cell in cells]
                    return [min(texts, key=lambda t, p=p: np.hypot(*(t.dxf.align_point.xyz[:2] - p))) for p in places]
        raise LookupError(mark)

    def recount(self, mark):
        """Brings the schedule up to date with the bar model."""
        row, count = self.row(mark), sum(len(group.paths) for group in self.of_mark(mark))
        lengths = sorted(shape.cut_length for group in self.of_mark(mark) for shape in group.shapes)
        row[2].dxf.text, row[5].dxf.text = str(count), "...".join(map(str, dict.fromkeys(lengths[:1] + lengths[-1:])))
        for cell in () if count else row:
            cell.destroy()

    def swap(self, old, new):
        self.groups = [group for group in self.groups if group not in old] + list(new)

    def explode_and_strip(self):
        """As BURST and EXPLODE leave it, and with no hidden data."""
        for layout in self.document.layouts:
            for entity in list(layout.query("INSERT DIMENSION")):
                entity.explode()
        self.document.header.custom_vars.clear()
