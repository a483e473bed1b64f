"""What called for the bars of cast-in-place plates. A finding has one place, so the maps tell of the rest."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np
import shapely

from detailer.export.viewer.reasons import Reason, among
from detailer.geometry.arrays import Floats, Mask, Point
from detailer.model.bars import MAIN, BarGroup
from detailer.model.calculation import Grid
from detailer.model.check_ids import CheckId
from detailer.model.element import Element
from detailer.model.plate import FACES, Chain, Layer, Plate

_BESIDE = 150.0
"""mm to each side of a single bar in which it counts."""
_ON_RATIO = CheckId.SHEAR_WITHOUT_LINKS, CheckId.PUNCHING, CheckId.PUNCHING_LIMIT, CheckId.PUNCHING_OUTSIDE_LINKS
"""The checks of concrete whose resistance grows with the main steel."""
_JOINT_MOMENTS = CheckId.JOINT_CLOSING, CheckId.JOINT_OPENING, CheckId.JOINT_FACE


def plate_reasons(element: Element) -> list[Iterator[Reason]]:
    """For each group of bars."""
    plates = {plate.id: PlateReasons(element, plate) for plate in element.plates}
    return [plates[group.plate](group) for group in element.groups]


class PlateReasons:
    def __init__(self, element: Element, plate: Plate) -> None:
        self.element, self.plate = element, plate
        self.findings = [finding for finding in element.findings if finding.plate == plate.id]
        self.linked = any(finding.id is CheckId.SHEAR_WITH_LINKS for finding in self.findings)
        calculated = element.calculation.plates if element.calculation else ()
        self.maps = next((each for each in calculated if each.plate == plate.id), None)
        self.centres = [(b[1:] + b[:-1]) / 2 for b in self.maps.borders] if self.maps else [np.zeros(0)] * 2
        self.base = {note.layer: 1000 * note.base.area for note in element.basis.layers if note.plate == plate.id}
        self._stiffening = cache(lambda layer, base: list(self._stiffened(layer, base)))
        self._inwards = [[side.inward.tolist() for side in chain.sides] for chain in plate.chains]

    def __call__(self, group: BarGroup) -> Iterator[Reason]:
        paths = self.plate.frame.to_local(group.paths)[..., :2]
        if group.role in MAIN:
            yield from self._main(group, paths)
        elif group.role in ("jamb", "edge"):
            yield from self._trim(group, paths)
        elif group.role == "sleeve":
            yield from self._sleeve(group, paths)
        elif group.role == "diagonal":
            yield from among(self.findings, CheckId.DIAGONAL_LENGTH)
        elif group.role == "link":
            yield from self._links(group, paths)
        elif group.role in ("loop", "corner", "starter", "dowel"):
            yield from self._at_edge(group, paths)

    def _main(self, group: BarGroup, paths: Floats) -> Iterator[Reason]:
        boxes = _boxes(paths, max(group.spacing, default=2 * _BESIDE) / 2)
        for layer in _layers(group, paths):
            key, base = layer.key(self.plate.wall), group.role == "base"
            yield from (bending := list(self._bending(layer, boxes, added=not base)))
            yield from self._mapped(CheckId.CRACK_WIDTH, self._grid("cracks", layer), boxes, key)
            least = among(self.findings, CheckId.LEAST_STEEL, layer=key)
            bent = any(each.steel for each in bending)
            yield from (each for each in least if not bent or each.finding.demand > self.base.get(layer, 0.0))
            rules = [*among(self.findings, CheckId.ANCHORED_AT_SUPPORTS, layer=key)]
            rules += among(self.findings, CheckId.BAR_SPACING, CheckId.LAP_LENGTH, layer=key, sizing=False)
            yield from (each for each in rules if base or _inside(each.finding.at, boxes))
            yield from (each for each in self._stiffening(layer, base) if _inside(each.finding.at, boxes))

    def _stiffened(self, layer: Layer, base: bool) -> Iterator[Reason]:
        """Deflection and the concrete's shear, where this layer is in tension.

        Shear calls for no main steel in a shelter, nor beside links, which start just where the concrete is used up.
        """
        own, other = self._grid("moment", layer), self._grid("moment", layer.opposite)
        spared = base or self.element.basis.shelter or self.linked
        for each in among(self.findings, CheckId.DEFLECTION, *_ON_RATIO):
            if each.finding.at and own is not None and other is not None:
                i, j = (
                    np.abs(centres - at).argmin() for centres, at in zip(self.centres, each.finding.at, strict=True)
                )
                if np.nan_to_num(own[i, j]) > np.nan_to_num(other[i, j]):
                    yield replace(each, sizing=each.finding.kind == "service" or not spared)

    def _bending(self, layer: Layer, boxes: Floats, added: bool) -> Iterator[Reason]:
        key, required = layer.key(self.plate.wall), self._grid("required", layer)
        for each in self._mapped(CheckId.BENDING, self._grid("utilisation", layer), boxes, key):
            most = self._peak(required, boxes) if added else None
            base = self.base.get(layer, 0.0)
            yield replace(each, steel=(most[0], base)) if most and most[0] > base else each

    def _trim(self, group: BarGroup, paths: Floats) -> Iterator[Reason]:
        """A rule places them. They are sized by bending only where the base mesh alone would not do."""
        chain = self._nearest(paths.mean(axis=1), paths[0, 1] - paths[0, 0], along=True)
        if group.role == "edge" and chain and chain.joint:
            yield from among(self.findings, CheckId.BARS_ALONG_CORNER)
            return
        yield from among(self.findings, CheckId.EDGE_BARS)
        yield from self._bending_beside(group, paths)

    def _sleeve(self, group: BarGroup, paths: Floats) -> Iterator[Reason]:
        """They replace the bars that are cut. Of a bar that turns into another plate, the leg in this one counts."""
        yield from among(self.findings, CheckId.SLEEVE_BARS)
        yield from self._bending_beside(group, paths)

    def _bending_beside(self, group: BarGroup, paths: Floats) -> Iterator[Reason]:
        """For bars between the meshes."""
        for layer in _layers(group, paths):
            for each in self._bending(layer, _boxes(paths, _BESIDE), added=True):
                yield replace(each, sizing=each.steel is not None)

    def _links(self, group: BarGroup, paths: Floats) -> Iterator[Reason]:
        """The map does not tell shear from punching. Links round a column are its own, and the rest are shear's."""
        boxes = _boxes(paths[:, 1:2], max(group.spacing, default=_BESIDE))
        needs = [each.finding for each in among(self.findings, CheckId.SHEAR_WITH_LINKS, CheckId.PUNCHING_LINKS)]
        here = [finding for finding in needs if _inside(finding.at, boxes)]
        spots = shapely.multipoints(paths[:, 1])
        punched = any(spots.distance(column.footprint) < self.plate.thickness for column in self.plate.columns)
        for finding in here or (needs[-1:] if punched else needs[:1]):
            yield from self._mapped(finding.id, self.maps.shear.get("links") if self.maps else None, boxes)
        rules = among(self.findings, CheckId.LINK_DISTANCE, sizing=False)
        yield from (each for each in rules if _inside(each.finding.at, boxes))

    def _at_edge(self, group: BarGroup, paths: Floats) -> Iterator[Reason]:
        """Loops, corner bars, starters and dowels serve the edge or the floor that they stand at."""
        bar = paths[len(paths) // 2]
        legs = bar[1:] - bar[:-1]
        leg = legs[np.hypot(*legs.T).argmax()]
        if group.role == "starter":
            yield from among(self.findings, CheckId.FOOTING_STARTERS)
            yield from among(self.findings, CheckId.STARTER_LENGTH, sizing=False)
            if group.face is None and self.plate.line_supports:
                spots = shapely.multipoints(paths.mean(axis=1))
                floor = min(self.plate.line_supports, key=lambda each: spots.centroid.distance(each.footprint))
                yield from among(self.findings, CheckId.STARTER_PULL, part=floor.name)
                return
        chain = self._nearest((paths[:, 1:-1] if paths.shape[1] > 2 else paths).mean(axis=1), leg, along=False)
        if chain is None:
            return
        if group.role == "dowel":
            yield from among(self.findings, CheckId.ROCK_DOWELS, part=chain.name)
            yield from among(self.findings, CheckId.DOWEL_SPACING)
            yield from among(self.findings, CheckId.DOWEL_DIAMETER, CheckId.DOWEL_DEPTH, sizing=False)
        elif chain.joint:
            yield from self._joint(group, chain)
        elif group.role == "starter":
            yield from among(self.findings, CheckId.FIXED_EDGE, part=chain.name)
        else:
            yield from self._loops(group, paths, chain, int(np.abs(leg).argmax()))

    def _joint(self, group: BarGroup, chain: Chain) -> Iterator[Reason]:
        """A bar round the outside of a corner carries the closing moment of both plates; a loop, all of its own."""
        if group.role == "corner" and chain.joint and chain.joint.convex and not chain.joint.shallow:
            other = [finding for finding in self.element.findings if finding.plate == chain.name]
            yield from among(other, CheckId.JOINT_CLOSING, part=self.plate.id)
            yield from among(self.findings, CheckId.JOINT_CLOSING, part=chain.name)
        else:
            yield from among(self.findings, *_JOINT_MOMENTS, part=chain.name)
        yield from among(self.findings, CheckId.CASTING_JOINT, part=chain.name, sizing=group.role != "corner")

    def _loops(self, group: BarGroup, paths: Floats, chain: Chain, axis: int) -> Iterator[Reason]:
        """At a free edge a rule places them; at a support they anchor the mesh."""
        free, boxes = chain.kind == "free", _boxes(paths, max(group.spacing, default=2 * _BESIDE) / 2)
        if free:
            yield from among(self.findings, CheckId.EDGE_U_BARS)
        else:
            key = Layer.of("bottom", axis).key(self.plate.wall)
            yield from among(self.findings, CheckId.ANCHORED_AT_SUPPORTS, layer=key)
        for face in FACES:
            yield from (replace(each, sizing=not free) for each in self._bending(Layer.of(face, axis), boxes, False))

    def _nearest(self, points: Floats, leg: Floats, along: bool) -> Chain | None:
        """Of the edges that a leg runs along, or else of those that it runs towards."""
        c, s = (leg / max(float(np.hypot(*leg)), 1e-9)).tolist()
        chains = [
            chain
            for chain, inwards in zip(self.plate.chains, self._inwards, strict=True)
            if any((abs(x * c + y * s) < 0.1) == along for x, y in inwards)
        ]
        if len(chains) < 2:
            return chains[0] if chains else None
        spots = shapely.points(points.take([0, len(points) // 2, -1], axis=0))
        lines = np.fromiter((chain.line for chain in chains), object)
        return chains[int(shapely.distance(lines[:, None], spots).sum(axis=1).argmin())]

    def _grid(self, name: str, layer: Layer) -> Grid | None:
        return self.maps.layers.get(name, {}).get(layer) if self.maps else None

    def _cells(self, boxes: Floats) -> Mask:
        x, y = (
            ((boxes[:, 0, axis, None] <= centres) & (centres <= boxes[:, 1, axis, None])).astype(np.float32)
            for axis, centres in enumerate(self.centres)
        )
        return np.asarray(x.T @ y > 0)

    def _peak(self, grid: Grid | None, boxes: Floats) -> tuple[float, Point] | None:
        if grid is None:
            return None
        values = np.where(self._cells(boxes) & (grid > 0), grid, 0)
        i, j = divmod(int(values.argmax()), values.shape[1])
        return (float(values[i, j]), (float(self.centres[0][i]), float(self.centres[1][j]))) if values[i, j] else None

    def _mapped(self, check: CheckId, grid: Grid | None, boxes: Floats, layer: str = "") -> Iterator[Reason]:
        """The finding itself if its place is among these bars, or else its map's peak there."""
        finding = next((f for f in self.findings if f.id is check and f.layer == layer), None)
        if finding is None or finding.demand <= 0:
            return
        if _inside(finding.at, boxes):
            yield Reason(finding)
        elif peak := self._peak(grid, boxes):
            yield Reason(finding, peak)


def _layers(group: BarGroup, paths: Floats) -> list[Layer]:
    """None for a slanting bar."""
    run = np.abs(paths[0, -1] - paths[0, 0])
    faces = [group.face] if group.face else FACES
    return [Layer.of(face, int(run.argmax())) for face in faces if run.min() < 0.02 * run.max()]


def _boxes(paths: Floats, reach: float) -> Floats:
    """(bar, least or greatest, axis): what each bar serves. Past its ends it serves nothing."""
    low, high = paths.min(axis=1), paths.max(axis=1)
    grown = (high - low < 2 * reach) * (reach + 10)
    return np.array([low - grown - 1, high + grown + 1]).swapaxes(0, 1)


def _inside(point: Point | None, boxes: Floats) -> bool:
    return point is not None and bool(((boxes[:, 0] <= point) & (point <= boxes[:, 1])).all(axis=1).any())
