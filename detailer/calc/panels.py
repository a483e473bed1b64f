"""Hand methods for rectangular panels under even load."""

from typing import Annotated

from detailer.calc import options as o
from detailer.calc.calculation import Results
from detailer.calc.options import ChoiceOption, Number
from detailer.codes import panels
from detailer.codes.panels import CASES, SlabPanel
from detailer.codes.units import require
from detailer.codes.working import clause
from detailer.model.errors import InputError

Long = Annotated[float, o.distance("Long span")]
Short = Annotated[float, o.distance("Short span")]
Load = Annotated[float, o.pressure("Design load")]
Case = Annotated[
    int,
    ChoiceOption("Fixed long+short edges: " + " ".join(f"{c}={a}+{b}" for c, (a, b) in CASES.items()), tuple(CASES)),
]
Restraint = Annotated[float, Number("That edge's support moment over m_short", "", 0, 3)]
Shared = Annotated[str, ChoiceOption("The panel's edge that is shared", ("long", "short"))]
Fixed = Annotated[int, ChoiceOption("How many of them are fixed", (0, 1, 2))]
_SUPPORT = {"long": "xs", "short": "ys"}


def _moments(*names: str) -> dict[str, str]:
    """m_xs_peak is shown as m_xs,peak."""
    return {f"m_{name}": f"m_{name.replace('_', ',')} [kNm/m]" for name in names}


@clause(
    "",
    "Yield lines",
    ratio="λ",
    m_short="m_x [kNm/m]",
    m_long="m_y [kNm/m]",
    m_support="m_s,max [kNm/m]",
    restraint="μ_max",
)
def yield_line(
    long: Long,
    short: Short,
    load: Load,
    ratio: Annotated[float, Number("m_long over m_short", "", 0.2, 5)] = 1,
    long_edge_1: Restraint = 0,
    long_edge_2: Restraint = 0,
    short_edge_1: Restraint = 0,
    short_edge_2: Restraint = 0,
) -> Results:
    """Moments of a panel on four edges by yield lines.

    An upper bound: the real strength may be lower. It needs x/d ≤ 0.25 and steel of class B or C.
    """
    edges = (long_edge_1, long_edge_2), (short_edge_1, short_edge_2)
    m_short = panels.yield_line(SlabPanel(long, short, load), ratio, *edges)
    restraint = max([*edges[0], *edges[1]], default=0.0)
    return {"m_short": m_short, "m_long": ratio * m_short, "m_support": restraint * m_short if restraint else None}


@clause("", panels.MBP, **_moments("xs", "ys", "xf", "yf", "xs_peak", "ys_peak"))
def mbp(case: Case, long: Long, short: Short, load: Load) -> Results:
    """Moments of one panel from the MBP tables.

    x is along the short span; s is at a support and f in the field. Moments are means unless named peak.
    They hold for q_k ≤ 2.5 g_k: under blast they are a comparison, never a design.
    """
    panel = SlabPanel(long, short, load, *CASES[case])
    m_xs = panels.mbp_moment(panel, "xs")
    m_ys = panels.mbp_moment(panel, "ys")
    return {
        "m_xs": m_xs,
        "m_ys": m_ys,
        "m_xf": panels.mbp_moment(panel, "xf"),
        "m_yf": panels.mbp_moment(panel, "yf"),
        "m_xs_peak": panels.peak_factor(panel, "long", ",x") * m_xs if panel.fixed_long else None,
        "m_ys_peak": panels.peak_factor(panel, "short", ",y") * m_ys if panel.fixed_short else None,
    }


def _shared_moment(panel: SlabPanel, edge: str, number: int) -> float:
    if not (panel.fixed_long if edge == "long" else panel.fixed_short):
        raise InputError(f"--case-{number} has no fixed {edge} edge. The shared edge counts as fixed.")
    return panels.mbp_moment(panel, _SUPPORT[edge], f",{number}")


@clause("", panels.MBP, own="m_s,{number}", shared="m_s", release="Δ")
def _others(panel: SlabPanel, edge: str, own: float, shared: float, number: int) -> dict[str, float]:
    """The field moments, and those of the panel's other fixed edges."""
    remaining = {"xs": panel.fixed_long - (edge == "long"), "ys": panel.fixed_short - (edge == "short")}
    names = [name for name in ("xf", "yf", "xs", "ys") if remaining.get(name, 1)]
    if shared >= own:
        return {f"m_{name}_{number}": panels.mbp_moment(panel, name, f",{number}") for name in names}
    release = (own - shared) / own
    return {f"m_{name}_{number}": panels.after_release(panel, edge, release, name, f",{number}") for name in names}


@clause("", panels.MBP, **_moments("s", "s_1", "s_2", "s_peak", "xf_", "yf_", "xs_", "ys_"))
def mbp_continuous(
    method: Annotated[str, ChoiceOption("A takes the larger moment, B shares the difference", "AB")],
    permanent: Annotated[float, o.pressure("g_k", 0.1)],
    imposed: Annotated[float, o.pressure("q_k")],
    load: Load,
    case_1: Case,
    long_1: Long,
    short_1: Short,
    edge_1: Shared,
    case_2: Case,
    long_2: Long,
    short_2: Short,
    edge_2: Shared,
    h_1: o.Thickness = 200,
    h_2: Annotated[float | None, Number("Thickness, if not h_1", "mm", 40, 5000)] = None,
) -> Results:
    """Two panels that share a support, by MBP method A or B.

    m_s is the mean moment over that support. In method B the panel whose support moment falls gets greater
    moments elsewhere, in proportion towards those it has with that edge pinned. A panel that is relieved
    at several edges needs the sum of those rises.
    """
    require("--imposed", imposed, 0, 2.5 * permanent, "kN/m²", "Methods A and B need q_k ≤ 2.5 g_k.")
    first, second = SlabPanel(long_1, short_1, load, *CASES[case_1]), SlabPanel(long_2, short_2, load, *CASES[case_2])
    m_s_1 = _shared_moment(first, edge_1, 1)
    m_s_2 = _shared_moment(second, edge_2, 2)
    if method == "A":
        m_s = max(m_s_1, m_s_2)
    else:
        k_1 = panels.edge_stiffness(first, edge_1, h_1, "_1")
        k_2 = panels.edge_stiffness(second, edge_2, h_2 or h_1, "_2")
        m_s = panels.shared_support(m_s_1, m_s_2, k_1, k_2)
    m_s_peak = max(panels.peak_factor(first, edge_1, ",1"), panels.peak_factor(second, edge_2, ",2")) * m_s
    found = {"m_s_1": m_s_1, "m_s_2": m_s_2, "m_s": m_s, "m_s_peak": m_s_peak}
    return found | _others(first, edge_1, m_s_1, m_s, 1) | _others(second, edge_2, m_s_2, m_s, 2)


@clause(
    "",
    "Strip method",
    fixity="R",
    edge_width="b_edge [mm]",
    beta_x="β_x",
    beta_y="β_y",
    **_moments("xf", "yf", "xf_edge", "yf_edge", "xs", "ys", "xs_edge", "ys_edge"),
)
def strip(
    long: Long,
    short: Short,
    load: Load,
    long_edges: Fixed = 0,
    short_edges: Fixed = 0,
    fixity: Annotated[float, Number("Support moment over field moment", "", 0.5, 2)] = 1.5,
) -> Results:
    """Moments in the middle and edge strips of a panel, by the strip method.

    x is along the short span. Where one of two opposite edges is fixed, the edge strip is 2β times edge_width
    along the simple one and 2(1 − β) times along the fixed one: β_x for the long edges, β_y for the short.
    A lower bound; it needs x/d ≤ 0.25 and steel of class B or C.
    """
    panel = SlabPanel(long, short, load, long_edges, short_edges)
    m_xf = panels.strip_moment(panel, "x", False, fixity)
    m_xf_edge = panels.strip_moment(panel, "x", True, fixity, ",edge")
    m_yf = panels.strip_moment(panel, "y", False, fixity)
    m_yf_edge = panels.strip_moment(panel, "y", True, fixity, ",edge")
    return {
        "edge_width": short / 4,
        "beta_x": panels.zero_shear("x", long_edges, fixity),
        "beta_y": panels.zero_shear("y", short_edges, fixity),
        "m_xf": m_xf,
        "m_xf_edge": m_xf_edge,
        "m_yf": m_yf,
        "m_yf_edge": m_yf_edge,
        "m_xs": fixity * m_xf if long_edges else None,
        "m_xs_edge": fixity * m_xf_edge if long_edges else None,
        "m_ys": fixity * m_yf if short_edges else None,
        "m_ys_edge": fixity * m_yf_edge if short_edges else None,
    }
