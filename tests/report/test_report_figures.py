"""The report's figures are the checker's, and agree with calculations made here."""

import math
import re

import numpy as np
import pytest

from detailer.model.calculation import Interaction
from detailer.model.plate import Layer
from detailer.report.findings import loaded


def worked(element, name):
    return next(working for (_, own), working in element.calculation.workings.items() if own == name)


def test_every_working_arrives_at_its_finding(element):
    assert loaded(element.findings)
    for finding in loaded(element.findings):
        working = element.calculation.workings[finding.plate, finding.name]
        assert working.lines, finding.name
        assert working.demand[1] == pytest.approx(finding.demand, rel=1e-7, abs=1e-7), finding.name
        assert working.capacity[1] == pytest.approx(finding.capacity, rel=1e-7, abs=1e-7), finding.name
        assert finding.working is None


def test_the_printed_numbers_give_the_printed_result(element):
    """As a checker with a calculator would find."""
    signs = str.maketrans({"−": "-", "·": "*", "^": "**", "√": "sqrt", "∛": "cbrt"})
    lines = {line for working in element.calculation.workings.values() for line in working.lines}
    for line in (line for line in lines if len(line.sides) > 2):
        numbers, result = line.sides[1].translate(signs), float(line.sides[2].split()[0].translate(signs))
        terms = [abs(float(number)) for number in re.findall(r"[\d.]+(?:e-?\d+)?", numbers)]
        rounding = 1e-4 * max(terms) if "-" in numbers and "/" not in numbers else 1e-12
        assert eval(numbers, dict(vars(math))) == pytest.approx(result, rel=5e-3, abs=rounding), line


def test_the_plots_peak_at_the_findings(element):
    found = {(f.plate, f.name): f.utilisation for f in element.findings}
    for plate, own in zip(element.plates, element.calculation.plates, strict=True):
        for layer, grid in own.layers.get("utilisation", {}).items():
            expected = found.get((plate.id, f"Bending, {layer.key(plate.wall)}"), 0.0)
            assert np.nanmax(grid) == pytest.approx(expected, rel=1e-5)
        links = max(found.get((plate.id, name), 0.0) for name in ("Shear with links", "Punching links"))
        assert np.nanmax(own.shear.get("links", 0.0)) == pytest.approx(links, rel=1e-5)
        if own.shear and (plate.id, "Shear with links") not in found:
            assert np.nanmax(own.shear["concrete"]) == pytest.approx(found[plate.id, "Shear without links"], rel=1e-5)


def test_walls_that_hold_have_their_points_inside_the_curve(element):
    for plate, own in zip(element.plates, element.calculation.plates, strict=True):
        assert len(own.sections) == 2 * plate.wall
        assert all(diagram.utilisation < 1.02 for section in own.sections for diagram in section.diagrams)


def test_the_curve_by_hand(built):
    """C30/37 and B500B in a rock shelter: 36 and 600 MPa, and 400 MPa in the steel at a strain of 2 ‰."""
    section = built("blast-wall")[1][0].calculation.plates[0].sections[0]
    curve, steel = section.diagrams[-1].curve, sum(section.areas) / 1000
    assert curve[0, 0] == pytest.approx(-600 * steel, rel=1e-3)
    assert curve[-1, 0] == pytest.approx(800 * 36 + 400 * steel, rel=1e-3)
    force = 600 * section.areas[0] / 1000
    assert np.interp(0, *curve.T) == pytest.approx(force * (800 - section.axis - force / 72) / 1000, rel=0.06)


@pytest.mark.parametrize(("point", "expected"), [((-90, 0), 0.9), ((-50, 10), 0.7), ((0, 25), 0.5), ((330, 0), 1.1)])
def test_utilisation_along_the_ray(point, expected):
    curve = np.array([(-100, 0), (0, 50), (100, 100), (300, 0)], dtype=float)
    assert Interaction("normal", curve, np.array([point], dtype=float)).utilisation == pytest.approx(expected)


def test_materials_and_second_order_are_worked(built):
    calculation = built("blast-wall")[1][0].calculation
    results = {(name, line.symbol): line.sides[-1] for name, own in calculation.materials for line in own.lines}
    assert (results["normal", "f_cd"], results["shelter", "f_yd"]) == ("17 MPa", "600 MPa")
    assert ("PS3", "φ(∞,t_0)") in results
    second_order = {line.symbol: line.sides[-1] for line in dict(calculation.plates[0].second_order)["shelter"].lines}
    assert second_order["e_2"] == f"{0.003 / (0.45 * 745) * 7900**2 / 10:.2f} mm"


def test_punching_with_links_is_worked(built):
    element = built("punched")[1][0]
    given = {g.symbol: g.value for g in worked(element, "Punching, limit with links").givens}
    assert given["u_1"] == pytest.approx(4 * 300 + 4 * math.pi * given["d"], rel=1e-3)
    assert worked(element, "Punching links").demand[0] == "ρ_w,req"


def test_the_hand_methods_for_the_slab(built):
    """7 x 5 m with a long edge fixed, under 1.15 x 5 + 1.5 x 2 kN/m². OpenSeesPy gives 12.08 and 5.79 kNm/m."""
    comparison = built("slab")[1][0].calculation.plates[0].comparison
    given, moments = {g.symbol: g.value for g in comparison.worked.givens}, comparison.moments
    assert (given["p"], given["L_x"], given["L_y"]) == pytest.approx((8.75, 5000, 7000))
    assert (moments["elements"]["xf"], moments["elements"]["yf"]) == pytest.approx((12.08, 5.79), rel=0.025)
    assert moments["mbp"]["xs"] == pytest.approx(0.0752 * 8.75 * 25)
    # The yield lines by virtual work: a ridge that ends c from the short edges, at b from the fixed one.
    c, b = np.meshgrid(np.linspace(0.5, 3.5, 301), np.linspace(1, 4, 301))
    inner = 7 * ((1 + given["μ_1"]) / b + 1 / (5 - b)) + 2 * 5 * given["λ"] / c
    assert moments["yield_line"]["xf"] == pytest.approx((8.75 * 5 * (7 / 2 - c / 3) / inner).max(), rel=1e-3)


def test_a_shelters_roof_lies_between_fixed_and_pinned(built):
    roof, *others = built("s1-box")[1][0].calculation.plates
    moments = roof.comparison.moments
    assert moments["mbp"]["xf"] < moments["elements"]["xf"] < moments["mbp_pinned"]["xf"]
    assert 0.7 < moments["yield_line"]["xf"] / moments["elements"]["xf"] < 1
    assert not any(plate.comparison for plate in others)


def test_only_plain_panels_are_compared(built):
    for name in ("l-slab", "blast-wall", "punched", "s1-shelter"):
        assert not any(plate.comparison for plate in built(name)[1][0].calculation.plates)
    assert built("failing")[1][0].calculation.plates[0].comparison.moments["mbp"] == {}  # past a ratio of 2


def test_required_steel_by_hand(built):
    plate = built("slab")[1][0].calculation.plates[0]
    middle = tuple(np.searchsorted(cuts, at) for cuts, at in zip(plate.borders, (3500, 3000), strict=True))
    moment = plate.layers["moment"][Layer.BOTTOM_Y][middle]
    assert plate.layers["required"][Layer.BOTTOM_Y][middle] == pytest.approx(moment * 1e6 / (168 * 435), rel=0.05)
