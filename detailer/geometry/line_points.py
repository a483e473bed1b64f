"""Distances between points that lie on the same parallel lines."""

from dataclasses import dataclass
from itertools import count

import numpy as np

from detailer.geometry.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class LinePoints:
    """Points in the order of their lines, and along each line."""

    offsets: Floats
    """Of the lines, rising."""
    line: Ints
    position: Floats
    """Along the line."""

    def distances(self, line: Ints, position: Floats, limit: Floats) -> Floats:
        """From other points on the lines to the nearest of these, or the `limit` of each if that is less.

        The search goes outwards line by line, for as long as a line is nearer than what has been found.
        """
        found = limit.copy()
        if not (len(self.line) and len(line)):
            return found
        stride = 2 * max(np.abs(self.position).max(), np.abs(position).max()) + 1
        keys, offsets = self.line * stride + self.position, np.append(self.offsets, np.inf)  # past the last, or -1
        for steps in (count(0), count(-1, -1)):
            searching = np.arange(len(line))
            for step in steps:
                apart = np.abs(offsets[line[searching] + step] - offsets[line[searching]])
                searching = searching[apart < found[searching]]
                if not len(searching):
                    break
                own, at = line[searching], position[searching]
                beside = (np.searchsorted(keys, (own + step) * stride + at) - [[0], [1]]).clip(0, len(keys) - 1)
                squares = (offsets[self.line[beside]] - offsets[own]) ** 2 + (self.position[beside] - at) ** 2
                found[searching] = np.minimum(found[searching], np.sqrt(squares.min(axis=0)))
        return found
