"""How long `detailer build` takes to refuse a project that is past a limit, with the start of Python.

python benchmarks/limits.py
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests/support"))

from past_limits import CASES, HEAD  # noqa: E402


def main() -> None:
    print(f"{'past the limit of':30} {'wall s':>7} {'processor s':>12}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "project.toml"
        for name, (text, expected) in CASES.items():
            path.write_text(HEAD + text(), encoding="utf-8")
            command = [sys.executable, "-m", "detailer", "build", path, "-o", Path(folder) / "out"]
            start, before = time.perf_counter(), sum(os.times()[2:4])
            done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
            wall, processor = time.perf_counter() - start, sum(os.times()[2:4]) - before
            if done.returncode != 2 or expected not in done.stderr:
                sys.exit(f"{name}: not refused as expected:\n{done.stderr[:500]}")
            print(f"{name:30} {wall:7.2f} {processor:12.2f}")


if __name__ == "__main__":
    main()
