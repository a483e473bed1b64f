"""`detailer issue`, and what builds make of it, read from the files."""

import csv
import json
import shutil
from collections import Counter
from pathlib import Path
from types import SimpleNamespace

import ezdxf
import pytest
import shapely
from building import HEAD
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

import detailer
from detailer.cli.commands import app
from detailer.drawing import draw
from detailer.inputs import read_project
from detailer.inputs.history import history_bytes
from detailer.kinds import detail
from detailer.model.issued import History
from detailer.model.marks import positions

FORMAT_1 = Path(__file__).parent / "format-1"
SLAB = """
[[slab]]
id = "L1"
outline = [[0, 0], [2000, 0], [2000, 1600], [0, 1600]]
thickness = 160
bearing = 200
openings = [{ x = 900, y = 600, width = 400, height = 400 }]
"""
WALL = """
[[precast_wall]]
id = "S1"
count = 2
length = 1200
height = 2000
thickness = 160
loads = { eccentricity = 70, eccentric = { permanent = 60.0 }, wind = 0.5 }
"""
JOB = HEAD + SLAB + WALL


def run(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def counts(out):
    bars = Counter({(row["element"], row["mark"]): int(row["count"]) for row in rows(out / "schedule.csv")})
    meshes = rows(out / "meshes.csv") if (out / "meshes.csv").exists() else []
    return bars + Counter({(row["element"], row["mark"]): int(row["count"]) for row in meshes})


def title(out, name):
    layout = ezdxf.readfile(out / "drawings" / f"{name}.dxf").paperspace(f"{name}-1")
    return {each.dxf.tag: each.dxf.text for each in layout.query('INSERT[name=="TITLE_BLOCK"]')[0].attribs}


def clouds(out, name):
    document = ezdxf.readfile(out / "drawings" / f"{name}.dxf")
    return [
        line.get_points("xy") for layout in document.layouts for line in layout.query('LWPOLYLINE[layer=="MUUTOS"]')
    ]


@pytest.fixture(scope="module")
def story(tmp_path_factory):
    """Both elements issued as A; the slab's opening moved and built as a draft; that issued as B."""
    folder = tmp_path_factory.mktemp("story")
    job, kept = folder / "job.toml", folder / "job.revisions.json"
    job.write_text(JOB, encoding="utf-8")
    assert run("issue", job, "--revision", "A", "--date", "1.2.2026", "--by", "NN").exit_code == 0
    after_a = kept.read_bytes()
    detailer.build(job, folder / "a")
    job.write_text(JOB.replace("x = 900", "x = 700"), encoding="utf-8")
    detailer.build(job, folder / "draft")
    assert kept.read_bytes() == after_a
    result = detailer.issue(job, revision="B", note="Aukko siirretty")
    detailer.build(job, folder / "b")
    return SimpleNamespace(folder=folder, a=folder / "a", draft=folder / "draft", b=folder / "b", result=result)


@pytest.fixture
def job(story, tmp_path):
    """A copy of the project as it was issued in B."""
    for name in ("job.toml", "job.revisions.json"):
        shutil.copy(story.folder / name, tmp_path)
    return tmp_path / "job.toml"


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def test_the_title_block_and_the_machine_file_name_the_revision(story):
    first, second = title(story.a, "L1"), title(story.b, "L1")
    assert [first[tag] for tag in ("REVISION", "REVISION_1", "CHANGED_BY_1", "CHANGED_ON_1", "REVISION_2")] == [
        "A", "A", "NN", "1.2.2026", "",
    ]  # fmt: skip
    assert [second[tag] for tag in ("REVISION", "REVISION_1", "REVISION_2", "CHANGE_2")] == [
        "B", "A", "B", "Aukko siirretty",
    ]  # fmt: skip
    for out, name, field in ((story.a, "L1", "@iA@"), (story.b, "L1", "@iB@"), (story.b, "S1", "@iA@")):
        assert all(field in line for line in (out / "bvbs" / f"{name}.abs").read_text().splitlines())


def test_a_changed_element_is_a_draft_and_the_others_stay_as_issued(story):
    block = title(story.draft, "L1")
    assert (block["REVISION"], block["CHANGE_2"].split(",")[0]) == ("B*", "LUONNOS")
    assert "@iB*@" in (story.draft / "bvbs" / "L1.abs").read_text()
    assert story.result.issued == ("L1",)
    assert len({(out / "drawings" / "S1.dxf").read_bytes() for out in (story.a, story.draft, story.b)}) == 1


def test_an_issue_has_the_clouds_of_its_draft_and_the_first_has_none(story):
    def outlines(out):
        return [points for points in clouds(out, "L1") if len(points) > 3]

    assert not clouds(story.a, "L1")
    assert outlines(story.b) == outlines(story.draft) != []


def test_clouds_cover_what_moved_and_not_the_rest(job):
    project = read_project(job)
    plans = [p.panel for s in draw(detail(project.elements[0]), project.info).sheets for p in s.panels if p.panel.view]
    for plan in (plan for plan in plans if plan.view.faces):
        rings = [
            item.points for item in plan.items if item.layer == "revision" and len(getattr(item, "points", "")) > 3
        ]
        inside = [
            sum(shapely.Polygon(ring).contains(shapely.Point(x / plan.scale, y / plan.scale)) for ring in rings) % 2
            for x, y in ((800, 800), (1200, 800), (1950, 50))
        ]
        assert inside == [1, 1, 0]
    assert plans


def test_the_factory_gets_from_one_schedule_to_the_next_by_the_list(job, story):
    edit(job, "2000, 0], [2000,", "2100, 0], [2100,")
    edit(job, "count = 2", "count = 3")
    detailer.build(job, out := job.parent / "out")
    held, listed = counts(story.b), rows(out / "changes.csv")
    for row in listed:
        held[row["element"], row["mark"]] += int(row["count"]) * {"add": 1, "cancel": -1}[row["action"]]
    assert {key: count for key, count in held.items() if count} == counts(out)
    assert {(row["element"], row["since"], row["revision"]) for row in listed} == {("L1", "B", "C*"), ("S1", "A", "C*")}
    sheet = CalamineWorkbook.from_path(out / "schedule.xlsx").get_sheet_by_name("Muutokset").to_python()
    actions = {"add": "Lisätään", "cancel": "Perutaan"}
    assert [line[:4] for line in sheet[5 : 5 + len(listed)]] == [
        [row["element"], row["mark"], actions[row["action"]], int(row["count"])] for row in listed
    ]


def test_a_withdrawn_element_is_cancelled_once(job, story):
    edit(job, WALL, "")
    assert detailer.issue(job, revision="C").withdrawn == ("S1",)
    detailer.build(job, out := job.parent / "out")
    cancelled = {
        (r["element"], r["mark"]): int(r["count"]) for r in rows(out / "changes.csv") if r["action"] == "cancel"
    }
    assert cancelled == {key: count for key, count in counts(story.b).items() if key[0] == "S1"}
    again = detailer.issue(job, revision="D")
    assert (again.issued, again.withdrawn, again.cancelled) == (("L1",), (), 0)


@pytest.mark.parametrize(
    ("old", "new"),
    [("format = 1", 'format = 1\nproject = { checker = "NN" }'), ("wind = 0.5", "wind = 0.4"), ("C30/37", "C35/45")],
)
def test_a_sheet_that_says_anything_else_does_not_pass_for_the_issue(job, old, new):
    edit(job, old, new)
    project = read_project(job)
    block = draw(detail(project.elements[1]), project.info).sheets[0].items[1]
    assert dict(block.fields)["REVISION"].string == "C*"


def test_the_result_and_the_page_call_a_draft_what_its_sheets_do(job):
    edit(job, "format = 1", 'format = 1\nproject = { checker = "NN" }')
    result = detailer.build(job, out := job.parent / "out", only="S1", ifc=True)
    assert result.elements[0].revision == title(out, "S1")["REVISION"] == "C*"
    assert ">Luonnos C*<" in (out / "index.html").read_text(encoding="utf-8")
    assert "'Revision',$,IFCLABEL('A')" in (out / "model.ifc").read_text(encoding="utf-8")


@pytest.mark.parametrize("earlier", ["a", "draft"])
def test_a_partial_build_keeps_nothing_that_an_issue_has_superseded(job, story, earlier):
    out = shutil.copytree(story.folder / earlier, job.parent / "out")
    with pytest.raises(detailer.InputError, match="holds L1 from before the project's last issue"):
        detailer.build(job, out, only="S1", force=True)
    if earlier == "a":
        assert detailer.build(job, out, only="L1").kept == ("S1",)
        assert counts(out) == counts(story.b)


def test_the_folder_tells_of_revisions_that_the_project_has_lost(job, story):
    out, kept = shutil.copytree(story.b, job.parent / "out"), job.with_suffix(".revisions.json")
    kept.write_bytes(history_bytes(History(read_project(job).history.issues[:1])))
    with pytest.raises(detailer.InputError, match="revision B of L1, but .*job.revisions.json has no such issue"):
        detailer.build(job, out)
    kept.unlink()
    with pytest.raises(detailer.InputError, match="job.revisions.json is missing"):
        detailer.build(job, out)
    edit(job, SLAB.replace("x = 900", "x = 700"), "")
    assert detailer.build(job, out, force=True).elements[0].revision == ""


def test_what_fails_a_check_is_not_issued(job):
    before = job.with_suffix(".revisions.json").read_bytes()
    job.write_text(HEAD + WALL, encoding="utf-8")
    edit(job, "permanent = 60.0", "permanent = 900.0")
    result = run("issue", job, "--revision", "C")
    assert (result.exit_code, "was not issued" in result.output) == (1, True)
    assert job.with_suffix(".revisions.json").read_bytes() == before


@pytest.mark.parametrize(
    ("name", "message"), [("b", "has been issued"), ("C*", "is not a name"), ("", "is not a name")]
)
def test_a_revision_needs_a_name_of_its_own(job, name, message):
    with pytest.raises(detailer.InputError, match=f"{message}.* C\\.$"):
        detailer.issue(job, revision=name)


def test_a_file_that_cannot_be_written_stays_whole(job, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    job.write_text(HEAD + WALL, encoding="utf-8")
    before = {path: path.read_bytes() for path in job.parent.iterdir()}
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(OSError, match="Nothing was issued"):
        detailer.issue(job, revision="C")
    assert {path: path.read_bytes() for path in job.parent.iterdir()} == before


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: data[:5000], r"json:\d+: is damaged or cut short. Restore"),
        (lambda data: b"", "is damaged"),
        (lambda data: b"\xff\x00\x80" * 9, "is damaged"),
        (lambda data: b"[1]", "is not a file that `detailer issue` wrote"),
        (lambda data: b"[" * 100_000, "is damaged"),
        (lambda data: data.replace(b'"marks":"1', b'"marks":"7', 1), "has been edited or damaged"),
        (lambda data: data.replace(b'"format":1', b'"format":2'), "format 2 is newer .* Update detailer"),
    ],
)
def test_a_damaged_or_newer_file_stops_the_build(job, spoil, message):
    kept = job.with_suffix(".revisions.json")
    kept.write_bytes(spoil(kept.read_bytes()))
    with pytest.raises(detailer.InputError, match=message):
        detailer.build(job, job.parent / "out")
    assert not (job.parent / "out").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_editor_may_save_the_file_anew(job, encoding):
    kept = job.with_suffix(".revisions.json")
    kept.write_text(json.dumps(json.loads(kept.read_bytes()), indent=1, sort_keys=True), encoding, newline="\r\n")
    assert [issue.revision.name for issue in read_project(job).history.issues] == ["A", "B"]


def test_a_file_of_format_1_always_opens_and_its_marks_hold():
    project = read_project(FORMAT_1 / "job.toml")
    assert [(issue.revision.name, [s.id for s in issue.elements]) for issue in project.history.issues] == [
        ("A", ["L1"]),
        ("B", ["L1", "S1"]),
    ]
    for spec in project.elements:
        element, issued = detail(spec), {p.mark: p.shape for p in positions(spec.detailing.past.last.groups)}
        now = {p.mark: p.shape for p in positions(element.groups)}
        assert element.holds
        assert now.keys() & issued.keys()
        assert all(issued.get(mark, shape) == shape for mark, shape in now.items())
        assert draw(element, project.info).sheets
