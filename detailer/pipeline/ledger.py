"""Which files of a folder a build wrote, and whether they are still as it left them."""

import json
import os
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from detailer.export.file_names import BVBS, DXF, LEDGER, WORKBOOK, owner
from detailer.export.model_json import GENERATOR, Entry
from detailer.model.errors import InputError
from detailer.pipeline.journal import digest

_FORMAT = 1
_IN_THE_SET = re.compile(r"(drawings/|bvbs/)?[^/\\:]+")
_EDITED = ""
"""In place of a digest that is not known."""
_NEVER_SAVED = b"$TDUPDATE\n 40\n2451545.0\n", b"0.0 @ 2000-01-01T00:00:00.000000+00:00\n  0\nENDSEC\n  0\nEOF\n"
"""In a DXF of ours. A program that saves one puts its own time and name there."""
_CLOCK_STEP = 2.0
"""Seconds: the coarsest that a file system keeps."""


@dataclass(frozen=True)
class FolderChange:
    """What a build does to its folder."""

    files: dict[str, bytes]
    """With the new ledger."""
    stale: list[str]
    left: list[str]
    """Stale, but edited since: they are the user's now."""


@dataclass(frozen=True)
class Ledger:
    out: Path
    digests: Mapping[str, str]
    """Of the earlier builds' files that are still there, by name."""

    @classmethod
    def of(cls, out: Path, model: Entry | None) -> "Ledger":
        """`model` is the folder's model.json."""
        digests = _recorded(out)
        if digests is None:
            digests = _inferred(out, model) if model else {}
        return cls(out, {name: digests[name] for name in _present(out, digests)})

    def files_of(self, ids: Collection[str]) -> list[str]:
        return [name for name in self.digests if owner(name) in ids]

    def spare(self, ids: Collection[str]) -> None:
        """Refuses a build of these elements before its time is spent."""
        written = self.files_of(ids) + [WORKBOOK] * (WORKBOOK in self.digests)
        self._refuse([name for name in written if _is_spared(name) and self._edited(name)], [])

    def change(self, files: Mapping[str, bytes], staying: Collection[str], force: bool) -> FolderChange:
        """`staying` are the elements whose files are not touched. Raises InputError rather than lose anyone's work."""
        digests = {name: self.digests[name] for name in self.files_of(staying)}
        digests |= {name: digest(data) for name, data in files.items()}
        gone = [name for name in self.digests if name not in digests]
        left = [] if force else [name for name in gone if self._edited(name)]
        if not force:
            ours = {name.casefold(): known for name, known in self.digests.items()}
            differing = [name for name in files if self._now(name) not in (None, digests[name])]
            self._refuse(
                [n for n in differing if _is_spared(n) and ours.get(n.casefold()) not in (None, self._now(n))],
                [name for name in differing if name.casefold() not in ours],
            )
        record = {"format": _FORMAT, "generator": GENERATOR, "files": dict(sorted(digests.items()))}
        ledger = (json.dumps(record, ensure_ascii=False, indent=1) + "\n").encode("utf-8")
        return FolderChange({**files, LEDGER: ledger}, [name for name in gone if name not in left], left)

    def _now(self, name: str) -> str | None:
        return _digest_of(self.out / name)

    def _edited(self, name: str) -> bool:
        return self._now(name) not in (None, self.digests[name])

    def _refuse(self, edited: list[str], foreign: list[str]) -> None:
        remedy = "Rename or move it, choose another folder, or overwrite it with --force."
        problems = [f"{self.out / name}: was edited after it was built. {remedy}" for name in edited]
        problems += [
            f"{self.out / name}: is in the way, and no build is known to have written it. {remedy}" for name in foreign
        ]
        if problems:
            raise InputError(*problems)


def _is_spared(name: str) -> bool:
    """Whether it is of a kind in which people do work of their own."""
    return name.startswith("drawings/") or name == WORKBOOK


def _bytes_of(path: Path) -> bytes | None:
    try:
        return path.read_bytes() if path.is_file() else None
    except PermissionError as error:
        raise OSError(f"{path}: cannot be read. Close the program that has it open. Nothing was changed.") from error


def _digest_of(path: Path) -> str | None:
    return None if (data := _bytes_of(path)) is None else digest(data)


def _present(out: Path, names: Iterable[str]) -> list[str]:
    """Only where a build writes: an edited ledger or model could name any file."""
    return sorted(name for name in names if _IN_THE_SET.fullmatch(name) and os.path.isfile(out / name))  # noqa: PTH113


def _recorded(out: Path) -> dict[str, str] | None:
    try:
        record = json.loads(_bytes_of(out / LEDGER) or b"")
        if (record["generator"], record["format"]) == (GENERATOR, _FORMAT):
            return {name: str(known) for name, known in record["files"].items()}
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        pass
    return None


def _inferred(out: Path, model: Entry) -> dict[str, str]:
    """For a folder of the first release, which kept no ledger. It wrote the drawings before the lists."""
    lists = ["model.json", "report.html", "report.pdf", "schedule.csv", WORKBOOK]
    built = max((out / name).stat().st_mtime for name in _present(out, lists))
    lists += ["meshes.csv", "cutting.csv"] * any("precast" in entry for entry in model["elements"])
    digests = {}
    for name in _present(out, lists + [form.format(e["id"]) for e in model["elements"] for form in (DXF, BVBS)]):
        data = _bytes_of(out / name) or b""
        as_built = _NEVER_SAVED[0] in data and data.endswith(_NEVER_SAVED[1])
        edited = name.endswith(".dxf") and not (as_built and (out / name).stat().st_mtime <= built + _CLOCK_STEP)
        digests[name] = _EDITED if edited else digest(data)
    return digests
