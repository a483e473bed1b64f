"""Project files as Windows and Finnish spreadsheets write them read as the clean ones do."""

import re
import unicodedata

import pytest
from building import example

from detailer.inputs import read_project
from detailer.inputs.tokens import KeyLines, masked
from detailer.inputs.toml_repair import repaired
from detailer.model.errors import InputError


def in_code(pattern, replacement):
    """A substitution that leaves strings and comments alone."""

    def change(text):
        for found in reversed(list(re.finditer(pattern, masked(text), re.MULTILINE))):
            new = replacement(found[0]) if callable(replacement) else found.expand(replacement)
            text = text[: found.start()] + new + text[found.end() :]
        return text

    return change


decimal_commas = in_code(r"(\d)\.(\d)", r"\1,\2")
semicolons = in_code(",", ";")
FORMS = {
    "decimal commas": decimal_commas,
    "semicolons": lambda text: decimal_commas(semicolons(text)),
    "spaces in numbers": in_code(r"(?<=\d)(?=\d{3}\b)", " "),
    "hard spaces in numbers": in_code(r"(?<=\d)(?=\d{3}\b)", "\u00a0"),
    "minus signs": in_code(r"-(?=\d)", "−"),
    "upper-case keys": in_code(r"[a-z]{2,}|\b[xy](?= =)", str.upper),
    "title rows": lambda text: f"Kohde: Koulu, 2. krs\nLaatija O'Brien\n\n{text}",
    "empty rows": lambda text: text.replace("\n", "\n \t\n").replace("\n[", "\n;;;\n["),
    "old line ends": lambda text: text.replace("\n", "\r"),
    "composed letters": lambda text: unicodedata.normalize("NFD", text),
}


@pytest.mark.parametrize("name", ["l-slab", "small-shelter", "precast-line", "l-floor"])
def test_every_form_gives_the_clean_result(tmp_path, name):
    path, clean = tmp_path / "työ 1.toml", example(name)
    path.write_text(clean, encoding="utf-8")
    expected = repr(read_project(path))
    assert repaired(clean) == clean
    for form, change in FORMS.items():
        path.write_bytes(change(clean).encode("utf-16"))
        assert repr(read_project(path)) == expected, form


def test_decimal_commas_in_points_and_capitals_in_one_place(read):
    slab = read(
        "[Slab.Loads]\nImposed = 2,5;\n[slab.Bars]\nAdditional = FALSE", outline="[[0,5; 0]; [6 000; 0], [0,4000]]"
    )
    assert [edge.start for edge in slab.plate.edges] == [(0.5, 0), (6000, 0), (0, 4000)]
    assert slab.actions[0].load.pressure == 0.0025 and not slab.bars.additional


def test_the_users_own_text_and_names_are_kept(tmp_path):
    path = tmp_path / "a.toml"
    text = example("slab").replace("Ristiin kantava laatta", "A = 2,5; 1 200 [TRUE]")
    path.write_text(text + "[GRID]\nX = { A = 0,1 = 3000, X = 6 000 }", encoding="utf-8")
    info = read_project(path).info
    assert (info.name, info.grid_x) == ("A = 2,5; 1 200 [TRUE]", (("A", 0), ("1", 3000), ("X", 6000)))


@pytest.mark.parametrize(
    "name", [r'"taulut\Uudet Seinät.csv"', r'"taulut\\uudet seinät.CSV"', r"'TAULUT\uudet seinät.csv'"]
)
def test_files_are_found_as_windows_finds_them(tmp_path, name):
    table = tmp_path / "taulut" / unicodedata.normalize("NFD", "uudet seinät.csv")
    table.parent.mkdir()
    table.write_text("id,length,height,thickness\nV1,3000,2600,160\n")
    path = tmp_path / "a.toml"
    path.write_text(example("slab") + f"[[precast_table]]\nfile = {name}", encoding="utf-8")
    project = read_project(path)
    assert project.elements[1].id == "V1" and project.files[0] == path and project.files[1].samefile(table)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"thickness": "1,200"}, "1,200 can be read in two ways"),
        ({"outline": "[[0; 0]; [6,000; 0]; [0; 4000]]"}, "6,000 can be read in two ways"),
        ({"bearing": "[200,5; 200, 200; 200]"}, "either with commas or with semicolons"),
        ({"outline": "[[0, 0], [6000,5, 0], [0, 4000]]"}, r"with decimal commas, \[x; y\]"),
        ({"thickness": "1.200,5"}, "no mark between thousands"),
        ({"Thickness": "250"}, "Give each key and .table. once"),
        ({"head": "parameters.gamma_q 1.6\n"}, "Write `key = value`"),
        ({"project.date": "19.12.2026"}, "date .* in quotes"),
        ({"thickness": "200 ; paksuus"}, "Start a comment with #"),
        ({"id": "”L1”"}, "straight quotes"),
    ],
)
def test_an_ambiguous_form_is_named(problems, keys, expected):
    (problem,) = problems(**keys)
    assert re.search(expected, problem)


@pytest.mark.parametrize(
    ("name", "page"), [("Väestönsuoja", "cp850"), ("Väestönsuoja", "mac-roman"), ("Школа", "cp1251")]
)
def test_another_code_page_is_not_taken_for_windows_1252(tmp_path, name, page):
    (tmp_path / "a.toml").write_bytes(example("slab").replace("Ristiin", name).encode(page))
    with pytest.raises(InputError, match=":5: .*Save the file as UTF-8"):
        read_project(tmp_path / "a.toml")


def test_lines_of_keys():
    lines = KeyLines('a = """\n[b]\n"""\n[[c]]\n[[c]]\n"d.e" = [  # [\n  1,\n  { f = "]", g.h = 2 },\n]\n[c.i]\nj = 1')
    assert lines.of(("b",)) == 0
    wanted = [("c", 1), ("c", 1, "d.e", 0), ("c", 1, "d.e", 1, "g", "h"), ("c", 1, "i", "j")]
    assert [lines.of(path) for path in wanted] == [5, 7, 8, 11]
