"""The checker fails a sound layout once it is spoilt."""

from dataclasses import replace

import numpy as np
import pytest
from building import built, example, slab

HEAVY = slab(
    7000, 5500, 220, '["fixed", "simple", "simple", "simple"]', "[slab.loads]\npermanent = 5.0\nimposed = 7.5\n"
)
LONG = slab(15000, 4000, 200, more="[slab.loads]\nimposed = 2.0\n")


def role(name, face=None):
    return lambda group: group.role == name and face in (None, group.face)


def names(failures):
    return {name.split(",")[0] for name in failures}


@pytest.mark.parametrize("text", [HEAVY, LONG, example("blast-wall")], ids=["heavy", "long", "wall"])
def test_the_layouts_are_sound_to_begin_with(text):
    assert not built(text).failures()


def test_each_zone_is_needed():
    result = built(HEAVY)
    assert result.of("additional")
    for zone in result.of("additional"):
        assert "Bending" in names(result.failures(result.without(lambda group, zone=zone: group is zone)))


def test_additional_bars_cut_to_their_middle_third():
    def cut(paths):
        return np.stack([paths[:, 0] * 2 + paths[:, 1], paths[:, 0] + paths[:, 1] * 2], axis=1) / 3

    result = built(HEAVY)
    assert "Bending" in names(result.failures(result.edited(role("additional"), cut)))


def test_one_base_bar_cut_short():
    def cut(paths):
        paths[5, 1] += (paths[5, 0] - paths[5, 1]) / 5
        return paths

    result = built(HEAVY)
    assert "Base bars that stop short" in names(result.failures(result.edited(role("base", "bottom"), cut)))


def test_the_bottom_layers_moved_inwards():
    result = built(HEAVY)
    moved = result.edited(lambda group: group.face == "bottom", lambda paths: paths + (0, 0, 40))
    assert "Bending" in names(result.failures(moved))


def test_a_layer_moved_into_the_cover():
    result = built(HEAVY)
    assert "Cover" in result.failures(result.edited(role("base", "bottom"), lambda paths: paths - (0, 0, 4)))


def test_bars_that_pass_through_each_other():
    result = built(HEAVY)
    doubled = [*result.groups, replace(result.groups[0], paths=result.groups[0].paths + 2.0)]
    assert "Bars that pass through each other" in result.failures(doubled)


def test_one_base_bar_left_out():
    result = built(example("blast-wall"))
    widest = max(result.of("base"), key=lambda group: len(group.paths))
    thinned = result.edited(lambda group: group is widest, lambda paths: np.delete(paths, 8, axis=0))
    assert "Bar spacing" in names(result.failures(thinned))


def test_starters_left_out_or_stopped_in_the_slab():
    def stop(paths):
        paths[:, -1, 2] = -80
        return paths

    result = built(HEAVY)
    assert "Starters at fixed edge 1" in result.failures(result.without(role("starter")))
    assert "Starters' length in the support" in result.failures(result.edited(role("starter"), stop))


def test_a_short_lap():
    def shorten(paths):
        paths[:, 0, 0] += 250 * (paths[:, 0, 0] > 500)
        return paths

    result = built(LONG)
    along_x = result.edited(lambda group: group.role == "base" and np.ptp(group.paths[0, :, 0]) > 0, shorten)
    assert "Lap length" in names(result.failures(along_x))


@pytest.mark.parametrize(
    ("missing", "failure"),
    [
        ("link", "Shear with links"),
        ("loop", "Distance from a free edge to its nearest U-bar"),
        ("jamb", "Length without an edge or jamb bar"),
        ("diagonal", "Length without a diagonal at a corner"),
        ("dowel", "Dowel spacing on each face"),
        ("starter", "Starters into Välipohja"),
    ],
)
def test_a_blast_wall_without(missing, failure):
    result = built(example("blast-wall"))
    assert failure in result.failures(result.without(role(missing)))


def test_every_other_dowel_or_link_left_out():
    result = built(example("blast-wall"))
    halved = result.edited(lambda group: group.role in ("dowel", "link"), lambda paths: paths[::2])
    assert {"Dowels into rock", "Shear with links"} <= names(result.failures(halved))


def test_links_beside_the_bars_do_not_count():
    result = built(example("blast-wall"))
    failures = result.failures(result.edited(role("link"), lambda paths: paths + (55, 0, 0)))
    assert {"Links not hooked round main bars", "Shear with links"} <= failures
