import pytest

from detailer.inputs import read_project
from detailer.model.errors import InputError

MATERIALS = '[materials]\nconcrete = "C30/37"\nsteel = "B500B"\nexposure = "XC1"\n'
PLATE = {
    "id": '"L1"',
    "outline": "[[0, 0], [6000, 0], [6000, 4000], [0, 4000]]",
    "thickness": "200",
    "bearing": "200",
}


@pytest.fixture
def read(tmp_path):
    """Reads a 6 m x 4 m plate. Keywords replace its keys (None drops one), and `more` follows them."""

    def read(more="", *, kind="slab", head=MATERIALS, **keys):
        lines = [f"{key} = {value}" for key, value in (PLATE | keys).items() if value is not None]
        path = tmp_path / "job.toml"
        path.write_text("\n".join([f"{head}[[{kind}]]", *lines, more]), encoding="utf-8")
        return read_project(path).elements[0]

    return read


@pytest.fixture
def problems(read):
    def problems(*more, **keys):
        with pytest.raises(InputError) as caught:
            read(*more, **keys)
        return caught.value.problems

    return problems
