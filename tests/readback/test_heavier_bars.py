"""The heavier-bar rule: which thinner size a bar may be lapped for."""

from dataclasses import replace

import numpy as np
import pytest
from building import HEAD, example, slab
from cad import Cad, job
from drawing_edits import resize

from detailer.codes.materials import DIAMETERS, STEELS
from detailer.model.bars import BarGroup
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.readback.heavier_bars import needed_sizes
from detailer.readback.judging import findings_of
from detailer.readback.plates.heavier import with_heavier_bars_excused
from detailer.readback.record import Record

LAPPED = HEAD + "[detailing]\nstock_length = 6000\n" + slab(8000, 3000, 160, more="loads = { imposed = 3.0 }")
ONE_WAY = HEAD + slab(6000, 4000, 180, '["simple", "free", "simple", "free"]', "loads = { imposed = 3.0 }")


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


def judged(own, groups):
    """The ids of the checks that fail as the bars are, with the mark "thick" as Ø8, and by the rule."""

    def judged_as(sizes):
        resized = [replace(group, diameter=sizes.get(group.marks[0], group.diameter)) for group in groups]
        return findings_of(own.calculated.reinforced(resized))

    excused = with_heavier_bars_excused(judged_as({}), own.calculated.reinforced(groups), judged_as, Record())
    return [
        {each.id for each in found if not each.holds} for found in (judged_as({}), judged_as({"thick": 8}), excused)
    ]


@pytest.mark.parametrize(("share", "fails"), [(0.5, {CheckId.LAP_LENGTH}), (0.12, set())])
def test_one_thick_bar_among_thin_ones_is_lapped_for_the_stress_that_it_shares(share, fails):
    """One Ø8 of a one-way slab is made Ø12, with the lap of a Ø8. At midspan it is stressed almost as the others."""
    own = job(ONE_WAY)
    mesh = next(g for g in own.element.groups if g.role == "base" and g.face == "bottom" and np.ptp(g.paths[0, :, 1]))
    i, half = len(mesh.paths) // 2, own.calculated.structure.rules[0].lap(8, False) / 2 + 1
    (start, end), along = sorted(mesh.paths[i], key=lambda point: point[1]), np.array([0.0, 1.0, 0.0])
    at, aside, up = start + share * (end - start), np.array([12.0, 0, 0]), np.array([0, 0, 2.0])
    paths = np.array([(start, at + half * along), (at - half * along + aside, end + aside)]) + up
    rest = replace(mesh, paths=np.delete(mesh.paths, i, axis=0), marks=mesh.marks[1:])
    thick = [replace(mesh, diameter=12, paths=path[None], marks=("thick",)) for path in paths]
    groups = [*(group for group in own.element.groups if group is not mesh), rest, *thick]
    assert mesh.diameter == 8
    assert judged(own, groups) == [{CheckId.LAP_LENGTH}, set(), fails]


def test_a_thicker_dowel_must_go_deeper_into_the_rock():
    cad = Cad(job(example("blast-wall")))
    dowels = next(group for group in cad.groups if group.role == "dowel")
    resize(cad, dowels.marks[0], DIAMETERS[DIAMETERS.index(dowels.diameter) + 1])
    assert CheckId.DOWEL_DEPTH in {each.id for each in cad.job.inspect(cad.document).observations if not each.holds}
