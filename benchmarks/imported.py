"""Our forces, written as each program's table and read back: are the bars the same?

python benchmarks/imported.py [PITCH [EXAMPLE...]], where PITCH is the tables' grid in mm, or 0 for our own mesh.
"""

import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests/support"))

import force_tables as tables  # noqa: E402
from building import example, spec_of  # noqa: E402

from detailer.kinds import detail, structure_of  # noqa: E402
from detailer.model.element import Element  # noqa: E402
from detailer.model.errors import InputError  # noqa: E402

EXAMPLES = ("slab", "l-slab", "blast-wall", "arched-wall", "small-shelter", "s1-shelter")
PROGRAMS = (tables.etabs, tables.robot, tables.rfem, tables.mapped)


def bars(element: Element) -> Counter[tuple[int, bytes]]:
    return Counter((g.diameter, (path.round() + 0.0).tobytes()) for g in element.groups for path in g.paths)


def main(pitch: float, names: list[str]) -> None:
    print("| Example | Table | Rows | Reading, s | Same bars, % | Steel, % | Holds | Warnings |\n" + "|---" * 8 + "|")
    for name in names:
        text = example(name)
        own, model = detail(spec_of(text)), tables.model_of(text, pitch)
        for program in PROGRAMS:
            sheets, keys = program(model)
            with tempfile.TemporaryDirectory() as folder:
                path = tables.project_with(Path(folder), text, tables.save(Path(folder), sheets), keys)
                start = time.process_time()
                try:
                    spec = tables.read_project(path).elements[0]
                    structure_of(spec).analyse()
                except InputError as error:
                    print(f"| {name} | {program.__name__} | {error} |")
                    continue
            seconds, element = time.process_time() - start, detail(spec)
            same = (bars(own) & bars(element)).total() / max(bars(own).total(), bars(element).total())
            warnings = [n.key for n in element.notices if n.doubts_table]
            print(
                f"| {name} | {program.__name__} | {sum(map(len, sheets.values()))} | {seconds:.1f} | {100 * same:.1f} "
                f"| {100 * (element.mass / own.mass - 1):+.2f} | {element.holds} | {' '.join(warnings)} |",
                flush=True,
            )


if __name__ == "__main__":
    main(float(sys.argv[1]) if sys.argv[1:] else 0.0, sys.argv[2:] or list(EXAMPLES))
