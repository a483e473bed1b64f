"""Edits the examples' drawings at random, and counts what `detailer check` catches.

python benchmarks/mutations.py 3                   each kind of edit three times, on every cast-in-place example
python benchmarks/mutations.py 10 slab blast-wall
python benchmarks/mutations.py 1 plate:5 shelter:7-9   seeded random structures
python benchmarks/mutations.py 0 plate:0-49            the drawings as they are built: nothing may be left unread
"""

import re
import sys
from collections import Counter, defaultdict
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path[:0] = [str(ROOT), str(ROOT / "tests/support")]

import random_plates  # noqa: E402
import random_shelters  # noqa: E402
from cad import job  # noqa: E402
from drawing_edits import EDITS, outcome, untouched  # noqa: E402

EXAMPLES = ("slab", "l-slab", "blast-wall", "arched-wall", "small-shelter", "s1-box", "s1-shelter", "shelter-flats")
COLUMNS = ("unsafe", "missed", "safe", "alarms")


def text_of(name: str) -> str:
    kind, _, seed = name.partition(":")
    if seed:
        return {"plate": random_plates, "shelter": random_shelters}[kind].project(int(seed))
    return (ROOT / "projects" / f"{name}.toml").read_text(encoding="utf-8")


def expanded(names: list[str]) -> list[str]:
    """With plate:3-5 as plate:3, plate:4 and plate:5."""
    found = []
    for name in names:
        span = re.fullmatch(r"(\w+):(\d+)-(\d+)", name)
        found += [f"{span[1]}:{seed}" for seed in range(int(span[2]), int(span[3]) + 1)] if span else [name]
    return found


def main(count: int, names: list[str]) -> int:
    table = defaultdict(Counter)
    for number, name in enumerate(expanded(names) or EXAMPLES):
        job.cache_clear()
        for edit, seed in [(edit, number + i) for edit in EDITS for i in range(count)] or [(untouched, 0)]:
            if found := outcome(text_of(name), edit, seed):
                wrong = bool(found.unsafe) != bool(found.alarms) or (edit is untouched and found.unread > 0)
                table[edit.__name__].update(COLUMNS[: 1 + wrong] if found.unsafe else COLUMNS[2 : 3 + wrong])
                if wrong:
                    print(f"{name}, {edit.__name__}, seed {seed}: {found}", flush=True)
    table["all"] = sum(table.values(), Counter())
    print(f"{'':24}", *(f"{column:>7}" for column in COLUMNS))
    for edit, counts in table.items():
        print(f"{edit:24}", *(f"{counts[column]:7}" for column in COLUMNS))
    return int(table["all"]["missed"] > 0)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), sys.argv[2:]))
