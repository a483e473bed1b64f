"""Lists what looks like reinforcement in a drawing but was not read as such."""

from collections import Counter
from collections.abc import Collection, Sequence
from pathlib import Path

from detailer.inputs.dxf import Scan, Writing
from detailer.model.plate import Plate
from detailer.readback.notation import looks_like_bars
from detailer.readback.record import Record
from detailer.readback.views import DrawingView


def names_in(plates: Sequence[Plate]) -> set[str]:
    """The names that would pass for bars: a column may well be called K10, and a sleeve be written LP1 Ø25."""
    parts = (parts for plate in plates for parts in (plate.openings, plate.columns, plate.line_supports))
    holes = (hole for plate in plates for hole in plate.openings if hole.diameter)
    return {part.name for some in parts for part in some} | {f"{hole.name} Ø{hole.diameter:.0f}" for hole in holes}


def list_texts(
    view: DrawingView, used: Collection[Writing], names: Collection[str], reason: str, record: Record
) -> None:
    """Lists the texts of a view that look like bars and were not used. A name, up to a comma, is no bar."""
    for text in (text for text in view.picture.writings if text not in used):
        first, _, rest = text.text.partition(", ")
        named = first in names or first.rpartition("–")[2] in names  # the last of a row of sleeves
        if text.text not in names and looks_like_bars(rest if named else text.text):
            record.pass_over(text.text, reason, view.place(text.at))


def list_unseen(path: Path, scan: Scan, record: Record) -> None:
    """Remarks on the layers that are off, and on the entities that cannot be read."""
    if scan.switched_off:
        record.remarks.append(f"{path.name}: these layers are off, and were not read: {', '.join(scan.switched_off)}.")
    if kinds := Counter(kind for picture in (scan.model, *scan.layouts) for kind, _ in picture.unread):
        listed = ", ".join(f"{count} {kind}" for kind, count in sorted(kinds.items()))
        record.remarks.append(f"{path.name}: these could not be read, whatever they show: {listed}.")
