"""Hand methods for a rectangular panel under even load: yield lines, MBP and strips.

x is the short span, and an x moment stresses the bars along it. Support moments are given without sign.
"""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from math import sqrt
from pathlib import Path

import numpy as np

from detailer.codes.units import require
from detailer.codes.working import clause

CASES = {1: (0, 0), 2: (1, 0), 3: (0, 1), 4: (1, 1), 5: (2, 0), 6: (0, 2), 7: (2, 1), 8: (1, 2), 9: (2, 2)}
"""Of MBP: the fixed long edges and the fixed short edges."""
MBP = "MBP"


@dataclass(frozen=True)
class SlabPanel:
    long: float
    short: float
    load: float
    fixed_long: int = 0
    fixed_short: int = 0

    def __post_init__(self) -> None:
        require("The short span", self.short, 1, self.long, "mm", "It cannot be the longer one.")


@clause("m_x [kNm/m]", "Yield lines", ratio="λ", long_1="μ_1", long_2="μ_3", short_1="μ_2", short_2="μ_4",
        a="a_r [mm]", b="b_r [mm]", shape="r")  # fmt: skip
def yield_line(panel: SlabPanel, ratio: float, long_edges: Sequence[float], short_edges: Sequence[float]) -> float:
    """An upper bound of the strength. `ratio` and the edges' figures are moments over this one."""
    (long_1, long_2), (short_1, short_2) = long_edges, short_edges
    a = 2 * panel.long / (sqrt(ratio + short_1) + sqrt(ratio + short_2))
    b = 2 * panel.short / (sqrt(1 + long_1) + sqrt(1 + long_2))
    shape = min(a, b) / max(a, b)
    return panel.load * min(a, b) ** 2 / 24 * (sqrt(3 + shape**2) - shape) ** 2


@cache
def _column(fixed_long: int, fixed_short: int, name: str) -> tuple[list[float], list[float]]:
    text = (Path(__file__).parent / "tables" / "mbp.csv").read_text(encoding="utf-8")
    rows = [row for row in csv.DictReader(text.splitlines()) if CASES[int(row["case"])] == (fixed_long, fixed_short)]
    return [float(row["ratio"]) for row in rows], [float(row[name]) for row in rows]


@clause("r", MBP)
def span_ratio(panel: SlabPanel) -> float:
    require("Long span over short", panel.long / panel.short, 1, 2, why="Past that the middle spans one way.")
    return panel.long / panel.short


@clause("m_{name}{mark} [kNm/m]", MBP, alpha="α_{name}{mark}")
def mbp_moment(panel: SlabPanel, name: str, mark: str = "") -> float:
    """A mean moment: xs or ys at a support, xf or yf in the field. It holds for q_k ≤ 2.5 g_k."""
    ratios, values = _column(panel.fixed_long, panel.fixed_short, f"alpha_{name}")
    alpha = float(np.interp(span_ratio(panel), ratios, values))
    return alpha * panel.load * panel.short**2


@clause("k_peak{mark}", MBP)
def peak_factor(panel: SlabPanel, edge: str, mark: str = "") -> float:
    """Peak over mean moment on a fixed long or short edge, by how many of its neighbours are fixed."""
    if edge == "short":
        return (1.5, 1.65, 1.8)[panel.fixed_long]
    return (1.7, 1.9, 2.05)[panel.fixed_short] - (0.2, 0.25, 0.25)[panel.fixed_short] * span_ratio(panel)


@clause("k{mark} [mm²]", MBP, beta="β")
def edge_stiffness(panel: SlabPanel, edge: str, h: float, mark: str = "") -> float:
    ratios, values = _column(panel.fixed_long, panel.fixed_short, f"beta_{edge}_edge")
    beta = float(np.interp(span_ratio(panel), ratios, values))
    return beta * h**3 / panel.short


@clause("m_s [kNm/m]", MBP, m_1="m_s,1", m_2="m_s,2")
def shared_support(m_1: float, m_2: float, k_1: float, k_2: float) -> float:
    """Method B: each panel takes the difference in the ratio of its stiffness."""
    return m_1 - k_1 / (k_1 + k_2) * (m_1 - m_2)


@clause("m_{name}{mark},B [kNm/m]", MBP, release="Δ")
def after_release(panel: SlabPanel, edge: str, release: float, name: str, mark: str = "") -> float:
    """A moment once an edge has shed this share of its own: that far towards the panel with the edge pinned.

    A moment that would fall gets no credit.
    """
    fixed_long, fixed_short = panel.fixed_long - (edge == "long"), panel.fixed_short - (edge == "short")
    fixed = mbp_moment(panel, name, mark)
    pinned = mbp_moment(SlabPanel(panel.long, panel.short, panel.load, fixed_long, fixed_short), name, f"{mark},0")
    return fixed + release * max(pinned - fixed, 0)


@clause("β_{axis}", "Strip method", fixity="R")
def zero_shear(axis: str, fixed: int, fixity: float) -> float:
    """Its distance from the simple support over the span. `fixity` is support moment over field moment."""
    require("Support moment over field moment", fixity, 0.5, 2)
    return (sqrt(1 + fixity) - 1) / fixity if fixed == 1 else 0.5


@clause(
    "m_{axis}f{mark} [kNm/m]", "Strip method", fixity="R", span="L_{axis}", ends="p_end [kN/m²]", middle="p_mid [kN/m²]"
)
def strip_moment(panel: SlabPanel, axis: str, edge: bool, fixity: float, mark: str = "") -> float:
    """The field moment of an edge or a middle strip; a fixed end takes `fixity` times it.

    Corners share their load equally, and zones by a support give it all to that support. The middle goes to
    the short span above a ratio of 1.3, else half each way. With one end fixed, the zones are 2β times
    L_x / 4 wide at the simple end, and 2(1 − β) times at the fixed one.
    """
    span, fixed = (panel.short, panel.fixed_long) if axis == "x" else (panel.long, panel.fixed_short)
    share = 0 if edge else 0.5 if panel.long <= 1.3 * panel.short else 1 if axis == "x" else 0
    ends = panel.load / 2 if edge else panel.load
    middle = share * panel.load
    free = middle * span**2 / 8 + (ends - middle) * (panel.short / 4) ** 2 / 2
    beta = zero_shear(axis, fixed, fixity)
    if fixed == 1:
        return (2 * beta) ** 2 * free
    return free / (1 + fixity) if fixed else free
