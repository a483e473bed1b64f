"""What the checks see at every cell of a plate, for the report's plots."""

from collections.abc import Sequence

import numpy as np

from detailer.check.flexure import bending_checks, cracks
from detailer.check.links import link_use
from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.check.shear import LinkNeed, concrete_use
from detailer.geometry.arrays import Floats, Mask
from detailer.model.calculation import Grid
from detailer.model.findings import NOTHING_PROVIDED
from detailer.model.plate import Layer


def _grid(values: Floats, cells: Mask) -> Grid:
    return np.where(cells, values, np.nan).astype(np.float32)


def layer_maps(member: ReinforcedPlate) -> dict[str, dict[Layer, Grid]]:
    """Each is the worst of the situations."""
    maps: dict[str, dict[Layer, Grid]] = {}
    for layer in Layer:
        checks = list(bending_checks(member, layer))
        used = [c.cells * np.minimum(c.demand / np.maximum(c.capacity, 1e-9), NOTHING_PROVIDED) for c in checks]
        widths = cracks(member, layer)
        found = {
            "moment": np.max([np.asarray(check.demand) for check in checks], axis=0),
            "required": 1000 * np.max([check.needed for check in checks], axis=0),
            "provided": 1000 * np.min([check.area for check in checks], axis=0),
            "utilisation": np.max(used, axis=0),
            "cracks": np.asarray(widths.demand / widths.capacity),
        }
        for name, values in found.items():
            maps.setdefault(name, {})[layer] = _grid(values, member.raster.counted[layer.axis])
    return maps


def shear_maps(member: ReinforcedPlate, needs: Sequence[LinkNeed]) -> dict[str, Grid]:
    checked, used = concrete_use(member)
    force = np.stack([each.force for each in member.demand.shear]).max(axis=0)
    maps = {"force": _grid(force, checked), "concrete": _grid(np.minimum(used, NOTHING_PROVIDED), checked)}
    if (links := link_use(member, needs)).any():
        maps["links"] = _grid(np.minimum(links, NOTHING_PROVIDED), links > 0)
    return maps
