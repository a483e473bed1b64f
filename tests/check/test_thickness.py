"""The thickness that would need no links, against eq. 6.2 by hand and against a build at that thickness."""

import pytest
from building import slab, spec_of

from detailer.api.results import result_of
from detailer.drawing.phrases import Phrases
from detailer.kinds import structure_of
from detailer.kinds.detailing import detail_structure
from detailer.model.check_ids import CheckId

BARS = 'bars = { base = "T16 k100", additional = false, outermost = "y", links = false }\n'
STRIP = BARS + "loads = { permanent = 130 }"
COLUMN = BARS + "loads = { permanent = 2, imposed = 8 }\nsupports = [{ point = [4500, 4500], size = 300 }]"


def detailed(text):
    return detail_structure(structure_of(spec_of(text)), lambda _: None, lambda _: None)


def strip(thickness):
    """Its clear span is 2800 mm. Its bearings anchor the given bars, whatever U-bars the layout chooses."""
    text = slab(9000, 4200, thickness, '["simple", "free", "simple", "free"]', STRIP)
    return detailed(text.replace("bearing = 200", "bearing = 800"))


def failures(element, check):
    return [finding for finding in element.findings if finding.id == check and not finding.holds]


def strip_holds_by_hand(h):
    """In the middle of the strip, at d from the support's face."""
    d = h - 25 - 8
    k = min(1 + (200 / d) ** 0.5, 2)
    stress = max(0.12 * k * (100 * 2.011 / d * 30) ** (1 / 3), 0.035 * k**1.5 * 30**0.5)
    return 1.35 * (130 + 0.025 * h) * (2800 / 2 - d) / 1000 <= stress * d


def test_a_strip_without_links_names_the_thickness_that_holds():
    thin = strip(250)
    named = thin.thicknesses_without_links["S"]
    assert named >= next(h for h in range(250, 750, 10) if strip_holds_by_hand(h)) > 250
    (failure,) = failures(thin, CheckId.SHEAR_WITHOUT_LINKS)
    assert f"{named:.0f} mm" in failure.remedy
    assert f"Paksuus {named:.0f} mm" in Phrases("fi").phrase("remedies", failure.remedy)
    assert result_of(thin).thicknesses_without_links == (("S", named),)
    thick = strip(named)
    assert not failures(thick, CheckId.SHEAR_WITHOUT_LINKS) and not thick.thicknesses_without_links
    assert failures(strip(round(0.8 * named)), CheckId.SHEAR_WITHOUT_LINKS)


def test_a_flat_slab_without_links_names_the_thickness_that_holds_in_punching():
    thin = detailed(slab(9000, 9000, 220, more=COLUMN))
    named = thin.thicknesses_without_links["S"]
    assert f"{named:.0f} mm" in failures(thin, CheckId.PUNCHING)[0].remedy
    thick = detailed(slab(9000, 9000, named, more=COLUMN))
    used = max(finding.utilisation for finding in thick.findings if finding.id == CheckId.PUNCHING)
    assert used == pytest.approx(0.9, abs=0.1)
