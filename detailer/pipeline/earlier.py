"""What a build takes over from the one that is in its folder."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from detailer.export.bar_list import BarList
from detailer.export.model_json import Entry, bar_list_of, parse_model, project_of
from detailer.model.errors import InputError
from detailer.model.issued import DRAFT, History
from detailer.model.spec import Project
from detailer.pipeline.ledger import Ledger

MODEL = "model.json"


@dataclass(frozen=True)
class EarlierBuild:
    """The build that is in the folder already."""

    kept: dict[str, tuple[Entry, BarList]]
    """The project's elements that are not built this time. Their files stay, and so do their rows."""
    ledger: Ledger
    revisions: dict[str, str]
    """Of all its elements, by id."""

    def refuse_forgotten(self, history: History, file: Path) -> None:
        """A set that was issued shows that the project's revisions, in `file`, are lost or from an older backup."""
        known = {issue.revision.name for issue in history.issues}
        for name, revision in self.revisions.items():
            if revision and not (known and revision.endswith(DRAFT)) and revision not in known:
                raise InputError(
                    f"{self.ledger.out}: holds revision {revision} of {name}, but {file} "
                    f"{'has no such issue' if known else 'is missing'}, so issued marks could go to other bars. "
                    "Restore that file, choose another folder, or build without it by --force."
                )

    def refuse_superseded(self, history: History) -> None:
        """An element that is kept from before an issue would give the factory marks and bars that no longer hold."""
        pasts, draft = history.pasts(), history.next_name + DRAFT if history.issues else ""
        issued = {name: past.name(True) for name, past in pasts.items() if past.last}
        if old := [name for name in self.kept if self.revisions[name] not in (draft, issued.get(name.casefold()))]:
            raise InputError(
                f"{self.ledger.out}: holds {', '.join(old)} from before the project's last issue. "
                "Name them with --only too, build the whole project, or choose another folder."
            )


def earlier_build(out: Path, project: Project, built: Collection[str]) -> EarlierBuild:
    try:
        model = parse_model((out / MODEL).read_bytes())
    except OSError:
        model = None
    ledger, others = Ledger.of(out, model), {spec.id for spec in project.elements} - set(built)
    revisions = {e["id"]: str(e.get("revision", "")) for e in model["elements"]} if model else {}
    if model is None or not others:
        return EarlierBuild({}, ledger, revisions)
    refusal = "Build the whole project, or choose another folder."
    if model.get("project") != project_of(project.info):
        raise InputError(f"{out}: holds a build with another project name or number. {refusal}")
    try:
        kept = {e["id"]: (e, bar_list_of(e)) for e in model["elements"] if e["id"] in others}
    except (LookupError, TypeError, ValueError):
        raise InputError(f"{out / MODEL}: the other elements' bars cannot be read from it. {refusal}") from None
    return EarlierBuild(kept, ledger, revisions)
