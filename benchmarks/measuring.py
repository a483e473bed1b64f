"""Runs the detailer command as a user starts it, and takes its time and the memory of all its processes."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Run:
    seconds: float
    processor: float
    """Seconds of the processes that the command waited for; Windows does not tell."""
    megabytes: float
    """The peak of all processes together; only Linux tells."""
    status: int
    output: str


def command_of(pid: int) -> bytes:
    return Path(f"/proc/{pid}/cmdline").read_bytes()


def resident(pid: int) -> tuple[float, float]:
    """MB of a process and those under it: now, and the highest that any one of them has reached."""
    try:
        status = dict(line.split(":", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines())
        children = [int(c) for path in Path(f"/proc/{pid}/task").glob("*/children") for c in path.read_text().split()]
        # Until a new process has started its own program, it shows its parent's memory.
        children = [child for child in children if command_of(child) != command_of(pid)]
        own = [int(status[key].split()[0]) * 1024 / 1e6 for key in ("VmRSS", "VmHWM")]
    except (OSError, KeyError):
        return 0.0, 0.0
    now, highest = zip(own, *map(resident, children), strict=True)
    return sum(now), max(highest)


def watch(process: subprocess.Popen) -> float:
    """The peak MB. Looking more often would take time from the command."""
    peak = 0.0
    while process.returncode is None:
        peak = max(peak, *resident(process.pid))
        time.sleep(0.05)
    return peak


def run(*arguments: object, root: Path = ROOT) -> Run:
    """`root` is the folder whose detailer runs."""
    command = [sys.executable, "-m", "detailer", *map(str, arguments)]
    # An installed package has its bytecode, so the first run is let write it.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONIOENCODING": "utf-8", "PYTHONPATH": str(root)}
    with tempfile.TemporaryFile("w+", encoding="utf-8") as log:
        before, start = os.times(), time.perf_counter()
        process = subprocess.Popen(command, cwd=root, env=environment, stdout=log, stderr=log)
        with ThreadPoolExecutor(1) as pool:
            peak = pool.submit(watch, process)
            process.wait()
            seconds, processor = time.perf_counter() - start, sum(os.times()[2:4]) - sum(before[2:4])
        log.seek(0)
        return Run(seconds, processor, peak.result() or float("nan"), process.returncode, log.read())


def typical(runs: list[Run]) -> Run:
    """The median times and the greatest memory. Stops the benchmark if a run failed."""
    if failed := [each for each in runs if each.status]:
        sys.exit(f"{failed[0].output}\ndetailer ended with status {failed[0].status}")
    times = (statistics.median(getattr(each, name) for each in runs) for name in ("seconds", "processor"))
    return Run(*times, max(each.megabytes for each in runs), 0, runs[0].output)


def built(project: Path, folder: Path, runs: int) -> Run:
    """Each run builds into an empty folder: `folder`/0, /1, ..."""
    return typical([run("build", project, "-o", folder / str(number)) for number in range(runs)])
