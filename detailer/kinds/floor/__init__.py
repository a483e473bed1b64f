"""A floor of precast units, tied against progressive collapse."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import shapely

from detailer.check.ties import check_ties
from detailer.codes.parameters import Parameters, national_values
from detailer.design.ties import TieRules, ties_of
from detailer.design.ties.loss import losses
from detailer.design.ties.rules import recorded
from detailer.geometry.rounding import ceil_to
from detailer.kinds.floor.remarks import remarks
from detailer.kinds.revisions import kept_issue, limits_of, record_of, serves
from detailer.layout.ties import lay_out_ties
from detailer.model.bars import BarGroup
from detailer.model.calculation import Calculation, Value, Worked
from detailer.model.digest import digest_of
from detailer.model.element import Basis, Element, LengthNote, LoadNote
from detailer.model.floor import Floor
from detailer.model.marks import numbered
from detailer.model.plate import Edge, Opening, Plate
from detailer.model.ties import TieKind, TiePlan, Verdict


def detail_floor(floor: Floor, progress: Callable[[str], None]) -> Element:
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
    return Element(
        floor.id, floor.kind, floor.count, (_plate(floor),), groups, checked.findings, notices, _basis(rules, groups),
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


def _plate(floor: Floor) -> Plate:
    """The floor as one slab, its cores and joints not told apart."""

    def corners(figure: shapely.Polygon) -> list[tuple[float, float]]:
        turned = shapely.orient_polygons(shapely.Polygon(floor.turned(figure.exterior.coords)))
        return list(turned.exterior.coords)

    edges = tuple(Edge(a, b, name=str(i)) for i, (a, b) in enumerate(pairwise(corners(floor.concrete)), 1))
    openings = tuple(Opening(name, "hole", tuple(corners(figure)[:-1])) for name, figure in floor.openings)
    return Plate(floor.id, False, floor.units.thickness, floor.materials, edges, openings)


def _basis(rules: TieRules, groups: Sequence[BarGroup]) -> Basis:
    floor = rules.floor
    lengths = (
        LengthNote(
            size,
            (ceil_to(rules.upright_anchorage(size), 10), ceil_to(rules.anchorage(size), 10)),
            (ceil_to(rules.upright_lap(size), 10), ceil_to(rules.lap(size), 10)),
        )
        for size in sorted({group.diameter for group in groups})
    )
    return Basis(
        consequence=floor.consequence,
        execution_class=3 if floor.consequence.startswith("CC3") else 2,
        layers=(),
        loads=(
            LoadNote("permanent", round(1e3 * floor.permanent, 3), "kN/m²"),
            LoadNote("imposed", round(1e3 * floor.imposed, 3), "kN/m²", floor.category),
        ),
        lengths=tuple(lengths),
        supports=(),
        level=floor.level,
        unconfirmed=rules.p.unconfirmed(),
        overrides=tuple(sorted(floor.parameters.items())),
        annex=floor.annex,
    )
