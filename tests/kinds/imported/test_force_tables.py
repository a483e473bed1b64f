"""Tables as programs, Windows and Finnish Excel save them, and as they are refused."""

import datetime
import random
import warnings
import zipfile

import force_tables as tables
import numpy as np
import pytest
import xlsxwriter
from building import HEAD
from force_tables import SLAB

from detailer.inputs import read_project
from detailer.inputs.forces.units import factor
from detailer.model.errors import InputError

PLAIN = """Case,X [m],Y [m],mx [kNm/m],my [kNm/m],mxy [kNm/m],vx [kN/m],vy [kN/m]
U,0,0,1234.5,-2.125,0.5,4,5
U,4,0,1.5,2.5,0.25,4,5
U,4,2.8,1.5,2.5,0.75,4,5
"""
FINNISH = PLAIN.replace(",", ";").replace(".", ",")
KEYS = 'positive_moment = "bottom"\nultimate = "U"\n'
ROBOT = "Case;X (m);Y (m);MXX (kNm/m);MYY (kNm/m);MXY (kNm/m);QXX (kN/m);QYY (kN/m)\n"
SAP = """TABLE:  Element Forces - Area Shells
Area,AreaElem,Joint,OutputCase,CaseType,StepType,M11,M22,M12,V13,V23
Text,Text,Text,Text,Text,Text,Kip-ft/ft,Kip-ft/ft,Kip-ft/ft,Kip/ft,Kip/ft
1,1,1,DEAD,LinStatic,,1,0,0,1,0
1,1,1,LIVE,LinStatic,,2,0,0,0,0
1,1,1,ULS 1,Combination,,4,0,0,0,0
1,1,1,ENV,Combination,Max,4,0,0,0,0
1,1,1,ENV,Combination,Min,1,0,0,0,0

TABLE:  Joint Coordinates
Joint,XorR,Y,Z
Text,ft,ft,ft
1,10,0,0
"""


@pytest.fixture
def read(tmp_path):
    def table(content, keys=KEYS, encoding="utf-8", name="voimat ä.csv"):
        if content is not None:
            (tmp_path / name).write_bytes(content.encode(encoding) if isinstance(content, str) else content)
        return read_project(tables.project_with(tmp_path, SLAB, [name], keys)).elements[0].forces

    return table


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        (FINNISH.replace("\n", "\r\n"), "utf-8-sig"),
        ("Kohde: Päiväkoti;;\n;;\n" + FINNISH.replace("1234", "1\xa0234") + ";;;;;;;\n\n", "cp1252"),
        (FINNISH.replace(";", "\t").replace("-", "−"), "utf-16"),
        (PLAIN.replace(",", ";"), "utf-8"),
        (PLAIN.replace("X [m],Y [m]", "X,Y").replace("]\n", "]\n,m,[m],kNm/m,,,,\n"), "utf-8"),
        ("sep=;\n" + FINNISH.replace("1234", "1.234").upper(), "utf-8"),
        (PLAIN.replace("1234.5", '"1,234.5"').replace(",0.5", ", 5E-1"), "utf-8"),
        (PLAIN.replace("\nU,4", "\n,4").replace(" [", " (").replace("]", ")"), "utf-8"),
        (PLAIN + PLAIN.split("\n")[0] + "\nU,1,1,-,-,-,-,-\n", "utf-8"),
    ],
)
def test_a_table_reads_the_same_however_it_is_saved(read, content, encoding):
    table = read(content, encoding=encoding)
    assert table.combinations[0].low[0].tolist() == [1234500, -2125, 500, 4, 5, 0, 0, 0]
    assert table.digest == read(PLAIN).digest


@pytest.mark.parametrize(
    ("unit", "quantity", "expected"),
    [("KN-m/m", "moment", 1e3), ("kNcm/m", "moment", 10), ("N·mm/mm", "moment", 1), ("Tonf-m/m", "moment", 9806.65),
     ("kip/ft", "force", 14.5939), ("daN/m", "force", 0.01), ("in", "length", 25.4), ("kNm", "moment", None),
     ("kN/m", "moment", None), ("kN/m2", "force", None)],
)  # fmt: skip
def test_units(unit, quantity, expected):
    assert factor(unit, quantity) == (expected and pytest.approx(expected, rel=1e-5))


def test_load_cases_are_combined_or_left_out_by_name(read):
    table = read(SAP, 'positive_moment = "top"\nultimate = [{ dead = 1.15, LIVE = 1.5 }, "*"]')
    made, plain, envelope = table.combinations
    assert (made.name, plain.name, envelope.name) == ("1.15 DEAD + 1.5 LIVE", "ULS 1", "ENV")
    assert [made.low[0, 0], envelope.low[0, 0], envelope.high[0, 0]] == pytest.approx(4448.22 * np.array([4.15, 1, 4]))
    assert table.places.points.tolist() == [[3048, 0, 0]]
    assert read(SAP, 'positive_moment = "top"\nultimate = "ULS*"\nignore = "ENV"').unused == ("DEAD", "LIVE", "ENV")


@pytest.mark.parametrize(
    "rows",
    [
        ROBOT + "U+;0;0;2;0;0;0;0\nU-;0;0;1;0;0;0;0",
        "Load Case/Combo;X;Y;M11;M22;M12;V13;V23\n;m;m;kN-m/m;kN-m/m;kN-m/m;kN/m;kN/m\n"
        "U Max;0;0;2;0;0;0;0\nU Min;0;0;1;0;0;0;0",
        "Surface;Grid Point Coordinates [m];;;Moments [kNm/m];;;Shear Forces [kN/m];\nNo.;X;Y;;mx;my;mxy;vx;vy\n"
        "1;0;0;Max;2;0;0;0;0\n;;;Min;1;0;0;0;0",
    ],
    ids=["robot", "etabs 2016", "rfem"],
)
def test_each_program_s_envelope(read, rows):
    (each,) = read(rows, name="U.csv").combinations
    assert (each.envelope, each.low[0, 0], each.high[0, 0]) == (True, 1000, 2000)
    assert read(None, KEYS.replace('"U"', '["U+", "U Min"]'), name="U.csv").combinations == (each,)


@pytest.mark.parametrize(
    ("content", "keys", "message"),
    [
        (PLAIN, 'ultimate = "U"', "positive_moment: is missing"),
        (PLAIN, 'positive_moment = "top"', "ultimate: is missing.*The table has U"),
        (PLAIN, KEYS + 'characteristic = "U*"', "U is in `ultimate` too"),
        (PLAIN, KEYS + 'shelter = "U"', "is for shelters"),
        (PLAIN, KEYS + "units.length = 'mm'", "in m, but `units.length` says mm"),
        (PLAIN, KEYS + "columns.mx = 'Mom'", 'has no column "Mom"'),
        (PLAIN, KEYS + "directions = ['X', '-X']", "not square"),
        (PLAIN + "V,0,0,1,1,1,1,1", KEYS, "what kind of combination V is"),
        (PLAIN + PLAIN.replace(".5,", ".0,").replace("1234", "1"), KEYS, "one point quite different forces"),
        (PLAIN.replace(" [kNm/m]", ""), KEYS, "moments have no unit"),
        (PLAIN.replace("kNm/m", "kNm"), KEYS, "not one of moment per width"),
        (PLAIN.replace("my [", "mx ["), KEYS, "is there twice"),
        (PLAIN.replace("mxy", "MXX+"), KEYS, "no column for mxy"),
        (PLAIN.replace("0.25", "0,25"), KEYS, "row 3: has 9 cells under 8 headings"),
        (PLAIN.replace("0.25", ""), KEYS, r"row 3, mxy \[kNm/m\]: is empty"),
        (PLAIN.replace("0.25", "nan"), KEYS, "row 3.*not a number"),
        (PLAIN.replace("0.25", "1e300"), KEYS, "row 3.*too large"),
        (PLAIN[:-14], KEYS, "row 4: has 4 cells"),
        (PLAIN + "U", KEYS + "surfaces = 3", "names none"),
        (FINNISH.replace("-2,125", "-2.125"), KEYS, "row 2.*two ways"),
        (FINNISH.replace("1,5", "1.touko"), KEYS, "row 3.*not a number"),
        (SAP.replace("1,10,0,0", "2,10,0,0"), KEYS, "nodes 1 are not in the table of nodes"),
        (SAP.split("\n\n")[0], KEYS, "no table of nodes"),
        (SAP + "1,20,0,0", KEYS, "listed before"),
        (SAP.replace("Min", "Max"), 'positive_moment = "top"\nultimate = "*"', "lacks Max or Min"),
        (SAP, 'positive_moment = "top"\nultimate = "D*"', r"no combination of the table.*DEAD \(a load case\)"),
        (ROBOT + "U+;0;0;2;0;0;0;0", KEYS, "lacks Max or Min"),
        (PLAIN.replace("mx ", "M11 ").replace("\nU", "\nU Max"), KEYS, "lacks Max or Min"),
        (
            SAP.replace("LIVE,Lin", "LIVE,Non"),
            'positive_moment = "top"\nultimate = ["U*", "ENV"]',
            "combination LIVE is",
        ),
        (PLAIN.replace("]\n", "],nx [kN/m],ny [kN/m],nxy [kN/m]\n").replace("5\n", "5,9,,0\n"), KEYS, "ny.*is empty"),
        (PLAIN + "U2,0,0,,,,,", KEYS, "rows of U2 have no forces"),
        (PLAIN + "TABLE: U2\n" + PLAIN.split("\n")[0], KEYS, "no rows of forces under its headings"),
        (PLAIN + PLAIN.replace("1234", "1300").replace("1.5", "1.6"), KEYS, "one point quite different forces"),
        (PLAIN, KEYS + "columns = { mx = 'my', my = 'my' }", "is both mx and my"),
        ("", KEYS, "no row of headings"),
        (b"PK\x03\x04 broken", KEYS, "cannot be read as a workbook"),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "",
)
def test_a_table_is_refused(read, content, keys, message):
    with pytest.raises(InputError, match=message):
        read(content, keys)


def test_all_faults_are_told_at_once(read):
    with pytest.raises(InputError) as refusal:
        read(PLAIN.replace("X [m]", "X").replace("0.25", "x").replace("2.8", "") + "U,0,0,?,1,1,1,1\n" * 8)
    told = "\n".join(refusal.value.problems)
    assert all(part in told for part in ("no unit", "row 3, mxy", "row 4, Y", "row 9, mx", "3 more rows"))


def workbook(path, change=lambda book, sheet: None):
    with xlsxwriter.Workbook(path, {"strings_to_numbers": True}) as book:
        book.add_worksheet("Notes").write(0, 0, "Model 3")
        sheet = book.add_worksheet()
        for number, line in enumerate(PLAIN.splitlines()):
            sheet.write_row(number, 0, line.split(","))
        change(book, sheet)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda book, sheet: sheet.write_formula("D3", "=1/0", None, "#DIV/0!"), "row 3, mx.*is empty"),
        (lambda book, sheet: sheet.write("D3", datetime.date(2026, 5, 1), book.add_format({"num_format": 14})), "date"),
        (lambda book, sheet: sheet.write("XFD900000", 1), "over 500 columns"),
        (lambda book, sheet: sheet.write("A1048576", 1), "over 1000000 rows"),
    ],
)
def test_a_workbook_is_refused(read, tmp_path, change, message):
    workbook(tmp_path / "a.xlsx", change)
    with pytest.raises(InputError, match=message):
        read(None, name="a.xlsx")


def test_coloured_cells_far_away_are_no_rows(read, tmp_path):
    workbook(tmp_path / "a.xlsx", lambda book, sheet: sheet.write_blank("XFD1048576", "", book.add_format({"bold": 1})))
    assert read(None, name="a.xlsx").digest == read(PLAIN).digest


def test_limits_of_size(read, tmp_path):
    with pytest.raises(InputError, match="over 1000000 rows"):
        read(PLAIN + "\n" * 1_000_000)
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(200_000_001)
    with pytest.raises(InputError, match="over 200 MB"):
        read(None, name="large.csv")


LIST = "Tunnus;Kpl;Pituus;Korkeus;Paksuus;Tuuli;Aukko 1 x;Aukko 1 y;Aukko 1 leveys;Aukko 1 korkeus\n"
LIST += "A;2;4 200;2585;160;0,3;900;0;1000;2100\nB;1;3000;2585;160;0,3;;;;\n"
PIECES = [*';,\t\n"/-.() []\0ä٣²', "", "1e999", "nan", "9" * 400, "TABLE:", "Max", "mx", "Panel/Node/Case", "sep=\n"]


def spoilt(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        at, length = chance.randrange(len(data) + 1), chance.choice([0, 1, 1, 5, 40])
        start = chance.randrange(len(data) + 1)
        data[at : at + length] = chance.choice([chance.choice(PIECES).encode(), data[start : start + 30]])
    return bytes(data)


def spoilt_workbook(path, source, chance):
    with zipfile.ZipFile(source) as clean, zipfile.ZipFile(path, "w") as book:
        victim = chance.choice([name for name in clean.namelist() if "sheet2" in name or "shared" in name])
        for name in clean.namelist():
            book.writestr(name, spoilt(clean.read(name), chance) if name == victim else clean.read(name))


def fuzz(folder, seeds):
    """Returns how many were read. Anything but an InputError is raised."""
    workbook(folder / "clean.xlsx")
    projects = [HEAD + SLAB + '[slab.forces]\nfile = "t"\npositive_moment = "top"\nultimate = "*"\n']
    projects.append(HEAD + '[[precast_table]]\nfile = "t"\n')
    count = 0
    for seed in seeds:
        chance = random.Random(seed)
        sample = chance.choice([PLAIN, FINNISH, SAP, LIST, None])
        (folder / "p.toml").write_text(projects[sample is LIST], encoding="utf-8")
        if sample:
            (folder / "t").write_bytes(spoilt(sample.encode(chance.choice(["utf-8", "utf-8", "utf-16"])), chance))
        else:
            spoilt_workbook(folder / "t", folder / "clean.xlsx", chance)
        try:
            with warnings.catch_warnings(action="error"):
                (element, *_) = read_project(folder / "p.toml").elements
        except InputError as error:
            assert all("p.toml" in problem for problem in error.problems), seed
        else:
            count += 1
            assert sample is LIST or not any(np.isinf(each.high).any() for each in element.forces.combinations), seed
    return count


def test_spoilt_tables_are_read_or_refused_and_never_crash(tmp_path):
    assert 10 < fuzz(tmp_path, range(400)) < 300
