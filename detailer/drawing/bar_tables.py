"""The tables of bars: of edges, of walls that have no elevation, of sleeves, and of stepped bars."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from detailer.drawing.bar_sets import EdgeName, TabulatedBars, faces_text
from detailer.drawing.callouts import depth_text
from detailer.drawing.lettering import one_line
from detailer.drawing.page import COLUMN, Cell, Page, column_widths, even_parts
from detailer.drawing.primitives import SOME_SHEET, Panel, TableRow
from detailer.drawing.setting_out import TOLERANCE, origin_of, range_text
from detailer.drawing.sleeves import SleeveBars
from detailer.drawing.stepped_bars import SteppedBars
from detailer.drawing.wording import Words
from detailer.model.plate import Plate

NONE = "–"
_MOST_ROWS = 50
"""In one panel."""
_WIDEST = {
    "part": 42.0, "edge": 58.0, "place": 78.0, "sleeve": 52.0, "x": 52.0, "y": 32.0, "diameter": 28.0, "starts": 50.0,
    "lengths": 80.0,
}  # fmt: skip
"""The mm of a column, beyond which its cells are broken into lines."""
_NO_SLEEVE_BARS = {"mark": NONE} | dict.fromkeys(("bars", "direction", "place", "ends", "depth"), "")


@dataclass(frozen=True)
class _Entry:
    """One row. Its cells are by the keys of their heads."""

    subject: dict[str, str]
    """What the bars belong to. These cells are written only where they differ from the row above."""
    cells: dict[str, str]


def edge_table(
    title: str, sets: Sequence[TabulatedBars], detail_of: Callable[[TabulatedBars], str], words: Words
) -> list[Panel]:
    """`detail_of` gives the name of the typical detail that shows a set, or nothing."""
    entries = []
    for bars in sets:
        edges = "; ".join(edge_text(bars.plate, edge, words) for edge in bars.edges) or words("tables.field")
        places = bars.places or bars.ends
        cells = {
            "kind": words(f"roles.{bars.role}"),
            "mark": bars.mark,
            "bars": bars.callout(words),
            "place": places.text if places else "",
            "from_edge": _from_edge(bars),
            "depth": _depth(bars),
        }
        entries.append(_Entry(_part(bars.plate, words) | {"edge": edges, "detail": detail_of(bars) or NONE}, cells))
    return _panels(title, _shared_by_parts(entries), words)


def wall_table(sets: Sequence[TabulatedBars], words: Words) -> list[Panel]:
    entries = [_Entry(_part(bars.plate, words), _placed(bars, words)) for bars in sets]
    return _panels(words("tables.walls"), _shared_by_parts(entries), words)


def sleeve_table(sleeves: Sequence[SleeveBars], detail: str, words: Words) -> list[Panel]:
    """`detail` is the name of the typical detail of those that have bars."""
    entries = []
    for each in sleeves:
        centres = [hole.polygon.centroid.coords[0] - origin_of(each.plate) for hole in each.holes]
        subject = _part(each.plate, words) | {
            "sleeve": "; ".join(one_line(hole.name) for hole in each.holes),
            "diameter": _figures([hole.size for hole in each.holes]),
            "x": _figures([x for x, _ in centres]),
            "y": _figures([y for _, y in centres]),
            "detail": detail if each.sets else NONE,
        }
        rows = [_placed(bars, words) | {"depth": _depth(bars)} for bars in each.sets]
        entries += [_Entry(subject, cells) for cells in rows or [_NO_SLEEVE_BARS]]
    return _panels(words("tables.sleeves"), entries, words)


def stepped_table(rows: Sequence[SteppedBars], words: Words) -> list[Panel]:
    entries = []
    for bars in rows:
        cells = {
            "mark": bars.mark,
            "face": faces_text(bars.plate, bars.faces, words),
            "place": bars.places.text,
            "starts": f"{'xy'[bars.axis]} {_in_order(bars.starts)}",
            "lengths": _in_order(bars.lengths),
        }
        entries.append(_Entry(_part(bars.plate, words), cells))
    return _panels(words("tables.stepped"), entries, words)


def _placed(bars: TabulatedBars, words: Words) -> dict[str, str]:
    """The cells of bars along x or y that no edge places."""
    assert bars.places and bars.ends
    cells = {"mark": bars.mark, "bars": bars.callout(words), "direction": _direction_text(bars, words)}
    return cells | {"place": bars.places.text, "ends": bars.ends.text}


def _in_order(values: Sequence[int]) -> str:
    """As in "1200, 3×1300, 1400"; or one figure for all."""
    runs = [(len(list(alike)), value) for value, alike in groupby(values)]
    return ", ".join(f"{count}×{value}" if count > 1 and len(runs) > 1 else str(value) for count, value in runs)


def edge_text(plate: Plate, edge: EdgeName, words: Words) -> str:
    if edge.opening:
        name = one_line(edge.name)
    else:
        name = words.plate(edge.name) if plate.jointed else words("notes.edge", name=edge.name)
    return f"{name}, {words(f'tables.{edge.side}')}" if edge.side else name


def _direction_text(bars: TabulatedBars, words: Words) -> str:
    return words(f"short.{('hv' if bars.plate.wall else 'xy')[bars.axis or 0]}")


def _part(plate: Plate, words: Words) -> dict[str, str]:
    return {"part": words.plate(plate.id)} if plate.jointed else {}


def _from_edge(bars: TabulatedBars) -> str:
    if not bars.places:
        return ", ".join(map(str, bars.from_edge))
    least, most = bars.from_edge
    return range_text(least if most - least > TOLERANCE else most, most)


def _depth(bars: TabulatedBars) -> str:
    """Bars inside the meshes that work in bending have that of each face. Those in a joint need only the greater."""
    if bars.role == "sleeve" or (bars.role == "edge" and not bars.plate.jointed):
        return depth_text(bars.plate, bars.groups)
    return "" if bars.depth is None else str(bars.depth)


def _figures(values: Sequence[float]) -> str:
    """One for each, or one for all."""
    figures = [str(round(value)) for value in values]
    return "; ".join(figures if len(set(figures)) > 1 else figures[:1])


def _shared_by_parts(entries: Sequence[_Entry]) -> list[_Entry]:
    """Parts whose rows are all alike have them once."""
    blocks: list[tuple[list[str], list[_Entry]]] = []
    for part, own in groupby(entries, lambda entry: entry.subject.get("part", "")):
        rows = [_Entry(entry.subject | {"part": ""}, entry.cells) for entry in own]
        if alike := next((parts for parts, others in blocks if others == rows), None):
            alike.append(part)
        else:
            blocks.append(([part], rows))
    return [
        _Entry({"part": ""} | row.subject | {"part": "; ".join(parts)}, row.cells)
        for parts, rows in blocks
        for row in rows
    ]


def _panels(title: str, entries: Sequence[_Entry], words: Words) -> list[Panel]:
    if not entries:
        return []
    filled = [entry.subject | entry.cells for entry in entries]
    keys = [key for key in filled[0] if any(row[key] for row in filled)]
    head = [words(f"tables.{key}") for key in keys]
    natural = column_widths([head, *([_text(_cell(key, row[key])) for key in keys] for row in filled)])
    widths = [min(width, _WIDEST.get(key, width)) for key, width in zip(keys, natural, strict=True)]
    spare = max(COLUMN - sum(widths), 0) / len(widths)
    widths, panels = [width + spare for width in widths], list[Panel]()
    for some in even_parts(entries, _MOST_ROWS):
        heading = words("tables.continued", name=title) if panels else title
        page, marks = Page(heading, sum(widths)), [entry.cells["mark"].strip(NONE) for entry in some]
        rows = [_written(entry, above) for entry, above in zip(some, [None, *some], strict=False)]
        boxes = page.grid([head, *([_cell(key, row[key]) for key in keys] for row in rows)], widths, marks)
        # Details are renumbered with no change to the bars.
        said = [tuple(text for key, text in (e.subject | e.cells).items() if key != "detail") for e in some]
        panels.append(replace(page.panel(), name=title, rows=tuple(map(TableRow, said, marks, boxes))))
    return panels


def _written(entry: _Entry, above: _Entry | None) -> dict[str, str]:
    """Without the cells that are as in the row above."""
    if above and above.subject == entry.subject:
        return dict.fromkeys(entry.subject, "") | entry.cells
    same_part = above and above.subject.get("part") == entry.subject.get("part")
    return entry.subject | entry.cells | ({"part": ""} if same_part else {})


def _cell(key: str, text: str) -> Cell:
    """A detail is named with its sheet."""
    return (f"{text}/{SOME_SHEET}", text) if key == "detail" and text not in ("", NONE) else text


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else cell[0]
