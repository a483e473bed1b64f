"""From the forces of every combination to what each layer, and each cell in shear, must carry."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from detailer.codes import bending
from detailer.design.raster import Raster
from detailer.design.reactions import Bearing, edge_bearings, joint_bearings
from detailer.design.rules import Rules
from detailer.geometry.arrays import Floats, Ints, Mask
from detailer.model.forces import MX, MXY, NX, NXY, VX, PlateForces, W
from detailer.model.loads import SERVICE, Combination, Situation
from detailer.model.plate import Layer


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
    def __init__(self, rules: Rules, forces: PlateForces) -> None:
        self.rules, self.forces = rules, forces
        self.raster = raster = Raster(rules)
        self._values = np.moveaxis(forces.at(raster.samples[raster.field]), 2, 1)
        self.situations = [s for s in rules.situations if self.indices(s)]
        self.bending = {(layer, s): self._envelope(layer, s) for layer in Layer for s in self.situations}

    def indices(self, situation: Situation) -> list[int]:
        return [i for i, c in enumerate(self.forces.combinations) if c.situation == situation]

    @property
    def ultimate(self) -> list[int]:
        return [i for i, c in enumerate(self.forces.combinations) if c.situation not in SERVICE]

    def value(self, combination: int, component: int) -> Floats:
        return self._spread(self._values[combination, component])

    def _spread(self, in_field: Floats) -> Floats:
        result = np.zeros(self.raster.shape)
        result[self.raster.field] = in_field
        return result

    def _design_moment(self, combination: int, layer: Layer) -> Floats:
        values, axis = self._values[combination], layer.axis
        return bending.wood_armer(-layer.side * values[MX + axis], -layer.side * values[MX + 1 - axis], values[MXY])

    def _envelope(self, layer: Layer, situation: Situation) -> Bending:
        rules, raster, axis = self.rules, self.raster, layer.axis
        h, d, fcd = rules.plate.thickness, rules.depth, rules.strengths(situation).fcd
        bow = self.bow(situation) if rules.plate.wall and axis == 1 else None
        moments, crushings = [], []
        for i in (indices := self.indices(situation)):
            normal, sliding = self._values[i, NX + axis], np.abs(self._values[i, NXY])
            moment, pull, push = (
                self._design_moment(i, layer),
                normal + sliding,
                np.maximum(sliding - normal, 0),
            )
            if bow is None:  # compression helps only where its second-order moment is counted too
                pull = np.maximum(pull, 0)
            else:
                thrust = np.maximum(-normal, 0)
                moment = np.maximum(moment + thrust * bow, thrust * max(h / 30, 20))
            crushing = moment + push * (d - h / 2)
            block = 2 * (d - bending.lever_arm(bending.relative_moment(crushing, d, fcd), d))
            moments.append(np.maximum(moment + pull * np.maximum(h - np.where(pull < 0, block, 0), 0) / 2, 0))
            crushings.append(crushing)
        moment, crushing = (
            raster.across[axis].mean(raster.along[axis].greatest(self._spread(np.max(values, axis=0)), d))
            for values in (moments, crushings)
        )
        if raster.holes.any() or rules.sleeves:
            crushing /= np.maximum(raster.across[axis].mean(raster.net), 0.1)
        return Bending(moment, crushing, self._spread(np.take(indices, np.argmax(moments, axis=0))).astype(np.intp))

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

    def service_moment(self, layer: Layer, situation: Situation) -> Floats:
        """The greatest Wood-Armer moment, with what a tensile normal force adds to the bars; not shifted."""
        arm = self.rules.plate.thickness / 2
        moments = [
            self._design_moment(i, layer) + arm * np.maximum(self._values[i, NX + layer.axis], 0)
            for i in self.indices(situation)
        ]
        return self.raster.across[layer.axis].mean(self._spread(np.max(moments, axis=0)))

    @cached_property
    def service(self) -> dict[Layer, tuple[Floats, Floats]]:
        """The characteristic and the quasi-permanent moment of each layer."""
        return {
            layer: (
                self.service_moment(layer, "characteristic"),
                self.service_moment(layer, "quasi-permanent"),
            )
            for layer in Layer
        }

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

    @cached_property
    def _bending_alone(self) -> dict[Layer, Floats]:
        ultimate = self._values[self.ultimate, MX : MX + 2]
        return {layer: self._spread((-layer.side * ultimate[:, layer.axis]).max(axis=0).clip(0)) for layer in Layer}

    def stress(self, layer: Layer) -> Floats:
        """A layer's bending moment, twist left out, over its peak. The plateau of a one-way plate is no peak."""
        own, across = (self._bending_alone[Layer.of(layer.face, axis)] for axis in (layer.axis, 1 - layer.axis))
        return own / max(float(own.max()), 0.75 * float(across.max()), 1e-9)

    @cached_property
    def shear(self) -> list[Shear]:
        raster, h = self.raster, self.rules.plate.thickness
        windows = [raster.along[1 - axis].window(self.rules.averaging_width) for axis in (0, 1)]
        # A hole that the analysis left out still takes its share of the section.
        solid = [np.maximum(window.mean(raster.net), 0.1) for window in windows]
        result = []
        for i in self.ultimate:
            vx, vy = (windows[axis].mean(self.value(i, VX + axis)) / solid[axis] for axis in (0, 1))
            nx, ny = (windows[axis].mean(self.value(i, NX + axis)) for axis in (0, 1))
            force = np.hypot(vx, vy)
            share = (vx / np.maximum(force, 1e-12)) ** 2
            sagging = self.value(i, MX) >= 0, self.value(i, MX + 1) >= 0
            compression = -(share * nx + (1 - share) * ny) / h
            result.append(Shear(self.forces.combinations[i], force, share, sagging, compression))
        return result

    def sliding(self, situation: Situation) -> tuple[Floats, Ints]:
        """The greatest in-plane shear, averaged along the section on which it is greater; and its combination."""
        indices, raster = self.indices(situation), self.raster
        values = np.abs(self._values[indices, NXY])
        greatest = self._spread(values.max(axis=0))
        means = [runs.window(self.rules.averaging_width).mean(greatest) for runs in raster.along]
        return np.maximum(*means), self._spread(np.take(indices, values.argmax(axis=0))).astype(np.intp)

    @cached_property
    def bearings(self) -> list[Bearing]:
        """Of the supported edges, and of the joints."""
        return edge_bearings(self.rules, self.forces) + joint_bearings(self.rules, self.forces)

    @cached_property
    def footings(self) -> list[Bearing]:
        """The reactions under a shelter's wall that stands on its floor's edge, or has a floor joined to it."""
        return edge_bearings(self.rules, self.forces, kinds=("joint",)) if self.rules.plate.wall else []

    def sag(self, combination: int) -> Floats:
        return self.value(combination, W)
