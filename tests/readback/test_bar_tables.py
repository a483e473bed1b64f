"""The tables of edges, walls and sleeves: what a cell says is what is checked."""

import re
from dataclasses import replace

import numpy as np
import pytest
from building import example
from cad import Cad, job

from detailer.inputs.dxf import Picture, Writing
from detailer.model.check_ids import CheckId
from detailer.readback.plates.bar_tables import tabled_bars
from detailer.readback.record import Record
from detailer.readback.schedule import schedule_of
from detailer.readback.tables import RuledTable
from detailer.readback.views import DrawingView
from detailer.report.checked.wording import CheckWording

SHELTER = example("small-shelter")
EDGES = "Reuna|Teräs|Pos.|Tangot|Paikka|Reunasta|Syvyys"
SCHEDULE = [
    "Nro|Kpl|Teräs|Ø|L|a|b|c|Kulmat|Tela",
    "1|3|B500B|10|1100|500|150|500|2×90|45",
    "2|4|B500B|12|2000|||||",
    "3|2|B500B|10|1075|400|700||90|45",
]


def table(lines):
    rows = [[[Writing(cell, "0", (i, -k), 2.5)] * bool(cell) for i, cell in enumerate(line.split("|"))]
            for k, line in enumerate(lines)]  # fmt: skip
    return RuledTable(DrawingView(None, Picture()), rows)


def read(*rows):
    """The bars of some rows in the example slab, measured from its lower left corner; and what was wrong with them."""
    record, rules = Record(), job(example("slab")).calculated.structure.rules
    schedule = schedule_of([table(SCHEDULE)], record)
    found, corner = tabled_bars([table([EDGES, *rows])], rules, schedule, record), rules[0].plate.outline.bounds[:2]
    runs = [replace(each.run, ends=each.run.ends - corner) for each in found.runs]
    words = CheckWording("fi")
    assert all(words.said(seen.name) and words.said(seen.note) for seen in record.observations) and not words.missing
    return runs, [seen.id for seen in record.observations]


def test_u_bars_stand_at_their_places_with_their_backs_at_the_distance_from_the_edge():
    """The back's centre line is 25 + 10 / 2 from the edge, and the tips 25 + 500."""
    (first, second), faults = read("Reuna 1|lenkki|1|3 T10 k200 L=1100|x 100...300, 900 (-12)|25|")
    assert np.vstack([first.ends, second.ends]).tolist() == [[[x, 30], [x, 525]] for x in (88, 288, 888)]
    assert (first.role, first.beyond, first.depths, faults) == ("loop", (150, 500), (), [])


def test_an_empty_edge_is_that_of_the_row_above_and_a_list_holds_for_each():
    runs, faults = read("Reuna 1; Reuna 3|lenkki|1|1 T10 L=1100|x 100|25|", "|lenkki|1|1 T10 L=1100|x 500|25|")
    top = np.ptp(job(example("slab")).calculated.plates[0].outline.bounds[1::2])
    heads = [run.ends[0, 0].tolist() for run in runs]
    assert (heads, faults) == ([[100, 30], [100, top - 30], [500, 30], [500, top - 30]], [])


def test_bars_along_an_edge_lie_between_their_ends_at_each_distance():
    (run,), faults = read("Reuna 4|reunateräs|2|2+2 T12 L=2000 mp|y 300...2300|60, 110|55")
    assert run.ends.tolist() == [[[x, 300], [x, 2300]] for x in (60, 110)]
    assert (run.faces, run.depths, faults) == (("bottom", "top"), (55,), [])


@pytest.mark.parametrize(("leg", "other"), [(400, 700), (700, 400)])
def test_the_leg_that_a_callout_names_lies_in_the_plate(leg, other):
    (run,), faults = read(f"Reuna 1|tartunta|3|1 T10 L=1075 yp, haara {leg}|x 100|25|")
    assert (run.ends[0, :, 1].tolist(), run.beyond, faults) == ([30, 25 + leg], (other,), [])


def test_a_distance_that_varies_is_taken_at_its_worst_for_both_ends():
    (run,), _ = read("Reuna 1|lenkki|1|3 T10 k200 L=1100|x 100...500|25...65|")
    assert run.ends[..., 1].tolist() == [[30, 525], [70, 525], [70, 525]]


@pytest.mark.parametrize(
    ("row", "fault", "bars"),
    [
        ("Reuna 1|lenkki|1|3 T10 k300 L=1100|x 100...500|25|", CheckId.BAR_ROW_DIFFERS, 2),
        ("Reuna 1|lenkki|1|3 T10 k230 L=1100|x 100...500|25|", CheckId.BAR_ROW_DIFFERS, 2),
        ("Reuna 1|lenkki|1|2 T10 k200 L=1100|x 100...500|25|", CheckId.BAR_ROW_DIFFERS, 2),
        ("Reuna 1|lenkki|1|3 T10 k200 L=1100|x 100...300|25|", CheckId.BAR_ROW_DIFFERS, 2),
        ("Reuna 4|reunateräs|2|2 T12 L=2000 ap|y 300...1900|60, 110|55", CheckId.BAR_ROW_DIFFERS, 2),
        ("Reuna 4|reunateräs|2|2 T12 L=2000 ap|y 300...2300|60|55", CheckId.BAR_ROW_DIFFERS, 1),
        ("Reuna 1|tartunta|3|1 T10 L=1075 yp, haara 900|x 100|25|", CheckId.BAR_ROW_DIFFERS, 1),
        ("Reuna 1|lenkki|1|3 T8 k200 L=1100|x 100...500|25|", CheckId.SCHEDULE_DIFFERS, 3),
        ("Reuna 1|lenkki|9|3 T10 k200 L=1100|x 100...500|25|", CheckId.SCHEDULE_DIFFERS, 0),
        ("Reuna 9|lenkki|1|3 T10 k200 L=1100|x 100...500|25|", CheckId.UNREADABLE_BAR_ROW, 0),
        ("Reuna 1|lenkki|1|3 T10 k200 L=1100|y 100...500|25|", CheckId.UNREADABLE_BAR_ROW, 0),
        ("Reuna 1|lenkki|1|3 T10 k200 L=1100 POISTETTU|x 100...500|25|", CheckId.UNREADABLE_BAR_ROW, 0),
        ("Reuna 1|lenkki|1|3 T10 k200 L=1100|x 100...500 joka toinen|25|", CheckId.UNREADABLE_BAR_ROW, 0),
        ("Reuna 1|lenkki|1|3 T10 k200 L=1100|x 100...500|2 5|", CheckId.UNREADABLE_BAR_ROW, 0),
        ("Reuna 1|lenkki|2|3 T12 k200 L=2000|x 100...500|25|", CheckId.UNREADABLE_BAR_ROW, 0),
        ("Reuna 1|muu|1|3 T10 k200 L=1100|x 100...500|25|", CheckId.UNREADABLE_BAR_ROW, 0),
    ],
)
def test_a_row_that_disagrees_or_is_not_understood_fails_and_gives_no_more_than_the_fewer_bars(row, fault, bars):
    runs, faults = read(row)
    assert (set(faults), sum(len(run.ends) for run in runs)) == ({fault}, bars)


def test_a_wall_with_no_elevation_is_compared_with_the_project_and_shown_by_its_rows():
    """One drawing has three edits, which lie in different walls."""
    cad = Cad(job(SHELTER))
    sleeve = next(row for row in cad.rows if "sleeve" in row.said)
    sleeve.write("x", str(int(sleeve.said["x"].split("; ")[0]) + 100))
    upright = next(row for row in cad.rows if row.said.get("ends", "").startswith("y"))
    upright.write("bars", re.sub(r"T\d+", "T6", upright.said["bars"]))
    named = next(text for text in cad.model.query("TEXT") if "300 mm, taulukko" in text.dxf.text)
    named.dxf.text = named.dxf.text.replace("300 mm", "350 mm")
    for layout in cad.document.layouts:
        layout.purge()
    failed = [seen for seen in cad.job.inspect(cad.document).observations if not seen.holds]
    notes = " ".join(seen.note for seen in failed if seen.id is CheckId.OTHER_DATA)
    assert "The table reads" in notes and "a thickness of 350 mm" in notes
    weak = [seen for seen in failed if seen.id is CheckId.LEAST_STEEL]
    assert weak and all(seen.place and seen.place.space != "Model" for seen in weak)
