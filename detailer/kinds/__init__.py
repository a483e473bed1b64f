"""One package for each kind of structure, whose `KIND` says how it is read, detailed, drawn, reported and read back.

Nothing outside this package asks which kind an element is; it looks its function up in `registry`. Internal.
"""

from typing import TYPE_CHECKING

from detailer.kinds import blast_wall, floor, passage, precast, shelter, slab
from detailer.kinds.registry import OnDraft, Progress, kind_named, register
from detailer.model.element import Element
from detailer.model.forces import PlateForces
from detailer.model.spec import ElementSpec

if TYPE_CHECKING:
    from detailer.kinds.structure import Structure

for _package in (slab, blast_wall, shelter, passage, precast, floor):
    register(_package.KIND)


def detail(spec: ElementSpec, progress: Progress | None = None, on_draft: OnDraft = lambda _: None) -> Element:
    """Calculates an element, places its bars and checks them."""
    return kind_named(spec.kind).detail(spec, progress or (lambda _: None), on_draft)


def structure_of(spec: ElementSpec) -> "Structure":
    """The plates, loads and analysis of a cast-in-place element."""
    compose = kind_named(spec.kind).structure
    assert compose, f"a {spec.kind} has no analysis of plates"
    structure: Structure = compose(spec)
    return structure


def forces_of(spec: ElementSpec) -> dict[str, PlateForces]:
    """By plate. Raises InputError for a kind that has no field of forces."""
    return dict(kind_named(spec.kind).forces(spec))
