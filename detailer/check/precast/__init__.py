"""Judges the placed bars of a precast wall."""

from detailer.check.precast.detailing import detailing_findings
from detailer.check.precast.joints import joint_findings
from detailer.check.precast.lifting import lifting_findings
from detailer.check.precast.lintels import Beam
from detailer.check.precast.piers import column_links, column_steel, pier_findings
from detailer.check.precast.reinforced_wall import ReinforcedWall
from detailer.model.findings import Finding

__all__ = ["ReinforcedWall", "examine"]


def examine(placed: ReinforcedWall) -> list[Finding]:
    found = []
    for pier in placed.wall.piers:
        found += pier_findings(placed, pier)
        if pier.column:
            found += column_steel(placed, pier) + column_links(placed, pier)
    for lintel in placed.wall.lintels:
        found += Beam(placed, lintel).findings()
    return [*found, *lifting_findings(placed), *joint_findings(placed), *detailing_findings(placed)]
