"""A copy of anyone's drawing, with a check's clouds and notes on layers of their own."""

import io
import statistics
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import shapely
from ezdxf.document import Drawing
from ezdxf.entities.dxfgfx import DXFGraphic
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts.layout import Layout
from ezdxf.lldxf.tagwriter import TagWriter

from detailer.drawing.marking import FAILS, UNREAD, Ground, Marks, Note, list_of, marks_of
from detailer.drawing.primitives import TEXT_HEIGHT, Line
from detailer.export.dxf_entities import literal
from detailer.geometry.arrays import Box
from detailer.inputs.dxf import Picture, Scan
from detailer.inputs.dxf.entities import scan_of
from detailer.inputs.dxf.opening import open_drawing, reading
from detailer.model.inspection import MODEL_SPACE

_COLOURS = {FAILS: 1, UNREAD: 30}
_STYLE = FAILS
_R12 = "AC1009"
_HANDLE_SEED = "\n$HANDSEED\n  5\n{}\n"
"""Where the header gives the next free handle."""


class Copies:
    """Reads each drawing once, for the check and for its copy. An earlier check's marks are left out of both."""

    def __init__(self, keep: bool) -> None:
        self._keep = keep
        self._opened: dict[Path, tuple[Drawing, Scan]] = {}
        self._prepared: dict[Path, _UnmarkedCopy] = {}

    def scan(self, path: Path) -> Scan:
        return self._open(path)[1]

    def _open(self, path: Path) -> tuple[Drawing, Scan]:
        if path in self._opened:
            return self._opened[path]
        document = open_drawing(path)
        with reading(path):
            for layout in document.layouts:
                for entity in [e for e in layout if e.dxf.is_supported("layer") and e.dxf.layer.upper() in _COLOURS]:
                    layout.delete_entity(entity)
        opened = document, scan_of(document, path)
        if self._keep:
            self._opened[path] = opened
        return opened

    def prepare(self, path: Path) -> None:
        """Does the slow part of a copy, which needs no notes."""
        if path not in self._prepared:
            document, scan = self._open(path)
            with reading(path):
                self._prepared[path] = _UnmarkedCopy(document, scan)
            self._opened.pop(path, None)

    def marked(self, path: Path, heading: Sequence[str], notes: Sequence[Note]) -> bytes:
        """As a text DXF of the drawing's own version and code page."""
        self.prepare(path)
        with reading(path):
            return self._prepared.pop(path).marked(heading, notes)


class _UnmarkedCopy:
    """A drawing as DXF text, with a stand-in at the end of each layout where its marks will go."""

    def __init__(self, document: Drawing, scan: Scan) -> None:
        self._document, self._scan = document, scan
        _add_resources(document)
        stand_ins = {
            picture.name: document.layouts.get(picture.name).add_text(f"{FAILS} {i}", dxfattribs={"layer": FAILS})
            for i, picture in enumerate((scan.model, *scan.layouts))
        }
        document.write(stream := io.StringIO())
        self._text, self._next_handle = stream.getvalue(), document.header["$HANDSEED"]
        self._stand_ins = {name: self._text_of([entity]) for name, entity in stand_ins.items()}

    def marked(self, heading: Sequence[str], notes: Sequence[Note]) -> bytes:
        document, scan, text = self._document, self._scan, self._text
        for picture in (scan.model, *scan.layouts):
            own = [note for note in notes if note.place and note.place.space == picture.name]
            marks = list(marks_of(own, _ground(picture, scan))) if own else []
            if picture is scan.model:
                marks.append(_list(heading, notes, picture))
            layout = document.layouts.get(picture.name)
            added = [entity for each in marks for entity in _drawn(each, layout)]
            text = text.replace(self._stand_ins[picture.name], self._text_of(added), 1)
        before, after = map(_HANDLE_SEED.format, (self._next_handle, str(document.entitydb.handles)))
        return _encoded(text.replace(before, after, 1), document.output_encoding)

    def _text_of(self, entities: Sequence[DXFGraphic]) -> str:
        """Entities as the whole document's text has them."""
        version, stream = self._document.dxfversion, io.StringIO()
        handles = version > _R12 or bool(self._document.header.get("$HANDLING", 0))
        writer = TagWriter(stream, dxfversion=version, write_handles=handles)
        for entity in entities:
            entity.export_dxf(writer)
        return stream.getvalue()


def _encoded(text: str, encoding: str) -> bytes:
    """ezdxf would write an ä that the code page lacks as \\xe4, which CAD shows as it is."""
    lacking = [sign for sign in set(text) if not sign.encode(encoding, "ignore") and not "\udc80" <= sign <= "\udcff"]
    escapes = {ord(sign): f"\\U+{ord(sign):04X}" if ord(sign) <= 0xFFFF else "?" for sign in lacking}
    return (text.translate(escapes) if escapes else text).encode(encoding, "surrogateescape")


def _add_resources(document: Drawing) -> None:
    if _STYLE not in document.styles:
        document.styles.add(_STYLE, font="arial.ttf")
    for name, colour in _COLOURS.items():
        layer = document.layers.get(name) if name in document.layers else document.layers.add(name, color=colour)
        layer.on()
        layer.thaw()


def _ground(picture: Picture, scan: Scan) -> Ground:
    paths = [np.vstack([s.points, s.points[: s.closed]]) for s in picture.strokes if len(s.points) > 1]
    paths += [measure.ends for measure in picture.measures]
    owners = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
    lines = shapely.linestrings(np.concatenate(paths), indices=owners) if paths else []
    ends = np.reshape([text.ends for text in picture.writings], (-1, 2, 2))
    heights = np.array([text.height for text in picture.writings])[:, None]
    texts = shapely.box(*(ends.min(axis=1) - heights).T, *(ends.max(axis=1) + heights).T)
    figures = shapely.points(np.reshape([measure.ends.mean(axis=0) for measure in picture.measures], (-1, 2)))
    in_model = [window.shows for layout in scan.layouts for window in layout.windows]
    # A note on a layout stays within the frame, and off the views.
    halves = [np.subtract(window.shows[2:], window.shows[:2]) / window.scale / 2 for window in picture.windows]
    views = [
        shapely.box(*(w.centre - half), *(w.centre + half)) for w, half in zip(picture.windows, halves, strict=True)
    ]
    windows = in_model if picture.name == MODEL_SPACE else [_extent(picture)]
    return Ground(shapely.STRtree(lines), shapely.STRtree([*texts, *figures, *views]), windows)


def _extent(picture: Picture) -> Box:
    points = [*(stroke.points for stroke in picture.strokes), *(text.ends for text in picture.writings)]
    every = np.concatenate(points) if points else np.zeros((1, 2))
    (left, low), (right, high) = every.min(axis=0).tolist(), every.max(axis=0).tolist()
    return left, low, right, high


def _list(heading: Sequence[str], notes: Sequence[Note], model: Picture) -> Marks:
    """Its text is as large as the drawing's own."""
    left, _, right, top = _extent(model)
    heights = [text.height for text in model.writings if text.height > 0]
    size = statistics.median(heights) / TEXT_HEIGHT if heights else (right - left) / 400 or 1.0
    return list_of(heading, notes, (left, top), size)


def _drawn(marks: Marks, layout: Layout) -> Iterator[DXFGraphic]:
    """Adds each of their items to a layout."""
    size = marks.size
    for item in marks.items:
        if isinstance(item, Line):
            add = layout.add_polyline2d if layout.doc.dxfversion <= _R12 else layout.add_lwpolyline
            yield add(
                [(x * size, y * size) for x, y in item.points], close=item.closed, dxfattribs={"layer": item.layer}
            )
        else:
            string = literal(item.string.replace("\N{NO-BREAK SPACE}", " "))
            text = layout.add_text(string, height=item.height * size, dxfattribs={"layer": item.layer, "style": _STYLE})
            yield text.set_placement((item.at[0] * size, item.at[1] * size), align=TextEntityAlignment.MIDDLE_LEFT)
