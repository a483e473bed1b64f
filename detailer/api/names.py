"""Finds what the user names, and names the file and the element in errors."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from detailer.model.errors import InputError

if TYPE_CHECKING:
    from detailer.model.spec import ElementSpec, Project


def named(name: str, names: list[str], noun: str) -> str:
    for known in names:
        if known.casefold() == name.casefold():
            return known
    raise InputError(f'has no {noun} "{name}". Give one of {", ".join(names)}.')


def element_named(project: Project, name: str, path: Path) -> ElementSpec:
    by_id = {element.id: element for element in project.elements}
    with naming(path):
        return by_id[named(name, list(by_id), "element")]


@contextmanager
def naming(path: Path, element: str = "") -> Iterator[None]:
    """Puts the file and the element before the problems of stages that know neither."""
    try:
        yield
    except InputError as error:
        prefix = f"{element}: " if element else ""
        problems = (prefix + problem.removeprefix(prefix) for problem in error.problems)
        raise type(error)(*(f"{path}: {problem}" for problem in problems)) from None
