"""The words on a sheet, from the language files in `symbols/`."""

import re
from dataclasses import dataclass

from detailer.model.element import SupportNote
from detailer.model.findings import Notice
from detailer.model.plate import Face, Plate
from detailer.model.style import symbol_file


class _Values(dict[str, object]):
    """What a wording's braces are filled with. One that has no value shows as a question mark."""

    def __missing__(self, key: str) -> str:
        return "?"


@dataclass(frozen=True)
class Words:
    """The wording of one language."""

    language: str

    def __call__(self, key: str, /, **values: object) -> str:
        """The wording of "table.name" with its braces filled. What has no wording shows as its name."""
        table, _, name = key.partition(".")
        wording = symbol_file(self.language).get(table, {}).get(name)
        if wording is None:
            return " ".join([name, *map(str, values.values())])
        return str(wording).format_map(_Values(values))

    def has(self, key: str) -> bool:
        table, _, name = key.partition(".")
        return name in symbol_file(self.language).get(table, {})

    def number(self, value: float, decimals: int = 0, trim: bool = False) -> str:
        text = f"{round(value, decimals) + 0.0:.{decimals}f}"
        if trim and decimals:
            text = text.rstrip("0").rstrip(".")
        return text.replace(".", self("general.decimal"))

    def plate(self, name: str) -> str:
        """The name of a shelter's plate from its id. Any other name stays as it is."""
        found = re.fullmatch(r"(roof|floor)|(wall|partition)-(\d+)", name)
        return self(f"plates.{found[1] or found[2]}", number=found[3]) if found else name

    def face(self, plate: Plate, face: Face, table: str = "faces") -> str:
        return self(f"{table}.{face_key(plate, face)}")


def is_partition(plate: Plate) -> bool:
    return plate.jointed and plate.id.startswith("partition")


def face_key(plate: Plate, face: Face) -> str:
    if is_partition(plate):
        return {"bottom": "back", "top": "front"}[face]
    return plate.face_name(face)


def level_text(millimetres: float) -> str:
    return f"{millimetres / 1000:+.3f}"


def notice_text(notice: Notice, language: str) -> str:
    words, values = Words(language), dict(notice.values)
    if "force" in values:
        values["force"] = values["force"].replace(".", words("general.decimal"))
    return words(f"notices.{notice.key}", **values)


def reaction_text(note: SupportNote, force: str, words: Words) -> str:
    """A line's resultant / mean / peak without their units, or a column's force. Only a small figure has a decimal."""
    figures = note.figures(force)
    if not any(figures):
        return "–"
    text = " / ".join(words.number(value, 1 if value < 10 else 0, trim=True) for value in figures)
    return f"{text} kN" if note.kind == "column" else text
