"""The files of a whole order, and building it over several processes."""

import csv
import json
import os
import random
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

import detailer
from detailer.inputs import read_project
from detailer.model.cutting import count_sheets, cut_bars
from detailer.pipeline import workers

EXAMPLE = Path(__file__).parents[3] / "projects" / "precast-walls.toml"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("order")
    assert detailer.build(EXAMPLE, folder).holds
    return folder


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_cutting_plan_gives_every_bar_once():
    chance = random.Random(1)
    wanted = {chance.randrange(400, 7000, 10): chance.randint(1, 60) for _ in range(80)}
    patterns, got = cut_bars(wanted, 12_000), Counter()
    for pattern in patterns:
        got.update({length: count * pattern.bars for length, count in pattern.cuts})
    assert got == wanted
    assert min(pattern.offcut for pattern in patterns) >= 0
    assert 12_000 * sum(p.bars for p in patterns) < 1.05 * sum(length * n for length, n in wanted.items())


def test_small_meshes_share_a_sheet():
    assert count_sheets({(1100, 2400): 8}, (2350, 5000)) == 2
    assert count_sheets({(2300, 2545): 3}, (2350, 5000)) == 3


def test_the_cutting_plan_and_the_schedule_hold_the_same_bars(built):
    listed, cut = Counter(), Counter()
    for row in rows(built / "schedule.csv"):
        listed[row["grade"], row["diameter"], row["cut_length"]] += int(row["count"])
    for row in rows(built / "cutting.csv"):
        for count, length in (piece.split("x") for piece in row["cuts"].split()):
            cut[row["grade"], row["diameter"], length] += int(count) * int(row["count"])
    assert cut == listed


def test_the_meshes_agree_in_the_model_the_list_and_the_machine_file(built):
    bars = json.loads((built / "model.json").read_text(encoding="utf-8"))["elements"][0]["bars"]
    length = 4 * sum(group["cut_length"] * len(group["paths"]) for group in bars if group["role"] == "mesh")
    assert sum(float(row["mass"]) for row in rows(built / "meshes.csv")) == pytest.approx(length * 0.222e-3, rel=1e-3)
    welded = 0
    for record in (line for line in (built / "bvbs" / "SK-801.abs").read_text().split() if line.startswith("BFMA")):
        fields = record.split("@")
        assert [field[0] for field in fields[2:13]] == list("riplnegsmbv")
        runs = zip(fields[16::5], fields[17::5], strict=False)
        welded += int(fields[6][1:]) * sum(int(wire[1:]) * (int(row.split(",")[1]) + 1) for wire, row in runs)
    assert welded == length


def test_one_element_built_again_keeps_the_others_meshes(built):
    before = {name: (built / name).read_bytes() for name in ("meshes.csv", "cutting.csv", "schedule.csv")}
    copy = built.parent / "again"
    copy.mkdir()
    (copy / "model.json").write_bytes((built / "model.json").read_bytes())
    detailer.build(EXAMPLE, copy, only="SK-101")
    assert {name: (copy / name).read_bytes() for name in before} == before


def test_processes_write_the_same_files(built, tmp_path):
    steps = []
    detailer.build(EXAMPLE, tmp_path, jobs=2, progress=steps.append)
    assert contents(tmp_path) == contents(built)
    assert sum(step.startswith("[") for step in steps) == 3


def test_a_crash_costs_only_its_own_element(built, tmp_path, monkeypatch):
    for name, data in contents(built).items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(data)
    sound = workers.detail
    monkeypatch.setattr(workers, "detail", lambda spec, *a: 1 / 0 if spec.id == "SK-701" else sound(spec, *a))
    result = detailer.build(EXAMPLE, tmp_path)
    assert (result.holds, result.missing, [name for name, _ in result.crashed]) == (False, ("SK-701",), ["SK-701"])
    assert sorted(path.stem for path in (tmp_path / "drawings").glob("*.dxf")) == ["SK-101", "SK-801"]


class Fatal:
    """Ends the process that unpickles it."""

    def __reduce__(self):
        return os._exit, (1,)


def test_a_process_that_dies_costs_only_its_own_element():
    project = read_project(EXAMPLE)
    specs = [replace(project.elements[0], level=Fatal()), project.elements[2]]
    made = workers.make_all(specs, project.info, 2, lambda _: None)
    assert [(bool(each.element), bool(each.fault)) for each in made] == [(False, True), (True, False)]
