"""The project's annex reaches its elements."""

import pytest

import detailer

SLAB = """
[project]
annex = "{}"
[materials]
concrete = "C30/37"
steel = "B500B"
exposure = "XC1"
[[slab]]
id = "L1"
outline = [[0, 0], [3000, 0], [3000, 2000], [0, 2000]]
thickness = 200
bearing = 200
loads = {{ imposed = 2.0, category = "A" }}
"""


def combinations(folder, annex):
    (path := folder / "job.toml").write_text(SLAB.format(annex), encoding="utf-8")
    return detailer.forces(path, element="L1", at=(1500, 1000))


@pytest.mark.parametrize(("annex", "name"), [("FI", "1.15 G + 1.5 Q"), ("EN", "1.35 G + 1.5 Q")])
def test_combinations_follow_the_annex(tmp_path, annex, name):
    assert name in combinations(tmp_path, annex)


def test_an_unknown_annex_is_refused(tmp_path):
    with pytest.raises(detailer.InputError, match="annex"):
        combinations(tmp_path, "SE")
