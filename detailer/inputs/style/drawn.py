"""A title block from a DXF: its lines and texts, and what goes in its attributes."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np
import shapely

from detailer.geometry.arrays import Point
from detailer.inputs.dxf import Picture, Writing
from detailer.inputs.dxf.entities import scan_of
from detailer.inputs.dxf.opening import open_drawing, reading
from detailer.inputs.style.wording import tag_of, template
from detailer.inputs.table import Table
from detailer.model.style import REVISION_ROW, DrawnBlock, Lettering, fields_in

FIELDS = (
    "project", "address", "kind", "element", "content", "scales", "designer", "checker", "date", "job", "number",
    "sheet", "paper", "revision",
)  # fmt: skip
_ROWS = [f"{name}_{row}" for row in range(1, 10) for name in ("revision", "change", "changed_by", "changed_on")]
_NARROWEST, _MOST_POINTS = 80.0, 50_000
_ALIGNS: dict[float, Literal["left", "centre", "right"]] = {0.0: "left", 0.5: "centre", 1.0: "right"}
_SPARE_LAYOUT = "detailer title block"
_CLEAR = 0.8
"""mm between an attribute's text and what stands next to it."""


def drawn_block(table: Table, path: Path, largest: Point) -> DrawnBlock | None:
    """`table` is the file that names it. Raises InputError if the DXF cannot be read."""
    try:
        block = _first_block(path, largest)
    except ValueError as error:
        table.error("dxf", f"{path.name} {error}")
        return None
    fields = _fields(table.child("attributes"), [text.tag for text in block.texts if text.tag])
    if not any("number" in fields_in(field) for field in fields.values()) and not len(table.problems):
        tags = ", ".join(dict.fromkeys(text.tag for text in block.texts if text.tag))
        remedy = 'Name it under [attributes], as in `TAG = "{number}"`.'
        table.error("dxf", f"{path.name} has no attribute for the drawing's number. {remedy} Its tags are {tags}.")
    texts = (replace(t, field=fields.get(t.tag, ""), room=_room(t, block)) if t.tag else t for t in block.texts)
    return replace(block, texts=tuple(texts))


def _first_block(path: Path, largest: Point) -> DrawnBlock:
    """All that model space or a layout shows; failing that, as in a template with a frame, one block of the file."""
    document = open_drawing(path)
    with reading(path):
        defined = [block for block in document.blocks if not block.is_any_layout and block.has_non_const_attdef()]
        if block := max(defined, key=lambda block: len(list(block.attdefs())), default=None):
            alone = document.layouts.new(_SPARE_LAYOUT).add_blockref(block.name, (0, 0))
            alone.add_auto_attribs({each.dxf.tag: each.dxf.text for each in block.attdefs()})
    found, faults = scan_of(document, path), []
    pictures = sorted((found.model, *found.layouts), key=lambda picture: picture.name == _SPARE_LAYOUT)
    for picture in (picture for picture in pictures if any(text.tag for text in picture.writings)):
        try:
            return _block(picture, found.unit, largest)
        except ValueError as error:
            faults.append(error)
    raise faults[0] if faults else ValueError("shows no attributes. Add one for each text to be filled in (ATTDEF).")


def _block(picture: Picture, unit: float | None, largest: Point) -> DrawnBlock:
    if unread := ", ".join(dict.fromkeys(kind for kind, _ in picture.unread)):
        raise ValueError(f"holds what cannot be copied: {unread}. Draw it as lines, or remove it.")
    corners = [stroke.points for stroke in picture.strokes]
    corners += [np.add(disc.centre, [[-disc.radius], [disc.radius]]) for disc in picture.discs]
    corners += [np.array([text.at]) for text in picture.writings]
    points = np.concatenate(corners)
    low, size = points.min(axis=0), np.ptp(points, axis=0)
    # Headers are often wrong, so the unit is the one in which the block has a likely size.
    scales = (1.0, 1000.0, unit or 1.0)
    scale = next((s for s in scales if s * size[0] >= _NARROWEST and (s * size <= largest).all()), None)
    if scale is None or len(points) > _MOST_POINTS:
        raise ValueError(
            f"is {size[0]:.4g} by {size[1]:.4g} units, with {len(points)} points. Keep only the title block in it, "
            f"without the frame: {_NARROWEST:g} to {largest[0]:g} mm wide, at most {largest[1]:g} mm high, "
            f"and of at most {_MOST_POINTS} points."
        )
    paper = Picture()
    paper.add(picture, np.array([[scale, 0], [0, scale], -scale * low]))
    strokes = (np.concatenate([s.points, s.points[: s.closed]]) for s in paper.strokes if len(s.points) > 1)
    return DrawnBlock(
        _point(scale * size),
        tuple(tuple(map(_point, stroke)) for stroke in strokes),
        tuple((_point(disc.centre), round(disc.radius, 3)) for disc in paper.discs),
        tuple(map(_lettering, paper.writings)),
    )


def _point(values: Sequence[float]) -> Point:
    return round(float(values[0]), 3) + 0.0, round(float(values[1]), 3) + 0.0


def _lettering(text: Writing) -> Lettering:
    tag, string = re.sub(r"[\s!^\\]", "_", text.tag).upper(), " ".join(text.text.split())
    return Lettering(_point(text.at), string, round(text.height, 2), _ALIGNS[text.align], round(text.angle, 2), tag)


def _fields(table: Table, tags: Sequence[str]) -> dict[str, str]:
    """By tag. One that is named after a field, as in the program's own block, needs no entry."""
    names = (tag.lower() if REVISION_ROW.fullmatch(tag.lower()) else re.sub(r"_\d$", "", tag.lower()) for tag in tags)
    fields = {tag: f"{{{name}}}" for tag, name in zip(tags, names, strict=True) if name in (*FIELDS, *_ROWS)}
    for key, value in table.data.items():
        try:
            tag = tag_of(key, tags)
            if value in FIELDS or value in _ROWS:
                raise ValueError(f'would show the word "{value}". Write "{{{value}}}" to have it filled in.')
            # A space, since an attribute with no field keeps the text that it has in the DXF.
            fields[tag] = template(value, [*FIELDS, *_ROWS]) or " "
        except ValueError as error:
            table.error(key, str(error))
    return fields


def _room(text: Lettering, block: DrawnBlock) -> float:
    """How far the text can run each way before a line, another text or the block's edge stops it."""
    along = np.array([math.cos(math.radians(text.angle)), math.sin(math.radians(text.angle))])
    lines = [*map(shapely.LineString, block.strokes), shapely.box(0, 0, *block.size).boundary]
    ray = shapely.LineString([text.at - 400 * along, text.at + 400 * along])
    stops = ((shapely.get_coordinates(shapely.intersection(lines, ray)) - text.at) @ along).tolist()
    for other in block.texts:
        step = np.subtract(other.at, text.at)
        if other is not text and abs(step @ (-along[1], along[0])) < (text.height + other.height) / 2:
            share = {"left": 0.0, "centre": 0.5, "right": 1.0}[other.align]
            width = 0.8 * other.height * (4 if other.tag else len(other.string))
            stops += [float(step @ along) - share * width, float(step @ along) + (1 - share) * width]
    ahead, behind = (min((way * at for at in stops if way * at > 2 * _CLEAR), default=_NARROWEST) for way in (1, -1))
    room = {"left": ahead, "right": behind, "centre": 2 * min(ahead, behind) - _CLEAR}[text.align]
    return round(max(room - _CLEAR, 2 * text.height), 2)
