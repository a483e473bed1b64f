"""No input gives a traceback. benchmarks/fuzz_projects.py runs the same for longer."""

import random
import re
import shutil
from collections import Counter
from contextlib import suppress

from slips import ROOT, drawn_project, manual, samples, slipped, typo

from detailer.inputs import read_project
from detailer.inputs.bars import parse_bars
from detailer.model.errors import InputError


def test_the_manuals_examples_make_one_project(tmp_path):
    shutil.copytree(ROOT / "projects", tmp_path, dirs_exist_ok=True)
    (tmp_path / "a.toml").write_text(manual(), encoding="utf-8")
    assert {element.id for element in read_project(tmp_path / "a.toml").elements} >= {"PS1", "L1", "VSS1", "HK1"}


def test_the_project_reader(tmp_path):
    shutil.copytree(ROOT / "projects", tmp_path, dirs_exist_ok=True)
    chance, texts, path, outcomes = random.Random(1), samples(), tmp_path / "a.toml", Counter()
    for _ in range(200):
        path.write_bytes(slipped(chance.choice(texts), chance))
        try:
            outcomes[bool(read_project(path).elements)] += 1
        except InputError as error:
            assert error.problems and all(problem.startswith(str(tmp_path)) for problem in error.problems)
            outcomes["refused"] += 1
    assert outcomes[True] > 20 and outcomes["refused"] > 100 and not outcomes[False]


def test_scribbled_outlines(tmp_path):
    chance, path, read = random.Random(3), tmp_path / "a.toml", 0
    for _ in range(25):
        path.write_text(drawn_project(tmp_path / "a.dxf", chance), encoding="utf-8")
        with suppress(InputError):
            read += read_project(path).elements[0].plate.concrete.is_valid
    assert 0 < read < 25


def test_the_bar_notation():
    """What is accepted has the two numbers that were typed, and no others."""
    chance, accepted = random.Random(2), 0
    for _ in range(5000):
        text = chance.choice(["T10 k200", "t16 K150", "K8-k100", "T25k125"])
        for _ in range(chance.randint(1, 3)):
            text = typo(text, chance)
        try:
            _, bars = parse_bars(text)
        except ValueError as error:
            assert re.search(r"\. (Give|Write) ", str(error))
        else:
            accepted += 1
            assert [bars.diameter, bars.spacing] == [int(number) for number in re.findall(r"\d+", text)]
    assert accepted > 100
