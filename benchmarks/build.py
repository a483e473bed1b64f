"""Times the whole builds of the examples, and weighs their steel.

python benchmarks/build.py [NAME ...] [--runs 3]      names of projects/; all by default
"""

import argparse
import json
import tempfile
from pathlib import Path

from measuring import ROOT, built

PROJECTS = ROOT / "projects"


def row(name: str, runs: int) -> str:
    with tempfile.TemporaryDirectory() as folder:
        build = built(PROJECTS / f"{name}.toml", Path(folder), runs)
        elements = json.loads(Path(folder, "0", "model.json").read_text(encoding="utf-8"))["elements"]
    mass, volume, placed, required = (
        sum(element["summary"][key] for element in elements) for key in ("mass", "volume", "main_mass", "required_mass")
    )
    marks = sum(len({bar["mark"].partition(".")[0] for bar in element["bars"]}) for element in elements)
    excess = f"{placed:.0f} / {required:.0f} = {placed / required:.2f}" if required else "–"
    return (
        f"| `{name}` | {build.seconds:.1f} | {build.megabytes:.0f} | {mass:.0f} | {mass / volume:.0f} "
        f"| {marks} | {excess} |"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", default=sorted(path.stem for path in PROJECTS.glob("*.toml")))
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    print(
        "| Project | Seconds | MB | Steel, kg | kg/m³ | Marks | Main steel placed / required, kg |\n" + "|---" * 7 + "|"
    )
    for each in arguments.names:
        print(row(each, arguments.runs), flush=True)
