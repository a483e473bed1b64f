"""The stages of a floor: the ties' forces, their bars and the findings."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from detailer.check.ties import check_ties
from detailer.codes.parameters import Parameters, national_values
from detailer.design.ties import TieRules, ties_of
from detailer.design.ties.loss import losses
from detailer.design.ties.rules import recorded
from detailer.kinds.floor.basis import basis_of, plate_of
from detailer.kinds.floor.remarks import remarks
from detailer.kinds.registry import OnDraft, Progress
from detailer.kinds.revisions import kept_issue, limits_of, record_of, serves
from detailer.layout.ties import lay_out_ties
from detailer.model.calculation import Calculation, Value, Worked
from detailer.model.digest import digest_of
from detailer.model.element import Element
from detailer.model.floor import Floor
from detailer.model.marks import numbered
from detailer.model.ties import TieKind, TiePlan, Verdict


def detail_floor(floor: Floor, progress: Progress, _: OnDraft) -> Element:
    rules = TieRules(floor, Parameters(floor.parameters, floor.annex))
    progress("forces")
    ties = ties_of(rules)
    progress("placing bars")
    placed, deck, anchorage = lay_out_ties(rules, ties)
    issue, past = kept_issue(floor.detailing), floor.detailing.past
    bare = replace(
        floor, permanent=0.0, imposed=0.0, category="", winds=(), count=1, detailing=limits_of(floor.detailing)
    )
    setting = digest_of((bare, deck, anchorage))
    progress("checking")
    for bars in [issue.groups, placed] if issue and serves(issue, setting, rules.p) else [placed]:
        groups = numbered(bars, past)
        checked = check_ties(rules, ties, list(losses(rules)), groups, deck)
        if all(finding.holds for finding in checked.findings):
            break
    notices = tuple(remarks(rules, checked.verdicts, checked.losses))
    plan = TiePlan(floor, deck, checked.verdicts, checked.losses, checked.workings, anchorage)
    resistances = tuple(_resistances(rules, checked.verdicts))
    national = national_values(floor.annex)
    values = tuple(Value(v.name, v.value, v.source, v.confirmed, national[v.name].value) for v in rules.p.used())
    basis = basis_of(rules, groups)
    return Element(
        floor.id, floor.kind, floor.count, (plate_of(floor),), groups, checked.findings, notices, basis,
        0.0, floor.concrete.area * floor.units.thickness / 1e9, Calculation(resistances, (), (), {}, values), ties=plan,
        past=past, choices=record_of(setting, rules.p),
    )  # fmt: skip


def _resistances(rules: TieRules, verdicts: Sequence[Verdict]) -> Iterator[tuple[str, Worked]]:
    """The working of what the checker allows each size of bar, under the name of that size."""
    uses: list[tuple[str, tuple[TieKind, ...], Callable[[float], float]]] = [
        ("lap", ("ring", "internal"), rules.lap),
        ("anchorage", ("joint",), partial(rules.joint_anchorage, count=1)),
        ("upright", ("vertical_wall", "vertical_column", "vertical_seat"), rules.upright_lap),
        ("dowel", ("wall_hold", "splice", "stair", "edge_wall", "edge_column", "unit_bearing"), rules.dowel),
    ]
    for topic, kinds, clause in uses:
        # Of a connection's bars, the thickest is its dowel.
        for size in sorted({max(v.bars) for v in verdicts if v.tie.kind in kinds and v.bars}):
            yield f"{rules.floor.materials.steel.letter}{size}", recorded(topic, partial(clause, size))[1]
