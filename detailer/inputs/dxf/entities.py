"""Walks through a document's entities, into blocks, and notes what each shows."""

import math
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf import path as paths
from ezdxf.document import Drawing
from ezdxf.entities.insert import Insert
from ezdxf.lldxf.const import VSF_TURN_VIEWPORT_OFF, acad_release
from ezdxf.math import bulge_to_arc
from ezdxf.tools.text import caret_decode

from detailer.geometry.arrays import Floats
from detailer.inputs.dxf import texts
from detailer.inputs.dxf.opening import reading
from detailer.inputs.dxf.seen import Disc, Leader, Measure, Picture, Scan, Stroke, Viewport
from detailer.model.errors import InputError

MOST_ITEMS = 1_000_000
DEEPEST = 32
_FARTHEST = 1e12
_FACET = math.radians(7.5)
_UNITS = {1: 25.4, 2: 304.8, 4: 1.0, 5: 10.0, 6: 1000.0, 14: 100.0}
_SHOW_NOTHING = ("POINT", "SEQEND", "XLINE", "RAY", "WIPEOUT", "LIGHT")
_STILL = np.array([[1.0, 0.0], [0.0, 1.0], [0.0, 0.0]])


def scan_of(document: Drawing, path: Path) -> Scan:
    with reading(path), np.errstate(all="ignore"):
        walker = _Walker(document, path)
        model, *layouts = (
            walker.shown(document.layouts.get(name), name)
            for name in ("Model", *(n for n in document.layout_names_in_taborder() if n.lower() != "model"))
        )
        unit = _UNITS.get(document.header.get("$INSUNITS", 0))
        layers = tuple(layer.dxf.name for layer in document.layers)
        version = acad_release.get(document.loaded_dxfversion or document.dxfversion, "R12")
        properties = {tag: caret_decode(value) for tag, value in document.header.custom_vars}
    return Scan(model, tuple(layouts), unit, layers, tuple(sorted(walker.left_out)), properties, version)


class _Walker:
    def __init__(self, document: Drawing, path: Path) -> None:
        self.document, self.path = document, path
        self.frozen = {layer.dxf.name.lower() for layer in document.layers if layer.is_frozen()}
        self.dark = self.frozen | {layer.dxf.name.lower() for layer in document.layers if layer.is_off()}
        self.left_out: set[str] = set()
        self.blocks: dict[str, Picture] = {}
        self.sizes: dict[str, int] = {}
        self.open: list[str] = []

    def shown(self, layout: Iterable[Any], name: str) -> Picture:
        whole = self._picture(layout)
        if self.dark:
            everything, whole = whole, Picture(windows=whole.windows)
            whole.add(everything, _STILL, self._lit)
        figures = [np.ravel(stroke.points) for stroke in whole.strokes]
        figures += [np.ravel(leader.points) for leader in whole.leaders]
        figures += [np.ravel(measure.ends) for measure in whole.measures]
        figures += [np.array([(*w.at, w.height, w.angle) for w in whole.writings]).ravel()]
        figures += [np.array([(*d.centre, d.radius) for d in whole.discs]).ravel()]
        if not (np.abs(np.concatenate(figures)) < _FARTHEST).all():
            raise ValueError(f"{name} has a coordinate that is no number, or beyond all reason")
        whole.name = name
        return whole

    def _lit(self, layer: str) -> str | None:
        if layer.lower() in self.dark:
            self.left_out.add(layer)
            return None
        return layer

    def _picture(self, entities: Iterable[Any]) -> Picture:
        picture = Picture()
        for entity in entities:
            self._entity(entity, picture)
        return picture

    def _entity(self, entity: Any, into: Picture) -> None:
        kind = entity.dxftype()
        read = getattr(self, f"_read_{kind.lower()}", None)
        if read is None:
            layer = entity.graphic_properties().get("layer", "0") if hasattr(entity, "graphic_properties") else "0"
            into.unread += [(kind, layer)] * (kind not in _SHOW_NOTHING)
        elif not entity.dxf.get("invisible", 0):
            read(entity, into)

    def _read_line(self, entity: Any, into: Picture) -> None:
        dxf = entity.dxf
        into.strokes.append(Stroke(np.array([dxf.start.xyz[:2], dxf.end.xyz[:2]]), dxf.layer))

    def _read_lwpolyline(self, entity: Any, into: Picture) -> None:
        vertices = entity.get_points("xybs")
        width = entity.dxf.const_width or (vertices[0][3] if vertices else 0.0)
        _polyline(entity, [vertex[:3] for vertex in vertices], entity.closed, width, into)

    def _read_polyline(self, entity: Any, into: Picture) -> None:
        if not (entity.is_2d_polyline or entity.is_3d_polyline):
            into.unread.append(("MESH", entity.dxf.layer))
            return
        drawn = [v.dxf for v in entity.vertices if not v.dxf.flags & v.SPLINE_FRAME_CONTROL_POINT]
        vertices = [(dxf.location.x, dxf.location.y, dxf.bulge) for dxf in drawn]
        _polyline(entity, vertices, entity.is_closed, entity.dxf.default_start_width, into)

    def _read_circle(self, entity: Any, into: Picture) -> None:
        centre = entity.ocs().to_wcs(entity.dxf.center)
        into.discs.append(Disc((centre.x, centre.y), abs(entity.dxf.radius), entity.dxf.layer))

    def _read_arc(self, entity: Any, into: Picture) -> None:
        dxf = entity.dxf
        sweep = math.radians((dxf.end_angle - dxf.start_angle) % 360 or 360)
        points = _arc(dxf.center.xyz[:2], dxf.radius, math.radians(dxf.start_angle), sweep)
        into.strokes.append(Stroke(_in_world(entity, points), dxf.layer, smooth=tuple(range(1, len(points) - 1))))

    def _read_spline(self, entity: Any, into: Picture) -> None:
        _curve(paths.make_path(entity), entity.dxf.layer, into)

    _read_ellipse = _read_spline

    def _read_solid(self, entity: Any, into: Picture) -> None:
        into.strokes.append(Stroke(np.array([v.xyz[:2] for v in entity.wcs_vertices()]), entity.dxf.layer, True))

    _read_trace = _read_solid

    def _read_hatch(self, entity: Any, into: Picture) -> None:
        """Only filled circles: they are dots, and other hatches repeat an outline."""
        for outline in paths.from_hatch(entity) if entity.dxf.solid_fill else ():
            points = np.array([point.xyz[:2] for point in outline.approximate(4)]) if len(outline) else ()
            if len(points) > 8:
                centre = (np.min(points, axis=0) + np.max(points, axis=0)) / 2
                radii = np.hypot(*(points - centre).T)
                if radii.min() > 0.95 * radii.max():
                    into.discs.append(Disc(tuple(centre.tolist()), float(radii.max()), entity.dxf.layer, True))

    def _read_text(self, entity: Any, into: Picture) -> None:
        if (writing := texts.of_text(entity, entity.dxf.text)).text:
            into.writings.append(writing)

    def _read_attrib(self, entity: Any, into: Picture) -> None:
        if not entity.is_invisible:
            many = entity.has_embedded_mtext_entity
            lines = texts.of_mtext(entity.virtual_mtext_entity()) if many else [texts.of_text(entity, entity.dxf.text)]
            into.writings += [replace(line, tag=entity.dxf.tag or "?") for line in lines]

    def _read_attdef(self, entity: Any, into: Picture) -> None:
        """In a block it is seen only if constant: an attribute takes its place."""
        if entity.is_const or not self.open:
            self._read_attrib(entity, into)

    def _read_mtext(self, entity: Any, into: Picture) -> None:
        into.writings += [line for line in texts.of_mtext(entity) if line.text]

    def _read_leader(self, entity: Any, into: Picture) -> None:
        if len(entity.vertices) > 1:
            into.leaders.append(Leader(np.array([tuple(v)[:2] for v in entity.vertices], float), entity.dxf.layer))

    def _read_multileader(self, entity: Any, into: Picture) -> None:
        lines = [line for leader in entity.context.leaders for line in leader.lines if line.vertices]
        tips = tuple((line.vertices[0].x, line.vertices[0].y) for line in lines)
        parts = [part for part in entity.virtual_entities() if part.dxftype() in ("MTEXT", "INSERT")]
        for i, text in enumerate(self._picture(parts).writings):
            into.writings.append(replace(text, layer=entity.dxf.layer, tips=tips, follows=i > 0))

    _read_mleader = _read_multileader

    def _read_dimension(self, entity: Any, into: Picture) -> None:
        dxf = entity.dxf
        if entity.dimtype in (0, 1) and dxf.hasattr("defpoint2") and dxf.hasattr("defpoint3"):
            feet, on_line = np.array([dxf.defpoint2.xyz[:2], dxf.defpoint3.xyz[:2]]), np.array(dxf.defpoint.xyz[:2])
            angle = math.radians(dxf.angle) if entity.dimtype == 0 else math.atan2(*(feet[1] - feet[0])[::-1])
            along = np.array([math.cos(angle), math.sin(angle)])
            typed = "" if dxf.text == "<>" else texts.plain(dxf.text.replace("\\P", " ").replace("\\X", " "))
            into.measures.append(Measure(on_line + np.outer((feet - on_line) @ along, along), dxf.layer, typed))

    def _read_arc_dimension(self, entity: Any, into: Picture) -> None:
        """Says nothing of bars."""

    _read_large_radial_dimension = _read_arc_dimension

    def _read_acad_table(self, entity: Any, into: Picture) -> None:
        into.add(self._picture(entity.virtual_entities()), _STILL)

    _read_mline = _read_acad_table

    def _read_viewport(self, entity: Any, into: Picture) -> None:
        dxf = entity.dxf
        if dxf.id != 1 and dxf.height > 0 and dxf.view_height > 0 and not dxf.flags & VSF_TURN_VIEWPORT_OFF:
            scale = dxf.view_height / dxf.height
            x, y = (dxf.view_center_point + dxf.view_target_point).xyz[:2]
            a, b = dxf.width * scale / 2, dxf.view_height / 2
            frozen = frozenset(name.lower() for name in entity.frozen_layers)
            into.windows.append(Viewport((x - a, y - b, x + a, y + b), scale, dxf.center.xyz[:2], frozen))

    def _read_insert(self, entity: Any, into: Picture) -> None:
        layer = entity.dxf.layer
        if layer.lower() in self.frozen:
            self.left_out.add(layer)
            return
        if len(into) + self._size(entity.dxf.name) * entity.mcount > MOST_ITEMS:
            raise InputError(
                f"{self.path}: has more than {MOST_ITEMS} lines and texts once its blocks are exploded. "
                "Save the part that is needed as a file of its own (WBLOCK)."
            )
        block = self._block(entity.dxf.name)
        for one in entity.multi_insert() if entity.mcount > 1 else [entity]:
            matrix = one.matrix44()
            rows = np.array([matrix.get_row(i)[:2] for i in (0, 1, 3)])
            into.add(block, rows, lambda name: layer if name == "0" else name)
            for i, text in enumerate(self._picture(one.attribs).writings):
                into.writings.append(replace(text, follows=i > 0))

    def _size(self, name: str, depth: int = 0) -> int:
        """How many entities a block stands for. They are counted first, as there could be no end of them."""
        if name not in self.sizes:
            if depth >= DEEPEST:
                raise ValueError(f"the block {name} contains itself, or lies more than {DEEPEST} blocks deep")
            self.sizes[name] = 1 + sum(
                self._size(each.dxf.name, depth + 1) * each.mcount if isinstance(each, Insert) else 1
                for each in self.document.blocks.get(name) or ()
            )
        return self.sizes[name]

    def _block(self, name: str) -> Picture:
        if name not in self.blocks:
            block = self.document.blocks.get(name)
            self.open.append(name)
            self.blocks[name] = self._picture(block or ())
            self.open.pop()
            if block is None or (block.block is not None and block.block.is_xref):
                self.blocks[name].unread.append((f"external or missing block {name}", "0"))
        return self.blocks[name]


def _arc(centre: Any, radius: float, start: float, sweep: float) -> Floats:
    angles = start + np.linspace(0, sweep, max(math.ceil(abs(sweep) / _FACET - 1e-9), 4) + 1)
    return np.asarray(np.array(tuple(centre)) + radius * np.column_stack([np.cos(angles), np.sin(angles)]))


def _in_world(entity: Any, points: Floats) -> Floats:
    """A mirrored entity keeps its coordinates and turns its axes over."""
    ocs = entity.ocs()
    return points @ np.array([ocs.ux.xyz[:2], ocs.uy.xyz[:2]]) if ocs.transform else points


def _polyline(entity: Any, vertices: list[Any], closed: bool, width: float, into: Picture) -> None:
    if len(vertices) < 2:
        return
    layer, corners = entity.dxf.layer, np.array(vertices, dtype=float)
    if closed and len(vertices) == 2 and np.allclose(np.abs(corners[:, 2]), 1):  # as DONUT makes them
        a, b = _in_world(entity, corners[:, :2])
        radius = math.dist(a, b) / 2
        into.discs.append(Disc(tuple(((a + b) / 2).tolist()), radius + width / 2, layer, width > 0))
        return
    points, smooth = corners[:, :2], tuple[int, ...]()
    if corners[:, 2].any():
        parts = []
        for i, (x, y, bulge) in enumerate(vertices):
            after = vertices[(i + 1) % len(vertices)][:2]
            if abs(bulge) > 1e-9 and (closed or i + 1 < len(vertices)) and tuple(after) != (x, y):
                centre, _, _, radius = bulge_to_arc((x, y), after, bulge)
                parts.append(_arc(centre, radius, math.atan2(y - centre.y, x - centre.x), 4 * math.atan(bulge))[:-1])
            else:
                parts.append(points[i : i + 1])
        points = np.concatenate(parts)
        smooth = tuple(np.flatnonzero(np.concatenate([np.arange(len(part)) for part in parts])).tolist())
    into.strokes.append(Stroke(_in_world(entity, points), layer, bool(closed), smooth))


def _curve(curve: Any, layer: str, into: Picture) -> None:
    if len(curve):
        size = np.ptp([point.xyz[:2] for point in curve.control_vertices()], axis=0).max()
        points = np.array([point.xyz[:2] for point in curve.flattening(max(size / 1000, 1e-9), 4)])
        smooth = tuple(range(not curve.is_closed, len(points) - 1))
        into.strokes.append(Stroke(points[:-1] if curve.is_closed else points, layer, curve.is_closed, smooth))
