"""The forces in a floor's ties, and in the floor as a diaphragm. Internal."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import get_args

from detailer.design.ties.diaphragm import chords
from detailer.design.ties.horizontal import joint_ties, line_ties, unit_bearings
from detailer.design.ties.members import column_ties, stair_ties, wall_ties
from detailer.design.ties.rules import TieRules
from detailer.model.ties import ALONG_A_LINE, Tie, TieKind

__all__ = ["TieRules", "ties_of"]

_LETTERS: dict[TieKind, str] = {
    "ring": "R", "internal": "T", "chord": "C", "joint": "S", "edge_wall": "E", "edge_column": "E",
    "vertical_wall": "V", "vertical_column": "V", "vertical_seat": "V", "wall_hold": "H", "splice": "H",
    "unit_bearing": "F", "beam_bearing": "F", "stair": "P",
}  # fmt: skip


def ties_of(rules: TieRules) -> list[Tie]:
    """Named, in the order of their kinds."""
    lines = line_ties(rules)
    parts = (joint_ties, unit_bearings, wall_ties, column_ties, stair_ties)
    ties = _gathered([*lines, *chords(rules, lines), *(tie for part in parts for tie in part(rules))])
    counts: Counter[str] = Counter()
    named = []
    for tie in sorted(ties, key=lambda tie: get_args(TieKind).index(tie.kind)):
        counts[letter := _LETTERS[tie.kind]] += 1
        named.append(replace(tie, name=f"{letter}{counts[letter]}"))
    return named


def _gathered(ties: Iterable[Tie]) -> list[Tie]:
    """Connections that have the same working are one tie with several sites."""
    found: dict[object, Tie] = {}
    for i, tie in enumerate(ties):
        key = i if tie.kind in ALONG_A_LINE else (tie.kind, tie.sites[0].axis * tie.kind.startswith("edge"), tie.worked)
        if old := found.get(key):
            tie = replace(old, places=tuple(dict.fromkeys(old.places + tie.places)), sites=old.sites + tie.sites)
        found[key] = tie
    return list(found.values())
