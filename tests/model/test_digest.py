"""The digest by which a drawing knows its project."""

from dataclasses import replace

import pytest
from building import PROJECTS, example, slab, spec_of

from detailer.inputs import read_project
from detailer.model.digest import digest_of

SLAB = slab(3000, 2400, 200, more="loads.imposed = 2.5\nloads.permanent = 1")


@pytest.mark.parametrize("path", sorted(PROJECTS.glob("*.toml")), ids=lambda path: path.stem)
def test_every_element_has_its_own(path):
    elements = read_project(path).elements
    assert len({digest_of(element) for element in elements}) == len(elements)


def test_the_way_of_typing_does_not_count():
    retyped = slab(3000, 2400, "200.0  # mm", more="count = 1\n\nloads = { permanent = 1.0, imposed = 2.50 }")
    assert digest_of(spec_of(f"# a note\n\n{retyped}")) == digest_of(spec_of(SLAB))
    shelter = example("small-shelter")
    assert digest_of(spec_of(f"\n\n{shelter}")) == digest_of(spec_of(shelter))


def test_nor_do_the_last_bits_of_a_float():
    spec = spec_of(SLAB)
    assert digest_of(replace(spec, level=0.1 + 0.2)) == digest_of(replace(spec, level=0.3))


@pytest.mark.parametrize(("old", "new"), [("2.5", "2.51"), ("3100", "3101"), ("thickness = 200", "thickness = 210")])
def test_a_changed_value_counts(old, new):
    assert digest_of(spec_of(SLAB.replace(old, new))) != digest_of(spec_of(SLAB))
