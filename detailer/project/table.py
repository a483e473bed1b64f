"""Validates a project file table by table, so that one fault does not hide the others."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from detailer.model.errors import InputError
from detailer.project.source import KeyPath, find_file, key_lines

Schema = TypeVar("Schema", bound=BaseModel)

MOST_TABLES = 500
"""Of one kind in one place: elements, or an element's openings, supports or loads."""


def nearest(word: str, choices: Iterable[str]) -> str | None:
    by_case = {choice.lower(): choice for choice in choices}
    return next((by_case[match] for match in get_close_matches(word.lower()[:60], by_case, 1, 0.7)), None)


class Problems:
    """Everything that is wrong with one file."""

    def __init__(self, file: Path, text: str) -> None:
        self._file, self._text = file, text
        self._found: list[tuple[int, str]] = []
        self.files = [file]

    def __len__(self) -> int:
        return len(self._found)

    @property
    def folder(self) -> Path:
        """Where the files that this one names are looked for."""
        return self._file.parent

    def named(self, name: str) -> Path:
        """The path of a file that this one names. It is noted in `files`, whether it exists or not."""
        path = find_file(self.folder, name)
        if path not in self.files:
            self.files.append(path)
        return path

    @cached_property
    def _lines(self) -> dict[KeyPath, int]:
        return key_lines(self._text)

    def add(self, path: KeyPath, message: str) -> None:
        known = (self._lines.get(path[:length]) for length in range(len(path), 0, -1))
        line = next(filter(None, known), 0)
        key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path)[1:]
        parts = f"{self._file}:{line}" if line else str(self._file), key, message
        self._found.append((line, ": ".join(filter(None, parts))))

    def raise_any(self) -> None:
        if self._found:
            in_order = sorted(self._found, key=lambda problem: problem[0])
            error = InputError(*dict.fromkeys(message for _, message in in_order))
            error.files = tuple(self.files)
            raise error


@dataclass(frozen=True)
class Table:
    """A table of the file as it was typed, and where it is."""

    data: Mapping[str, Any]
    path: KeyPath
    problems: Problems

    def error(self, key: str | KeyPath, message: str) -> None:
        """Notes a problem with a key, or with the whole table if the key is ()."""
        self.problems.add((*self.path, *((key,) if isinstance(key, str) else key)), message)

    def child(self, key: str) -> "Table":
        """The table under a key; an empty one if there is none."""
        data = self.data.get(key, {})
        if not isinstance(data, dict):
            self.error(key, f"must be one table. Write [{self._title(key)}] with its keys below it.")
            data = {}
        return Table(data, (*self.path, key), self.problems)

    def children(self, key: str) -> list["Table"]:
        items = self.data.get(key, [])
        if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
            self.error(key, f"must be a list of tables. Write [[{self._title(key)}]] above each one.")
            return []
        if len(items) > MOST_TABLES:
            self.error(key, f"there are {len(items)} of these. Give at most {MOST_TABLES}.")
            return []
        return [Table(item, (*self.path, key, i), self.problems) for i, item in enumerate(items)]

    def only(self, keys: Iterable[str]) -> "Table":
        """The same table with only these of its keys, for a reader that knows no others."""
        wanted = set(keys)
        return Table({key: value for key, value in self.data.items() if key in wanted}, self.path, self.problems)

    def read(self, schema: type[Schema]) -> Schema | None:
        """The table's own values; None, with the problems noted, if they cannot be used."""
        meant = self.refuse_unknown(schema.model_fields) - self.data.keys()
        try:
            values = schema.model_validate(self.data)
        except ValidationError as error:
            for detail in error.errors():
                if detail["loc"][0] not in meant:
                    self._report(detail["loc"], detail, schema)
            return None
        return None if meant else values

    def quietly(self, schema: type[Schema]) -> Schema | None:
        """A part of a table that `read` has refused, if that part is sound and none of its keys mistyped."""
        absent = schema.model_fields.keys() - self.data.keys()
        if any(nearest(key, absent) for key in self.data if key not in schema.model_fields):
            return None
        try:
            return schema.model_validate(self.data)
        except ValidationError:
            return None

    def refuse_unknown(self, known: Iterable[str]) -> set[str]:
        """Notes the keys that are not among `known`, and returns those that they seem to stand for."""
        names, meant = list(known), set()
        for key in [key for key in self.data if key not in names][:MOST_TABLES]:
            if guess := nearest(key, names):
                meant.add(guess)
                self.error(key, f"is not a key of this table. Did you mean `{guess}`?")
            else:
                self.error(key, f"is not a key of this table. Its keys are {', '.join(names)}.")
        return meant

    def _report(self, place: KeyPath, detail: Mapping[str, Any], schema: type[BaseModel]) -> None:
        key = str(place[0])
        example = "".join(f", as in `{key} = {text}`" for text in schema.model_fields[key].examples or [])
        if detail["type"] == "missing":
            message = f"is missing. Add it{example}."
        elif detail["type"] == "value_error":
            message = str(detail["ctx"]["error"])
        else:
            message = f"{detail['msg']}. Correct it{example}."
        # One value that stands for a list has no item to point to.
        self.error(place if isinstance(self.data.get(key), list) else key, message)

    def _title(self, key: str) -> str:
        return ".".join(part for part in (*self.path, key) if isinstance(part, str))
