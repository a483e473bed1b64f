"""Plans a plate from the plan that was issued, and departs from it only where the checker asks for more."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

import numpy as np

from detailer.check.flexure import shortfalls
from detailer.check.reinforced_plate import ReinforcedPlate
from detailer.design.demand import Demand
from detailer.design.rules import Rules
from detailer.design.trimming import Trim, trims
from detailer.geometry.arrays import Box, Floats, Mask
from detailer.layout.lines import Lines
from detailer.layout.plan import EndBar, Plan, Zone
from detailer.layout.planner import Planner
from detailer.layout.search import UNMET, Choice, Search
from detailer.model.bars import Spaced
from detailer.model.plate import FACES, Layer, Plate
from detailer.model.shapes import bar_area
from detailer.model.spec import Detailing, GivenBars

Parts = tuple[tuple[float, float], ...]
Entry = Mapping[str, Any]


def _numbered(names: Iterable[str]) -> Iterator[str]:
    """Names for a plate's edges that outlast a new or a moved opening, as their indices do not."""
    seen = Counter[str]()
    for name in names:
        seen[name] += 1
        yield f"{name} {seen[name]}"


def _chains(plate: Plate) -> list[str]:
    return list(_numbered(f"{chain.kind} {chain.name}" for chain in plate.chains))


def _trims(rules: Rules) -> dict[str, Trim]:
    names = (f"{'diagonal' if trim.diagonal else 'along'} {trim.line.name}" for trim in trims(rules))
    return dict(zip(_numbered(names), trims(rules), strict=True))


def entry_of(plan: Plan, more_trims: Mapping[Trim, int]) -> dict[str, Any]:
    """The plan as JSON. With the plate's origin, it still finds its places when an edge has moved that."""
    plate, chains = plan.rules.plate, _chains(plan.rules.plate)
    lines = (Lines(plan, axis).places(plan.spacing(axis))[:1].tolist() for axis in (0, 1))
    return {
        "origin": [float(at) for at in plate.frame.origin],
        "outermost": int(plan.outermost),
        "link": int(plan.link),
        "lines": [next(iter(first), None) for first in lines],
        "base": {layer.value: [int(bars.diameter), int(bars.spacing)] for layer, bars in plan.base.items()},
        "zones": {layer.value: [_zone(zone) for zone in zones] for layer, zones in plan.zones.items()},
        "ends": {f"{chains[i]} {axis}": [_end(bar) for bar in bars] for (i, axis), bars in plan.endings.items()},
        "trims": {name: more_trims[trim] for name, trim in _trims(plan.rules).items() if more_trims.get(trim)},
    }


def _zone(zone: Zone) -> dict[str, Any]:
    past = zone.past and [int(length) for length in zone.past]
    return {"diameter": int(zone.diameter), "box": [float(at) for at in zone.box], "past": past}


def _zone_of(entry: Entry, dx: float, dy: float) -> Zone:
    left, low, right, high = entry["box"]
    return Zone(entry["diameter"], (left + dx, low + dy, right + dx, high + dy), entry["past"] and tuple(entry["past"]))


def _end(bar: EndBar) -> dict[str, Any]:
    plain = {"diameter": int(bar.diameter), "midway": bool(bar.midway), "reach": int(bar.reach)}
    return asdict(bar) | plain | {"only": [[float(low), float(high)] for low, high in bar.only]}


def plan_of(entry: Entry, rules: Rules, given: GivenBars) -> Plan:
    """The issued plan in the plate as it is now. Edges that are new have no end bars in it."""
    dx, dy, _ = rules.plate.frame.to_local(entry["origin"]).round(6).tolist()
    zones = {layer: tuple(_zone_of(zone, dx, dy) for zone in entry["zones"][layer.value]) for layer in Layer}
    endings = {
        (i, axis): tuple(EndBar(**bar | {"only": tuple(map(tuple, bar["only"]))}) for bar in entry["ends"][key])
        for i, name in enumerate(_chains(rules.plate))
        for axis in (0, 1)
        if (key := f"{name} {axis}") in entry["ends"]
    }
    first, second = (None if at is None else at + shift for at, shift in zip(entry["lines"], (dy, dx), strict=True))
    base = {layer: Spaced(*entry["base"][layer.value]) for layer in Layer}
    return Plan(rules, entry["outermost"], base, zones, given.zones, endings, entry["link"], (first, second))


def more_trims_of(entry: Entry, rules: Rules) -> Counter[Trim]:
    return Counter({trim: entry["trims"][name] for name, trim in _trims(rules).items() if name in entry["trims"]})


@dataclass(frozen=True, eq=False)
class _HeldSearch(Search):
    issued: Plan
    raised: Mapping[Layer, Floats]
    """What the checks of earlier tries called for."""

    def best(self, axis: int) -> dict[Layer, Choice]:
        """More zones first, then a thicker mesh on the same lines, and only then other lines."""
        choices = {layer: self._held(layer) for layer in (Layer.of(face, axis) for face in FACES)}
        return choices if all(self._meets(*each) for each in choices.items()) else super().best(axis)

    def _held(self, layer: Layer) -> Choice:
        base, kept = self.issued.base[layer], list(self.issued.zones[layer])
        if not self.raised[layer].any():
            return Choice(base, tuple(kept), 0.0)
        fixed = replace(self.given, base={layer: base})
        while True:
            rest = self.required[layer] * (self.required[layer] > self._laid(base, kept) + 1e-9)
            more = replace(self, given=fixed, required={layer: rest})._layer(layer, base.spacing, True, np.inf)
            clear = [zone for zone in kept if not any(self._meet(layer, zone, other) for other in more.zones)]
            if len(clear) == len(kept):
                break
            kept = clear
        choice = Choice(base, (*(self._anchored(layer, zone) for zone in kept), *more.zones), more.cost)
        return choice if self._meets(layer, choice) else self._layer(layer, base.spacing, True, np.inf)

    def _anchored(self, layer: Layer, zone: Zone) -> Zone:
        """Its bars run on for a full anchorage length, if the checker has asked for more steel within it."""
        return replace(zone, past=None) if (self.raised[layer] * self._inside(zone.box)).any() else zone

    def _meets(self, layer: Layer, choice: Choice) -> bool:
        lacking = self.required[layer] > self._laid(choice.base, choice.zones) + 1 / UNMET
        return not self.raised[layer].any() or (choice.base.area >= self.least[layer] and not lacking.any())

    def _laid(self, base: Spaced, zones: Sequence[Zone]) -> Floats:
        areas = (self._inside(zone.box) * bar_area(zone.diameter) / base.spacing for zone in zones)
        return np.asarray(base.area + np.max([np.zeros(self.demand.raster.shape), *areas], axis=0))

    def _inside(self, box: Box) -> Mask:
        points = self.demand.raster.points
        return np.asarray(((points >= box[:2]) & (points <= box[2:])).all(axis=-1))

    def _meet(self, layer: Layer, one: Zone, other: Zone) -> bool:
        """Whether their bars would run into each other on the same lines."""
        rules, apart = (
            self.demand.rules,
            np.maximum(one.box[:2], other.box[:2]) - np.minimum(one.box[2:], other.box[2:]),
        )
        reach = sum(rules.anchorage(zone.diameter, rules.poor_bond(layer)) + 150 for zone in (one, other))
        return bool(apart[layer.axis] < reach and apart[1 - layer.axis] < -1)


class HeldPlanner(Planner):
    def __init__(self, demand: Demand, given: GivenBars, detailing: Detailing, entry: Entry) -> None:
        self.issued = plan_of(entry, demand.rules, given)
        self.lacking = set[Layer]()
        """The layers that have failed a check."""
        self._needs: dict[Any, float] | None = None
        super().__init__(demand, replace(given, outermost=self.issued.outermost), self.issued.anchors, detailing)
        self.link, self._needs = self.issued.link, dict(self.endings.needs)
        self.more_trims.update(more_trims_of(entry, demand.rules))

    def mend(self, member: ReinforcedPlate) -> float:
        self.lacking |= {check.layer for check in shortfalls(member)}
        return super().mend(member)

    def _search(self, least: dict[Layer, float]) -> Search:
        free = super()._search(least)
        parts = {field.name: getattr(free, field.name) for field in fields(free)}
        return _HeldSearch(**parts, issued=self.issued, raised=self.raised)

    def _choose(self) -> None:
        self.link = self.issued.link or self.link
        super()._choose()
        endings = {key: self._ending(*key, bars) for key, bars in self.plan.endings.items()}
        self.plan = replace(self.plan, endings=endings)

    def _ending(self, chain: int, axis: int, chosen: tuple[EndBar, ...]) -> tuple[EndBar, ...]:
        """The issued end bars, until more is asked of this edge; as long and as many as now, if a layer fell short."""
        issued, needs = self.issued.endings.get((chain, axis)), self._needs
        asked = needs is not None and any(
            need > needs.get(key, 0.0) for key, need in self.endings.needs.items() if key[:2] == (chain, axis)
        )
        if issued is None or asked or self.plan.spacing(axis) != self.issued.spacing(axis):
            return chosen
        now = {bar.face: bar for bar in chosen if any(layer.axis == axis for layer in self.lacking)}
        return tuple(
            replace(bar, reach=max(bar.reach, now[bar.face].reach), only=_joined(bar.only, now[bar.face].only))
            if bar.face in now
            else bar
            for bar in issued
        )


def _joined(one: Parts, other: Parts) -> Parts:
    """Of two lists of an edge's parts, where none stands for all of it."""
    return tuple(sorted({*one, *other})) if one and other else ()
