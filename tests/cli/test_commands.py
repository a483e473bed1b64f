"""The commands from end to end."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from pypdf import PdfReader
from typer.testing import CliRunner

import detailer
from detailer.cli.commands import app

ROOT = Path(__file__).parents[2]
SLAB = ROOT / "projects" / "slab.toml"
MATERIALS = '[materials]\nconcrete = "C30/37"\nsteel = "B500B"\nexposure = "XC1"\n'


def slab(name, more=""):
    outline = "[[0, 0], [3000, 0], [3000, 2400], [0, 2400]]"
    return f'[[slab]]\nid = "{name}"\noutline = {outline}\nthickness = 200\nbearing = 200\n{more}\n'


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *slabs: Path("job.toml").write_text(MATERIALS + "".join(slabs), encoding="utf-8")


def run(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


def python(*arguments, **environment):
    env = os.environ | {"PYTHONPATH": str(ROOT)} | environment
    return subprocess.run([sys.executable, *arguments], capture_output=True, env=env, check=False)


def files():
    out = Path("out/job")
    return {path.relative_to(out).as_posix(): path.read_bytes() for path in out.rglob("*") if path.is_file()}


def test_build_then_one_element_then_one_less(write):
    write(slab("L1"), slab("L2"))
    result = run("build", "job.toml")
    assert result.exit_code == 0, result.output
    for words in (
        "L2, slab: all checks hold",
        "bottom_x",
        "Highest utilisation",
        "kg/m³",
        "placed / required",
    ):
        assert words in result.output
    whole = files()
    lists = {"schedule.csv", "schedule.xlsx", "model.json", "report.html", "report.pdf", "index.html", "files.json"}
    first = lists | {"drawings/L1.dxf", "drawings/L1.pdf", "bvbs/L1.abs"}
    sheets = len(PdfReader("out/job/drawings/L1.pdf").pages)
    first |= {f"drawings/L1-{number + 1}.svg" for number in range(sheets)}
    second = {name.replace("L1", "L2") for name in first - lists}
    assert whole.keys() == first | second

    assert "not calculated again: L2" in run("build", "job.toml", "--only", "l1").output
    changed = {name for name, data in files().items() if data != whole[name]}
    assert changed == {"report.html", "report.pdf", "index.html", "files.json"}
    assert files().keys() == whole.keys()

    write(slab("L1"))
    Path("out/job/drawings/own.dxf").touch()
    built = detailer.build("job.toml", "out/job")
    assert built.holds
    assert [path.name for path in built.removed] == [Path(name).name for name in sorted(second)]
    assert files().keys() == first | {"drawings/own.dxf"}


def test_a_failed_check_on_an_ascii_console(write):
    write(slab("Lä", 'loads.imposed = 150\nbars = { base = "T8 k250", additional = false }'))
    result = python("-m", "detailer", "build", "job.toml", PYTHONIOENCODING="ascii")
    assert result.returncode == 1, result.stderr
    for words in (
        b"FAILS in La",
        b"at x = ",
        b"against capacity",
        b"Remedy:",
        b"kg/m3",
        b"NOT FOR CONSTRUCTION",
    ):
        assert words in result.stdout
    assert json.loads(files()["model.json"])["elements"][0]["holds"] is False


@pytest.mark.parametrize(
    ("more", "arguments", "expected"),
    [
        ("cuont = 2", ["build"], "job.toml:10: slab[1].cuont"),
        ('edges = ["simple", "free", "free", "free"]', ["build"], "job.toml: L1"),
        ("", ["build", "--only", "L9"], 'no element "L9"'),
        ("", ["forces", "--element", "L1", "--at", "50,50"], "outside the support lines"),
        ("", ["forces", "--element", "L1", "--at", "nan,50"], "outside the support lines"),
        ("", ["forces", "--element", "L1", "--at", "1,5,2"], "not a point"),
        ("", ["forces", "--element", "L1", "--plate", "roof", "--at", "500,500"], 'no plate "roof"'),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(write, more, arguments, expected):
    write(slab("L1", more))
    result = run(*arguments, "job.toml")
    assert result.exit_code == 2, result.output
    assert expected in result.output
    assert [path.name for path in Path().iterdir()] == ["job.toml"]


def test_forces_are_in_kilonewtons_and_metres():
    """OpenSeesPy (ShellMITC4) gives 5.79 and 12.08 kNm/m here under 1.15 G + 1.5 Q."""
    arguments = "forces", SLAB, "--element", "L1", "--at", "3500,3000"
    rows = json.loads(run(*arguments, "--json").stdout)["combinations"].values()
    worst = max(rows, key=lambda row: row["my"])
    assert list(worst) == ["mx", "my", "mxy", "vx", "vy", "nx", "ny", "nxy", "w"]
    assert (worst["mx"], worst["my"]) == pytest.approx((5.79, 12.08), rel=0.02)
    assert "kNm/m" in run(*arguments).output


def test_a_fault_of_ours_does_not_pass_for_a_failed_check(monkeypatch):
    monkeypatch.setattr("detailer.api.build", lambda *_, **__: 1 / 0)
    assert run("build", SLAB).exit_code == 3


def test_the_command_line_starts_without_the_heavy_libraries():
    loaded = python("-c", "import sys, detailer.cli; print(*sys.modules)").stdout.decode().split()
    assert "detailer.api" in loaded
    assert not {"numpy", "pydantic", "shapely", "ezdxf"} & set(loaded)
    assert run("--version").output == f"detailer {detailer.__version__}\n"


def test_the_seldom_used_parts_of_numpy_are_loaded_only_when_asked_for():
    script = (
        "import sys; from detailer.cli import start_up; start_up.load_numpy(); import scipy.sparse, numpy;"
        "print('numpy.f2py.rules' in sys.modules, numpy.polynomial.Polynomial([1, 2])(3))"
    )
    assert python("-c", script).stdout.decode().split() == ["False", "7.0"]


def test_a_shelter_drawn_on_a_spare_core_gives_the_same_files(tmp_path):
    project = Path(__file__).parents[2] / "projects" / "small-shelter.toml"
    alone, helped = (detailer.build(project, tmp_path / str(jobs), jobs=jobs).files for jobs in (1, 2))
    assert [file.name for file in alone] == [file.name for file in helped]
    assert [file.read_bytes() for file in alone] == [file.read_bytes() for file in helped]
