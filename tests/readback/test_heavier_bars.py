"""The heavier-bar rule: which thinner size a bar may be lapped for."""

import numpy as np
import pytest
from building import HEAD, example, slab
from cad import Cad, job
from drawing_edits import resize

from detailer.codes.materials import STEELS
from detailer.model.bars import BarGroup
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.readback.heavier_bars import needed_sizes

LAPPED = HEAD + "[detailing]\nstock_length = 6000\n" + slab(8000, 3000, 160, more="loads = { imposed = 3.0 }")


def needed(drawn, lap, least, cover=30):
    """For a bar whose lap must be 50 diameters, and whose force needs a diameter of `least`."""
    (plate,) = job(example("slab")).calculated.plates
    groups = [
        BarGroup(plate.id, "base", STEELS["B500B"], drawn, 0, np.array([[(0.0, y, 0), (900, y, 0)]]), marks=(mark,))
        for mark, y in (("other", 0), ("lapped", 200))
    ]

    def judge(sizes):
        size = sizes.get("lapped", drawn)
        checks = (CheckId.LAP_LENGTH, 50 * size, lap), (CheckId.BENDING, least, size), (CheckId.COVER, 25, cover)
        return [Finding(check, "", "mm", a, b, plate=plate.id, at=(0, 0)) for check, a, b in checks]

    found = needed_sizes(judge({}), [plate], lambda finding: groups * (finding.id is CheckId.LAP_LENGTH), judge)
    return found and dict(found.sizes)


@pytest.mark.parametrize(
    ("drawn", "lap", "least", "sizes"),
    [
        (16, 600, 10, {"lapped": 12}),
        (16, 500, 10, {"lapped": 10}),
        (16, 500, 12, None),  # the size that the lap serves is too weak
        (16, 400, 6, None),  # it would be twice as thick as that
        (16, 800, 10, None),  # nothing to excuse
    ],
)
def test_the_needed_size_is_the_thickest_with_which_every_check_holds(drawn, lap, least, sizes):
    assert needed(drawn, lap, least) == sizes


def test_nothing_is_excused_while_a_check_of_another_kind_fails():
    assert needed(16, 600, 10, cover=20) is None


def test_thicker_bars_in_a_drawing_keep_the_laps_of_those_that_were_built():
    cad = Cad(job(LAPPED))
    lapped = {group.marks[0]: group.diameter for group in cad.groups if np.ptp(group.paths[0, :, 0]) > 1000}
    assert set(lapped.values()) == {8}
    for mark in lapped:
        resize(cad, mark, 12)
    assert any(name.startswith("Lap length") for name in cad.job.failures(cad.groups))
    found = cad.job.inspect(cad.document)
    assert found.holds and any("that is needed" in remark for remark in found.remarks)
