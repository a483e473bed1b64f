"""One module for each kind of structure; each composes the stages. Internal.

A kind's module is loaded when it is first needed: the analysis of plates takes longer to load than a floor to detail.
"""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any

from detailer.model.element import Element
from detailer.model.errors import InputError
from detailer.model.floor import Floor
from detailer.model.forces import PlateForces
from detailer.model.precast import WallSpec
from detailer.model.spec import ElementSpec

if TYPE_CHECKING:
    from detailer.kinds.structure import Progress, Structure

KINDS = ("slab", "blast_wall", "shelter", "passage")
"""Of plates. Each is a module here, whose function of the same name takes the spec of that kind."""


def structure_of(spec: ElementSpec) -> "Structure":
    assert spec.kind in KINDS
    compose: Callable[[Any], Structure] = getattr(import_module(f"{__name__}.{spec.kind}"), spec.kind)
    return compose(spec)


def detail(
    spec: ElementSpec, progress: "Progress | None" = None, foresee: Callable[[Element], None] = lambda _: None
) -> Element:
    """Calculates an element, places its bars and checks them. See `Structure.detail` for `foresee`."""
    say = progress or (lambda _: None)
    if isinstance(spec, WallSpec):
        from detailer.kinds.precast import precast_wall

        return precast_wall(spec, say)
    if isinstance(spec, Floor):
        from detailer.kinds.floor import detail_floor

        return detail_floor(spec, say)
    return structure_of(spec).detail(say, foresee)


def drafted(spec: ElementSpec) -> Element:
    """An element of plates with its bars, but unchecked."""
    structure = structure_of(spec)
    analysed = structure.analyse()
    return structure.drafted(analysed, structure.demands(analysed))


def forces_of(spec: ElementSpec) -> dict[str, PlateForces]:
    if isinstance(spec, WallSpec):
        raise InputError("is a precast wall, which has no field of forces. Its report gives them for each member.")
    if isinstance(spec, Floor):
        raise InputError("is a floor of precast units, which has no field of forces. Its report gives the ties'.")
    return dict(structure_of(spec).analyse().forces)
