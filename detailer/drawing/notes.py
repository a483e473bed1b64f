"""The notes of the first sheet: what the design rests on, and what the engineer must know."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from detailer.drawing.legend import fixing_page, legend_page
from detailer.drawing.page import Page, column_widths
from detailer.drawing.phrases import Phrases
from detailer.drawing.primitives import Panel
from detailer.drawing.shown_bars import ShownBars
from detailer.drawing.wording import Words, face_key, notice_text, reaction_text
from detailer.model.element import SUPPORT_FORCES, Element, LoadNote
from detailer.model.findings import Finding, Notice

_MOST_ROWS = 30
"""Of one block, so that no list outgrows a sheet."""


def note_panels(element: Element, shown: Sequence[ShownBars], words: Words, shelter: bool = False) -> list[Panel]:
    loads = list(_loads(element, words))
    if shelter and loads:
        loads[-1].entry("–", words("notes.roof_loads"), 4)
    pages = [
        *_failures(element, words),
        *_materials(element, words),
        *loads,
        *(_layers if len(element.plates) == 1 else _layers_by_plate)(element, words),
        *_lengths(element, words),
        *_reactions(element, words),
        *_remarks(element, words),
        *_values(element, words),
        *fixing_page(element, shown, words),
        legend_page(element, shown, words, casting_joints=shelter),
    ]
    return [page.panel() for page in pages]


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
    return _with_plate_names("; ".join(filter(None, parts)), words)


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
        yield page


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


def _with_plate_names(text: str, words: Words) -> str:
    """With a shelter's walls under the names that the views give them."""
    return re.sub(r"\b(wall|partition)-\d+\b", lambda found: words.plate(found[0]).lower(), text)


def _notices(element: Element) -> Iterator[Notice]:
    """Without those that another notice, or the note on sleeves, says as well."""
    keys = {notice.key for notice in element.notices}
    sleeves = {sleeve.name for plate in element.plates for sleeve in plate.sleeves}
    for notice in element.notices:
        if notice.key == "not_checked_supports" and keys & {"not_checked_ground_floor", "not_checked_footings"}:
            continue
        if notice.key != "small_hole" or dict(notice.values).get("name") not in sleeves:
            yield notice


def _remark(notice: Notice, element: Element, words: Words) -> str:
    """A notice may list plates by their ids."""
    if len(element.plates) > 1:
        listed = {key: value.split(", ") for key, value in notice.values if key == "plates"}
        named = {key: ", ".join(map(words.plate, ids)) for key, ids in listed.items()}
        notice = replace(notice, values=tuple((dict(notice.values) | named).items()))
    return _with_plate_names(notice_text(notice, words.language), words)


def _remarks(element: Element, words: Words) -> Iterator[Page]:
    texts = [words("notes.responsibility")]
    texts += dict.fromkeys(_remark(notice, element, words) for notice in _notices(element))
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
    rows = [[words(f"notes.{key}") for key in ("quantity", "value")]]
    for name, value in values:
        # A value from a table, such as cover_xc2 or psi0_a, is worded by the table's name.
        table, _, row = name.rpartition("_")
        keys = (key for key in (f"parameters.{name}", f"parameters.{table}") if words.has(key))
        meaning = next((words(key, exposure=row.upper()) for key in keys), name.replace("_", " "))
        rows.append([meaning, words.number(value, 4, trim=True)])
    page = Page(heading)
    page.table(rows)
    return page
