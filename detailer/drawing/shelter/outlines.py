"""The concrete in a view of one plate of a shelter, with the plates that it meets."""

from collections.abc import Mapping

import numpy as np
import shapely

from detailer.drawing.placing import reading, square_to
from detailer.drawing.plan_concrete import PlanConcrete
from detailer.drawing.references import pointing_to
from detailer.geometry.arrays import Floats


class PlateConcrete(PlanConcrete):
    """A plate of a shelter, which is measured from the faces of the plates that it meets."""

    def outline(self) -> shapely.Geometry:
        """The floor runs on under a door."""
        plate = self.plate
        if not plate.wall:
            return plate.concrete
        left, bottom, right, _ = plate.outline.bounds
        return plate.concrete.union(shapely.box(left, bottom, right, 0)).simplify(0.01)

    def datums(self) -> list[Floats]:
        """With the faces of the other plates."""
        shapes = [self.plate.clear, *(support.footprint for support in self.plate.line_supports)]
        rings = [self.canvas.paper(ring.coords) for ring in shapely.get_rings(shapely.get_parts(shapes))]
        return [*super().datums(), *(ring[i : i + 2] for ring in rings for i in range(len(ring) - 1))]

    def corners(self, axis: int) -> list[float]:
        plate = self.plate
        if plate.wall:
            return self.seen(plate.clear.bounds[axis::2], axis)
        square = all(np.abs(edge.tangent).max() > 0.9999 for edge in plate.edges)
        points = shapely.get_coordinates([plate.clear, plate.outline] if square else [plate.clear])
        return self.seen(points[:, axis].tolist(), axis)

    def levels(self) -> list[float]:
        return [0.0, self.plate.clear.bounds[3]]

    def name_supports(self, details: Mapping[str, str]) -> None:
        """Each plate that this one meets, and the detail of that joint."""
        plate = self.plate
        edges = {edge.name: edge for edge in sorted(plate.edges, key=lambda e: e.length) if edge.kind != "free"}
        lines = [(edge.name, edge.line, -edge.inward, 0.0) for edge in edges.values()]
        for support in plate.line_supports:
            side = square_to(reading(np.subtract(support.end, support.start)))
            lines.append((support.name, shapely.LineString([support.start, support.end]), side, support.width / 2))
        for name, line, side, offset in lines:
            self.name_line(pointing_to(self.words.plate(name), details.get(name, "")), line, side, offset)
