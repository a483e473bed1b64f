"""An office's layers, linetypes and font."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator

from detailer.inputs.table import Keys, Table, nearest
from detailer.inputs.values import Flag, number, shown, text, whole
from detailer.model.style import shipped_file

WEIGHTS = (0, 5, 9, 13, 15, 18, 20, 25, 30, 35, 40, 50, 53, 60, 70, 80, 90, 100, 106, 120, 140, 158, 200, 211)
"""Hundredths of a millimetre: all that a DXF can hold."""
_FULL = ("", "continuous")


def _name(value: Any) -> str:
    name = text(value)
    if not name or re.search(r'[<>/\\":;?*|=,`^]', name):
        raise ValueError(f'{shown(name)} cannot be a name in CAD. Leave out < > / \\ " : ; ? * | = , ` ^')
    return name


def _weight(value: Any) -> float:
    hundredths = round(100 * number(value, 0, WEIGHTS[-1] / 100, "mm"))
    if hundredths not in WEIGHTS:
        closest = min(WEIGHTS, key=lambda weight: abs(weight - hundredths))
        raise ValueError(f"{value} is not a weight that CAD has. The nearest is {closest / 100}.")
    return hundredths / 100


class StyleLayerKeys(Keys):
    name: Annotated[str, BeforeValidator(_name)] | None = None
    colour: Annotated[int, whole(1, 255)] | None = None
    weight: Annotated[float, BeforeValidator(_weight)] | None = None
    linetype: Annotated[str, BeforeValidator(text)] | None = None
    printed: Flag | None = None


def layers_of(table: Table) -> dict[str, Any]:
    shipped, given = shipped_file("layers"), table.child("layers")
    table.refuse_unknown(shipped)
    given.refuse_unknown(shipped["layers"])
    linetypes, layers = shipped["linetypes"] | _linetypes(table.child("linetypes")), {}
    for key, ours in shipped["layers"].items():
        own = given.child(key)
        if isinstance(keys := own.read(StyleLayerKeys), StyleLayerKeys) and keys.linetype is not None:
            keys.linetype = _linetype(own, keys.linetype, linetypes)
        layers[key] = ours | (keys.model_dump(exclude_none=True) if keys else {})
    _refuse_unlike(given, layers)
    return shipped | {"font": _font(table, shipped["font"]), "linetypes": linetypes, "layers": layers}


def _font(table: Table, ours: str) -> str:
    font = table.data.get("font", ours)
    if not isinstance(font, str) or not re.fullmatch(r"[\w .-]{1,60}\.(ttf|otf|ttc|shx)", font, re.IGNORECASE):
        table.error("font", f'{shown(font)} is not the name of a font\'s file. Write it as in "{ours}".')
    return str(font)


def _linetypes(table: Table) -> dict[str, list[float]]:
    found = {}
    for name, dashes in table.data.items():
        try:
            if not isinstance(dashes, list) or len(dashes) not in (2, 4, 6, 8):
                raise ValueError("must be a dash and a gap, up to four times. Write mm on paper, as in [3.0, 1.5].")
            if name.lower() in (*_FULL, "bylayer", "byblock"):
                raise ValueError("is a name that CAD keeps for itself. Choose another.")
            found[_name(name)] = [number(length, 0.1, 50, "mm") for length in dashes]
        except ValueError as error:
            table.error(name, str(error))
            found[name] = []
    return found


def _linetype(table: Table, name: str, known: dict[str, list[float]]) -> str:
    if name.lower() in _FULL:
        return ""
    guess = nearest(name, known)
    if not guess or guess.lower() != name.lower():
        hint = f'Did you mean "{guess}"? ' if guess else ""
        table.error(
            "linetype", f'{shown(name)} is not known. {hint}Add it under [linetypes], or give "" for a full line.'
        )
    return guess or ""


def _refuse_unlike(table: Table, layers: dict[str, dict[str, Any]]) -> None:
    """In CAD a layer has one pen, so the PDF would otherwise differ from the DXF."""
    first: dict[str, str] = {}
    for key, pen in layers.items():
        other = first.setdefault(pen["name"].upper(), key)
        usual = {"colour": 0, "weight": 0, "linetype": "", "printed": True}
        if unlike := [part for part, blank in usual.items() if pen.get(part, blank) != layers[other].get(part, blank)]:
            mine, theirs = (key, other) if key in table.data else (other, key)
            table.error(mine, f"has the name of `{theirs}` but another {' and '.join(unlike)}. Make them alike.")
