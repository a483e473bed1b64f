"""`forces`: the analysis alone, read at one point."""

import os
from dataclasses import dataclass
from pathlib import Path

from detailer.api.names import element_named, named, naming
from detailer.model.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Forces:
    """Moments in kNm/m, shear and normal forces in kN/m, and the uncracked deflection in mm."""

    mx: float
    my: float
    mxy: float
    vx: float
    vy: float
    nx: float
    ny: float
    nxy: float
    w: float


def forces(
    project: str | os.PathLike[str], *, element: str, at: tuple[float, float], plate: str | None = None
) -> dict[str, Forces]:
    """The forces at a point (mm, in the plate's axes) by the name of the combination. Raises InputError."""
    import numpy as np
    import shapely

    from detailer.inputs import read_project
    from detailer.kinds import forces_of
    from detailer.model.forces import COMPONENTS

    path = Path(project)
    spec = element_named(read_project(path), element, path)
    with naming(path, spec.id):
        plates = forces_of(spec)
        if plate is None and len(plates) > 1:
            raise InputError(f"has several plates. Name one of {', '.join(plates)}.")
        field = plates[named(plate, list(plates), "plate") if plate else next(iter(plates))]
        if not (np.isfinite(at).all() and shapely.dwithin(field.region, shapely.Point(at), 0.01)):
            left, low, right, high = field.region.bounds
            raise InputError(
                f"the point ({at[0]:g}, {at[1]:g}) is outside the support lines or in an opening. "
                f"Give mm: x from {left:.0f} to {right:.0f}, y from {low:.0f} to {high:.0f}."
            )
    values = field.at(np.array([at], dtype=float))[:, 0] * [1e-3 if c[0] == "m" else 1 for c in COMPONENTS]
    return {
        combination.name: Forces(**dict(zip(COMPONENTS, row, strict=True)))
        for combination, row in zip(field.combinations, values.tolist(), strict=True)
    }
