"""Writes the project file's JSON Schema from the readers' keys. Run it after changing a key or a national value.

python tools/schema.py
"""

import ast
import inspect
import json
import sys
from collections.abc import Mapping
from functools import cache
from itertools import pairwise
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from detailer.codes.parameters import national_values
from detailer.inputs.reader import FileKeys, file_keys
from detailer.inputs.schema import FILE
from detailer.inputs.values import ONE_OR_LIST, Instead, Rule
from detailer.kinds.registry import Deferred, project_tables

Node = dict[str, Any]

_PLAIN = {str: "string", float: "number", int: "integer", bool: "boolean"}


def schema() -> Node:
    tables: dict[str, Node] = {}
    properties = {key: _top_key(key, tables) for key in file_keys()}
    root = {"type": "object", **_described(FileKeys.__doc__), "properties": properties, "additionalProperties": False}
    values = {
        name: {"type": "number", "description": f"Nationally {entry.value:g}. {entry.source}"}
        for name, entry in national_values().items()
    }
    tables["parameters"] = {"type": "object", "properties": values, "additionalProperties": False}
    return {"$schema": "http://json-schema.org/draft-07/schema#", "title": "detailer", **root, "definitions": tables}


def _top_key(key: str, tables: dict[str, Node]) -> Node:
    if key in FileKeys.model_fields:
        return _key(FileKeys, key, FileKeys.model_fields[key], tables)
    table = project_tables()[key]
    model = table.keys.load() if isinstance(table.keys, Deferred) else table.keys
    return _value(list[model], tables) | _described(table.description)


def _table(model: type[BaseModel], tables: dict[str, Node]) -> Node:
    fields = {field.alias or name: (name, field) for name, field in model.model_fields.items()}
    node: Node = {"type": "object", **_described(model.__doc__)}
    node["properties"] = {key: _key(model, name, field, tables) for key, (name, field) in fields.items()}
    if numbered := getattr(model, "numbered", None):
        node["patternProperties"] = {pattern: _value(keys, tables) for pattern, keys in numbered.items()}
    if required := [key for key, (_, field) in fields.items() if field.is_required()]:
        node["required"] = required
    return node | {"additionalProperties": False}


def _key(model: type[BaseModel], name: str, field: FieldInfo, tables: dict[str, Node]) -> Node:
    node = _value(field.rebuild_annotation(), tables)
    if name == "parameters":
        node = {"allOf": [{"$ref": "#/definitions/parameters"}], **_described(node.get("description"))}
    docstrings = (_docstrings(each).get(name) for each in model.__mro__ if issubclass(each, BaseModel))
    node |= _described(field.description or next(filter(None, docstrings), None))
    if not field.is_required() and field.default not in (None, "", [], {}, ()) and not field.default_factory:
        node["default"] = field.default[0] if isinstance(field.default, list) else field.default
    return node


def _value(kind: Any, tables: dict[str, Node]) -> Node:
    origin, inner = get_origin(kind), get_args(kind)
    if origin is Annotated:
        node = _value(inner[0], tables)
        for note in inner[1:]:
            node = _noted(node, note, tables)
        return node
    if origin in (Union, UnionType):
        return _either([_value(each, tables) for each in inner if each is not NoneType])
    if origin is Literal:
        return {"enum": list(inner)}
    if origin is tuple and ... not in inner:
        return {"type": "array", "items": _value(inner[0], tables), "minItems": len(inner), "maxItems": len(inner)}
    if origin in (list, tuple):
        items = _value(inner[0], tables)
        return {"type": "array", "items": items, **_described(items.pop("description", None))}
    if origin in (dict, Mapping):
        return {"type": "object", "additionalProperties": _value(inner[1], tables)}
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        name = f"{kind.__module__.removeprefix('detailer.inputs.')}.{kind.__name__}"
        if name not in tables:
            tables[name] = _table(kind, tables)
        about = (each.__doc__ for each in kind.__mro__ if issubclass(each, BaseModel) and each.model_fields)
        return {"allOf": [{"$ref": f"#/definitions/{name}"}], **_described(next(filter(None, about), None))}
    return {} if kind is Any else {"type": _PLAIN[kind]}


def _noted(node: Node, note: object, tables: dict[str, Node]) -> Node:
    if isinstance(note, str):
        return node | {"description": note}
    if isinstance(note, Instead):
        return _either([node, _value(note.keys, tables)])
    if note is ONE_OR_LIST:
        return _either([node["items"], node | {"minItems": 1}])
    if not isinstance(note, Rule):
        return node
    if (words := note.schema.get("enum")) and isinstance(words[0], str):
        # The list completes the word, and the pattern lets it stand in any letter case.
        return {"type": "string", "anyOf": [{"enum": words}, {"pattern": f"^({'|'.join(map(_any_case, words))})$"}]}
    return dict(note.schema) if "anyOf" in note.schema else node | dict(note.schema)


def _any_case(word: str) -> str:
    return "".join(f"[{sign.upper()}{sign.lower()}]" if sign.isalpha() else sign for sign in word)


def _either(nodes: list[Node]) -> Node:
    about = next((node["description"] for node in nodes if "description" in node), None)
    return nodes[0] if len(nodes) == 1 else {"anyOf": nodes, **_described(about)}


def _described(text: str | None) -> Node:
    return {"description": " ".join(text.split())} if text else {}


@cache
def _docstrings(model: type) -> dict[str, str]:
    """Those that follow the class's own fields."""
    if model is BaseModel:
        return {}
    classes = (each for each in _module(inspect.getfile(model)).body if isinstance(each, ast.ClassDef))
    return {
        field.target.id: text.value.value
        for field, text in pairwise(next(each for each in classes if each.name == model.__name__).body)
        if isinstance(field, ast.AnnAssign) and isinstance(text, ast.Expr)
    }


@cache
def _module(path: str) -> ast.Module:
    return ast.parse(Path(path).read_text(encoding="utf-8"))


def text() -> str:
    return json.dumps(schema(), indent=1, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    FILE.write_text(text(), encoding="utf-8", newline="\n")
