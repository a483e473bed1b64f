"""The file beside a project in which `detailer issue` keeps its revisions. docs/revisions.md has the format."""

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, get_args

import numpy as np

from detailer.codes.precast import EVERY_STEEL
from detailer.model.bars import BarGroup, Role
from detailer.model.errors import InputError
from detailer.model.issued import History, Issue, IssueHistory, Revision, Snapshot
from detailer.model.meshes import Mesh, Wires
from detailer.model.spec import ElementSpec

FORMAT = 1
LARGEST = 200_000_000
"""Bytes; an issue of a shelter takes a thousandth of it."""
_RESTORE = "Restore it from a backup or from version control: without it, marks would be given anew."

Entry = dict[str, Any]


def history_path(project: Path) -> Path:
    return project.with_name(f"{project.stem}.revisions.json")


def read_history(path: Path) -> History:
    """Empty if there is no such file. Raises InputError if it cannot be trusted."""
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST + 1)
    except FileNotFoundError:
        return History()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). It holds the project's revisions.") from None
    if len(data) > LARGEST:
        raise InputError(f"{path}: is over {LARGEST // 10**6} MB, too large for a project's revisions. {_RESTORE}")
    try:
        return _history(json.loads(data), path)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}:{error.lineno}: is damaged or cut short. {_RESTORE}") from None
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
        raise InputError(f"{path}: is damaged, or is not a file that `detailer issue` wrote. {_RESTORE}") from None


def with_histories(specs: Sequence[ElementSpec], history: History) -> tuple[ElementSpec, ...]:
    """Each element with what has been issued of it."""
    if not history.issues:
        return tuple(specs)
    pasts, new = history.pasts(), IssueHistory((), history.next_name)
    return tuple(with_past(spec, pasts.get(spec.id.casefold(), new)) for spec in specs)


def with_past(spec: ElementSpec, past: IssueHistory) -> ElementSpec:
    return replace(spec, detailing=replace(spec.detailing, past=past))  # type: ignore[type-var]


def history_bytes(history: History) -> bytes:
    """A line for each group of bars, so that version control shows what an issue added."""
    issues = [_issue_entry(issue) for issue in history.issues]
    text = _compact({"format": FORMAT, "checksum": _checksum(issues), "issues": issues})
    # A quote inside a text is escaped, so these are only ever keys.
    return (re.sub(r'(?=\{"(?:revision|id|role)":|"(?:rows|choices)":)', "\n", text) + "\n").encode("ascii")


def _compact(value: object) -> str:
    return json.dumps(value, allow_nan=False, separators=(",", ":"))


def _checksum(issues: object) -> str:
    """Of the values, so that line ends, indents and the order of keys may change."""
    text = json.dumps(issues, allow_nan=False, separators=(",", ":"), sort_keys=True)
    return hashlib.sha256(text.encode("ascii")).hexdigest()


def _history(data: Entry, path: Path) -> History:
    if type(data["format"]) is int and data["format"] > FORMAT:
        raise InputError(
            f"{path}: format {data['format']} is newer than this version reads ({FORMAT}). Update detailer."
        )
    if data["format"] != FORMAT or not data["issues"]:
        raise ValueError
    if data["checksum"] != _checksum(data["issues"]):
        raise InputError(f"{path}: has been edited or damaged since `detailer issue` wrote it. {_RESTORE}")
    return History(tuple(map(_issue, data["issues"])))


def _issue_entry(issue: Issue) -> Entry:
    row = issue.revision
    head = {"revision": row.name, "note": row.note, "by": row.by, "date": row.date}
    return head | {"withdrawn": list(issue.withdrawn), "elements": [_snapshot_entry(s) for s in issue.elements]}


def _issue(entry: Entry) -> Issue:
    row = Revision(*(str(entry[key]) for key in ("revision", "note", "by", "date")))
    return Issue(row, tuple(map(_snapshot, entry["elements"])), tuple(map(str, entry["withdrawn"])))


def _snapshot_entry(snapshot: Snapshot) -> Entry:
    return {
        "id": snapshot.id,
        "count": snapshot.count,
        "basis": snapshot.basis,
        "lettering": snapshot.lettering,
        "concrete": snapshot.concrete,
        "meshes": [asdict(mesh) for mesh in snapshot.meshes],
        "bars": [_group_entry(group) for group in snapshot.groups],
        "choices": snapshot.choices,
        "rows": " ".join(sorted(snapshot.rows)),
    }


def _snapshot(entry: Entry) -> Snapshot:
    concrete = {
        plate: tuple(tuple((float(x), float(y)) for x, y in ring) for ring in rings)
        for plate, rings in entry["concrete"].items()
    }
    return Snapshot(
        str(entry["id"]),
        int(entry["count"]),
        tuple(map(_group, entry["bars"])),
        tuple(map(_mesh, entry["meshes"])),
        concrete,
        entry["basis"],
        dict(entry["choices"]),
        entry["lettering"],
        frozenset(entry["rows"].split()),
    )


def _mesh(entry: Entry) -> Mesh:
    if not re.fullmatch(r"V\d+", entry["mark"]):
        raise ValueError
    return replace(Mesh(**entry), wires=tuple(Wires(**run) for run in entry["wires"]), stock=tuple(entry["stock"]))


def _group_entry(group: BarGroup) -> Entry:
    return {
        "role": group.role,
        "plate": group.plate,
        "face": group.face,
        "grade": group.steel.grade,
        "galvanised": group.galvanised,
        "diameter": int(group.diameter),
        "mandrel": int(group.mandrel),
        "spacing": [int(spacing) for spacing in group.spacing],
        "zone": group.zone and [float(at) for at in group.zone],
        "marks": " ".join(group.marks),
        # Unrounded, so that the bars pass the same checks and give the same sheets when they are read back.
        "paths": group.paths.tolist(),
    }


def _group(entry: Entry) -> BarGroup:
    paths, marks = np.array(entry["paths"], dtype=float), tuple(entry["marks"].split())
    form = r"V\d+" if entry["role"] == "mesh" else r"[1-9]\d*(\.[1-9]\d*)?"
    sound = paths.ndim == 3 and paths.shape[::2] == (len(marks), 3) and paths.shape[1] > 1
    if not (sound and entry["role"] in get_args(Role) and all(re.fullmatch(form, mark) for mark in set(marks))):
        raise ValueError
    return BarGroup(
        entry["plate"], entry["role"], EVERY_STEEL[entry["grade"]], int(entry["diameter"]),
        int(entry["mandrel"]), paths, entry["face"], tuple(entry["spacing"]), entry["zone"] and tuple(entry["zone"]),
        bool(entry["galvanised"]), marks,
    )  # fmt: skip
