"""The design forces of a precast wall: in its piers and lintels, at its joints, and as it is lifted."""

from dataclasses import dataclass
from functools import cached_property
from math import radians, tan

import numpy as np

from detailer.codes import connections, ties
from detailer.codes.factors import PERMANENT, Factors, Variable, ultimate
from detailer.codes.materials import CONCRETE_WEIGHT, Strengths, creep, strengths
from detailer.codes.parameters import Parameters
from detailer.geometry.arrays import Floats
from detailer.model.precast import Lintel, Pier, WallSpec

HUMIDITY = 50.0
_SPREAD = 1 / 3
"""Of the wall's height: how far a lintel's load has spread into the pier, at 30° from its bearing, by mid-height."""


@dataclass(frozen=True)
class Strip:
    """A part of a pier, and the stretch of wall whose loads it takes."""

    left: float
    right: float
    loaded: tuple[float, float]

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def share(self) -> float:
        return (self.loaded[1] - self.loaded[0]) / self.width


@dataclass(frozen=True, eq=False)
class Effects:
    """One value for each combination, by the unit of the wall's length."""

    names: tuple[str, ...]
    weight: Floats
    """The factor on the wall's own."""
    normal: Floats
    moment: Floats
    wind: Floats
    """The moment at mid-height."""
    on_lintel: Floats


@dataclass(frozen=True, eq=False)
class Hanging:
    """The wall as a beam on its loops. Sagging is positive."""

    x: Floats
    moment: Floats
    shear: Floats
    thrust: Floats
    """What the slings press between the loops."""


class WallDemand:
    def __init__(self, wall: WallSpec) -> None:
        self.wall, self.p = wall, Parameters(wall.parameters, wall.annex)
        fck, fyk = wall.materials.fck, wall.materials.steel.fyk
        self.normal = strengths(fck, min(fyk, wall.mesh_steel.fyk), "normal", self.p)
        self.accidental = strengths(fck, fyk, "accidental", self.p)
        self.weight = wall.volume * 1e9 * CONCRETE_WEIGHT

    @cached_property
    def young(self) -> Strengths:
        wall = self.wall
        return strengths(min(self.p["lifting_fck"], wall.materials.fck), wall.materials.steel.fyk, "normal", self.p)

    def _variables(self, centric: bool) -> list[Variable]:
        loads, found = self.wall.loads, []
        for symbol, kind, category in (("Q", "imposed", loads.category), ("S", "snow", "snow")):
            cases = [f"{symbol}e"] * bool(getattr(loads.eccentric, kind))
            cases += [f"{symbol}c"] * bool(centric and getattr(loads.centric, kind))
            if cases:
                found.append(Variable(symbol if len(cases) > 1 else cases[0], category, tuple(cases)))
        return found + [Variable("W", "wind", ("W",))] * bool(loads.wind)

    @cached_property
    def combinations(self) -> list[Factors]:
        """Variable loads from above steady the wall, so each combination is also tried without them."""
        sets = (ultimate(self._variables(centric), self.wall.consequence, True, self.p) for centric in (True, False))
        return list(dict(pair for pairs in sets for pair in pairs).items())

    def _effects(self, combinations: list[Factors]) -> Effects:
        wall, loads = self.wall, self.wall.loads
        g, qe, qc, se, sc, w = np.array(
            [
                [factors.get(case, 0.0) for _, factors in combinations]
                for case in (PERMANENT, "Qe", "Qc", "Se", "Sc", "W")
            ]
        )
        eccentric = g * loads.eccentric.permanent + qe * loads.eccentric.imposed + se * loads.eccentric.snow
        normal = eccentric + g * loads.centric.permanent + qc * loads.centric.imposed + sc * loads.centric.snow
        on_lintel = normal
        if loads.openings_above:
            own, above = loads.storey, wall.height * wall.thickness * CONCRETE_WEIGHT
            floor = g * (own.permanent + above) + np.maximum(qe, qc) * own.imposed + np.maximum(se, sc) * own.snow
            on_lintel = np.clip(floor, eccentric, normal)
        wind = w * loads.wind * wall.height**2 / 8
        return Effects(
            tuple(name for name, _ in combinations), g, normal, eccentric * loads.eccentricity, wind, on_lintel
        )

    @cached_property
    def effects(self) -> Effects:
        return self._effects(self.combinations)

    @cached_property
    def creep(self) -> float:
        """The effective ratio of eq. 5.19, with the whole final coefficient: no combination gives more."""
        return creep(self.wall.materials.fck, self.wall.thickness, HUMIDITY)

    def strips(self, pier: Pier) -> list[Strip]:
        spread = min(_SPREAD * self.wall.height, pier.width / max(len(pier.holes), 1))
        first = pier.left - (pier.before.width / 2 if pier.before else 0)
        last = pier.right + (pier.after.width / 2 if pier.after else 0)
        if pier.column:
            return [Strip(pier.left, pier.right, (first, last))]
        a, b = pier.left + spread * bool(pier.before), pier.right - spread * bool(pier.after)
        found = [Strip(pier.left, a, (first, a)), Strip(a, b, (a, b)), Strip(b, pier.right, (b, last))]
        return [strip for strip in found if strip.width > 1e-6]

    def normal_force(self, strip: Strip, level: float) -> Floats:
        """By the unit of the strip's width, with the concrete above the level."""
        own = self.wall.area(*strip.loaded, level) * self.wall.thickness * CONCRETE_WEIGHT / strip.width
        return self.effects.normal * strip.share + self.effects.weight * own

    def lintel_load(self, lintel: Lintel) -> Floats:
        own = (self.wall.height - lintel.hole.top) * self.wall.thickness * CONCRETE_WEIGHT
        return self.effects.on_lintel + self.effects.weight * own

    @cached_property
    def hanging_force(self) -> float:
        """What the wall carries up when its support is lost: one storey's loads and its own weight."""
        storey, length = self.wall.loads.storey, self.wall.length
        return ties.vertical_tie(storey.permanent * length, (storey.imposed + storey.snow) * length, self.weight)

    def tie_forces(self, xs: Floats) -> Floats:
        """Of ties at these rising x: each takes the wall half-way to the next, and part of the moment left over."""
        borders = np.concatenate([[0.0], (xs[1:] + xs[:-1]) / 2, [self.wall.length]])
        shares, arms = np.diff(borders) / self.wall.length, xs - xs.mean()
        turning = (self.wall.length / 2 - shares @ xs) * arms / max(float(arms @ arms), 1e-9)
        return np.asarray(self.hanging_force * np.abs(shares + turning))

    @property
    def _as_accidental(self) -> float:
        """On an ordinary design force in a connection, whose resistances are those of the accidental situation."""
        return max(self.normal.gamma_c / self.p["gamma_connection"], 1.0)

    @property
    def _reaction(self) -> float:
        """At the top or the foot, from the wind and the eccentric load."""
        return float((4 * self.effects.wind + self.effects.moment).max()) / self.wall.height * self.wall.length

    @property
    def hold_force(self) -> float:
        """Across the wall, at its top and again at its foot: accidental, or the wind's reaction if that is more."""
        wall = self.wall
        bearing = wall.loads.eccentric.total + wall.loads.centric.total > 0
        return max(ties.wall_hold(wall.length, bearing, self.p) / 2, self._reaction)

    def dowel_force(self, xs: Floats) -> float:
        """In the most loaded of equal dowels at these x, with the wall as a rigid body."""
        arms = xs - xs.mean()
        turning = (self.wall.length / 2 - xs.mean()) * arms / max(float(arms @ arms), 1e-9)
        force = max(self.hold_force, self._as_accidental * self._reaction)
        return float(force * np.abs(1 / len(xs) + turning).max())

    @property
    def joint_shear(self) -> float:
        """Enough to hang the wall from its two vertical joints, or what the engineer gives."""
        return max(self.hanging_force / 2 / self.wall.height, self._as_accidental * self.wall.loads.joint_shear)

    def _shares(self, loops: tuple[float, float]) -> Floats:
        right = (self.wall.centre[0] - loops[0]) / (loops[1] - loops[0])
        return np.array([1 - right, right])

    def sling_force(self, loops: tuple[float, float]) -> float:
        """In the more loaded of two slings."""
        weight = self.weight * float(self._shares(loops).max())
        return connections.lifting_force(weight, 1, self.p["lifting_angle"], self.p)

    @property
    def lifting_factor(self) -> float:
        return self.p["lifting_dynamic"] * self.p["gamma_g_alone"]

    def hanging(self, loops: tuple[float, float]) -> Hanging:
        wall, factor = self.wall, self.lifting_factor
        marked = [
            *(x + side for x in loops for side in (-0.5, 0.5)),
            *(x for h in wall.holes for x in np.linspace(h.left, h.right, 9)),
        ]
        x = np.unique([*np.linspace(0, wall.length, 61), *marked])
        steps = [(0.0, wall.height), *(s for h in wall.holes for s in ((h.left, -h.height), (h.right, h.height)))]
        starts, loads = np.array(steps).T * [[1], [wall.thickness * CONCRETE_WEIGHT]]
        loaded, held = np.maximum(x[:, None] - starts, 0), np.maximum(x[:, None] - np.array(loops), 0)
        lifts = self.weight * self._shares(loops)
        thrust = lifts.max() * tan(radians(self.p["lifting_angle"])) * ((x > loops[0]) & (x < loops[1]))
        moment, shear = held @ lifts - loaded**2 @ loads / 2, (held > 0) @ lifts - loaded @ loads
        return Hanging(x, factor * moment, factor * shear, factor * thrust)
