"""Tables filled from beam theory, and the slips in making them that would give too little steel."""

import re

import force_tables as tables
import numpy as np
import pytest
from building import slab
from force_tables import SHELTER, keys_of, model_of
from typer.testing import CliRunner

from detailer.cli.commands import app
from detailer.model.errors import InputError
from detailer.model.findings import Notice
from detailer.model.style import shipped_file

SPAN, WIDTH = 4.0, 3.0
LOAD = 1.15 * 25 * 0.16 + 1.5 * 5
"""kN/m², by eq. 6.10b."""
MORE = 'mesh_size = 400\nloads = { imposed = 5, category = "C" }\n'
PROPPED = f"""[[slab]]
id = "S"
outline = [[0, -100], [3000, -100], [3000, 4100], [0, 4100]]
thickness = 160
bearing = 200
edges = ["fixed", "free", "simple", "free"]
{MORE}"""
KEYS = 'positive_moment = "top"\nultimate = 101\n'


def strip(loads=None, cells=16, place=lambda y: y):
    """A propped cantilever as Robot gives it, hogging positive: m = q L² / 8 − 5 q L y / 8 + q y² / 2."""
    points = [(x, y) for x in np.linspace(0, WIDTH, cells + 1) for y in np.linspace(0, SPAN, cells + 1)]
    rows = [["Panel/Node/Case", "MXX (kNm/m)", "MYY (kNm/m)", "MXY (kNm/m)", "QXX (kN/m)", "QYY (kN/m)"]]
    for node, (_, y) in enumerate(points, 1):
        m, v = SPAN**2 / 8 - 5 * SPAN * y / 8 + y * y / 2, y - 5 * SPAN / 8
        for case, q in (loads or {101: LOAD}).items():
            rows.append([f" 1/ {node}/ {case} (C)", *(round(q * each, 2) for each in (0.2 * m, m, 0, 0, v))])
    nodes = [[node, round(x, 2), round(place(y), 2), 3.0] for node, (x, y) in enumerate(points, 1)]
    return {"forces": rows, "nodes": [["Node", "X (m)", "Y (m)", "Z (m)"], *nodes]}


def assert_right(found):
    """At the greatest moment in the span, 9 q L² / 128."""
    assert found.forces["S"].at(np.array([[1500.0, 2500]]))[0, 0, 1] == pytest.approx(9e3 * LOAD * 16 / 128, rel=1e-3)
    assert "table_agrees" in keys_of(found) and "table_sparse" not in keys_of(found)


def test_a_mirrored_model_is_refused_until_it_is_placed(imported):
    table = strip(place=lambda y: SPAN - y), KEYS
    with pytest.raises(InputError, match="mirrored in y"):
        imported(PROPPED, table)
    assert_right(imported(PROPPED, table, 'origin = [0, 4000, 0]\ndirections = ["X", "-Y"]', encoding="cp1252"))


def test_a_model_half_a_bearing_off_is_refused_until_it_is_placed(imported):
    table = strip(place=lambda y: y - 0.1), KEYS
    with pytest.raises(InputError, match=r"100 mm off them. State `origin = \[0, -100, 0\]`"):
        imported(PROPPED, table)
    assert_right(imported(PROPPED, table, "origin = [0, -100, 0]"))


def test_a_service_combination_heavier_than_the_ultimate_is_refused(imported):
    with pytest.raises(InputError, match="less than those in `characteristic`"):
        imported(PROPPED, (strip({101: 9, 102: LOAD}), KEYS + "characteristic = 102"))


def test_five_cells_to_a_span_are_warned_of(imported):
    assert "table_sparse" in keys_of(imported(PROPPED, (strip(cells=5), KEYS)))


def test_a_doubt_ends_the_build_and_heads_its_page(tmp_path):
    project = tables.project_with(tmp_path, PROPPED, tables.save(tmp_path, strip({101: 9})), KEYS)
    out = tmp_path / "out"
    built = CliRunner().invoke(app, ["build", str(project), "-o", str(out), "--jobs", "1"])
    assert built.stdout.splitlines()[-1].startswith("CHECK THE TABLE")
    assert ">Tarkista voimataulukko<" in (out / "index.html").read_text(encoding="utf-8")
    checked = CliRunner().invoke(app, ["check", str(project), str(out / "drawings"), "-o", str(tmp_path / "check")])
    assert checked.stdout.splitlines()[-1].startswith("CHECK THE TABLE")
    share = re.search(r"CHECK THE TABLE: in S its moments are (\d+) %", checked.stdout)
    assert int(share[1]) == pytest.approx(100 * 9 / LOAD, abs=2)


def test_a_hole_over_a_column_is_not_bridged(imported):
    """In a wide slab, it is small beside the span. A drop panel that was not exported leaves one."""
    text = slab(
        18000, 18000, 250, more='mesh_size = 1500\nsupports = [{ name = "P", point = [6000, 6000], size = 300 }]\n'
    )
    points = np.array([(x, y, 0) for x in np.linspace(0, 18, 73) for y in np.linspace(0, 18, 73)])
    values = tables.own_forces(text, "S", 1000 * points[:, :2])[:1, :, :8] / np.repeat([1e3, 1], [3, 5])

    def without(reach):
        kept = np.abs(points[:, :2] - 6).max(axis=1) > reach
        return tables.Model(["normal"], [tables.Surface("S", points[kept], None, values[:, kept])])

    with pytest.raises(InputError, match="covers only"):
        imported(text, tables.robot(without(0.6)))
    assert "table_sparse" in keys_of(imported(text, tables.rfem(without(0.3))))


def test_a_shelter_s_plate_without_its_blast_is_refused(imported):
    with pytest.raises(InputError, match="moments on roof in `shelter` are 0.2 times"):
        imported(SHELTER, tables.robot(model_of(SHELTER).changed(lambda values: values / 5, "roof")))


def test_a_wall_without_the_shock_s_tension_is_warned_of(imported):
    model, names = (
        model_of(tables.WALL, 500),
        [c.name for c in tables.analysed(tables.WALL)[1].forces["W"].combinations],
    )
    kept = model.changed(lambda values: values[[names.index("blast"), names.index("rebound")]])
    found = imported(tables.WALL, tables.robot(tables.Model(["shelter"] * 2, kept.surfaces)))
    assert "table_lacks" in keys_of(found) and found.imported.plates[0].lacking[0].startswith("shock up")


def test_every_notice_that_says_to_check_the_table_counts_as_a_doubt():
    wording = shipped_file("en")["notices"]
    doubts = {key for key in wording if Notice(key).doubts_table}
    assert doubts and doubts == {key for key, text in wording.items() if text.startswith("CHECK THE TABLE")}
