"""`detailer new`, `detailer schema`, and what a wheel must hold for them."""

import json
import re
import tomllib
from pathlib import Path

import pytest
from building import PROJECTS, example
from hatchling.builders.wheel import WheelBuilder
from typer.testing import CliRunner

import detailer
from detailer import api
from detailer.api.new import examples
from detailer.cli.commands import app
from detailer.inputs import read_project


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments):
    return CliRunner().invoke(app, arguments)


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize("name", examples())
def test_every_example_is_written_commented_and_with_its_files(name):
    assert run("new", "työt/talo 1.2", "--example", name.upper()).exit_code == 0
    path = Path("työt/talo 1.2.toml")
    text = path.read_text(encoding="utf-8")
    assert tomllib.loads(text) == tomllib.loads(example(name)) and read_project(path).elements
    assert text.count("# ") > example(name).count("# ") + 10
    schema = path.parent / re.match(r"#:schema (\S+)\n", text)[1]
    assert json.loads(schema.read_text(encoding="utf-8")) == json.loads(run("schema").stdout)


@pytest.mark.parametrize("taken", ["job.toml", "drawn-slab.dxf", "job.revisions.json"])
def test_nothing_is_overwritten_or_inherited(taken):
    Path(taken).write_text("mine")
    result = run("new", "job", "--example", "drawn-slab")
    assert result.exit_code == 2 and f"{taken}: is there already" in result.stderr
    assert contents() == {Path(taken): b"mine"}


def test_a_second_project_shares_the_folder():
    api.new("a.toml", example="drawn-slab")
    before = contents()
    assert api.new("b", example="drawn-slab") == (Path("b.toml"),)
    assert before.items() <= contents().items()


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["a", "--example", "s1-sheltr"], 'Did you mean "s1-shelter"'),
        (["nul"], "Windows"),
        (["a?"], "leave out"),
        (["."], "NAME"),
    ],
)
def test_refusals(arguments, expected):
    result = run("new", *arguments)
    assert result.exit_code == 2 and expected in result.stderr and not contents()


def test_the_wheel_holds_every_file_of_the_package_the_symbols_and_the_examples():
    root = PROJECTS.parent
    packed = {Path(file.distribution_path) for file in WheelBuilder(str(root)).recurse_included_files()}
    for source, place in (("detailer", "detailer"), ("symbols", "detailer/symbols"), ("projects", "detailer/projects")):
        files = [path for path in (root / source).rglob("*") if path.is_file() and "__pycache__" not in path.parts]
        assert files and {place / path.relative_to(root / source) for path in files} <= packed


@pytest.mark.parametrize(("saved", "typed"), [("job.toml", "job"), ("job.toml.txt", "job.toml")])
def test_a_name_without_its_ending_gets_a_hint(tmp_path, saved, typed):
    (tmp_path / saved).touch()
    with pytest.raises(detailer.InputError, match=f"Did you mean {saved}"):
        detailer.build(tmp_path / typed, tmp_path / "out")
