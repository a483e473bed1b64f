"""The words of a check in one language, from `symbols/check/`. The reader's English is looked up as the report's is."""

import re
from collections import defaultdict
from functools import cache

from detailer.model.inspection import MODEL_SPACE
from detailer.model.style import per_style, symbol_file
from detailer.model.verdict import CheckResult, DrawingFinding, DrawingPlace
from detailer.report.wording import Wording

_FAR = 1e5
"""mm that the checks give as the distance to something that is not there."""


@per_style
def _phrases(language: str) -> list[tuple[str, str, str]]:
    """Each as its longest stretch without braces, its English and its wording. The one with most words comes first."""
    own, english = (symbol_file(name)["notices"] for name in (language, "en"))
    table = {english[key]: own[key] for key in english.keys() & own.keys() if language != "en"}
    table |= symbol_file(f"check/{language}").get("phrases", {})
    order = sorted(table, key=lambda english: -len(re.sub(r"\{\w+\}", "", english)))
    return [(max(re.split(r"\{\w+\}", english), key=len), english, table[english]) for english in order]


@cache
def _pattern(english: str) -> re.Pattern[str]:
    """A brace that comes again stands for the same words."""
    pieces = re.split(r"\{(\w+)\}", english)
    groups = (f"(?P={name})" if name in pieces[1:i:2] else f"(?P<{name}>.*?)" for i, name in enumerate(pieces))
    return re.compile("".join(group if i % 2 else re.escape(pieces[i]) for i, group in enumerate(groups)))


class CheckWording(Wording):
    def __init__(self, language: str, plates: tuple[str, ...] = ()) -> None:
        super().__init__(language)
        self._plates = set(plates) if len(plates) > 1 else set()
        self._partitions = {plate for plate in self._plates if plate.startswith("partition")}

    def own(self, key: str, /, **values: object) -> str:
        return str(symbol_file(f"check/{self.language}")["words"][key]).format_map(values)

    def said(self, english: str) -> str:
        """A sentence of the reader's."""
        found = self._looked_up(english)
        if found is None and english and self.language != "en":
            self.missing.add(english)
        return english if found is None else found

    def _looked_up(self, english: str) -> str | None:
        for stretch, phrase, own in _phrases(self.language):
            if stretch in english and (match := _pattern(phrase).fullmatch(english)):
                values = {name: self._within(name, text) for name, text in match.groupdict().items()}
                return own.format_map(defaultdict(str, values))
        return None

    def _within(self, name: str, text: str) -> str:
        if name in ("said", "list"):
            return self.said(text) if name == "said" else self.listed(text)
        return self.decimals(text) if re.fullmatch(r"\d+\.\d+( k?N\S*)?", text) else self._part(name, text, "")

    def listed(self, english: str) -> str:
        """Phrases, roles of bars and figures, parted by commas."""

        def one(part: str) -> str:
            roles = (key for key in (f"roles.{part}", f"precast.role_{part}") if self.sheet.has(key))
            return self._looked_up(part) or next(map(self.sheet, roles), part)

        return "".join(map(one, re.split(r"(, |; )", english)))

    def text(self, english: str) -> str:
        """What a drawing reads stays as it is; the reader's name for a line or a dot does not."""
        return self._looked_up(english) or english

    def name(self, finding: DrawingFinding) -> str:
        return self._looked_up(finding.name) or self.phrase("checks", finding.name, finding.plate)

    def source(self, finding: DrawingFinding) -> str:
        return self._looked_up(finding.clause) or self.clause(finding.clause)

    def note(self, finding: DrawingFinding) -> str:
        return self._looked_up(finding.note) or self.phrase("remedies", finding.note)

    def figures(self, finding: DrawingFinding) -> tuple[str, str]:
        """Required and provided, with as many digits as it takes to tell a failure's apart."""
        values = finding.required, finding.provided
        known = [value for value in values if value is not None]
        digits = next((n for n in (4, 6) if finding.holds or len({self.number(v, n) for v in known}) > 1), 9)
        required, provided = (
            "" if v is None else "∞" if finding.unit == "mm" and v >= _FAR else self.quantity(v, finding.unit, digits)
            for v in values
        )
        return self.own("at_most", value=required) if required and finding.at_most else required, provided

    def comparison(self, finding: DrawingFinding) -> str:
        required, provided = self.figures(finding)
        parts = [self.own(key, value=text) for key, text in (("needs", required), ("has", provided)) if text]
        if finding.kind in ("strength", "service") and finding.utilisation is not None:
            parts.append(self.own("uses", value=self.ratio(finding.utilisation)))
        return ", ".join(parts)

    def in_plate(self, finding: DrawingFinding) -> str:
        parts = [self.plate(finding.plate)]
        if finding.at:
            parts.append(self("text.at", x=round(finding.at[0]), y=round(finding.at[1])))
        return ", ".join(filter(None, parts))

    def in_drawing(self, place: DrawingPlace | None) -> str:
        """The point is written as CAD takes it."""
        if place is None:
            return ""
        decimals = 0 if max(map(abs, place.at)) >= 1000 and place.space == MODEL_SPACE else 2
        point = ",".join(f"{round(value, decimals) + 0.0:.{decimals}f}" for value in place.at)
        space = "" if place.space in (MODEL_SPACE, place.view) else place.space
        return ", ".join(filter(None, (place.file.name, space, place.view))) + f" ({point})"

    def verdict(self, result: CheckResult) -> list[str]:
        """Whether the drawings hold, and then what limits that answer."""
        failing = ", ".join(element.id for element in result.elements if not element.holds)
        checked = ", ".join(element.id for element in result.elements)
        lines = [self.own("holds", ids=checked) if result.holds else self.own("fails", ids=failing)]
        if unread := sum(len(element.unread) for element in result.elements):
            lines.append(self.own("some_unread", count=unread))
        if doubted := [element.id for element in result.elements if element.table_doubted]:
            lines.append(self.own("doubted", ids=", ".join(doubted)))
        if result.unchecked:
            lines.append(self.own("unchecked", ids=", ".join(result.unchecked)))
        return lines
