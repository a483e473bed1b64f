"""A whole civil-defence shelter: roof, walls, partitions and floor as one structure."""

from dataclasses import replace

from detailer.kinds.cast_in_place import cast_in_place
from detailer.kinds.registry import ProjectTable, deferred

KIND = replace(
    cast_in_place(
        ProjectTable("shelter", deferred("inputs.shelter:read_shelter"), deferred("inputs.shelter.reader:ShelterKeys")),
        deferred("kinds.shelter.compose:shelter"),
    ),
    plates=lambda spec: spec.plates,
    sheets=deferred("drawing.shelter:shelter_sheets"),
    slow_to_check=True,
)
