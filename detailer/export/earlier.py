"""What a build takes over from the one that is in its folder."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from detailer.export.bar_list import BarList
from detailer.export.ledger import Ledger
from detailer.export.model_json import Entry, bar_list_of, parse_model, project_of
from detailer.model.brief import Project
from detailer.model.errors import InputError

MODEL = "model.json"


@dataclass(frozen=True)
class Earlier:
    """The build that is in the folder already."""

    kept: dict[str, tuple[Entry, BarList]]
    """The project's elements that are not built this time. Their files stay, and so do their rows."""
    ledger: Ledger


def earlier_build(out: Path, project: Project, built: Collection[str]) -> Earlier:
    try:
        model = parse_model((out / MODEL).read_bytes())
    except OSError:
        model = None
    ledger, others = Ledger.of(out, model), {brief.id for brief in project.elements} - set(built)
    if model is None or not others:
        return Earlier({}, ledger)
    refusal = "Build the whole project, or choose another folder."
    if model.get("project") != project_of(project.info):
        raise InputError(f"{out}: holds a build with another project name or number. {refusal}")
    try:
        return Earlier({e["id"]: (e, bar_list_of(e)) for e in model["elements"] if e["id"] in others}, ledger)
    except (LookupError, TypeError, ValueError):
        raise InputError(f"{out / MODEL}: the other elements' bars cannot be read from it. {refusal}") from None
