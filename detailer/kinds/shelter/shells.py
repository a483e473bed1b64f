"""A shelter as one model of shells, and what comes out of it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import LineString, Polygon

from detailer.analysis import LineRestraint, Shell
from detailer.analysis.joints import find_joints, to_plane
from detailer.analysis.segments import SNAP
from detailer.codes.combinations import PERMANENT
from detailer.codes.materials import modulus
from detailer.design.reactions import edge_bearings
from detailer.design.rules import Rules
from detailer.kinds.loading import no_forces
from detailer.kinds.notes import line_note
from detailer.model.element import SUPPORT_FORCES, SupportNote
from detailer.model.errors import InputError
from detailer.model.forces import PlateForces
from detailer.model.loads import SERVICE, Combination, Situation
from detailer.model.plate import Plate
from detailer.model.shelter import FLOOR, ROOF, ShelterSpec


def shells_of(spec: ShelterSpec, regions: Mapping[str, Polygon]) -> list[Shell]:
    """Raises InputError if plates that are meant to meet do not."""
    plates = [plate for plate in spec.plates if plate.id in regions]
    shells = [
        Shell(p.id, p.frame, regions[p.id], p.thickness, modulus(p.materials.fck), _foot(spec, p)) for p in plates
    ]
    joints = find_joints(shells)
    for index, (plate, shell) in enumerate(zip(plates, shells, strict=True)):
        lines = [LineString(to_plane(shell.frame, joint.ends)) for joint in joints if index in joint.shells]
        joined = shapely.union_all(lines).buffer(2 * SNAP)
        for name, line in _joint_lines(spec, plate):
            if shell.region.buffer(0.1).intersection(line).difference(joined).length > 4 * SNAP:
                raise InputError(
                    f"{plate.id}: its mid-plane does not meet that of {name} along their whole joint. "
                    "Move it clear of the corner, or in line with the wall beyond, and keep openings off the joint."
                )
    return shells


def _foot(spec: ShelterSpec, plate: Plate) -> tuple[LineRestraint, ...]:
    if not plate.wall:
        return ()
    left, y, right, _ = spec.extents[plate.id].bounds
    return (LineRestraint(FLOOR, (left, y), (right, y), "fixed" if spec.base == "fixed" else "simple", (True, True)),)


def _joint_lines(spec: ShelterSpec, plate: Plate) -> list[tuple[str, LineString]]:
    """Where an upright plate's mid-plane must be tied to another's."""
    if not plate.wall:
        return []
    left, low, right, high = spec.extents[plate.id].bounds
    lines = [(ROOF, LineString([(left, high), (right, high)]))]
    if spec.base == "suspended":
        lines.append((FLOOR, LineString([(left, low), (right, low)])))
    for edge in (edge for edge in plate.edges if edge.joint and edge.name not in (ROOF, FLOOR)):
        x = left if edge.inward[0] > 0 else right
        lines.append((edge.name, LineString([(x, low), (x, high)])))
    return lines


def on_the_ground(floor: Plate) -> PlateForces:
    """A ground-bearing floor has no forces, and so gets the least steel."""
    situations: tuple[Situation, ...] = ("normal", "shelter", "characteristic", "quasi-permanent")
    made = tuple(Combination(f"on the ground, {situation}", situation, {PERMANENT: 0.0}) for situation in situations)
    return no_forces(made, floor.span)


def footing(rules: Rules, forces: PlateForces) -> Sequence[SupportNote]:
    """What the footing under one wall or partition must take. A doorway is no part of the length that bears."""
    bearings = edge_bearings(rules, forces, kinds=("joint", "fixed"))
    if not bearings:
        return []
    ultimate = [combination.situation not in SERVICE for combination in forces.combinations]
    feet = [reaction for reaction in forces.reactions if len(reaction.points)]
    sums = np.sum([foot.lengths @ foot.values[ultimate] for foot in feet], axis=0)
    along, up, across, clamping = sums.T
    thrust, sliding, parting, moment = np.concatenate(
        [[bearing.pressing, bearing.sliding, bearing.parting, bearing.moment] for bearing in bearings], axis=-1
    )
    acting = {
        "pressing": (-parting, up),
        "pulling": (parting, -up),
        "moment": (abs(moment) / 1e3, abs(clamping) / 1e3),
        "thrust": (abs(thrust), abs(across)),
        "sliding": (abs(sliding), abs(along)),
    }
    return [line_note(rules.plate.id, "footing", sum(foot.lengths.sum() for foot in feet), acting)]


def greater_footing(rules: Rules, forces: PlateForces, own: Sequence[SupportNote], share: bool) -> list[SupportNote]:
    """The greater of ours and a table's. If footings take only a `share` of the blast, no table can tell how much."""
    if share and own:
        left_out = (replace(c, situation="characteristic") if c.dynamic else c for c in forces.combinations)
        forces = replace(forces, combinations=tuple(left_out))
    found = [*(note for note in own if note.name == rules.plate.id), *footing(rules, forces)]
    if not found:
        return []
    acting = {
        force: (np.array([getattr(n, force) for n in found]), np.array([1e3 * n.resultants[force] for n in found]))
        for force in SUPPORT_FORCES
    }
    return [line_note(rules.plate.id, "footing", found[0].length, acting)]
