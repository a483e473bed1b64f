"""Sheet primitives as the text of DXF entities.

ezdxf makes the document round them. It would take ten times as long over the entities themselves.
"""

import re
from collections.abc import Iterable
from functools import lru_cache

from detailer.drawing.lettering import width
from detailer.drawing.primitives import Circle, Dimension, Dots, Item, Line, Symbol, Text
from detailer.export.dxf_tables import STYLE, Resources, safe_name
from detailer.export.plot import on_baseline
from detailer.geometry.arrays import Point

_ALIGN = {"left": 0, "centre": 1, "right": 2}
_MIDDLE = 2
_ROTATED_WITH_OWN_BLOCK_AND_TEXT_PLACE = 32 | 128
_ANONYMOUS, _WITH_ATTRIBUTES = 1, 2
_NO_JOIN = "\u200c"
_CODES = re.compile(r"%(?=[%<])|\\(?=[UuMm]\+)")
_POINT_CODES = [(f" 1{index}\n", f"\n 2{index}\n", f"\n 3{index}\n0\n") for index in range(5)]
"""What stands before x, before y and after it, for each of an entity's points."""
_BREAKS = re.compile(r"[\x00-\x1f]")


@lru_cache(maxsize=4096)
def literal(string: str) -> str:
    """Text that CAD shows as typed: a sign of no width breaks up %%d, %<field>% and \\U+00C4."""
    return _CODES.sub(lambda found: found[0] + _NO_JOIN, _BREAKS.sub(" ", string)).replace("^", "^ ")


class EntityWriter:
    """Adds to `out` for the layout or block `owner`, with paper's origin at `origin` and its mm `scale` long."""

    def __init__(
        self,
        resources: Resources,
        out: list[str],
        owner: str,
        origin: Point = (0, 0),
        scale: int = 1,
        on_paper: bool = False,
    ) -> None:
        self.resources, self.out, self.owner, self.origin, self.scale = resources, out, owner, origin, scale
        self.on_paper = on_paper

    def draw(self, items: Iterable[Item]) -> None:
        for item in items:
            match item:
                case Line():
                    self._line(item)
                case Text():
                    self._entity("TEXT", item.layer, f"{self._text(item)}100\nAcDbText\n 73\n{_MIDDLE}\n")
                case Circle():
                    radius = item.radius * self.scale
                    self._entity("CIRCLE", item.layer, f"100\nAcDbCircle\n{self._at(item.centre)} 40\n{radius:.3f}\n")
                case Dots():
                    name = self._dot()
                    for centre in item.centres:
                        self._insert(name, centre, item.radius, item.layer)
                case Dimension():
                    self._dimension(item)
                case Symbol():
                    self._symbol(item)

    def _entity(self, kind: str, layer: str, body: str) -> str:
        """Returns its handle."""
        handle, resources = self.resources.handle(), self.resources
        space = " 67\n1\n" if self.on_paper else ""
        dashes = f" 48\n{self.scale}\n" if layer in resources.dashed else ""
        self.out.append(
            f"  0\n{kind}\n  5\n{handle}\n330\n{self.owner}\n100\nAcDbEntity\n{space}"
            f"  8\n{resources.layers[layer] if layer else 0}\n{dashes}{body}"
        )
        return handle

    def _placed(self, point: Point) -> Point:
        return self.origin[0] + point[0] * self.scale, self.origin[1] + point[1] * self.scale

    def _at(self, point: Point, index: int = 0) -> str:
        (x, y), (left, bottom), (first, second, last) = point, self.origin, _POINT_CODES[index]
        return f"{first}{left + x * self.scale:.3f}{second}{bottom + y * self.scale:.3f}{last}"

    def _text(self, text: Text) -> str:
        return (
            f"100\nAcDbText\n{self._at(_baseline(text))} 40\n{text.height * self.scale:.3f}\n"
            f"  1\n{literal(text.string)}\n 50\n{text.angle:.6f}\n  7\n{STYLE}\n"
            f" 72\n{_ALIGN[text.align]}\n{self._at(text.at, 1)}"
        )

    def _line(self, line: Line) -> None:
        points = line.points
        if len(points) == 2:
            self._entity("LINE", line.layer, f"100\nAcDbLine\n{self._at(points[0])}{self._at(points[1], 1)}")
            return
        corners = "".join([f" 10\n{x:.3f}\n 20\n{y:.3f}\n" for x, y in map(self._placed, points)])
        self._entity(
            "LWPOLYLINE", line.layer, f"100\nAcDbPolyline\n 90\n{len(points)}\n 70\n{line.closed:d}\n{corners}"
        )

    def _insert(self, name: str, at: Point, size: float, layer: str, attributes: bool = False) -> str:
        follow, factor = " 66\n1\n" if attributes else "", f"{size * self.scale:.3f}"
        body = f"100\nAcDbBlockReference\n{follow}  2\n{name}\n{self._at(at)} 41\n{factor}\n 42\n{factor}\n"
        return self._entity("INSERT", layer, body)

    def _dot(self) -> str:
        """The block of a filled circle of radius 1."""
        if "DOT" not in self.resources.names:
            ring = "".join(f" 10\n{x}\n 20\n0\n 42\n1\n" for x in (-0.5, 0.5))
            with self.resources.block("DOT") as (out, owner):
                body = f"100\nAcDbPolyline\n 90\n2\n 70\n1\n 43\n1\n{ring}"
                EntityWriter(self.resources, out, owner)._entity("LWPOLYLINE", "", body)
        return "DOT"

    def _definition(self, symbol: Symbol) -> str:
        key, resources = (symbol.name, symbol.figure), self.resources
        if key not in resources.symbols:
            name = safe_name(symbol.name)
            if name.upper() in {*resources.names, "DOT"}:
                name += f"_{len(resources.symbols) + 1}"
            with resources.block(name, _WITH_ATTRIBUTES if symbol.fields else 0) as (out, owner):
                writer = EntityWriter(resources, out, owner)
                writer.draw(symbol.figure)
                for tag, text in symbol.fields:
                    blank = writer._text(Text(text.at, "", text.layer, text.height, text.align, text.angle))
                    body = f"{blank}100\nAcDbAttributeDefinition\n  3\n{tag}\n  2\n{tag}\n 70\n0\n 74\n{_MIDDLE}\n"
                    writer._entity("ATTDEF", text.layer, body)
            resources.symbols[key] = name
        return resources.symbols[key]

    def _symbol(self, symbol: Symbol) -> None:
        insert = self._insert(self._definition(symbol), symbol.at, 1, symbol.layer, bool(symbol.fields))
        inside = EntityWriter(self.resources, self.out, insert, self._placed(symbol.at), self.scale, self.on_paper)
        for tag, text in symbol.fields:
            body = f"{inside._text(text)}100\nAcDbAttribute\n  2\n{tag}\n 70\n0\n 74\n{_MIDDLE}\n"
            inside._entity("ATTRIB", text.layer, body)
        if symbol.fields:
            inside._entity("SEQEND", symbol.layer, "")

    def _dimension(self, dimension: Dimension) -> None:
        """Its picture is drawn from the primitive, so that the figure keeps the place found for it."""
        name, lines = f"*D{len(self.resources.names) + 1}", dimension.lines
        with self.resources.block(name, _ANONYMOUS) as (out, owner):
            EntityWriter(self.resources, out, owner, self.origin, self.scale).draw([*lines, dimension.figure])
        body = (
            f"100\nAcDbDimension\n280\n0\n  2\n{name}\n  3\n{self.resources.dimension_style(self.scale)}\n"
            f"{self._at(lines[0].points[1])}{self._at(dimension.figure.at, 1)}"
            f" 70\n{_ROTATED_WITH_OWN_BLOCK_AND_TEXT_PLACE}\n 71\n5\n  1\n<>\n"
            f"100\nAcDbAlignedDimension\n{self._at(dimension.start, 3)}{self._at(dimension.end, 4)}"
            f" 50\n{dimension.angle:.6f}\n100\nAcDbRotatedDimension\n"
        )
        self._entity("DIMENSION", dimension.layer, body)


def _baseline(text: Text) -> Point:
    """About where the text starts, for readers that go by this point and not by the alignment."""
    return on_baseline(text, _ALIGN[text.align] / 2 * 0.88 * width(text.string, text.height))
