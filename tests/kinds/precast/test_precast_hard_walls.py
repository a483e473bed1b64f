"""Uneven piers and ties, by hand; and walls with little room for their bars."""

import math

import numpy as np
import pytest

from detailer.check.precast import ReinforcedWall
from detailer.design.precast import WallDemand
from detailer.drawing.precast.lists import column
from detailer.drawing.primitives import Text
from detailer.drawing.wording import Words
from detailer.kinds import detail
from detailer.model.errors import InputError

BOTH = "eccentricity = 30, eccentric = { permanent = %g, imposed = 5 }, centric = { permanent = 15 }"


def pierced(wall, piers, openings, load=15, cover=20, **keys):
    """Each opening is a width and a sill."""
    x, entries = piers[0], []
    for (width, sill), pier in zip(openings, piers[1:], strict=True):
        entries.append(f"{{ x = {x}, y = {sill}, width = {width}, height = {2100 - sill} }}")
        x += width + pier
    loads = f"{{ {BOTH % load}, wind = 0.35 }}"
    return wall(length=x, openings=f"[{', '.join(entries)}]", loads=loads, materials=f"{{ cover = {cover} }}", **keys)


def test_ties_keep_the_wall_in_equilibrium(wall):
    """On ties at 700 and 2000, a load at 2500 gives 1800 / 1300 of itself to the nearer."""
    demand = WallDemand(wall(length=5000))
    shares = demand.tie_forces(np.array([700.0, 2000.0])) / demand.hanging_force
    assert shares == pytest.approx([500 / 1300, 1800 / 1300])
    even = demand.tie_forces(np.array([500.0, 2500.0, 4500.0])) / demand.hanging_force
    assert even == pytest.approx([0.3, 0.4, 0.3])


def test_an_openings_load_stays_at_its_jamb(wall):
    """Half of 3000 comes on a third of the height, 1000, of an end pier; and on half of a pier of 1200."""
    demand = WallDemand(pierced(wall, (1250, 1200, 2000), ((3000, 0), (600, 0)), height=3000))
    shares = [[strip.share for strip in demand.strips(pier)] for pier in demand.wall.piers[:2]]
    assert shares == [pytest.approx([1, 2.5]), pytest.approx([3.5, 1.5])]


def test_a_lintels_bearing_takes_the_eccentricity(wall):
    """1.35 (30 + 1.94) kN/m on 750 + 485 mm, against 13.6 MPa on 485 × (160 − 2 e), with e = 60 × 30 / 31.94."""
    loads = "{ eccentricity = 60, eccentric = { permanent = 30 } }"
    element = detail(wall(openings="[{ x = 1300, y = 0, width = 1500, height = 2100 }]", loads=loads))
    found = next(f for f in element.findings if f.name == "Lintel A1, bearing")
    assert (found.demand, found.capacity) == pytest.approx((53.25, 311.9), rel=1e-3)


def test_ordinary_forces_in_connections_have_the_ordinary_factor(wall):
    """Wind of 1.5 × 2 kN/m² on half of 2.585 × 4.2 m, on two dowels; both forces by 1.5 / 1.2."""
    demand = WallDemand(wall(loads="{ wind = 2, joint_shear = 80 }"))
    assert demand.joint_shear == pytest.approx(100)
    assert demand.dowel_force(np.array([1000.0, 3200.0])) == pytest.approx(1.25 * 3 * 2585 * 4.2 / 4)


def test_an_assumed_storey_load_is_named(examples, wall):
    assert [name for name, e in examples.items() if "storey_assumed" in {n.key for n in e.notices}][:2] == [
        "SK-701",
        "SK-101",
    ]
    assert not wall(loads=f"{{ {BOTH % 20}, storey = {{ permanent = 30 }} }}").loads.storey_assumed
    with pytest.raises(InputError, match="openings_above"):
        wall(loads=f"{{ {BOTH % 20}, openings_above = true }}")


def test_shear_in_joints_without_loops_is_named(wall):
    element = detail(wall(joints='"none"', loads="{ joint_shear = 30 }"))
    assert "not_checked_joint_shear" in {notice.key for notice in element.notices}


@pytest.mark.parametrize(
    ("thickness", "cover", "height", "piers", "openings"),
    [
        (150, 20, 3000, (150, 210, 1360), ((800, 0), (1600, 700))),
        (160, 30, 2585, (150, 1500), ((900, 0),)),
        (180, 25, 2730, (150, 410, 340, 190), ((900, 0), (700, 700), (1600, 700))),
        (200, 25, 2730, (170, 210, 690), ((1000, 700), (700, 700))),
        (150, 30, 3000, (310, 1750), ((900, 700),)),
        (150, 30, 2730, (400, 210), ((1000, 0),)),
        (150, 30, 2730, (340, 520, 460, 180), ((1000, 0), (1100, 700), (600, 0))),
        (200, 30, 2730, (240, 270, 2480), ((800, 0), (600, 0))),
        (200, 25, 2585, (270, 350), ((600, 0),)),
        (200, 30, 3000, (380, 580, 440, 700), ((900, 0), (1700, 0), (1300, 700))),
    ],
)
def test_walls_with_little_room_hold(wall, thickness, cover, height, piers, openings):
    element = detail(pierced(wall, piers, openings, cover=cover, thickness=thickness, height=height))
    assert [f.name for f in element.findings if not f.holds] == []


def test_lintel_bars_turn_into_a_narrow_jamb(wall):
    """At the jamb a bar holds the bond of its straight part, 3.04 MPa, and no more than eq. 8.1 in its bend."""
    element = detail(pierced(wall, (170, 360), ((1800, 700),), load=30, cover=30, thickness=150))
    assert element.holds
    bent = next(group for group in element.groups if group.role == "jamb" and group.mandrel)
    placed, size = ReinforcedWall(WallDemand(element.production.wall), [bent]), bent.diameter
    bars = placed.crossing(0, 170, (2100, 2585))
    bend = bent.mandrel * 17 / (1 / abs(placed.start[bars[0], 2]) + 1 / (2 * size))
    straight = (170 - placed.start[bars[0], 0]) * math.pi * size * 3.04
    assert placed.force(bars, 0, 170, placed.demand.normal) == pytest.approx(bend + straight, rel=0.01)


def test_a_sheet_names_its_failures_in_its_language(wall):
    element = detail(wall(loads="{ centric = { permanent = 2500 } }"))
    panel = column(element, element.production, Words("fi"), 200)[0]
    assert "Raudoitettu seinäosa P1" in " ".join(item.string for item in panel.items if isinstance(item, Text))
