"""The notes of the first sheet: what the design rests on, and what the engineer must know."""

import math
import re
from collections.abc import Iterator, Sequence

from detailer.drawing.labels import mark_symbol
from detailer.drawing.page import PITCH, Page, column_widths
from detailer.drawing.phrases import Phrases
from detailer.drawing.primitives import Circle, Dots, Line, Panel, rectangle
from detailer.drawing.wording import Words, face_key, is_partition, notice_text, reaction_text
from detailer.model.element import SUPPORT_FORCES, Element, LoadNote
from detailer.model.findings import Finding, Notice

_MOST_ROWS = 30
"""Of one block, so that no list outgrows a sheet."""


def note_panels(element: Element, words: Words) -> list[Panel]:
    layers = _layers if len(element.plates) == 1 else _layers_by_plate
    parts = (_failures, _materials, _loads, layers, _lengths, _reactions, _remarks, _values, _legend)
    return [page.panel() for part in parts for page in part(element, words)]


def common_notes(element: Element, words: Words) -> tuple[list[Page], list[Page]]:
    """For a kind with notes of its own: what goes before them, and what after."""
    return list(_failures(element, words)), [*_remarks(element, words), *_values(element, words)]


def _failures(element: Element, words: Words) -> Iterator[Page]:
    failing = sorted((f for f in element.findings if not f.holds), key=lambda f: -f.utilisation)
    for start in range(0, len(failing), 12):
        page = Page(words("notes.failures"), layer="stamp")
        for number, finding in enumerate(failing[start : start + 12], start + 1):
            page.entry(f"{number}.", _failure(finding, element, words), 9, "stamp")
        yield page


def _failure(finding: Finding, element: Element, words: Words) -> str:
    own = Phrases(words.language, element)
    demand, capacity = (words.number(value, 2, trim=True) for value in (finding.demand, finding.capacity))
    parts = [
        f"{own.check(finding)} ({own.clause(finding.clause)}): {demand} > {capacity} {own.unit(finding.unit)}".strip()
    ]
    if len(element.plates) > 1 and finding.plate:
        parts.append(words.plate(finding.plate))
    if finding.at:
        parts.append(f"x = {finding.at[0]:.0f}, y = {finding.at[1]:.0f}")
    parts += [own.combination(finding.combination), own.phrase("remedies", finding.remedy)]
    return "; ".join(filter(None, parts))


def _materials(element: Element, words: Words) -> Iterator[Page]:
    page, basis = Page(words("notes.materials")), element.basis
    materials = [plate.materials for plate in element.plates]
    steels = [*(m.steel for m in materials), *(group.steel for group in element.groups)]
    rows = {
        "concrete": [m.concrete for m in materials],
        "aggregate": [f"{m.aggregate:.0f} mm" for m in materials],
        "steel": [f"{steel.letter} = {steel.grade}" for steel in steels],
        "exposure": [name for m in materials for name in m.exposure],
        "cover": [words("notes.cover_value", cover=f"{m.cover:.0f}") for m in materials],
        "classes": [words("notes.classes_value", cc=basis.consequence, execution=basis.execution_class)],
        "codes": _codes(element, words),
    }
    for key, values in rows.items():
        page.entry(words(f"notes.{key}"), ", ".join(dict.fromkeys(values)))
    amounts = words("notes.amounts_value", volume=words.number(element.volume, 1), mass=round(element.mass))
    copies = words("notes.copies", count=element.count) if element.count > 1 else ""
    page.entry(words("notes.amounts"), amounts + copies)
    if basis.spalling_mesh:
        page.entry(words("notes.spalling"), words("notes.spalling_value", area=math.ceil(basis.spalling_mesh)))
    yield page


def _codes(element: Element, words: Words) -> list[str]:
    annex = element.basis.annex
    codes = words(
        {"FI": "notes.codes_value", "EN": "notes.codes_recommended"}.get(annex, "notes.codes_annex"), annex=annex
    )
    return [codes, words("notes.codes_shelter")] if element.basis.shelter else [codes]


def _loads(element: Element, words: Words) -> Iterator[Page]:
    loads = element.basis.loads
    for start in range(0, len(loads), _MOST_ROWS):
        page = Page(words("notes.loads"))
        for load in loads[start : start + _MOST_ROWS]:
            name = words(f"loads.{load.key}")
            if load.category:
                name += words("loads.category", category=load.category)
            page.entry(name, _load_value(element, load, words), 66)
        if len(element.plates) > 1 and start + _MOST_ROWS >= len(loads):
            page.entry("–", words("notes.roof_loads"), 4)
        yield page


def _load_value(element: Element, load: LoadNote, words: Words) -> str:
    text = f"{words.number(load.value, 2, trim=True)} {load.unit}"
    if load.unit == "×":
        return words("loads.factor", value=words.number(load.value, 2, trim=True))
    if load.load is None:
        return text
    xs, ys = zip(*element.basis.local_loads[load.load], strict=True)
    x, y = ("...".join(dict.fromkeys((f"{min(v):.0f}", f"{max(v):.0f}"))) for v in (xs, ys))
    text += f"; {words('loads.local', number=load.load + 1)}, x = {x}, y = {y}"
    return f"{text}; {words('loads.unshaken')}" if load.unshaken else text


def _layers(element: Element, words: Words) -> Iterator[Page]:
    for plate in element.plates:
        rows = [[words(f"notes.{key}") for key in ("layer", "direction", "base", "real_cover")]]
        for i, note in enumerate((note for note in element.basis.layers if note.plate == plate.id), 1):
            face = f"{i}. {words.face(plate, note.layer.face)} ({words.face(plate, note.layer.face, 'short')})"
            direction = words(f"directions.{('hv' if plate.wall else 'xy')[note.layer.axis]}")
            rows.append([face, direction, note.base.text(plate.materials.steel), f"{note.cover:.0f}"])
        if len(rows) > 1:
            page = Page(words(f"notes.layers_{face_key(plate, 'bottom')}"))
            page.table(rows, left=(0, 1, 2))
            _placing(page, element, words)
            yield page


def _layers_by_plate(element: Element, words: Words) -> Iterator[Page]:
    rows = []
    for plate in element.plates:
        rows.append([words.plate(plate.id), f"{plate.thickness:.0f}"])
        for note in (note for note in element.basis.layers if note.plate == plate.id):
            direction = words(f"short.{('hv' if plate.wall else 'xy')[note.layer.axis]}")
            rows[-1].append(f"{direction} {note.base.text(plate.materials.steel)} / {note.cover:.0f}")
    head = [words("notes.plate"), "h", *(words(f"notes.layer_{i}") for i in range(1, 5))]
    for start in range(0, len(rows), _MOST_ROWS):
        page = Page(words("notes.layers_plates"))
        page.table([head, *(row + ["–"] * (6 - len(row)) for row in rows[start : start + _MOST_ROWS])], (0, 2, 3, 4, 5))
        if start + _MOST_ROWS >= len(rows):
            page.entry("–", words("notes.layers_note"), 4)
            _placing(page, element, words)
        yield page


def _placing(page: Page, element: Element, words: Words) -> None:
    roles = {group.role for group in element.groups}
    for role in sorted(roles):
        # Where the walls have starters of their own, they have no loops at their feet.
        joined = len(element.plates) > 1 and (role == "edge" or (role == "loop" and "starter" not in roles))
        if words.has(key := f"placing.joint_{role}" if joined else f"placing.{role}"):
            page.entry("–", words(key), 4)
    if "loop" in roles and any(plate.openings for plate in element.plates):
        page.entry("–", words("placing.short_strip"), 4)


def _lengths(element: Element, words: Words) -> Iterator[Page]:
    lengths = element.basis.lengths
    if lengths:
        page = Page(words("notes.lengths"))
        rows = [[words("notes.bond"), *(f"Ø{note.diameter}" for note in lengths)]]
        for key in ("anchorage", "lap"):
            pairs = [getattr(note, key) for note in lengths]
            rows.append([words(f"notes.{key}"), *(f"{good} / {poor}" for good, poor in pairs)])
        if len(lengths) > 4:
            rows = [list(column) for column in zip(*rows, strict=True)]
        page.table(rows)
        yield page


def _reactions(element: Element, words: Words) -> Iterator[Page]:
    supports = element.basis.supports
    footings = all(note.kind == "footing" for note in supports)
    forces = [force for force in SUPPORT_FORCES if any(getattr(note, force) for note in supports)]
    for start in range(0, len(supports), _MOST_ROWS):
        page = Page(words("notes.reactions"))
        keys = ("support", "bearing_length", *forces) if footings else ("support", "kind", "bearing_length", *forces)
        rows = [[words(f"notes.{key}") for key in keys]]
        for note in supports[start : start + _MOST_ROWS]:
            name = words("notes.edge", name=note.name) if note.kind in ("simple", "fixed") else note.name
            names = [words.plate(name)] if footings else [name, words(f"supports.{note.kind}")]
            length = words.number(note.length / 1e3, 2) if note.length else "–"
            rows.append([*names, length, *(reaction_text(note, force, words) for force in forces)])
        if sum(column_widths(rows)) > page.width:
            rows = [[cell.replace(" / ", "/") for cell in row] for row in rows]
        page.table(rows, left=(0,) if footings else (0, 1))
        if any(note.resultants for note in supports):
            page.paragraph(words("notes.reactions_note"))
        if footings:
            page.paragraph(words("notes.footings_note"))
        yield page


def _worded(notice: Notice, words: Words) -> str:
    """With a shelter's plates under the names that the views give them."""
    text = notice_text(notice, words.language)
    return re.sub(r"\b(wall|partition)-\d+\b", lambda found: words.plate(found[0]).lower(), text)


def _remarks(element: Element, words: Words) -> Iterator[Page]:
    texts = [words("notes.responsibility")]
    texts += dict.fromkeys(_worded(notice, words) for notice in element.notices)
    if len(element.plates) == 1:
        left, bottom, *_ = element.plates[0].outline.bounds
        texts.append(words("notes.origin", x=f"{left:.0f}", y=f"{bottom:.0f}"))
    for start in range(0, len(texts), 20):
        page = Page(words("notes.remarks"))
        for number, text in enumerate(texts[start : start + 20], start + 1):
            page.entry(f"{number}.", text, 8)
        yield page


def _values(element: Element, words: Words) -> Iterator[Page]:
    for key, values in (("unconfirmed", element.basis.unconfirmed), ("overrides", element.basis.overrides)):
        if values:
            yield _value_table(words(f"notes.{key}"), values, words)


def _value_table(heading: str, values: Sequence[tuple[str, float]], words: Words) -> Page:
    rows = [[words(f"notes.{key}") for key in ("quantity", "parameter", "value")]]
    for name, value in values:
        # A value from a table, such as cover_xc2 or psi0_a, is worded by the table's name.
        table, _, row = name.rpartition("_")
        keys = (key for key in (f"parameters.{name}", f"parameters.{table}") if words.has(key))
        meaning = next((words(key, exposure=row.upper()) for key in keys), name.replace("_", " "))
        rows.append([meaning, name, words.number(value, 4, trim=True)])
    page = Page(heading)
    page.table(rows, left=(0, 1))
    return page


def _legend(element: Element, words: Words) -> Iterator[Page]:
    page, indent = Page(words("notes.legend")), 24.0
    roles = {group.role for group in element.groups}
    wall = {plate.wall for plate in element.plates}

    def row(key: str) -> float:
        """Writes the explanation, and returns the height at which its figure goes."""
        page.y -= 1.2
        middle = page.y - PITCH / 2
        page.paragraph(words(f"legend.{key}"), indent)
        return middle

    y = row("group") - 1.5
    page.items += [Line(((1, y), (20, y)), "bar_base"), Line(((8, y - 3), (8, y + 3)), "range")]
    page.items += [Line(((6.7, y + dy), (9.3, y + dy)), "range") for dy in (-3, 3)]
    page.items.append(Dots(((8, y),), 0.65, "range"))
    page.items.append(mark_symbol("1", (10, row("callout") - 1.5)))
    for key in sorted("walls" if upright else "slabs" for upright in wall):
        row(key)
    if any(map(is_partition, element.plates)):
        row("partitions")
    if "corner" in roles:
        row("corner")
    if any(group.role == "loop" and len(group.paths) == 1 for group in element.groups):
        row("uneven")
    if any(group.stepped for group in element.groups):
        row("stepped")
    if "link" in roles:
        y = row("links")
        page.items.append(rectangle((1, y - 2, 20, y + 2), "zone"))
        page.items.append(Dots(tuple((x, y) for x in (3.0, 8.0, 13.0, 18.0)), 0.4, "bar_other"))
    if "chair" in roles:
        page.items.append(Circle((10, row("chairs")), 0.7, "range"))
    y = row("support")
    page.items.append(Line(((1, y), (20, y)), "support"))
    if len(element.plates) > 1:
        for key in ("casting", "spalling")[: 1 + bool(element.basis.spalling_mesh)]:
            y = row(key)
            page.items.append(Line(((1, y), (20, y)), key))
    y = row("arrow")
    page.items += [Line(((3, y), (18, y)), "dimension"), Line(((2.1, y - 0.9), (3.9, y + 0.9)), "dimension")]
    page.items.append(Line(((16.2, y + 0.6), (18, y), (16.2, y - 0.6)), "dimension"))
    row("cuts")
    yield page
