"""A project that the spare process reads is the one that this process would."""

from contextlib import closing

import pytest
from building import PROJECTS, example

from detailer.inputs import read_project
from detailer.model.digest import digest_of
from detailer.model.errors import InputError
from detailer.pipeline.reading import read_with_spare


@pytest.mark.parametrize(("name", "jobs", "spared"), [("s1-box", 2, True), ("s1-box", 1, False), ("l-slab", 2, False)])
def test_only_a_lone_shelter_is_read_by_a_second_process(name, jobs, spared):
    path = PROJECTS / f"{name}.toml"
    project, spare = read_with_spare(path, jobs)
    with closing(spare):
        assert bool(spare) == spared
        assert digest_of(project.elements[0]) == digest_of(read_project(path).elements[0])


def test_bad_input_is_told_as_ever(tmp_path):
    path = tmp_path / "bad.toml"
    path.write_text(example("s1-box").replace("height =", "hieght =", 1), encoding="utf-8")
    with pytest.raises(InputError, match=r"bad\.toml.*hieght"):
        read_with_spare(path, 2)
