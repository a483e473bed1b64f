"""A result serves a second check only if the bars that it was made of are exactly the same."""

from dataclasses import replace

import pytest
from building import built, slab

from detailer.check import check, reinforced_plates
from detailer.check.shear import one_way
from detailer.design.demand import Demand


@pytest.fixture(scope="module")
def result():
    return built(slab(4000, 3000, 200, more="[slab.loads]\npermanent = 2.0\nimposed = 5.0\n"))


def test_the_same_main_bars_are_worked_out_once(result):
    [whole] = reinforced_plates(result.demands, result.groups)
    [bare] = reinforced_plates(result.demands, [group for group in result.groups if group.role != "chair"])
    assert one_way(bare) is one_way(whole)


def test_a_plate_that_may_have_no_links_is_worked_out_apart(result):
    [linked] = reinforced_plates(result.demands, result.groups)
    [unlinked] = reinforced_plates(result.demands, result.groups, [linked.plate.id])
    assert one_way(unlinked) is not one_way(linked)


@pytest.mark.parametrize(
    "change",
    [
        lambda group: replace(group, paths=group.paths + (0, 0, 0.001)),
        lambda group: replace(group, paths=group.paths[1:], marks=()),
        lambda group: replace(group, diameter=group.diameter + 2),
        lambda group: replace(group, spacing=(group.spacing[0] + 10,)),
    ],
    ids=["moved", "fewer", "thicker", "spacing"],
)
def test_changed_bars_get_the_findings_of_a_first_check(result, change):
    def figures(demands, groups):
        return [(finding.name, finding.demand, finding.capacity, finding.at) for finding in check(demands, groups)]

    changed = [change(group) if group.role == "base" else group for group in result.groups]
    before, again = figures(result.demands, result.groups), figures(result.demands, changed)
    assert again != before
    assert again == figures([Demand(demand.rules, demand.forces) for demand in result.demands], changed)
