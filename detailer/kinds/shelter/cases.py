"""The load cases of a shelter."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely import LineString, Polygon

from detailer.codes.combinations import PERMANENT, Variable
from detailer.codes.materials import CONCRETE_WEIGHT
from detailer.design.rules import Rules
from detailer.geometry.arrays import Vector
from detailer.kinds.loading import GRAVITY, case_of, footprint, on_opening, pressure_on, size_of
from detailer.model.loads import AreaLoad, LineLoad, Load, LoadCase, PlateLoad, Weight
from detailer.model.shelter import FLOOR, ROOF, Earth, ShelterSpec

EARTH = "E"
UNSHAKEN = "U"
"""Begins the name of a case whose loads the shock does not move."""
ON_ROOF, ON_FLOOR, ON_WALLS = "blast on the roof", "blast under the floor", "blast on the walls"
SIDEWAYS = "along x", "along y"
"""The own weight and the shaken permanent loads, acting along the plan's axes."""

STRIPS = 12
"""Of even pressure, that stand for the earth's linear one."""
SHORTEST_BEARING = 300.0
"""mm of wall over which a load outside its mid-plane is spread, at the least."""


def blast_on(spec: ShelterSpec, rules: Rules) -> float:
    """kN/m²."""
    above = rules.plate.id in spec.above_ground
    return rules.parameters[f"{spec.shelter_class.lower()}_blast" + "_above_ground" * above]


@dataclass(frozen=True)
class Unshaken:
    """A case of roof loads that the shock does not move."""

    name: str
    part_of: str
    """The case whose factor it has in the ordinary combinations."""
    upward: bool


class Cases:
    """A shelter's load cases and variable actions. `regions` are the mid-planes that are analysed, by plate."""

    def __init__(self, spec: ShelterSpec, rules: Mapping[str, Rules], regions: Mapping[str, Polygon]) -> None:
        self._spec, self._rules, self._regions = spec, rules, regions
        self.on_roof: list[Variable] = []
        self.on_floor: list[Variable] = []
        self.unshaken: list[Unshaken] = []
        loads = self._roof_loads()
        for action in spec.floor_actions:
            name = PERMANENT if action.kind == "permanent" else "Q_floor"
            loads.setdefault(name, []).append(action.load)
            self.on_floor += [Variable(name, action.category, (name,))] * (name != PERMANENT)
        loads[ON_ROOF] = list(self._blast(ROOF))
        loads[ON_FLOOR] = list(self._blast(FLOOR, -1.0)) if FLOOR in regions else []
        loads[ON_WALLS] = [load for wall in spec.walls for load in self._blast(wall.id)]
        loads[EARTH] = [load for earth in spec.earth for load in self._earth(earth)]
        loads[SIDEWAYS[0]], loads[SIDEWAYS[1]] = self._mass((1.0, 0.0, 0.0)), self._mass((0.0, 1.0, 0.0))
        self.all = [
            LoadCase(name, (*own, *(extra for load in own for extra in self._over_walls(load))))
            for name, own in loads.items()
        ]

    def _roof_loads(self) -> dict[str, list[Load]]:
        """The own weight and the roof's ordinary loads by case. It fills `on_roof` and `unshaken`."""
        spec = self._spec
        loads: dict[str, list[Load]] = {PERMANENT: [GRAVITY]}
        for action in spec.actions:
            name, upward = case_of(action, spec.actions), size_of(action.load) < 0
            if name not in loads:
                loads[name] = []
                self.on_roof.append(Variable(name, action.category or "snow", (name,), upward))
            if not spec.shakes(action):
                whole, name = name, f"{UNSHAKEN}_{name}" + "_up" * (upward and name == PERMANENT)
                if name not in loads:
                    loads[name] = []
                    self.unshaken.append(Unshaken(name, whole, upward))
            loads[name].append(action.load)
        return loads

    def _blast(self, plate: str, sign: float = 1.0) -> tuple[PlateLoad, ...]:
        rules = self._rules[plate]
        pressure = sign * blast_on(self._spec, rules) / 1e3
        return pressure_on(rules, pressure, rules.parameters["door_factor"], self._regions[plate])

    def _earth(self, earth: Earth) -> Iterator[PlateLoad]:
        rules, region = self._rules[earth.wall], self._regions[earth.wall]
        left, foot, right, top = region.bounds

        def pressure(y: float) -> float:
            return float(np.interp(y, (0, self._spec.height), (earth.bottom, earth.top)))

        levels = sorted({foot, *np.linspace(0, self._spec.height, STRIPS + 1).tolist(), top})
        for low, high in pairwise((foot, top) if earth.bottom == earth.top else levels):
            yield AreaLoad(earth.wall, pressure((low + high) / 2), shapely.box(left, low, right, high))
        for opening in rules.openings:
            yield from on_opening(rules, opening, pressure(opening.polygon.centroid.y), 1.0, region)

    def _mass(self, direction: Vector) -> list[Load]:
        """The concrete and the shaken permanent loads. A door weighs as much as the concrete in its place."""
        spec = self._spec
        permanent = [a.load for a in (*spec.actions, *spec.floor_actions) if a.kind == "permanent" and spec.shakes(a)]
        carried = [part for load in permanent if size_of(load) > 0 for part in (load, *self._over_walls(load))]
        loads: list[Load] = [Weight(direction, tuple(carried))]
        for plate in (*spec.walls, *spec.partitions):
            pressure = -float(plate.frame.axes[2] @ direction) * plate.thickness * CONCRETE_WEIGHT
            for opening in plate.openings if abs(pressure) > 1e-9 else ():
                loads += on_opening(self._rules[plate.id], opening, pressure, 1.0, self._regions[plate.id])
        return loads

    def _over_walls(self, load: Load) -> Iterator[LineLoad]:
        """The part of a roof load that is outside the walls' mid-planes, put on them so that the footings get it."""
        spec = self._spec
        if not isinstance(load, AreaLoad | LineLoad) or load.plate != ROOF:
            return
        place = spec.roof.outline if (own := footprint(load)) is None else own
        if isinstance(load, LineLoad):  # One that follows a mid-plane is in the analysis.
            place = place.difference(spec.extents[ROOF].buffer(0.1, join_style="mitre"))
        outer = {edge.name: edge for edge in spec.roof.edges}
        for wall in spec.walls:
            left, _, right, _ = spec.extents[wall.id].bounds
            middle = LineString(wall.frame.to_global([(left, 0, 0), (right, 0, 0)])[:, :2])
            part = place.intersection(Polygon([*middle.coords, outer[wall.id].end, outer[wall.id].start]))
            amount = part.area if isinstance(load, AreaLoad) else part.length
            if amount > 1:
                along = shapely.line_locate_point(middle, shapely.points(shapely.get_coordinates(part)))
                more = max(SHORTEST_BEARING - float(np.ptp(along)), 0) / 2
                low, high = max(along.min() - more, 0), min(along.max() + more, middle.length)
                start, end = (middle.interpolate(at).coords[0] for at in (low, high))
                yield LineLoad(ROOF, float(size_of(load) * amount / (high - low)), start, end)
