from collections.abc import Callable
from functools import cache
from pathlib import Path

import pytest

from detailer.inputs import read_project
from detailer.kinds import detail
from detailer.model.element import Element

PROJECTS = Path(__file__).parents[3] / "projects"


@pytest.fixture(scope="session")
def example() -> Callable[[str], Element]:
    return cache(lambda name: detail(read_project(PROJECTS / f"{name}-floor.toml").elements[0]))


@pytest.fixture
def changed(tmp_path: Path) -> Callable[..., Path]:
    """An example's file with some texts replaced, and more at its end."""

    def write(name: str, replaced: dict[str, str], more: str = "") -> Path:
        text = (PROJECTS / f"{name}-floor.toml").read_text(encoding="utf-8")
        for old, new in replaced.items():
            assert old in text
            text = text.replace(old, new, 1)
        (tmp_path / "floor.toml").write_text(text + more, encoding="utf-8")
        return tmp_path / "floor.toml"

    return write
