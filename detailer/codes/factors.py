"""The factors of each combination of actions: EN 1990 6.4 and 6.5, and the shelter decrees."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from detailer.codes.parameters import Parameters
from detailer.codes.working import clause

PERMANENT = "G"
"""The name of the load case of all permanent loads."""

Factors = tuple[str, dict[str, float]]
"""A combination's name, and its factors by load case."""


@dataclass(frozen=True)
class Variable:
    """A variable action."""

    symbol: str
    category: str
    """A to H, snow or wind."""
    cases: tuple[str, ...]
    """The load cases that add up to it."""

    upward: bool = False
    """It acts against the permanent load, and so relieves the other actions."""

    def psi(self, index: int, p: Parameters) -> float:
        return p[f"psi{index}_{self.category.lower()}"]


def combine(permanent: float, terms: Sequence[tuple[float, Variable]]) -> Factors:
    terms = [(factor, action) for factor, action in terms if factor and action.cases]
    words = [(permanent, PERMANENT), *((factor, action.symbol) for factor, action in terms)]
    name = " + ".join(symbol if factor == 1 else f"{factor:.4g} {symbol}" for factor, symbol in words)
    return name, {PERMANENT: permanent} | {case: factor for factor, action in terms for case in action.cases}


def _led(
    actions: Sequence[Variable], uplift: bool, p: Parameters, lead: int | None = None, rest: int = 0
) -> list[list[tuple[float, Variable]]]:
    """Each action leads in turn, whole or with ψ of index `lead`; the others follow with that of `rest`."""
    result = []
    for leading in actions:
        others = [action for action in actions if action is not leading]
        first = (1.0 if lead is None else leading.psi(lead, p), leading)
        # A variable action may be absent, and is where it helps.
        alike = [action for action in others if action.upward == leading.upward]
        for company in dict.fromkeys(map(tuple, (others, alike, []) if uplift else (others,))):
            result.append([first, *((action.psi(rest, p), action) for action in company)])
    return result


def ultimate(actions: Sequence[Variable], consequence: str, uplift: bool, p: Parameters) -> list[Factors]:
    """Eq. 6.10a and b, or 6.10, as the parameters have it. With `uplift`, the permanent load may help."""
    k = p[f"k_{consequence.lower()}"]
    q, accompanying = k * p["gamma_q"], k * p["gamma_q_accompanying"]
    result = [combine(k * p["gamma_g_alone"], [(accompanying * a.psi(0, p), a) for a in actions])]
    if accompanying and actions and uplift:
        result.append(combine(k * p["gamma_g_alone"], []))
    for terms in _led(actions, uplift, p):
        factored = [(q * share, action) for share, action in terms]
        result.append(combine(k * p["gamma_g"], factored))
        if uplift:
            result.append(combine(p["gamma_g_helping"], factored))
    return result


def characteristic(actions: Sequence[Variable], uplift: bool, p: Parameters) -> list[Factors]:
    """Eq. 6.14b."""
    return [combine(1, terms) for terms in _led(actions, uplift, p) or [[]]]


def frequent(actions: Sequence[Variable], uplift: bool, p: Parameters) -> list[Factors]:
    """Eq. 6.15b."""
    return [combine(1, terms) for terms in _led(actions, uplift, p, lead=1, rest=2) or [[]]]


def quasi_permanent(actions: Sequence[Variable], p: Parameters) -> Factors:
    """Eq. 6.16b."""
    return combine(1, [(action.psi(2, p), action) for action in actions])


def accidental(actions: Sequence[Variable], p: Parameters) -> list[Factors]:
    """What goes with the accidental action in eq. 6.11b: ψ2, but ψ1 for leading snow or wind."""
    weather = [terms for terms in _led(actions, False, p, 1, 2) if terms[0][1].category in ("snow", "wind")]
    return [combine(1, terms) for terms in weather] or [quasi_permanent(actions, p)]


@clause("{symbol}", "EN 1990 6.4.3, 6.5.3", factor="", effects="{case}")
def effect(symbol: str, factors: Mapping[str, float], effects: Mapping[str, float]) -> float:
    """Of one combination, from the effects of its load cases."""
    return sum(factor * effects[case] for case, factor in factors.items())
