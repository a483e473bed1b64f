"""Times mesh, assembly, solution and force recovery of the s1-box model beside OpenSeesPy and PyNiteFEA.

python benchmarks/solver.py [--python PYTHON] [--sizes 250 125] [--peers opensees pynite]

PYTHON has the peers installed (pip install openseespy PyNiteFEA); their licences keep them out of detailer's own.
All run on one core, and loading the libraries is not timed. The exit status is 1 if a limit is not met.
"""

import argparse
import json
import os
import subprocess
import sys
import time

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"  # before numpy is loaded

import numpy as np
import peers
import shapely

from detailer.analysis import LineRestraint, Shell, analyse
from detailer.geometry.arrays import Frame
from detailer.model.forces import MX, W
from detailer.model.loads import AreaLoad, Combination, LoadCase, Weight

TIMES_AS_FAST = {"opensees": {500: 2, 250: 2, 125: 4}, "pynite": {500: 25, 250: 25, 125: 25}}
"""By the mesh size."""
RUNS = {"detailer": 3, "opensees": 3, "pynite": 1}
DIFFERENCE = 0.01


def ours(size: float) -> dict[str, float]:
    """Like the peers, it reads the forces at the centre of every square of that size."""
    shells, found = [], {}
    for name, (origin, x, y, width, height) in peers.PLATES.items():
        foot = (LineRestraint("foot", (0, 0), (width, 0), "simple", (True, True)),) * (name != "roof")
        region = shapely.box(0, 0, width, height)
        shells.append(Shell(name, Frame(origin, x, y), region, peers.THICKNESS, peers.MODULUS, foot))
    loads = Weight((0, 0, -1)), *(AreaLoad(shell.id, peers.BLAST) for shell in shells)
    solution = analyse(shells, [LoadCase("blast", loads)], size)
    forces = {name: solution.forces(name, [Combination("blast", "shelter", {"blast": 1.0})]) for name in peers.PLATES}
    for name, (*_, width, height) in peers.PLATES.items():
        centres = np.stack(np.mgrid[size / 2 : width : size, size / 2 : height : size], axis=-1)
        found[name] = forces[name].at(centres).reshape(*centres.shape[:2], -1)
    results = {name: found[plate][i, j, MX + k] / 1e3 for name, (plate, i, j, k) in peers.probes(size).items()}
    return results | {"roof, sag": forces["roof"].at(np.array([peers.LENGTH, peers.WIDTH]) / 2)[0, 0, W]}


def compare(size: float, names: list[str], python: str) -> bool:
    times = []
    for _ in range(RUNS["detailer"]):
        start = time.process_time()
        results = ours(size)
        times.append(time.process_time() - start)
    print(f"\n{size:g} mm: detailer {min(times):.2f} s", flush=True)
    holds, columns = True, {"detailer": results}
    for name in names:
        command = [python, peers.__file__, name, str(size), str(RUNS[name])]
        run = subprocess.run(command, capture_output=True, text=True)
        if run.returncode:
            sys.exit(f"{run.stderr}\n{name} did not run. Give --python one that has it installed.")
        peer = json.loads(run.stdout)
        ratio = peer["seconds"] / min(times)
        worst = max(abs(results[key] / value - 1) for key, value in peer["results"].items())
        met = ratio >= (least := TIMES_AS_FAST[name][size]) and worst <= DIFFERENCE
        print(
            f"  {peer['name']} {peer['seconds']:.2f} s: {ratio:.1f} times as long (at least {least}), "
            f"results within {worst:.2%} (at most {DIFFERENCE:.0%}): {'holds' if met else 'FAILS'}",
            flush=True,
        )
        holds, columns[name] = holds and met, peer["results"]
    print(f"  {'kNm/m and mm':28}", *(f"{name:>9}" for name in columns))
    for key in results:
        print(f"  {key:28}", *(f"{column[key]:9.2f}" for column in columns.values()))
    return holds


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--python", default=sys.executable)
    parser.add_argument("--sizes", type=float, nargs="+", default=[250, 125], choices=[500, 250, 125], help="mm")
    parser.add_argument("--peers", nargs="*", default=list(TIMES_AS_FAST), choices=list(TIMES_AS_FAST))
    arguments = parser.parse_args()
    outcomes = [compare(size, arguments.peers, arguments.python) for size in arguments.sizes]
    sys.exit(not all(outcomes))
