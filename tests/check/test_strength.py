"""The checker's figures for bars that the engineer fixed, against beam theory and the clauses by hand."""

import math

import numpy as np
import pytest
from building import built, slab

from detailer.check.flexure import steel_checks
from detailer.check.reinforced_plate import ReinforcedPlate

FIXED_BARS = '[slab.bars]\nbase = "{}"\nadditional = false\noutermost = "y"\n'
LOADS = "[slab.loads]\npermanent = 2.0\nimposed = 5.0\n"
LOAD = 1.15 * (5 + 2) + 1.5 * 5


def one_way(bars, span=4000):
    """So long that its middle spans as a beam."""
    return built(slab(24000, span, 200, more=LOADS + FIXED_BARS.format(bars)))


def middle(result, name):

    member = ReinforcedPlate.of(result.demands[0], result.groups)
    check = next(
        c for c in steel_checks(member) if (c.id.english.partition(",")[0], c.layer.value) == (name, "bottom_y")
    )
    cell = tuple(abs(centres - at).argmin() for centres, at in zip(member.raster.centres, (12000, 2000), strict=True))
    return check.demand[cell], check.capacity if isinstance(check.capacity, float) else check.capacity[cell]


def test_bending_in_the_middle_of_a_one_way_slab():
    force, d = math.pi * 36 / 0.2 * 500 / 1.15, 200 - 25 - 6
    resistance = force * (d - force / (2 * 17 * 1000)) / 1e6
    assert middle(one_way("T12 k200"), "Bending") == pytest.approx((LOAD * 4**2 / 8, resistance), rel=0.01)


def test_shear_is_taken_d_from_the_face():
    finding = one_way("T12 k200").finding("Shear without links")
    assert finding.demand == pytest.approx(LOAD * (2 - 0.1 - 0.165), rel=0.04)
    assert finding.capacity == pytest.approx(0.035 * 2**1.5 * math.sqrt(30) * 169, rel=0.02)  # v_min governs


def test_deflection_of_an_uncracked_slab_is_the_elastic_one_with_creep_and_shrinkage():
    # 5 q L⁴ / 384 D with q = 8.5 kN/m² is 1.24 mm; φ is 2.4, and equal faces cancel the shrinkage.
    # Under the characteristic 24 kNm/m it would crack at 19, so the span here is 3 m.
    elastic = 5 * 8.5e-3 * 3000**4 / 384 / (32837 * 200**3 / 12 / 0.96)
    finding = one_way("T12 k200", 3000).finding("Deflection")
    assert finding.demand == pytest.approx(elastic * 3.37 / 1.2, rel=0.06)  # the steel adds a fifth to I
    assert finding.capacity == pytest.approx(3000 / 250, rel=0.1)


def test_too_light_a_mesh_fails_and_nothing_is_added():
    result = one_way("T8 k250")
    assert {"Bending, bottom_y", "Least steel, bottom_y"} <= result.failures()
    assert not result.of("additional")
    assert {group.diameter for group in result.of("base")} == {8}


def test_punching_at_an_inner_column():
    column = "[[slab.supports]]\npoint = [3000, 3000]\nsize = 300\n"
    result = built(slab(6000, 6000, 250, more=column + FIXED_BARS.format("T12 k150")))
    reaction = result.demands[0].forces.reactions[-1].values[:, 0, 2].max()
    d, ratio = 250 - 25 - 12, math.pi * 36 / 150 / math.sqrt(219 * 207)
    factor = 0.3 / 1.5 * (300 / d + 1.5) / (300 / d + 4)
    finding = result.finding("Punching")
    assert finding.demand == pytest.approx(1.15 * reaction / ((1200 + 4 * math.pi * d) * d), rel=0.01)
    assert finding.capacity == pytest.approx(factor * (1 + math.sqrt(200 / d)) * (3000 * ratio) ** (1 / 3), rel=0.01)


def test_imposed_load_is_arranged_span_by_span():
    wall = "[[slab.supports]]\nline = [[-100, 4000], [24100, 4000]]\n[slab.loads]\nimposed = 10.0\n"
    forces = built(slab(24000, 8000, 200, more=wall)).demands[0].forces

    sagging = forces.at(np.array([[12000.0, 1700.0]]))[:, 0, 1].max() / 1000
    # Two equal spans at 0.425 L: 0.069 g L² from the load on both, 0.0956 q L² from the load on one.
    assert sagging == pytest.approx((0.069 * 1.15 * 5 + 0.0956 * 15) * 16, rel=0.02)


ONE_WAY = '["free", "simple", "free", "simple"]'


def test_a_load_that_lifts_does_not_relieve_those_that_press():
    loads = '[slab.loads]\nimposed = 4.0\ncategory = "E"\nsnow = 4.0\n[[slab.loads.patch]]\n'
    loads += "x = 0\ny = 0\nwidth = 4000\nheight = 1000\nimposed = -3.0\n"
    forces = built(slab(4000, 1000, 200, ONE_WAY, loads)).demands[0].forces
    moment = forces.at(np.array([[2000.0, 500.0]]))[:, 0, 0].max() / 1000
    assert moment == pytest.approx((1.15 * 5 + 1.5 * 4 + 1.5 * 4) * 4**2 / 8, rel=0.02)


def test_columns_side_by_side_punch_as_one():
    def stress(*columns):
        text = "".join(f"[[slab.supports]]\npoint = [{x}, 3000]\nsize = [{a}, 300]\n" for x, a in columns)
        return built(slab(6000, 6000, 250, more=text + FIXED_BARS.format("T12 k150"))).finding("Punching").demand

    assert stress((2840, 300), (3160, 300)) == pytest.approx(stress((3000, 620)), rel=0.03)


def test_a_rib_between_openings_is_checked_though_it_ends_in_a_ledge():
    holes = "".join(f"[[slab.openings]]\nx = 200\ny = {y}\nwidth = 500\nheight = 1500\n" for y in (-100, 1600))
    result = built(
        slab(3000, 3000, 280, ONE_WAY, "[slab.loads]\npermanent = 10.0\n" + holes + FIXED_BARS.format("T10 k200"))
    )
    finding = result.finding("Bending, bottom_x")
    assert not finding.holds
    assert finding.at[0] < 900
    assert finding.at[1] == pytest.approx(1500, abs=100)


def test_small_holes_take_their_share_of_the_shear_section():
    def shear(holes):
        text = "".join(f"[[slab.openings]]\nx = 450\ny = {y}\nwidth = 200\nheight = 200\n" for y in holes)
        demand = built(slab(3600, 3000, 280, ONE_WAY, text + FIXED_BARS.format("T12 k150"))).demands[0]
        column = abs(demand.raster.centres[0] - 550).argmin()
        return demand.shear[0].force[column, abs(demand.raster.centres[1] - 1500).argmin()]

    assert shear([1400]) == pytest.approx(shear([]) * 600 / 400, rel=0.05)  # the cells differ a little
