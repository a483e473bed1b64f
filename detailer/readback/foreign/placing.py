"""Finds a mapped view in its drawing, and takes it into the plate's own axes."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path

import numpy as np
import shapely

from detailer.geometry.arrays import Floats
from detailer.inputs.dxf import Picture, Scan
from detailer.model.errors import InputError
from detailer.model.mapping import MappedView
from detailer.model.plate import Plate
from detailer.readback.concrete import lines_of, origin_of
from detailer.readback.views import DrawingView, Item

TOLERANCE = 25.0
"""mm by which another office's outline may differ from the project's."""
_UNITS = {1.0: "mm", 1000.0: "m", 10.0: "cm"}


def matching(items: Iterable[Item], patterns: Sequence[str]) -> list[Item]:
    """The items whose layers match one of the patterns."""
    return [item for item in items if matches(item.layer, patterns)]


def matches(layer: str, patterns: Sequence[str]) -> bool:
    """Whether a layer matches a pattern. Only * and ? are wild: a layer's name may well have brackets."""
    return any(fnmatchcase(layer.lower(), pattern.lower().replace("[", "[[]")) for pattern in patterns)


@dataclass(frozen=True, eq=False)
class PlacedView:
    """A mapped view of another office's drawing, in the axes of its plate."""

    mapped: MappedView
    plate: Plate
    scan: Scan
    view: DrawingView
    """The whole of model space."""
    found: bool
    """Whether the plate's outline is drawn where the mapping says."""

    @cached_property
    def region(self) -> shapely.Geometry:
        """The plate's outline in the drawing."""
        return shapely.transform(self.plate.outline, lambda points: points @ self.view.back[:2] + self.view.back[2])


def placed(path: Path, scan: Scan, mapped: MappedView, plate: Plate) -> PlacedView:
    """Finds a mapped view in its drawing."""
    _require_layers(path, scan, mapped)
    patterns = mapped.concrete or ("*",)
    lines = lines_of(matching(scan.model.strokes, patterns), matching(scan.model.discs, patterns))
    shapely.prepare(lines)
    units = [mapped.unit] if mapped.unit else list(dict.fromkeys([scan.unit or 1.0, *_UNITS]))
    shares = [_drawn_share(plate, lines, _back(mapped, unit), unit) for unit in units]
    unit, found = units[int(np.argmax(shares))], max(shares) > 0.6
    if not found and (mapped.concrete or not mapped.unit):
        raise InputError(f"{path}: {mapped.key}: {_not_found(mapped, plate, lines, units)}")
    back, picture = _back(mapped, unit), Picture()
    turn = np.linalg.inv(back[:2])
    picture.add(scan.model, np.vstack([turn, -back[2] @ turn]))
    near = [t.height for t in picture.writings if plate.outline.distance(shapely.Point(t.at)) < 2000 and t.height > 0]
    scale = float(np.clip(np.median(near) / 2.5, 5, 200)) if near else 50.0
    return PlacedView(mapped, plate, scan, DrawingView(path, picture, scale, mapped.key, back=back), found)


def _back(mapped: MappedView, unit: float) -> Floats:
    c, s = math.cos(math.radians(mapped.angle)), math.sin(math.radians(mapped.angle))
    axes = np.array([(c, s), (-s, c)]) * [[-1 if mapped.mirrored else 1], [1]]
    return np.vstack([axes / unit, mapped.origin])


def _drawn_share(plate: Plate, lines: shapely.Geometry, back: Floats, unit: float) -> float:
    points = shapely.line_interpolate_point(plate.outline.exterior, np.arange(0.5, 60) / 60, normalized=True)
    seen = shapely.points(shapely.get_coordinates(points) @ back[:2] + back[2])
    return float(shapely.dwithin(lines, seen, TOLERANCE / unit).mean())


def _not_found(mapped: MappedView, plate: Plate, lines: shapely.Geometry, units: Sequence[float]) -> str:
    problem = f"the outline of {plate.id} is not drawn with its origin at {mapped.origin[0]:g}, {mapped.origin[1]:g}."
    for unit in dict.fromkeys([*units, *_UNITS]):
        back = _back(mapped, unit)
        turned = shapely.transform(plate.outline, lambda points, back=back, unit=unit: points @ back[:2] * unit)
        origin = origin_of(shapely.transform(lines, lambda points, unit=unit: points * unit), turned)
        if origin is not None and _drawn_share(plate, lines, np.vstack([back[:2], origin / unit]), unit) > 0.9:
            x, y = (origin / unit).round(4) + 0.0
            return (
                f"{problem} One like it is at `origin = [{x:.10g}, {y:.10g}]`, in {_UNITS.get(unit, 'inches or feet')}."
            )
    return (
        f"{problem} Correct `origin`, `angle` or `mirrored`. If the drawing has no outline of its own, give its `unit` "
        "and leave out `concrete`."
    )


def _require_layers(path: Path, scan: Scan, mapped: MappedView) -> None:
    model = scan.model
    used = {item.layer for items in (model.strokes, model.discs, model.writings, model.measures) for item in items}
    for name in (*(name for name, _ in mapped.bars), *mapped.ranges, *mapped.texts, *mapped.concrete):
        if off := [layer for layer in scan.switched_off if matches(layer, [name]) and name != "*"]:
            raise InputError(f"{path}: {mapped.key}: the layer {off[0]} is off or frozen. Turn it on, and save.")
        if not any(matches(layer, [name]) for layer in (*used, *scan.layers)):
            raise InputError(
                f'{path}: {mapped.key}: the drawing has no layer "{name}". Give one of {", ".join(sorted(used)[:60])}.'
            )
