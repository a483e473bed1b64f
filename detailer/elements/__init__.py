"""One module for each kind of structure; each composes the stages. Internal."""

from detailer.elements.blast_wall import blast_wall
from detailer.elements.single import Progress, SinglePlate
from detailer.elements.slab import slab
from detailer.model.brief import PlateBrief
from detailer.model.element import Element
from detailer.model.forces import PlateForces

KINDS = {"slab": slab, "blast_wall": blast_wall}


def structure(brief: PlateBrief) -> SinglePlate:
    return KINDS[brief.kind](brief)


def detail(brief: PlateBrief, progress: Progress | None = None) -> Element:
    """Calculates an element, places its bars and checks them."""
    return structure(brief).detail(progress or (lambda _: None))


def forces_of(brief: PlateBrief) -> dict[str, PlateForces]:
    return structure(brief).forces()
