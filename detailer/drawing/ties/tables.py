"""The table of ties, and that of the loss of each support. The report shows the same rows."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from detailer.drawing.page import Page
from detailer.drawing.primitives import Panel
from detailer.drawing.wording import Words
from detailer.model.ties import Loss, TiePlan, Verdict

_TIES = {
    "name": 13.0, "kind": 50.0, "place": 64.0, "s": 15.0, "z": 15.0, "force": 16.0, "bars": 38.0, "marks": 36.0,
    "capacity": 17.0, "use": 14.0,
}  # fmt: skip
_LOSSES = {"member": 90.0, "area": 24.0, "limit": 22.0, "catenary": 32.0, "hangs": 22.0, "result": 88.0}
_MOST_ROWS = 70


def bars_text(verdict: Verdict, letter: str, spacing: float) -> str:
    text = " + ".join(f"{count}{letter}{size}" for size, count in sorted(Counter(verdict.bars).items()))
    spaced = verdict.tie.kind in ("joint", "unit_bearing", "edge_wall", "vertical_wall")
    if verdict.tie.kind in ("edge_wall", "vertical_wall"):
        spacing = verdict.tie.width or spacing
    return (text + f" k{spacing:.0f}" * spaced) if text else "–"


def tie_rows(plan: TiePlan, words: Words) -> list[list[str]]:
    """With the head."""
    rows, floor = [[words(f"tie_table.{key}") for key in _TIES]], plan.floor
    for verdict in plan.verdicts:
        tie, finding = verdict.tie, verdict.finding
        use = finding.utilisation if finding.holds else max(finding.utilisation, 1.01)
        rows.append([
            tie.name, words(f"tie_kinds.{tie.kind}"), ", ".join(tie.places),
            *("" if length is None else f"{length:.0f}" for length in (tie.width, tie.span)),
            words.number(finding.demand, 1), bars_text(verdict, floor.materials.steel.letter, floor.tie_spacing),
            ", ".join(verdict.marks), words.number(finding.capacity, 1), words.number(use, 2),
        ])  # fmt: skip
    return rows


def outcome(loss: Loss) -> str:
    return ("key" if loss.key else "within") + ("_hangs" if loss.hangs else "")


def loss_rows(plan: TiePlan, words: Words) -> list[list[str]]:
    """With the head. Members with the same result share a row."""
    alike = defaultdict(list)
    for loss in plan.losses:
        forces = [words.number(f / 1e3, 0) if loss.catenary else "–" for f in (loss.catenary or 0, loss.capacity)]
        areas = [words.number(area / 1e6, 1) for area in (loss.area, loss.limit)]
        alike[loss.kind, *areas, *forces, words(f"loss_table.{outcome(loss)}")].append(loss.name)
    rows = [[f"{words(f'ties.{kind}_part')} {', '.join(names)}", *cells] for (kind, *cells), names in alike.items()]
    return [[words(f"loss_table.{key}") for key in _LOSSES], *rows]


def _panels(title: str, note: str, rows: Sequence[Sequence[str]], widths: Sequence[float]) -> list[Panel]:
    head, *body = rows
    panels = []
    for start in range(0, len(body), _MOST_ROWS):
        page = Page(title, sum(widths))
        page.grid([head, *body[start : start + _MOST_ROWS]], widths)
        page.paragraph(note)
        panels.append(page.panel())
    return panels


def tie_panels(plan: TiePlan, words: Words) -> list[Panel]:
    return _panels(words("tie_table.title"), words("tie_table.note"), tie_rows(plan, words), list(_TIES.values()))


def loss_panels(plan: TiePlan, words: Words) -> list[Panel]:
    return _panels(words("loss_table.title"), words("loss_table.note"), loss_rows(plan, words), list(_LOSSES.values()))
