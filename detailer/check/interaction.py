"""A wall's N-M diagrams by strain compatibility: a second view of the sections that govern its upright bars."""

import numpy as np

from detailer.check.recorder import Recorder
from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.codes import bending, section
from detailer.geometry.arrays import Floats
from detailer.model.calculation import Grid, Interaction, WallSection, Worked
from detailer.model.forces import MX, MXY, MY, NXY, NY
from detailer.model.loads import Situation
from detailer.model.plate import Layer

_SHARES = np.concatenate([np.geomspace(1e-5, 0.02, 12), np.linspace(0.025, 0.6, 60), [0.63, 0.67, 0.75, 0.85, 0.9999]])
"""x / (x + h) of the curve's points, from pure tension to pure compression."""


def second_order(member: ReinforcedPlate, situation: Situation) -> tuple[Worked, Floats]:
    """The working of the eccentricity that the design took, and its value at each cell."""
    r, raster = Recorder("second_order"), member.raster
    with r.steps():
        in_field = member.demand.bow(situation)
    bow, worked = np.zeros(raster.shape), r.done()
    bow[raster.field] = in_field
    # The materials have their own workings.
    lines = tuple(line for line in worked.lines if line.symbol in ("K_φ", "e_2", "e_i"))
    kept = tuple(line for line in lines if line.symbol != "K_φ" or situation != "shelter")
    return Worked(worked.topic, (), kept), bow


def _section_forces(member: ReinforcedPlate, cell: tuple[int, int]) -> tuple[Floats, Floats]:
    """The forces (combination, point, component) along the section through a cell, and each point's weight."""
    raster, window = member.raster, member.raster.across[1]
    borders = raster.borders[0]
    shared = np.minimum(borders[1:], window.high[cell]) - np.maximum(borders[:-1], window.low[cell])
    within = (shared > 1e-6) & raster.counted[1][:, cell[1]]
    return member.demand.forces.at(raster.samples[within, cell[1]]), shared[within] / shared[within].sum()


def wall_section(member: ReinforcedPlate, layer: Layer, used: Grid, bows: dict[Situation, Floats]) -> WallSection:
    """`used` is the layer's utilisation in bending."""
    x, y = np.unravel_index(np.nanargmax(used), used.shape)
    cell, h, situations = (int(x), int(y)), member.plate.thickness, member.demand.situations
    area, other = (
        min(float(member.provided[each].anchored(s)[cell]) for s in situations) for each in (layer, layer.opposite)
    )
    axis = h - float(member.provided[layer].depth[situations[-1]][cell])
    values, weights = _section_forces(member, cell)
    diagrams = []
    for situation in situations:
        own = np.moveaxis(values[member.demand.indices(situation)], 2, 0)
        thrust = np.maximum(-own[NY], 0)
        moment = bending.wood_armer(-layer.side * own[MY], -layer.side * own[MX], own[MXY])
        moment = np.maximum(moment + thrust * bows[situation][cell], thrust * max(h / 30, 20))
        points = np.column_stack([-(own[NY] + np.abs(own[NXY])) @ weights, moment @ weights / 1e3])
        found = section.at_failure(h * _SHARES / (1 - _SHARES), h, axis, area, other, member.rules.strengths(situation))
        diagrams.append(Interaction(situation, np.column_stack([found["n"], np.asarray(found["m"]) / 1e3]), points))
    at = member.raster.point(int(np.ravel_multi_index(cell, used.shape)))
    return WallSection(layer, at, (1000 * area, 1000 * other), axis, tuple(diagrams))
