"""Runs the commands of the README and of docs/: each page from top to bottom, in a folder with a copy of projects/.

In a fenced block:
- a line that starts with `detailer`, `python run.py` or `python tools/` is run, and must exit with 0, or with N if it
  ends in `# exit status N`;
- Python that starts with an import or a docstring is run as a script;
- a first line such as `# job.toml` writes the rest to that file. With `, continued` it appends, and with `, changed`
  it replaces the lines that set the same keys.
Commands that wait, install or measure, and those in running text, are only checked to exist with their options.
"""

import re
import runpy
import shlex
import shutil
import sys
from pathlib import Path

import pytest
import typer.main
from typer.testing import CliRunner

from detailer.cli.commands import app

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FILE = re.compile(r"# ([\w/-]+\.\w+)(?:, (continued|changed))?\n(.*)", re.DOTALL)
COMMAND = re.compile(r"(?:\$ )?((?:detailer|python) .*)")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def words_of(command):
    words = shlex.split(command, comments=True)
    if words[:2] == ["python", "run.py"] and words[2:3] not in (["test"], ["lint"], []):
        return ["detailer", *words[2:]]
    return words


def write(name, how, text):
    path = Path(name)
    old = path.read_text(encoding="utf-8") if how else ""
    if how == "changed":
        for line in filter(None, text.split("\n")):
            old, count = re.subn(rf"(?m)^{re.escape(line.split()[0])} =.*", line.replace("\\", r"\\"), old, count=1)
            assert count, f"{name} has no line to change to {line}"
        text = ""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"{old}\n{text}" if old else text, encoding="utf-8")


def script(path, arguments, monkeypatch):
    monkeypatch.setattr(sys, "argv", [str(path), *arguments])
    try:
        runpy.run_path(str(path), run_name="__main__")
    except SystemExit as stop:
        return stop.code or 0
    return 0


def run(command, monkeypatch):
    words, wanted = words_of(command), int((re.findall(r"# exit status (\d)", command) or [0])[0])
    if ">" in words:
        words = words[: words.index(">")]
    if words[0] == "detailer" and "--watch" not in words:
        result = CliRunner().invoke(app, words[1:], catch_exceptions=False)
        assert result.exit_code == wanted, f"{command}\n{result.output}"
    elif words[1].startswith("tools/") and words[1] != "tools/schema.py":  # that one writes into the checkout
        assert script(ROOT / words[1], words[2:], monkeypatch) == wanted, command
    elif words[0] == "python" and Path(words[1]).is_file():
        assert script(words[1], words[2:], monkeypatch) == wanted, command


@each_page
def test_the_commands_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "projects", tmp_path / "projects")
    monkeypatch.chdir(tmp_path)
    for language, block in FENCE.findall(page.read_text(encoding="utf-8")):
        if named := FILE.match(block):
            write(*named.groups())
        elif language == "python" and block.startswith(("import ", "from ", '"""')):
            write("script.py", None, block)
            assert script("script.py", [], monkeypatch) == 0
        else:
            for found in filter(None, map(COMMAND.fullmatch, block.split("\n"))):
                run(found[1], monkeypatch)


@each_page
def test_the_commands_that_are_named_exist(page):
    text, commands = page.read_text(encoding="utf-8"), typer.main.get_command(app).commands
    fenced = [line for _, block in FENCE.findall(text) for line in block.split("\n")]
    for found in filter(None, map(COMMAND.fullmatch, fenced + re.findall(r"`([^`\n]+)`", FENCE.sub("", text)))):
        words = words_of(found[1])
        if words[0] == "python":
            assert "/" not in words[1] or (ROOT / words[1]).is_file(), found[1]
        elif words[1] not in ("calc", "--help", "--version"):
            options = {"--help", *(name for each in commands[words[1]].params for name in each.opts)}
            assert set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", " ".join(words))) <= options, found[1]


@each_page
def test_the_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
