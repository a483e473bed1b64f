"""The combinations of a shelter's load cases. Design takes time by their number, so only those that can govern."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

from detailer.codes.combinations import PERMANENT, Variable, ordinary, under_attack
from detailer.codes.parameters import Parameters
from detailer.kinds.loading import footprint, size_of
from detailer.kinds.shelter.cases import EARTH, ON_FLOOR, ON_ROOF, ON_WALLS, SIDEWAYS, UNSHAKEN, Cases
from detailer.model.loads import Combination
from detailer.model.plate import Plate
from detailer.model.shelter import ShelterSpec

NEAR_PARTITION, NEAR_WALL = 5.0, 22.5
"""Degrees within which a direction of shock serves a plate too. A wall's blast is many times its shock."""


def shock_factors(spec: ShelterSpec, p: Parameters) -> tuple[float, float]:
    """Vertical and horizontal, in g."""
    if spec.shelter_class == "S1":
        return p["s1_shock"], p["s1_shock"]
    return p[f"s2_{spec.ground}_shock_vertical"], p[f"s2_{spec.ground}_shock_horizontal"]


def combinations(spec: ShelterSpec, cases: Cases, p: Parameters) -> list[Combination]:
    uplift = any(size_of(action.load) < 0 for action in (*spec.actions, *spec.floor_actions))
    usual = ordinary([*cases.on_roof, *cases.on_floor], spec.consequence, uplift, p)
    usual = [_with_unshaken_as_ordinary(each, cases) for each in usual]
    usual += [_with_earth(each, each.factors[PERMANENT]) for each in usual if spec.earth]
    attacks = [*_blasts(spec, cases, p), *_shocks(spec, cases, p)]
    return usual + [
        replace(each, name=each.name + term, factors={**each.factors, **factors})
        for each, (term, factors) in product(attacks, _unshaken_choices(cases, p).items())
    ]


def _with_unshaken_as_ordinary(combination: Combination, cases: Cases) -> Combination:
    factors = combination.factors
    more = {case.name: factors[case.part_of] for case in cases.unshaken if case.part_of in factors}
    return replace(combination, factors={**factors, **more})


def _unshaken_choices(cases: Cases, p: Parameters) -> dict[str, dict[str, float]]:
    """The factors of the unshaken loads under blast, rebound and shock, by the term that they add to the name.

    The building above may stand or be gone, so they are absent or present. Those that lift and those that press
    are also present apart, so that neither relieves the other.
    """
    shares = _attack("", {}, cases.on_roof, p).factors
    pressing, lifting = (
        {case.name: shares.get(case.part_of, 0.0) for case in cases.unshaken if case.upward == upward}
        for upward in (False, True)
    )
    choices: dict[str, dict[str, float]] = {"": {}}
    if cases.unshaken:
        choices[f" + {UNSHAKEN}"] = pressing | lifting
    if pressing and lifting:
        choices |= {f" + {UNSHAKEN}_down": pressing, f" + {UNSHAKEN}_up": lifting}
    return choices


def on_footings(spec: ShelterSpec, designed: Sequence[Combination], p: Parameters) -> list[Combination]:
    """S1 footings take a share of the vertical blast. The blast under a floor is not relied on to relieve them."""
    share = p["s1_footing_share"] if spec.shelter_class == "S1" else 1.0
    scales = [{ON_ROOF: share, ON_FLOOR: under} for under in ((share, 0.0) if spec.base == "suspended" else (0.0,))]
    return [
        replace(each, factors={case: factor * scale.get(case, 1.0) for case, factor in each.factors.items()})
        for each, scale in product(designed, scales)
    ]


def _with_earth(combination: Combination, factor: float = 1.0) -> Combination:
    term = EARTH if factor == 1 else f"{factor:.4g} {EARTH}"
    return replace(combination, name=f"{combination.name} + {term}", factors={**combination.factors, EARTH: factor})


def _attack(name: str, attack: Mapping[str, float], variables: Sequence[Variable], p: Parameters) -> Combination:
    title = " + ".join([name, *(variable.symbol for variable in variables)])
    return replace(under_attack(name, attack, variables, p)[0], name=title)


def _blasts(spec: ShelterSpec, cases: Cases, p: Parameters) -> Iterator[Combination]:
    """Each with and without the earth, and with the variable loads of the roof or with those of the floor.

    An even load on the roof acts as the roof's blast does, and against the blast on the walls. So where the earth
    or unshaken loads double the combinations, such a load is put only in those that it makes worse.
    """
    vertical = (ON_ROOF, ON_FLOOR)
    places = {"the roof": vertical, "the walls": (ON_WALLS,), "roof and walls": (*vertical, ON_WALLS)}
    variable = [a.load for a in spec.actions if a.kind != "permanent" and spec.shakes(a)]
    even = all(footprint(load) is None and size_of(load) > 0 for load in variable)
    for (kind, factor), (place, loaded) in product(
        (("blast", 1.0), ("rebound", -1 / p["rebound_divisor"])), places.items()
    ):
        choices = [cases.on_roof, cases.on_floor] if cases.on_roof or cases.on_floor else [[]]
        ways = [[v for v in cases.on_roof if v.upward == upward] for upward in (False, True)]
        choices += ways if all(ways) else []  # a load that lifts must not relieve those that press
        if (spec.earth or cases.unshaken) and even:
            choices = [cases.on_roof if (factor > 0) == (ON_ROOF in loaded) else cases.on_floor]
        for variables in choices:
            yield (made := _attack(f"{kind} on {place}", dict.fromkeys(loaded, factor), variables, p))
            if spec.earth:
                yield _with_earth(made)


def _shocks(spec: ShelterSpec, cases: Cases, p: Parameters) -> Iterator[Combination]:
    """Vertical and horizontal shock act together: (1 ± n_v)(g + q) with ± n_h g.

    A skew plate's own direction comes only with the upward shock, which takes away the compression that helps it.
    """
    vertical, horizontal = shock_factors(spec, p)
    still = _attack("", {}, [*cases.on_roof, *cases.on_floor], p)
    for number, direction in enumerate(_directions(spec)):
        for way, angle in product(("down", "up") if number < 2 else ("up",), (direction, direction + 180)):
            scale = 1 + vertical if way == "down" else 1 - vertical
            factors = {case: scale * factor for case, factor in still.factors.items()}
            for case, part in zip(SIDEWAYS, (math.cos, math.sin), strict=True):
                factors[case] = round(horizontal * part(math.radians(angle)), 12)
            made = replace(
                still, name=f"shock {way} and towards {angle:.0f}°{still.name}", factors=factors, sideways=horizontal
            )
            yield _with_earth(made) if spec.earth and way == "down" else made


def _directions(spec: ShelterSpec) -> list[float]:
    """Degrees from the plan's x, under 180: along and across the longest wall, then square to the other plates."""

    def facing(plate: Plate) -> float:
        x, y, _ = plate.frame.axes[2]
        return round(math.degrees(math.atan2(y, x)), 6) % 180

    walls = sorted(spec.walls, key=lambda wall: (-round(spec.extents[wall.id].area), facing(wall)))
    found = sorted((facing(walls[0]), (facing(walls[0]) + 90) % 180))
    for plates, near in ((spec.partitions, NEAR_PARTITION), (walls, NEAR_WALL)):
        for angle in map(facing, plates):
            if all(abs((angle - other + 90) % 180 - 90) > near for other in found):
                found.append(angle)
    return found
