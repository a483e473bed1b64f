"""An office's frame and title block: as cells like ours, or drawn in a DXF."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from detailer.inputs.style.wording import tag_of
from detailer.inputs.table import Keys, Table
from detailer.inputs.values import Text, number, shown, text, whole, within, word
from detailer.model.style import DrawnBlock, shipped_file

WIDEST, TALLEST = 260.0, 160.0
"""mm: a larger block would leave no room on A3."""
_SMALLEST_PAPER = 420.0, 297.0


def _box(value: Any) -> list[float]:
    if not isinstance(value, list) or len(value) != 4:
        raise ValueError(f"{shown(value)} is not a box. Write [x, y, width, height] in mm.")
    x, y = number(value[0], 0, WIDEST, "mm"), number(value[1], 0, TALLEST, "mm")
    return [x, y, number(value[2], 6, WIDEST - x, "mm"), number(value[3], 3, TALLEST - y, "mm")]


def _caption(value: Any) -> str:
    return word(value, list(shipped_file("fi")["title"]))


def _field(value: Any) -> str:
    if not isinstance(value, str) or not (value.isascii() and value.isidentifier()):
        raise ValueError(f"{shown(value)} cannot be an attribute's tag. Use letters a to z, digits and _.")
    return value.lower()


class CellKeys(Keys):
    box: Annotated[list[float], BeforeValidator(_box)] = Field(examples=["[0, 0, 46, 12]"])
    caption: Annotated[str, BeforeValidator(_caption)] | None = None
    field: Annotated[str, BeforeValidator(_field)] | None = None
    height: Annotated[float, within(1.8, 10, "mm")] | None = None
    lines: Annotated[int, whole(1, 6)] | None = None


class FrameKeys(Keys):
    margin: Annotated[float, within(0, 25, "mm")] | None = None
    binding_margin: Annotated[float, within(0, 35, "mm")] | None = None
    dxf: Text = ""


def title_block_of(table: Table) -> tuple[dict[str, Any], DrawnBlock | None]:
    shipped = shipped_file("title_block")
    table.refuse_unknown([*shipped, "dxf", "attributes"])
    keys = table.only(FrameKeys.model_fields).read(FrameKeys) or FrameKeys()
    merged = shipped | keys.model_dump(exclude_none=True, exclude={"dxf"})
    merged["papers"] = shipped["papers"] | _papers(table.child("papers"), list(shipped["papers"]))
    for name in (name for name in ("cells", "revision_table") if name in table.data):
        merged[name] = [cell.model_dump(exclude_none=True) for t in table.children(name) if (cell := t.read(CellKeys))]
        if table.data[name] == []:
            table.error(name, "is empty. Give at least one cell, or leave the key out.")
    if keys.dxf and "cells" in table.data:
        table.error("cells", "cannot be used with `dxf`. Remove one of them.")
    if "attributes" in table.data and "dxf" not in table.data:
        table.error("attributes", 'belong to a drawn block. Name its file above them, as in `dxf = "title.dxf"`.')
    if not keys.dxf:
        return merged, None
    from detailer.inputs.style.drawn import drawn_block  # it loads ezdxf

    return merged, drawn_block(table, table.problems.named(keys.dxf), (WIDEST, TALLEST))


def with_own_attributes(block: DrawnBlock | None, table: Table) -> DrawnBlock | None:
    """With the texts that a project gives by their tags, such as its plot's number."""
    if block is None:
        if table.data:
            table.error((), "fills the attributes of an office's own block. Name a `style` that has one.")
        return None
    tags, fields = {each.tag for each in block.texts if each.tag}, {}
    for key, value in table.data.items():
        try:
            fields[tag_of(key, tags)] = text(value).replace("{", "{{").replace("}", "}}") or " "
        except ValueError as error:
            table.error(key, str(error))
    return replace(block, texts=tuple(replace(each, field=fields.get(each.tag, each.field)) for each in block.texts))


def _papers(table: Table, ours: Sequence[str]) -> dict[str, list[float]]:
    found = {}
    for name, size in table.data.items():
        try:
            if not isinstance(size, list) or len(size) != 2 or not (name.isprintable() and 0 < len(name) <= 12):
                raise ValueError(f"is not a paper. Give a short name, a width and a height: `{ours[0]} = [420, 297]`.")
            found[name] = [number(side, least, 3000, "mm") for side, least in zip(size, _SMALLEST_PAPER, strict=True)]
        except ValueError as error:
            table.error(name, str(error))
    return found
