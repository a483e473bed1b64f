"""Checks edited drawings of the example walls and floors, and untouched drawings of random ones.

python benchmarks/check_precast.py --rounds 3 --walls 100 --floors 20
"""

import argparse
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).parent.parent
sys.path[:0] = [str(ROOT), str(ROOT / "tests/support")]

from drawn_edits import EDITS, Specimen, trials  # noqa: E402
from precast import write_order  # noqa: E402
from random_floors import random_floor  # noqa: E402

from detailer.inputs import read_project  # noqa: E402
from detailer.model.inspection import Inspection  # noqa: E402

EXAMPLES = ("precast-walls", "precast-line", "office-floor", "tower-floor", "l-floor")
OUTCOMES = {(False, False): "caught", (False, True): "MISSED", (True, True): "passed", (True, False): "FALSE ALARM"}


def specimens(path: Path) -> Iterator[Specimen]:
    project = read_project(path)
    return (Specimen(project.info, spec) for spec in project.elements)


def alarms(inspection: Inspection) -> list[str]:
    return [
        f"{seen.name} ({seen.required}, {seen.provided}) {seen.note}"
        for seen in inspection.observations
        if not seen.holds
    ]


def mutations(examples: list[str], seeds: range, folder: Path) -> None:
    counts = Counter[tuple[str, str]]()
    for specimen in (each for name in examples for each in specimens(ROOT / "projects" / f"{name}.toml")):
        for seed in seeds:
            for kind, what, holds, found in trials(specimen, EDITS, seed, folder / "edited.dxf"):
                counts[kind, OUTCOMES[holds, found.holds]] += 1
                if holds != found.holds:
                    print(
                        OUTCOMES[holds, found.holds], specimen.spec.id, seed, kind, what, alarms(found)[:3], flush=True
                    )
    for kind in EDITS if counts else ():
        print(f"{kind:28}", *(f"{counts[kind, outcome]:4} {outcome}" for outcome in OUTCOMES.values()))
    print(f"{'in all':28}", *(f"{sum(counts[k, outcome] for k in EDITS):4} {outcome}" for outcome in OUTCOMES.values()))


def untouched(walls: int, floors: int, folder: Path) -> None:
    """A drawing should fail just if its element does, and nothing in it should be left unread."""
    paths = [write_order(folder, walls)] if walls else []
    for seed in range(floors):
        paths.append(folder / f"floor-{seed}.toml")
        paths[-1].write_text(random_floor(seed), encoding="utf-8")
    checked = wrong = 0
    for path, specimen in ((own, each) for own in paths for each in specimens(own)):
        found, holds = (
            specimen.inspected(specimen.drawing, folder / "own.dxf"),
            specimen.judged(specimen.element.groups)[1],
        )
        checked += 1
        if found.holds != holds or found.unread or any(seen.kind == "drawing" for seen in found.observations):
            wrong += 1
            print(
                path.name,
                specimen.spec.id,
                holds,
                alarms(found)[:3],
                [each.text for each in found.unread][:3],
                flush=True,
            )
    print(f"{checked} untouched drawings, {wrong} misread")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--rounds", type=int, default=1, help="of every kind of edit on every element")
    parser.add_argument("--seed", type=int, default=0, help="of the first round")
    parser.add_argument("--examples", nargs="*", default=EXAMPLES)
    parser.add_argument("--walls", type=int, default=0)
    parser.add_argument("--floors", type=int, default=0)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        mutations(arguments.examples, range(arguments.seed, arguments.seed + arguments.rounds), Path(folder))
        untouched(arguments.walls, arguments.floors, Path(folder))


if __name__ == "__main__":
    main()
