"""The examples, and small jobs that reach the checks which the examples do not. Each is detailed once."""

import re
from functools import cache

import pytest

from detailer.inputs import read_project
from detailer.kinds import detail
from detailer.model.resources import folder

HEAD = """format = 1
[project]
name = "Koe"
[materials]
concrete = "C30/37"
steel = "B500B"
exposure = "XC1"
cover = 25
"""
JOBS = {
    "punched": """
[[slab]]
id = "P"
outline = [[0, 0], [6000, 0], [6000, 6000], [0, 6000]]
thickness = 240
edges = ["simple", "simple", "simple", "simple"]
bearing = 200
supports = [{ name = "C1", point = [3000, 3000], size = 300 }]
loads = { permanent = 25, imposed = 5, category = "C" }
""",
    "failing": """
[parameters]
crack_xc1 = 0.25
[[slab]]
id = "F"
outline = [[0, 0], [5000, 0], [5000, 2000], [0, 2000]]
thickness = 150
edges = ["simple", "simple", "simple", "simple"]
bearing = 200
loads = { imposed = 150, category = "E" }
bars = { base = "T8 k250", additional = false }
""",
}


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """By name: the project and its elements."""

    @cache
    def build(name):
        path = folder("projects") / f"{name}.toml"
        if name in JOBS:
            path = tmp_path_factory.mktemp("jobs") / "job.toml"
            path.write_text(HEAD + JOBS[name], encoding="utf-8")
        project = read_project(path)
        return project, [detail(spec) for spec in project.elements]

    return build


def _has_plates(path):
    return re.search(r"^\[\[(slab|blast_wall|shelter|passage)\]\]", path.read_text(encoding="utf-8"), re.MULTILINE)


@pytest.fixture(params=[*sorted(p.stem for p in folder("projects").glob("*.toml") if _has_plates(p)), *JOBS])
def element(request, built):
    return built(request.param)[1][0]
