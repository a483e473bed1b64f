"""Sheet primitives as DXF entities, with the layers, styles and blocks that they need."""

import math
import re
from collections.abc import Iterable
from typing import Any

from ezdxf.document import Drawing
from ezdxf.layouts.base import BaseLayout

from detailer.drawing import primitives
from detailer.drawing.lettering import width
from detailer.drawing.primitives import Circle, Dimension, Dots, DrawingSet, Item, Line, Symbol, Text
from detailer.model.geometry import Point

_STYLE = "DETAILER"
_ALIGN = {"left": 0, "centre": 1, "right": 2}
_MIDDLE = 2
_ROTATED_WITH_OWN_BLOCK_AND_TEXT_PLACE = 32 | 128
_NO_JOIN = "\u200c"


def safe_name(name: str) -> str:
    """A name that a layer, block or layout may have. Its end is kept, since a sheet's number is there."""
    return re.sub(r'[<>/\\":;?*|=,`^\x00-\x1f]', "_", name).strip()[-200:] or "_"


def literal(string: str) -> str:
    """Text that CAD shows as typed: a sign of no width breaks up %%d, %<field>% and \\U+00C4."""
    return re.sub(r"%(?=[%<])|\\(?=[UuMm]\+)", lambda found: found[0] + _NO_JOIN, string).replace("^", "^ ")


class Resources:
    """The tables and blocks of a document."""

    def __init__(self, document: Drawing, drawing: DrawingSet) -> None:
        self.document = document
        self.layers = {key: safe_name(pen.name) for key, pen in drawing.pens}
        self._blocks: dict[object, str] = {}
        document.styles.add(_STYLE, font=drawing.font)
        document.header["$TEXTSTYLE"] = _STYLE
        # Dashes are scaled entity by entity, so that model space looks like the sheets.
        document.header["$PSLTSCALE"] = 0
        self.dashed = {key for key, pen in drawing.pens if pen.dashes}
        for key, pen in drawing.pens:
            linetype = safe_name(pen.linetype) if pen.dashes else "Continuous"
            if linetype not in document.linetypes:
                signed = [-length if i % 2 else length for i, length in enumerate(pen.dashes)]
                document.linetypes.add(linetype, [sum(pen.dashes), *signed])
            if self.layers[key] not in document.layers:
                weight = round(100 * pen.weight)
                document.layers.add(
                    self.layers[key], color=pen.colour, linetype=linetype, lineweight=weight, plot=pen.printed
                )

    def dimension_style(self, scale: int) -> str:
        """One that redraws a dimension as it is here, should it be edited."""
        name = f"{_STYLE}-{scale}"
        if name not in self.document.dimstyles:
            settings = {
                "dimscale": scale,
                "dimlfac": 1,
                "dimdec": 0,
                "dimtxsty": _STYLE,
                "dimtxt": primitives.TEXT_HEIGHT,
                "dimtsz": primitives.TICK,
                "dimexo": primitives.EXTENSION_GAP,
                "dimexe": primitives.EXTENSION_OVERRUN,
                "dimgap": 0.9,
                "dimtad": 1,
                "dimtih": 0,
                "dimtoh": 0,
                "dimtofl": 1,
                "dimtmove": 2,
            }
            self.document.dimstyles.new(name, dxfattribs=settings)
        return name

    def dot(self) -> str:
        """A filled circle of radius 1."""
        if "DOT" not in self.document.blocks:
            ring = [(-0.5, 0, 1), (0.5, 0, 1)]
            self.document.blocks.new("DOT").add_lwpolyline(ring, "xyb", close=True, dxfattribs={"const_width": 1})
        return "DOT"

    def block(self, symbol: Symbol) -> str:
        key = symbol.name, symbol.figure
        if key not in self._blocks:
            name = safe_name(symbol.name)
            if name in self.document.blocks:
                name += f"_{len(self._blocks) + 1}"
            block = self.document.blocks.new(name)
            pencil = Pencil(self, block)
            pencil.draw(symbol.figure)
            for tag, text in symbol.fields:
                block.new_entity("ATTDEF", pencil.text(text) | {"tag": tag, "prompt": tag, "text": ""})
            self._blocks[key] = name
        return self._blocks[key]


class Pencil:
    """Draws in one layout or block, with paper's origin at `origin` and its millimetre `scale` long."""

    def __init__(self, resources: Resources, layout: BaseLayout, origin: Point = (0, 0), scale: int = 1):
        self.resources, self.layout, self.origin, self.scale = resources, layout, origin, scale

    def at(self, point: Point) -> Point:
        x, y = self.origin
        return round(x + point[0] * self.scale, 3), round(y + point[1] * self.scale, 3)

    def draw(self, items: Iterable[Item]) -> None:
        for item in items:
            match item:
                case Line():
                    self._line(item)
                case Circle():
                    self.layout.add_circle(self.at(item.centre), item.radius * self.scale, self._on(item.layer))
                case Dots():
                    for centre in item.centres:
                        self._insert(self.resources.dot(), centre, item.radius, item.layer)
                case Text():
                    self.layout.new_entity("TEXT", self.text(item))
                case Dimension():
                    self._dimension(item)
                case Symbol():
                    self._symbol(item)

    def text(self, text: Text) -> dict[str, Any]:
        return {
            "layer": self.resources.layers[text.layer],
            "text": literal(text.string),
            "style": _STYLE,
            "height": round(text.height * self.scale, 3),
            "rotation": text.angle,
            "insert": self.at(_baseline(text)),
            "align_point": self.at(text.at),
            "halign": _ALIGN[text.align],
            "valign": _MIDDLE,
        }

    def _on(self, layer: str) -> dict[str, Any]:
        dashes = {"ltscale": self.scale} if layer in self.resources.dashed else {}
        return {"layer": self.resources.layers[layer], **dashes}

    def _line(self, line: Line) -> None:
        points = [self.at(point) for point in line.points]
        if len(points) == 2:
            self.layout.new_entity("LINE", self._on(line.layer) | {"start": points[0], "end": points[1]})
        else:
            self.layout.add_lwpolyline(points, "xy", close=line.closed, dxfattribs=self._on(line.layer))

    def _insert(self, name: str, at: Point, size: float, layer: str) -> Any:
        factor = round(size * self.scale, 3)
        settings = {"name": name, "insert": self.at(at), "xscale": factor, "yscale": factor}
        return self.layout.new_entity("INSERT", settings | {"layer": self.resources.layers[layer]})

    def _symbol(self, symbol: Symbol) -> None:
        insert = self._insert(self.resources.block(symbol), symbol.at, 1, symbol.layer)
        inside = Pencil(self.resources, self.layout, self.at(symbol.at), self.scale)
        for tag, text in symbol.fields:
            settings = inside.text(text)
            insert.add_attrib(tag, settings.pop("text"), settings.pop("insert"), settings)

    def _dimension(self, dimension: Dimension) -> None:
        """Its picture is drawn from the primitive, so that the figure keeps the place found for it."""
        block, lines = self.resources.document.blocks.new_anonymous_block("D"), dimension.lines
        Pencil(self.resources, block, self.origin, self.scale).draw([*lines, dimension.figure])
        settings = {
            "dimstyle": self.resources.dimension_style(self.scale),
            "geometry": block.name,
            "dimtype": _ROTATED_WITH_OWN_BLOCK_AND_TEXT_PLACE,
            "text": "<>",
            "angle": dimension.angle,
            "defpoint": self.at(lines[0].points[1]),
            "defpoint2": self.at(dimension.start),
            "defpoint3": self.at(dimension.end),
            "text_midpoint": self.at(dimension.figure.at),
        }
        self.layout.new_entity("DIMENSION", settings | self._on(dimension.layer))


def _baseline(text: Text) -> Point:
    """About where the text starts, for readers that go by this point and not by the alignment."""
    back = _ALIGN[text.align] / 2 * 0.88 * width(text.string, text.height)
    c, s = math.cos(math.radians(text.angle)), math.sin(math.radians(text.angle))
    return text.at[0] - back * c + text.height / 2 * s, text.at[1] - back * s - text.height / 2 * c
