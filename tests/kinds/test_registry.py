"""A kind of structure is what it registers, and nothing outside kinds/ asks which kind an element is."""

import ast
import json
from dataclasses import replace
from pathlib import Path

import pit_cover
import pytest
from building import HEAD
from pypdf import PdfReader

import detailer
from detailer.export.report_html import html_bytes
from detailer.inputs import read_project
from detailer.kinds import detail, registry
from detailer.kinds.registry import Deferred, Kind, register, registered_kinds
from detailer.pipeline.build_set import report_of

PACKAGE = Path(detailer.__file__).parent
COVER = HEAD + '[project]\nlanguage = "en"\n[[pit_cover]]\nid = "K1"\nside = 2400\ntraffic = {}\n'
SPECS = {"PlateSpec", "ShelterSpec", "WallSpec", "Floor"}
OWN_DATA = {"production": ("precast",), "ties": ("ties", "precast")}
"""The fields of Element that one kind alone has, with words in the paths of that kind's modules."""


@pytest.fixture
def project(tmp_path, monkeypatch):
    """Writes a project of one pit cover. The kind is registered until the test ends."""
    monkeypatch.setattr(registry, "_KINDS", dict(registry._KINDS))
    register(pit_cover.KIND)

    def write(traffic=5):
        (tmp_path / "pit.toml").write_text(COVER.format(traffic), encoding="utf-8")
        return tmp_path / "pit.toml"

    return write


def test_a_kind_from_one_module_gets_its_sheets_report_and_drawing_check(project, tmp_path):
    out = tmp_path / "out"
    result = detailer.build(project(), out, ifc=True)
    assert result.holds and [(each.id, each.kind) for each in result.elements] == [("K1", "pit_cover")]
    assert "pit_cover K1" in PdfReader(out / "drawings/K1.pdf").pages[0].extract_text()
    assert "The cover K1 rests on the walls of its pit." in (out / "report.html").read_text(encoding="utf-8")
    assert json.loads((out / "model.json").read_bytes())["elements"][0]["bars"]

    assert detailer.check_drawings(project(), out / "drawings/K1.dxf").holds
    (overloaded,) = detailer.check_drawings(project(traffic=100), out / "drawings/K1.dxf").elements
    assert any(finding.kind == "strength" and not finding.holds for finding in overloaded.findings)


def test_its_table_is_refused_like_any_other(project, tmp_path):
    with pytest.raises(detailer.InputError, match="traffic"):
        detailer.build(project(traffic=-1), tmp_path / "out")


def test_a_kind_without_a_chapter_gets_its_results(project):
    registry._KINDS["pit_cover"] = replace(pit_cover.KIND, chapter=Kind.chapter)
    spec = read_project(project())
    assert b"results only" in html_bytes(report_of(spec, [detail(spec.elements[0])], "0"))


def test_a_name_is_registered_once(project):
    for kind in (pit_cover.KIND, replace(pit_cover.KIND, name="lid")):
        with pytest.raises(ValueError, match="registered already"):
            register(kind)


@pytest.mark.parametrize("kind", registered_kinds(), ids=lambda kind: kind.name)
def test_what_a_kind_names_exists(kind):
    named = [value for each in (kind, *kind.tables) for value in vars(each).values() if isinstance(value, Deferred)]
    assert named and all(callable(each.load()) for each in named)


def words_in(node):
    """The names and the strings."""
    return {getattr(each, "id", None) or getattr(each, "value", None) for each in ast.walk(node)}


def is_kind(node):
    return ast.unparse(node).endswith(("kind", "['kind']"))


def questions(source, path):
    """The lines that compare with a kind's name, test a spec's class, or read another kind's own data."""
    names, tree = {kind.name for kind in registered_kinds()}, ast.parse(source)
    asserted = {each for node in ast.walk(tree) if isinstance(node, ast.Assert) for each in ast.walk(node)}
    for node in ast.walk(tree):
        match node:
            case ast.Compare() if is_kind(node.left) or any(map(is_kind, node.comparators)):
                asks = names & words_in(node)
            case ast.Match():
                asks = SPECS & words_in(node) or (is_kind(node.subject) and names & words_in(node))
            case ast.Call(func=ast.Name("isinstance")):
                asks = SPECS & words_in(node) and node not in asserted
            case ast.Attribute(attr=field) if field in OWN_DATA:
                asks = not any(word in path for word in OWN_DATA[field])
            case _:
                asks = False
        if asks:
            yield f"{path}:{node.lineno}"


def test_nothing_outside_kinds_asks_for_the_kind():
    files = {path.relative_to(PACKAGE).as_posix(): path for path in PACKAGE.rglob("*.py")}
    outside = {name: path.read_bytes() for name, path in files.items() if not name.startswith("kinds/")}
    assert not [line for name, source in outside.items() for line in questions(source, name)]


@pytest.mark.parametrize(
    "line",
    [
        'spec.kind == "shelter"',
        'entry["kind"] in ("slab", "passage")',
        "isinstance(spec, WallSpec | Floor)",
        "1 if element.production else 2",
        "element.ties",
    ],
)
def test_each_way_of_asking_is_found(line):
    assert list(questions(line, "report/summary.py"))
