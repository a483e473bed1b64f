"""The list of checks is whole: each is made somewhere, and has a Finnish name."""

import re
from pathlib import Path

import detailer
from detailer.model.check_ids import CheckId
from detailer.model.drawn_remedies import DRAWN_REMEDIES
from detailer.model.findings import Finding
from detailer.model.style import symbol_file
from detailer.report.wording import Wording


def test_every_id_is_given_by_a_checker():
    package = Path(detailer.__file__).parent
    files = [file for folder in ("check", "readback", "kinds") for file in (package / folder).rglob("*.py")]
    used = {name for file in files for name in re.findall(r"CheckId\.(\w+)", file.read_text(encoding="utf-8"))}
    assert used == {check.name for check in CheckId}


def test_every_check_has_a_finnish_name():
    wording, faults = Wording("fi"), symbol_file("check/fi")["phrases"]
    variants = {CheckId.PLAIN_PIER: "top", CheckId.PIER_END: "top", CheckId.JOINT_FACE: "inner"}
    for check in (check for check in CheckId if check.english not in faults):
        variant = "" if check.startswith("lintel") else variants.get(check, "x")
        part = "left" if check is CheckId.VERTICAL_JOINT else "1"
        wording.check(Finding(check, "", "", 0, 1, part=part, layer="bottom_x", variant=variant))
    assert not wording.missing


def test_every_remedy_for_a_drawing_has_its_finnish():
    wording = Wording("fi")
    for remedy in DRAWN_REMEDIES.values():
        wording.phrase("remedies", remedy)
    assert not wording.missing


def test_a_build_gives_no_remedy_that_is_for_a_drawing():
    """Those speak of bars, which the user of a build cannot change."""
    sources = "".join(
        file.read_text(encoding="utf-8") for file in (Path(detailer.__file__).parent / "check").rglob("*.py")
    )
    assert [remedy for remedy in DRAWN_REMEDIES.values() if f'"{remedy}"' in sources] == []
