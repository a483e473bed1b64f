"""A plate's choices as JSON, which an issue keeps, and back again for a plate that may have changed since."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from detailer.layout.choices import EdgeKey, EdgeStep, EndBar, PlateChoices, TrimStep, Zone
from detailer.layout.plate_layout import PlateLayout
from detailer.model.bars import Spaced
from detailer.model.plate import Layer, Plate

Record = Mapping[str, Any]


def _edge_names(plate: Plate) -> Iterator[tuple[EdgeKey, str]]:
    """Names that outlast a new or a moved opening, as the indices of the edges do not."""
    seen = Counter[str]()
    for index, chain in enumerate(plate.chains):
        seen[name := f"{chain.kind} {chain.name}"] += 1
        for axis in (0, 1):
            yield (index, axis), f"{name} {seen[name]} {axis}"


def record_of(layout: PlateLayout) -> dict[str, Any]:
    """With the plate's origin, it still finds its places when an edge has moved that."""
    plate, choices = layout.plate, layout.choices
    edges = {name: choices.edges[key] for key, name in _edge_names(plate) if key in choices.edges}
    return {
        "origin": [float(at) for at in plate.frame.origin],
        "outermost": choices.outermost,
        "link": layout.layers.link,
        "lines": [float(layout.lines(axis, choices.spacing(axis))[1]) for axis in (0, 1)],
        "base": {layer.value: [bars.diameter, bars.spacing] for layer, bars in choices.base.items()},
        "bands": {layer.value: [[z.diameter, *z.box] for z in zones] for layer, zones in choices.zones.items()},
        "edges": {
            name: {"bars": [bar._asdict() for bar in step.bars], "reach": step.reach, "parts": [*map(list, step.parts)]}
            for name, step in edges.items()
        },
        "lapping": list(choices.lapping),
        "sleeves": [[*key, step.count, step.diameter] for key, step in choices.sleeves.items()],
        "sides": [[*key, step.count, step.diameter, step.reach] for key, step in choices.trims.items()],
    }


def _shift(record: Record, plate: Plate) -> tuple[float, float]:
    x, y, _ = plate.frame.to_local(record["origin"]).round(6).tolist()
    return x, y


def base_of(record: Record) -> dict[Layer, Spaced]:
    return {layer: Spaced(*record["base"][layer.value]) for layer in Layer}


def choices_of(record: Record, plate: Plate) -> PlateChoices:
    """Edges that are new have no step in it. A record of the first release gives only the meshes."""
    (x, y), edges = _shift(record, plate), record.get("edges", {})
    zones = {
        Layer(name): tuple(Zone(size, (a + x, b + y, c + x, d + y)) for size, a, b, c, d in bands)
        for name, bands in record.get("bands", {}).items()
    }
    steps = {
        key: EdgeStep(tuple(EndBar(**bar) for bar in own["bars"]), own["reach"], tuple(map(tuple, own["parts"])))
        for key, name in _edge_names(plate)
        if (own := edges.get(name))
    }
    trims = {(name, axis): TrimStep(*step) for name, axis, *step in record.get("sides", ())}
    sleeves = {(name, axis): TrimStep(*step) for name, axis, *step in record.get("sleeves", ())}
    lapping = tuple(record.get("lapping", (0, 0)))
    return PlateChoices(record["outermost"], base_of(record), record["link"], zones, (), steps, trims, sleeves, lapping)


def lines_of(record: Record, plate: Plate) -> tuple[float, float] | None:
    """One line of each axis; None if the plate was too narrow for one."""
    (x, y), (first, second) = _shift(record, plate), record["lines"]
    return None if first is None or second is None else (first + y, second + x)
