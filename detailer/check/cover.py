"""Measures the cover of bars in plates: in one plate, and where a bar passes from one into another."""

from collections.abc import Sequence

import numpy as np
import shapely

from detailer.geometry.arrays import Floats, Mask, norm, ranges
from detailer.geometry.contact import TOUCH, Pieces
from detailer.model.plate import Plate

SHORT_PIECE = 50.0
"""mm in plan. A shorter piece, such as one of a bend, is located by its start alone, which is much quicker."""
TRIAL_STEP = 60.0
"""mm between the points at which a bar in a joint is tried."""


def covers_among(plates: Sequence[Plate], plate: Plate, pieces: Pieces, wanted: Floats) -> Floats:
    """The cover of each piece of a plate's bars, in whole mm.

    A piece that leaves the plate has the `wanted` cover if the element's other plates make it up.
    """
    cover = np.round(_covers(plate, pieces.within(plate.frame), float(wanted.max())))
    if len(plates) > 1 and (short := np.flatnonzero(cover < wanted)).size:
        own_first = sorted(plates, key=lambda each: each is not plate)  # it leaves few points to try in the others
        short = short[covered_together(own_first, pieces[short], wanted[short])]
        cover[short] = wanted[short]
    return cover


def _covers(plate: Plate, pieces: Pieces, enough: float) -> Floats:
    """Of pieces in the plate's axes; nothing if one leaves the concrete. Edges beyond `enough` are not measured."""
    steps = pieces.end - pieces.start
    unit = steps / np.maximum(norm(steps), 1e-9)[:, None]
    highest = np.maximum(np.abs(pieces.start[:, 2]), np.abs(pieces.end[:, 2]))
    cover = plate.thickness / 2 - highest - pieces.radius * np.sqrt(np.maximum(1 - unit[:, 2] ** 2, 0))
    near = np.flatnonzero(~_clear_of_edges(plate, pieces, enough + 2 * float(pieces.radius.max())))
    # A piece's outline in plan: a rectangle, lengthened by the end faces of a piece that dips.
    flat = np.where(norm(unit[near, :2])[:, None] > 1e-6, unit[near, :2], (1.0, 0.0))
    flat /= norm(flat)[:, None]
    radius = pieces.radius[near, None]
    along, across = flat * radius * np.abs(unit[near, 2:]), flat[:, ::-1] * (-1, 1) * radius
    a, b = pieces.start[near, :2], pieces.end[near, :2]
    outline = shapely.polygons(np.stack([a - along, a - across, b - across, b + along, b + across, a + across], axis=1))
    inside = shapely.contains_xy(plate.concrete, *a.T)
    to_edge = np.zeros(len(near))
    to_edge[inside] = shapely.distance(plate.concrete.boundary, shapely.convex_hull(outline[inside]))
    cover[near] = np.minimum(cover[near], to_edge)
    return np.asarray(np.maximum(cover, 0.0))


def _clear_of_edges(plate: Plate, pieces: Pieces, margin: float) -> Mask:
    """Whether each piece's centre line lies in the plate, at least the margin from every edge."""
    start, end = pieces.start[:, :2], pieces.end[:, :2]
    core, inner = (plate.concrete.buffer(-inset) for inset in (margin, margin + SHORT_PIECE))
    shapely.prepare([core, inner])
    clear = norm(end - start) < SHORT_PIECE
    clear[clear] = shapely.contains_xy(inner, *start[clear].T)
    rest = np.flatnonzero(~clear)
    clear[rest] = shapely.covers(core, shapely.linestrings(np.stack([start[rest], end[rest]], axis=1)))
    return clear


def covered_together(plates: Sequence[Plate], pieces: Pieces, cover: Floats) -> Mask:
    """Whether pieces that pass from plate to plate have concrete all round, tried at points along them."""
    steps = pieces.end - pieces.start
    counts = np.ceil(norm(steps) / TRIAL_STEP).astype(np.intp) + 1
    piece, step = ranges(counts)
    points = pieces.start[piece] + steps[piece] * (step / np.maximum(counts[piece] - 1, 1))[:, None]
    unit = (steps / np.maximum(norm(steps), 1e-9)[:, None])[piece]
    axes = np.concatenate([plate.frame.axes for plate in plates]).round(4)
    ways = np.unique(np.concatenate([axes, -axes]), axis=0)
    if (np.abs(ways).max(axis=1) < 0.9999).any():  # skew walls: all round in plan too
        turns = np.radians(np.arange(0, 360, 15))
        ways = np.vstack([ways, np.column_stack([np.cos(turns), np.sin(turns), 0 * turns])])
    reach = cover[piece] - TOUCH + pieces.radius[piece] * np.sqrt(np.maximum(1 - (ways @ unit.T) ** 2, 0))
    tried, outside = (points + reach[..., None] * ways[:, None]).reshape(-1, 3), np.tile(piece, len(ways))
    for plate in plates:
        x, y, z = plate.frame.to_local(tried).T
        held = np.abs(z) <= plate.thickness / 2 + 0.01
        if held.any():
            shapely.prepare(face := plate.concrete.buffer(0.01))
            held[held] = shapely.contains_xy(face, x[held], y[held])
            tried, outside = tried.compress(~held, axis=0), outside[~held]
    return np.asarray(np.bincount(outside, minlength=len(counts)) == 0)
