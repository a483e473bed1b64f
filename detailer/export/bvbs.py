"""BVBS files for bending machines: one BF2D record for each mark, and one BFMA for each mesh."""

import re
import unicodedata
from collections.abc import Mapping

from detailer.export.bar_list import BarList
from detailer.model.meshes import Mesh
from detailer.model.shapes import Shape
from detailer.model.spec import ProjectInfo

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
            "i": bars.revision,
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
    lines += [_mesh_record(mesh, info.number or info.name, drawing, bars) + "\r\n" for mesh in bars.meshes]
    return "".join(lines).encode("ascii")


def _mesh_record(mesh: Mesh, project: str, drawing: str, bars: BarList) -> str:
    header = {"j": project, "r": drawing, "i": bars.revision, "p": mesh.mark, "l": mesh.length}
    header |= {"n": mesh.count * bars.copies, "e": f"{mesh.mass:.3f}", "g": mesh.grade}
    header |= {"s": 0, "m": mesh.name, "b": mesh.width, "v": ""}
    blocks = (
        f"{'XY'[run.axis]}d{mesh.diameter}@x{run.x}@y{run.y}@l{run.length}@e{mesh.spacing},{run.count - 1}@"
        for run in sorted(mesh.wires, key=lambda run: -run.axis)
    )
    return _framed("BFMA", header, "".join(blocks))


def record(header: Mapping[str, object], shape: Shape) -> str:
    geometry = "".join(f"l{leg}@w{turn}@" for leg, turn in zip(shape.legs, (*shape.angles, 0), strict=True))
    return _framed("BF2D", header, f"G{geometry}")


def _framed(kind: str, header: Mapping[str, object], blocks: str) -> str:
    fields = "".join(f"{key}{_ascii(str(value))}@" for key, value in header.items())
    body = f"{kind}@H{fields}{blocks}C"
    return f"{body}{96 - sum(body.encode('ascii')) % 32}@"


def _ascii(text: str) -> str:
    """ä becomes a. An @ would end the field."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.sub(r"[^ -~]|@", "_", letters)
