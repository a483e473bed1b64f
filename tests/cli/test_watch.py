"""`build --watch`. Each pause of the watch stands for the user's next step."""

import importlib
from pathlib import Path

from typer.testing import CliRunner

from detailer.cli.commands import app

PROJECT = '[materials]\nconcrete = "C30/37"\nsteel = "B500B"\nexposure = "XC1"\n[[precast_table]]\nfile = "walls.csv"\n'
WALLS = "id,count,length,height,thickness\nW,{},2400,2600,160\n"


def test_it_follows_the_project_and_its_tables_through_bad_input(tmp_path, monkeypatch):
    def user():
        """A build follows a save after two pauses, the second of which shows that the file has come to rest."""
        for name, text in (
            ("job.toml", PROJECT),
            ("walls.csv", WALLS.format(2)),
            ("out/job/drawings/W.dxf", "edited"),
            ("walls.csv", WALLS.format(30)),
        ):
            Path(name).write_text(text, encoding="utf-8")
            yield from range(3)
        raise KeyboardInterrupt

    monkeypatch.chdir(tmp_path)
    Path("job.toml").write_text("[materials", encoding="utf-8")
    steps = user()
    monkeypatch.setattr(importlib.import_module("detailer.api.watch"), "sleep", lambda _: next(steps))
    result = CliRunner().invoke(app, ["build", "job.toml", "--watch", "--force"])
    assert result.exit_code == 0, result.output
    broken, tableless, built, refused, rest = result.output.split("Watching job.toml. Ctrl+C ends.")
    assert "error: job.toml" in broken
    assert "error:" in tableless and "walls.csv" in tableless
    assert "2 copies" in built
    assert "W.dxf: was edited" in refused
    assert not rest.strip()
