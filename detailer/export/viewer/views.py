"""Where the plans and elevations lie on the sheets, so that the page can lay bars and maps over them."""

from dataclasses import dataclass
from typing import Any

from detailer.drawing.primitives import DrawingSet, Item, Placed, Sheet


@dataclass(frozen=True)
class SheetViews:
    """All that the page needs of a sheet besides its picture. It is small, and so cheap to pass between processes."""

    number: str
    paper: str
    marks: tuple[str, ...]
    views: tuple[dict[str, Any], ...]


def views_of(drawings: DrawingSet) -> tuple[SheetViews, ...]:
    return tuple(
        SheetViews(
            sheet.number,
            sheet.paper,
            _marks(tuple(item for placed in sheet.panels if placed.panel.scale for item in placed.panel.items)),
            tuple(_view(sheet, placed) for placed in sheet.panels if placed.panel.view and placed.panel.scale),
        )
        for sheet in drawings.sheets
    )


def _marks(items: tuple[Item, ...]) -> tuple[str, ...]:
    return tuple(sorted({getattr(item, "mark", "") for item in items} - {""}))


def _view(sheet: Sheet, placed: Placed) -> dict[str, Any]:
    """In the SVG's millimetres, with y down. `origin` is the plate's."""
    panel, (x, y), height = placed.panel, placed.at, sheet.size[1]
    assert panel.view
    return {
        "plate": panel.view.plate,
        "faces": panel.view.faces,
        "window": panel.view.window and [round(value) for value in panel.view.window],
        "scale": panel.scale,
        "origin": [round(x - panel.box[0], 2), round(height - y + panel.box[1], 2)],
        "box": [round(value, 2) for value in (x, height - y - panel.size[1], *panel.size)],
        "marks": _marks(panel.items),
    }
