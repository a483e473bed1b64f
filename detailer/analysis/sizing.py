"""The size of the elements: a default from the spans, and the limits."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from detailer.analysis.structure import Shell
from detailer.model.errors import InputError

MOST_ELEMENTS = 150_000
"""About 3 GB in a shelter; ten times what a large one needs."""
USUAL_ELEMENTS = 12_000
LARGEST_SIZE = 400.0
"""Design averages peaks over 600 mm or more, which larger elements cannot resolve."""


def default_mesh_size(shells: Sequence[Shell]) -> float:
    """About a twentieth of the typical span; up to an eighth where the plate is thick or very large."""
    areas = [shell.region.area for shell in shells]
    span = float(np.average([_span(shell) for shell in shells], weights=areas))
    thinnest = min(shell.thickness for shell in shells)
    # Low walls pull the typical span of a whole shelter down, though its roof governs.
    divisions = 20 if len(shells) == 1 else 12
    size = max(min(span / divisions, LARGEST_SIZE), thinnest / 4, math.sqrt(sum(areas) / USUAL_ELEMENTS))
    return float(max(round(min(size, span / 8), -1), 20))


def _span(shell: Shell) -> float:
    """The diameter of the largest circle that fits between the edges and supports."""
    lines = [shapely.LineString([line.start, line.end]).buffer(0.5, quad_segs=1) for line in shell.lines]
    panels = shell.region.difference(shapely.union_all(lines + [pad.footprint for pad in shell.pads]))
    panels = shell.region if panels.is_empty else panels
    return float(2 * shapely.maximum_inscribed_circle(panels, math.sqrt(panels.area) / 500).length)


def limit_elements(count: float, size: float) -> None:
    if count > MOST_ELEMENTS:
        raise InputError(
            f"A mesh size of {size:g} mm gives about {count:.0f} elements, and the limit is {MOST_ELEMENTS}. "
            "Use a larger mesh size or divide the structure, and check that lengths are in mm."
        )
