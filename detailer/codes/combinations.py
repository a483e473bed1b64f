"""Combinations of load cases: EN 1990 with the Finnish annex, and the shelter decrees."""

from collections.abc import Mapping, Sequence

from detailer.codes.factors import PERMANENT, Variable, characteristic, combine, quasi_permanent, ultimate
from detailer.codes.parameters import Parameters
from detailer.model.loads import Combination

__all__ = ["PERMANENT", "Variable", "ordinary", "under_attack"]


def _companies(actions: Sequence[Variable]) -> list[Sequence[Variable]]:
    """All the actions; and, if any lifts, those that press and those that lift apart."""
    ways = [[action for action in actions if action.upward == upward] for upward in (False, True)]
    return [actions, *ways] if ways[1] else [actions]


def ordinary(actions: Sequence[Variable], consequence: str, uplift: bool, p: Parameters) -> list[Combination]:
    """The ultimate and service combinations. With `uplift`, also those in which the permanent load helps."""
    lasting = dict(quasi_permanent(company, p) for company in _companies(actions))
    return [
        *(Combination(name, "normal", factors) for name, factors in ultimate(actions, consequence, uplift, p)),
        *(
            Combination(f"characteristic {name}", "characteristic", factors)
            for name, factors in characteristic(actions, uplift, p)
        ),
        *(Combination(f"quasi-permanent {name}", "quasi-permanent", factors) for name, factors in lasting.items()),
    ]


def under_attack(
    name: str, attack: Mapping[str, float], actions: Sequence[Variable], p: Parameters
) -> list[Combination]:
    """Blast, rebound or shock at factor 1 with the ordinary loads, and without the variable ones.

    A third of an imposed load counts, or ψ2 of it if that is more; snow counts with ψ1.
    """
    variants: dict[tuple[Variable, ...], str] = {}
    for some, suffix in zip(_companies(actions), ("Q", "Q down", "Q up"), strict=False):
        variants.setdefault(tuple(some), f"{name} + {suffix}")
    result = []
    for company, title in (variants | {(): name}).items():
        terms = [(a.psi(1, p) if a.category == "snow" else max(1 / 3, a.psi(2, p)), a) for a in company]
        factors = combine(1, terms)[1]
        for case, factor in attack.items():
            factors[case] = factors.get(case, 0.0) + factor
        result.append(Combination(title, "shelter", factors, dynamic=True))
    return result
