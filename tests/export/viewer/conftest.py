"""One small set with every way of placing bars, built once for the page and the IFC file."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pytest
from building import PROJECTS

import detailer
from detailer.inputs import read_project
from detailer.kinds import detail

NAME = "</script><img src=x> Åke's $1 \\ 😀"
SLAB = "Lä #1&'%"
PROJECT = f"""
[project]
name = {json.dumps(NAME, ensure_ascii=False)}
language = "en"

[materials]
concrete = "C30/37"
steel = "B500B"
exposure = "XC1"

[[slab]]  # spans 3 m along x, with too little steel; its faces differ, so that each has a plan
id = "{SLAB}"
outline = [[-100, 0], [3100, 0], [3100, 2000], [-100, 2000]]
thickness = 200
edges = ["free", "simple", "free", "simple"]
bearing = 200
level = 12000
loads = {{ permanent = 30.0 }}
bars = {{ base = "T8 k200", top_x = "T10 k200", additional = false }}

[[precast_wall]]
id = "W"
count = 2
length = 4200
height = 2585
thickness = 160
openings = [{{ name = "<b>", x = 1500, y = 800, width = 1200, height = 1300 }}]
loads = {{ eccentricity = 60, eccentric = {{ permanent = 28.0, snow = 6.5 }}, wind = 0.344 }}

[[precast_wall]]
id = "W-1"
length = 2000
height = 2585
thickness = 160
"""


@dataclass(frozen=True)
class Set:
    project: Path
    out: Path
    name: str = NAME
    slab: str = SLAB

    @property
    def page(self):
        return self.out / "index.html"

    @property
    def entries(self):
        return {entry["id"]: entry for entry in json.loads((self.out / "model.json").read_bytes())["elements"]}


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("set ä")
    (folder / "set.toml").write_text(PROJECT, encoding="utf-8")
    detailer.build(folder / "set.toml", folder / "out", ifc=True)
    return Set(folder / "set.toml", folder / "out")


@pytest.fixture(scope="session")
def example():
    """The first element of an example, and its project."""

    @cache
    def detailed(name):
        project = read_project(PROJECTS / f"{name}.toml")
        return detail(project.elements[0]), project

    return detailed
