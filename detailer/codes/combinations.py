"""Combinations of load cases: EN 1990 with the Finnish annex, and the shelter decrees."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from detailer.codes.parameters import Parameters
from detailer.model.loads import Combination

PERMANENT = "G"
"""The name of the load case of all permanent loads."""


@dataclass(frozen=True)
class Variable:
    """A variable action."""

    symbol: str
    category: str
    """A to H, or snow."""
    cases: tuple[str, ...]
    """The load cases that add up to it."""

    def psi(self, index: int, p: Parameters) -> float:
        return p[f"psi{index}_{self.category.lower()}"]


def _combine(permanent: float, terms: Sequence[tuple[float, Variable]]) -> tuple[str, dict[str, float]]:
    terms = [(factor, action) for factor, action in terms if factor and action.cases]
    words = [(permanent, PERMANENT), *((factor, action.symbol) for factor, action in terms)]
    name = " + ".join(symbol if factor == 1 else f"{factor:.4g} {symbol}" for factor, symbol in words)
    return name, {PERMANENT: permanent} | {case: factor for factor, action in terms for case in action.cases}


def ordinary(actions: Sequence[Variable], consequence: str, uplift: bool, p: Parameters) -> list[Combination]:
    """The ultimate and service combinations. With `uplift`, also those in which the permanent load helps."""
    k = p[f"k_{consequence.lower()}"]
    q = k * p["gamma_q"]
    ultimate = [_combine(k * p["gamma_g_alone"], [])]
    characteristic = [] if actions else [_combine(1, [])]
    for leading in actions:
        others = [action for action in actions if action is not leading]
        # A variable action may be absent, and is where it helps.
        for company in (others, []) if others and uplift else (others,):
            terms = [(1.0, leading), *((action.psi(0, p), action) for action in company)]
            factored = [(q * share, action) for share, action in terms]
            ultimate.append(_combine(k * p["gamma_g"], factored))
            if uplift:
                ultimate.append(_combine(p["gamma_g_helping"], factored))
            characteristic.append(_combine(1, terms))
    name, lasting = _combine(1, [(action.psi(2, p), action) for action in actions])
    return [
        *(Combination(name, "normal", factors) for name, factors in ultimate),
        *(
            Combination(f"characteristic {name}", "characteristic", factors)
            for name, factors in characteristic
        ),
        Combination(f"quasi-permanent {name}", "quasi-permanent", lasting),
    ]


def under_attack(
    name: str, attack: Mapping[str, float], actions: Sequence[Variable], p: Parameters
) -> list[Combination]:
    """Blast, rebound or shock at factor 1 with the ordinary loads, and without the variable ones.

    A third of an imposed load counts, or ψ2 of it if that is more; snow counts with ψ1.
    """
    shares = [(a.psi(1, p) if a.category == "snow" else max(1 / 3, a.psi(2, p)), a) for a in actions]
    variants = [(f"{name} + Q", shares), (name, [])] if actions else [(name, [])]
    result = []
    for title, terms in variants:
        factors = _combine(1, terms)[1]
        for case, factor in attack.items():
            factors[case] = factors.get(case, 0.0) + factor
        result.append(Combination(title, "shelter", factors, dynamic=True))
    return result
