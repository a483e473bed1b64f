"""An office's letters for the bending types."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from detailer.inputs.table import Keys, Table
from detailer.inputs.values import shown, text, whole
from detailer.model.schedule import ANY_BEND
from detailer.model.style import shipped_file


def _letter(value: Any) -> str:
    """The first character rule also keeps a spreadsheet from taking it for a formula."""
    if not re.fullmatch(r"[^\W_][\w.-]{0,3}", letter := text(value)):
        raise ValueError(
            f'{shown(value)} is not a type\'s letter. Give up to four letters or digits, as in "D" or "21".'
        )
    return letter


Letter = Annotated[str, BeforeValidator(_letter)]


class TypeKeys(Keys):
    letter: Letter = Field(examples=['"D"'])
    angles: list[Annotated[int, whole(-180, 180, "degrees")]] = Field(examples=["[90, 90]"])


class OtherKeys(Keys):
    other: Letter | None = None


def bending_of(table: Table) -> dict[str, Any]:
    """A type replaces ours of the same angles. Those that name more of their angles are tried first."""
    shipped = shipped_file("bending")
    table.refuse_unknown(shipped)
    own: dict[tuple[int, ...], str] = {}
    for entry in table.children("types"):
        if keys := entry.read(TypeKeys):
            if tuple(keys.angles) in own:
                entry.error("angles", f"are those of type {own[tuple(keys.angles)]} too. Give each shape one letter.")
            own[tuple(keys.angles)] = keys.letter
    types = own | {angles: t["letter"] for t in shipped["types"] if (angles := tuple(t["angles"])) not in own}
    other = table.only(["other"]).read(OtherKeys) or OtherKeys()
    in_order = sorted(types, key=lambda angles: angles.count(ANY_BEND))
    return {"other": other.other or shipped["other"], "types": [{"letter": types[a], "angles": a} for a in in_order]}
