"""The blast wall of a rock shelter, in its groove in the rock."""

from detailer.kinds.cast_in_place import cast_in_place
from detailer.kinds.registry import ProjectTable, deferred

KIND = cast_in_place(
    ProjectTable("blast_wall", deferred("inputs.plates:read_blast_wall"), deferred("inputs.plates:BlastWallKeys")),
    deferred("kinds.blast_wall.compose:blast_wall"),
)
