"""One module for each kind of structure; each composes the stages. Internal.

A kind's module is loaded when it is first needed: the analysis of plates takes longer to load than a floor to detail.
"""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any

from detailer.model.brief import Brief
from detailer.model.element import Element
from detailer.model.errors import InputError
from detailer.model.floor import Floor
from detailer.model.forces import PlateForces
from detailer.model.precast import WallBrief

if TYPE_CHECKING:
    from detailer.elements.structure import Progress, Structure

KINDS = ("slab", "blast_wall", "shelter", "passage")
"""Of plates. Each is a module here, whose function of the same name takes the brief of that kind."""


def structure_of(brief: Brief) -> "Structure":
    assert brief.kind in KINDS
    compose: Callable[[Any], Structure] = getattr(import_module(f"{__name__}.{brief.kind}"), brief.kind)
    return compose(brief)


def detail(
    brief: Brief, progress: "Progress | None" = None, foresee: Callable[[Element], None] = lambda _: None
) -> Element:
    """Calculates an element, places its bars and checks them. See `Structure.detail` for `foresee`."""
    say = progress or (lambda _: None)
    if isinstance(brief, WallBrief):
        from detailer.elements.precast import precast_wall

        return precast_wall(brief, say)
    if isinstance(brief, Floor):
        from detailer.elements.floor import detail_floor

        return detail_floor(brief, say)
    return structure_of(brief).detail(say, foresee)


def drafted(brief: Brief) -> Element:
    """An element of plates with its bars, but unchecked."""
    structure = structure_of(brief)
    analysed = structure.analyse()
    return structure.drafted(analysed, structure.demands(analysed))


def forces_of(brief: Brief) -> dict[str, PlateForces]:
    if isinstance(brief, WallBrief):
        raise InputError("is a precast wall, which has no field of forces. Its report gives them for each member.")
    if isinstance(brief, Floor):
        raise InputError("is a floor of precast units, which has no field of forces. Its report gives the ties'.")
    return dict(structure_of(brief).analyse().forces)
