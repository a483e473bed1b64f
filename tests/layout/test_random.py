"""Seeded random structures are laid out so that the checker finds no fault."""

import pytest
import random_plates
import random_shelters
from building import built


@pytest.mark.parametrize("seed", range(100, 124))
def test_plates(seed):
    assert not built.__wrapped__(random_plates.project(seed)).failures()


@pytest.mark.parametrize("seed", [*range(8), 108])
def test_shelters(seed):
    assert not built.__wrapped__(random_shelters.project(seed)).failures()


@pytest.mark.parametrize("seed", range(6))
def test_shelters_with_equipment_and_loads_from_above(seed):
    assert not built.__wrapped__(random_shelters.equipped(seed)).failures()


HARD_PLACES = {
    "a skew wall's U-bars in the roof's mesh": random_shelters.equipped(1017),
    "the tip of a sharp corner of a shelter": random_shelters.equipped(5062),
    "the tip between a free edge and a slanting fixed one": random_plates.project(6037),
    "dowels at a re-entrant corner": random_plates.project(1107),
}


@pytest.mark.parametrize("place", HARD_PLACES)
def test_hard_places(place):
    assert not built.__wrapped__(HARD_PLACES[place]).failures()
