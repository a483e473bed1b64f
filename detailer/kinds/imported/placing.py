"""Which of a table's places lie on a plate, and where."""

import numpy as np
from shapely import Polygon

from detailer.geometry.arrays import Floats, Ints, Mask
from detailer.model.errors import InputError
from detailer.model.imported import ForceTable, Places
from detailer.model.plate import Plate

ROUNDING = 15.0
"""mm that a point may be off a line or a plane: Robot rounds its coordinates to centimetres."""
_MARGIN = 3000.0
"""mm round the plate within which a larger surface's points are kept."""


def place(table: ForceTable, plate: Plate) -> tuple[Ints, Floats]:
    """The places, with their x and y on the plate. Raises InputError if there are none."""
    places = table.places
    names = np.array([not table.surfaces or name in table.surfaces for name in places.surface_names])
    rows = np.flatnonzero(names[places.surfaces])
    local = (places.points[rows] - (table.origin or 0.0)) @ _axes(table, plate, places.points[rows]).T
    local = plate.frame.to_local(local) if plate.jointed else local
    _, piece = np.unique(places.pieces[rows], return_inverse=True)
    low, high = np.full((2, piece.max() + 1, 3), np.inf) * [[[1]], [[-1]]]
    np.minimum.at(low, piece, local)
    np.maximum.at(high, piece, local)
    bounds = np.reshape(plate.outline.bounds, (2, 2))
    flat = (high - low)[:, 2] <= ROUNDING + 0.005 * (high - low)[:, :2].max(axis=1)
    over = flat & (low[:, :2] < bounds[1] + ROUNDING).all(axis=1) & (high[:, :2] > bounds[0] - ROUNDING).all(axis=1)
    chosen = _in_plane(table, plate, over, (low + high)[:, 2] / 2)[piece]
    chosen &= ((local[:, :2] > bounds[0] - _MARGIN) & (local[:, :2] < bounds[1] + _MARGIN)).all(axis=1)
    if not chosen.any():
        unnamed = not flat.any() and len(places.surface_names) == 1 and not places.surface_names[0]
        remedy = (
            "Its points are not all in the plate's plane, and it names no surfaces. Give `columns.surface`."
            if unnamed
            else whereabouts(places, plate)
        )
        raise InputError(f"has no surface on {plate.id}. {remedy}")
    return rows[chosen], local[chosen, :2]


def _axes(table: ForceTable, plate: Plate, points: Floats) -> Floats:
    """The element's x, y and z in the model, as rows. A lone wall is looked for in the plane that the table is in."""
    x, y = np.eye(3)[:2]
    if table.directions:
        x, y = np.array(table.directions)
    elif plate.wall and not plate.jointed:
        extent = np.ptp(points, axis=0)
        x, y = np.eye(3)[[0, 1] if extent[2] <= ROUNDING else [1, 2] if extent[0] <= ROUNDING else [0, 2]]
    return np.array([x, y, np.cross(x, y)])


def _in_plane(table: ForceTable, plate: Plate, parallel: Mask, offsets: Floats) -> Mask:
    """A model may have a plate at its mid-plane or at a face. A lone plate's level need not be given, if it has one."""
    near = parallel & (np.abs(offsets) <= plate.thickness / 2 + ROUNDING)
    if plate.jointed or not parallel.any():
        return np.asarray(near)
    level_given = table.origin is not None and bool(abs(_axes(table, plate, table.places.points)[2] @ table.origin) > 1)
    if np.ptp(offsets[parallel]) <= plate.thickness and not level_given:
        return parallel
    if table.origin is None:
        levels = ", ".join(f"{level:.0f}" for level in np.unique(offsets[parallel].round(-1))[:8])
        raise InputError(
            f"has surfaces in several planes at {plate.id}, which are {levels} mm from the model's origin. "
            "Say where the plate is, with `origin = [X, Y, Z]` in mm, or name its `surfaces`."
        )
    return np.asarray(near)


def displacement(table: ForceTable, plate: Plate, region: Polygon, points: Floats) -> Floats:
    """How far off the plate its points are, in the model's axes, along those of its own that they span exactly."""
    low, high = np.array([points.min(axis=0), points.max(axis=0)]) - np.reshape(region.bounds, (2, 2))
    local = np.array([[*np.where(np.abs(high - low) <= ROUNDING, (low + high) / 2, 0), 0], [0, 0, 0]])
    end, start = plate.frame.to_global(local) if plate.jointed else local
    return np.asarray((end - start) @ _axes(table, plate, table.places.points))


def whereabouts(places: Places, plate: Plate) -> str:
    """What to check when the table and the plate do not meet."""

    def extent(points: Floats, names: str) -> str:
        return ", ".join(
            f"{n} {a + 0:.0f}...{b + 0:.0f}" for n, a, b in zip(names, points.min(0), points.max(0), strict=True)
        )

    ring = np.array(plate.outline.exterior.coords)
    own = extent(plate.frame.to_global(np.pad(ring, ((0, 0), (0, 1)))), "xyz") if plate.jointed else extent(ring, "xy")
    remedy = ', or list the plates that the table has, as in `plates = ["roof"]`' * plate.jointed
    return (
        f"The table spans {extent(places.points, 'XYZ')} mm, and the plate {own} mm. "
        f"Check the unit of length, `origin` and `directions`. Export the whole plate{remedy}."
    )
