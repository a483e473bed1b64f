"""A table as it lies on one plate, in our signs and axes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from detailer.geometry.arrays import Floats
from detailer.kinds.imported.cells import Cells
from detailer.kinds.imported.coverage import Coverage, cover
from detailer.kinds.imported.field import TableField
from detailer.kinds.imported.placing import displacement, place
from detailer.kinds.imported.signs import AxesRegion, Balance, balance_of, parts_of, to_plate
from detailer.model.errors import InputError
from detailer.model.forces import NX, VX, VY
from detailer.model.imported import ForceTable
from detailer.model.plate import Plate

_SAMPLES = 3000


@dataclass(frozen=True, eq=False)
class PlateTable:
    table: ForceTable
    plate: Plate
    coverage: Coverage
    field: TableField
    samples: Cells
    """Cells all over the plate, in whose centres the table is at its truest."""
    parts: list[tuple[AxesRegion, Balance]]
    low: Floats
    """(combination, place, 8)."""
    high: Floats
    displacement: Floats
    """What `origin` seems to lack."""

    @cached_property
    def membrane(self) -> bool:
        """A model of plates in bending alone writes zeros."""
        return bool(self.low[..., NX:].any() or self.high[..., NX:].any())


def read(table: ForceTable, plate: Plate, region: Polygon) -> PlateTable:
    """Raises InputError unless every combination has forces all over the plate."""
    rows, points = place(table, plate)
    low, high = (np.array([getattr(c, end)[rows] for c in table.combinations]) for end in ("low", "high"))
    absent = np.isnan(low).any(axis=2)
    wanted = ~absent.all(axis=0) & shapely.contains_xy(region.buffer(1), *points.T)
    if short := [(c.name, gaps) for c, gaps in zip(table.combinations, absent & wanted, strict=True) if gaps.any()]:
        (name, gaps), others = short[0], f" So do {len(short) - 1} more combinations." * (len(short) > 1)
        x, y = points[gaps][0]
        raise InputError(
            f"covers only part of {plate.id} in {name}: it lacks {gaps.sum()} of {wanted.sum()} points, the first at "
            f"x = {x:.0f}, y = {y:.0f}.{others} Export every combination for the whole plate."
        )
    kept = ~absent.any(axis=0)
    rows, points, low, high = rows[kept], points[kept], low[:, kept], high[:, kept]
    coverage = cover(plate, region, table.places, points, table.places.pieces[rows])
    field = TableField(plate, coverage.cells, np.hstack(list(high[..., VX : VY + 1])))
    samples = field.cells[shapely.contains_xy(coverage.needed, *field.cells.centres.T)]
    if len(samples.nodes) < 4:
        raise InputError(f"has too few points between the supports of {plate.id}. Export a finer mesh or grid.")
    samples = samples[np.random.default_rng(0).permutation(len(samples.nodes)) < _SAMPLES]
    middle, radius, parts = (high + low) / 2, (high - low) / 2, []
    for part in parts_of(table, plate.id, table.places.surfaces[rows]):
        parts.append((part, balance_of(part, samples, middle, table.tension)))
    for part, balance in parts:
        matrix = to_plate(part, balance)
        middle[:, part.places] = middle[:, part.places] @ matrix
        radius[:, part.places] = radius[:, part.places] @ np.abs(matrix)
    parts = [each for each in parts if each[0].places[samples.nodes[:, 0]].any()]
    off = displacement(table, plate, region, points)
    return PlateTable(table, plate, coverage, field, samples, parts, middle - radius, middle + radius, off)
