"""An office's own words for ours."""

from collections.abc import Collection, Mapping
from string import Formatter
from typing import Any

from detailer.inputs.table import Table, nearest
from detailer.inputs.values import shown

_LONGEST = 2000


def wording_of(table: Table, shipped: Mapping[str, Any], sister: Mapping[str, Any]) -> dict[str, Any]:
    """The shipped wording with the table's in its place. Keys that only `sister` has may be given too."""
    known, merged = {**sister, **shipped}, dict(shipped)
    table.refuse_unknown(known)
    for key in (key for key in table.data if key in known):
        if isinstance(known[key], dict):
            merged[key] = wording_of(table.child(key), shipped.get(key, {}), sister.get(key, {}))
            continue
        try:
            merged[key] = _like(table.data[key], known[key])
        except ValueError as error:
            table.error(key, str(error))
    return merged


def _like(value: Any, ours: Any) -> Any:
    if isinstance(ours, list):
        if not isinstance(value, list) or len(value) != len(ours):
            raise ValueError(f"must be a list of {len(ours)} texts.")
        return [_like(*pair) for pair in zip(value, ours, strict=True)]
    return template(value, [name for _, name, _, _ in Formatter().parse(str(ours)) if name], str(ours))


def tag_of(key: str, tags: Collection[str]) -> str:
    if key.upper() not in tags:
        guess = nearest(key, tags)
        hint = f"Did you mean `{guess}`?" if guess else f"Its tags are {', '.join(sorted(set(tags)))}."
        raise ValueError(f"is not an attribute of the title block. {hint}")
    return key.upper()


def template(value: Any, names: list[str], ours: str = "") -> str:
    """A text whose braces hold only these names. Nothing else may stand in braces, since it would be evaluated."""
    if not isinstance(value, str):
        raise ValueError(f"{shown(value)} is not text. Put it in quotes.")
    if len(value) > _LONGEST or not "".join(value.split()).isprintable():
        raise ValueError(f"must be plain text of at most {_LONGEST} characters. A backslash is written twice.")
    try:
        braces = [parts[1:] for parts in Formatter().parse(value) if parts[1] is not None]
    except ValueError:
        raise ValueError("has a brace without its pair. Close it, or write it twice to have it shown.") from None
    usual = [parts[1:] for parts in Formatter().parse(ours)]
    for name, form, conversion in braces:
        if name not in names:
            guess, choices = nearest(name or "", names), ", ".join(f"{{{each}}}" for each in dict.fromkeys(names))
            hint = f"Did you mean {{{guess}}}?" if guess else f"Use {choices}." if names else "Remove it."
            raise ValueError(f"{{{name}}} is not filled in here. {hint}")
        if (form or conversion) and (name, form, conversion) not in usual:
            raise ValueError(f"has more than a name in its braces. Write {{{name}}}.")
    return value.replace("\n", " ").replace("\t", " ")
