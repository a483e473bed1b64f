"""One of our drawings, opened as in CAD, with each entity tied to the bars that it was drawn from.

It knows the sheets' primitives and the bar model, and nothing of the reader.
"""

import io
import re
import tempfile
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path

import ezdxf
import numpy as np

from detailer.check import check
from detailer.drawing import draw
from detailer.drawing.primitives import Circle, Dots, Line, Symbol, Text
from detailer.export.dxf import dxf_bytes
from detailer.inputs import read_project
from detailer.inputs.dxf.entities import scan_of
from detailer.kinds.detailing import detail_structure
from detailer.model.digest import digest_of
from detailer.readback.calculated import CalculatedElement
from detailer.readback.inspecting import inspect_own
from detailer.readback.views import Sheets

CLASHES = ("Bars that pass through each other", "Bars with too little room on both sides")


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
    """The callouts of one mark in one plan, with their lines and their bars."""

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


class Cad:
    def __init__(self, job):
        self.job, self.document = job, ezdxf.read(io.StringIO(job.dxf.decode()))
        self.element, self.model = job.element, self.document.modelspace()
        self.groups = list(self.element.groups)
        """The bar model, to be edited along with the drawing."""
        self.plates = {plate.id: plate for plate in self.element.plates}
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
        """Save where some of the bars are counted in another view."""
        found = []
        for panel, origin in self.plans:
            marks = [item.mark for item in panel.items if isinstance(item, Symbol) and item.mark]
            for mark in dict.fromkeys(marks):
                entities = {}
                for item in (item for item in panel.items if getattr(item, "mark", "") == mark):
                    entities.setdefault(item.layer, []).extend(self.entities_of(item, panel, origin))
                groups = [g for g in self.of_mark(mark) if g.plate == panel.view.plate]
                groups = [g for g in groups if (g.face in panel.view.faces) or g.role not in ("base", "additional")]
                counts = [re.match(r"(\d+)(?:\+(\d+))? ", text.dxf.text) for text in entities["text"]]
                if all(counts) and sum(int(n[1]) + int(n[2] or 0) for n in counts) == sum(len(g.paths) for g in groups):
                    found.append(Shown(panel, origin, mark, groups, entities))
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
        row[2].dxf.text = str(count)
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
