import io
import os
import subprocess
import sys
from pathlib import Path

import ezdxf
import pytest

from detailer.drawing import draw
from detailer.export.dxf import dxf_bytes
from detailer.geometry.arrays import Frame
from detailer.model.bars import BarGroup
from detailer.model.element import Basis, Element
from detailer.model.marks import numbered
from detailer.model.materials import Materials, Steel
from detailer.model.plate import Edge, Plate
from detailer.model.spec import ProjectInfo

NAME = "Pääty 100%%d ^J {x} \\U+00C4"


def sample() -> bytes:
    steel, corners = Steel("B500B", "T", 500, "B"), [(0, 0), (3000, 0), (3000, 2000), (0, 2000), (0, 0)]
    edges = tuple(Edge(corners[i], corners[i + 1], "simple", 200, str(i + 1)) for i in range(4))
    plate = Plate("slab", False, 200, Materials("C30/37", 30, steel, ("XC1",), 25), edges)
    paths = Frame().to_global([[(30, y, -70), (2970, y, -70)] for y in range(100, 2000, 200)])
    groups = numbered([BarGroup("slab", "base", steel, 10, 0, paths, "bottom", (200,))])
    element = Element("L/1", "slab", 1, (plate,), groups, (), (), Basis("CC2", 2, (), (), (), ()), 0, 1.2)
    return dxf_bytes(draw(element, ProjectInfo(NAME)))


@pytest.fixture(scope="module")
def document():
    return ezdxf.read(io.StringIO(sample().decode("utf-8")))


def sheets(document):
    return [layout for layout in document.layouts if not layout.is_modelspace]


def test_the_file_is_sound_and_in_millimetres(document):
    auditor = document.audit()
    assert not auditor.errors and not auditor.fixes
    assert document.header["$INSUNITS"] == 4
    assert sheets(document)[0].name == "L_1-1"


def test_bars_are_full_size_in_model_space(document):
    bars = document.modelspace().query('LINE[layer=="RAUDOITUS-PERUS"]')
    assert 2940 in {round(bar.dxf.start.distance(bar.dxf.end)) for bar in bars}


def test_dimensions_are_real_and_stay_true_when_redrawn(document):
    dimensions = document.modelspace().query("DIMENSION")
    assert {3000, 2000, 200} <= {round(dimension.get_measurement()) for dimension in dimensions}
    for dimension in dimensions:
        shown = [part.dxf.text for part in dimension.virtual_entities() if part.dxftype() == "TEXT"]
        assert shown == [f"{dimension.get_measurement():.0f}"]
        assert document.dimstyles.get(dimension.dxf.dimstyle).dxf.dimlfac == 1


def test_a_program_that_draws_dimensions_by_the_header_gets_a_style_in_use(document):
    assert document.header["$DIMSTYLE"] in {entity.dxf.dimstyle for entity in document.modelspace().query("DIMENSION")}
    assert document.header["$DIMSCALE"] >= 10 and document.header["$DIMTXT"] == 2.5


def test_locked_viewports_at_standard_scales_show_all_text(document):
    ports = [port for sheet in sheets(document) for port in sheet.query("VIEWPORT") if port.dxf.id != 1]
    assert all(port.dxf.flags & 16384 for port in ports)
    assert {round(1 / port.get_scale(), 6) for port in ports} <= {10, 20, 25, 50, 100}
    windows = [port.get_modelspace_limits() for port in ports]
    for text in document.modelspace().query("TEXT"):
        x, y, _ = text.dxf.align_point
        assert sum(x0 < x < x1 and y0 < y < y1 for x0, y0, x1, y1 in windows) == 1


def test_marks_and_title_block_have_attributes_and_users_text_stays_text(document):
    assert {mark.get_attrib_text("MARK") for mark in document.modelspace().query('INSERT[name=="MARK"]')} == {"1"}
    block = sheets(document)[0].query('INSERT[name=="TITLE_BLOCK"]')[0]
    assert block.get_attrib("PROJECT").plain_text().replace("\u200c", "") == NAME
    assert [block.get_attrib_text(tag) for tag in ("DATE", "DESIGNER", "CHECKER")] == ["", "", ""]


def test_another_process_writes_the_same_bytes():
    script = "import runpy, sys; sys.stdout.buffer.write(runpy.run_path(sys.argv[1])['sample']())"
    other = subprocess.run(
        [sys.executable, "-c", script, __file__],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"PYTHONHASHSEED": "7"},
        capture_output=True,
        check=True,
    )
    assert other.stdout == sample()
