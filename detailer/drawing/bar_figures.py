"""The dimensions that place one group of bars in a plan or an elevation."""

from functools import cached_property

import numpy as np
import shapely

from detailer.drawing.datums import Datums
from detailer.drawing.placing import square_to
from detailer.drawing.plan_groups import PlanGroup
from detailer.geometry.arrays import Floats, norm
from detailer.model.plate import Plate

_BY_EDGE = 450.0
"""A bar this near to an edge lies as the edge's detail shows."""
_AT_FACE, _CENTRED = 15.0, 30.0
"""The mm by which a bar may miss a face, or a diagonal's middle its corner, and need no figure."""
_BY_CORNER = 200.0
"""A diagonal within this lies as near to its corner as the other bars let it."""
_CORNER = 0.3
"""Radians. The facets of an arch turn less."""
_OFFSETS = (3.5, -3.5, 8.0, -8.0, 12.0, -12.0)


class BarFigures:
    """Chooses which figures a group needs, and has the datums draw them."""

    def __init__(self, plate: Plate, datums: Datums) -> None:
        self.plate, self.datums = plate, datums

    @cached_property
    def _corners(self) -> Floats:
        """On paper. A round hole has none."""
        shapes = [self.plate.outline, *(hole.polygon for hole in self.plate.openings if not hole.diameter)]
        return self.datums.canvas.paper(shapely.get_coordinates(shapes))

    def row(self, row: PlanGroup, i: int, span: Floats, sets_out: bool) -> None:
        """Bar i is the one that is drawn, and `span` the ends of the range line."""
        group, square = row.group, row.parallel and np.abs(row.along).max() >= 0.9999
        stands_out = group.role == "dowel" or (group.role == "starter" and not group.mandrel)
        measured = stands_out and self._standing_out(row, i)
        if not square:
            if group.role in ("dowel", "starter"):
                self._from_corner(row)
            return
        if group.role == "additional" or (stands_out and not measured):
            self._ends(row, i, 15)
        if group.role in ("additional", "dowel") or (group.role == "starter" and len(row.ends) > 1) or sets_out:
            self.datums.locate(span, row.across)
        elif group.role in ("loop", "corner", "starter"):
            # They are tied to the main bars, so a row that starts at the first of those needs no figure.
            self.datums.locate(span, row.across, near=max(group.spacing, default=_BY_EDGE) + 20)

    def trimmers(self, row: PlanGroup, i: int) -> None:
        if row.group.role == "diagonal":
            self._off_centre(row.ends[i], row.along)
        elif np.abs(row.along).max() > 0.9999:
            self._ends(row, i, 40)
            if row.group.role == "jamb":
                half = float(np.ptp(row.reach[i])) / 2
                self.datums.locate_aside(row.ends[[0, -1]].mean(axis=1), row.across, _BY_EDGE, half)

    def _ends(self, row: PlanGroup, i: int, slack: float) -> None:
        """Along bar i, unless it stops within `slack` mm of the cover, or at the face of an adjoining plate."""
        plate, tips = self.plate, shapely.points(row.ends[i] * row.scale)
        if not plate.jointed or (shapely.distance(tips, plate.clear.boundary) > _AT_FACE).all():
            self.datums.locate(row.ends[i], row.along, least=plate.materials.cover + slack)

    def _standing_out(self, row: PlanGroup, i: int) -> bool:
        """How far a bar reaches out of the concrete, which is how deep its hole is drilled. False if it does not."""
        ends = row.ends[i] * row.scale
        out, rim = ~shapely.intersects_xy(self.plate.outline, *ends.T), self.plate.outline.boundary
        crossings = shapely.get_coordinates(shapely.intersection(shapely.linestrings(ends), rim))
        if out.sum() != 1 or len(crossings) != 1:
            return False
        tip, face = row.ends[i, out.argmax()], crossings[0] / row.scale
        self.datums.beside(face, tip, (tip - face) / norm(tip - face), _OFFSETS)
        return True

    def _from_corner(self, row: PlanGroup) -> None:
        """On a skew or curved edge the first bar is measured along it, from the nearest corner."""
        edges, rim = self.plate.edges, self.plate.outline.boundary
        corners = [edge.start for k, edge in enumerate(edges) if abs(edges[k - 1].turn_to(edge)) > _CORNER]
        ways = shapely.shortest_line(rim, shapely.linestrings(row.ends[[0, -1]] * row.scale))
        feet = shapely.get_coordinates(ways[shapely.length(ways) < _BY_EDGE])[::2]
        if corners and len(feet):
            apart = norm(feet[:, None] - corners)
            foot, corner = np.unravel_index(apart.argmin(), apart.shape)
            start, end = np.array(corners[corner]) / row.scale, feet[foot] / row.scale
            if apart.min() > 1:
                self.datums.beside(start, end, (end - start) / norm(end - start), _OFFSETS)

    def _off_centre(self, ends: Floats, along: Floats) -> None:
        """A diagonal that is not centred on its corner, or not close to it, is measured from that corner."""
        corners, paper = self._corners, self.datums.canvas.paper
        reach, aside = (corners - ends[0]) @ along, (corners - ends[0]) @ square_to(along)
        half = float(norm(ends[1] - ends[0])) / 2
        off = np.abs(reach - half)
        k = int(np.where(off < half, np.abs(aside) + 0.02 * off, np.inf).argmin())
        if abs(aside[k]) > paper(_BY_EDGE) or off[k] >= half:
            return
        if abs(aside[k]) > paper(_BY_CORNER):
            self.datums.beside(corners[k], ends[0] + reach[k] * along, square_to(along), [0.0])
        if off[k] > paper(_CENTRED):
            offsets = np.array([-3.5, -8, 5]) * np.sign(aside[k])
            self.datums.beside(corners[k], ends[int(reach[k] < half)], along, offsets.tolist())
