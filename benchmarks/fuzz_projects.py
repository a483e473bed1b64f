"""Reads seeded, spoilt copies of the examples, and scribbled outlines. Lists those that give a traceback.

python benchmarks/fuzz_projects.py [COUNT]
"""

import random
import shutil
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path[:0] = [str(ROOT), str(ROOT / "tests/support")]

from slips import drawn_project, samples, slipped  # noqa: E402

from detailer.inputs import read_project  # noqa: E402
from detailer.model.errors import InputError  # noqa: E402


def main(count: int) -> int:
    warnings.simplefilter("error", RuntimeWarning)
    texts, outcomes, slowest = samples(), Counter[str](), 0.0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(shutil.copytree(ROOT / "projects", Path(folder) / "projects")) / "a.toml"
        for seed in range(count):
            chance, start = random.Random(seed), time.process_time()
            if seed % 4:
                path.write_bytes(slipped(chance.choice(texts), chance))
            else:
                path.write_text(drawn_project(path.with_suffix(".dxf"), chance), encoding="utf-8")
            try:
                read_project(path)
                outcomes["read"] += 1
            except InputError:
                outcomes["refused"] += 1
            except Exception:
                outcomes["crashed"] += 1
                print(f"seed {seed}\n{traceback.format_exc(-2)}")
            slowest = max(slowest, time.process_time() - start)
    print(f"{dict(outcomes)}; the slowest took {slowest:.2f} s")
    return int(bool(outcomes["crashed"]))


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 10_000))
