"""A slab or wall of a shelter's escape passage, which carries the collapsed building."""

from detailer.kinds.cast_in_place import cast_in_place
from detailer.kinds.registry import ProjectTable, deferred

KIND = cast_in_place(
    ProjectTable("passage", deferred("inputs.plates:read_passage"), deferred("inputs.plates:PassageKeys")),
    deferred("kinds.passage.compose:passage"),
)
