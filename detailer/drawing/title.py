"""What every sheet has: the frame, the title block with its revision table, and any stamp."""

from collections.abc import Mapping

from detailer.drawing import lettering
from detailer.drawing.primitives import Circle, Item, Line, Symbol, Text, rectangle
from detailer.drawing.wording import Words
from detailer.model.geometry import Box, Point
from detailer.model.style import symbol_file

_STAMP = 24.0
_PAD = 1.5


def papers() -> list[tuple[str, Point]]:
    """From the smallest."""
    sizes = symbol_file("title_block")["papers"]
    return sorted(((name, (float(w), float(h))) for name, (w, h) in sizes.items()), key=lambda paper: paper[1])


def frame_box(size: Point) -> Box:
    left, other = (float(symbol_file("title_block")[key]) for key in ("binding_margin", "margin"))
    return left, other, size[0] - other, size[1] - other


def block_size(stamped: bool) -> Point:
    """Of all that stands in the lower right corner."""
    boxes = [cell["box"] for cell in symbol_file("title_block")["cells"]]
    return max(x + w for x, _, w, _ in boxes), max(y + h for _, y, _, h in boxes) + (_STAMP if stamped else 0)


def sheet_items(size: Point, values: Mapping[str, str], stamped: bool, words: Words) -> tuple[Item, ...]:
    frame = frame_box(size)
    width, height = block_size(False)
    left, bottom = frame[2] - width, frame[1]
    items: list[Item] = [rectangle(frame, "frame"), _title_block((left, bottom), values, words)]
    if stamped:
        low, middle = bottom + height + 2, left + width / 2
        items.append(rectangle((left, low, frame[2] - 2, low + _STAMP - 2), "stamp"))
        for key, y, tall in (("stamp", 14.5, 7.0), ("stamp_reason", 4.5, 2.5)):
            string, tall = lettering.fitted(words(f"title.{key}"), width - 10, tall)
            items.append(Text((middle, low + y), string, "stamp", tall, "centre"))
    return tuple(items)


def _title_block(at: Point, values: Mapping[str, str], words: Words) -> Symbol:
    width, height = block_size(False)
    figure: list[Line | Circle | Text] = [rectangle((0, 0, width, height), "frame")]
    fields = []
    for cell in symbol_file("title_block")["cells"]:
        x, y, w, h = cell["box"]
        figure.append(rectangle((x, y, x + w, y + h), "table"))
        if "caption" in cell:
            string, tall = lettering.fitted(words(f"title.{cell['caption']}"), w - 2 * _PAD, 1.8)
            figure.append(Text((x + _PAD, y + h - 2.1), string, "text", tall))
            h -= 3.4
        if "field" in cell:
            count, room = cell.get("lines", 1), w - 2 * _PAD
            lines = _lines(values.get(cell["field"], ""), room, cell.get("height", 2.5), count)
            for i, (string, tall) in enumerate(lines):
                tag = cell["field"].upper() + (f"_{i + 1}" if i else "")
                fields.append((tag, Text((x + _PAD, y + h - (i + 0.5) * h / count), string, "text", tall)))
    return Symbol("TITLE_BLOCK", at, "frame", tuple(figure), tuple(fields))


def _lines(value: str, room: float, height: float, count: int) -> list[tuple[str, float]]:
    """Exactly `count` lines with their heights, as large as the cell allows."""
    while len(lines := lettering.wrapped(value, room, height)) > count and height > lettering.LEAST_HEIGHT:
        height = max(lettering.LEAST_HEIGHT, round(height - 0.2, 1))
    lines = [*lines[: count - 1], " ".join(lines[count - 1 :]), *[""] * count][:count]
    return [lettering.fitted(line, room, height) for line in lines]
