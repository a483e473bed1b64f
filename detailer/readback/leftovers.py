"""Lists what looks like reinforcement in a drawing but was not read as such."""

from collections import Counter
from collections.abc import Collection, Iterable
from pathlib import Path

from detailer.inputs.dxf import Scan, Writing
from detailer.model.plate import Plate
from detailer.readback.notation import looks_like_bars
from detailer.readback.record import Record
from detailer.readback.views import View


def names_in(plates: Iterable[Plate]) -> set[str]:
    """A column may well be called K10."""
    parts = (parts for plate in plates for parts in (plate.openings, plate.columns, plate.line_supports))
    return {part.name for some in parts for part in some}


def list_texts(view: View, used: Collection[Writing], names: Collection[str], reason: str, record: Record) -> None:
    for text in view.picture.writings:
        if text not in used and text.text not in names and looks_like_bars(text.text):
            record.pass_over(text.text, reason, view.place(text.at))


def list_unseen(path: Path, scan: Scan, record: Record) -> None:
    if scan.switched_off:
        record.remarks.append(f"{path.name}: these layers are off, and were not read: {', '.join(scan.switched_off)}.")
    if kinds := Counter(kind for picture in (scan.model, *scan.layouts) for kind, _ in picture.unread):
        listed = ", ".join(f"{count} {kind}" for kind, count in sorted(kinds.items()))
        record.remarks.append(f"{path.name}: these could not be read, whatever they show: {listed}.")
