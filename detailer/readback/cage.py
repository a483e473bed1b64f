"""From bars in plan to bars in space: each at the depth of its layer, and bent as its role has it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely

from detailer.check.links import hooked
from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.design.rules import Rules
from detailer.drawing.placing import square_to
from detailer.geometry.arrays import Floats, dot, norm
from detailer.geometry.contact import TOUCH
from detailer.model.bars import MAIN, BarGroup, Role
from detailer.model.materials import Steel
from detailer.model.plate import FACES, Face, Layer, Plate
from detailer.model.shapes import Shape
from detailer.readback.lines import SQUARE, nearest_side, unit
from detailer.readback.notation import Notation
from detailer.readback.schedule import ScheduleRow

TRIMMERS: tuple[Role, ...] = ("jamb", "edge", "diagonal")
SLACK = 5.0
"""mm by which a bar that was made thicker may press on its neighbour, or be tied further from an edge."""
_FURTHEST, _LINK_STEP = 100, 4
"""mm that a link may stand from its dot, and the steps in which those places are tried."""
_ALONG_THE_BAR = (0, 50, -50)
"""mm that a link is moved along its bar, in the order in which they are tried. The bar may end just short of it."""
_OFF_MIDDLE = 0.1
"""mm from the mid-plane at which a bar there is put. The checks count a bar for the face that it is nearer to."""
_UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True, eq=False)
class BarRun:
    """Bars of one callout, in the plate's plane."""

    role: Role
    faces: tuple[Face, ...]
    steel: Steel
    diameter: int
    ends: Floats
    """(bar, 2, 2): the head and the tip of the leg that is seen in plan. A link is a point."""
    spacing: tuple[int, ...] = ()
    mandrel: int = 0
    beyond: tuple[int, ...] = ()
    """The outer dimensions of the legs past the head, which leave the plane; of a link, all three."""
    past_tip: int = 0
    angles: tuple[int, ...] = (90, 135)
    """Of a link."""
    galvanised: bool = False
    mark: str = ""
    depths: tuple[int, ...] = ()
    """From its face, or else the bottom or inner one, to its centre line: one for all its faces, or one for each. There
    is none if its layer tells that, or if the sheet leaves it open."""

    @property
    def axis(self) -> int:
        return int(np.abs(self.ends[0, 1] - self.ends[0, 0]).argmax())


def listed_run(row: ScheduleRow, called: Notation, role: Role, ends: Floats) -> BarRun:
    """Bars as one of our own callouts and their row of the schedule give them."""
    return BarRun(
        role, called.faces, row.steel, called.diameter, ends, called.spacing, row.mandrel, galvanised=row.galvanised,
        mark=row.mark, depths=called.depths,
    )  # fmt: skip


def thickest_in(runs: Iterable[BarRun]) -> dict[Layer, int]:
    """The greatest diameter in each layer."""
    found = dict.fromkeys(Layer, 0)
    for run in (run for run in runs if run.role in (*MAIN, "loop")):
        for layer in (Layer.of(face, run.axis) for face in run.faces or FACES):
            found[layer] = max(found[layer], run.diameter)
    return found


def covers_by_order(rules: Rules, runs: Sequence[BarRun], outermost: int | None) -> dict[Layer, float]:
    """The cover of each layer where no table gives it. If their order is not known, each is taken as the inner."""
    thickest, link = thickest_in(runs), max((run.diameter for run in runs if run.role == "link"), default=0)
    outer = {layer: max(rules.cover + link, rules.cover_to(size)) for layer, size in thickest.items()}
    crossing = {layer: Layer.of(layer.face, 1 - layer.axis) for layer in Layer}
    return {
        layer: max(outer[layer], 0 if layer.axis == outermost else outer[other] + thickest[other])
        for layer, other in crossing.items()
    }


def pushed(covers: Mapping[Layer, float], runs: Sequence[BarRun]) -> dict[Layer, float]:
    """The covers once bars that are much thicker than the table foresaw have pushed the inner layer in."""
    thickest, found = thickest_in(runs), dict(covers)
    for layer, cover in covers.items():
        outer = Layer.of(layer.face, 1 - layer.axis)
        if covers[outer] < cover < covers[outer] + thickest[outer] - SLACK:
            found[layer] = covers[outer] + thickest[outer]
    return found


class PlateCage:
    """The layers of one plate, into which its runs of bars are laid."""

    def __init__(self, rules: Rules, covers: Mapping[Layer, float], runs: Sequence[BarRun]) -> None:
        self.rules, self.plate = rules, rules.plate
        self.surface = {layer: self.plate.thickness / 2 - cover for layer, cover in covers.items()}
        """How far the outside of a layer is from the mid-plane."""
        thickest = thickest_in(runs)
        self.core = {
            face: min(self.surface[layer] - thickest[layer] for layer in Layer if layer.face == face) for face in FACES
        }
        self.nudged: set[str] = set()
        """The marks that were moved for their cover."""
        self.outermost = int(self.surface[Layer.BOTTOM_Y] > self.surface[Layer.BOTTOM_X])

    def groups(self, run: BarRun, plates: Mapping[str, Plate]) -> list[BarGroup]:
        """A run's bars in space, a group for each face. Links come later, when there are bars to hook them round."""
        if run.role == "loop":
            return [self._group(run, self._loops(run), None)]
        faces: Sequence[Face | None] = run.faces or (None,)
        return [self._group(run, self._legs(run, face, plates), face) for face in faces]

    def _z(self, run: BarRun, face: Face | None) -> float:
        """A bar's height over the mid-plane.

        One inside the meshes whose depth is not given is taken to lie behind one bar of its own size. A jamb bar that
        runs along the inner layer lies behind two, since those that cross that layer come between.
        """
        half = self.plate.thickness / 2
        if run.depths:
            return (half - run.depths[-1] if face == "top" else run.depths[0] - half) or -_OFF_MIDDLE
        if face is None and run.role == "starter":
            return self.core["top"] - run.diameter / 2
        if face is None:
            return -_OFF_MIDDLE
        layer = Layer.of(face, run.axis)
        if run.role in (*TRIMMERS, "dowel", "sleeve"):
            behind = 2 if run.role == "jamb" and run.axis != self.outermost else 1
            return layer.side * max(self.core[face] - (behind + 0.5) * run.diameter, run.diameter / 2)
        return layer.side * max(self.surface[layer] - run.diameter / 2, _OFF_MIDDLE)

    def _legs(self, run: BarRun, face: Face | None, plates: Mapping[str, Plate]) -> Floats:
        """The corners of straight or L-shaped bars at one face."""
        z, half = self._z(run, face), run.diameter / 2
        flat = np.pad(self._covered(run), ((0, 0), (0, 0), (0, 1)), constant_values=z)
        way, gain = -_UP * (1 if run.role == "starter" else math.copysign(1, z)), half
        if run.role in ("corner", "sleeve") and run.beyond:
            way = self._into_other(run, plates, way)
            angle = math.acos(np.clip(unit(flat[0, 0] - flat[0, 1]) @ way, -0.99, 1))
            radius = (run.mandrel + run.diameter) / 2
            gain = (radius + half) * math.tan(min(angle, math.pi / 2) / 2) - radius * math.tan(angle / 2)
        before = [flat[:, :1] + (run.beyond[0] - gain) * way] if run.beyond else []
        if run.role == "dowel":
            way = self._along_the_edge(run)
        after = [flat[:, 1:] + (run.past_tip - half) * way] if run.past_tip else []
        return np.concatenate([*before, flat, *after], axis=1)

    def _along_the_edge(self, run: BarRun) -> Floats:
        """(bar, 1, 3): the direction of each dowel's foot, which is towards the side with the more concrete."""
        tips, concrete = run.ends[:, 1], self.plate.concrete
        aside = unit(tips - run.ends[:, 0])[:, ::-1] * (-1, 1)
        toes = [shapely.points(tips + way * run.past_tip * aside) for way in (1, -1)]
        ahead, behind = (shapely.distance(concrete.boundary, each) * concrete.contains(each) for each in toes)
        return np.pad(np.where((ahead < behind)[:, None], -aside, aside), ((0, 0), (0, 1)))[:, None]

    def _covered(self, run: BarRun) -> Floats:
        """A run's ends. Bars whose side or bend lies a hair too near an edge are moved to have their cover."""
        along, ends = unit(run.ends[:, 1] - run.ends[:, 0]), run.ends
        for points, way in ((ends.mean(axis=1), square_to(along)), (ends[:, 0], along * bool(run.beyond))):
            nearest = shapely.shortest_line(self.plate.concrete.boundary, shapely.points(points))
            away = points - shapely.get_coordinates(nearest)[::2]
            short = self.rules.cover_to(run.diameter) + run.diameter / 2 - norm(away)
            shift = np.where((short > 0) & (short <= SLACK), short, 0) * np.round(dot(unit(away), way))
            ends = ends + (shift[:, None] * way)[:, None]
        if np.abs(ends - run.ends).max(initial=0) > 0.5:
            self.nudged.add(run.mark)
        return ends

    def _into_other(self, run: BarRun, plates: Mapping[str, Plate], otherwise: Floats) -> Floats:
        """The direction of a corner bar's other leg: from the joint that it runs to, along the plate beyond it."""
        head, tip = run.ends[len(run.ends) // 2]
        met = [s for s in self.plate.sides if s.joint and s.name in plates and s.inward @ unit(tip - head) > 0.05]
        if not met:
            return otherwise
        other = plates[min(met, key=lambda side: side.line.distance(shapely.Point(head))).name]
        sides = [side for side in other.sides if side.name == self.plate.id]
        return sides[0].inward @ other.frame.axes[:2] @ self.plate.frame.axes.T if sides else otherwise

    def _loops(self, run: BarRun) -> Floats:
        """The corners of U-bars. One that is wider than there is room for leans over."""
        bottom, top = (self.surface[Layer.of(face, run.axis)] for face in FACES)
        width, second = run.beyond[0] - run.diameter, run.beyond[1] - run.diameter / 2
        highest = self.plate.thickness / 2 - self.rules.cover - run.diameter / 2
        room = highest - self._z(run, None) if run.depths else bottom + top - run.diameter
        rise = max(min(width, room), 1.0)
        heads, tips = np.moveaxis(np.pad(self._covered(run), ((0, 0), (0, 0), (0, 1))), 1, 0)
        along, low = unit(tips - heads), (top - bottom - rise) / 2 * _UP
        if run.depths:
            low = self._z(run, None) * _UP
        aside = -math.sqrt(max(width**2 - rise**2, 0)) * np.eye(3)[1 - run.axis]
        back = heads + low + rise * _UP + aside
        return np.stack([tips + low, heads + low, back, back + second * along], axis=1)

    def links(self, run: BarRun, member: ReinforcedPlate) -> BarGroup:
        """Links in space, each hooked round the outermost bars nearest to its dot. `member` has those bars."""
        corners = Shape(run.beyond, run.angles, run.diameter, run.mandrel).corners()
        aside = np.eye(3)[1 - self.outermost]
        # A hook's corner lies past its bend.
        overshoot = (run.mandrel + run.diameter) / 2 * (math.tan(math.radians(run.angles[0]) / 2) - 1)
        corners = corners - corners[1] - (0, overshoot + (run.beyond[1] - run.diameter) / 2)
        stems = np.pad(run.ends[:, :1], ((0, 0), (0, 0), (0, 1))) + corners[:, 1:] * _UP
        paths, loose = stems + corners[:, :1] * aside, np.arange(len(stems))
        room = self.rules.inset(self.rules.cover + run.diameter / 2 - TOUCH)
        shifts = sorted(range(-_FURTHEST, _FURTHEST + 1, _LINK_STEP), key=abs)
        for along, shift, side in product(_ALONG_THE_BAR, shifts, (1, -1)):
            if not len(loose):
                break
            moved = stems[loose] + along * np.eye(3)[self.outermost] + shift * aside
            tried = moved + side * corners[:, :1] * aside
            held = hooked(member, tried, run.diameter, run.mandrel)
            if side > 0:  # by an edge, it may have to turn the other way for its cover
                turned = moved - corners[:, :1] * aside
                bare = ~shapely.intersects_xy(room, *tried[..., :2].T).all(axis=0)
                held &= ~(bare & shapely.intersects_xy(room, *turned[..., :2].T).all(axis=0))
            paths[loose[held]], loose = tried[held], loose[~held]
        return self._group(run, paths, None)

    def _group(self, run: BarRun, paths: Floats, face: Face | None) -> BarGroup:
        return BarGroup(
            self.plate.id, run.role, run.steel, run.diameter, run.mandrel * (paths.shape[1] > 2),
            self.plate.frame.to_global(paths), face, run.spacing, None, run.galvanised, (run.mark,) * len(paths),
        )  # fmt: skip


def trimmer_role(plate: Plate, line: Floats) -> Role:
    """The role of a straight bar inside the meshes: by the edge that it runs along, if any."""
    middle, along = line.mean(axis=0), unit(line[-1] - line[0])
    near = nearest_side(plate, middle).line.distance(shapely.Point(middle)) + plate.thickness
    sides = [s for s in plate.sides if abs(s.tangent @ along) > 0.99 and s.line.distance(shapely.Point(middle)) < near]
    round_holes = {opening.name for opening in plate.openings if opening.diameter}
    if not sides or (np.abs(along).max() < SQUARE and {side.name for side in sides} <= round_holes):
        return "diagonal"
    return "jamb" if {side.name for side in sides} & {opening.name for opening in plate.openings} else "edge"
