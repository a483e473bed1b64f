"""A floor's tie forces to bars, and the units laid out round them. Internal."""

from collections.abc import Sequence

from detailer.design.ties import TieRules
from detailer.layout.ties.deck import deck_of
from detailer.layout.ties.joints import place_joint_ties
from detailer.layout.ties.loops import place_column_loops, place_side_loops
from detailer.layout.ties.runs import place_bearing_lines, place_sides
from detailer.layout.ties.sections import joint_bars, section_of
from detailer.layout.ties.uprights import place_column_bars, place_seat_bars, place_stair_dowels, place_wall_bars
from detailer.layout.ties.yard import Yard
from detailer.model.bars import BarGroup
from detailer.model.ties import Deck, Tie

__all__ = ["lay_out_ties"]


def lay_out_ties(rules: TieRules, ties: Sequence[Tie]) -> tuple[list[BarGroup], Deck, float]:
    """The bars, the units, and how far a joint tie reaches into them. What has least freedom goes in first."""
    yard = Yard(rules, ties)
    joint = joint_bars(yard)
    sections = [section_of(yard, line, joint) for line in rules.floor.bearing_lines]
    place_joint_ties(yard, joint, sections)
    cages = place_column_bars(yard, sections)
    sides = place_sides(yard, joint.level)
    place_bearing_lines(yard, sections, sides)
    place_column_loops(yard, cages)
    place_seat_bars(yard, sections)
    place_side_loops(yard)
    place_wall_bars(yard, sections)
    place_stair_dowels(yard)
    return yard.groups(), deck_of(yard), joint.anchorage
