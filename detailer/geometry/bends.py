"""The legs and bends of centre lines that are given by their corners."""

import numpy as np

from detailer.geometry.arrays import Floats, dot, norm

_ALIKE = 1e-9


def legs_and_turns(paths: Floats) -> tuple[Floats, Floats, Floats]:
    """Of paths (n, k, 3): the legs' lengths and directions, and the angle at each inner corner."""
    steps = paths[:, 1:] - paths[:, :-1]
    lengths = norm(steps)
    units = steps / lengths[..., None]
    return lengths, units, np.arccos(dot(units[:, :-1], units[:, 1:]).clip(-1, 1))


def centre_lines(paths: Floats, diameter: float, mandrel: float, facets: int = 6) -> Floats:
    """Paths (n, k, 3) with every corner bent round the mandrel in `facets` straight pieces."""
    if paths.shape[1] == 2:
        return paths
    from_start = paths - paths[:, :1]
    if len(paths) > 1 and np.abs(from_start - from_start[0]).max() < _ALIKE:  # a row of like bars is bent once
        return np.asarray(paths[:, :1] + centre_lines(from_start[:1], diameter, mandrel, facets))
    _, units, turns = legs_and_turns(paths)
    radius = (mandrel + diameter) / 2
    before, after = units[:, :-1], units[:, 1:]
    inward = (after - before * np.cos(turns)[..., None]) / np.maximum(np.sin(turns), 1e-9)[..., None]
    starts = paths[:, 1:-1] - before * (radius * np.tan(turns / 2))[..., None]
    swept = (turns[..., None] * (np.arange(facets + 1) / facets))[..., None]
    arcs = starts[:, :, None] + radius * (before[:, :, None] * np.sin(swept) + inward[:, :, None] * (1 - np.cos(swept)))
    return np.concatenate(
        [paths[:, :1], arcs.reshape(len(paths), arcs.shape[1] * arcs.shape[2], 3), paths[:, -1:]], axis=1
    )
