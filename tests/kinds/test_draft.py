"""The draft that a spare process draws early is of use only if checking it changes nothing on the sheets."""

import pytest
from building import example, spec_of

from detailer.kinds import detail


@pytest.mark.parametrize("name", ["shelter-flats", "blast-wall", "l-slab"])
def test_the_draft_has_the_basis_of_the_checked_element(name):
    drafts = []
    element = detail(spec_of(example(name)), lambda _: None, drafts.append)
    assert [draft.basis for draft in drafts] == [element.basis]
