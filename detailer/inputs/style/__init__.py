"""An office's style: a folder whose files override those of `symbols/`, key by key."""

import hashlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from detailer.inputs.source import parse, read_text
from detailer.inputs.style.bending import bending_of
from detailer.inputs.style.layers import layers_of
from detailer.inputs.style.title import title_block_of, with_own_attributes
from detailer.inputs.style.wording import wording_of
from detailer.inputs.table import Problems, Table, nearest
from detailer.model.errors import InputError
from detailer.model.resources import folder
from detailer.model.style import DrawnBlock, Style, shipped_file

__all__ = ["read_style"]

FORMAT = 1


def read_style(project: Table, name: str) -> Style:
    """From the folder that `style` names in [project]. Its problems are added to the project file's."""
    before = len(project.problems)
    files, block = _read_folder(project, name) if name else ({}, None)
    if len(project.problems) == before:
        block = with_own_attributes(block, project.child("title_block"))
    return Style(hashlib.sha256(repr((files, block)).encode("utf-8")).hexdigest(), files, block) if name else Style()


def _read_folder(project: Table, name: str) -> tuple[dict[str, dict[str, Any]], DrawnBlock | None]:
    place = project.problems.named(name)
    if not place.is_dir():
        project.error("style", f"there is no folder {place}. Give the folder's path from the project file.")
        return {}, None
    files: dict[str, dict[str, Any]] = {}
    block, found = None, list(_files(place, project))
    for key, path in found:
        try:
            source = read_text(path)
            table = Table(parse(source, path), (), Problems(path, source))
            try:
                files[key], drawn = _merged(key, _of_this_format(table))
                block = drawn or block
            finally:
                project.problems.files += table.problems.files
            table.problems.raise_any()
        except InputError as error:
            project.problems.adopt(error)
    if not any(place.glob("*.[tT][oO][mM][lL]")) and not found:
        project.error("style", f"{place} holds no style. Put in it any of {', '.join(f'{n}.toml' for n in _names())}.")
    return files, block


def _names() -> list[str]:
    symbols = folder("symbols")
    return sorted(path.relative_to(symbols).with_suffix("").as_posix() for path in symbols.rglob("*.toml"))


def _files(place: Path, project: Table) -> Iterator[tuple[str, Path]]:
    """A file that would be passed over is an error: its name is more likely mistyped than meant."""
    names = _names()
    inner = {name.partition("/")[0] for name in names if "/" in name}
    try:
        paths = [*place.iterdir()]
        paths += [path for each in paths if each.name.lower() in inner and each.is_dir() for path in each.iterdir()]
    except OSError as error:
        project.error("style", f"{place} cannot be read ({error.strerror}). Check the folder and your rights to it.")
        return
    for path in sorted(path for path in paths if ".toml" in path.name.lower() and path.name[0] not in ".~"):
        key, _, ending = path.relative_to(place).as_posix().lower().partition(".toml")
        if key in names and not ending:
            yield key, path
        elif ending in ("", ".txt") and path.resolve() != project.problems.files[0].resolve():
            guess = nearest(key, names)
            hint = f"Did you mean {guess}.toml?" if guess else f"They are {', '.join(f'{n}.toml' for n in names)}."
            project.problems.adopt(InputError(f"{path}: is not one of a style's files. {hint}"))


def _of_this_format(table: Table) -> Table:
    version = table.data.get("format", FORMAT)
    if type(version) is not int or version != FORMAT:
        table.error(
            "format", f"this version reads format {FORMAT} only. Update detailer, or write `format = {FORMAT}`."
        )
        table.problems.raise_any()
    return table.only(table.data.keys() - {"format"})


def _merged(name: str, table: Table) -> tuple[dict[str, Any], DrawnBlock | None]:
    if name == "title_block":
        return title_block_of(table)
    if name in ("layers", "bending"):
        return (layers_of if name == "layers" else bending_of)(table), None
    # A phrase that English leaves as it is may be reworded too: the Finnish file lists them all.
    sister = shipped_file(name.removesuffix("en") + "fi") if name.endswith("/en") else {}
    return wording_of(table, shipped_file(name), sister), None
