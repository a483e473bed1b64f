"""The project file's JSON Schema, which tools/schema.py writes from the readers' keys."""

import json
import re
from functools import cache
from pathlib import Path
from typing import Any

from detailer.inputs.tokens import KeyPath, entries, masked

FILE = Path(__file__).with_name("detailer.schema.json")

Node = dict[str, Any]


@cache
def _root() -> Node:
    return dict(json.loads(FILE.read_text(encoding="utf-8")))


def _forms(node: Node) -> list[Node]:
    """Every shape that a value may have, and that the items of a list may have."""
    inner = [*node.get("anyOf", ()), *node.get("allOf", ())]
    inner += [node["items"]] if "items" in node else []
    inner += [_root()["definitions"][node["$ref"].rpartition("/")[2]]] if "$ref" in node else []
    return [node, *(form for each in inner for form in _forms(each))]


def key_at(path: KeyPath) -> Node | None:
    """What the schema says of a key. None if it is unknown, or a name of the user's own."""
    return _key_at(tuple(part for part in path if isinstance(part, str)))


@cache
def _key_at(names: tuple[str, ...]) -> Node | None:
    if not names:
        return _root()
    if (parent := _key_at(names[:-1])) is None:
        return None
    for form in _forms(parent):
        patterned = (
            node for pattern, node in form.get("patternProperties", {}).items() if re.match(pattern, names[-1])
        )
        if found := form.get("properties", {}).get(names[-1]) or next(patterned, None):
            return dict(found)
    return None


def keys_in_lower_case(text: str) -> str:
    """With the program's own keys as it spells them. Names that the user chose, such as grid lines, are kept."""
    code = masked(text)
    if code == code.lower():
        return text
    signs = list(text)
    for path, _, start in entries(text):
        name = str(path[-1]) if path else ""
        typed = name.isascii() and name != name.lower() and code.startswith(name, start)
        if typed and key_at(tuple(part.lower() for part in path if isinstance(part, str))):
            signs[start : start + len(name)] = name.lower()
    return "".join(signs)


def commented(text: str, width: int = 120) -> str:
    """With the meaning of each key where it first stands, unless the line has a comment already."""
    lines, code = text.split("\n"), masked(text).split("\n")
    seen, last = set(), dict[int, KeyPath]()
    starts = [0, *(found.end() for found in re.finditer("\n", text))]
    for path, number, start in entries(text):
        if not re.search("[={]", code[number - 1][: start - starts[number - 1]]) and isinstance(path[-1], str):
            last[number - 1] = tuple(part for part in path if isinstance(part, str))
    for i, names in last.items():
        meaning = (key_at(names) or {}).get("description")
        if meaning and names not in seen and len(lines[i].rstrip()) == len(code[i].rstrip()):
            beside = f"{lines[i]}  # {meaning}"
            lines[i] = beside if len(beside) <= width else f"# {meaning}\n{lines[i]}"
        seen.add(names)
    return "\n".join(lines)
