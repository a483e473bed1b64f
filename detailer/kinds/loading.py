"""The load cases and combinations of a plate's ordinary loads, and the blast on it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from shapely import Geometry, Polygon

from detailer.codes import combinations
from detailer.codes.combinations import PERMANENT, Variable
from detailer.design.extent import carrying, small_holes
from detailer.design.patterns import arrangements
from detailer.design.rules import Rules
from detailer.geometry.arrays import Floats
from detailer.model.forces import COMPONENTS, PlateForces
from detailer.model.loads import AreaLoad, Combination, LineLoad, Load, LoadCase, PlateLoad, PointLoad, Weight
from detailer.model.plate import Opening, Plate
from detailer.model.spec import Action

GRAVITY = Weight((0.0, 0.0, -1.0))


@dataclass
class Loading:
    cases: list[LoadCase] = field(default_factory=list)
    combinations: list[Combination] = field(default_factory=list)
    variables: list[Variable] = field(default_factory=list)
    """With every span loaded."""


def footprint(load: Load) -> Geometry | None:
    """Where a load acts, unless it covers the plate."""
    match load:
        case LineLoad():
            return shapely.LineString([load.start, load.end])
        case PointLoad():
            return load.footprint
        case AreaLoad():
            return load.region
    return None


def size_of(load: PlateLoad) -> float:
    return load.pressure if isinstance(load, AreaLoad) else load.intensity if isinstance(load, LineLoad) else load.force


def _within(load: PlateLoad, area: Geometry) -> list[PlateLoad]:
    """The part of a load that lies in an area."""
    if isinstance(load, AreaLoad):
        region = area if load.region is None else area.intersection(load.region)
        return [replace(load, region=part) for part in shapely.get_parts(region) if part.area > 1]
    if isinstance(load, PointLoad):
        return [load] if area.intersects(load.footprint.centroid) else []
    parts = shapely.get_parts(area.intersection(footprint(load)))
    return [replace(load, start=part.coords[0], end=part.coords[-1]) for part in parts if part.length > 1]


def case_of(action: Action, actions: Sequence[Action]) -> str:
    """The name of the load case that one of the actions belongs to."""
    if action.kind == "permanent":
        return PERMANENT
    categories = {each.category for each in actions if each.kind == "imposed"}
    symbol = "S" if action.kind == "snow" else "Q" if len(categories) == 1 else f"Q_{action.category}"
    return symbol + "_up" * (size_of(action.load) < 0)


def ordinary(rules: Rules, actions: Sequence[Action], consequence: str) -> Loading:
    """Own weight and the given loads. Imposed loads are also arranged span by span, and up and down apart."""
    permanent = [action.load for action in actions if action.kind == "permanent"]
    loading = Loading([LoadCase(PERMANENT, (GRAVITY, *permanent))])
    variable: dict[tuple[str, str], list[PlateLoad]] = defaultdict(list)
    for action in (action for action in actions if action.kind != "permanent"):
        variable[case_of(action, actions), action.category or "snow"].append(action.load)
    areas = arrangements(rules.plate) if any(action.kind == "imposed" for action in actions) else []
    uplift = bool(areas) or rules.plate.wall or any(size_of(action.load) < 0 for action in actions)
    for number, area in enumerate([None, *areas]):
        variables = []
        for (symbol, category), loads in variable.items():
            arranged = area is not None and category != "snow"
            name = f"{symbol}{number}" if arranged else symbol
            if arranged or area is None:
                parts = [part for load in loads for part in _within(load, area)] if arranged else loads
                loading.cases.append(LoadCase(name, tuple(parts)))
            variables.append(Variable(name, category, (name,), upward=size_of(loads[0]) < 0))
        loading.variables = loading.variables or variables
        made = combinations.ordinary(variables, consequence, uplift, rules.parameters)
        names = {combination.name for combination in loading.combinations}
        loading.combinations += [combination for combination in made if combination.name not in names]
    return loading


def no_forces(combined: Sequence[Combination], region: Polygon) -> PlateForces:
    def at(points: Floats) -> Floats:
        return np.zeros((len(combined), np.size(points) // 2, len(COMPONENTS)))

    return PlateForces(tuple(combined), at, (), region)


def with_local_loads(forces: PlateForces, loading: Loading, actions: Sequence[Action]) -> PlateForces:
    """The forces of the plate that the actions are on, told where its concentrated loads act."""
    points: dict[bytes, tuple[Geometry, Floats]] = {}
    for case in loading.cases:
        factors = np.array([combination.factors.get(case.name, 0.0) for combination in forces.combinations])
        for load in (load for load in case.loads if isinstance(load, PointLoad)):
            before = points.get(load.footprint.wkb, (None, 0.0))[1]
            points[load.footprint.wkb] = load.footprint, before + load.force * factors
    places = [footprint(action.load) for action in actions]
    concentrated = tuple(place.buffer(1) for place in places if place is not None)
    return replace(forces, concentrated=concentrated, punches=tuple(points.values()))


def pressure_on(
    rules: Rules, pressure: float, door_factor: float, region: Polygon | None = None
) -> tuple[PlateLoad, ...]:
    """A pressure on the concrete, and what doors, hatches and valves hand on to their edges.

    `region` is the mid-plane that is analysed, if that does not end at the plate's support lines.
    """
    region = region or carrying(rules)
    edges = [load for each in rules.openings for load in on_opening(rules, each, pressure, door_factor, region)]
    return (AreaLoad(rules.plate.id, pressure), *edges)


def on_opening(rules: Rules, opening: Opening, pressure: float, factor: float, region: Polygon) -> list[PlateLoad]:
    """What a door, hatch or valve hands on to its edges, beside the pressure on the whole region."""
    # A hole that is not in the analysis has the pressure itself on it already.
    force = (
        (factor - (opening in small_holes(rules) or opening in rules.described.sleeves))
        * pressure
        * opening.polygon.area
    )
    return _on_edges(rules.plate, region, opening.polygon, force) if force and opening.kind != "hole" else []


def _on_edges(plate: Plate, region: Polygon, opening: Geometry, force: float) -> list[PlateLoad]:
    """Evenly round the edges that can carry it. A side that lies in a support hands its share to the support."""
    edges = opening.exterior.intersection(region.buffer(0.5))
    in_support = opening.exterior.difference(edges).intersection(plate.outline.difference(plate.span).buffer(0.5))
    intensity = force / max(edges.length + in_support.length, 1.0)
    points = [list(part.coords) for part in shapely.get_parts(edges) if part.length > 1]
    return [LineLoad(plate.id, intensity, a, b) for line in points for a, b in zip(line, line[1:], strict=False)]
