"""An element as index.html stores it: a line of JSON with its state, and the rest packed until it is opened."""

import base64
import json
import math
import re
import struct
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

from detailer.drawing.primitives import DrawingSet
from detailer.export.model_json import Entry
from detailer.export.viewer.content import Content
from detailer.export.viewer.views import SheetViews, views_of
from detailer.model.element import Element
from detailer.model.spec import ProjectInfo

FORMAT = 1

_OPENING = f'<script type="application/json" data-format="{FORMAT}">'
_STORED = re.compile(re.escape(_OPENING).encode() + rb"([^<]*)</script>")


@dataclass(frozen=True)
class IndexPart:
    id: str
    kind: str
    count: int
    holds: bool
    mass: float
    """kg of one copy."""
    used: float | None = None
    """The greatest utilisation in strength and service."""
    governing: str = ""
    """The check that fails worst, or else the one that is most used."""
    packed: str = ""
    """Base64 of zlib of: the length of a JSON text in four bytes, that text, and the cells of the maps."""
    revision: str = ""
    """Of its sheets."""
    doubted: bool = False
    """Whether a note asks the engineer to check its imported forces."""

    @property
    def html(self) -> str:
        return f"{_OPENING}{script_json(asdict(self))}</script>"


def script_json(value: object) -> str:
    """Nothing in it can end the script element that it stands in."""
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c")


def element_part(
    element: Element, sheets: DrawingSet | Sequence[SheetViews], svgs: Sequence[bytes], info: ProjectInfo
) -> IndexPart:
    content = Content(element, info.language)
    views = views_of(sheets) if isinstance(sheets, DrawingSet) else sheets
    pictures = [vars(sheet) | {"svg": svg.decode()} for sheet, svg in zip(views, svgs, strict=True)]
    data = content.data() | {"sheets": pictures}
    text = json.dumps(data, ensure_ascii=False, check_circular=False, separators=(",", ":")).encode()
    packed = zlib.compress(struct.pack("<I", len(text)) + text + content.cells, 5)
    loaded = [finding for finding in element.findings if finding.kind != "detailing"]
    telling = [finding for finding in element.findings if not finding.holds] or loaded
    worst = max(telling, key=lambda finding: finding.utilisation, default=None)
    where = f"{content.w.plate_title(worst.plate)}: " if worst and len(element.plates) > 1 else ""
    used = max((float(finding.utilisation) for finding in loaded), default=None)
    return IndexPart(
        element.id, element.kind, element.count, bool(element.holds), round(float(element.mass), 3),
        used and round(used, 9), where + content.w.check(worst) if worst else "", base64.b64encode(packed).decode(),
        doubted=any(notice.doubts_table for notice in element.notices),
    )  # fmt: skip


def earlier_parts(page: bytes, entries: Mapping[str, Entry]) -> dict[str, IndexPart]:
    """A part for each entry of model.json: the earlier page's if it tells of the same build, or else a bare one."""
    stored: dict[str, IndexPart] = {}
    for found in _STORED.finditer(page):
        try:
            part = IndexPart(**json.loads(found[1]))
            if _agrees(part, _bare(entries[part.id])):
                stored[part.id] = part
        except (ValueError, LookupError, TypeError, RecursionError):
            continue
    return {name: stored.get(name) or _bare(entry) for name, entry in entries.items()}


def _bare(entry: Entry) -> IndexPart:
    summary = entry.get("summary")
    mass = summary.get("mass") if isinstance(summary, dict) else None
    known = float(mass) if isinstance(mass, int | float) and math.isfinite(mass) else 0.0
    kind, revision = str(entry.get("kind")), str(entry.get("revision", ""))
    return IndexPart(entry["id"], kind, int(entry["count"]), bool(entry["holds"]), known, revision=revision)


def _agrees(part: IndexPart, bare: IndexPart) -> bool:
    typed = all(isinstance(text, str) for text in (part.governing, part.packed, part.revision))
    same = (part.kind, part.count, part.holds) == (bare.kind, bare.count, bare.holds) and math.isfinite(part.used or 0)
    return typed and same and math.isclose(part.mass, bare.mass, rel_tol=1e-5, abs_tol=1e-3)
