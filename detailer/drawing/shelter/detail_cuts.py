"""Chooses a shelter's details: one for each kind of joint, one for the sides of openings, links and chairs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from detailer.drawing.bar_sets import TabulatedBars
from detailer.drawing.cuts import field_lines, flat_groups
from detailer.drawing.cutting import FAR, Cut, frame_through
from detailer.drawing.placing import LEVEL, UPRIGHT, square_to
from detailer.drawing.shelter.casting import Stage, stage_of
from detailer.drawing.shelter.joints import Junction
from detailer.drawing.wording import Words, is_partition
from detailer.geometry.arrays import Floats, Frame
from detailer.model.element import Element
from detailer.model.plate import Opening, Plate
from detailer.model.shelter import FLOOR, ROOF
from detailer.model.sleeves import without_sleeves

_EVERYTHING = (-FAR, -FAR, FAR, FAR)
_BENT = frozenset({"loop", "corner", "starter"})
_CLEAR = 1300.0
"""From a cut to the nearest opening or other joint, beyond which it is no plainer."""
_ROLE_WORTH = 500.0
"""What bars of one more role are worth in choosing the joint to draw, as mm of `_CLEAR`."""
_SKEW = 15
"""The degrees by which a corner may be off square and still be of one kind with the square ones."""


@dataclass(frozen=True, eq=False)
class Arm:
    """A plate as it runs out from a joint or an opening, in the view's axes."""

    plate: Plate
    root: Floats
    """On the mid-plane, level with the concrete face that its bars are measured from."""
    direction: Floats
    side: Floats
    """Towards the face that has the dimensions."""


@dataclass(frozen=True, eq=False)
class ShelterDetail:
    """A typical detail of a shelter: where it is cut, and what it stands for."""

    cut: Cut
    arms: tuple[Arm, ...]
    centre: Floats
    """In the view's axes."""
    joints: tuple[Junction, ...] = ()
    """All that it stands for, the one that is drawn first."""
    opening: Opening | None = None

    @property
    def name(self) -> str:
        return self.cut.name

    @property
    def stage(self) -> Stage:
        """The casting that it is first needed for."""
        plates = self.joints[0].plates if self.joints else (self.cut.plate,)
        return min(map(stage_of, plates))

    def shows(self, bars: TabulatedBars) -> bool:
        if not bars.edges:
            return bars.role in self.cut.roles
        edge = bars.edges[0]
        if edge.opening:
            return self.opening is not None
        return any(joint.has(bars.plate.id) and joint.has(edge.name) for joint in self.joints)


def details_of(element: Element, joints: Sequence[Junction], words: Words) -> list[ShelterDetail]:
    """In the order of casting, and not yet named."""
    kinds: dict[object, list[tuple[float, ShelterDetail]]] = {}
    for joint in sorted(joints, key=lambda joint: joint.has(ROOF) - joint.has(FLOOR)):
        plainness, frame = _corner_plane(joint) if joint.upright else _edge_plane(joint)
        centre, arms = _arms(joint, frame)
        caption = _caption(joint, arms, words)
        detail = ShelterDetail(
            Cut("", joint.second, frame, _EVERYTHING, caption, _BENT | {"edge"}), arms, centre, (joint,)
        )
        roles = {group.role for group in joint.groups}
        off_square = _angle(arms) - 90
        kind = caption.partition(",")[0], np.sign(off_square) * (abs(off_square) > _SKEW), "loop" in roles
        kinds.setdefault(kind, []).append((plainness + _ROLE_WORTH * len(roles), detail))
    found = []
    for alike in kinds.values():
        best = max(alike, key=lambda pair: pair[0])[1]
        found.append(replace(best, joints=(*best.joints, *(d.joints[0] for _, d in alike if d is not best))))
    found += [*_opening_details(element, words), *_field_details(element, words)]
    return sorted(found, key=lambda detail: detail.stage)


def _caption(joint: Junction, arms: Sequence[Arm], words: Words) -> str:
    stem = any(map(is_partition, joint.plates))
    if not joint.upright:
        return words(f"joints.{joint.first.id}_{'partition' if stem else 'wall'}")
    if stem:
        return words("joints.tee" if len(arms) > 2 else "joints.tee_at_corner")
    angle = _angle(arms)
    convex = any(e.joint and e.joint.convex == "top" for e in joint.first.edges if e.name == joint.second.id)
    return words("joints.outer" if convex else "joints.inner") + ("" if angle == 90 else f", {angle}°")


def _angle(arms: Sequence[Arm]) -> int:
    """In degrees, between the two plates."""
    others = [arm for arm in arms if arm.plate is not arms[0].plate]
    return round(math.degrees(math.acos(np.clip(arms[0].direction @ others[0].direction, -1, 1)))) if others else 180


def _edge_plane(joint: Junction) -> tuple[float, Frame]:
    """Upright and square to the wall, where it is plain and its joint has bars of the most kinds."""
    wall = joint.second
    left, _, right, _ = wall.clear.bounds
    places = np.linspace(left, right, 25)[1:-1].round()
    spans = [(left, left), (right, right), *(o.polygon.bounds[::2] for o in wall.openings)]
    spans += [support.footprint.bounds[::2] for support in wall.line_supports]
    scores = np.min([np.maximum(low - places, places - high) for low, high in spans], axis=0).clip(-_CLEAR, _CLEAR)
    for role in sorted(_BENT):
        reaches = [wall.frame.to_local(group.paths[:, 1])[:, 0] for group in joint.bars(role)]
        scores += 400 * np.any([(places > x.min()) & (places < x.max()) for x in reaches], axis=0)
    best = int((scores - 0.01 * np.abs(places - places.mean())).argmax())
    return float(scores[best]), _upright_plane(wall, places[best])


def _upright_plane(wall: Plate, x: float) -> Frame:
    """With the outside on the left."""
    return frame_through(wall, np.array([x, 0.0]), UPRIGHT)


def _corner_plane(joint: Junction) -> tuple[float, Frame]:
    """Level, at a height where no opening is near. It lies as in the key plan."""
    _, foot, _, top = joint.second.clear.bounds
    heights = np.round(foot + (top - foot) * np.array([0.45, 0.35, 0.55, 0.25]))
    x, y = joint.in_plan().tolist()
    scores = np.full(len(heights), _CLEAR)
    for wall in joint.plates:
        along = wall.frame.to_local((x, y, 0))[0]
        for opening in wall.openings:
            scores = np.minimum(scores, shapely.distance(opening.polygon, shapely.points(along, heights)))
    return float(scores.max()), Frame((x, y, float(heights[scores.argmax()])))


def _arms(joint: Junction, frame: Frame) -> tuple[Floats, tuple[Arm, ...]]:
    normals = np.array([frame.axes[:2] @ plate.frame.axes[2] for plate in joint.plates])
    levels = [frame.to_local(plate.frame.origin)[:2] @ n for plate, n in zip(joint.plates, normals, strict=True)]
    centre = np.zeros(2) if joint.upright else np.linalg.solve(normals, levels)
    ways = []
    for plate, normal in zip(joint.plates, normals, strict=True):
        for direction in (square_to(normal), -square_to(normal)):
            beyond = centre + direction * (joint.other(plate.id).thickness + 250)
            x, y, _ = plate.frame.to_local(frame.to_global([*beyond, 0]))
            if shapely.intersects_xy(plate.outline.envelope if plate.wall else plate.outline, x, y):
                ways.append((plate, direction))
    arms = []
    for plate, direction in ways:
        towards = next((way for other, way in reversed(ways) if other is not plate), square_to(direction))
        cos, sin = float(direction @ towards), float(square_to(direction) @ towards)
        # To the corner in which the two plates' faces meet.
        start = (joint.other(plate.id).thickness + plate.thickness * cos) / 2 / max(abs(sin), 0.05)
        arms.append(Arm(plate, centre + start * direction, direction, square_to(direction) * math.copysign(1, sin)))
    return centre, tuple(arms)


def _opening_details(element: Element, words: Words) -> Iterator[ShelterDetail]:
    """The side of the door, or else of the largest opening, that has the more concrete beside it."""
    openings = [(plate, opening) for plate in element.plates for opening in without_sleeves(plate).openings]
    if not openings:
        return
    plate, opening = max(openings, key=lambda pair: (pair[0].wall, pair[1].kind == "door", pair[1].size))
    left, bottom, right, top = opening.polygon.bounds
    start, _, end, _ = plate.clear.bounds
    middle = (bottom + top) / 2
    at, way = ((left, middle), -LEVEL) if left - start > end - right else ((right, middle), LEVEL)
    caption = words("details.opening", name=f"{opening.name}, {words.plate(plate.id).lower()}")
    cut = Cut("", plate, frame_through(plate, np.array(at), way), _EVERYTHING, caption, frozenset({"loop", "jamb"}))
    root, ahead = cut.seen(np.array([(*at, 0), (*(at + way), 0)]))
    yield ShelterDetail(cut, (Arm(plate, root, ahead - root, square_to(ahead - root)),), root, opening=opening)


def _field_details(element: Element, words: Words) -> Iterator[ShelterDetail]:
    """A link, and a chair with the spalling mesh under it. Each is the roof's, if the roof has one."""
    plates = sorted(element.plates, key=lambda plate: plate.id != ROOF)
    for role in ("link", "chair"):
        plate = next((p for p in plates if any(g.plate == p.id and g.role == role for g in element.groups)), None)
        lines = field_lines(plate, flat_groups(element, plate), words) if plate else ()
        for line in (line for line in lines if role in line.roles):
            assert plate
            caption = f"{line.caption}: {words.plate(plate.id).lower()}"
            cut = Cut("", plate, frame_through(plate, line.at, line.direction), _EVERYTHING, caption, line.roles)
            centre = cut.seen(np.array([(*line.at, 0)]))[0]
            along = UPRIGHT if cut.upright else LEVEL
            arms = (Arm(plate, centre, sign * along, square_to(along)) for sign in (1, -1))
            yield ShelterDetail(cut, tuple(arms), centre)


def detail_for(details: Sequence[ShelterDetail], one: str, other: str) -> ShelterDetail | None:
    """That of the joint between two plates."""
    return next((d for d in details for joint in d.joints if joint.has(one) and joint.has(other)), None)
