"""One module for each kind of structure; each composes the stages. Internal."""

from detailer.elements.blast_wall import blast_wall
from detailer.elements.slab import slab
from detailer.elements.structure import Progress, Structure
from detailer.model.brief import PlateBrief
from detailer.model.element import Element
from detailer.model.forces import PlateForces

KINDS = {"slab": slab, "blast_wall": blast_wall}


def structure_of(brief: PlateBrief) -> Structure:
    return KINDS[brief.kind](brief)


def detail(brief: PlateBrief, progress: Progress | None = None) -> Element:
    """Calculates an element, places its bars and checks them."""
    return structure_of(brief).detail(progress or (lambda _: None))


def forces_of(brief: PlateBrief) -> dict[str, PlateForces]:
    return dict(structure_of(brief).analyse().forces)
