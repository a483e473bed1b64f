"""One module for each kind of structure; each composes the stages. Internal."""

from collections.abc import Callable
from typing import Any

from detailer.elements.blast_wall import blast_wall
from detailer.elements.floor import detail_floor
from detailer.elements.passage import passage
from detailer.elements.precast import precast_wall
from detailer.elements.shelter import shelter
from detailer.elements.slab import slab
from detailer.elements.structure import Progress, Structure
from detailer.model.brief import Brief
from detailer.model.element import Element
from detailer.model.errors import InputError
from detailer.model.floor import Floor
from detailer.model.forces import PlateForces
from detailer.model.precast import WallBrief

KINDS: dict[str, Callable[[Any], Structure]] = {
    "slab": slab,
    "blast_wall": blast_wall,
    "shelter": shelter,
    "passage": passage,
}
"""Each takes the brief of its own kind."""


def structure_of(brief: Brief) -> Structure:
    return KINDS[brief.kind](brief)


def detail(brief: Brief, progress: Progress | None = None) -> Element:
    """Calculates an element, places its bars and checks them."""
    if isinstance(brief, WallBrief):
        return precast_wall(brief, progress or (lambda _: None))
    if isinstance(brief, Floor):
        return detail_floor(brief, progress or (lambda _: None))
    return structure_of(brief).detail(progress or (lambda _: None))


def forces_of(brief: Brief) -> dict[str, PlateForces]:
    if isinstance(brief, WallBrief):
        raise InputError("is a precast wall, which has no field of forces. Its report gives them for each member.")
    if isinstance(brief, Floor):
        raise InputError("is a floor of precast units, which has no field of forces. Its report gives those of the ties.")
    return dict(structure_of(brief).analyse().forces)
