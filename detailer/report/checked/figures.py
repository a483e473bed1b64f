"""A plate's utilisation maps and its bars as they were read, with the numbers of what fails."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from detailer.model.bars import BarGroup
from detailer.model.calculation import Grid, PlateCalculation
from detailer.model.check_ids import CheckId
from detailer.model.inspection import Inspection, Observation
from detailer.model.plate import FACES, Layer, Plate
from detailer.model.verdict import DrawingFinding
from detailer.report.checked.result import in_order
from detailer.report.checked.wording import CheckWording
from detailer.report.content import WIDTH, Bitmap, Colour, Figure, FigureText, Path, Shape
from detailer.report.plots import RED, UTILISATION, WHITE, Painter, PlateOnPaper

_BY_DIAMETER: dict[int, Colour] = {
    6: (150, 150, 150), 8: (86, 180, 233), 10: (0, 114, 178), 12: (0, 158, 115), 16: (230, 159, 0),
    20: (204, 121, 167), 25: (120, 60, 10), 32: (0, 0, 0),
}  # fmt: skip
"""No red, which is for failures. A diameter between these takes the colour of the next."""
_SHEAR = (
    CheckId.SHEAR_WITHOUT_LINKS, CheckId.SHEAR_WITH_LINKS, CheckId.SHEAR_STRUTS, CheckId.PUNCHING,
    CheckId.PUNCHING_AT_FACE, CheckId.PUNCHING_LIMIT, CheckId.PUNCHING_OUTSIDE_LINKS, CheckId.PUNCHING_LINKS,
)  # fmt: skip
_GAP, _TITLE, _TALLEST = 6.0, 5.0, 110.0
_TOGETHER = 4.0
"""mm on the page within which failures share a marker."""

Failures = Mapping[int, Observation]
"""By the number of each one's cloud."""


def plate_figures(
    plate: Plate, inspection: Inspection, failures: Sequence[DrawingFinding], w: CheckWording
) -> Iterator[Figure]:
    numbered = {f.number: seen for f, seen in zip(failures, in_order(inspection), strict=False) if f.number}
    own = {n: f for n, f in numbered.items() if f.at and (f.plate == plate.id or len(inspection.plates) == 1)}
    for maps in (maps for maps in inspection.maps if maps.plate == plate.id and maps.layers):
        yield _utilisation(plate, maps, own, w)
    yield _bars(plate, [group for group in inspection.groups if group.plate == plate.id], own, w)


def _utilisation(plate: Plate, maps: PlateCalculation, failures: Failures, w: CheckWording) -> Figure:
    """Each panel has the numbers of the checks that it shows."""
    panels: list[tuple[str, Grid]] = []
    shown: list[Failures] = []
    for layer, grid in maps.layers["utilisation"].items():
        key = layer.key(plate.wall)
        panels.append((w.layer(key, plate.id), grid))
        shown.append({n: f for n, f in failures.items() if f.id is CheckId.BENDING and f.layer == key})
    if cracks := list(maps.layers.get("cracks", {}).values()):
        widest = np.fmax.reduce(cracks)
        if np.nan_to_num(widest).any():
            panels.append((w.own("cracks"), widest))
            shown.append({n: f for n, f in failures.items() if f.id is CheckId.CRACK_WIDTH})
    if "concrete" in maps.shear:
        shear = maps.shear["concrete"]
        if "links" in maps.shear:
            shear = np.where(np.isnan(maps.shear["links"]), shear, maps.shear["links"])
        panels.append((w.own("shear"), shear))
        shown.append({n: f for n, f in failures.items() if f.id in _SHEAR})
    figure = Painter(plate, maps.borders, w).figure(w.own("map"), panels, UTILISATION)
    left, _, right, _ = plate.outline.bounds
    boxes = [shape.box for shape in figure.shapes if isinstance(shape, Bitmap)]
    markers = [
        shape
        for (x, y, width, _), own in zip(boxes, shown, strict=True)
        for shape in _markers(PlateOnPaper(plate, x, y, width / (right - left)), own)
    ]
    return replace(figure, shapes=(*figure.shapes, *markers))


def _bars(plate: Plate, groups: Sequence[BarGroup], failures: Failures, w: CheckWording) -> Figure:
    """A panel for each face that has bars, and one for the bars of neither."""
    faces = [face for face in (*FACES, None) if any(group.face == face for group in groups)] or [None]
    corners = np.reshape(plate.outline.bounds, (2, 2))
    flat = [plate.frame.to_local(group.paths)[..., :2] for group in groups]
    points = np.concatenate([corners, *(paths.reshape(-1, 2) for paths in flat)])
    low, high = points.min(axis=0), points.max(axis=0)
    across = min(len(faces), 2)
    slot = (WIDTH - _GAP * (across - 1)) / across
    scale = float(min((slot, _TALLEST) / (high - low)))
    pitch = _TITLE + float(high[1] - low[1]) * scale + 2
    shapes: list[Shape] = []
    for i, face in enumerate(faces):
        x, y = i % across * (slot + _GAP), i // across * pitch
        view = PlateOnPaper(
            plate, x + (corners[0, 0] - low[0]) * scale, y + _TITLE + (high[1] - corners[1, 1]) * scale, scale
        )
        side = face and plate.face_name(face)
        title = w.layer(side, plate.id) if side else w.own("other_bars") * (len(faces) > 1)
        shapes += [FigureText(x, y + _TITLE - 1.6, title), *view.lines]
        for group, paths in zip(groups, flat, strict=True):
            if group.face == face:
                shapes += _lines(group, np.stack(view.at(*paths.T), axis=-1).swapaxes(0, 1).tolist())
        other = {layer.key(plate.wall) for layer in Layer if layer.face != face}
        shapes += _markers(view, {n: f for n, f in failures.items() if len(faces) == 1 or f.layer not in other})
    top = math.ceil(len(faces) / across) * pitch
    for i, diameter in enumerate(sorted({group.diameter for group in groups})):
        shapes.append(Path(((i * 18, top + 2), (i * 18 + 6, top + 2)), _colour(diameter), 0.8))
        shapes.append(FigureText(i * 18 + 7, top + 2.8, f"Ø{diameter}", size=2.4))
    return Figure(w.own("as_read"), top + 5, tuple(shapes))


def _colour(diameter: int) -> Colour:
    return _BY_DIAMETER[min((size for size in _BY_DIAMETER if size >= diameter), default=32)]


def _lines(group: BarGroup, paths: list[list[list[float]]]) -> Iterator[Path]:
    """A bar that is seen end on is a dot."""
    weight = 0.1 if group.role in ("base", "mesh", "chair") else 0.28
    for path in paths:
        (x, y), points = path[0], tuple((x, y) for x, y in path)
        if all(math.dist(point, (x, y)) < 0.5 for point in points):
            yield Path(((x - 0.25, y), (x + 0.25, y)), _colour(group.diameter), 0.5)
        else:
            yield Path(points, _colour(group.diameter), weight)


def _markers(view: PlateOnPaper, failures: Failures) -> Iterator[Shape]:
    spots: dict[tuple[float, float], list[str]] = {}
    for number, finding in failures.items():
        if finding.at:
            at = view.at(*finding.at)
            near = next((spot for spot in spots if math.dist(spot, at) < _TOGETHER), at)
            spots.setdefault(near, []).append(str(number))
    for (x, y), numbers in spots.items():
        text = ", ".join(numbers[:3]) + "…" * (len(numbers) > 3)
        half = 0.65 * len(text) + 0.8
        outline = ((x, y), (x - 0.8, y - 1.2), (x - half, y - 1.2), (x - half, y - 4.4), (x + half, y - 4.4),
                   (x + half, y - 1.2), (x + 0.8, y - 1.2))  # fmt: skip
        yield Path(outline, RED, 0.3, WHITE, True)
        yield FigureText(x, y - 2.0, text, "middle", 2.4)
