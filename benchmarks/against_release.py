"""Builds and checks an example with this code and with the release of commit 0537688, in turns.

python benchmarks/against_release.py [NAME] [--runs 5]      a name of projects/; s1-shelter by default

It needs git and the repository's history. Each version checks its own drawings. The exit status is 1 if a limit is
not met.
"""

import argparse
import io
import math
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from measuring import ROOT, Run, run, typical

RELEASE = "0537688"
TIME_LIMITS = {"build": 0.55, "check": 0.5}
"""Of this code's time over the release's."""
MEMORY_LIMIT = 1.0


def unpack(folder: Path) -> None:
    archive = subprocess.run(["git", "archive", "--format=zip", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        sys.exit(f"git has no commit {RELEASE} here. Run this in a clone with the whole history.")
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)


def build_and_check(root: Path, name: str) -> dict[str, Run]:
    project = root / "projects" / f"{name}.toml"
    with tempfile.TemporaryDirectory() as folder:
        built, checked = Path(folder) / "built", Path(folder) / "checked"
        return {
            "build": run("build", project, "-o", built, root=root),
            "check": run("check", project, built, "-o", checked, root=root),
        }


def compare(release: Path, name: str, runs: int) -> bool:
    """The first turn of each is not counted: it writes the bytecode."""
    turns = [[build_and_check(root, name) for root in (release, ROOT)] for _ in range(runs + 1)][1:]
    print(f"| `{name}` | {RELEASE} | This code | Ratio | Limit | |\n|---|---|---|---|---|---|")
    holds = True
    for command, limit in TIME_LIMITS.items():
        old, new = (typical([turn[version][command] for turn in turns]) for version in (0, 1))
        rows = (
            (f"{command}, s", old.seconds, new.seconds, 2, limit),
            (f"{command}, MB of all processes", old.megabytes, new.megabytes, 0, MEMORY_LIMIT),
        )
        for what, before, after, decimals, most in rows:
            ratio = after / before
            verdict = "not measured" if math.isnan(ratio) else "holds" if ratio <= most else "FAILS"
            print(f"| {what} | {before:.{decimals}f} | {after:.{decimals}f} | {ratio:.2f} | {most:g} | {verdict} |")
            holds &= verdict != "FAILS"
    return holds


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("name", nargs="?", default="s1-shelter")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as unpacked:
        unpack(Path(unpacked))
        sys.exit(not compare(Path(unpacked), arguments.name, arguments.runs))
