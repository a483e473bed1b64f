"""What is seen in a DXF, and what becomes of files that are no DXF."""

import io
import random

import ezdxf
import numpy as np
import pytest
from building import example
from cad import job, project_of
from other_office import PROJECT, drawing

from detailer import InputError
from detailer.inputs.dxf import scan
from detailer.readback import inspect, inspecting


def text_of(document):
    document.write(stream := io.StringIO())
    return stream.getvalue()


@pytest.fixture
def scanned(tmp_path):
    def read(data):
        (path := tmp_path / "a.dxf").write_bytes(data if isinstance(data, bytes) else text_of(data).encode())
        return scan(path)

    return read


@pytest.mark.parametrize(
    ("version", "page", "encoding", "newline"),
    [("R12", "dos850", "cp850", "\r\n"), ("R12", "ANSI_1252", "cp1252", "\n"), ("R2000", "ANSI_1252", "utf-8", "\r\n"),
     ("R2018", "ANSI_1252", "cp1252", "  \n"), ("R2018", "ANSI_1252", "utf-8-sig", "\r\n")],
)  # fmt: skip
def test_code_pages(scanned, version, page, encoding, newline):
    document = ezdxf.new(version)
    document.modelspace().add_text("Ø16 yläpinta")
    text = text_of(document).replace("ANSI_1252", page).replace("\n", newline)
    assert [each.text for each in scanned(text.encode(encoding)).model.writings] == ["Ø16 yläpinta"]


def test_a_binary_file(tmp_path):
    drawing().saveas(path := tmp_path / "a.dxf", fmt="bin")
    assert "T-12 K 150" in [each.text for each in scan(path).model.writings]


def test_control_codes(scanned):
    document = ezdxf.new()
    document.modelspace().add_text(r"%%u%%C16 \U+00E4 %%21616")
    document.modelspace().add_mtext(r"{\C1;\fArial|b1;T16}\~k150\P\H0.8x;%%c12 ap")
    assert [each.text for each in scanned(document).model.writings] == ["Ø16 ä Ø16", "T16 k150", "Ø12 ap"]


def test_blocks_are_followed_through_turns_mirrors_and_layers(scanned):
    document = ezdxf.new()
    document.blocks.new("bar", base_point=(1, 0)).add_line((1, 0), (3, 0))
    document.blocks.new("pair").add_blockref("bar", (10, 0), dxfattribs={"rotation": 90})
    document.modelspace().add_blockref("pair", (100, 0), dxfattribs={"xscale": -2, "yscale": 2, "layer": "R"})
    document.modelspace().add_blockref("pair", (0, 0), dxfattribs={"layer": "cold"})
    document.layers.add("cold").freeze()
    found = scanned(document)
    (stroke,) = found.model.strokes
    assert stroke.layer == "R" and np.allclose(stroke.points, [(80, 0), (80, 4)]) and found.switched_off == ("cold",)


@pytest.mark.parametrize(
    ("data", "message"),
    [(b"AC1032\0\0\0", "is a DWG file.*save it as DXF"), (b"%PDF-1.7", "is a PDF"), (b"", "is empty"),
     (b"T16 k150\n", "is not a DXF"), (text_of(drawing()).encode()[:-3000], "ends too early")],
    ids=lambda value: value if isinstance(value, str) else "",
)  # fmt: skip
def test_what_is_no_drawing_is_refused(scanned, data, message):
    with pytest.raises(InputError, match=f"a.dxf: .*{message}"):
        scanned(data)


def test_an_empty_drawing_never_passes(tmp_path):
    ezdxf.new().saveas(path := tmp_path / "L1.dxf")
    with pytest.raises(InputError, match="shows nothing"):
        inspect(project_of(example("slab")), [path], lambda _: None)


def test_blocks_without_end_are_refused(scanned):
    document = ezdxf.new()
    document.blocks.new("a").add_blockref("a", (0, 0))
    document.modelspace().add_blockref("a", (0, 0))
    with pytest.raises(InputError, match="contains itself"):
        scanned(document)
    document = ezdxf.new()
    document.blocks.new("0").add_line((0, 0), (1, 0))
    for level in range(1, 12):
        block = document.blocks.new(str(level))
        for i in range(10):
            block.add_blockref(str(level - 1), (i, 0))
    document.modelspace().add_blockref("11", (0, 0))
    with pytest.raises(InputError, match="more than 1000000 lines"):
        scanned(document)


def damaged(text, rng):
    """Some values of the entities are replaced, and some lost."""
    lines, values = text.split("\n"), ("0", "-1", "1e9", "1e300", "nan", "", "T16 k150", "0.0001", "12", "%%", "\\P{")
    start = lines.index("ENTITIES")
    for _ in range(rng.choice((1, 5, 30))):
        i = rng.randrange(start, lines.index("OBJECTS") - 4, 2)
        if rng.random() < 0.1:
            del lines[i - 1 : i + 1]
        elif lines[i - 1].strip() in ("1", "8", "10", "11", "20", "21", "40", "41", "50") or rng.random() < 0.1:
            lines[i] = rng.choice((*values, lines[i - 2]))
    return "\n".join(lines)


@pytest.mark.parametrize("ours", [True, False])
def test_damaged_drawings_give_findings_or_a_message(tmp_path, monkeypatch, ours):
    own = job(example("slab") if ours else PROJECT)
    monkeypatch.setattr(inspecting, "CalculatedElement", lambda *_: own.calculated)
    text, results = own.dxf.decode() if ours else text_of(drawing()), []
    for seed in range(10):
        (path := tmp_path / "a.dxf").write_text(damaged(text, random.Random(seed)), encoding="utf-8")
        try:
            results.append(inspect(own.project, [path], lambda _: None)[0].holds)
        except InputError as error:
            assert str(error).startswith(str(path))
    assert results
