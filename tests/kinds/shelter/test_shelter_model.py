"""A shelter's loads and analysis, against statics and an independent finite element program."""

import runpy
from pathlib import Path

import numpy as np
import pytest

from detailer import api
from detailer.inputs import read_project
from detailer.kinds import structure_of
from detailer.model.bars import Spaced
from detailer.model.forces import MY, W

ROOT = Path(__file__).parents[3]
MATERIALS = '[materials]\nconcrete = "C30/37"\nsteel = "B500B"\nexposure = "XC1"\ncover = 35\n'
KEYS = {
    "id": '"V"',
    "class": '"S1"',
    "outline": [[0, 0], [6000, 0], [6000, 4000], [0, 4000]],
    "height": 2400,
    "walls": 300,
    "roof": 300,
    "floor": 200,
    "mesh_size": 600,
}
DOOR = '[[shelter.openings]]\nkind = "door"\nwall = {}\nx = {}\ny = {}\nwidth = 900\nheight = 2000\n'
PARTITION = "[[shelter.partitions]]\nline = {}\nthickness = 200\n"
EARTH = "[[shelter.loads.earth]]\nwall = {}\nbottom = 40\ntop = 10\n"


@pytest.fixture
def structure(tmp_path):
    def structure(more="", text=None, **keys):
        lines = [f"{key} = {value}\n" for key, value in (KEYS | keys).items()]
        (tmp_path / "job.toml").write_text(text or "".join([MATERIALS, "[[shelter]]\n", *lines, more]), "utf-8")
        return structure_of(read_project(tmp_path / "job.toml").elements[0])

    return structure


def reactions(structure, analysed=None):
    """kN in the global axes that the supports give in all, by combination."""
    forces, total = (analysed or structure.analyse()).forces, 0.0
    for plate in (rules.plate for rules in structure.rules):
        for line in forces[plate.id].reactions:
            total = total + np.einsum("cnk,n->ck", line.values[..., :3], line.lengths) @ plate.frame.axes / 1e3
    return dict(zip((each.name for each in next(iter(forces.values())).combinations), total, strict=True))


def values(forces, point):
    return dict(zip((each.name for each in forces.combinations), forces.at(np.array([point]))[:, 0], strict=True))


def test_the_box_meets_opensees():
    """OpenSeesPy 3.7.1, ShellMITC4 at 0.1 to 0.15 m, with hard line supports."""
    roof = structure_of(read_project(ROOT / "projects/s1-box.toml").elements[0]).analyse().forces["roof"]
    points = (6000, 4000), (6000, 150), (150, 4000)
    middle, long, short = (values(roof, point)["blast on roof and walls"] / 1e3 for point in points)
    assert [middle[0], middle[1], long[1], short[0]] == pytest.approx([154.4, 299.5, -343.3, -267.2], rel=0.01)


def test_forces_are_asked_by_plate():
    found = api.forces(ROOT / "projects/small-shelter.toml", element="VSS2", plate="wall-2", at=(2000, 1200))
    assert found["blast on the walls"].my > 0 < found["blast on the walls"].w
    assert found["rebound on the walls"].my < 0
    assert found["blast on the roof"].ny < 0


def test_the_footings_get_the_whole_of_every_roof_load(structure):
    loads = (
        "[shelter.loads]\nimposed = 3\n[[shelter.loads.line]]\nline = [[3000, -300], [3000, 4300]]\nimposed = 10\n"
        "[[shelter.loads.line]]\nline = [[0, -150], [6000, -150]]\nimposed = 20\n"
    )
    found = reactions(structure(loads))
    weight = found["1.35 G"][2] / 1.35
    assert weight == pytest.approx(25 * (6.6 * 4.6 * 0.3 + (6.6 * 4.6 - 24) * 2.4), rel=2e-3)
    assert found["characteristic G + Q"][2] - weight == pytest.approx(3 * 6.6 * 4.6 + 10 * 4.6 + 20 * 6, rel=1e-4)
    assert found["blast on the roof + Q + U"][2] - weight == pytest.approx(100 * 6.6 * 4.6 + 257.08 / 3, rel=1e-4)
    assert found["rebound on the roof"][2] - weight == pytest.approx(-100 / 3 * 6.6 * 4.6, rel=1e-4)
    assert found["shock down and towards 0° + Q"][2] == pytest.approx(3 * (weight + 91.08 / 3), rel=1e-4)


BUILDING = """[shelter.loads]
permanent = 4
imposed = 3
line = [{{ line = [[3000, -150], [3000, 4150]], permanent = 100, imposed = 30{0} }}]
point = [{{ point = [1500, 2000], permanent = 70{0} }}]
patch = [{{ x = 4000, y = 1000, width = 1000, height = 2000, permanent = 5{1} }}]
"""
OWN = 25 * (6.6 * 4.6 * 0.3 + (6.6 * 4.6 - 24) * 2.4) + (4 + 3 / 3) * 6.6 * 4.6
"""kN of the concrete and the even loads, with a third of the imposed one."""
ABOVE, PATCH = (100 + 30 / 3) * 4.3 + 70, 5 * 2


@pytest.mark.parametrize(
    ("grade", "keys", "n", "shaken", "unshaken"),
    [
        ("S1", ("", ""), 2, OWN + PATCH, ABOVE),
        ("S1", (", shaken = true", ", shaken = false"), 2, OWN + ABOVE, PATCH),
        ("S2", ("", ""), 3, OWN + ABOVE + PATCH, 0),
        ("S2", (", shaken = false", ""), 3, OWN + PATCH, ABOVE),
    ],
)
def test_loads_that_are_not_shaken_are_present_or_absent(structure, grade, keys, n, shaken, unshaken):
    built = structure(BUILDING.format(*keys), **{"class": f'"{grade}"'})
    found = reactions(built)
    for way, factor in (("down", 1 + n), ("up", 1 - n)):
        sums = sorted(total[2] for name, total in found.items() if name.startswith(f"shock {way} and towards 90°"))
        assert sums == pytest.approx(sorted({factor * shaken, factor * shaken + unshaken}), abs=4)
    assert found["1.15 G + 1.5 Q"][2] == pytest.approx(
        1.15 * (OWN + ABOVE + PATCH) + (1.5 - 1.15 / 3) * (3 * 6.6 * 4.6 + 30 * 4.3), abs=2
    )
    assert any(load.unshaken for load in built.loads) == bool(unshaken)


@pytest.mark.parametrize(("grade", "above"), [("S1", 0), ("S2", 100 * 4.3 + 70)])
def test_horizontal_shock_moves_the_shaken_permanent_loads(structure, grade, above):
    found = reactions(structure(BUILDING.format("", ""), **{"class": f'"{grade}"'}))
    mass = OWN - 3 / 3 * 6.6 * 4.6 + PATCH + above
    assert found["shock up and towards 90° + Q"][:2] == pytest.approx([0, -2 * mass], abs=3)


def test_the_building_above_is_not_relied_on_against_the_rebound(structure):
    found = reactions(structure(BUILDING.format("", "")))
    least = min(total[2] for name, total in found.items() if name.startswith("rebound"))
    assert least == pytest.approx(OWN + PATCH - (3 / 3 + 100 / 3) * 6.6 * 4.6, abs=2)


def test_an_unshaken_load_that_lifts_does_not_relieve_one_that_presses(structure):
    more = (
        "[shelter.loads]\npoint = [{ point = [1500, 2000], permanent = 70 }, { point = [4500, 2000], permanent = -20 }]"
    )
    found = reactions(structure(more))
    sums = [total[2] for name, total in found.items() if name.startswith("blast on the roof")]
    assert sorted(np.array(sums) - found["blast on the roof"][2]) == pytest.approx([-20, 0, 50, 70])


@pytest.mark.parametrize(
    ("base", "x", "y"), [("pinned", 1000, 0), ("fixed", 0, 400), ("suspended", 5100, 0), ("pinned", 1000, 40)]
)
def test_the_whole_of_a_doors_force_arrives(structure, base, x, y):
    """Opposite walls balance, but for the half more that the door takes, and what is not the wall's under it."""
    found = reactions(structure(DOOR.format(1, x, y), base=f'"{base}"'))
    bare = 100 * 0.9 * (0.04 * (y == 40) + 0.1 * (base == "suspended"))
    assert found["blast on the walls"][:2] == pytest.approx([0, bare - 0.5 * 100 * 0.9 * 2], abs=0.3)


def test_earth_is_linear_and_may_be_absent(structure):
    found = reactions(structure(EARTH.format(1)))
    assert found["characteristic G + E"][1] == pytest.approx(-6.3 * (25 * 2.4 + 10 * 0.15))
    assert found["1.35 G + 1.35 E"][1] == pytest.approx(1.35 * found["blast on the roof + E"][1])
    assert found["blast on the roof"][1] == pytest.approx(0, abs=1e-3)


def test_s2_walls_above_ground_take_twice_the_blast(structure):
    found = reactions(structure(**{"class": '"S2"', "above_ground": [2], "ground": '"soil"', "walls": 400}))
    assert found["blast on the walls"][0] == pytest.approx((400 - 200) * 4.4 * 2.55)
    weight = found["1.35 G"][2] / 1.35
    assert found["shock up and towards 0°"] == pytest.approx([-weight, 0, -weight], abs=1e-3)


def test_a_suspended_floor_is_pressed_up(structure):
    floor = structure(base='"suspended"').analyse().forces["floor"]
    middle = values(floor, (3000, 2000))
    assert middle["blast on the roof"][MY] < 0 < middle["rebound on the roof + Q_floor"][MY]


def test_shock_bends_a_skew_partition_both_ways(structure):
    forces = structure(PARTITION.format([[1000, 0], [5000, 4000]])).analyse().forces["partition-1"]
    middle = values(forces, (2800, 1200))
    # Twice its weight, 10 kN/m², on 2.55 m: between a propped cantilever's qL²/16 and a simple span's qL²/8.
    swing = (middle["shock up and towards 135°"][MY] - middle["shock up and towards 315°"][MY]) / 2e3
    assert 10 * 2.55**2 / 16 < swing < 10 * 2.55**2 / 8


def test_s1_footings_take_a_quarter_of_the_vertical_blast(structure):
    def pressing(share):
        more = f"[shelter.parameters]\ns1_footing_share = {share}\ns1_blast = 1000\ns1_shock = 0.1\n"
        built = structure(PARTITION.format([[3000, 0], [3000, 4000]]) + more)
        analysed = built.analyse()
        return analysed.supports[-1], analysed.forces["partition-1"]

    (quarter, _), (whole, forces) = pressing(0.25), pressing(1)
    assert (whole.name, whole.kind, whole.moment) == ("partition-1", "footing", 0)
    assert whole.pressing >= -0.98 * values(forces, (2000, 0))["blast on the roof"][6] > 1000
    assert quarter.pressing < 0.6 * whole.pressing


def test_the_footings_resultants_add_up_to_the_load(structure):
    """With next to no shelter loads, 1.35 G governs under every wall."""
    more = "[shelter.parameters]\ns1_blast = 2\ns1_shock = 0.04\n" + DOOR.format(1, 1000, 0)
    notes = structure(more).analyse().supports
    concrete = 6.6 * 4.6 * 0.3 + (6.6 * 4.6 - 24) * 2.4 - 0.9 * 2 * 0.3
    assert sum(note.resultants["pressing"] for note in notes) == pytest.approx(1.35 * 25 * concrete, rel=2e-3)
    assert [note.length for note in notes] == [6300 - 900, 4300, 6300, 4300]
    assert notes[2].mean("pressing") == pytest.approx(notes[2].resultants["pressing"] / 6.3, abs=0.05)
    assert all(getattr(note, force) >= note.mean(force) for note in notes for force in note.resultants)


def test_opposite_footings_share_the_sliding_and_the_uplift_of_a_shock(structure):
    """In a square box, two walls along the shock and two across it take twice the weight. Overturning adds the same
    to the pressing of three times the weight as to the pull of once the weight."""
    square = [[0, 0], [4000, 0], [4000, 4000], [0, 4000]]
    note = structure("[shelter.parameters]\ns1_blast = 2\n", outline=square).analyse().supports[0]
    weight = 25 * (4.6 * 4.6 * 0.3 + (4.6 * 4.6 - 16) * 2.4)
    assert note.resultants["sliding"] + note.resultants["thrust"] == pytest.approx(weight, rel=0.02)
    assert note.resultants["pressing"] - note.resultants["pulling"] == pytest.approx((3 - 1) * weight / 4, rel=2e-3)


def test_both_directions_of_an_outline_give_the_same_forces(structure):
    outline = [[0, 0], [7000, 0], [7000, 3000], [3000, 3000], [3000, 5000], [0, 5000]]
    walls, line = [400, 300, 350, 300, 300, 300], PARTITION.format([[3150, 0], [3150, 3000]])
    one = structure(DOOR.format(1, 1000, 0) + line + EARTH.format(2), outline=outline, walls=walls).analyse()
    other = structure(
        DOOR.format(6, 5100, 0) + line + EARTH.format(5), outline=[outline[0], *outline[:0:-1]], walls=walls[::-1]
    ).analyse()
    points = np.array([[500.0, 1000], [2500, 2200]])
    for a, b in (("roof", "roof"), ("wall-1", "wall-6"), ("wall-2", "wall-5"), ("partition-1", "partition-1")):
        first, second = one.forces[a].at(points), other.forces[b].at(points)
        assert (np.abs(first - second).max(axis=(0, 1)) <= 0.01 * np.abs(first).max(axis=(0, 1))).all()


@pytest.mark.parametrize(
    "lines",
    [
        [[[4075, 0], [4075, 4000]]],
        [[[4250, 0], [4250, 4000]]],
        [[[2000, 0], [2000, 2000]], [[2000, 2000], [0, 2000]]],
        [[[2000, 0], [2000, 7000]], [[0, 2000], [2000, 2000]], [[2000, 2000], [8000, 2000]]],
    ],
)
def test_the_end_of_a_partition_moves_with_what_it_meets(structure, lines):
    outline = [[0, 0], [8000, 0], [8000, 4000], [4000, 4000], [4000, 7000], [0, 7000]]
    more = "".join(PARTITION.format(line).replace("200\n", "150\n") for line in lines)
    forces = structure(more, outline=outline).analyse().forces[f"partition-{len(lines)}"]
    left, _, right, _ = forces.region.bounds
    index = [[each.name for each in forces.combinations].index(f"shock up and towards {a}°") for a in (0, 180, 90, 270)]
    sag = forces.at(np.array([[left, 1200], [(left + right) / 2, 1200], [right, 1200]]))[index, :, W]
    swing = np.abs(sag[0] - sag[1]) + np.abs(sag[2] - sag[3])
    assert max(swing[0], swing[2]) < 0.75 * swing[1]


def test_a_floor_on_the_ground_gets_its_usual_mesh(structure):
    built = structure()
    assert set(built.given["floor"].base.values()) == {Spaced(10, 150)}
    assert set(structure(floor=350).given["floor"].base.values()) == {Spaced(12, 150)}
    assert built.given["wall-1"].outermost == 1
    assert not built.analyse().forces["floor"].at(np.array([[1000.0, 1000]])).any()


def test_quantities_and_warnings(structure):
    built = structure(DOOR.format(1, 1000, 0) + PARTITION.format([[3000, 0], [3000, 4000]]))
    assert built.volume == pytest.approx(6.6 * 4.6 * 2.9 - 23.2 * 2.4 - 0.9 * 2 * 0.3)
    assert built.spalling_mesh == pytest.approx(23.2)
    planning = {"area_small", "area_large", "one_room", "no_door", "no_hatch"}
    assert planning & {each.key for each in built.notices} == {"no_hatch"}
    large = structure(outline=[[0, 0], [17000, 0], [17000, 8000], [0, 8000]])
    assert planning - {each.key for each in large.notices} == {"area_small"}


@pytest.mark.parametrize("wall", ["false", "true"])
def test_a_passage_carries_the_collapse(structure, wall):
    keys = "outline = [[0, 0], [4200, 0], [4200, 2200], [0, 2200]]\nthickness = 200\nbearing = 200\n"
    built = structure(text=f'{MATERIALS}[[passage]]\nid = "K"\nwall = {wall}\n{keys}')
    found = reactions(built)
    assert np.linalg.norm(found["collapse"] - found["1.35 G"] / 1.35) == pytest.approx(25 * 4 * 2)
    assert built.rules[0].shelter.thickness == 150


def test_random_shelters_are_read(structure):
    project = runpy.run_path(str(ROOT / "tests/support/random_shelters.py"))["project"]
    assert all(structure(text=project(seed)).volume > 0 for seed in range(20))
