"""`detailer check`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from detailer.api.check import check_drawings
from detailer.cli import start_up
from detailer.cli.arguments import ProjectFile
from detailer.cli.running import CHECK_FAILS, errors_as_messages
from detailer.model.verdict import CheckedElement, CheckResult, DrawingFinding

if TYPE_CHECKING:
    from detailer.report.checked.wording import CheckWording


def check(
    project: ProjectFile,
    drawings: Annotated[
        list[str], typer.Argument(metavar="DRAWING.dxf...", help="DXF files, folders of them, or patterns with *.")
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON, and nothing else.")] = False,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="DIR", help="Where to write; out/NAME/check by default.")
    ] = None,
) -> None:
    """Check drawings against the calculation, and write a page and marked copies."""
    with errors_as_messages():
        start_up.load_numpy()
        from detailer.pipeline.checked_set import json_text

        folder = out or Path("out") / project.stem / "check"
        result = check_drawings(project, drawings, folder, None if as_json else start_up.on_progress, jobs=None)
        print(json_text(result) if as_json else "\n".join(_lines(result)).replace("\N{NO-BREAK SPACE}", " "))
    if not result.holds:
        raise typer.Exit(CHECK_FAILS)


def _lines(result: CheckResult) -> Iterator[str]:
    from detailer.report.checked.wording import CheckWording

    w = CheckWording("en")
    for element in result.elements:
        yield from _element(element, w)
    yield ""
    yield from (f"Wrote {path}" for path in result.files)
    yield ""
    yield from w.verdict(result)


def _element(element: CheckedElement, w: "CheckWording") -> Iterator[str]:
    total = len(element.findings)
    verdict = f"all {total} checks hold" if element.holds else f"FAILS {len(element.failures)} of {total} checks"
    yield f"\n{element.id} in {', '.join(path.name for path in element.drawings)}: {verdict}"
    yield f"  Callouts read: {len(element.understood)}. Not understood: {len(element.unread)}."
    if loaded := [finding for finding in element.findings if finding.kind in ("strength", "service")]:
        worst = max(loaded, key=lambda finding: finding.utilisation or 0)
        yield f"  Highest utilisation: {w.ratio(worst.utilisation or 0)}  {worst.name}"
    yield from (f"  Note: {remark}" for remark in element.remarks)
    for finding in element.failures:
        yield from _failure(finding, w)
    for text in element.unread:
        yield f'\n{text.number}. NOT UNDERSTOOD: "{text.text}"'
        yield f"  Why:      {text.note}"
        yield f"  Drawing:  {w.in_drawing(text.place)}"


def _failure(finding: DrawingFinding, w: "CheckWording") -> Iterator[str]:
    yield f"\n{finding.number}. FAILS: {finding.name}" + f" ({finding.clause})" * (finding.kind != "drawing")
    facts = {
        "Values:": w.comparison(finding),
        "Where:": ", ".join(
            filter(None, (w.in_plate(finding), finding.combination and f"under {finding.combination}"))
        ),
        "Drawing:": w.in_drawing(finding.place),
        "Why:" if finding.kind == "drawing" else "Remedy:": finding.note,
    }
    yield from (f"  {name:9} {text}" for name, text in facts.items() if text)
