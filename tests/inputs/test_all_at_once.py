"""In every kind of element, each fault is told alone and together with all the others."""

import re

import pytest
from building import example

from detailer.inputs import read_project
from detailer.model.errors import InputError

CROSSED = "outline = [[0, 0], [6000, 4000], [6000, 0], [0, 4000]]"
PASSAGE = example("blast-wall").replace("blast_wall", "passage")
LINE = re.sub(r"\[\[precast_wall\]\].*(?=\[\[wall_line)", "", example("precast-line"), flags=re.DOTALL)
WALL = example("precast-line").partition("[[wall_line]]")[0]


def openings(kind, *places, more=""):
    return "".join(f"\n[[{kind}.openings]]\nx = {x}\ny = {y}\nwidth = 600\nheight = 600\n{more}" for x, y in places)


def plate_faults(kind, key):
    return [
        ("cover =", "covr = 25", "materials.covr: .*Did you mean `cover`"),
        ("thickness =", "thickness = 0.26", "thickness: .*not metres"),
        ("bearing =", "bearing = nan", "bearing: nan is not a finite"),
        ("id =", 'id = "L1"\nlevel = 12 m', "`level = 12 m` .*without units"),
        (None, openings(kind, (20_000, 0)), "wholly outside"),
        (None, openings(kind, (3000, key), (3300, key)), "overlaps or touches"),
    ]


def shaft(x):
    return f"\n[[floor.openings]]\noutline = {[[x, 9900], [x + 900, 9900], [x + 900, 12_000], [x, 12_000]]}"


KINDS = {
    "slab": (example("l-slab"), plate_faults("slab", 1000)),
    "blast_wall": (example("blast-wall"), plate_faults("blast_wall", 6000)),
    "passage": (PASSAGE, plate_faults("passage", 6000)),
    "shelter": (
        example("s1-shelter"),
        [
            ("base =", 'bsae = "fixed"', "bsae: .*Did you mean `base`"),
            ("height = 2600", "height = 2.6", "height: .*not metres"),
            ("roof =", "roof = nan", "roof: nan"),
            ("class =", 'class = "S3"', "class: .*S1, S2"),
            ("thickness =", "thickness = 0.3", r"partitions\[1\].thickness: .*not metres"),
            (None, openings("shelter", (20_000, 0), more="wall = 1"), "wholly outside"),
            (None, openings("shelter", (900, 900), (1200, 900), more="wall = 1"), "overlaps or touches"),
            (None, '\n[shelter.bars.walls]\ninner = "T13 k100"', "no 13 mm bar"),
        ],
    ),
    "precast_wall": (
        WALL,
        [
            ("joints =", 'jonts = "none"', "Did you mean `joints`"),
            ("thickness =", "thickness = 0.18", "thickness: .*not metres"),
            ("wind =", "wind = nan", "wind: nan"),
            ("    { x = 250,", "{ x = 9000, y = 0, width = 900, height = 2000 },", "outside the wall"),
            ("]$", "{ x = 1800, y = 900, width = 500, height = 500 }]", "overlaps the opening A2"),
        ],
    ),
    "wall_line": (
        LINE,
        [
            ("load_width =", "load_widht = 3250", "Did you mean `load_width`"),
            ("thickness =", "thickness = 0.16", "thickness: .*not metres"),
            ("roof =", "roof = { permanent = nan }", "roof.permanent: nan"),
            ("openings =", "openings = [{ x = 4500, y = 700, width = 900, height = 900 }]", "outside the wall"),
        ],
    ),
    "floor": (
        example("l-floor"),
        [
            ("storeys =", "storys = 8", "Did you mean `storeys`"),
            ("unit_width =", "unit_width = 1.2", "unit_width: .*not metres"),
            ("load =", "load = nan", r"wind\[1\].load: nan"),
            ("car =", 'cars = ["A/2"]', "Did you mean `car`"),
            (None, shaft(40_000), r"openings\[\d\].outline: must lie inside"),
            (None, shaft(6500), r"openings\[\d\].outline: must lie inside"),
        ],
    ),
}


def spoilt(text, faults):
    for old, new, _ in faults:
        text, count = re.subn(f"(?m)^{old}.*", new, text, count=1) if old else (text + new, 1)
        assert count
    return text


def problems_of(folder, text):
    (folder / "job.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError) as caught:
        read_project(folder / "job.toml")
    return caught.value.problems


@pytest.mark.parametrize("kind", KINDS)
def test_faults_neither_hide_nor_breed_others(tmp_path, kind):
    text, faults = KINDS[kind]
    for chosen in [*([fault] for fault in faults), faults]:
        lines = spoilt(text, chosen).split("\n")
        found = problems_of(tmp_path, "\n".join(lines))
        assert len(found) == len(chosen), found
        for _, new, expected in chosen:
            numbers = [int(re.search(r"toml:(\d+):", problem)[1]) for problem in found if re.search(expected, problem)]
            assert any(lines[number - 1] in new.split("\n") for number in numbers), (expected, found)


@pytest.mark.parametrize("kind", ["slab", "blast_wall", "passage", "shelter", "floor"])
def test_a_crossed_outline_is_told_beside_the_faults_of_values(tmp_path, kind):
    text, faults = KINDS[kind]
    found = problems_of(tmp_path, spoilt(text, [*faults[:3], ("outline =", CROSSED, "")]))
    assert len(found) == 4 and any("crosses or touches itself at (3000, 2000)" in problem for problem in found)


@pytest.mark.parametrize("kind", KINDS)
def test_ids_collide_in_any_letter_case_and_across_kinds(tmp_path, kind):
    text = re.sub("(?m)^id = .*", 'id = "Ä1"', KINDS[kind][0])
    name = "ä1-2" if kind == "wall_line" else "ä1"
    text += f'\n[[slab]]\nid = "{name}"\noutline = [[0, 0], [3000, 0], [0, 3000]]\nthickness = 0.2\nbearing = 100'
    text += '\nmaterials.exposure = "XC1"'
    found = problems_of(tmp_path, text)
    assert len(found) == 2 and "is taken" in found[0] and "not metres" in found[1]


def test_every_line_that_is_not_toml(problems):
    found = problems("count = 2 kpl\nlevel = +12.500 m\nthickness = 250\nmesh_size = 0.2", edges="simple")
    assert [re.search(r"toml:(\d+):", problem)[1] for problem in found] == ["10", "11", "12", "13", "14"]


def test_a_newer_format_is_all_that_is_said(tmp_path):
    (problem,) = problems_of(tmp_path, example("slab").replace("format = 1", "format = 2\nnovelty = 1"))
    assert ":2: format: 2 is newer" in problem


def test_a_key_cannot_move_the_consoles_cursor(problems):
    (problem,) = problems(r'"\u001b[2J" = 1')
    assert problem.isprintable()
