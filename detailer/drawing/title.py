"""What every sheet has: the frame, the title block with its revision table, and any stamp."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from detailer.drawing import lettering
from detailer.drawing.primitives import Circle, Item, Line, Symbol, Text, rectangle
from detailer.drawing.wording import Words
from detailer.geometry.arrays import Box, Point
from detailer.model.issued import Revision
from detailer.model.style import REVISION_ROW, DrawnBlock, Lettering, fields_in, style_in_force, symbol_file

BLOCK = "TITLE_BLOCK"
_STAMP = 24.0
_PAD = 1.5

Cell = Mapping[str, Any]
Field = tuple[str, Text]


def papers() -> list[tuple[str, Point]]:
    """From the smallest."""
    sizes = symbol_file("title_block")["papers"]
    return sorted(((name, (float(w), float(h))) for name, (w, h) in sizes.items()), key=lambda paper: paper[1])


def frame_box(size: Point) -> Box:
    left, other = (float(symbol_file("title_block")[key]) for key in ("binding_margin", "margin"))
    return left, other, size[0] - other, size[1] - other


def block_size(stamped: bool) -> Point:
    """Of all that stands in the lower right corner."""
    drawn = style_in_force().block
    corners = [(x + w, y + h) for x, y, w, h in (cell["box"] for cell in _cells())] + ([drawn.size] if drawn else [])
    return max(x for x, _ in corners), max(y for _, y in corners) + (_STAMP if stamped else 0)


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


def with_revisions(items: Sequence[Item], revisions: Sequence[Revision]) -> tuple[Item, ...]:
    """A sheet's items with the last revision in its title block, and as many as fit in the table, oldest lowest."""
    values, named = {"revision": revisions[-1].name}, _named(_cells(), style_in_force().block)
    room = max((int(found[2]) for name in named if (found := REVISION_ROW.fullmatch(name))), default=1)
    for i, row in enumerate(revisions[-room:], 1):
        values |= {f"revision_{i}": row.name, f"change_{i}": row.note}
        values |= {f"changed_by_{i}": row.by, f"changed_on_{i}": row.date}
    filled = _fields(values)

    def revised(block: Symbol) -> Symbol:
        both = zip(block.fields, filled, strict=True)
        return replace(block, fields=tuple(new if changes else old for old, (new, changes) in both))

    return tuple(revised(item) if isinstance(item, Symbol) and item.name == BLOCK else item for item in items)


def own_texts(items: Sequence[Item]) -> list[str]:
    """What a sheet's title block says, but for its revisions."""
    block = next(item for item in items if isinstance(item, Symbol) and item.name == BLOCK)
    return [text.string for (_, text), (_, revised) in zip(block.fields, _fields({}), strict=True) if not revised]


def _is_revision(name: str) -> bool:
    return name == "revision" or bool(REVISION_ROW.fullmatch(name))


def _named(cells: Sequence[Cell], drawn: DrawnBlock | None) -> set[str]:
    """The fields that have a place."""
    own = {name for text in drawn.texts for name in fields_in(text.field)} if drawn else set()
    return own | {cell["field"] for cell in cells if "field" in cell}


def _cells() -> list[Cell]:
    """A block that has no revision table of its own gets the program's on top of it."""
    data, drawn = symbol_file("title_block"), style_in_force().block
    cells = [] if drawn else data["cells"]
    if "revision_1" in _named(cells, drawn):
        return list(cells)
    boxes = [(0, 0, *drawn.size)] if drawn else [cell["box"] for cell in cells]
    width, top = max(x + w for x, _, w, _ in boxes), max(y + h for _, y, _, h in boxes)
    wide = width / max(x + w for x, _, w, _ in (cell["box"] for cell in data["revision_table"]))
    above = ((cell, cell["box"]) for cell in data["revision_table"])
    return [*cells, *(cell | {"box": (x * wide, top + y, w * wide, h)} for cell, (x, y, w, h) in above)]


def _title_block(at: Point, values: Mapping[str, str], words: Words) -> Symbol:
    figure: list[Line | Circle | Text] = []
    if drawn := style_in_force().block:
        figure += [Line(points, "table") for points in drawn.strokes]
        figure += [Circle(centre, radius, "table") for centre, radius in drawn.circles]
        figure += [Text(t.at, t.string, "text", t.height, t.align, t.angle) for t in drawn.texts if not t.tag]
    else:
        figure.append(rectangle((0, 0, *block_size(False)), "frame"))
    for cell in _cells():
        x, y, w, h = cell["box"]
        figure.append(rectangle((x, y, x + w, y + h), "table"))
        if "caption" in cell:
            string, tall = lettering.fitted(words(f"title.{cell['caption']}"), w - 2 * _PAD, 1.8)
            figure.append(Text((x + _PAD, y + h - 2.1), string, "text", tall))
    return Symbol(BLOCK, at, "frame", tuple(figure), tuple(field for field, _ in _fields(values)))


def _fields(values: Mapping[str, str]) -> list[tuple[Field, bool]]:
    """Always the same attributes in the same order, each with whether it tells of a revision."""
    style, found = style_in_force(), list[tuple[Field, bool]]()
    for stack in _stacks(style.block.texts if style.block else ()):
        first, revised = stack[0], any(map(_is_revision, fields_in(stack[0].field)))
        value = first.field.format_map(defaultdict(str, values)) if first.field else first.string
        lines = _lines(value, min(each.room for each in stack), first.height, len(stack))
        for each, (string, tall) in zip(stack, lines, strict=True):
            found.append(((each.tag, Text(each.at, string, "text", tall, each.align, each.angle)), revised))
    for cell in (cell for cell in _cells() if "field" in cell):
        (x, y, w, h), count = cell["box"], cell.get("lines", 1)
        h -= 3.4 * ("caption" in cell)
        lines = _lines(values.get(cell["field"], ""), w - 2 * _PAD, cell.get("height", 2.5), count)
        for i, (string, tall) in enumerate(lines):
            tag = cell["field"].upper() + (f"_{i + 1}" if i else "")
            text = Text((x + _PAD, y + h - (i + 0.5) * h / count), string, "text", tall)
            found.append(((tag, text), _is_revision(cell["field"])))
    return found


def _stacks(texts: Sequence[Lettering]) -> list[list[Lettering]]:
    """Attributes of one field that stand right under each other share its text as lines."""
    stacks: list[list[Lettering]] = []
    for text in sorted((text for text in texts if text.tag), key=lambda text: -text.at[1]):
        for stack in stacks if text.field else ():
            (x, y), over = text.at, stack[-1]
            if over.field == text.field and abs(over.at[0] - x) < over.height and over.at[1] - y < 3 * over.height:
                stack.append(text)
                break
        else:
            stacks.append([text])
    return stacks


def _lines(value: str, room: float, height: float, count: int) -> list[tuple[str, float]]:
    """Exactly `count` lines with their heights, as large as the cell allows."""
    while len(lines := lettering.wrapped(value, room, height)) > count > 1 and height > lettering.LEAST_HEIGHT:
        height = max(lettering.LEAST_HEIGHT, round(height - 0.2, 1))
    lines = [*lines[: count - 1], " ".join(lines[count - 1 :]), *[""] * count][:count] if count > 1 else [value]
    return [lettering.fitted(line, room, height) for line in lines]
