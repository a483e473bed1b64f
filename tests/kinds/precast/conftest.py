"""Walls written as a user writes them."""

from pathlib import Path

import pytest

from detailer.inputs import read_project
from detailer.kinds import detail

MATERIALS = '[materials]\nconcrete = "C30/37"\nsteel = "B500B"\nexposure = "XC1"\ncover = 20\n'
WALL = {"id": '"W"', "length": 4200, "height": 2585, "thickness": 160}


@pytest.fixture
def project(tmp_path):
    def write(text):
        (tmp_path / "job.toml").write_text(MATERIALS + text, encoding="utf-8")
        return tmp_path / "job.toml"

    return write


@pytest.fixture
def wall(project):
    def read(**keys):
        lines = "".join(f"{key} = {value}\n" for key, value in (WALL | keys).items())
        return read_project(project(f"[[precast_wall]]\n{lines}")).elements[0]

    return read


@pytest.fixture(scope="session")
def examples():
    folder = Path(__file__).parents[3] / "projects"
    specs = [spec for name in ("walls", "line") for spec in read_project(folder / f"precast-{name}.toml").elements]
    return {spec.id: detail(spec) for spec in specs}
