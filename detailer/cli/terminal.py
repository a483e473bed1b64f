"""What the commands print: plain text, which reads the same in any console and in a log file."""

import codecs
import io
import math
import re
import sys
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

from detailer.api import BuildResult, Check, ElementResult, Forces

_BAR, _LINE = 30, 79
_SPELLED = {
    "≤": "<=",
    "≥": ">=",
    "×": "x",
    "·": "*",
    "–": "-",
    "−": "-",
    "°": " deg",
    "Ø": "dia ",
    "√": "sqrt",
    "∛": "cbrt",
    "∞": "inf",
    "‰": "per mille",
}


def tolerate_any_encoding() -> None:
    """A console that lacks a character gets its nearest ASCII: m³ as m3, φ as phi."""
    codecs.register_error("detailer.spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="detailer.spell")


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    name = unicodedata.name(character, "")
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    greek = name.split()[-1].lower() if name.startswith("GREEK") else ""
    return _SPELLED.get(character) or greek or plain or "?", error.start + 1


def show_progress(step: str) -> None:
    """A count of elements gets a bar. On a console the next bar replaces it, unless it names a failure."""
    if count := re.match(r"\[(\d+)/(\d+)\] ", step):
        done, whole = map(int, count.groups())
        line = f"[{'#' * (_BAR * done // whole):.<{_BAR}}] {done}/{whole} {step[count.end() :]}"
        passing = sys.stderr.isatty() and done < whole and step.endswith(": done")
        print(
            line.ljust(_LINE)[:_LINE] if passing else line.ljust(_LINE * sys.stderr.isatty()),
            end="\r" if passing else "\n",
            file=sys.stderr,
            flush=True,
        )
    else:
        print(step.ljust(_LINE * sys.stderr.isatty()), file=sys.stderr, flush=True)


def show_crashes(crashed: Sequence[tuple[str, str]]) -> None:
    for name, fault in crashed:
        print(f"\n{name}:\n{fault}", end="", file=sys.stderr)
    names = ", ".join(name for name, _ in crashed)
    show_errors([f"detailer itself has failed on {names}; the others are built. Please report the lines above."])


def show_errors(problems: Sequence[str]) -> None:
    for problem in problems:
        print(f"error: {problem}", file=sys.stderr)


def show_build(result: BuildResult, folder: Path) -> None:
    for element in result.elements:
        copies = f", {element.count} copies (figures are for one)" if element.count > 1 else ""
        verdict = "all checks hold" if element.holds else "FAILS"
        revision = f", revision {element.revision}".replace("*", "* (not issued)") if element.revision else ""
        print(f"\n{element.id}, {element.kind.replace('_', ' ')}{revision}{copies}: {verdict}")
        rows = list(_summary(element))
        width = max(len(name) for name, _ in rows)
        for name, value in rows:
            print(f"  {name:{width}}  {value}")
        for notice in element.notices:
            print(f"  Note: {notice}")
    for element in result.elements:
        for check in element.checks:
            if not check.holds:
                print("", *failure_lines(element.id, check), sep="\n")
    print(f"\nWrote {len(result.files)} files to {folder}")
    if result.removed:
        print(f"Removed, as no longer in the set: {', '.join(path.name for path in result.removed)}")
    if result.left:
        print(f"OUT OF DATE, but edited and so not removed: {', '.join(path.name for path in result.left)}")
    if result.kept:
        print(f"Kept from the earlier build, not calculated again: {', '.join(result.kept)}")
    if result.missing:
        print(f"Not built, and not in the schedules: {', '.join(result.missing)}")
    if doubted := [e.id for e in result.elements if e.table_doubted]:
        print(f"CHECK THE TABLE of forces before you use the drawings of {', '.join(doubted)}. See the notes above.")
    if failing := [element.id for element in result.elements if not element.holds]:
        print(f"NOT FOR CONSTRUCTION: {', '.join(failing)}")


def _meshes(element: ElementResult) -> list[tuple[str, str]]:
    """A row for each layer of a single plate, or for each plate of several."""
    plates: dict[str, list[tuple[str, str]]] = {}
    for plate, layer, bars in element.meshes:
        plates.setdefault(plate, []).append((layer, bars))
    if len(plates) == 1:
        return plates.popitem()[1]
    return [
        (plate, "  ".join(f"{layer:8} {bars:8}" for layer, bars in sorted(layers)).rstrip())
        for plate, layers in plates.items()
    ]


def _summary(element: ElementResult) -> Iterator[tuple[str, str]]:
    from detailer.kinds.registry import kind_named  # not at the top: the command line starts without numpy

    yield from _meshes(element)
    counts = {role: (groups, bars) for role, groups, bars in element.groups}
    for role, name in kind_named(element.kind).counted_roles:
        groups, count = counts.get(role, (0, 0))
        yield name, f"{count} in {groups} group{'s' * (groups > 1)}" if groups else "none"
    for plate, thickness in element.thicknesses_without_links:
        size = f"{thickness:.0f} mm" if math.isfinite(thickness) else "none found up to three times its own"
        name = "Thickness for no links" + f", {plate}" * (plate != element.id)
        yield name, f"{size}, with the same main bars"
    if loaded := [check for check in element.checks if check.kind in ("strength", "service")]:
        worst = max(loaded, key=lambda check: check.utilisation)
        yield "Highest utilisation", f"{_utilisation(worst)}  {worst.name}"
    yield "Steel", f"{element.mass:.0f} kg, {element.mass / element.volume:.0f} kg/m³"
    if element.required_mass > 0:
        ratio = element.main_mass / element.required_mass
        yield (
            "Main steel, placed / required",
            f"{element.main_mass:.0f} / {element.required_mass:.0f} kg = {ratio:.2f}",
        )


def _utilisation(check: Check) -> str:
    """Rounding must not make a failure read as 1.00."""
    return f"{check.utilisation if check.holds else max(check.utilisation, 1.01):.2f}"


def failure_lines(element: str, check: Check) -> Iterator[str]:
    yield f"FAILS in {element}: {check.name} ({check.clause})"
    places = [
        f"plate {check.plate}" if check.plate else "",
        f"at x = {check.at[0]:.0f}, y = {check.at[1]:.0f}" if check.at else "",
        f"under {check.combination}" if check.combination else "",
    ]
    if any(places):
        yield f"  Where:   {', '.join(filter(None, places))}"
    demand, capacity = (f"{_figure(value)} {check.unit}".strip() for value in (check.demand, check.capacity))
    yield f"  Why:     demand {demand} against capacity {capacity}, utilisation {_utilisation(check)}"
    if check.remedy:
        yield f"  Remedy:  {check.remedy}"


def _figure(value: float) -> str:
    return f"{value:.0f}" if math.isfinite(value) and abs(value) >= 1000 else f"{value:.4g}"


def show_forces(found: Mapping[str, Forces]) -> None:
    width = max(len(name) for name in [*found, "Combination"])
    units = {"m": "kNm/m", "v": "kN/m", "n": "kN/m", "w": "mm"}
    names = list(Forces.__dataclass_fields__)
    print(f"{'Combination':{width}}", *(f"{name:>8}" for name in names))
    print(" " * width, *(f"{units[name[0]]:>8}" for name in names))
    for name, row in found.items():
        print(f"{name:{width}}", *(f"{round(value, 2) + 0.0:8.2f}" for value in asdict(row).values()))
