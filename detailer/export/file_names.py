"""The names of the files in a build's folder."""

import re

LEDGER, WORKBOOK = "files.json", "schedule.xlsx"
DXF, PDF, SVG, BVBS = "drawings/{}.dxf", "drawings/{}.pdf", "drawings/{}-{}.svg", "bvbs/{}.abs"

_OF_AN_ELEMENT = re.compile(r"drawings/(.+)\.(?:dxf|pdf)|drawings/(.+)-\d+\.svg|bvbs/(.+)\.abs")


def owner(name: str) -> str | None:
    """The id of the element whose file this is."""
    found = _OF_AN_ELEMENT.fullmatch(name)
    return found and "".join(found.groups(""))
