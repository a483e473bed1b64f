"""Walls, wall lines and tables of walls, as they are read and refused."""

import pytest
import xlsxwriter

from detailer.inputs import read_project
from detailer.model.errors import InputError

LINE = """[[wall_line]]
id = "A"
storeys = 3
length = 4000
height = 2585
thickness = 160
load_width = 3250
eccentricity = 60
floor = { permanent = 6.4, imposed = 2.0 }
roof = { permanent = 8.6 }
snow = 2.5
"""
ENGLISH = """id,count,length,height,thickness,eccentricity,eccentric permanent,wind,opening 1 x,opening 1 y,\
opening 1 width,opening 1 height
A,2,4200,2585,160,60,20.5,0.344,900,0,1000,2100
B,1,3000,2585,160,60,0,0.344,,,,
C,3,4200,2585,160,60,20.5,0.344,900,0,1000,2100
"""
FINNISH = """Kohde: Elementtitalo;;;
Tunnus;Kpl;Pituus (mm);Korkeus;Paksuus;Epäkeskisyys;Epäkeskinen pysyvä [kN/m];Tuuli;Aukko 1 x;Aukko 1 y;\
Aukko 1 leveys;Aukko 1 korkeus;Huom.
A;2;4 200;2585;160;60;20,5;0,344;900;0;1000;2100;kiire
B;1;3000;2585;160;60;0;0,344;;;;;

C;3;4200;2585;160;60;20,5;0,344;900;0;1000;2100;
"""


@pytest.fixture
def table(project, tmp_path):
    def read(text=None, encoding="utf-8", name="walls.csv"):
        if text is not None:
            (tmp_path / name).write_bytes(text.encode(encoding))
        return read_project(project(f'[[precast_table]]\nfile = "{name}"\n')).elements

    return read


def test_a_takedown_adds_the_floors_and_the_walls_above(project):
    """The roof gives 8.6 × 3.25, a floor 6.4 × 3.25 and 2 × 3.25, snow 0.8 × 2.5 × 3.25 and a wall 10.34 kN/m."""
    ground, _, top = read_project(project(LINE + 'terrain = "III"')).elements
    assert (ground.id, top.id, top.loads.centric.total) == ("A-1", "A-3", 0)
    assert vars(top.loads.eccentric) == pytest.approx({"permanent": 27.95, "imposed": 0, "snow": 6.5})
    assert vars(ground.loads.centric) == pytest.approx({"permanent": 27.95 + 20.8 + 20.68, "imposed": 6.5, "snow": 6.5})
    # q_p at 8.955 m in terrain III is 0.452 kN/m², and the suction by a corner 1.2 + 0.2.
    assert 1000 * ground.loads.wind == pytest.approx(0.452 * 1.4, rel=5e-3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LINE, "terrain: or `wind` is needed"),
        (LINE.replace("height = 2585", "height = [2585, 3000]") + "wind = 0", "height: has 2 values"),
        (LINE + 'wind = 0\n[[precast_wall]]\nid = "a-2"', '"a-2" is taken'),
    ],
)
def test_a_wall_line_is_refused(project, text, message):
    with pytest.raises(InputError, match=message):
        read_project(project(text))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"length": 4.2}, "not metres"),
        ({"loads": "{ eccentric = { permanent = 20 } }"}, "eccentricity: is missing"),
        ({"loads": "{ eccentricity = 80, eccentric = { permanent = 20 } }"}, "Corbels are not designed"),
        ({"loads": "{ centric = { permament = 20 } }"}, "Did you mean `permanent`"),
        ({"openings": "[{ x = 50, y = 0, width = 900, height = 2100 }]"}, "to the wall's end"),
        ({"openings": "[{ x = 500, y = 0, width = 900, height = 2585 }]"}, "for the lintel"),
        (
            {"openings": "[{x=500, y=0, width=900, height=900}, {x=600, y=1500, width=400, height=400}]"},
            "above one another",
        ),
        ({"consequence": '"CC3"', "vertical_ties": "false"}, "cannot be left out"),
    ],
)
def test_a_wall_is_refused(wall, keys, message):
    with pytest.raises(InputError, match=message):
        wall(**keys)


def test_identical_rows_are_counted(table):
    first, second = table(ENGLISH)
    assert (first.id, first.count, first.same_as, second.id) == ("A", 5, ("C",), "B")
    assert (first.holes[0].box, first.loads.eccentric.permanent) == ((900, 0, 1900, 2100), 20.5)


def test_rows_with_other_loads_are_not_identical(table):
    assert len(table(ENGLISH.replace("C,3,4200,2585,160,60,20.5", "C,3,4200,2585,160,60,20.6"))) == 3


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_a_finnish_table_reads_as_the_english(table, encoding):
    assert table(FINNISH, encoding) == table(ENGLISH)


def workbook(path, change=lambda sheet: None):
    with xlsxwriter.Workbook(path, {"strings_to_numbers": True}) as book:
        sheet = book.add_worksheet()
        for number, line in enumerate(ENGLISH.splitlines(), 2):
            sheet.write_row(number, 1, line.split(","))
        change(sheet)


def test_a_workbook_reads_as_the_csv(table, tmp_path):
    workbook(tmp_path / "walls.xlsx")
    assert table(name="walls.xlsx") == table(ENGLISH)


def test_an_error_in_a_cell_is_not_read_as_no_load(table, tmp_path):
    workbook(tmp_path / "walls.xlsx", lambda sheet: sheet.write_formula("H4", "=1/0", None, "#DIV/0!"))
    with pytest.raises(InputError, match="cell H4 has an error"):
        table(name="walls.xlsx")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("eccentric permanent", "eccentric permanet", 'Did you mean "eccentric permanent"'),
        ("length", "length (m)", "has the unit m"),
        ("A,2,4200", 'A,2,"4,200"', "row 2, length: .*two ways"),
        ("B,1,3000", "B,1,3", "row 3, length: .*not metres"),
        ("B,1", "A,1", '"A", and that id is taken'),
        ("B,1,3000,2585,160,60,0,0.344,,,,", "B,1,3000,2585,160,60,20,5,0,344,,,,", "row 3"),
        ("60,0,0.344", "60,,0.344", "row 3, eccentricity: has no load"),
        ("B,1", "Total,1", "row of totals"),
        ("0.344,,,,", "0.344", "row 3: has 8 cells"),
        ("0.344,,,,", "0.344,900,,,", "row 3, opening 1 y: is missing"),
    ],
)
def test_a_table_is_refused(table, old, new, message):
    with pytest.raises(InputError, match=message):
        table(ENGLISH.replace(old, new))


def test_a_row_of_units_is_read_as_such(table):
    with_units = ENGLISH.replace("\nA,2", "\n,kpl,mm,[mm],mm,mm,kN/m,kN/m2,,,,\nA,2")
    assert table(with_units) == table(ENGLISH)
    with pytest.raises(InputError, match='"thickness" has the unit cm'):
        table(with_units.replace("[mm],mm", "[mm],cm"))


def test_every_fault_of_a_row_is_told_once(table):
    with pytest.raises(InputError) as refusal:
        table(ENGLISH.replace("B,1,3000,2585,160", 'B,1,"3,000",2.585,16'))
    assert [problem.split("row 3, ")[1].split(":")[0] for problem in refusal.value.problems] == [
        "length", "height", "thickness"
    ]  # fmt: skip
