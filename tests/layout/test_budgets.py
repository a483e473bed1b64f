"""The examples have few, regular bars, for little more steel than the first release placed."""

from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest
from building import built, example
from counting import marks_of, scraps_of

from detailer.model.marks import numbered

# The most marks, and the kg of steel that commit 0537688 placed.
BUDGETS = {
    "shelter-flats": (36, 5877),
    "s1-shelter": (50, 12075),
    "s1-box": (25, 14349),
    "small-shelter": (30, 2988),
    "arched-wall": (25, 3741),
    "blast-wall": (15, 5795),
    "l-slab": (15, 876),
}
HARD_JOBS = sorted((Path(__file__).parent / "hard_jobs").glob("*.toml"))


@pytest.mark.parametrize("name", BUDGETS)
def test_an_example_holds_within_its_budget(name):
    result, (marks, steel) = built(example(name)), BUDGETS[name]
    assert not result.failures()
    assert len(marks_of(result.groups)) <= marks
    assert not scraps_of(result.groups)
    assert result.mass <= 1.2 * steel


@pytest.mark.parametrize("name", BUDGETS)
def test_no_bar_has_two_marks(name):
    marks = defaultdict(set)
    for group in numbered(built(example(name)).groups):
        for mark, shape in zip(group.marks, group.shapes, strict=True):
            if "." not in mark:  # a stepped series is ordered whole
                marks[shape, group.galvanised].add(mark)
    assert max(map(len, marks.values())) == 1


@pytest.mark.parametrize("name", ["shelter-flats", "small-shelter", "s1-box"])
def test_a_square_shelters_end_bars_lie_in_whole_rows_of_round_lengths(name):
    result = built(example(name))
    for group in (group for role in ("loop", "corner", "starter") for group in result.of(role)):
        steps = np.diff(group.paths[:, 0], axis=0)
        assert np.ptp(steps, axis=0).max() < 0.01 if len(steps) else len(group.paths) == 1
        assert {leg % 10 for shape in group.shapes for leg in shape.legs} == {0}


@pytest.mark.parametrize("path", HARD_JOBS, ids=lambda path: path.stem)
def test_a_hard_job_holds_with_no_stub(path):
    result = built.__wrapped__(path.read_text(encoding="utf-8"))
    assert not result.failures()
    assert min((shape.cut_length for group in result.of("additional") for shape in group.shapes), default=1000) >= 1000
