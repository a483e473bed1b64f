"""The lines of a drawing's layer, in the element's axes and in mm."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from detailer.geometry.arrays import Floats, Point
from detailer.inputs.architect.keys import UNITS
from detailer.inputs.table import nearest

if TYPE_CHECKING:
    from detailer.inputs.dxf import Picture, Scan, Stroke

MOST_POINTS = 50_000
_LONGEST_IN_METRES = 150.0
_SHORTEST_IN_MM = 2000.0
"""Anything shorter could well be an element of under 20 m, drawn in centimetres."""
_ROUND = np.array([(math.cos(a), math.sin(a)) for a in np.linspace(0, math.tau, 48, endpoint=False)])


class Unusable(Exception):
    """Its arguments are the faults of a layer, each with its place and remedy."""


@dataclass(frozen=True)
class Placing:
    """Where the element's axes lie in a drawing."""

    unit: str
    origin: Point = (0.0, 0.0)
    angle: float = 0.0

    @property
    def _turn(self) -> Floats:
        c, s = math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))
        return np.array([[c, -s], [s, c]])

    def local(self, points: Floats) -> Floats:
        return np.asarray((points - self.origin) @ self._turn * UNITS[self.unit])

    def shown(self, point: Sequence[float]) -> str:
        """A place in the element as CAD shows it, to be typed as a point."""
        x, y = self._turn @ point / UNITS[self.unit] + self.origin
        digits = round(math.log10(UNITS[self.unit]))
        return f"[{round(x, digits) + 0.0:.{digits}f}, {round(y, digits) + 0.0:.{digits}f}]"

    def moved(self, strokes: Sequence[Stroke]) -> list[Stroke]:
        return [replace(stroke, points=self.local(stroke.points)) for stroke in strokes]


def strokes_on(scan: Scan, layers: Sequence[str]) -> list[Stroke]:
    """With circles as closed curves."""
    everything = strokes_of(scan.model)
    used = sorted({stroke.layer for stroke in everything})
    for layer in layers:
        _refuse_unusable(scan, layer, used)
    wanted = {layer.casefold() for layer in layers}
    strokes = [stroke for stroke in everything if stroke.layer.casefold() in wanted]
    if sum(len(stroke.points) for stroke in strokes) > MOST_POINTS:
        raise Unusable(f"the layer has over {MOST_POINTS} points, which is the limit. Give the figure its own layer.")
    return strokes


def strokes_of(picture: Picture) -> list[Stroke]:
    from detailer.inputs.dxf import Stroke

    smooth = tuple(range(len(_ROUND)))
    circles = [Stroke(disc.centre + disc.radius * _ROUND, disc.layer, True, smooth) for disc in picture.discs]
    return [stroke for stroke in (*picture.strokes, *circles) if len(stroke.points) > 1]


def _refuse_unusable(scan: Scan, layer: str, used: Sequence[str]) -> None:
    name = layer.casefold()
    if name in map(str.casefold, scan.switched_off):
        raise Unusable(f'the layer "{layer}" is off or frozen. Switch it on and save the drawing again.')
    if kinds := sorted({kind for kind, on in scan.model.unread if on.casefold() == name}):
        raise Unusable(
            f'the layer "{layer}" holds what cannot be read ({", ".join(kinds)}), and an opening could be missed. '
            "Explode or bind it in CAD, or move it to another layer."
        )
    if name not in map(str.casefold, used):
        guess = nearest(layer, used)
        others = ", ".join(used[:30]) + ", ..." * (len(used) > 30)
        hint = f'Did you mean "{guess}"?' if guess else f"Give one of {others}." if used else "Draw the figure there."
        raise Unusable(f'model space has no lines on a layer "{layer}". {hint}')


def unit_of(scan: Scan, strokes: Sequence[Stroke]) -> str:
    """By the longest line, since headers often mistake mm for m: no element fits both."""
    header = next((name for name, size in UNITS.items() if size == scan.unit), "other" if scan.unit else "")
    longest = max(float(np.ptp(stroke.points, axis=0).max()) for stroke in strokes)
    if header in ("", "mm", "m"):
        if longest <= _LONGEST_IN_METRES:
            return "m"
        if longest >= _SHORTEST_IN_MM or header == "mm":
            return "mm"
    raise Unusable(
        f"its unit is in doubt: the longest line is {longest:g} long, and the header gives "
        f'{f"a unit of {scan.unit:g} mm" if scan.unit else "no unit"}. Add `unit = "mm"`, "cm" or "m".'
    )
