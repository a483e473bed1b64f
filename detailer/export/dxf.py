"""A drawing set as DXF: views at 1:1 in model space, and a layout with locked viewports for each sheet."""

import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

import ezdxf
from ezdxf.document import Drawing
from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Paperspace
from ezdxf.lldxf import const

from detailer.drawing.primitives import Dimension, DrawingSet, Placed, Sheet
from detailer.export.dxf_entities import EntityWriter
from detailer.export.dxf_tables import Resources, safe_name
from detailer.geometry.arrays import Point

_APART = 2000.0
"""Between views in model space."""
_FORMAT = "2"


def dxf_bytes(drawing: DrawingSet, digest: str = "") -> bytes:
    """`digest` is that of the element's input. It goes into the drawing's properties."""
    with _no_clock():
        document = new("R2010", units=4)
        document.header["$MEASUREMENT"] = 1
        document.header["$LWDISPLAY"] = 1
        for key, value in (("FORMAT", _FORMAT), ("ELEMENT", drawing.name.replace("^", "^ ")), ("DIGEST", digest)):
            document.header.custom_vars.append(f"DETAILER_{key}", value)
        resources = _fill(document, drawing)
        # ezdxf lists the classes in the order of a set, which differs from run to run.
        document.classes.add_required_classes(document.dxfversion)
        document.classes.classes = dict(sorted(document.classes.classes.items()))
        stream = io.StringIO()
        document.write(stream)
    return document.encode(resources.completed(stream.getvalue()))


@contextmanager
def _no_clock() -> Iterator[None]:
    """Keeps the time and random identifiers out of the file."""
    options = ezdxf.options  # type: ignore[attr-defined]
    before, options.write_fixed_meta_data_for_testing = options.write_fixed_meta_data_for_testing, True
    try:
        yield
    finally:
        options.write_fixed_meta_data_for_testing = before


def _fill(document: Drawing, drawing: DrawingSet) -> Resources:
    resources, model = Resources(document, drawing), document.modelspace()
    in_model = resources.entities(model)
    top, right = -_APART, 0.0  # clear of the sheets, which some programs draw in model space
    for i, sheet in enumerate(drawing.sheets):
        layout = _layout(document, sheet, first=i == 0)
        on_sheet = resources.entities(layout)
        EntityWriter(resources, on_sheet, layout.layout_key, on_paper=True).draw(sheet.items)
        left = tallest = 0.0
        for placed in sheet.panels:
            panel, (x, y) = placed.panel, placed.at
            if panel.scale is None:
                origin = x - panel.box[0], y - panel.box[1]
                EntityWriter(resources, on_sheet, layout.layout_key, origin, on_paper=True).draw(panel.items)
                continue
            # Each view's own origin falls on whole metres, so that coordinates are easy to read in CAD.
            x0, y0, x1, y1 = (panel.scale * at for at in panel.box)
            origin = round(left - x0, -3), round(top - y1, -3)
            EntityWriter(resources, in_model, model.layout_key, origin, panel.scale).draw(panel.items)
            _viewport(layout, placed, (origin[0] + (x0 + x1) / 2, origin[1] + (y0 + y1) / 2), resources)
            left, tallest = left + x1 - x0 + _APART, max(tallest, y1 - y0)
        top, right = top - tallest - _APART, max(right, left)
    model.reset_extents((-_APART, top, 0), (right, _APART, 0))
    document.set_modelspace_vport(max(-top, right / 1.8), (right / 2, top / 2))
    _set_usual_dimensions(document, drawing, resources)
    return resources


def _set_usual_dimensions(document: Drawing, drawing: DrawingSet, resources: Resources) -> None:
    """For the dimensions that someone adds, and for programs that draw all of them by the header."""
    views = (placed.panel for sheet in drawing.sheets for placed in sheet.panels)
    scales = Counter(view.scale or 1 for view in views for item in view.items if isinstance(item, Dimension))
    for scale, _ in scales.most_common(1):
        document.dimstyles.get(resources.dimension_style(scale)).copy_to_header(document)


def _layout(document: Drawing, sheet: Sheet, first: bool) -> Paperspace:
    name = safe_name(sheet.number)
    if first:
        document.layouts.rename("Layout1", name)
    layout = document.paperspace(name) if first else document.layouts.new(name)
    width, height = sheet.size
    layout.page_setup(size=sheet.size, margins=(0, 0, 0, 0), units="mm", device="DWG To PDF.pc3")
    layout.dxf.layout_flags = 0  # each layout has its own $PSLTSCALE
    if re.fullmatch(r"A\d", sheet.paper):
        layout.dxf.paper_size = f"ISO_full_bleed_{sheet.paper}_({width:.2f}_x_{height:.2f}_MM)"
    return layout


def _viewport(layout: Paperspace, placed: Placed, target: Point, resources: Resources) -> None:
    (x, y), (width, height) = placed.at, placed.panel.size
    viewport = layout.add_viewport(
        center=(x + width / 2, y + height / 2),
        size=(width, height),
        view_center_point=target,
        view_height=height * (placed.panel.scale or 1),
        dxfattribs={"layer": resources.layers["viewport"]},
    )
    viewport.dxf.flags |= const.VSF_VIEWPORT_ZOOM_LOCKING
