"""The files of `symbols/`, as the office's style that is in force changes them."""

import re
import tomllib
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache, lru_cache, wraps
from string import Formatter
from typing import Any, Literal, ParamSpec, TypeVar

from detailer.geometry.arrays import Point
from detailer.model.resources import folder

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

REVISION_ROW = re.compile(r"(revision|change|changed_by|changed_on)_([1-9])")
"""The fields of a title block's revision table, whose rows count from the oldest that it shows."""


@dataclass(frozen=True)
class Lettering:
    """A text of a drawn title block. `at` is half way up its capitals."""

    at: Point
    string: str
    height: float
    align: Literal["left", "centre", "right"]
    angle: float
    tag: str = ""
    """Of an attribute, whose `string` is its default."""
    field: str = ""
    """What the program writes in that attribute, as in "{job}-{number}"."""
    room: float = 0.0
    """How wide the attribute may grow before it meets a line or another text."""


@dataclass(frozen=True)
class DrawnBlock:
    """An office's title block, in mm on paper from its lower left corner."""

    size: Point
    strokes: tuple[tuple[Point, ...], ...]
    circles: tuple[tuple[Point, float], ...]
    texts: tuple[Lettering, ...]


@dataclass(frozen=True)
class Style:
    digest: str = ""
    """Of all that it changes; empty for the program's own style."""
    files: Mapping[str, dict[str, Any]] = field(default_factory=dict, compare=False, repr=False)
    """The files that it changes, whole, by names such as "layers" and "report/fi"."""
    block: DrawnBlock | None = field(default=None, compare=False, repr=False)


_OWN = Style()
_in_force = ContextVar("style", default=_OWN)


@contextmanager
def styled(style: Style) -> Iterator[None]:
    """Puts a style in force. Another thread or process does not inherit it."""
    token = _in_force.set(style)
    try:
        yield
    finally:
        _in_force.reset(token)


def style_in_force() -> Style:
    return _in_force.get()


@cache
def shipped_file(name: str) -> dict[str, Any]:
    return tomllib.loads((folder("symbols") / f"{name}.toml").read_text(encoding="utf-8-sig"))


def symbol_file(name: str) -> dict[str, Any]:
    """By a name such as "layers" or "report/fi". What is made of it is cached with `per_style`, never `cache`."""
    return _in_force.get().files.get(name) or shipped_file(name)


def fields_in(wording: str) -> list[str]:
    """The names in its braces. Raises ValueError for a lone brace."""
    return [name for _, name, _, _ in Formatter().parse(wording) if name is not None]


def per_style(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Caches a function whose result depends on the style in force."""

    @lru_cache(maxsize=8)
    def of_style(_: Hashable) -> Callable[..., Result]:
        return cache(function)

    @wraps(function)
    def cached(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        return of_style(_in_force.get().digest)(*args, **kwargs)

    return cached
