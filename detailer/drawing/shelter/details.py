"""Draws a shelter's detail: the plates that run out from a joint or an opening, with their bars and dimensions."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from detailer.drawing.callouts import own_leg, size_text
from detailer.drawing.cut_view import CutView
from detailer.drawing.cutting import FAR, CutBars, cut_bars, cut_concrete, cut_prism
from detailer.drawing.labels import Label
from detailer.drawing.placing import UPRIGHT, reading, spots_at
from detailer.drawing.primitives import Panel
from detailer.drawing.shelter.casting import draw_casting_joints, draw_footing, draw_spalling_mesh, heights
from detailer.drawing.shelter.detail_cuts import Arm, ShelterDetail
from detailer.drawing.shelter.joints import outside
from detailer.drawing.wording import Words
from detailer.geometry.arrays import Floats, Frame, norm
from detailer.model.bars import MAIN, BarGroup
from detailer.model.element import Element
from detailer.model.plate import Plate
from detailer.model.shelter import FLOOR

DETAIL_SCALE = 10
_NEAR = 1.5
"""Times the half width of a detail's window: how far from its centre a plate may be and still be seen."""
_SHORTEST, _LONGEST = 450.0, 1500.0
"""Of the part of a plate that is shown. Longer legs are broken off; their callouts give their lengths."""


def detail_panel(element: Element, detail: ShelterDetail, words: Words) -> Panel:
    view, caption = _DetailView(element, detail, words), detail.cut.caption
    view.draw()
    if detail.joints:
        names = " – ".join(words.plate(plate.id).lower() for plate in detail.joints[0].plates)
        caption += ". " + words("joints.only", names=names)
    title = f"{words('views.detail', name=detail.name).upper()}  1:{DETAIL_SCALE}"
    return view.canvas.finish(detail.name, title, caption)


def _tips(arm: Arm, found: Sequence[CutBars]) -> list[tuple[float, Floats]]:
    """The ends of the loops, corner bars and starters that run out along an arm, each with its distance."""
    tips = []
    for bars in found:
        for line in bars.lines if bars.group.role in ("loop", "corner", "starter") else ():
            for tip, before in (line[[0, 1]], line[[-1, -2]]):
                along, inside = float((tip - arm.root) @ arm.direction), abs((tip - arm.root) @ arm.side)
                outwards = (tip - before) @ arm.direction > 0.9 * norm(tip - before)
                from_root = (before - arm.root) @ arm.direction < 300
                if outwards and from_root and inside < arm.plate.thickness / 2 and along > 0:
                    tips.append((along, tip))
    return sorted(tips, key=lambda tip: (round(tip[0]), -float(tip[1] @ arm.side)))


def _with_corners(concrete: shapely.Geometry, frame: Frame, plates: Sequence[Plate]) -> shapely.Geometry:
    """In a level cut. The walls' ends are square, so two at a sharp angle leave a notch that is not there."""
    floor = next(plate for plate in plates if plate.id == FLOOR)
    ring = cut_prism(frame, floor, floor.outline.difference(floor.clear), -FAR, FAR)
    walls = [cut_prism(frame, p, p.outline.envelope, -p.thickness / 2, p.thickness / 2) for p in plates if p.wall]
    notches = shapely.get_parts(ring.difference(shapely.union_all(walls)).buffer(-1, join_style="mitre"))
    tips = [notch.buffer(1.1, join_style="mitre") for notch in notches if notch.area]
    return shapely.union_all([concrete, *tips]).simplify(0.3) if tips else concrete


class _DetailView(CutView):
    """A cut that shows each plate as far from the joint as its bent bars reach."""

    def __init__(self, element: Element, detail: ShelterDetail, words: Words) -> None:
        self.detail, self.words = detail, words
        (x, y), reach = detail.centre.tolist(), _LONGEST + max(plate.thickness for plate in element.plates)
        cut = replace(detail.cut, window=(x - reach, y - reach, x + reach, y + reach))
        centre = cut.frame.to_global([(x, y, 0)])
        near = {plate.id: plate for plate in element.plates if outside(plate, centre)[0] < _NEAR * reach}
        concrete = cut_concrete(cut.frame, list(near.values()))
        if any(joint.upright for joint in detail.joints):
            concrete = _with_corners(concrete, cut.frame, element.plates)
        self.found = cut_bars(cut, [group for group in element.groups if group.plate in near], concrete)
        self.tips = {arm: [tip for tip in _tips(arm, self.found) if tip[0] < _LONGEST - 60] for arm in detail.arms}
        self.lengths = {arm: max([_SHORTEST, *(at + 100 for at, _ in tips)]) for arm, tips in self.tips.items()}
        self.footing = any(joint.has(FLOOR) for joint in detail.joints)
        super().__init__(element, cut, DETAIL_SCALE, concrete, self._window())

    def _window(self) -> shapely.Geometry:
        """A band along each arm, and room round what they start from."""
        detail = self.detail
        half = max((arm.plate.thickness for arm in detail.arms), default=400) / 2
        parts = [shapely.Point(detail.centre).buffer(half + 150, cap_style="square")] if detail.joints else []
        for arm, length in self.lengths.items():
            back = -150.0 if not detail.joints else float((detail.centre - arm.root) @ arm.direction) - half - 60
            width = arm.plate.thickness / 2 + (250 if detail.opening else 60)
            line = shapely.LineString(arm.root + np.outer([back, length], arm.direction))
            parts.append(line.buffer(width, cap_style="flat"))
            if self.footing and arm.plate.wall:
                parts.append(shapely.LineString([arm.root, arm.root - 3000 * UPRIGHT]).buffer(width, cap_style="flat"))
        return shapely.union_all(parts, grid_size=0.01).simplify(0.1)

    def draw(self) -> None:
        self.draw_concrete()
        anchors = [self.draw_bars(bars) for bars in self.found]
        if self.cut.frame.y_axis[2] > 0.5:
            draw_casting_joints(self, self.words, named=True)
            draw_spalling_mesh(self, self.words)
        measured = set()
        for arm in self.detail.arms:
            self._reaches(arm)
            if arm.plate.id not in measured:
                measured.add(arm.plate.id)
                self._thickness(arm)
                self._names(arm)
            if self.footing and arm.plate.wall:
                self._footing(arm)
        if self.detail.opening:
            self._trimmer(self.detail.arms[0])
        # The meshes differ between the edges that a detail stands for, and are named in the plans.
        at_edge = bool(self.detail.joints or self.detail.opening)
        order = [i for i, bars in enumerate(self.found) if bars.group.role not in MAIN]
        order += [i for i in range(len(anchors)) if i not in order and not at_edge]
        self.draw_marks([self.found[i] for i in order], [anchors[i] for i in order], self._text, apart=np.inf)

    def _text(self, group: BarGroup) -> str:
        if group.role in MAIN:
            return size_text(group)
        text = f"{self.words(f'roles.{group.role}')} {size_text(group)}"
        if group.role == "corner":
            plate = next(plate for plate in self.element.plates if plate.id == group.plate)
            own = own_leg(plate, group).length
            return f"{text}, {own} + {sum(group.shapes[0].legs) - own}"
        if group.role == "loop":
            return f"{text}, {self.words('shelter.leg', length=group.shapes[0].legs[0])}"
        return text

    def _at(self, arm: Arm, along: float, across: float) -> Floats:
        return self.canvas.paper(arm.root + along * arm.direction + across * arm.side)

    def _reaches(self, arm: Arm) -> None:
        """How far the legs stand out of the joint, which is what must be right before it is cast."""
        half, shown = arm.plate.thickness / 2, list[float]()
        for along, tip in self.tips[arm]:
            if len(shown) < 2 and not any(abs(along - other) < 20 for other in shown):
                shown.append(along)
                line = self._at(arm, 0, half + 70 * len(shown))
                self.canvas.dimension(self._at(arm, 0, half), self.canvas.paper(tip), line, arm.direction)

    def _thickness(self, arm: Arm) -> None:
        """Past the broken end, with the cover of each face."""
        half, end = arm.plate.thickness / 2, self.lengths[arm]
        notes = [note for note in self.element.basis.layers if note.plate == arm.plate.id]
        outer = np.sign(self.cut.frame.axes[:2] @ arm.plate.frame.axes[2] @ arm.side)
        meshes = any(bars.group.role in MAIN and bars.group.plate == arm.plate.id for bars in self.found)
        for note in (notes[0], notes[-1]) if notes and meshes else ():
            face, bar = (self._at(arm, end, outer * note.layer.side * at) for at in (half, half - note.cover))
            self.canvas.dimension(face, bar, self._at(arm, end + 70, 0), arm.side)
        faces = self._at(arm, end, -half), self._at(arm, end, half)
        self.canvas.dimension(*faces, self._at(arm, end + 140, 0), arm.side)

    def _names(self, arm: Arm) -> None:
        """The plate, and which of a wall's faces is on the side that has no dimensions."""
        plate, text = arm.plate, self.words.plate(arm.plate.id)
        if plate.wall:
            outer = self.cut.frame.axes[:2] @ plate.frame.axes[2] @ arm.side < 0
            text += ", " + self.words.face(plate, "top" if outer else "bottom")
        shares, side = np.array([0.55, 0.75, 0.35, 0.15]), -plate.thickness / 2
        anchors = np.array([self._at(arm, share * self.lengths[arm], side) for share in shares])
        spots = spots_at(anchors - 2.8 * arm.side, reading(arm.direction), np.arange(4.0))
        self.canvas.label(Label(text), anchors, spots)

    def _footing(self, arm: Arm) -> None:
        x, half, underside = float(arm.root[0]), arm.plate.thickness / 2, heights(self, FLOOR)[0]
        ends = [line[line[:, 1].argmin()] for bars in self.found if bars.group.role == "starter" for line in bars.lines]
        depths = {round(underside - end[1]): end for end in ends if end[1] < underside}
        feet = draw_footing(self, x - half, x + half, max(depths, default=100) + 80)
        self.canvas.label(Label(self.words("shelter.footing")), feet + (0, 4), turn=False)
        for i, depth in enumerate(sorted(depths)[-2:], 1):
            start, end, line = self.canvas.paper([(x + half, underside), depths[depth], (x + half + 70 * i, 0)])
            self.canvas.dimension(start, end, line, UPRIGHT)

    def _trimmer(self, arm: Arm) -> None:
        """From the opening to the first bar along it."""
        dots = [dot for bars in self.found if bars.group.role in ("jamb", "edge") for dot in bars.dots]
        near = [dot for dot in dots if 0 < (dot - arm.root) @ arm.direction < 300]
        if near:
            first = min(near, key=lambda dot: (round((dot - arm.root) @ arm.direction), (dot - arm.root) @ arm.side))
            half = arm.plate.thickness / 2
            ends = self._at(arm, 0, -half), self.canvas.paper(first)
            self.canvas.dimension(*ends, self._at(arm, 0, -half - 70), arm.direction)
