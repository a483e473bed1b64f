"""What is written in the marked copy of a drawing."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from detailer.drawing.marking import Note
from detailer.model.inspection import Inspection
from detailer.model.verdict import CheckResult
from detailer.report.checked.result import in_order
from detailer.report.checked.wording import CheckWording


def notes_of(drawing: Path, result: CheckResult, inspections: Sequence[Inspection], language: str) -> Iterator[Note]:
    """The findings of the elements that the drawing shows. One that lies in another drawing has no place."""
    for element, inspection in zip(result.elements, inspections, strict=True):
        if drawing not in element.drawings:
            continue
        w = CheckWording(language, tuple(plate.id for plate in inspection.plates))
        for finding, seen in zip(element.failures, in_order(inspection), strict=False):
            here = seen.place if seen.place and seen.place.drawing == drawing else None
            short = ": ".join(filter(None, (w.name(finding), w.comparison(finding) or w.note(finding))))
            more = (
                w.source(finding) * (finding.kind != "drawing"),
                w.in_plate(finding),
                w.in_drawing(finding.place),
                w.note(finding) * bool(w.comparison(finding)),
            )
            yield Note(finding.number or 0, short, " · ".join(filter(None, more)), here, True)
        for text, unread in zip(element.unread, inspection.unread, strict=True):
            if unread.place.drawing == drawing:
                more_text = f"{w.said(text.note)} · {w.in_drawing(text.place)}"
                yield Note(
                    text.number or 0, w.own("not_understood", text=w.text(text.text)), more_text, unread.place, False
                )


def heading_of(drawing: Path, result: CheckResult, language: str) -> list[str]:
    w = CheckWording(language)
    own = CheckResult(elements=tuple(e for e in result.elements if drawing in e.drawings), unchecked=())
    return [f"{w.own('title')}: {drawing.name}", *(w.verdict(own) if own.elements else [])]
