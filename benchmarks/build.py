"""Times the whole builds of the examples.

python benchmarks/build.py [NAME ...] [--runs 3]      names of projects/; all by default
"""

import argparse
import tempfile
from pathlib import Path

from measuring import ROOT, built

PROJECTS = ROOT / "projects"

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", default=sorted(path.stem for path in PROJECTS.glob("*.toml")))
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    print("| Project | Seconds | Processor seconds | MB |\n|---|---|---|---|")
    for name in arguments.names:
        with tempfile.TemporaryDirectory() as folder:
            build = built(PROJECTS / f"{name}.toml", Path(folder), arguments.runs)
        print(f"| `{name}` | {build.seconds:.1f} | {build.processor:.1f} | {build.megabytes:.0f} |", flush=True)
