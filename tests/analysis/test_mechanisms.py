"""A structure that can move as a rigid body is refused by name."""

import pytest
from shapely import Point, box

from detailer.analysis import LineRestraint, PadRestraint, Shell, analyse
from detailer.geometry.arrays import UPRIGHT, Frame
from detailer.model.errors import MechanismError
from detailer.model.loads import LoadCase, Weight

SLAB = box(0, 0, 6000, 4000)
GRAVITY = [LoadCase("g", (Weight((0, 0, -1)),))]


def shell(lines=(), columns=(), region=SLAB, frame=None, name="L1"):
    pads = tuple(PadRestraint("C", Point(centre).buffer(150)) for centre in columns)
    return Shell(name, frame or Frame(), region, 200, 30_000, tuple(lines), pads)


def foot(kind, in_plane=(False, False)):
    return LineRestraint("1", (0, 0), (6000, 0), kind, in_plane)


@pytest.mark.parametrize(
    ("shells", "message"),
    [
        ([shell()], "Plate L1 has no support"),
        ([shell([foot("simple")])], r"Plate L1 can tip about the line through \(\d+, 0\) at 0°"),
        ([shell(columns=[(1000, 1000), (2000, 2001), (3000, 3000)])], "L1 can tip .* at 45°"),
        ([shell(columns=[(1000, 1000)])], "L1 can tip"),
        ([shell([foot("fixed")], frame=UPRIGHT)], "L1 is loaded in its own plane"),
        ([shell([foot("fixed")]), shell(frame=Frame((0, 0, 3000)), name="L2")], "^Plate L2 has no support"),
        ([shell([foot("fixed")], region=SLAB - box(-1, 2000, 7000, 2100))], "A loose piece of plate L1"),
        ([shell([foot("fixed")], region=box(0, 0, 6000, 900) | box(6000, 900, 7000, 2000))], "A loose piece"),
        (
            [
                shell([foot("fixed", (False, True))], frame=UPRIGHT),
                shell(frame=Frame((0, 0, 4000)), name="L2"),
            ],
            "plates L1, L2 can slide along x of L1",
        ),
    ],
)
def test_mechanism_is_named(shells, message):
    with pytest.raises(MechanismError, match=message):
        analyse(shells, GRAVITY, 500)


@pytest.mark.parametrize(
    "stable",
    [
        shell([foot("fixed")]),
        shell([foot("simple")], [(3000, 3000)]),
        shell(columns=[(500, 500), (5500, 500), (3000, 3500)]),
    ],
)
def test_least_supports_are_enough(stable):
    assert analyse([stable], GRAVITY, 500).unknowns > 0
