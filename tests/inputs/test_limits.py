"""benchmarks/limits.py times these refusals."""

import pytest
from past_limits import CASES, HEAD

from detailer.inputs import read_project
from detailer.model.errors import InputError


@pytest.mark.parametrize("name", CASES)
def test_a_file_past_a_limit_is_refused(tmp_path, name):
    text, expected = CASES[name]
    (tmp_path / "a.toml").write_text(HEAD + text(), encoding="utf-8")
    with pytest.raises(InputError, match=expected):
        read_project(tmp_path / "a.toml")
