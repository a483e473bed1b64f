"""The checker's phrases in a project's language, from `symbols/report/`."""

import re
from functools import cache
from typing import Any

from detailer.drawing.wording import Words, is_partition
from detailer.model.element import Element
from detailer.model.findings import Finding
from detailer.model.style import per_style, symbol_file

_BRACES = re.compile(r"\{(\w+)\}")
_POINT = re.compile(r"\.(?<=\d\.)(?=\d)")


def _file(language: str) -> dict[str, Any]:
    return symbol_file(f"report/{language}")


@per_style
def _with_braces(language: str, table: str) -> list[tuple[str, str, str]]:
    """The phrases that have braces, in the file's order: their longest fixed stretch, their English and their own."""
    phrases = _file(language).get(table, {}).items()
    return [(max(_BRACES.split(key)[::2], key=len), key, own) for key, own in phrases if _BRACES.search(key)]


@cache
def _pattern(english: str) -> re.Pattern[str]:
    pieces = _BRACES.split(english)
    return re.compile("".join(f"(?P<{p}>.+?)" if i % 2 else re.escape(p) for i, p in enumerate(pieces)), re.DOTALL)


class Phrases:
    """The checker speaks English. Its phrases are looked up by that English, and one that is not found stays."""

    def __init__(self, language: str, element: Element | None = None) -> None:
        self.language, self.sheet = language, Words(language)
        self._comma = self.sheet("general.decimal") == ","
        # A lone plate has the id that the user gave its element, which is not ours to translate.
        self._plates = {plate.id for plate in element.plates} if element and len(element.plates) > 1 else set()
        self._partitions = {plate.id for plate in element.plates if is_partition(plate)} if element else set()
        self._given = {c.name for c in element.imported.combinations} if element and element.imported else set()
        self.missing: set[str] = set()
        """The phrases that the language file lacks."""
        # Hundreds of findings share a few phrases.
        self.phrase, self.clause = cache(self._phrase), cache(self._clause)
        self.combination, self.unit = cache(self._combination), cache(self._unit)

    def __call__(self, key: str, /, **values: object) -> str:
        """The wording of "table.name" with its braces filled."""
        table, _, name = key.partition(".")
        return str(_file(self.language)[table][name]).format_map(values)

    def has(self, key: str) -> bool:
        table, _, name = key.partition(".")
        return name in _file(self.language).get(table, {})

    def _phrase(self, table: str, english: str, plate: str = "") -> str:
        if own := _file(self.language).get(table, {}).get(english):
            return str(own)
        for stretch, phrase, own in _with_braces(self.language, table):
            if stretch in english and (match := _pattern(phrase).fullmatch(english)):
                return own.format_map(
                    {name: self._part(name, value, plate) for name, value in match.groupdict().items()}
                )
        if english and self.language != "en":
            self.missing.add(english)
        return english

    def _part(self, name: str, value: str, plate: str) -> str:
        if name == "plate":
            return self.plate(value)
        if name == "layer":
            return self.layer(value, plate)
        if name == "clauses":
            return self.clause(value)
        return self.combination(value) if name == "combinations" else value

    def layer(self, key: str, plate: str) -> str:
        """A partition has no inside: the drawings call its faces back and front."""
        if plate in self._partitions:
            key = key.replace("inner", "back").replace("outer", "front")
        return self(f"layers.{key}") if self.has(f"layers.{key}") else key

    def plate(self, name: str) -> str:
        return self.phrase("plates", name) if name in self._plates else name

    def check(self, finding: Finding) -> str:
        return self.phrase("checks", finding.name, finding.plate)

    def _clause(self, english: str) -> str:
        """A reference by numbers alone needs no wording."""
        return self.phrase("clauses", english) if re.search(r"[a-z]{3}|eq\.", english) else english

    def _combination(self, english: str) -> str:
        """Its terms in symbols, such as 1.5 Q, need no wording, and a name from the user's table stays as it is."""
        if english in self._given:
            return english
        terms = (
            term if re.fullmatch(r"([-\d.]+ )?[A-Z]\w*", term) else self.phrase("combinations", term)
            for term in english.split(" + ")
        )
        return self.decimals(" + ".join(terms))

    def _unit(self, english: str) -> str:
        return "" if english == "-" else self(f"units.{english}") if self.has(f"units.{english}") else english

    def decimals(self, text: str) -> str:
        return _POINT.sub(",", text) if self._comma and "." in text else text
