"""How many seeded random structures hold, and what fails in the others.

python benchmarks/seeds.py equipped|shelters|plates FIRST COUNT
"""

import statistics
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests/support"))

import random_plates  # noqa: E402
import random_shelters  # noqa: E402
from building import spec_of  # noqa: E402
from counting import marks_of, scraps_of  # noqa: E402

from detailer.kinds import detail  # noqa: E402

PROJECTS = {"equipped": random_shelters.equipped, "shelters": random_shelters.project, "plates": random_plates.project}


def main(kind: str, first: int, count: int) -> None:
    marks, holding, tidy = [], 0, 0
    for seed in range(first, first + count):
        element = detail(spec_of(PROJECTS[kind](seed)))
        failing = sorted((f for f in element.findings if not f.holds), key=lambda f: -f.utilisation)
        marks.append(len(marks_of(element.groups)))
        holding, tidy = holding + (not failing), tidy + (not scraps_of(element.groups))
        for finding in failing[:2]:
            print(f"{seed}: {finding.plate}, {finding.name}, {finding.utilisation:.2f}. {finding.remedy}", flush=True)
    print(f"{holding} of {count} hold, and {tidy} have no scrap.")
    print(f"Marks: {statistics.median(marks):.0f} at the median, {max(marks)} at the most.")


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
