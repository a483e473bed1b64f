"""A plate's lines as a plane graph, in which nothing crosses or nearly touches."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import Polygon

from detailer.analysis.draft import BOUNDARY
from detailer.analysis.segments import SNAP, nearest_on
from detailer.geometry.arrays import Floats, Ints, norm

Pair = tuple[int, int]


class Outline:
    """Points, and the edges between them with the tags of the lines that they are part of."""

    def __init__(self, segments: Floats, tags: Ints) -> None:
        """Where ends are merged, those of the earlier segment stay in place."""
        self.points, owners = _merged(segments.reshape(-1, 2))
        self.edges: dict[Pair, list[int]] = {}
        for (a, b), tag in zip(owners.reshape(-1, 2).tolist(), tags.tolist(), strict=True):
            self._link(a, b, [tag])
        # Each round shortens edges, and two or three are enough. The mesher verifies the outcome.
        for _ in range(50):
            if not (self._bend_to_near_points() or self._add_crossings()):
                break

    @property
    def pairs(self) -> Ints:
        return np.array(list(self.edges), dtype=np.intp).reshape(-1, 2)

    def tagged(self, tag: int) -> Ints:
        return np.array([pair for pair, tags in self.edges.items() if tag in tags], np.intp).reshape(-1, 2)

    def region(self) -> Polygon:
        """What the boundary encloses. Where two sides have been merged, they cancel."""
        sides = [pair for pair, tags in self.edges.items() if tags.count(BOUNDARY) % 2]
        region = shapely.build_area(shapely.multilinestrings(self.points[np.array(sides, np.intp).reshape(-1, 2)]))
        shapely.prepare(region)
        return region

    def divide(self, pair: Pair, points: Floats) -> None:
        """Put new points on an edge, in order from its first end."""
        count = len(self.points)
        self.points = np.concatenate([self.points, points])
        self._reroute(pair, range(count, len(self.points)))

    def face_across_gaps(self) -> None:
        """Give each point a partner on a long edge close by, so that narrow gaps get no flat triangles."""
        for _ in range(4):
            pairs = self.pairs
            ends = self.points[pairs]
            lengths = norm(ends[:, 1] - ends[:, 0])
            edge, point = shapely.STRtree(shapely.points(self.points)).query(
                shapely.linestrings(ends), "dwithin", lengths / 4
            )
            feet = nearest_on(self.points[point], ends[edge, 0], ends[edge, 1])
            room = norm(ends[edge] - feet[:, None]).min(axis=1)
            flat = np.flatnonzero(room > np.maximum(norm(feet - self.points[point]), SNAP))
            if not len(flat):
                break
            flat = flat[np.argsort(-room[flat])]
            for index in flat[np.unique(edge[flat], return_index=True)[1]]:
                self.divide(tuple(pairs[edge[index]].tolist()), feet[index, None])

    def _link(self, a: int, b: int, tags: list[int]) -> None:
        if a != b:
            self.edges.setdefault((min(a, b), max(a, b)), []).extend(tags)

    def _reroute(self, pair: Pair, through: Sequence[int]) -> None:
        tags = self.edges.pop(pair)
        for a, b in pairwise([pair[0], *through, pair[1]]):
            self._link(a, b, tags)

    def _bend_to_near_points(self) -> bool:
        pairs = self.pairs
        tree = shapely.STRtree(shapely.linestrings(self.points[pairs]))
        point, edge = tree.query(shapely.points(self.points), "dwithin", SNAP)
        ends = self.points[pairs[edge]]
        to_ends = norm(ends - self.points[point, None])
        between = to_ends.max(axis=1) < norm(ends[:, 1] - ends[:, 0]) - 1e-9
        for index in np.unique(edge[between]):
            mine = between & (edge == index)
            order = np.argsort(to_ends[mine, 0] ** 2 - to_ends[mine, 1] ** 2)
            self._reroute(tuple(pairs[index].tolist()), point[mine][order].tolist())
        return bool(between.any())

    def _add_crossings(self) -> bool:
        lines = shapely.linestrings(self.points[self.pairs])
        a, b = shapely.STRtree(lines).query(lines, "crosses")
        if len(a):
            crossings, _ = _merged(shapely.get_coordinates(shapely.intersection(lines[a], lines[b])))
            self.points = np.concatenate([self.points, crossings])
        return bool(len(a))


def _merged(points: Floats) -> tuple[Floats, Ints]:
    """The points that are not close to an earlier one, and which of those stands for each point."""
    owners = np.full(len(points), -1)
    for index, near in enumerate(KDTree(points).query_ball_point(points, SNAP)):
        if owners[index] < 0:
            owners[[other for other in near if owners[other] < 0]] = index
    kept, numbers = np.unique(owners, return_inverse=True)
    return points[kept], numbers
