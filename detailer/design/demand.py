"""From the forces of every combination to what each layer, and each cell in shear, must carry."""

import math
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from detailer.codes import bending
from detailer.design.raster import Raster, Window
from detailer.design.reactions import Bearing, edge_bearings, joint_bearings
from detailer.design.rules import Rules
from detailer.geometry.arrays import Floats, Ints, Mask
from detailer.model.forces import MX, MXY, NX, NXY, VX, PlateForces, W
from detailer.model.loads import SERVICE, Combination, Situation
from detailer.model.plate import FACES, Layer

STRETCHING = np.array([[1.0], [-1.0]])
"""The sign of a moment that stretches each of FACES."""


@dataclass(frozen=True, eq=False)
class Bending:
    """The envelope of one layer in one situation, shifted by d and averaged across the bars."""

    moment: Floats
    """About the compression resultant, normal force included: the bars' force times the lever arm."""
    crushing: Floats
    """About the bars: the concrete's force times the lever arm."""
    combination: Ints
    """Which governs at the cell itself."""


@dataclass(frozen=True, eq=False)
class Shear:
    """The principal shear of one combination, each component averaged along the section it acts on."""

    combination: Combination
    force: Floats
    share_x: Floats
    """cos² of its direction from x."""
    sagging: tuple[Mask, Mask]
    """Whether mx, and my, stretch the bottom face."""
    compression: Floats
    """σ_cp in its direction."""


class Demand:
    """The forces of all combinations at all cells take much memory, so only what is made of them is kept.

    Where a method takes `values`, they are those forces: (combination, component, cell of the field).
    """

    def __init__(self, rules: Rules, forces: PlateForces) -> None:
        self.rules, self.forces = rules, forces
        self.raster = raster = Raster(rules)
        self.situations = [s for s in rules.situations if self.indices(s)]
        values = np.moveaxis(forces.at(raster.samples[raster.field]), 2, 1)
        both = {(axis, s): self._envelopes(values, axis, s) for axis in (0, 1) for s in self.situations}
        self.bending = {(layer, s): both[layer.axis, s][layer] for layer in Layer for s in self.situations}
        peak, lasting = (self._service_moments(values, s) for s in ("characteristic", "quasi-permanent"))
        self.service = {layer: (peak[layer], lasting[layer]) for layer in Layer}
        """The characteristic and the quasi-permanent moment of each layer."""
        sections = [raster.along[1 - axis].window(rules.averaging_width) for axis in (0, 1)]
        self.shear = self._shear(values, sections)
        """Of each ultimate combination."""
        self.sliding = {s: self._sliding(values, s, sections) for s in self.situations}
        """The greatest in-plane shear, averaged along the section on which it is greater; and its combination."""
        self._bending_alone = self._without_twist(values)
        self._lasting = {i: values[i].copy() for i in self.indices("quasi-permanent")}

    def indices(self, situation: Situation) -> list[int]:
        return [i for i, c in enumerate(self.forces.combinations) if c.situation == situation]

    @property
    def ultimate(self) -> list[int]:
        return [i for i, c in enumerate(self.forces.combinations) if c.situation not in SERVICE]

    def lasting(self, combination: int, component: int) -> Floats:
        """One force of a quasi-permanent combination."""
        return self._spread(self._lasting[combination][component])

    def _spread(self, in_field: Floats) -> Floats:
        result = np.zeros(self.raster.shape)
        result[self.raster.field] = in_field
        return result

    def _governing(self, indices: list[int], amounts: Floats) -> Ints:
        """At each cell, the first of these combinations that has the greatest of their amounts."""
        greatest, found = amounts.max(axis=0), np.full(amounts.shape[1], indices[0])
        for index, own in zip(indices[::-1], amounts[::-1], strict=True):
            found[own == greatest] = index
        return self._spread(found).astype(np.intp)

    def _envelopes(self, values: Floats, axis: int, situation: Situation) -> dict[Layer, Bending]:
        """Of both faces' layers along an axis, which share the normal forces."""
        rules, indices, layers = self.rules, self.indices(situation), [Layer.of(face, axis) for face in FACES]
        h, d, fcd = rules.plate.thickness, rules.depth, rules.strengths(situation).fcd
        bow = self.bow(situation) if rules.plate.wall and axis == 1 else None
        moments, crushings = np.empty((2, len(layers), len(indices), values.shape[2]))
        for k, i in enumerate(indices):
            normal, sliding = values[i, NX + axis], np.abs(values[i, NXY])
            moment = _design_moments(values[i], axis)  # (face, cell)
            pull, push = normal + sliding, np.maximum(sliding - normal, 0)
            if bow is None:  # compression helps only where its second-order moment is counted too
                crushings[:, k] = moment + push * (d - h / 2)
                moments[:, k] = moment + np.maximum(pull, 0) * (h / 2)
            else:
                thrust = np.maximum(-normal, 0)
                moment = np.maximum(moment + thrust * bow, thrust * max(h / 30, 20))
                crushings[:, k] = crushing = moment + push * (d - h / 2)
                block = 2 * (d - bending.lever_arm(bending.relative_moment(crushing, d, fcd), d))
                moments[:, k] = np.maximum(moment + pull * np.maximum(h - block * (pull < 0), 0) / 2, 0)
        return {layer: self._envelope(axis, indices, moments[k], crushings[k]) for k, layer in enumerate(layers)}

    def _envelope(self, axis: int, indices: list[int], moments: Floats, crushings: Floats) -> Bending:
        """From a layer's moments (combination, cell of the field) in these combinations."""
        rules, raster, d = self.rules, self.raster, self.rules.depth
        moment, crushing = (
            raster.across[axis].mean(raster.along[axis].greatest(self._spread(each.max(axis=0)), d))
            for each in (moments, crushings)
        )
        if raster.holes.any() or rules.sleeves:
            crushing /= np.maximum(raster.across[axis].mean(raster.net), 0.1)
        return Bending(moment, crushing, self._governing(indices, moments))

    def bow(self, situation: Situation) -> Floats:
        """A wall's e_i and e_2 at each cell. It is pinned at both ends, or a mast if its top is free."""
        rules = self.rules
        _, foot, _, top = rules.plate.clear.bounds
        held = any(edge.inward[1] < -0.5 for edge in rules.plate.support_lines)
        foot = foot if held else 2 * foot - top  # a mast bends as half of a pinned wall
        length = top - foot
        slenderness = length * math.sqrt(12) / rules.plate.thickness
        k_phi = bending.creep_curvature_factor(rules.plate.materials.fck, slenderness, rules.creep)
        k_phi = 1.0 if situation == "shelter" else k_phi
        peak = bending.second_order_deflection(length, rules.depth, rules.strengths(situation).fyd, k_phi=k_phi)
        height = (self.raster.points[self.raster.field][:, 1] - foot) / length
        return np.asarray(bending.imperfection(length) + peak * np.sin(np.pi * height))

    def _service_moments(self, values: Floats, situation: Situation) -> dict[Layer, Floats]:
        """The greatest Wood-Armer moments, with what a tensile normal force adds to the bars; not shifted."""
        arm, result = self.rules.plate.thickness / 2, {}
        for axis in (0, 1):
            moments = (
                _design_moments(values[i], axis) + arm * np.maximum(values[i, NX + axis], 0)
                for i in self.indices(situation)
            )
            for face, greatest in zip(FACES, reduce(np.maximum, moments), strict=True):
                result[Layer.of(face, axis)] = self.raster.across[axis].mean(self._spread(greatest))
        return result

    @cached_property
    def _moments(self) -> dict[Layer, Floats]:
        return {
            layer: np.stack([self.bending[layer, s].moment for s in self.situations]).max(axis=0) for layer in Layer
        }

    def _face_peak(self, layer: Layer) -> float:
        return float(max(self._moments[Layer.of(layer.face, axis)].max() for axis in (0, 1)))

    @cached_property
    def peaks(self) -> dict[Layer, Mask]:
        """The areas of greatest moment, 9.3.1.1(3): within a fifth of the plate's greatest on that face."""
        highest = max(map(self._face_peak, Layer))
        return {layer: self._moments[layer] > max(0.8 * self._face_peak(layer), 0.4 * highest) for layer in Layer}

    def _without_twist(self, values: Floats) -> dict[Layer, Floats]:
        """The greatest ultimate moment that stretches each layer."""
        moments = values[self.ultimate, MX : MX + 2]
        greatest = {"bottom": moments.max(axis=0), "top": -moments.min(axis=0)}
        return {layer: self._spread(greatest[layer.face][layer.axis].clip(0)) for layer in Layer}

    def stress(self, layer: Layer) -> Floats:
        """A layer's bending moment, twist left out, over its peak. The plateau of a one-way plate is no peak."""
        own, across = (self._bending_alone[Layer.of(layer.face, axis)] for axis in (layer.axis, 1 - layer.axis))
        return own / max(float(own.max()), 0.75 * float(across.max()), 1e-9)

    def _shear(self, values: Floats, sections: list[Window]) -> list[Shear]:
        """`sections` are those that the forces along x, and along y, act on."""
        h, result = self.rules.plate.thickness, []
        # A hole that the analysis left out still takes its share of the section.
        solid = [np.maximum(section.mean(self.raster.net), 0.1) for section in sections]
        for i in self.ultimate:
            vx, vy = (sections[axis].mean(self._spread(values[i, VX + axis])) / solid[axis] for axis in (0, 1))
            nx, ny = (sections[axis].mean(self._spread(values[i, NX + axis])) for axis in (0, 1))
            force = np.sqrt(vx**2 + vy**2)
            share = (vx / np.maximum(force, 1e-12)) ** 2
            sagging = np.ones((2, *self.raster.shape), dtype=bool)
            for axis in (0, 1):
                sagging[axis][self.raster.field] = values[i, MX + axis] >= 0
            compression = (share * nx + (1 - share) * ny) / -h
            result.append(Shear(self.forces.combinations[i], force, share, (sagging[0], sagging[1]), compression))
        return result

    def _sliding(self, values: Floats, situation: Situation, sections: list[Window]) -> tuple[Floats, Ints]:
        indices = self.indices(situation)
        sizes = np.abs(values[indices, NXY])
        greatest = self._spread(sizes.max(axis=0))
        return np.maximum(*(section.mean(greatest) for section in sections)), self._governing(indices, sizes)

    @cached_property
    def bearings(self) -> list[Bearing]:
        """Of the supported edges, and of the joints."""
        return edge_bearings(self.rules, self.forces) + joint_bearings(self.rules, self.forces)

    @cached_property
    def footings(self) -> list[Bearing]:
        """The reactions under a shelter's wall that stands on its floor's edge, or has a floor joined to it."""
        return edge_bearings(self.rules, self.forces, kinds=("joint",)) if self.rules.plate.wall else []

    def sag(self, combination: int) -> Floats:
        return self.lasting(combination, W)


def _design_moments(values: Floats, axis: int) -> Floats:
    """(face, cell): Wood and Armer's for the bars along an axis, from one combination's forces (component, cell)."""
    return bending.wood_armer(STRETCHING * values[MX + axis], STRETCHING * values[MX + 1 - axis], values[MXY])
