"""The table of walls: the base bars of the walls that have no elevation."""

from dataclasses import replace

import numpy as np

from detailer.readback.cage import BarRun
from detailer.readback.plates.bar_tables.rows import BarRow, UnreadableCell


def wall_runs(row: BarRow) -> list[BarRun]:
    """The bars of one row. Its place runs across their direction, and its ends along it."""
    axis, (along, reach), (across, spreads) = row.axis(), row.reach("ends"), row.spreads()
    if (along, across) != ("xy"[axis], "xy"[1 - axis]):
        raise UnreadableCell(" | ".join(row.cells[key] for key in ("direction", "place", "ends")))
    if not row.called.faces:
        raise UnreadableCell(row.called.text)
    runs = []
    for spread in spreads:
        ends = np.empty((len(spread.places), 2, 2))
        ends[..., axis], ends[..., 1 - axis] = reach, spread.places[:, None]
        runs.append(replace(row.run("base", ends + row.origin), spacing=spread.spacing))
    return runs
