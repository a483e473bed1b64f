"""Turns the runs of bars that were read into the bar model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from detailer.check import reinforced_plates
from detailer.design.demand import Demand
from detailer.model.bars import BarGroup
from detailer.readback.cage import SLACK, BarRun, PlateCage, covers_by_order, pushed
from detailer.readback.plates.reading import Reading
from detailer.readback.record import Record


def rebuilt(reading: Reading, demands: Sequence[Demand], sizes: Mapping[str, int], record: Record) -> list[BarGroup]:
    """The bars in space. `sizes` gives some marks other diameters than the drawing does."""
    plates = {demand.rules.plate.id: demand.rules.plate for demand in demands}
    groups: list[BarGroup] = []
    links: list[tuple[PlateCage, BarRun, Demand]] = []
    for demand in demands:
        rules = demand.rules
        runs = [replace(run, diameter=sizes.get(run.mark, run.diameter)) for run in reading.runs[rules.plate.id]]
        given = reading.covers[rules.plate.id]
        cage = PlateCage(rules, pushed(given, runs) if given else covers_by_order(rules, runs, None), runs)
        for run in runs:
            if run.role == "link":
                links.append((cage, run, demand))
            else:
                groups += cage.groups(run, plates)
        record.remarks += [
            f"Mark {mark} was taken to lie up to {SLACK:g} mm further from the edge, for its cover."
            for mark in sorted(cage.nudged)
        ]
    if not links:
        return groups
    members = dict(zip(demands, reinforced_plates(demands, groups), strict=True))
    return groups + [cage.links(run, members[demand]) for cage, run, demand in links]
