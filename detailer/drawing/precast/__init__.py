"""The production drawing of a precast wall."""

from functools import cache

from detailer.drawing import style
from detailer.drawing.precast.arranging import WallSheet, arranged
from detailer.drawing.precast.elevations import dimensioned, meshes, reinforcement
from detailer.drawing.precast.lists import bent_bars, column
from detailer.drawing.precast.sections import cuts_of, section
from detailer.drawing.primitives import DrawingSet, Sheet
from detailer.drawing.title import block_size, frame_box, papers, sheet_items
from detailer.drawing.wording import Words
from detailer.model.element import Element
from detailer.model.precast import WallSpec
from detailer.model.spec import ProjectInfo

_SCALES = (20, 25, 50, 100)
_LARGEST = 185.0, 120.0
"""mm on paper of the concrete in the reinforcement's elevation."""
_LARGEST_OUTLINE = 172.0, 80.0


def draw_wall(element: Element, info: ProjectInfo) -> DrawingSet:
    """One sheet. The views are drawn smaller if that keeps it so; only what still finds no room gets another."""
    production = element.production
    assert production
    words, wall, (paper, size) = Words(info.language), production.wall, papers()[0]
    frame, block = frame_box(size), block_size(not element.holds)
    texts = column(element, production, words, frame[3] - frame[1] - block[1] - 3)
    cuts, others = cuts_of(wall), bent_bars(element, words)
    sheets_of_mesh = cache(lambda scale: meshes(production, scale, words))
    outline = cache(lambda scale: dimensioned(element, production, cuts, scale, words))
    bars = cache(lambda scale: reinforcement(element, wall, scale, words))
    sections = cache(lambda scale: [section(element, wall, cut, scale, words) for cut in cuts])
    tried: list[list[WallSheet]] = []
    for a, b, c, d in _scales(wall):
        tried.append(arranged([outline(a), bars(b), *sections(c), *sheets_of_mesh(d), *others], texts, frame, block))
        if len(tried[-1]) == 1:
            break
    layouts = min(tried, key=len)
    sheets = []
    for i, placed in enumerate(layouts, 1):
        scales = sorted({each.panel.scale for each in placed if each.panel.scale}, reverse=True)
        values = _title(element, info, words) | {"scales": ", ".join(f"1:{scale}" for scale in scales)}
        values |= {"number": f"{element.id}-{i}", "sheet": f"{i} / {len(layouts)}", "paper": paper}
        sheets.append(
            Sheet(values["number"], paper, size, sheet_items(size, values, not element.holds, words), tuple(placed))
        )
    return DrawingSet(element.id, tuple(sheets), style.pens(), style.font())


def _scales(wall: WallSpec) -> list[tuple[int, int, int, int]]:
    """Of the outline, the bars, the sections and the meshes, the largest first."""
    large, small = (
        next((s for s in _SCALES if wall.length / s <= width and wall.height / s <= height), _SCALES[-1])
        for width, height in (_LARGEST, _LARGEST_OUTLINE)
    )
    small, usual = max(small, 50), max(large, 50)
    sizes = [scale for scale in _SCALES if large <= scale <= usual]
    # Only the bars round openings are worth smaller sections.
    ways = [(10, small), (10, 100), *[(20, 100)] * bool(wall.holes)]
    options = [(small, bars, cut, mesh) for bars in sizes for cut, mesh in ways]
    return list(dict.fromkeys([*options, (small, usual, 20, 100), (100, usual, 10, 100), (100, usual, 20, 100)]))


def _title(element: Element, info: ProjectInfo, words: Words) -> dict[str, str]:
    return {
        "project": info.name,
        "address": info.address,
        "kind": words("precast.drawing"),
        "element": element.id + words("title.copies", count=element.count),
        "content": words("precast.content", id=element.id),
        "designer": info.designer,
        "checker": info.checker,
        "date": info.date,
        "job": info.number,
    }
