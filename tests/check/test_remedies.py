"""A failure beside an opening that leaves too little concrete names that opening."""

import random_plates
from building import slab, spec_of

from detailer.check.remedies import naming_openings
from detailer.kinds import detail, structure_of
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding


def with_shaft(y):
    shaft = f'[[slab.openings]]\nname = "Shaft"\nkind = "hole"\nx = 2000\ny = {y}\nwidth = 1200\nheight = 600\n'
    return slab(6000, 4000, 220, '"fixed"', "[slab.loads]\nimposed = 5.0\n" + shaft)


def remedy_at(text, at, check=CheckId.BENDING):
    plates = [rules.described for rules in structure_of(spec_of(text)).rules]
    failure = Finding(check, "", "", 2.0, 1.0, plate="S", at=at, remedy="As it was.")
    return naming_openings([failure], plates)[0].remedy


def test_only_a_failure_for_lack_of_room_beside_a_narrow_strip_names_the_opening():
    assert "Shaft" in remedy_at(with_shaft(300), (2600, 200))
    assert remedy_at(with_shaft(300), (5000, 3000)) == "As it was."
    assert remedy_at(with_shaft(1700), (2600, 1600)) == "As it was."
    assert remedy_at(with_shaft(300), (2600, 200), CheckId.YIELDING) == "As it was."


def test_following_the_remedy_mends_the_slab():
    """The slot leaves 300 mm to a fixed edge, which is too short for the starters."""
    close = random_plates.project(6077).replace('kind = "hole"', 'name = "Slot"\nkind = "hole"')
    failing = [finding for finding in detail(spec_of(close)).findings if not finding.holds]
    assert failing and all("Slot" in finding.remedy for finding in failing)
    assert detail(spec_of(close.replace("y = 3681", "y = 3200"))).holds
