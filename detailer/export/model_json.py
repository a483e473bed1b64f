"""The bar model as JSON, and reading back what a later build needs of it."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from detailer.codes.precast import EVERY_STEEL
from detailer.export.bar_list import BarList
from detailer.kinds.registry import kind_named
from detailer.model.bars import BarGroup
from detailer.model.changes import revision_of
from detailer.model.element import Element, SupportNote
from detailer.model.findings import Finding
from detailer.model.marks import Position, in_order
from detailer.model.meshes import Mesh, Wires
from detailer.model.plate import Plate
from detailer.model.shapes import Shape
from detailer.model.sleeves import sleeve_groups
from detailer.model.spec import ProjectInfo

FORMAT = 1
GENERATOR = "detailer"

Entry = dict[str, Any]

_ONE_LINE = json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False, separators=(",", ":"))


def json_bytes(entries: Sequence[Entry], info: ProjectInfo) -> bytes:
    """The file, from the `entry_of` each element."""
    model = {"format": FORMAT, "generator": GENERATOR, "project": project_of(info), "elements": list(entries)}
    return (_laid_out(model, "") + "\n").encode("utf-8")


def project_of(info: ProjectInfo) -> Entry:
    return {"name": info.name, "number": info.number}


def entry_of(element: Element) -> Entry:
    entry = {
        "id": element.id,
        "kind": element.kind,
        "count": element.count,
        "holds": element.holds,
        **({"revision": revision_of(element)} if element.past else {}),
        "summary": {
            "mass": json_number(element.mass),
            "main_mass": json_number(element.main_mass),
            "required_mass": json_number(element.required_mass),
            "volume": json_number(element.volume),
        },
        "plates": [_plate(plate) for plate in element.plates],
        "bars": [entry for group in element.groups for entry in _bars(group)],
        "checks": [_check(finding) for finding in element.findings],
        "notices": [{"key": notice.key, "values": dict(notice.values)} for notice in element.notices],
        "supports": [_support(support) for support in element.basis.supports],
    }
    return entry | dict(kind_named(element.kind).model_entry(element))


def _support(note: SupportNote) -> Entry:
    peaks = {force: json_number(getattr(note, force)) for force in ("pressing", "pulling", "moment", *note.resultants)}
    entry: Entry = {"name": note.name, "kind": note.kind, **peaks}
    if note.resultants:
        means = {force: note.mean(force) for force in note.resultants}
        entry |= {"length": note.length, "resultant": dict(note.resultants), "mean": means}
    return entry


def _mesh(entry: Entry) -> Mesh:
    tuples: Entry = {"wires": tuple(Wires(**run) for run in entry["wires"]), "stock": tuple(entry["stock"])}
    return Mesh(**entry | tuples)


def parse_model(data: bytes) -> Entry | None:
    """An earlier model.json, if this program wrote it."""
    try:
        model = json.loads(data)
        ours = model["generator"] == GENERATOR and all(isinstance(e["id"], str) for e in model["elements"])
    except (ValueError, LookupError, TypeError, RecursionError):
        return None
    return dict(model) if ours else None


def bar_list_of(entry: Entry) -> BarList:
    """The same list that the element gave when its entry was written."""
    found: dict[str, Position] = {}
    for bars in (bars for bars in entry["bars"] if bars["role"] != "mesh"):
        shape = Shape(tuple(bars["legs"]), tuple(bars["angles"]), bars["diameter"], bars["mandrel"])
        new = Position(bars["mark"], shape, EVERY_STEEL[bars["grade"]], bars["galvanised"], 0, ())
        old = found.get(new.mark, new)
        roles = tuple(dict.fromkeys((*old.roles, bars["role"])))
        found[new.mark] = replace(old, count=old.count + len(bars["paths"]), roles=roles)
    stock_length = int(entry["precast"]["stock_length"]) if "precast" in entry else 0
    factory = tuple(map(_mesh, entry.get("meshes", ()))), stock_length
    rows, revision = tuple(in_order(found.values())), str(entry.get("revision", ""))
    return BarList(entry["id"], int(entry["count"]), entry["holds"], rows, *factory, revision)


def _plate(plate: Plate) -> Entry:
    return {
        "id": plate.id,
        "thickness": json_number(plate.thickness),
        "cover": json_number(plate.materials.cover),
        "concrete": plate.materials.concrete,
        "origin": json_points(plate.frame.origin),
        "x_axis": json_points(plate.frame.x_axis, 12),
        "y_axis": json_points(plate.frame.y_axis, 12),
        "outline": json_points(plate.concrete.exterior.coords[:-1]),
        "holes": [json_points(ring.coords[:-1]) for ring in plate.concrete.interiors],
    } | ({"sleeves": sleeves} if (sleeves := _sleeves(plate)) else {})


def _sleeves(plate: Plate) -> list[int]:
    """The indexes of the holes that bars are ordered straight through."""
    ordered_through = [sleeve.polygon for group in sleeve_groups(plate) for sleeve in group.sleeves]
    return [
        index
        for index, ring in enumerate(plate.concrete.interiors)
        if any(sleeve.contains(ring.centroid) for sleeve in ordered_through)
    ]


def _bars(group: BarGroup) -> Iterator[Entry]:
    members: dict[str, list[int]] = {}
    for i, mark in enumerate(group.marks):
        members.setdefault(mark, []).append(i)
    for mark, indices in members.items():
        shape = group.shapes[indices[0]]
        yield {
            "mark": mark,
            "role": group.role,
            "plate": group.plate,
            "face": group.face,
            "grade": group.steel.grade,
            "galvanised": group.galvanised,
            "diameter": int(group.diameter),
            "spacing": [int(spacing) for spacing in group.spacing],
            "mandrel": int(shape.mandrel),
            "cut_length": shape.cut_length,
            "legs": list(shape.legs),
            "angles": list(shape.angles),
            "paths": json_points(group.paths[indices] if len(members) > 1 else group.paths),
        }


def _check(finding: Finding) -> Entry:
    return {
        "name": finding.name,
        "clause": finding.clause,
        "unit": finding.unit,
        "demand": json_number(finding.demand),
        "capacity": json_number(finding.capacity),
        "utilisation": _utilisation(finding),
        "holds": bool(finding.holds),
        "kind": finding.kind,
        "plate": finding.plate,
        "at": None if finding.at is None else json_points(finding.at, 0),
        "combination": finding.combination,
        "id": finding.id.value,
    }


def _utilisation(finding: Finding) -> float:
    """Rounding must not make a failure read as 1."""
    rounded = round(float(finding.utilisation), 4)
    return rounded if finding.holds else max(rounded, 1.0001)


def json_number(value: float) -> float | None:
    """Six digits hide the last bits, which differ between machines. JSON has no infinity."""
    return float(f"{value:.6g}") + 0.0 if math.isfinite(value) else None


def json_points(values: Any, decimals: int = 3) -> Any:
    return (np.asarray(values, dtype=float).round(decimals) + 0.0).tolist()  # the sum turns -0.0 into 0.0


def _laid_out(value: Any, indent: str) -> str:
    """One line for each plate, group of bars and check, so that two builds can be compared line by line."""
    inner = indent + " "
    if isinstance(value, list) and value and isinstance(value[0], dict):
        items = [inner + _laid_out(item, inner) for item in value]
        return "[\n" + ",\n".join(items) + f"\n{indent}]"
    if isinstance(value, dict) and value.keys() & {"elements", "checks"}:
        items = [f'{inner}"{key}": {_laid_out(item, inner)}' for key, item in value.items()]
        return "{\n" + ",\n".join(items) + f"\n{indent}}}"
    return _ONE_LINE.encode(value)
