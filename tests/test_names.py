"""One class name means one thing in the whole package."""

import re
from collections import defaultdict
from pathlib import Path

import detailer


def test_no_two_classes_share_a_name():
    package, modules = Path(detailer.__file__).parent, defaultdict(list)
    for path in package.rglob("*.py"):
        for name in re.findall(r"(?m)^class (\w+)", path.read_text(encoding="utf-8")):
            modules[name].append(path.relative_to(package).as_posix())
    assert "Element" in modules
    assert not {name: paths for name, paths in modules.items() if len(paths) > 1}
