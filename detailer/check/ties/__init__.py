"""A floor's placed bars against its tie forces and the detailing rules. Internal."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from detailer.check.ties import connections, lines
from detailer.check.ties.diaphragm import diaphragm
from detailer.check.ties.grout import grout_findings
from detailer.check.ties.reinforced_floor import Held, ReinforcedFloor
from detailer.codes.ties import NK23
from detailer.design.ties import TieRules
from detailer.model.bars import BarGroup
from detailer.model.calculation import Worked
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.ties import Deck, Loss, Site, Tie, TieKind, Verdict

__all__ = ["Checked", "check_ties"]

_LINE = "A wider support or a shorter bearing, thicker units, or thicker bars in [detailing]."
_JOINT = "A smaller tie_spacing, or thicker units."
_MEMBER = "Thicker bars in [detailing], stronger concrete, or supports closer together."
_KINDS: dict[TieKind, tuple[CheckId, Callable[[ReinforcedFloor, Tie, Site], Held], str]] = {
    "ring": (CheckId.RING_TIE, lines.along, _LINE),
    "internal": (CheckId.INTERNAL_TIE, lines.along, _LINE),
    "chord": (CheckId.DIAPHRAGM_CHORD, lines.along, _LINE),
    "joint": (CheckId.JOINT_TIE, connections.joint_tie, _JOINT),
    "edge_wall": (CheckId.EDGE_WALL_TIE, connections.edge_wall, _JOINT),
    "edge_column": (CheckId.EDGE_COLUMN_TIE, connections.loops, _MEMBER),
    "vertical_wall": (CheckId.VERTICAL_WALL_TIE, connections.vertical, _MEMBER),
    "vertical_column": (CheckId.VERTICAL_COLUMN_TIE, connections.vertical, _MEMBER),
    "vertical_seat": (CheckId.VERTICAL_SEAT_TIE, connections.vertical, _MEMBER),
    "wall_hold": (CheckId.WALL_HOLD, connections.dowels, _MEMBER),
    "splice": (CheckId.COLUMN_SPLICE, connections.dowels, _MEMBER),
    "unit_bearing": (CheckId.UNIT_BEARING, connections.unit_bearing, _JOINT),
    "beam_bearing": (CheckId.BEAM_BEARING, connections.beam_bearing, _MEMBER),
    "stair": (CheckId.STAIR_TIE, connections.dowels, _MEMBER),
}
_NAMED_PLACES = 4


@dataclass(frozen=True)
class Checked:
    verdicts: tuple[Verdict, ...]
    findings: tuple[Finding, ...]
    """Those of the verdicts first."""
    losses: tuple[Loss, ...]
    workings: dict[str, Worked]


def check_ties(
    rules: TieRules, ties: Sequence[Tie], losses: Sequence[Loss], groups: Sequence[BarGroup], deck: Deck
) -> Checked:
    placed = ReinforcedFloor(rules, groups)
    verdicts = tuple(_verdict(placed, tie) for tie in ties)
    plane = list(diaphragm(rules))
    findings = [verdict.finding for verdict in verdicts] + [finding for finding, _ in plane]
    findings += [*lines.details(placed, ties), *connections.details(placed, ties), *grout_findings(placed, deck)]
    hung = tuple(replace(loss, capacity=lines.over(placed, loss.site)) for loss in losses)
    return Checked(verdicts, tuple(findings), hung, {finding.name: worked for finding, worked in plane})


def _verdict(placed: ReinforcedFloor, tie: Tie) -> Verdict:
    check, judge, remedy = _KINDS[tie.kind]
    every = [judge(placed, tie, site) for site in tie.sites]
    weakest, floor = min(every, key=lambda held: held.force), placed.floor
    places = ", ".join(tie.places[:_NAMED_PLACES]) + ", ..." * (len(tie.places) > _NAMED_PLACES)
    finding = Finding(
        check, "EN 1992-1-1 10.9.3" if tie.kind == "chord" else NK23, "kN",
        tie.force / 1e3, weakest.force / 1e3, "strength", floor.id, floor.xy(weakest.at), remedy=remedy,
        part=tie.name, variant=places,
    )  # fmt: skip
    marks = sorted({mark for held in every for mark in held.marks}, key=float)
    return Verdict(tie, finding, tuple(sorted(weakest.bars)), tuple(marks))
