"""Bad input is refused with its line, key and remedy."""

import re

import pytest

from detailer.inputs import read_project
from detailer.model.errors import InputError

HOLE = "{ x = 2000, y = 1000, width = 1000, height = 1000 }"


def load(kind, keys):
    return {"openings": f"[{HOLE}]", f"loads.{kind}": f"[{{ {keys} }}]"}


CASES = [
    ({"thickness": None, "thicknes": 200}, "thicknes: .*Did you mean `thickness`"),
    ({"thickness": None}, "thickness: is missing"),
    ({"thickness": 0.2}, "thickness: .*not metres"),
    ({"thickness": "nan"}, "thickness: nan is not a finite"),
    ({"thickness": "true"}, "thickness: true is not a number"),
    ({"thickness": '"200"'}, "without quotes"),
    ({"thickness": "1" + "0" * 400}, "out of range"),
    ({"thickness": "1,200"}, r":8: .*1,200 can be read in two ways"),
    ({"thickness": "200 mm"}, "without units"),
    ({"materials.cover": 90}, "thickness: .*no room"),
    ({"materials.concrete": '"C30"'}, "concrete: .*C30/37"),
    ({"materials.exposure": '"XF1"'}, "exposure: has no corrosion class"),
    ({"head": '[materials]\nsteel = "B500B"\nexposure = "XC1"\n'}, "materials.concrete: is missing"),
    ({"head": "format = 2\nnew = 1\n"}, ":1: format: 2 is newer"),
    ({"kind": "slabs"}, "Did you mean `slab`"),
    ({"id": '"A/B"'}, "id: .*files"),
    ({"id": '"=1+1"'}, "id: .*files"),
    ({"id": '"com1.a"'}, "id: Windows"),
    ({"count": 1.5}, "count: .*whole"),
    ({"outline": "[[0, 0], [6, 0], [6, 4], [0, 4]]"}, "outline: .*not metres"),
    ({"outline": "[[0, 0], [6000, 4000], [6000, 0], [0, 4000]]"}, r"itself at \(3000, 2000\)"),
    ({"outline": "[[0, 0], [6000, 0], [9000, 0]]"}, "no area"),
    ({"outline": "[[0, 0], [6000, 0], [6000, 0], [0, 4000]]"}, "twice in a row"),
    ({"outline": "[[0, 0], [6000, 0], [0, 4000, 5]]"}, r"outline\[3\]: .*not a point"),
    ({"outline": "[[0, 0], [600000, 0], [0, 4000]]"}, "past the limits"),
    ({"edges": '["fixed"]'}, "edges: has 1 values, but the outline has 4"),
    ({"edges": '"fixd"'}, 'edges: .*Did you mean "fixed"'),
    ({"bearing": None}, "bearing: is missing"),
    ({"bearing": 0.2}, "bearing: .*not metres"),
    ({"bearing": 2000}, "too wide"),
    ({"arches": "[{ edge = 5, rise = 500 }]"}, "no edge 5"),
    ({"arches": "[{ edge = 3, rise = 1.5 }]"}, "rise: .*not metres"),
    ({"arches": "[{ edge = 3, rise = -4500 }]"}, "arch crosses"),
    ({"openings": HOLE}, r"\[\[slab.openings\]\]"),
    ({"openings": "[{ x = 5800, y = 1000, width = 1000, height = 500 }]"}, "mostly outside"),
    (
        {"openings": f"[{HOLE}, {{ x = 3100, y = 1500, diameter = 200 }}]"},
        r"openings\[2\]: overlaps or touches",
    ),
    ({"openings": "[{ x = 2000, y = 100, width = 500, height = 3800 }]"}, "separate pieces"),
    ({"openings": "[{ x = 2.0, y = 1.0, width = 500, height = 500 }]"}, "not metres"),
    ({"openings": "[{ x = 2000, y = 1000, width = 500 }]"}, "Give either"),
    ({"supports": "[{ line = [[0, 5000], [6000, 5000]] }]"}, "does not meet"),
    ({"supports": "[{ point = [7000, 0], size = 300 }]"}, "not under the concrete"),
    ({"supports": "[{ point = [3000, 2000] }]"}, "needs one size"),
    ({"supports": "[{ point = [3000, 2000], size = 300 }]", "kind": "blast_wall"}, "cannot rest on a column"),
    ({"loads.category": '"C"'}, "no load of its own"),
    ({"loads.category": '"F"'}, "traffic"),
    (load("line", "line = [[500, 1500], [5000, 1500]], imposed = 1"), "over an opening"),
    (load("line", "line = [[500, 50], [5000, 50]], imposed = 1"), "on an edge support"),
    (load("line", "line = [[500, 500], [5000, 500]]"), "has no load"),
    (load("point", "at = [2500, 1500], imposed = 1"), "in an opening"),
    (load("point", "at = [1980, 1500], imposed = 1"), "partly off"),
    (load("point", "at = [4.5, 3], imposed = 1"), "not metres"),
    (load("point", "at = [4500, 3000], x = 100, imposed = 1"), "one place"),
    (load("patch", "x = 2100, y = 1100, width = 500, height = 500, snow = 1"), "in an opening"),
    ({"bars.base": '"10/200"'}, "T10 k200"),
    ({"bars.base": '"K10 k200"'}, "not the letter of B500B"),
    ({"bars.base": '"T14 k200"'}, "no 14 mm bar"),
    ({"bars.base": '"T16 k35"'}, "at least k36"),
    ({"bars.inner_h": '"T10 k200"'}, "inner_h: is not a key"),
    ({"bars.outermost": '"h"'}, "one of x, y"),
    ({"detailing.diameters": "[10, 14]"}, r"diameters\[2\]"),
    ({"parameters.gama_q": 1.5}, "Did you mean `gamma_q`"),
    ({"parameters.gamma_q": -1.5}, "gamma_q: .*out of range"),
    ({"parameters.shelter_steel_ratio": 0.17}, "national value is 0.0017"),
]


@pytest.mark.parametrize(("keys", "expected"), CASES, ids=[expected for _, expected in CASES])
def test_one_fault_gives_one_message(problems, keys, expected):
    (problem,) = problems(**keys)
    assert re.search(r"job\.toml:\d+: ", problem)
    assert re.search(expected, problem)


def test_all_problems_at_once_each_with_its_line(problems):
    found = problems(
        """supports = [  # not a [[table]]
            { name = "a, ] # b", line = [[0, 2000], [6000, 2000]] },
            { line = [[0, 9000], [6000, 9000]] },
        ]
        [[slab]]
        id = "l1"
        outline = [[0, 0], [3000, 0], [0, 3000]]
        thickness = 0.2
        bearing = 100
        [[slab.openings]]
        x = 9000
        y = 0
        diameter = 200
        [slab.loads]
        impozed = 2"""
    )
    assert [re.search(r"toml:(\d+): (\S+):", problem).groups() for problem in found] == [
        ("12", "slab[1].supports[2].line"),
        ("15", "slab[2].id"),
        ("17", "slab[2].thickness"),
        ("19", "slab[2].openings[1]"),
        ("24", "slab[2].loads.impozed"),
    ]


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (None, "no such file"),
        (b"", "no elements"),
        ("# ä\n".encode() + "# ä".encode("cp1252"), ":2: .*not in UTF-8"),
        (b"PK\3\4\0\0", "not a text"),
        (b"a=" + b"[" * 5000, "nested"),
    ],
    ids=["missing", "empty", "mixed", "workbook", "deep"],
)
def test_files_that_hold_no_project(tmp_path, data, expected):
    if data is not None:
        (tmp_path / "a.toml").write_bytes(data)
    with pytest.raises(InputError, match=expected):
        read_project(tmp_path / "a.toml")
