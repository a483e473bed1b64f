"""Each kind of edit, on the examples. benchmarks/mutations.py makes many more."""

import pytest
from building import HEAD, example, slab
from drawing_edits import CONTRADICTING, EDITS, HARMLESS, outcome

TEXTS = {name: example(name) for name in ("slab", "l-slab", "blast-wall", "arched-wall", "small-shelter")}
TEXTS["lapped"] = HEAD + "[detailing]\nstock_length = 6000\n" + slab(8000, 3000, 160, more="loads = { imposed = 3.0 }")
WHERE = {
    "slab": "untouched thinner wider_spacing narrowed_range deleted_group heavier callout_only lines_only "
    "schedule_only changed_project moved_label added_note wider_spacing_in_row narrowed_row row_only",
    "lapped": "untouched short_lap shortened",
    "l-slab": "untouched missing_jamb_bars missing_links moved_opening other_face",
    "blast-wall": "untouched moved_group thinner_loops_or_links heavier row_moved_from_edge",
    "arched-wall": "moved_label",
    "small-shelter": "untouched missing_corner_bars deleted_sleeve_bars shorter_mark_in_rows",
}
CASES = [
    pytest.param(name, edit, seed, id=f"{name}-{edit.__name__}-{seed}")
    for name, names in WHERE.items()
    for edit in EDITS
    if edit.__name__ in names.split()
    for seed in ((1, 2) if name in ("slab", "lapped") else (2 if edit in HARMLESS else 1,))
]


def test_every_kind_of_edit_is_made():
    assert {case.values[1] for case in CASES} == set(EDITS)


@pytest.mark.parametrize(("name", "edit", "seed"), CASES)
def test_an_alarm_is_raised_if_the_edit_is_unsafe_and_only_then(name, edit, seed):
    found = outcome(TEXTS[name], edit, seed)
    assert bool(found.alarms) == bool(found.unsafe)
    if edit in HARMLESS:
        assert (found.alarms, found.unread) == (set(), 0)
    elif edit not in CONTRADICTING:
        assert found.unsafe <= found.alarms
    if edit.__name__.startswith(("missing", "short_lap")):
        assert found.unsafe
