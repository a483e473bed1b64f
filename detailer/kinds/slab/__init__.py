"""A cast-in-place slab under ordinary loads."""

from detailer.kinds.cast_in_place import cast_in_place
from detailer.kinds.registry import ProjectTable, deferred

KIND = cast_in_place(
    ProjectTable("slab", deferred("inputs.plates:read_slab"), deferred("inputs.plates:SlabKeys")),
    deferred("kinds.slab.compose:slab"),
)
