"""A small change to the structure makes a small change to the bars, and never at the cost of a check."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from building import built, example, slab, spec_of

from detailer.inputs.history import history_bytes, read_history, with_histories
from detailer.kinds import detail
from detailer.layout import records
from detailer.model.changes import revision_of, snapshot_of
from detailer.model.issued import History, Issue, Revision

HOLE = "openings = [{ x = 2000, y = 1400, width = 600, height = 500 }]\n"
SLAB = slab(4600, 3400, 160, more=f"{HOLE}loads = {{ imposed = 5.0 }}")
WALL = (
    '[[precast_wall]]\nid = "W"\nlength = 3000\nheight = 2600\nthickness = 160\n'
    "openings = [{ x = 800, y = 700, width = 1400, height = 1400 }]\nloads = { centric = { permanent = 90.0 } }\n"
)
BLAST = (
    '[[blast_wall]]\nid = "B"\noutline = [[0, 0], [3600, 0], [3600, 3000], [0, 3000]]\nthickness = 800\nbearing = 400\n'
)


@pytest.fixture(scope="module")
def revised(tmp_path_factory):
    """Details a text as issue A, by way of the file, and then with an edit. Gives both elements."""

    @cache
    def history(text):
        first, path = detail(spec_of(text)), tmp_path_factory.mktemp("issued") / "job.revisions.json"
        assert first.holds
        path.write_bytes(history_bytes(History((Issue(Revision("A"), (snapshot_of(first),)),))))
        return first, read_history(path)

    def revise(text, old, new, keep=True):
        assert old in text
        (first, issues), spec = history(text), spec_of(text.replace(old, new))
        spec = replace(spec, detailing=replace(spec.detailing, keep_issued=keep))
        return first, detail(with_histories([spec], issues)[0])

    return revise


def bars(element, where=lambda group, path: True):
    return {
        (mark, group.diameter, path.round(1).tobytes())
        for group in element.groups
        for mark, path in zip(group.marks, group.paths + 0.0, strict=True)
        if where(group, path)
    }


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        (SLAB, "imposed = 5.0", "imposed = 2.0"),
        (WALL, "permanent = 90.0", "permanent = 60.0"),
        (example("office-floor"), "permanent = 5.5", "permanent = 5.0"),
    ],
    ids=["slab", "precast", "floor"],
)
def test_bars_that_still_hold_stay_as_they_are(revised, text, old, new):
    first, second = revised(text, old, new)
    assert second.holds
    assert bars(second) == bars(first)


def test_the_engineer_can_have_the_bars_laid_afresh(revised):
    first, second = revised(SLAB, "imposed = 5.0", "imposed = 2.0", keep=False)
    assert second.mass == pytest.approx(detail(spec_of(SLAB.replace("imposed = 5.0", "imposed = 2.0"))).mass)
    assert second.mass < first.mass


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [(SLAB, "imposed = 5.0", "imposed = 12.0"), (WALL, "permanent = 90.0", "permanent = 120.0")],
    ids=["slab", "precast"],
)
def test_bars_that_no_longer_hold_give_way(revised, text, old, new):
    first, second = revised(text, old, new)
    assert second.holds
    assert second.mass > first.mass
    assert revision_of(second) == "B*"


def test_a_moved_opening_leaves_the_bars_away_from_it_alone(revised):
    first, second = revised(SLAB, "x = 2000", "x = 2200")

    def away(group, path):
        low, high = path[:, :2].min(axis=0), path[:, :2].max(axis=0)
        return group.role == "base" and ((high < (1800, 1200)) | (low > (3000, 2100))).any()

    assert second.holds
    assert len(bars(first, away)) > 40
    assert bars(first, away) <= bars(second)


@pytest.mark.parametrize(
    ("text", "old", "new"), [(SLAB, "4700", "4800"), (BLAST, "3600", "3700")], ids=["slab", "wall"]
)
def test_a_moved_edge_leaves_the_bars_along_it_on_their_lines(revised, text, old, new):
    first, second = revised(text, old, new)

    def along(group, path):
        return group.role == "base" and np.ptp(path[:, 0]) < 1

    assert second.holds
    assert len(bars(first, along)) > 30
    assert bars(first, along) <= bars(second)


def test_dowels_stay_in_an_edge_that_has_not_moved(revised):
    first, second = revised(BLAST, "3600", "3700")
    in_left_edge = bars(first, lambda group, path: group.role == "dowel" and path[:, 0].min() < 0)
    assert in_left_edge
    assert in_left_edge <= bars(second)


@pytest.mark.parametrize("name", ["l-slab", "shelter-flats"])
def test_the_choices_come_back_from_the_file_as_they_were(name):
    layouts = built(example(name)).plates
    assert any(zones for layout in layouts for zones in layout.choices.zones.values())
    for layout in layouts:
        back = records.choices_of(json.loads(json.dumps(records.record_of(layout))), layout.plate)
        # The record has the links that the plate's whole family leaves room for.
        assert vars(back) == vars(replace(layout.choices, link=layout.layers.link))


def test_a_new_limit_binds_issued_bars_too(revised):
    _, second = revised(SLAB, "bearing = 200", "bearing = 200\ndetailing = { stock_length = 4000 }")
    assert max(shape.cut_length for group in second.groups for shape in group.shapes) <= 4000
