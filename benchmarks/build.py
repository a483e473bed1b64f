"""Times whole builds as a user starts them, and takes their peak memory.

python benchmarks/build.py [NAME ...]      names of projects/; all the cast-in-place ones by default
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NAMES = ("slab", "l-slab", "blast-wall", "arched-wall", "small-shelter", "s1-box", "s1-shelter")
RUNS = 3


def run(name: str, out: str) -> tuple[float, float]:
    """Seconds, and the peak MB of the build's largest process; Windows does not report that."""
    command = [sys.executable, "-m", "detailer", "build", str(ROOT / "projects" / f"{name}.toml"), "-o", out]
    start = time.perf_counter()
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        if hasattr(os, "wait4"):
            _, status, usage = os.wait4(process.pid, 0)
            memory = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        else:
            status, memory = process.wait(), float("nan")
    if status:
        sys.exit(f"{name} did not build")
    return time.perf_counter() - start, memory


def main() -> None:
    print("| Project | Seconds | MB | Steel, kg | kg/m³ | Placed / required |\n|---|---|---|---|---|---|")
    for name in sys.argv[1:] or NAMES:
        with tempfile.TemporaryDirectory() as folder:
            seconds, memory = zip(*(run(name, f"{folder}/{i}") for i in range(RUNS)), strict=True)
            model = json.loads(Path(folder, "0", "model.json").read_text(encoding="utf-8"))
        steel = model["elements"][0]["summary"]
        excess = f"{steel['main_mass'] / steel['required_mass']:.2f}" if steel["required_mass"] else "–"
        print(
            f"| `{name}` | {statistics.median(seconds):.1f} | {max(memory):.0f} | {steel['mass']:.0f} "
            f"| {steel['mass'] / steel['volume']:.0f} | {excess} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
