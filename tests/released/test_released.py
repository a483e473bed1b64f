"""The projects, drawings, revisions and folders of commit 0537688 keep working."""

import csv
import json
import re
import sys

import pytest
from released import unpacked

from detailer import build, check_drawings

JOBS = "small-shelter", "blast-wall", "precast-walls", "l-floor"
LAYS_OUT = re.compile(r"detailer\.(layout.*|kinds\.(.+\.)?detailing)")


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


def bar(mark, group, path):
    """The same from whichever end it is drawn."""
    corners = [tuple(round(value) for value in corner) for corner in path]
    return mark, group["diameter"], group["grade"], min(corners, corners[::-1])


@pytest.mark.parametrize("name", JOBS)
def test_drawings_are_read_whole_and_hold(name, tmp_path, monkeypatch):
    """With no layout to be had. The kinds load theirs by name, which import-linter cannot see."""
    for module in [*filter(LAYS_OUT.fullmatch, sys.modules), "detailer.layout"]:
        monkeypatch.setitem(sys.modules, module, None)
    project, drawings = unpacked(name, tmp_path), sorted((tmp_path / "out" / "drawings").iterdir())
    result = check_drawings(project, drawings)
    assert sorted(element.id for element in result.elements) == [path.stem for path in drawings]
    for element in result.elements:
        assert [finding.name for finding in element.failures] == []
        assert [text.text for text in element.unread] == []
    assert result.holds


@pytest.mark.parametrize("name", JOBS)
def test_a_build_keeps_every_issued_mark_and_bar(name, tmp_path):
    assert build(unpacked(name, tmp_path), out := tmp_path / "again").holds
    with (out / "changes.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.DictReader(file)) == []
    (issue,) = read(tmp_path / "job.revisions.json")["issues"]
    built = {element["id"]: element["bars"] for element in read(out / "model.json")["elements"]}
    for element in issue["elements"]:
        issued = [
            bar(mark, group, path)
            for group in element["bars"]
            for mark, path in zip(group["marks"].split(), group["paths"], strict=True)
        ]
        kept = [bar(group["mark"], group, path) for group in built[element["id"]] for path in group["paths"]]
        assert sorted(kept) == sorted(issued)


def test_one_element_is_built_into_a_released_folder(tmp_path):
    project, out = unpacked("precast-walls", tmp_path), tmp_path / "out"
    before, drawing = read(out / "model.json")["elements"], (out / "drawings" / "SK-701.dxf").read_bytes()
    result = build(project, out, only="SK-101")
    assert result.holds and set(result.kept) == {"SK-801", "SK-701"} and not result.missing
    after = read(out / "model.json")["elements"]
    assert after[:2] == before[:2] and all(check["id"] for check in after[2]["checks"])
    assert (out / "drawings" / "SK-701.dxf").read_bytes() == drawing
    assert "drawings/SK-701.dxf" in read(out / "files.json")["files"]
    with (out / "schedule.csv").open(encoding="utf-8-sig", newline="") as file:
        assert {row["element"] for row in csv.DictReader(file)} == {"SK-801", "SK-701", "SK-101"}
    assert fields(before[2]) <= fields(after[2])


def test_check_json_keeps_its_fields(tmp_path):
    project = unpacked("precast-walls", tmp_path)
    check_drawings(project, [tmp_path / "out" / "drawings" / "SK-701.dxf"], out=tmp_path / "check")
    before, after = read(tmp_path / "check.json"), read(tmp_path / "check" / "check.json")
    assert after["format"] == before["format"] and fields(before) <= fields(after)
    assert {(finding["name"], finding["id"]) for finding in after["elements"][0]["findings"]} >= {("Cover", "cover")}


def fields(value, path=""):
    """The path of every key in a JSON value."""
    if isinstance(value, list):
        return {field for item in value for field in fields(item, path)}
    if isinstance(value, dict):
        return {field for key, item in value.items() for field in (f"{path}.{key}", *fields(item, f"{path}.{key}"))}
    return set()
