"""BVBS files for bending machines: one BF2D record for each mark."""

import re
import unicodedata
from collections.abc import Mapping

from detailer.export.bar_list import BarList
from detailer.model.brief import ProjectInfo
from detailer.model.shapes import Shape

STAMP = "NOT FOR CONSTRUCTION"


def bvbs_bytes(bars: BarList, info: ProjectInfo) -> bytes:
    # The drawing's number is the one text that every machine shows and prints on the bundle's tag.
    drawing = bars.id if bars.holds else f"{bars.id} {STAMP}"
    lines = []
    for row in bars.rows():
        position, shape = row.position, row.position.shape
        header = {
            "j": info.number or info.name,
            "r": drawing,
            "i": "",
            "p": position.mark,
            "l": shape.cut_length,
            "n": row.count,
            "e": f"{shape.mass:.3f}",
            "d": shape.diameter,
            "g": position.steel.grade,
            "s": shape.mandrel,
            "v": "",
        }
        if "." in position.mark:
            header["c"] = position.number
        lines.append(record(header, shape) + "\r\n")
    return "".join(lines).encode("ascii")


def record(header: Mapping[str, object], shape: Shape) -> str:
    fields = "".join(f"{key}{_ascii(str(value))}@" for key, value in header.items())
    geometry = "".join(f"l{leg}@w{turn}@" for leg, turn in zip(shape.legs, (*shape.angles, 0), strict=True))
    body = f"BF2D@H{fields}G{geometry}C"
    return f"{body}{96 - sum(body.encode('ascii')) % 32}@"


def _ascii(text: str) -> str:
    """ä becomes a. An @ would end the field."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.sub(r"[^ -~]|@", "_", letters)
