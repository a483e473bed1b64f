"""The production drawing of a precast wall."""

from detailer.drawing import style
from detailer.drawing.precast.arranging import Layout, arranged
from detailer.drawing.precast.elevations import dimensioned, meshes, reinforcement
from detailer.drawing.precast.lists import bent_bars, column
from detailer.drawing.precast.sections import cuts_of, section
from detailer.drawing.primitives import DrawingSet, Sheet
from detailer.drawing.title import block_size, frame_box, papers, sheet_items
from detailer.drawing.wording import Words
from detailer.model.brief import ProjectInfo
from detailer.model.element import Element
from detailer.model.precast import Production

_SCALES = (20, 25, 50, 100)
_LARGEST = 172.0, 105.0
"""mm on paper of the concrete in the reinforcement's elevation."""
_LARGEST_OUTLINE = 172.0, 80.0


def draw_wall(element: Element, production: Production, info: ProjectInfo) -> DrawingSet:
    """One sheet. The bars are drawn smaller if that keeps it so; only what still finds no room gets another."""
    words, wall, (paper, size) = Words(info.language), production.wall, papers()[0]
    large, small = (
        next((s for s in _SCALES if wall.length / s <= width and wall.height / s <= height), _SCALES[-1])
        for width, height in (_LARGEST, _LARGEST_OUTLINE)
    )
    cuts, block = cuts_of(wall), block_size(not element.holds)
    outline = dimensioned(element, production, cuts, max(small, 50), words)
    rest = [*(section(element, wall, cut, words) for cut in cuts), *meshes(production, words)]
    frame = frame_box(size)
    texts = column(element, production, words, frame[3] - frame[1] - block[1] - 3)
    layouts: list[Layout] = []
    for scale in dict.fromkeys((large, max(large, 50), max(small, 50))):
        views = [outline, reinforcement(element, wall, scale, words), *rest, *bent_bars(element, words)]
        if len(layouts := arranged(views, texts, frame, block)) == 1:
            break
    sheets = []
    for i, placed in enumerate(layouts, 1):
        scales = sorted({each.panel.scale for each in placed if each.panel.scale}, reverse=True)
        values = _title(element, info, words) | {"scales": ", ".join(f"1:{scale}" for scale in scales)}
        values |= {"number": f"{element.id}-{i}", "sheet": f"{i} / {len(layouts)}", "paper": paper}
        sheets.append(
            Sheet(values["number"], paper, size, sheet_items(size, values, not element.holds, words), tuple(placed))
        )
    return DrawingSet(element.id, tuple(sheets), style.pens(), style.font())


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
