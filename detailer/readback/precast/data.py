"""The design data and the sketches of a wall's sheet, against the project and the lists."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from detailer.check.precast import ReinforcedWall
from detailer.design.precast import WallDemand
from detailer.drawing.precast.lists import project_data
from detailer.drawing.wording import Words
from detailer.geometry.arrays import norm
from detailer.inputs.dxf import Writing
from detailer.kinds.precast.notes import execution_class, production_of
from detailer.model.bars import BarGroup
from detailer.model.check_ids import CheckId
from detailer.model.inspection import Place
from detailer.readback.drawn.placing import shape_of
from detailer.readback.drawn.verdict import values_in
from detailer.readback.labels import labels_of
from detailer.readback.notation import notations
from detailer.readback.precast.items import MESH_NAME
from detailer.readback.precast.meshes import MeshSheet
from detailer.readback.record import Record
from detailer.readback.schedule import ScheduleRow
from detailer.readback.tables import entries
from detailer.readback.views import Sheets, on
from detailer.readback.vocabulary import wordings

_WIDTH = 176.0
_TOPICS = ("size", "materials", "loads", "ties", "lifting")
_OF_THE_BARS = ("transport", "force", "more")
"""These follow from where the bars lie, or say nothing of strength."""
_SKETCH = 14.0
"""mm on paper from a sketch's mark to its figures, at most."""


@dataclass(frozen=True)
class Entry:
    """What stands beside one term of the design data."""

    text: str
    place: Place
    texts: tuple[Writing, ...]


def design_data_in(sheets: Sheets) -> dict[str, Entry]:
    """The design data of a sheet, by the key of each term."""
    found = {}
    for paper in sheets.papers:
        headings = on(paper.picture.writings, "title")
        for heading in (text for text in headings if text.text.lower() in wordings("precast.data")):
            for term, text in entries(paper, heading, headings, _WIDTH):
                lines = tuple(line for line in paper.picture.writings if line.text in text and line.at[0] > term.at[0])
                for key in (key for key in (*_TOPICS, "bars") if term.text.lower() in wordings(f"precast.{key}")):
                    found[key] = Entry(text, paper.place(term.at), lines)
    return found


def compare_data(data: Mapping[str, Entry], demand: WallDemand, record: Record) -> None:
    """Compares the size, materials, loads, tie forces and lifting in the design data with the project's."""
    words = Words("en")
    own = dict(project_data(production_of(ReinforcedWall(demand, ())), execution_class(demand.wall), words))
    for key in _TOPICS:
        text, entry = own[words(f"precast.{key}")], data.get(key)
        wanted, given = (values_in(f"precast.{key}_text", each) for each in (text, entry.text if entry else ""))
        if not (entry and given):
            record.fault(CheckId.INCOMPLETE_NOTES, f"They should give {text}", entry.place if entry else None)
        elif odd := [
            name
            for name in wanted
            if name not in _OF_THE_BARS and _figures(wanted[name]) != _figures(given.get(name, ""))
        ]:
            read, has = (" | ".join(values.get(name, "") for name in odd) for values in (given, wanted))
            note = f'The design data read "{read}" where the project gives "{has}" ({", ".join(odd)}).'
            record.fault(CheckId.OTHER_DATA, note, entry.place)


def _figures(text: str) -> list[str | float]:
    """The numbers and words of a text, whatever its decimal sign and its spaces."""
    words = re.findall(r"\d+(?:[.,]\d+)?|[^\W\d]+", text.upper())
    return [float(word.replace(",", ".")) if word[0].isdecimal() else word for word in words]


def compare_field(
    data: Mapping[str, Entry], laid: Sequence[MeshSheet], groups: Sequence[BarGroup], record: Record
) -> None:
    """Compares what the design data say of the bars in the faces with the list and the view."""
    if not (entry := data.get("bars")):
        return
    text = values_in("precast.field", entry.text).get("bars", "")
    said = {(called.diameter, *called.spacing) for called in notations(text)}
    if laid and (name := MESH_NAME.fullmatch(text)):
        said = {(int(name[1]), int(name[2]))}
    meshes = {(each.item.size, each.item.spacing) for each in laid}
    loose = {(group.diameter, *group.spacing) for group in groups if group.role == "base" and group.spacing}
    if (meshes and meshes != said) or (said and not meshes and not any(group.role == "base" for group in groups)):
        has = ", ".join(f"Ø{size} k{spacing}" for size, spacing in sorted(meshes)) or "–"
        note = f'The design data give the faces "{text or "–"}", and the list has {has}.'
        record.fault(CheckId.PARTS_LIST_DIFFERS, note, entry.place)
    elif not loose <= said:
        record.pass_over(text, "The view gives the bars of the faces otherwise. Correct this text.", entry.place)
    _compare_mesh_lap(entry, record)


def _compare_mesh_lap(entry: Entry, record: Record) -> None:
    """The lap that the design data give must be as long as the checks of the meshes' laps ask."""
    lap = values_in("precast.lap", entry.text).get("lap", "")
    needed = max(
        (seen.required or 0 for seen in record.observations if seen.id in (CheckId.MESH_LAP, CheckId.DRAWN_MESH_LAP)),
        default=0,
    )
    if lap.isdecimal() and float(lap) < needed:
        note = f"The design data give a lap of {lap} mm."
        record.fault(CheckId.NOTED_MESH_LAP, note, entry.place, (round(needed), float(lap), "mm"))


def compare_shapes(sheets: Sheets, schedule: Mapping[str, ScheduleRow], record: Record) -> None:
    """Compares each bent bar's legs with its cut length, and with the figures under its sketch."""
    for row in (row for row in schedule.values() if row.legs and not row.angles):
        length = shape_of(row).cut_length
        if abs(length - row.lengths[0]) > row.diameter * (len(row.legs) - 1):
            note = f"The legs of mark {row.mark} need a cut length of {length} mm, and its row gives {row.lengths[0]}."
            record.fault(CheckId.CUT_LENGTH_DIFFERS, note, row.place, (length, row.lengths[0], "mm"))
    for paper in sheets.papers:
        figures = [text for text in paper.picture.writings if re.match(r"\d+(/\d+)+(,|$)", text.text)]
        for label in labels_of(paper, schedule):
            near = [t for t in figures if t.at[1] < label.centre[1] and norm(t.at - label.centre) < _SKETCH]
            if near and label.mark in schedule:
                text, legs = min(near, key=lambda text: -text.at[1]), "/".join(map(str, schedule[label.mark].legs))
                if text.text.partition(",")[0] != legs:
                    note = f"Mark {label.mark} has the legs {legs} in the schedule, and {text.text} in its sketch."
                    record.fault(CheckId.SCHEDULE_DIFFERS, note, paper.place(text.at))
