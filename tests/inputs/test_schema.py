"""The JSON Schema says what the readers do."""

import json
import runpy
import shutil
import tomllib

import pytest
from jsonschema import Draft7Validator
from slips import ROOT, samples

from detailer import api
from detailer.inputs import read_project
from detailer.inputs.schema import key_at
from detailer.inputs.table import Table
from detailer.kinds.registry import project_tables

SCHEMA = json.loads(api.schema())
VALIDATOR = Draft7Validator(SCHEMA)


def test_the_file_is_written_from_todays_keys():
    assert api.schema() == runpy.run_path(str(ROOT / "tools" / "schema.py"))["text"](), "Run python tools/schema.py"
    Draft7Validator.check_schema(SCHEMA)
    assert project_tables().keys() <= SCHEMA["properties"].keys()


def test_every_key_is_described():
    tables = {"": SCHEMA, **SCHEMA["definitions"]}
    bare = [
        f"{name}.{k}" for name, each in tables.items() for k, v in each["properties"].items() if "description" not in v
    ]
    assert not bare


def test_every_example_is_valid_and_the_readers_know_no_other_keys(tmp_path, monkeypatch):
    known, refuse_unknown = set(), Table.refuse_unknown

    def noting(table, names):
        known.update((*table.path, name) for name in names)
        return refuse_unknown(table, names)

    monkeypatch.setattr(Table, "refuse_unknown", noting)
    shutil.copytree(ROOT / "projects", tmp_path, dirs_exist_ok=True)
    for text in samples():
        VALIDATOR.validate(tomllib.loads(text))
        (tmp_path / "a.toml").write_text(text, encoding="utf-8")
        read_project(tmp_path / "a.toml")
    assert len(known) > 300 and not [path for path in known if key_at(path) is None]


@pytest.mark.parametrize(
    ("old", "new", "valid"),
    [
        ('"C30/37"', '"c30/37"', True),
        ('"XC1"', '["XC3", "XF1"]', True),
        ('"C30/37"', '"C31"', False),
        ("thickness = 200", "thickness = 0.2", False),
        ("thickness = 200", "", False),
        ("imposed", "impozed", False),
        ("[-100, 5100]", "[-100]", False),
        ("[project]", "[parameters]\ngama_q = 1.5\n[project]", False),
    ],
)
def test_an_editor_would_mark_the_slips(old, new, valid):
    text = (ROOT / "projects" / "slab.toml").read_text(encoding="utf-8")
    assert old in text and VALIDATOR.is_valid(tomllib.loads(text.replace(old, new))) == valid
