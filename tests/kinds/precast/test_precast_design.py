"""The walls' forces and bars, against Voutilainen (2012) and hand calculations."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from detailer.check.precast import ReinforcedWall, examine
from detailer.design.precast import WallDemand
from detailer.drawing import draw
from detailer.kinds import detail
from detailer.model.spec import ProjectInfo
from detailer.report.precast import precast_chapter
from detailer.report.wording import Wording

LOADS = "{ eccentricity = 60, eccentric = { permanent = 20.7, imposed = 6.5 }, centric = { permanent = %g } }"


def finding(element, name):
    return next(f for f in element.findings if f.name == name)


def test_the_examples_hold(examples):
    assert [name for name, element in examples.items() if not element.holds] == []


def test_voutilainen_has_mesh_on_the_top_storey_and_none_on_the_ground(examples):
    assert examples["SK-801"].production.field_bars == "K6-150"
    assert {group.face for group in examples["SK-801"].groups if group.role == "mesh"} == {"top", "bottom"}
    assert examples["SK-101"].production.field_bars == ""


def test_the_combinations_include_those_of_voutilainen(examples):
    """His third and sixth, in appendix 1."""
    effects = WallDemand(examples["SK-801"].production.wall).effects
    pairs = np.column_stack([effects.normal, (effects.moment + effects.wind) / 1000])
    for expected in ((41.95, 2.776), (25.2, 1.943)):
        assert np.isclose(pairs, expected, rtol=1e-3).all(axis=1).any()


def test_the_plain_wall_at_its_foot(examples):
    """1.15 (182.7 + 15) + 1.5 × 45.5 + 1.05 × 6.5 against 160 × 13.6 Φ, with e = 20 + 9.375."""
    found = finding(examples["SK-101"], "Plain pier P1, bottom")
    phi = 1.14 * (1 - 2 * 29.375 / 160) - 0.02 * 3750 / 160
    assert (found.demand, found.capacity) == pytest.approx((302.43, 160 * 13.6 * phi), rel=1e-3)


def test_variable_loads_from_above_may_be_absent(wall):
    loads = "{ eccentricity = 60, eccentric = { permanent = 10, imposed = 20 }, centric = { imposed = 300 } }"
    effects = WallDemand(wall(loads=loads)).effects
    assert (effects.moment / effects.normal).min() < 10
    assert effects.normal[effects.names.index("0.9 G + 1.5 Qe")] == pytest.approx(39)


def test_the_piers_take_all_of_the_load(examples):
    """At the foot of SK-701: 58.7 kN/m over 6 m and 1.80 m³ of concrete, by 1.35."""
    demand = WallDemand(examples["SK-701"].production.wall)
    strips = [strip for pier in demand.wall.piers for strip in demand.strips(pier)]
    total = sum(demand.normal_force(strip, 0)[0] * strip.width for strip in strips)
    assert total == pytest.approx(1.35 * (58.7 * 6000 + 25 * 1801.6))


def test_a_lintels_links_take_its_shear_and_twist(examples):
    """The window of SK-701: 1500 clear, 485 deep, on bearings of 485."""
    load = 1.15 * (58.7 + 0.485 * 4) + 1.5 * 6.5 + 1.05 * 6.5
    twist = (1.15 * 20.7 + 1.5 * 6.5) * 60 * 750
    flow = finding(examples["SK-701"], "Lintel A1, links").demand
    assert load * 750 / (0.9 * 435) + twist / (100 * 425) < flow < load * 750 / (0.9 * 400) + twist / (80 * 405)


def test_lifting_loops_stand_evenly_about_the_centre_of_gravity(examples):
    element = examples["SK-701"]
    centre = (15.51 * 3000 - 2.1 * 1650 - 2.15 * 4400) / 11.26
    loops = np.concatenate([group.paths for group in element.groups if group.role == "lifting"])
    assert loops[..., 0].mean() == pytest.approx(centre, abs=1)
    assert element.production.sling_force == pytest.approx(1.3 * 45.04 / 2 / math.cos(math.radians(30)), rel=2e-3)


def test_the_hanging_wall_is_in_equilibrium(wall):
    """10.34 kN/m by 1.3 × 1.35, on loops 900 from the ends of 4200."""
    beam, load = WallDemand(wall()).hanging((900, 3300)), 10.34 * 1.755
    assert (beam.moment[-1], beam.shear[-1]) == pytest.approx((0, 0), abs=1e-3)
    assert beam.moment.min() == pytest.approx(-load * 900**2 / 2, rel=2e-3)
    assert beam.moment.max() == pytest.approx(load * (2400**2 / 8 - 900**2 / 2), rel=2e-3)


def test_the_accidental_forces(examples):
    made = examples["SK-801"].production
    assert made.tie_force == pytest.approx(34.5 * 4.2 + 43.428)
    assert made.hold_force == pytest.approx(20 * 4.2 / 2)


def test_narrow_piers_are_columns(examples):
    names = {f.name for f in examples["V-201"].findings}
    assert {"Pier P1 as a column, both ways", "Link spacing, pier P2", "Plain pier P3, middle"} <= names


@pytest.mark.parametrize(
    ("name", "role", "failing"),
    [
        ("SK-801", "mesh", "Plain pier P1, middle"),
        ("SK-801", "tie", "Vertical ties"),
        ("SK-801", "dowel", "Dowels at the top"),
        ("SK-801", "joint-loop", "Vertical joint, left"),
        ("SK-801", "lifting", "Lifting loops that found no place"),
        ("SK-101", "edge", "Length without an edge or jamb bar"),
        ("SK-701", "link", "Lintel A1, shear without links"),
        ("SK-701", "jamb", "Lintel A2 when lifted, bottom bars"),
        ("SK-701", "diagonal", "Corners without a diagonal"),
        ("V-201", "link", "Link spacing, pier P1"),
    ],
)
def test_the_checker_misses_bars_that_are_taken_out(examples, name, role, failing):
    element = examples[name]
    groups = [group for group in element.groups if group.role != role]
    found = examine(ReinforcedWall(WallDemand(element.production.wall), groups, element.production.parts))
    assert failing in {f.name for f in found if not f.holds}


@pytest.mark.parametrize(
    ("mark", "failing"), [("V2", "Lap of meshes"), ("7", "Lifting loops off the centre of gravity")]
)
def test_the_checker_sees_bars_that_are_moved(examples, mark, failing):
    element = examples["SK-801"]
    groups = [replace(g, paths=g.paths + (100, 0, 0)) if g.marks[0] == mark else g for g in element.groups]
    assert failing in {
        f.name for f in examine(ReinforcedWall(WallDemand(element.production.wall), groups)) if not f.holds
    }


def test_an_overloaded_wall_fails_by_name(wall):
    element = detail(wall(loads=LOADS % 2500))
    assert "Reinforced pier P1, bottom" in {f.name for f in element.findings if not f.holds}


def test_size_and_weight_are_warned_of(wall, examples):
    assert {"too_high", "too_heavy"} <= {n.key for n in detail(wall(length=7000, height=3900)).notices}
    assert not any(n.key.startswith("too_") for n in examples["SK-101"].notices)


def test_a_wall_taller_than_the_stock_mesh_gets_loose_bars(wall):
    element = detail(wall(length=2400, height=5400, thickness=200, loads=LOADS % 0))
    assert element.holds
    assert not element.production.meshes
    assert {group.face for group in element.groups if group.role == "base"} == {"top", "bottom"}


def test_the_report_has_a_working_and_finnish_for_every_phrase(examples):
    for element in examples.values():
        w = Wording("fi", element)
        list(precast_chapter(element, w))
        [((_, name), worked)] = element.calculation.workings.items()
        assert not w.missing
        assert worked.gives(finding(element, name).demand, finding(element, name).capacity)


@pytest.mark.parametrize("seed", range(14))
def test_ordinary_walls_hold_on_one_sheet(wall, seed):
    chance, openings, x = random.Random(seed), [], 0
    for _ in range(chance.randint(0, 2)):
        x, width, sill = x + chance.randrange(250, 1300, 10), chance.randrange(600, 1500, 10), chance.choice((0, 700))
        openings.append(f"{{ x = {x}, y = {sill}, width = {width}, height = {2100 - sill} }}")
        x += width
    element = detail(
        wall(
            length=max(x + chance.randrange(700, 1800, 5), 2000), thickness=chance.choice((160, 180, 200)),
            openings=f"[{', '.join(openings)}]", loads=LOADS % chance.choice((0, 0, 40)),
        )
    )  # fmt: skip
    assert [f.name for f in element.findings if not f.holds] == []
    assert [sheet.paper for sheet in draw(element, ProjectInfo("Job")).sheets] == ["A3"]
    wires = sum(group.mass for group in element.groups if group.role == "mesh")
    assert sum(mesh.mass * mesh.count for mesh in element.production.meshes) == pytest.approx(wires)
    assert all(mesh.width <= 2350 and mesh.length <= 5000 for mesh in element.production.meshes)
