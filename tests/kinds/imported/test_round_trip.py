"""Our forces, written as each program's table and read back; and what the design needs beside the field."""

from functools import cache, partial
from pathlib import Path

import force_tables as tables
import numpy as np
import pytest
from building import slab, spec_of
from force_tables import FLAT, SHELTER, SLAB, WALL, analysed, keys_of, model_of

from detailer.design.reactions import line_bearings
from detailer.inputs import read_project
from detailer.kinds import detail, structure_of
from detailer.model.errors import InputError
from detailer.model.forces import MX, MY, VY, W
from detailer.model.plate import Layer
from detailer.report.compose import compose
from detailer.report.content import Figure, Paragraph

POINTS = np.array([[700.0, 400], [2000, 1400], [3300, 2100]])


def bars(element):
    return [(g.role, g.diameter, g.paths.round().tolist()) for g in element.groups]


@cache
def own_bars(text):
    return bars(detail(spec_of(text)))


@pytest.mark.parametrize(
    ("text", "program", "form"),
    [
        (SLAB, tables.etabs, {"form": "xlsx"}),
        (SLAB, tables.sap2000, {"separator": ","}),
        (SLAB, tables.robot, {"encoding": "utf-16"}),
        (SLAB, partial(tables.robot, merged=True), {}),
        (SLAB, tables.rfem, {"form": "xls"}),
        (SLAB, tables.mapped, {"encoding": "cp1252"}),
        (WALL, tables.rfem, {}),
        (FLAT, tables.robot, {}),
    ],
    ids=["etabs", "sap2000", "robot", "robot-merged", "rfem", "mapped", "wall", "column"],
)
def test_our_forces_read_back_give_the_same_bars(tmp_path, text, program, form):
    element = detail(tables.read_back(tmp_path, text, program(model_of(text)), **form))
    assert bars(element) == own_bars(text)
    assert "table_agrees" in keys_of(element)


def test_a_shelter_read_back_has_the_same_forces_and_footings(imported):
    found, own = imported(SHELTER, tables.rfem(model_of(SHELTER))), analysed(SHELTER)[1]
    for name in own.forces:
        points = POINTS * [0.8, 1]
        assert found.forces[name].at(points) == pytest.approx(
            tables.own_forces(SHELTER, name, points), rel=1e-3, abs=0.5
        )
    for note, ours in zip(found.supports, own.supports, strict=True):
        assert vars(note) | {"resultants": 0} == pytest.approx(vars(ours) | {"resultants": 0}, abs=0.11)
        assert note.resultants == pytest.approx(ours.resultants, abs=0.11)


def test_plates_that_the_table_lacks_keep_our_forces_only_if_it_is_said(imported):
    model = model_of(SHELTER)
    roof = tables.robot(tables.Model(model.situations, [s for s in model.surfaces if s.plate == "roof"]))
    with pytest.raises(InputError, match=r"has no surface on wall-1.*plates = "):
        imported(SHELTER, roof)
    told = {notice.key: dict(notice.values) for notice in imported(SHELTER, roof, 'plates = "roof"').notices}
    assert told["table_own_plates"]["plates"] == "wall-1, wall-2, wall-3, wall-4"


def navier(x, y, a=5.0, b=4.0, q=10.0):
    """A simply supported plate under an even load, from Timoshenko's double series: kN and m."""
    m, n = np.meshgrid(np.arange(1, 80, 2) * np.pi / a, np.arange(1, 80, 2) * np.pi / b)
    k = 16 * q / (a * b * m * n * (m**2 + n**2) ** 2)
    (sx, cx), (sy, cy) = (np.sin(m * x), np.cos(m * x)), (np.sin(n * y), np.cos(n * y))
    terms = [(m**2 + 0.2 * n**2) * sx * sy, (n**2 + 0.2 * m**2) * sx * sy, -0.8 * m * n * cx * cy]
    terms += [m * (m**2 + n**2) * cx * sy, n * (m**2 + n**2) * sx * cy]
    return [float((k * term).sum()) for term in terms]


def navier_table(xs, ys):
    heads = ["X [m]", "Y [m]", "mx [kNm/m]", "my [kNm/m]", "mxy [kNm/m]", "vx [kN/m]", "vy [kN/m]"]
    rows = [[float(x), float(y), *navier(x, y)] for x in xs for y in ys]
    return {"ULS": [heads, *rows]}, 'positive_moment = "bottom"\nultimate = "ULS"\n'


def test_a_grid_that_stops_short_is_carried_to_the_edges(imported):
    """Timoshenko's table 8 gives the greatest shear as 0.388 q a for sides of 1.25 to 1."""
    text = slab(5000, 4000, 200, more="loads = { permanent = 2.4 }")
    found = imported(text, navier_table(np.arange(0.25, 5, 0.5), np.arange(0.25, 4, 0.5)))
    values = found.forces["S"].at(np.array([[2500.0, 100], [2500, 2000]]))[0]
    assert values[0, VY] == pytest.approx(navier(2.5, 0.1)[4], rel=0.02)
    assert values[1, [MX, MY]] / 1e3 == pytest.approx(navier(2.5, 2)[:2], rel=0.03)
    assert found.supports[0].pressing == pytest.approx(0.388 * 10 * 4, rel=0.03)
    assert {"table_agrees", "table_extrapolated", "table_own_characteristic"} <= keys_of(found)


def test_reactions_follow_the_table_and_not_the_project_s_loads(imported):
    found = imported(FLAT, tables.robot(model_of(FLAT).changed(lambda values: 1.5 * values)))
    for note, own in zip(found.supports, analysed(FLAT)[1].supports, strict=True):
        assert note.pressing == pytest.approx(1.5 * own.pressing, abs=0.2)
    assert "table_differs_m" in keys_of(found)


def test_shear_that_was_averaged_over_a_support_is_taken_from_each_side(imported):
    structure, own, _ = analysed(WALL)
    found = imported(WALL, tables.robot(model_of(WALL, 400, split=False)))
    faces = np.array([[2000.0, 2850], [2000, 3150]])
    shears = tables.own_forces(WALL, "W", faces)[..., VY]
    assert found.forces["W"].at(faces)[..., VY] == pytest.approx(shears, rel=0.04, abs=0.01)
    table, ours = (line_bearings(structure.rules[0], each.forces["W"])[0][1].pressing.max() for each in (found, own))
    assert table == pytest.approx(ours, rel=0.04)


def test_what_a_table_lacks_is_ours_and_is_raised_with_it(imported):
    own = analysed(SLAB)[1].forces["S"]
    found = imported(SLAB, tables.robot(model_of(SLAB).only("normal").changed(lambda values: 1.4 * values)))
    assert found.forces["S"].at(POINTS)[..., [MY, W]] == pytest.approx(1.4 * own.at(POINTS)[..., [MY, W]], rel=1e-3)
    assert {dict(n.values)["share"] for n in found.notices if n.key == "table_own_quasi_permanent"} == {"140"}


def enveloped(model, situation):
    """As ETABS writes an envelope: a Max row and a Min row, each with every force's own extreme."""
    some = model.only(situation).changed(lambda values: np.array([values.max(axis=0), values.min(axis=0)]))
    sheets, _ = tables.etabs(some)
    title, heads, units, *rows = sheets["Element Forces - Area Shells"]
    rows = [[*row[:5], "ENV", *row[6:], {"COMB1": "Max", "COMB2": "Min"}[row[5]]] for row in rows]
    sheets["Element Forces - Area Shells"] = [title, [*heads, "Step Type"], [*units, ""], *rows]
    return sheets, f'positive_moment = "bottom"\n{tables.KEYS[situation]} = "ENV"\n'


@pytest.mark.parametrize(("text", "situation"), [(WALL, "shelter"), (FLAT, "normal")], ids=["wall", "column"])
def test_an_envelope_asks_no_less_than_its_combinations(imported, text, situation):
    structure, own, _ = analysed(text)
    found = imported(text, enveloped(model_of(text), situation))
    (table,), (ours,) = structure.demands(found), structure.demands(own)
    for layer in Layer:
        given, needed = (each.bending[layer, situation].moment for each in (table, ours))
        assert (given >= needed - 1e-3 * needed.max()).all()
    for note, least in zip(found.supports, own.supports, strict=True):
        assert least.pressing - 0.11 <= note.pressing < 1.15 * least.pressing and note.pulling >= least.pulling - 0.11
    assert "table_envelope" in keys_of(found)


def test_a_wall_in_bending_alone_gets_our_forces_in_its_plane(imported):
    structure, own, _ = analysed(WALL)
    found = imported(WALL, tables.robot(model_of(WALL).changed(lambda values: values * (np.arange(8) < 5))))
    table, ours = ([abs(b.sliding).max() for b in structure.demands(each)[0].bearings] for each in (found, own))
    assert np.all(np.array(table) >= 0.999 * np.array(ours)) and max(ours) > 10
    assert "table_own_membrane" in keys_of(found)


def test_a_table_stands_alone_where_our_analysis_cannot_run(tmp_path):
    """The other program's walls are not in the project, and one column alone holds no slab."""
    text, model = FLAT.replace('"simple"', '"free"').replace("bearing = 200\n", ""), model_of(FLAT, 300)
    with pytest.raises(InputError, match="no combinations in `characteristic` and `quasi_permanent`.*cannot run"):
        structure_of(tables.read_back(tmp_path, text, tables.robot(model.only("normal")))).analyse()
    found = structure_of(tables.read_back(tmp_path, text, tables.robot(model))).analyse()
    assert found.supports[0].pressing == pytest.approx(analysed(FLAT)[1].supports[-1].pressing, rel=0.05)
    assert {"not_checked_table", "not_checked_table_deflection"} <= keys_of(found)


def test_the_example_s_report_plots_the_table_and_warns_first(tmp_path):
    project = read_project(Path(__file__).parents[3] / "docs" / "imported-slab" / "slab.toml")
    heavier = tables.robot(model_of(SLAB).changed(lambda values: 1.3 * values))
    elements = [detail(project.elements[0]), detail(tables.read_back(tmp_path, SLAB, heavier))]
    summary, _, example, _ = compose(project.info, elements, [], "0").chapters
    warnings = [block.text for block in summary.blocks if isinstance(block, Paragraph) and block.tone == "warning"]
    assert warnings and all("(S)" in text and "130 %" in text for text in warnings)
    assert any(isinstance(block, Figure) and "1,15 G + 1,5 Q" in block.caption for block in example.blocks)
