"""Against structuralcodes, a separate reading of EN 1992-1-1."""

from itertools import product
from math import atan, degrees, pi, sqrt

import numpy as np
import pytest
from structuralcodes.codes import ec2_2004 as ec2
from structuralcodes.geometry import RectangularGeometry, add_reinforcement
from structuralcodes.materials.basic import GenericMaterial
from structuralcodes.materials.constitutive_laws import ElasticPlastic, ParabolaRectangle
from structuralcodes.sections import BeamSection

from detailer.codes import bending, materials, section, service, shear
from detailer.codes.parameters import Parameters

GRADES = (20, 30, 40, 50)


def strengths(fck, situation="normal"):
    return materials.strengths(fck, 500, situation, Parameters())


@pytest.mark.parametrize("fck", GRADES)
def test_shear(fck):
    s = strengths(fck)
    for d, ratio, stress in product((100, 250, 750), (0.0005, 0.005, 0.03), (-1, 0, 2, 9)):
        theirs = ec2.VRdc(fck, d, ratio * d, 1, stress * d, d, s.fcd)
        assert shear.concrete_resistance(d, ratio, s, stress) == pytest.approx(theirs)
    for d, cot in product((150, 750), (1.0, 1.6, 2.4)):
        angle = degrees(atan(1 / cot))
        assert shear.strut_resistance(d, cot, s) == pytest.approx(ec2.VRdmax(1, 0.9 * d, fck, angle, 0, d, s.fcd))
        assert shear.link_resistance(0.002, d, cot, s) == pytest.approx(ec2.VRds(0.2, 100, 0.9 * d, angle, 500))


@pytest.mark.parametrize("fck", GRADES)
def test_creep_and_shrinkage(fck):
    fcm = fck + 8
    for size, humidity, age in product((100, 160, 350, 800), (40, 70, 95), (7, 28, 365)):
        drying = ec2.phi_RH(size, fcm, humidity, ec2.alpha_1(fcm), ec2.alpha_2(fcm))
        assert materials.creep(fck, size, humidity, age) == pytest.approx(
            ec2.phi_0(drying, ec2.beta_fcm(fcm), ec2.beta_t0(age))
        )
        basic = ec2.eps_cd_0(ec2.alpha_ds1("N"), ec2.alpha_ds2("N"), fcm, ec2.beta_RH(humidity))
        assert materials.shrinkage(fck, size, humidity) == pytest.approx(ec2.k_h(size) * basic + ec2.eps_ca_inf(fck))


@pytest.mark.parametrize("fck", GRADES)
def test_crack_width(fck):
    for h, diameter, spacing, stress in product((160, 300, 800), (10, 20), (100, 175, 300), (80, 300)):
        d, area = h - 30 - diameter / 2, pi * diameter**2 / 4 / spacing
        modular = 200_000 / ec2.Ecm(fck + 8)
        x = max(np.roots([0.5, 3 * modular * area, -3 * modular * area * d]))
        ratio = area / ec2.hc_eff(h, d, x)
        strain = ec2.eps_sm_eps_cm(stress, modular, ratio, 0.4, ec2.fctm(fck), 200_000)
        apart = ec2.sr_max_close(30, diameter, ratio, 0.8, 0.5)
        if spacing > 5 * (h - d):  # wide spacing never narrows our cracks
            apart = max(apart, ec2.sr_max_far(h, x))
        ours = service.crack_width(stress * area * (d - x / 3), area, diameter, spacing, d, h, fck, 2.0)
        assert ours == pytest.approx(ec2.wk(apart, strain))


def calculator(h, axis, area, other, s):
    geometry = RectangularGeometry(1000, h, GenericMaterial(2400, ParabolaRectangle(s.fcd)), concrete=True)
    steel = GenericMaterial(7850, ElasticPlastic(200_000, s.fyd, eps_su=1.0))
    for level, amount in ((axis - h / 2, area), (h / 2 - axis, other)):
        if amount:
            geometry = add_reinforcement(geometry, (0, level), sqrt(4000 * amount / pi), steel)
    return BeamSection(geometry).section_calculator


SECTIONS = [
    (160, 29, 0.19, 0.19, strengths(30)),
    (300, 48, 2.0, 2.0, strengths(40, "shelter")),
    (200, 35, 3.0, 0.5, strengths(20)),
    (800, 60, 1.3, 4.0, strengths(50, "accidental")),
]


@pytest.mark.parametrize("given", SECTIONS)
def test_moment_resistance_while_the_neutral_axis_is_in_the_section(given):
    h, _, area, other, s = given
    theirs = calculator(*given)
    normal = np.array([-0.5 * min(area, other) * s.fyd, 0, *(share * h * s.fcd for share in (0.1, 0.4, 0.75))])
    expected = [-theirs.calculate_bending_strength(n=-1000 * n).m_y / 1000 for n in normal]
    assert section.moment_resistance(normal, *given) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("given", SECTIONS)
def test_moment_resistance_in_full_compression(given):
    """Their search keeps ε_cu at the face, so they are handed the strains of figure 6.1 to integrate."""
    h, theirs = given[0], calculator(*given)
    for far in (0.0002, 0.001, 0.0017):
        slope = (0.002 - far) / (4 * h / 7)
        forces = theirs.integrate_strain_profile([-(far + slope * h / 2), -slope, 0])
        if -forces.n / 1000 < section.squash_load(h, *given[2:]):
            assert section.moment_resistance(-forces.n / 1000, *given) == pytest.approx(-forces.m_y / 1000, rel=1e-4)


@pytest.mark.parametrize("fck", (20, 50))
def test_the_rectangular_block_is_within_a_per_cent(fck):
    s = strengths(fck)
    for area in (0.3, 1.0, 2.5):
        theirs = -calculator(250, 40, area, 0, s).calculate_bending_strength().m_y / 1000
        assert bending.resistance(area * s.fyd, 210, s.fcd, s.fyd) == pytest.approx(theirs, rel=0.01)
