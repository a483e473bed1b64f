"""The layers and words by which our own drawings are read: the office's and the program's, in both languages."""

import re
from typing import Any

from detailer.model.style import per_style, shipped_file, symbol_file

BARS = ("bar_base", "bar_additional", "bar_other")


def _both(name: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The office's file and the program's own, since a drawing may be older than the project's style."""
    return symbol_file(name), shipped_file(name)


@per_style
def layers(*keys: str) -> frozenset[str]:
    """The names of the layers that have these keys, in lower case."""
    tables = [file["layers"] for file in _both("layers")]
    return frozenset(str(table[key]["name"]).lower() for table in tables for key in keys if key in table)


@per_style
def wordings(*keys: str) -> frozenset[str]:
    """Every wording of keys such as "schedule.mark", in lower case and with its braces unfilled."""
    files = [file for language in ("fi", "en") for file in _both(language)]
    found = (file.get(key.partition(".")[0], {}).get(key.partition(".")[2]) for file in files for key in keys)
    return frozenset(" ".join(str(wording).lower().split()) for wording in found if wording)


@per_style
def pattern(*keys: str, **values: str) -> re.Pattern[str]:
    """Matches any of those wordings. A brace stands for its value, or for any one word, which is then a group."""

    def one(wording: str) -> str:
        pieces = re.split(r"\{(\w+)\}", wording)
        return "".join(values.get(p, r"(\S+)") if i % 2 else re.escape(p) for i, p in enumerate(pieces))

    return re.compile("|".join(map(one, sorted(wordings(*keys), key=len, reverse=True))) or "(?!)", re.IGNORECASE)


def names_plate(text: str, plate: str) -> bool:
    """Whether a text is the name of the shelter's plate that has this id, as "Seinä 2" is of wall-2."""
    kind, _, number = plate.partition("-")
    return bool(pattern(f"plates.{kind}", number=re.escape(number)).fullmatch(text))


@per_style
def all_wording() -> str:
    """All our own fixed texts in one, to tell them from those that someone has added."""
    files = [file for language in ("fi", "en") for file in _both(language)]
    return " ".join(str(text) for file in files for table in file.values() for text in dict(table).values())
