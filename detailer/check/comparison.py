"""A rectangular panel's finite-element moments beside those of the hand methods. It judges nothing."""

from collections.abc import Mapping, Sequence

import numpy as np

from detailer.check.recorder import Recorder
from detailer.codes import panels
from detailer.codes.combinations import PERMANENT
from detailer.codes.panels import SlabPanel
from detailer.design.demand import Demand
from detailer.geometry.arrays import Floats
from detailer.model.calculation import Comparison
from detailer.model.element import LoadNote
from detailer.model.forces import MX, MXY, MY
from detailer.model.plate import Edge, Plate

_POINTS = 41
"""Along each side, of the grid on which the finite-element moments are read."""
_EDGES = {"xs": "long", "ys": "short"}


def _sides(plate: Plate) -> list[Edge] | None:
    """The four support lines, from a long one on, if the plate is a plain rectangular panel."""
    sides = list(plate.support_lines)
    if plate.openings or plate.line_supports or plate.columns or (plate.wall and plate.jointed):
        return None
    if len(sides) != 4 or len(plate.span.exterior.coords) != 5:
        return None
    if any(abs(a.tangent @ b.tangent) > 1e-3 for a, b in zip(sides, sides[1:], strict=False)):
        return None
    return sides if sides[0].length >= sides[1].length else sides[1:] + sides[:1]


def _pressures(plate: Plate, loads: Sequence[LoadNote]) -> dict[str, float]:
    """kN/m² of the load cases that are even over the plate, from the loads as stated and not from the analysis."""
    found = {PERMANENT: 0.0, "blast under the floor": 0.0, "Q_floor": 0.0}
    cases = {
        "own_weight": [] if plate.wall else [PERMANENT], "permanent": [PERMANENT], "snow": ["S"],
        "blast": ["blast", "blast on the roof"], "passage": ["collapse"],
    }  # fmt: skip
    for load in loads:
        variable = load.key in ("imposed", "snow")
        for case in ["Q", f"Q_{load.category}"] if load.key == "imposed" else cases.get(load.key, []):
            name = case + "_up" * (variable and load.value < 0)
            found[name] = found.get(name, 0.0) + load.value
    return found


def _heaviest(demand: Demand, pressures: Mapping[str, float]) -> tuple[float, int]:
    """The greatest even load of an ultimate combination that has no other load, and that combination."""
    totals = [(0.0, -1)]
    for index in demand.ultimate:
        factors = {case: factor for case, factor in demand.forces.combinations[index].factors.items() if factor}
        if factors.keys() <= pressures.keys():
            totals.append((sum(factor * pressures[case] for case, factor in factors.items()), index))
    return max(totals)


def _elastic(demand: Demand, sides: list[Edge], index: int) -> tuple[Floats, Floats]:
    """The moments along the short span and along the long one, on a grid (short, long) out to the support lines."""
    long, short = sides[0], sides[1]
    across, along = (np.linspace(1, side.length - 1, _POINTS) for side in (short, long))
    points = long.start + across[:, None, None] * long.inward + along[None, :, None] * long.tangent
    values = demand.forces.at(points.reshape(-1, 2))[index].T.reshape(-1, _POINTS, _POINTS)
    x, y = (values[MX] * c**2 + values[MY] * s**2 + 2 * values[MXY] * c * s for c, s in (long.inward, long.tangent))
    return x, y


def _finite_elements(x: Floats, y: Floats, held: list[bool]) -> tuple[dict[str, float], list[float]]:
    """The moments by name, and the mean moment on each side."""
    edges = [np.maximum(-line, 0) * fixed for line, fixed in zip((x[0], y[:, -1], x[-1], y[:, 0]), held, strict=True)]
    means = [float(np.trapezoid(edge)) / (_POINTS - 1) for edge in edges]
    found = {"xf": float(x.max()), "yf": float(y.max())}
    for first, name in enumerate(_EDGES):
        if any(held[first::2]):
            found |= {name: max(means[first::2]), f"{name}_peak": float(np.max(edges[first::2]))}
    return found, means


def _yield_lines(r: Recorder, panel: SlabPanel, elastic: Mapping[str, float], means: list[float]) -> dict[str, float]:
    """With the moments in the proportions that the finite elements found."""
    ratio = r.given("orthotropy", "λ", elastic["yf"] / elastic["xf"])
    shares = [r.given("restraint", f"μ_{i}", mean / elastic["xf"]) for i, mean in enumerate(means, 1)]
    with r.steps({"r": "r_y"}):
        moment = panels.yield_line(panel, ratio, shares[0::2], shares[1::2])
    held = {name: moment * max(shares[first::2]) for first, name in enumerate(_EDGES) if name in elastic}
    return {"xf": moment, "yf": ratio * moment} | held


def _mbp(r: Recorder, panel: SlabPanel, mark: str = "") -> dict[str, float]:
    if panel.long > 2 * panel.short:
        return {}
    held = [name for name, count in zip(_EDGES, (panel.fixed_long, panel.fixed_short), strict=True) if count]
    with r.steps():
        found = {name: panels.mbp_moment(panel, name, mark) for name in ("xf", "yf", *held)}
        peaks = {f"{name}_peak": found[name] * panels.peak_factor(panel, _EDGES[name], f",{name[0]}") for name in held}
    return found | peaks


def _strips(r: Recorder, panel: SlabPanel, elastic: Mapping[str, float]) -> dict[str, float]:
    """The middle strips, with the finite elements' ratio of support to field moment as far as the method allows."""
    found = {}
    for axis in "xy":
        fixity = min(max(elastic.get(f"{axis}s_peak", 0.0) / elastic[f"{axis}f"], 0.5), 2.0)
        with r.steps({"R": f"R_{axis}"}):
            found[f"{axis}f"] = panels.strip_moment(panel, axis, False, fixity)
        if f"{axis}s" in elastic:
            found[f"{axis}s_peak"] = r.given("fixity", f"R_{axis}", fixity) * found[f"{axis}f"]
    return found


def compare(demand: Demand, loads: Sequence[LoadNote]) -> Comparison | None:
    """None unless the plate is a rectangle on four edges under even loads. `loads` are those that act on it."""
    plate = demand.rules.plate
    sides = _sides(plate)
    if sides is None or demand.forces.concentrated:
        return None
    load, index = _heaviest(demand, _pressures(plate, loads))
    if load <= 0:
        return None
    held, r = [side.kind != "simple" for side in sides], Recorder("comparison")
    elastic, means = _finite_elements(*_elastic(demand, sides, index), held)
    if min(elastic["xf"], elastic["yf"]) <= 0:
        return None
    long, short = r.given("long", "L_y", sides[0].length, "mm"), r.given("short", "L_x", sides[1].length, "mm")
    panel = SlabPanel(long, short, r.given("load", "p", load / 1e3, "kN/m²"), sum(held[0::2]), sum(held[1::2]))
    moments = {"elements": elastic, "yield_line": _yield_lines(r, panel, elastic, means), "mbp": _mbp(r, panel)}
    if plate.jointed:
        moments["mbp_pinned"] = _mbp(r, SlabPanel(long, short, panel.load), ",0")
    moments["strips"] = _strips(r, panel, elastic)
    outer = {method: {name: value / 1e3 for name, value in found.items()} for method, found in moments.items()}
    return Comparison(demand.forces.combinations[index].name, outer, r.done(), plate.jointed)
