"""Validates a project file table by table, so that one fault does not hide the others."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from detailer.inputs.source import find_file
from detailer.inputs.tokens import KeyLines, KeyPath
from detailer.inputs.toml_repair import repaired
from detailer.model.errors import InputError

Schema = TypeVar("Schema", bound=BaseModel)

MOST_TABLES = 500
"""Of one kind in one place: elements, or an element's openings, supports or loads."""
MOST_PROBLEMS = 1000


class Keys(BaseModel):
    """The keys of one table. Their docstrings, and the texts among their annotations, go into the JSON Schema."""

    model_config = ConfigDict(defer_build=True)


def names_of(schema: type[BaseModel]) -> list[str]:
    return [field.alias or name for name, field in schema.model_fields.items()]


def nearest(word: str, choices: Iterable[str]) -> str | None:
    return _nearest(word[:60], tuple(choices))


@lru_cache(1000)
def _nearest(word: str, choices: tuple[str, ...]) -> str | None:
    by_case = {choice.lower(): choice for choice in choices}
    return next((by_case[match] for match in get_close_matches(word.lower(), by_case, 1, 0.7)), None)


class Problems:
    """Everything that is wrong with one file."""

    def __init__(self, file: Path, text: str, bad_lines: Mapping[int, str] | None = None) -> None:
        """`bad_lines` has the problems of lines that could not be parsed. Nothing more is said of those."""
        self._file, self._text, self._bad_lines = file, text, bad_lines or {}
        self._found = list(self._bad_lines.items())
        self.files = [file]
        self.opened: dict[Hashable, Any] = {}
        """What has been read from the other files, for the next table that names one."""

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
    def _lines(self) -> KeyLines:
        return KeyLines(repaired(self._text))

    def add(self, path: KeyPath, message: str) -> None:
        line = self._lines.of(path)
        key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part[:60]}" for part in path)[1:]
        parts = f"{self._file}:{line}" if line else str(self._file), key, message
        problem = self._bad_lines.get(line) or ": ".join(filter(None, parts))
        self._found.append((line, problem))
        if len(self._found) >= MOST_PROBLEMS:
            self._found.append((len(self._text), f"{self._file}: may have more problems. Correct these first."))
            self.raise_any()

    def adopt(self, error: InputError) -> None:
        """Takes on the problems of a file that this one names. They are told after its own."""
        self._found += [(len(self._text), problem) for problem in error.problems]

    def raise_any(self) -> None:
        if self._found:
            in_order = sorted(self._found, key=lambda problem: problem[0])
            error = InputError(*dict.fromkeys(_printable(message) for _, message in in_order))
            error.files = tuple(self.files)
            raise error


def _printable(message: str) -> str:
    """The user's own text must not move a console's cursor."""
    return "".join(sign if sign.isprintable() else sign.encode("unicode_escape").decode() for sign in message)


@dataclass(frozen=True)
class Table:
    """A table of the file as it was typed, and where it is."""

    data: Mapping[str, Any]
    path: KeyPath
    problems: Problems
    about: str = ""
    """Begins its messages, where the key alone does not tell what is meant."""

    def error(self, key: str | KeyPath, message: str) -> None:
        """Notes a problem with a key, or with the whole table if the key is ()."""
        self.problems.add((*self.path, *((key,) if isinstance(key, str) else key)), self.about + message)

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
            self.error(
                key, f"there are {len(items)} of these. The limit is {MOST_TABLES}: give fewer, or split the project."
            )
            return []
        return [Table(item, (*self.path, key, i), self.problems) for i, item in enumerate(items)]

    def only(self, keys: Iterable[str]) -> "Table":
        """The same table with only these of its keys, for a reader that knows no others."""
        wanted = set(keys)
        return replace(self, data={key: value for key, value in self.data.items() if key in wanted})

    def read(self, schema: type[Schema]) -> Schema | None:
        """The table's own values; None, with the problems noted, if they cannot be used."""
        misspelt = self.refuse_unknown(names_of(schema)) - self.data.keys()
        try:
            values = schema.model_validate(self.data)
        except ValidationError as error:
            for detail in error.errors():
                if detail["loc"][0] not in misspelt:
                    self._report(detail["loc"], detail, schema)
            return None
        return None if misspelt else values

    def quietly(self, schema: type[Schema], **stand_ins: Any) -> Schema | None:
        """A part of a table that `read` has refused, so that it can still be examined.

        None if one of its keys is unsound or mistyped, and has no stand-in.
        """
        names = names_of(schema)
        absent = set(names) - self.data.keys()
        unsound = {
            guess for key in list(self.data)[:MOST_TABLES] if key not in names and (guess := nearest(key, absent))
        }
        try:
            schema.model_validate(self.data)
        except ValidationError as error:
            unsound |= {str(detail["loc"][0]) for detail in error.errors()}
        if unsound - stand_ins.keys():
            return None
        return schema.model_validate({**self.data, **{key: stand_ins[key] for key in unsound}})

    def refused(self, key: str) -> bool:
        """Of a key that `quietly` gave no value for: whether the file has it, rightly spelt or not."""
        return nearest(key, list(self.data)[:MOST_TABLES]) is not None

    def entries(self, key: str, schema: type[Schema]) -> list[tuple["Table", Schema]]:
        """Those of a list of tables that can be used, with their values."""
        return [(entry, keys) for entry in self.children(key) if (keys := entry.read(schema))]

    def refuse_unknown(self, known: Iterable[str]) -> set[str]:
        """Notes the keys that are not among `known`, and returns those that they seem to stand for."""
        names, misspelt = list(known), set()
        for key in [key for key in self.data if key not in names][:MOST_TABLES]:
            if guess := nearest(key, names):
                misspelt.add(guess)
                self.error(key, f"is not a key of this table. Did you mean `{guess}`?")
            else:
                self.error(key, f"is not a key of this table. Its keys are {', '.join(names)}.")
        return misspelt

    def _report(self, place: KeyPath, detail: Mapping[str, Any], schema: type[BaseModel]) -> None:
        key = str(place[0])
        field = dict(zip(names_of(schema), schema.model_fields.values(), strict=True))[key]
        example = "".join(f", as in `{key} = {text}`" for text in field.examples or [])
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
