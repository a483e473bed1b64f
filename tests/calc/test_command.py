"""`detailer calc` as it is typed."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from detailer.calc import CALCULATIONS
from detailer.cli.commands import app

ROOT = Path(__file__).parents[2]
BENDING = "bending --d 307 --moment 330 --concrete C40/50"


def calc(line):
    return CliRunner().invoke(app, ["calc", *line.split()])


def test_json_is_flat_and_doubts_go_beside_it():
    result = calc("cover --exposure xc3 --diameter=12 --json")
    assert json.loads(result.stdout) == {"c_min_dur": 25, "c_nom": 35}
    assert "to be confirmed: cover_xc3 = 25" in result.stderr


def test_the_working_names_doubts_and_overrides():
    text = calc("cover --exposure XC2 --diameter 12 --annex EN --set cover_deviation=5").stdout
    assert "max(12, 25, 10) + 5 = 30 mm" in text
    assert "Overridden\n  cover_deviation = 5" in text
    assert "To be confirmed\n  cover_xc2 = 25 (" in text


def test_a_failing_check_is_an_answer():
    result = calc("plain-wall --h 160 --length 2585 --normal 25.2 --moment -1.943 --concrete C30/37")
    assert result.exit_code == 0
    assert result.stdout.endswith("DOES NOT HOLD\n")


def test_list_help_and_reference():
    listing, page = calc("").stdout, (ROOT / "docs" / "calc.md").read_text(encoding="utf-8")
    for name in CALCULATIONS:
        assert f"  {name} " in listing and f"`{name}`" in page
        assert calc(f"{name} --help").exit_code == 0
    assert "[20 to 5000 mm; required]" in calc("bending --help").stdout


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("bendin", "Did you mean bending?"),
        ("bending --d 300", "--moment is missing"),
        ("bending --d 300 --moment 10", "--concrete is missing"),
        ("bending --d 0.3 --moment 10 --fck 30", "20 to 5000 mm"),
        ("bending --d 100 --moment 330 --fck 30", "0 to 0.371722"),
        ("bending --d nan --moment 1,5 --fck 30", '"1,5" is not a number'),
        (f"{BENDING} --fck 60", "12 to 50 MPa"),
        (f"{BENDING} --d 300", "--d is given twice"),
        (f"{BENDING} --situaton shelter", "Did you mean --situation?"),
        (f"{BENDING} --b", "--b has no value"),
        (f"{BENDING} 5", "belongs to no option"),
        (f"{BENDING} --annex SE", "FI, EN"),
        (f"{BENDING} --set alfa_cc=1", "Did you mean alpha_cc?"),
        (f"{BENDING} --set gamma_c_normal=0.5", "1 to 3"),
        ("mbp --case 1 --long 9000 --short 4000 --load 10", "1 to 2"),
        ("yield-line --long 4000 --short 5000 --load 10", "1 to 4000 mm"),
        ("plain-wall --h 120 --length 3750 --normal 100 --moment 0 --fck 30", "0 to 86"),
        ("n-m --h 300 --axis 30 --area 1000 --normal 6000 --fck 30", "-869.565 to 5900 kN"),
        ("tie --kind ring --consequence CC3a --storeys 9 --load 2.5 --width 3000 --span 6000", "at least 3 kN/m²"),
        ("tie --kind joint --consequence CC2 --storeys 3 --load 6 --width 4000 --span 6000", "3500 mm"),
        ("joint-anchorage --diameter 20 --unit-thickness 270", "16 mm"),
        ("wire-loop-joint --diameter 8 --spacing 300 --fck 30", "8 mm at 400 or 600"),
        ("wind-wall --terrain II --height 60000 --depth 10000 --zone A", "0 to 5"),
    ],
)
def test_refusals(line, message):
    result = calc(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_the_heavy_libraries_stay_unloaded():
    command = [sys.executable, "-X", "importtime", "-m", "detailer", "calc", *BENDING.split(), "--json"]
    loaded = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stderr
    assert not [name for name in ("scipy", "shapely", "ezdxf", "pydantic") if name in loaded]


def test_the_program_exits_with_2_and_no_traceback():
    result = subprocess.run(
        [sys.executable, "-m", "detailer", "calc", "wind"], cwd=ROOT, capture_output=True, text=True
    )
    assert result.returncode == 2
    assert result.stderr.startswith("error: --terrain is missing")
