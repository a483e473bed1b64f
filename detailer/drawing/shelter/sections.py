"""The two upright sections through a whole shelter."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil

import numpy as np
import shapely

from detailer.drawing.cut_view import CutView
from detailer.drawing.cutting import FAR, Cut, cut_bars, cut_concrete
from detailer.drawing.labels import Label
from detailer.drawing.lettering import one_line
from detailer.drawing.placing import LEVEL, UPRIGHT, spots_at
from detailer.drawing.plan_concrete import draw_level
from detailer.drawing.primitives import Panel
from detailer.drawing.references import ring_round
from detailer.drawing.shelter.casting import draw_casting_joints, draw_footing, draw_spalling_mesh, heights
from detailer.drawing.shelter.detail_cuts import ShelterDetail, detail_for
from detailer.drawing.wording import Words
from detailer.geometry.arrays import Frame
from detailer.model.bars import MAIN
from detailer.model.element import Element
from detailer.model.plate import Plate
from detailer.model.shelter import FLOOR, ROOF

_LONGEST = 1000.0
"""On paper."""


def section_cuts(element: Element) -> list[Cut]:
    roof = next(plate for plate in element.plates if plate.id == ROOF)
    cuts = []
    for axis, name in enumerate("AB"):
        at = _section_place(element, roof, axis)
        frame = Frame((at * axis, at * (1 - axis), 0), (1 - axis, axis, 0), (0, 0, 1))
        cuts.append(Cut(name, roof, frame, (-FAR, -FAR, FAR, FAR)))
    return cuts


def _section_place(element: Element, roof: Plate, axis: int) -> float:
    """For a cut along an axis: through many walls and a door or a hatch, clear of the walls that run with it."""
    other = 1 - axis
    low, high = roof.clear.bounds[other::2]
    walls = [plate for plate in element.plates if plate.wall]

    def span(wall: Plate, shape: shapely.Geometry) -> list[float]:
        return sorted(wall.frame.to_global([(x, 0, 0) for x in shape.bounds[::2]])[:, other].tolist())

    holes = [(opening, span(wall, opening.polygon)) for wall in walls for opening in wall.openings]
    places = np.array([*np.linspace(low, high, 21)[1:-1], *(sum(ends) / 2 for _, ends in holes)]).round()
    scores = -2 * np.abs((places - low) / (high - low) - 0.45)
    for wall in walls:
        start, end = span(wall, wall.clear)
        scores += (start < places) & (places < end) if abs(wall.frame.axes[2, axis]) > 0.99 else 0
        scores -= 10 * (1 - np.minimum(np.abs(places - start), np.abs(places - end)) / (wall.thickness + 500)).clip(0)
    for opening, (start, end) in holes:
        worth = {"door": 1.5, "hatch": 1.5}.get(opening.kind, -0.5)
        scores += np.where((start + 150 < places) & (places < end - 150), worth, 0)
    return float(places[scores.argmax()])


def section_panels(element: Element, cut: Cut, details: Sequence[ShelterDetail], words: Words) -> list[Panel]:
    concrete = cut_concrete(cut.frame, element.plates)
    low, _, high, _ = concrete.bounds
    longest = max(np.ptp(np.reshape(cut.plate.outline.bounds, (2, 2)), axis=0))
    scale = 25 if longest / 25 <= _LONGEST else 50
    count = ceil((high - low) / scale / _LONGEST)
    limits = [-FAR, *np.linspace(low, high, count + 1)[1:-1].round(-2).tolist(), FAR]
    name, panels = words("views.section", name=cut.name), []
    for i, (start, end) in enumerate(zip(limits, limits[1:], strict=False), 1):
        view = _SectionView(element, replace(cut, window=(start, -FAR, end, FAR)), scale, concrete)
        view.draw(details, words)
        title = name + (words("views.part", part=i, parts=count) if count > 1 else "")
        panels.append(view.canvas.finish(name, f"{title.upper()}  1:{scale}"))
    return panels


class _SectionView(CutView):
    """A cut through the whole shelter, with a ring round each joint that names its detail."""

    def draw(self, details: Sequence[ShelterDetail], words: Words) -> None:
        # Chairs would hide the bars that a section is drawn for.
        groups = [group for group in self.element.groups if group.role != "chair"]
        found, walls = cut_bars(self.cut, groups, self.whole), self._walls()
        self.draw_concrete()
        anchors = [self.draw_bars(bars) for bars in found]
        draw_casting_joints(self, words, named=False)
        draw_spalling_mesh(self, words)
        lowest = min([self.concrete.bounds[1], *(b.lines[..., 1].min() for b in found if len(b.lines))])
        for wall, left, right in walls:
            draw_footing(self, left, right, self.concrete.bounds[1] - lowest + 150)
            self._name(wall, left, right, details, words)
        self._chains([x for _, *faces in walls for x in faces], lowest - 150)
        # The bars of the joints and round the openings are named in the details that the rings point to.
        named = [i for i, bars in enumerate(found) if bars.group.role in (*MAIN, "link")]
        self.draw_marks([found[i] for i in named], [anchors[i] for i in named], lambda _: "", apart=np.inf)

    def _walls(self) -> list[tuple[Plate, float, float]]:
        """Those that are cut, each with its two faces."""
        found, (first, _, last, _) = [], self.concrete.bounds
        for wall in (plate for plate in self.element.plates if plate.wall):
            origin, along = wall.frame.to_local(self.cut.frame.origin), wall.frame.axes @ self.cut.frame.axes[0]
            if abs(along[2]) > 0.05:
                middle, half = -origin[2] / along[2], wall.thickness / 2 / abs(along[2])
                left, _, right, _ = wall.clear.bounds
                if left <= origin[0] + middle * along[0] <= right and first <= middle <= last:
                    found.append((wall, float(middle - half), float(middle + half)))
        return found

    def _name(self, wall: Plate, left: float, right: float, details: Sequence[ShelterDetail], words: Words) -> None:
        """The wall, and the details of its two joints."""
        canvas, floor, ceiling = self.canvas, heights(self, FLOOR)[1], heights(self, ROOF)[0]
        middle = self.concrete.centroid.x
        x, sign = (right, 1) if left < middle else (left, -1)
        anchors = canvas.paper([(x, floor + share * (ceiling - floor)) for share in (0.5, 0.35, 0.65)])
        spots = spots_at(anchors + (3 * sign, 0), UPRIGHT, np.arange(3.0))
        along = wall.frame.to_local(self.cut.frame.to_global(((left + right) / 2, 0, 0)))[0]
        through = [o for o in wall.openings if o.polygon.bounds[0] < along < o.polygon.bounds[2]]
        canvas.label(Label(one_line(", ".join([words.plate(wall.id), *(o.name for o in through)]))), anchors, spots)
        doorway = any(opening.polygon.bounds[1] <= 0 for opening in through)
        for slab in (ROOF,) if doorway else (FLOOR, ROOF):
            if detail := detail_for(details, wall.id, slab):
                low, high = heights(self, slab)
                centre = canvas.paper(((left + right) / 2, (low + high) / 2))
                ring_round(canvas, centre, float(np.hypot(right - left, high - low)) / 2 / self.scale + 2, detail.name)

    def _chains(self, faces: Sequence[float], lowest: float) -> None:
        canvas, (left, _, right, _) = self.canvas, self.concrete.bounds
        levels = [*heights(self, FLOOR), *heights(self, ROOF)]
        line = canvas.paper((left, lowest)) - 14
        stations = sorted({round(x, 1) for x in (left, right, *faces)})
        canvas.chain(np.array([(x / self.scale, line[1] + 5) for x in stations]), line, LEVEL)
        line -= 8
        canvas.chain(np.array([(line[0] + 5, y / self.scale) for y in levels]), line, UPRIGHT)
        if (level := self.element.basis.level) is not None:
            for y in levels[1:]:
                draw_level(canvas, canvas.paper((right, y)) + (14, 0), level + y, 20)
