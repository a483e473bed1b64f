"""A floor's tie forces to bars, and the units laid out round them. Internal."""

from collections.abc import Sequence

from detailer.design.ties import TieRules
from detailer.design.ties.deck import deck_of
from detailer.layout.ties.floor_layout import FloorLayout
from detailer.layout.ties.joints import place_joint_ties
from detailer.layout.ties.loops import place_column_loops, place_side_loops
from detailer.layout.ties.runs import place_bearing_lines, place_sides
from detailer.layout.ties.sections import joint_bars, section_of
from detailer.layout.ties.uprights import place_column_bars, place_seat_bars, place_stair_dowels, place_wall_bars
from detailer.model.bars import BarGroup
from detailer.model.ties import Deck, Tie

__all__ = ["lay_out_ties"]


def lay_out_ties(rules: TieRules, ties: Sequence[Tie]) -> tuple[list[BarGroup], Deck, float]:
    """The bars, the units, and how far a joint tie reaches into them. What has least freedom goes in first."""
    layout = FloorLayout(rules, ties)
    joint = joint_bars(layout)
    sections = [section_of(layout, line, joint) for line in rules.floor.bearing_lines]
    place_joint_ties(layout, joint, sections)
    cages = place_column_bars(layout, sections)
    sides = place_sides(layout, joint.level)
    place_bearing_lines(layout, sections, sides)
    place_column_loops(layout, cages)
    place_seat_bars(layout, sections)
    place_side_loops(layout)
    place_wall_bars(layout, sections)
    place_stair_dowels(layout)
    return layout.groups(), deck_of(rules.floor, layout.strips, layout.slots), joint.anchorage
