"""Starts a project from an example, and gives the schema that editors complete its keys from."""

import os
from pathlib import Path

from detailer.model.errors import InputError
from detailer.model.resources import folder

_HEAD = """\
#:schema ./{schema}
# Started from the example {example}: change the title data and the structure to yours, then run `detailer build`.
# Lengths are in mm, forces in kN, line loads in kN/m and pressures in kN/m².
#
"""


def examples() -> list[str]:
    return sorted(path.stem for path in folder("projects").glob("*.toml"))


def schema() -> str:
    """The JSON Schema of the project file."""
    from detailer.inputs.schema import FILE

    return FILE.read_text(encoding="utf-8")


def new(name: str | os.PathLike[str], *, example: str = "s1-shelter") -> tuple[Path, ...]:
    """Writes NAME.toml from an example, and beside it the files that it names and the schema for editors.

    Returns the files that were written, the project first. Nothing is overwritten: raises InputError if the project
    is there already, or another file in the place of one that it names. Raises OSError if it cannot write.
    """
    from detailer.inputs import read_project
    from detailer.inputs.history import history_path
    from detailer.inputs.schema import FILE, commented

    path, source = _project_path(name), _example(example)
    text = _HEAD.format(schema=FILE.name, example=source.stem) + commented(source.read_text(encoding="utf-8"))
    files = {path: text.encode()}
    for named in (each for each in read_project(source).files[1:] if each.is_file()):
        copy, data = path.parent / named.relative_to(source.parent), named.read_bytes()
        if not copy.is_file() or copy.read_bytes() != data:
            files[copy] = data
    if taken := [each for each in (*files, history_path(path)) if os.path.lexists(each)]:
        raise InputError(*(f"{each}: is there already, and is kept. Choose another name or folder." for each in taken))
    if not os.path.lexists(beside := path.with_name(FILE.name)):
        files[beside] = schema().encode()
    _write_all(files)
    return tuple(files)


def _project_path(name: str | os.PathLike[str]) -> Path:
    from detailer.inputs.values import file_name

    path = Path(name)
    try:
        file_name(path.name.removesuffix(".toml").lstrip("_"), "project")
    except ValueError as error:
        raise InputError(f"NAME: {error}") from None
    return path if path.suffix.lower() == ".toml" else path.with_name(f"{path.name}.toml")


def _example(name: str) -> Path:
    from detailer.inputs.values import word

    try:
        return folder("projects") / f"{word(name.removesuffix('.toml'), examples())}.toml"
    except ValueError as error:
        raise InputError(f"example: {error}") from None


def _write_all(files: dict[Path, bytes]) -> None:
    """Or none: half a project would stand in the way of the next try."""
    written = []
    try:
        for path, data in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                written.append(path)
                file.write(data)
    except BaseException:
        for path in written:
            path.unlink()
        raise
