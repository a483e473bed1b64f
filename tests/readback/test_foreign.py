from functools import cache

import numpy as np
import pytest
from cad import project_of
from other_office import PROJECT, TEXTS, drawing

from detailer import InputError
from detailer.readback import inspect, inspecting


@pytest.fixture(autouse=True, scope="module")
def one_calculation():
    """Every drawing here is of the same slab."""
    with pytest.MonkeyPatch.context() as patch:
        calculated = inspecting.CalculatedElement(project_of(PROJECT).elements[0], lambda _: None)
        patch.setattr(inspecting, "CalculatedElement", lambda *_: calculated)
        yield


@pytest.fixture
def checked(tmp_path):
    def check(document, project=PROJECT):
        document.saveas(path := tmp_path / "välipohja R-101.dxf")
        (found,) = inspect(cache(project_of)(project), [path], lambda _: None)
        return found

    return check


def failures(found):
    return {each.name for each in found.observations if not each.holds}


def counts(found):
    """The bars by diameter, face and direction. Each piece of a bar that the opening cuts counts."""
    result = {}
    for group in found.groups:
        axis = "xy"[np.abs(np.diff(group.paths[0], axis=0))[:, :2].max(axis=0).argmax()]
        key = group.diameter, group.role if group.role not in ("base", "additional") else f"{group.face} {axis}"
        result[key] = result.get(key, 0) + len(group.paths)
    return result


def test_it_is_read_whole_and_holds(checked):
    found = checked(drawing())
    assert (failures(found), found.unread) == (set(), ())
    # 5940 / 150 + 1 = 40 lines and 4140 / 200 + 1 = 21; the opening of 500 and its cover cuts 4 and 3 of them.
    assert counts(found) == {
        (12, "bottom y"): 44, (10, "bottom x"): 24, (16, "bottom y"): 4, (8, "loop"): 21 + 4 * 3, (12, "edge"): 4,
        (12, "jamb"): 8, (12, "diagonal"): 4, (8, "top y"): 44, (8, "top x"): 28 + 4,
    }  # fmt: skip
    assert any("K8-150# yp" in remark and "cover all" in remark for remark in found.remarks)


def test_the_capacity_is_that_of_the_bars_drawn(checked):
    """T8 k300: 168 mm²/m at d = 191 carry 168 × 435 × 189 = 13.8 kNm/m, and the span needs about 30."""
    found = checked(drawing(main="T8-k300"))
    bending = next(each for each in found.observations if each.name == "Bending, bottom_y")
    assert not bending.holds
    assert bending.provided == pytest.approx(13.8, rel=0.15)
    assert bending.place.at == pytest.approx(np.add((100, 50), np.divide(bending.at, 1000)))


@pytest.mark.parametrize(
    ("change", "failure"),
    [
        ({"main_range": 4.0}, "Bending, bottom_y"),
        ({"across": None}, "Bare concrete, distance to a bar of bottom_x"),
        ({"loops": None}, "Distance from a free edge to its nearest U-bar"),
        ({"jambs": None}, "Length without an edge or jamb bar"),
        ({"diagonals": None}, "Length without a diagonal at a corner"),
        ({"hole": (1.7, 1.8)}, "The concrete differs from the project's"),
        ({"main": "12T12-k150"}, "Bar spacing, bottom_y"),
    ],
)
def test_what_is_wrong_is_caught(checked, change, failure):
    assert failure in failures(checked(drawing(**change)))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("T12 k150 joka toinen katkaistaan", "joka toinen"),
        ("T12 k150 yp", "other face"),
        ("T12 k15", "not understood"),
        ("T12 k150/600", "two spacings"),
        ("T12 k150 vaaka", "another direction"),
        ("T12 k150 keskellä", "central"),
        ("(T12 k150)", "in brackets"),
        ("%%kT12 k150", "struck out"),
    ],
)
def test_a_doubtful_callout_is_listed_and_not_counted(checked, text, reason):
    found = checked(drawing(main=text))
    assert any(each.text.endswith(text[-8:]) and reason in each.reason for each in found.unread)
    assert "Bending, bottom_y" in failures(found)


def test_ranges_without_dots_are_not_guessed(checked):
    """Two range lines cross the long bar; the one at the free edge is the only one that crosses the loop."""
    document = drawing(dots=False)
    assert failures(checked(document)) == set()
    document.modelspace().add_line((102.6, 50), (102.6, 51), dxfattribs={"layer": "JAKOVIIVAT"})
    found = checked(document)
    assert [each.text for each in found.unread if "which range line" in each.reason] == ["Ø10 c/c 200"]
    assert not found.holds


def test_bars_of_both_faces_that_two_views_show_count_once(checked):
    document = drawing()
    document.modelspace().add_line((117.9, 50.03), (117.9, 54.17), dxfattribs={"layer": "RAUD_YP"})
    document.modelspace().add_text("2T12 mp", height=0.125, rotation=90, dxfattribs={"insert": (117.85, 51)})
    found = checked(document)
    assert counts(found)[12, "edge"] == 4 and any("counted once" in remark for remark in found.remarks)


@pytest.mark.parametrize("closed", [True, False])
def test_a_mesh_does_not_spread_past_what_may_be_its_outline(checked, closed):
    document = drawing()
    corners = [(115, 52.5), (117, 52.5), (117, 53.5), (115, 53.5)]
    if closed:
        document.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": "TEKSTIT"})
    for start, end in () if closed else zip(corners, corners[1:] + corners[:1], strict=True):
        document.modelspace().add_line(start, end, dxfattribs={"layer": "RAUD_YP"})
    found = checked(document)
    assert not found.holds and (8, "top x") not in counts(found)


def test_a_mesh_that_is_called_out_twice_counts_once(checked):
    document = drawing()
    corners = [(112, 50), (118, 50), (118, 54.2), (112, 54.2)]
    document.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": "RAUD_YP"})
    document.modelspace().add_text(TEXTS["mesh"], height=0.125, dxfattribs={"insert": (116, 50.5)})
    assert counts(checked(document))[8, "top y"] == 44


def test_a_length_that_is_typed_under_a_callout_is_read(checked):
    document = drawing()
    document.modelspace().add_text("L=2000", height=0.125, dxfattribs={"insert": (105.05, 54.35), "layer": "TEKSTIT"})
    assert {g.shapes[0].cut_length for g in checked(document).groups if g.diameter == 16} == {2000}


def test_bars_called_out_elsewhere_are_listed(checked):
    document = drawing()
    document.modelspace().add_text("Lisäksi 3T20 pilarin kohdalle", height=0.125, dxfattribs={"insert": (140, 20)})
    document.paperspace().add_text("Jakoteräkset T8 k300", height=2.5)
    found = checked(document)
    assert {each.text for each in found.unread} == {"Lisäksi 3T20 pilarin kohdalle", "Jakoteräkset T8 k300"}


def test_a_drawing_without_bars_never_passes(checked):
    found = checked(drawing(**dict.fromkeys(TEXTS)))
    assert "No bars were read in a plate" in failures(found)


def test_a_turned_and_mirrored_view_gives_the_same_bars(checked):
    document, turned = drawing(edge=None), drawing(edge=None)
    for entity in list(turned.modelspace()):
        entity.scale(-1, 1, 1).rotate_z(np.pi / 2)
    project = PROJECT.replace("[100, 50]", "[-50, -100]\nangle = 90\nmirrored = true")
    project = project.replace("[112, 50]", "[-50, -112]\nangle = 90\nmirrored = true")
    assert counts(checked(turned, project)) == counts(checked(document))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[100, 50]", "[100, 51]", r"drawing_view\[1\]: the outline .* `origin = \[1\d\d, 50\]`, in m"),
        ('"RAUD_AP"', '"RAUDAP"', 'has no layer "RAUDAP". Give one of .*RAUD_AP'),
        ("origin = [100, 50]", 'origin = [100, 50]\nelement = "VP2"', r'drawing_view\[1\].element: "VP2" is not known'),
        ('bottom = "RAUD_AP"', "", "names no layer of bars"),
        ("[[drawing_view]]", '[[drawing_view]]\nfile = "muu*.dxf"', r"no \[\[drawing_view\]\] .* is for it"),
    ],
)
def test_a_wrong_mapping_is_refused_with_a_remedy(checked, old, new, message):
    with pytest.raises(InputError, match=message):
        checked(drawing(), PROJECT.replace(old, new))
