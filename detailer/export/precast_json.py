"""What precast walls and floors add to their entries in model.json."""

from dataclasses import asdict

from detailer.export.model_json import Entry, json_number, json_points
from detailer.model.element import Element


def floor_entry(element: Element) -> Entry:
    """The losses of supports that were tried. Areas are in m² and forces in kN."""
    assert element.ties
    entries = [
        {"name": loss.name, "kind": loss.kind, "key_element": loss.key}
        | {"area": json_number(loss.area / 1e6), "limit": json_number(loss.limit / 1e6)}
        | {"catenary": loss.catenary and json_number(loss.catenary / 1e3), "capacity": json_number(loss.capacity / 1e3)}
        for loss in element.ties.losses
    ]
    return {"losses": entries}


def wall_entry(element: Element) -> Entry:
    """What a factory needs of a wall beside its bars."""
    made = element.production
    assert made
    wall = made.wall
    return {
        "precast": {
            "mass": json_number(wall.mass),
            "centre_of_gravity": json_points(wall.centre, 1),
            "transport_height": json_number(made.transport_height),
            "sling_force": json_number(made.sling_force),
            "stock_length": wall.detailing.stock_length,
            "same_as": list(wall.same_as),
        },
        "meshes": [asdict(mesh) for mesh in made.meshes],
        "parts": [asdict(part) for part in made.parts],
    }
