"""The layers, styles and blocks of a DXF document, and the places in it that entities' text goes to."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from ezdxf.document import Drawing
from ezdxf.layouts.layout import Layout

from detailer.drawing import primitives
from detailer.drawing.primitives import DrawingSet

STYLE = "DETAILER"
_PLACE_HOLDER = re.compile(r"  0\nPOINT\n  5\n(\w+)\n(?:(?!  0\n).*\n.*\n)*")
_RECORD_COUNT = re.compile(r"(  0\nTABLE\n  2\nBLOCK_RECORD\n(?:.*\n.*\n)*? 70\n)(\d+)")


def safe_name(name: str) -> str:
    """A name that a layer, block or layout may have. Its end is kept, since a sheet's number is there."""
    return re.sub(r'[<>/\\":;?*|=,`^\x00-\x1f]', "_", name).strip()[-200:] or "_"


class Resources:
    """The tables and blocks of a document."""

    def __init__(self, document: Drawing, drawing: DrawingSet) -> None:
        self.document = document
        self.layers = {key: safe_name(pen.name) for key, pen in drawing.pens}
        self.handle = document.entitydb.handles.next
        self.symbols: dict[object, str] = {}
        self.names: set[str] = set()
        """Of the blocks, in capitals."""
        self._records: list[str] = []
        self._blocks: list[str] = []
        self._layouts: dict[str, list[str]] = {}
        document.styles.add(STYLE, font=drawing.font)
        document.header["$TEXTSTYLE"] = STYLE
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
        name = f"{STYLE}-{scale}"
        if name not in self.document.dimstyles:
            settings = {
                "dimscale": scale,
                "dimlfac": 1,
                "dimdec": 0,
                "dimtxsty": STYLE,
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

    def entities(self, layout: Layout) -> list[str]:
        """Where the text of a layout's entities is gathered. A point holds its place in the document."""
        return self._layouts.setdefault(layout.add_point((0, 0)).dxf.handle, [])

    @contextmanager
    def block(self, name: str, flags: int = 0) -> Iterator[tuple[list[str], str]]:
        """Yields the list for a new block's entities, and the handle of their owner."""
        record, table = self.handle(), self.document.block_records.head.dxf.handle
        self.names.add(name.upper())
        self._records.append(
            f"  0\nBLOCK_RECORD\n  5\n{record}\n330\n{table}\n100\nAcDbSymbolTableRecord\n"
            f"100\nAcDbBlockTableRecord\n  2\n{name}\n340\n0\n 70\n0\n280\n1\n281\n0\n"
        )
        common = f"330\n{record}\n100\nAcDbEntity\n  8\n0\n100\n"
        out = [
            f"  0\nBLOCK\n  5\n{self.handle()}\n{common}AcDbBlockBegin\n"
            f"  2\n{name}\n 70\n{flags}\n 10\n0\n 20\n0\n 30\n0\n  3\n{name}\n  1\n\n"
        ]
        yield out, record
        self._blocks += [*out, f"  0\nENDBLK\n  5\n{self.handle()}\n{common}AcDbBlockEnd\n"]

    def completed(self, text: str) -> str:
        """The document as ezdxf wrote it, with the blocks and the entities put in."""
        text = _RECORD_COUNT.sub(lambda found: f"{found[1]}{int(found[2]) + len(self._records)}", text, count=1)
        for start, end, parts in (("BLOCK_RECORD", "ENDTAB", self._records), ("BLOCKS", "ENDSEC", self._blocks)):
            at = text.index(f"  0\n{end}\n", text.index(f"  2\n{start}\n"))
            text = "".join([text[:at], *parts, text[at:]])
        return _PLACE_HOLDER.sub(lambda found: "".join(self._layouts[found[1]]), text)
