"""Wrong signs, axes, units and places never pass in silence, and right ones pass however the model lies."""

import math
from dataclasses import replace

import force_tables as tables
import numpy as np
import pytest
from building import slab
from force_tables import SHELTER, SLAB, WALL, analysed, keys_of, model_of

from detailer.model.errors import InputError

POINTS = np.array([[700.0, 400], [2000, 1400], [3300, 2100]])
SWAP = [1, 0, 2, 4, 3, 6, 5, 7]


def assert_ours(found, text=SLAB, plate="S"):
    expected = tables.own_forces(text, plate, POINTS)
    assert found.forces[plate].at(POINTS) == pytest.approx(expected, rel=2e-3, abs=0.5)


def turned(degrees):
    """The forces in local axes at this angle."""
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    axes = np.array([[c, s], [-s, c]])

    def change(values):
        m, n = (axes @ values[..., np.array([[0, 2], [2, 1]]) + k] @ axes.T for k in (0, 5))
        tensors = [np.stack([t[..., 0, 0], t[..., 1, 1], t[..., 0, 1]], axis=-1) for t in (m, n)]
        return np.concatenate([tensors[0], values[..., 3:5] @ axes.T, tensors[1]], axis=-1)

    return change


@pytest.mark.parametrize(
    ("text", "change", "message"),
    [
        (SLAB, lambda v: -v, 'opposite sign.*positive_moment = "bottom"'),
        (SLAB, lambda v: v[..., SWAP], 'axes swapped.*first_axis = "y"'),
        (SLAB, lambda v: 1000 * v, "are (1.?000|999) times those of detailer's"),
        (SLAB, lambda v: v / 9.81, "are 0.102 times"),
        (SLAB, lambda v: v * [1, 1, 1, 1e3, 1e3, 1, 1, 1], "shear forces on S are .* times what its moments call for"),
        (SLAB, lambda v: v * [1, 1, 1, 0, 0, 1, 1, 1], "shear forces on S are .* times"),
        (WALL, lambda v: v * np.repeat([-1, 1], [5, 3]), 'opposite sign.*positive_moment = "inner"'),
        (WALL, lambda v: v * np.repeat([1, -1], [5, 3]), 'positive_normal = "compression"'),
        (WALL, lambda v: v * np.repeat([1, 1000], [5, 3]), "normal forces in `ultimate` are .* times"),
    ],
    ids=["sign", "axes", "N for kN", "tonnes", "shear unit", "no shear", "blast", "normal", "normal unit"],
)
def test_a_wrong_table_is_refused_with_the_remedy(imported, text, change, message):
    with pytest.raises(InputError, match=message):
        imported(
            text, tables.robot(model_of(text, 500).changed(change) if text is WALL else model_of(text).changed(change))
        )


def test_swapped_axes_show_in_a_square_slab_too(imported):
    square = slab(3000, 3000, 160, more="mesh_size = 400")
    with pytest.raises(InputError, match="swapped"):
        imported(square, tables.robot(model_of(square).changed(turned(90))))


def test_a_difference_can_be_accepted_but_is_still_told(imported):
    found = imported(SLAB, tables.robot(model_of(SLAB).changed(lambda v: -v)), "accept_differences = true")
    assert "table_accepted" in keys_of(found) and "opposite sign" in found.imported.accepted[0]


@pytest.mark.parametrize(
    ("change", "key"),
    [
        (lambda v: v / 1.3, "table_differs_m"),
        (lambda v: v / 1.3, "table_differs_reactions"),
        (turned(35), "table_differs_m"),
        (lambda v: v * (np.arange(8) != 2), "table_differs_m"),
        (lambda v: v * [1, 1, 1, 2.5, 2.5, 1, 1, 1], "table_unbalanced"),
    ],
    ids=["no load factors", "reactions", "skew axes", "no twist", "shear"],
)
def test_a_lesser_difference_is_warned_of(imported, change, key):
    keys = keys_of(imported(SLAB, tables.robot(model_of(SLAB).changed(change)), "accept_differences = true"))
    assert key in keys and "table_agrees" not in keys


def test_a_table_without_the_rebound_is_warned_of(imported):
    model, names = model_of(WALL, 500), [each.name for each in analysed(WALL)[1].forces["W"].combinations]
    blast = tables.Model(["shelter"], model.changed(lambda values: values[[names.index("blast")]]).surfaces)
    found = imported(WALL, tables.robot(blast))
    assert found.imported.plates[0].lacking[0] == "rebound"
    assert {"table_lacks", "table_own_normal"} <= keys_of(found)


@pytest.mark.parametrize("angle", [90, 30, 180])
@pytest.mark.parametrize("mirrored", [1, -1])
def test_stated_axes_are_turned_into_ours(imported, angle, mirrored):
    model = model_of(SLAB).changed(turned(angle)).changed(lambda v: v * [1, 1, mirrored, 1, mirrored, 1, 1, mirrored])
    assert_ours(imported(SLAB, tables.robot(model), f"first_axis = {angle % 180}"))


def test_one_wall_or_surface_may_have_other_axes(imported):
    model = model_of(SHELTER).changed(lambda v: turned(90)(v) * np.repeat([-1, 1], [5, 3]), "wall-3")
    with pytest.raises(InputError) as refusal:
        imported(SHELTER, tables.rfem(model))
    (problem,) = refusal.value.problems
    remedy = problem.split("`")[-4]
    assert remedy == 'exceptions = [{ plates = ["wall-3"], positive_moment = "outer", first_axis = "y" }]'
    assert_ours(imported(SHELTER, tables.rfem(model), remedy), SHELTER, "wall-3")

    below, above = (model := model_of(WALL)).surfaces
    model = replace(model, surfaces=[below, replace(above, values=turned(90)(above.values))])
    with pytest.raises(InputError, match="surface 2"):
        imported(WALL, tables.robot(model))
    assert_ours(imported(WALL, tables.robot(model), 'exceptions = [{ surfaces = 2, first_axis = "y" }]'), WALL, "W")


def test_a_storey_is_found_in_a_turned_building(imported):
    c, s = math.cos(0.5), math.sin(0.5)
    model = model_of(SLAB).moved(lambda p: p @ [[c, s, 0], [-s, c, 0], [0, 0, 1]] + [25_496_000, 6_672_000, 3.08])
    upper = model.moved(lambda p: p + [0, 0, 3]).changed(lambda values: 2 * values)
    both = tables.robot(replace(model, surfaces=upper.surfaces + model.surfaces))
    keys = f"directions = [[{c}, {s}, 0], [{-s}, {c}, 0]]\norigin = [25_496_000_000, 6_672_000_000, 3000]\n"
    assert_ours(imported(SLAB, both, keys))
    with pytest.raises(InputError, match="no surface on S"):
        imported(SLAB, both, keys.replace("3000]", "9000]"))


@pytest.mark.parametrize(("rise", "message"), [(3, "several planes"), (0, "over one another")])
def test_two_storeys_are_not_mixed(imported, rise, message):
    model = model_of(SLAB)
    both = tables.robot(replace(model, surfaces=model.moved(lambda p: p + [0, 0, rise]).surfaces + model.surfaces))
    with pytest.raises(InputError, match=message):
        imported(SLAB, both)
    assert_ours(imported(SLAB, both, "surfaces = 2"))


def without(model, unwanted):
    """Less the elements whose centres are unwanted, and their nodes."""
    (surface,) = model.surfaces
    elements = surface.elements[~unwanted(*surface.points[surface.elements].mean(axis=1).T[:2])]
    nodes, elements = np.unique(elements, return_inverse=True)
    kept = tables.Surface("S", surface.points[nodes], elements.reshape(-1, 4), surface.values[:, nodes])
    return replace(model, surfaces=[kept])


@pytest.mark.parametrize("program", [tables.etabs, tables.robot, tables.rfem])
@pytest.mark.parametrize(
    "gap",
    [
        lambda x, y: x > 3.5,
        lambda x, y: abs(x - 2) < 0.5,
        lambda x, y: (abs(x - 2) < 0.5) & (abs(y - 1.4) < 0.5),
        lambda x, y: (x < 1) & (y < 1),
    ],
    ids=["end", "strip", "middle", "corner"],
)
def test_a_table_of_part_of_the_plate_is_refused(imported, program, gap):
    with pytest.raises(InputError, match=r"covers only \d+% of S: it has no forces between x = "):
        imported(SLAB, program(without(model_of(SLAB, 250).only("normal"), gap)))


def test_a_graded_mesh_is_no_gap(imported):
    """Its cells are up to 520 mm long, though no point is over 100 mm from the next."""
    xs = np.cumsum([0, 100, 150, 220, 320, 520, 520, 320, 220, 150, 100, *[115] * 12]) / 1000
    points = np.array([(x, y, 0) for x in xs for y in np.linspace(0, 2.8, 29)])
    values = tables.own_forces(SLAB, "S", 1000 * points[:, :2])[:2] / np.repeat([1e3, 1], [3, 6])
    model = tables.Model(["normal"] * 2, [tables.Surface("S", points, None, values[..., :8])])
    assert "table_agrees" in keys_of(imported(SLAB, tables.robot(model)))


def test_a_combination_that_is_cut_short_is_refused(imported):
    sheets, keys = tables.mapped(model_of(SLAB))
    with pytest.raises(InputError, match=r"covers only part of S in KY 4: it lacks 5 of"):
        imported(SLAB, ({"voimat": sheets["voimat"][:-5]}, keys))


@pytest.mark.parametrize("scale", [1e-3, 0.1, 10, 1e3])
def test_a_wrong_unit_of_length_is_refused(imported, scale):
    with pytest.raises(InputError, match="unit of length"):
        imported(SLAB, tables.robot(model_of(SLAB).moved(lambda points: scale * points)))


def test_an_opening_that_the_model_lacks_is_warned_of(imported):
    holed = SLAB + 'openings = [{ name = "H", x = 1500, y = 1000, width = 900, height = 900 }]'
    assert "table_opening" in keys_of(imported(holed, tables.robot(model_of(SLAB))))
