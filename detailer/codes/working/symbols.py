"""The symbols of the names that mean the same in every clause."""

from functools import cache

_COMMON = {
    "fck": "f_ck", "fyk": "f_yk", "fcd": "f_cd", "fyd": "f_yd", "fctd": "f_ctd", "fcd_strut": "f_cd,strut",
    "E_STEEL": "E_s", "ULTIMATE_STRAIN": "ε_cu", "pi": "π",
    "area": "A_s", "axis": "a", "cot_theta": "cotθ", "creep": "φ_ef", "diameter": "φ", "humidity": "RH",
    "length": "l_0", "load": "p", "long": "L_y", "moment": "M", "normal": "N", "notional_size": "h_0",
    "ratio": "ρ", "short": "L_x", "slenderness": "λ", "spacing": "s", "storeys": "n_s",
}  # fmt: skip
_GREEK = {"alpha": "α", "beta": "β", "gamma": "γ", "mu": "μ", "psi0": "ψ_0", "psi1": "ψ_1", "psi2": "ψ_2"}


@cache
def symbol_of(name: str) -> str:
    """A constant without a symbol is shown as its number."""
    if name in _COMMON or name.isupper():
        return _COMMON.get(name, "")
    first, *rest = name.split("_")
    if first not in _GREEK:
        return name
    letter, *index = _GREEK[first].split("_")
    return f"{letter}_{','.join(index + rest)}".rstrip("_")


@cache
def split(declared: str) -> tuple[str, str]:
    """Symbol and unit of a declaration such as `M_Rd [kNm]`."""
    symbol, _, unit = declared.partition("[")
    return symbol.strip(), unit.rstrip("]")
