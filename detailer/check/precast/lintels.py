"""A lintel as a beam: under the wall's loads, with the twist of the eccentric one, and as the wall is lifted."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from detailer.check.precast.lifting import eye_height, loop_places
from detailer.check.precast.reinforced_wall import EC2, ReinforcedWall, widest_gap
from detailer.codes import bending, precast, shear
from detailer.codes.materials import CONCRETE_WEIGHT, Strengths
from detailer.geometry.arrays import Floats
from detailer.model.check_ids import CheckId
from detailer.model.findings import NOTHING_PROVIDED, Finding
from detailer.model.precast import Lintel

_DEEPER = "A deeper lintel, a narrower opening or a thicker wall."
_WIDER = "A wider pier beside the opening, or a deeper lintel."


@dataclass(frozen=True, eq=False)
class _Loading:
    """Envelopes at the stations, from one side of the opening to the other."""

    variant: str
    """What it adds to the names of the checks."""
    combination: str
    s: Strengths
    sagging: Floats
    hogging: Floats
    shear: Floats
    torsion: Floats


class Beam:
    def __init__(self, placed: ReinforcedWall, lintel: Lintel) -> None:
        self.placed, self.lintel, self.width = placed, lintel, placed.wall.thickness
        hole, links = lintel.hole, placed.links
        self.name = hole.name
        self.x = np.linspace(hole.left, hole.right, 9)
        self.at = (hole.left + hole.right) / 2, hole.top
        middle = hole.top + lintel.depth / 2
        self._halves = (hole.top, middle), (middle, lintel.top)
        low, high = (placed.crossing(0, self.at[0], half) for half in self._halves)
        self._bars = low[~placed.field[low]], high[~placed.field[high]]
        levels = [np.average(placed.start[b, 1], weights=placed.legs.area[b]) if len(b) else middle for b in self._bars]
        self.depths = float(lintel.top - levels[0]), float(levels[1] - hole.top)
        upright = (links[:, 3] - links[:, 0] < 1) & (links[:, 0] >= hole.left) & (links[:, 0] <= hole.right)
        self.links = links[upright & (links[:, 1] < levels[0]) & (links[:, 4] > levels[1])]
        self.pitch = widest_gap(self.links[:, 0], hole.left, hole.right)
        self.link_area = np.pi * self.links[:, 6].min() ** 2 / 2 / self.pitch if len(self.links) else 0.0
        axis = self.width / 2 - np.abs(placed.start[np.concatenate(self._bars), 2]).min(initial=self.width / 2)
        self._skin = precast.torsion_wall(self.width, lintel.depth, float(axis))
        sides = self.width - self._skin, lintel.depth - self._skin
        self._core, self._round = sides[0] * sides[1], 2 * sum(sides)
        self._longest = precast.deep_lever(lintel.span, lintel.depth)

    @cached_property
    def loadings(self) -> list[_Loading]:
        return [self._in_use(), *self._lifted()]

    def _in_use(self) -> _Loading:
        """The greatest load goes with the greatest twist, whichever combinations give them."""
        demand, lintel = self.placed.demand, self.lintel
        loads, span = demand.lintel_load(lintel), lintel.span
        load, along = float(loads.max()), self.x - lintel.hole.left + lintel.bearings[0] / 2
        hogging = np.zeros(len(along))
        hogging[[0, -1]] = precast.FIXITY * load * span**2 / 8
        return _Loading(
            "", demand.effects.names[int(loads.argmax())], demand.normal,
            load * along * (span - along) / 2, hogging, load * np.abs(span / 2 - along),
            demand.effects.moment.max() * np.abs(self.x - self.at[0]),
        )  # fmt: skip

    def _lifted(self) -> list[_Loading]:
        """Over a door the lintel is the whole section. Over a window it is that too, or else a frame's member."""
        placed, hole, wall = self.placed, self.lintel.hole, self.placed.wall
        if (loops := loop_places(placed)) is None:
            return []
        beam, demand = placed.demand.hanging(loops), placed.demand
        here = (beam.x >= hole.left) & (beam.x <= hole.right)
        # Each station takes the greatest value within a step of it, so that no peak falls between two.
        near = here & (np.abs(beam.x - self.x[:, None]) <= hole.width / 8)
        lever = eye_height(placed) - hole.top - self.lintel.depth / 2
        weight = demand.lifting_factor * self.width * CONCRETE_WEIGHT
        sill = weight * hole.bottom * (self.x - hole.left) * (hole.right - self.x) / 2  # it hangs from the jambs
        sagging = np.where(near, beam.moment + beam.thrust * lever, 0).max(axis=1)
        hogging = np.where(near, -beam.moment, 0).max(axis=1) + sill
        force = np.where(near, np.abs(beam.shear), 0).max(axis=1) + weight * hole.bottom * np.abs(self.x - self.at[0])
        if not hole.door:
            whole = float(np.abs(beam.shear[here]).max())
            own = whole * self._share(whole, float(np.abs(beam.moment[here]).max()))
            own += weight * (wall.height - hole.top) * hole.width / 2
            framed = own * np.abs(self.x - self.at[0]).clip(hole.width / 4)
            if framed.max() < max(sagging.max(), hogging.max()) and not any(hole.left < x < hole.right for x in loops):
                sagging, hogging, force = framed, framed, np.full(len(self.x), own)
        return [_Loading(" when lifted", "", demand.young, sagging.clip(0), hogging.clip(0), force, 0 * force)]

    def _share(self, force: float, moment: float) -> float:
        """Of a window's shear: all, unless the sill could take the whole without cracking."""
        wall, hole = self.placed.wall, self.lintel.hole
        sill, above = hole.bottom, wall.height - hole.top
        chord = moment / (wall.height - (sill + above) / 2)
        stress = (3 * force * hole.width / sill + max(chord, 1.5 * force)) / (self.width * sill)
        if stress > self.placed.demand.young.fctd:
            return 1.0
        return float(above**3 / (above**3 + sill**3))

    def _flow(self, loading: _Loading) -> float:
        """What both legs of the links take by the unit of length, at cot θ = 1."""
        return float((loading.shear / self._arm + loading.torsion / self._core).max())

    @property
    def _arm(self) -> float:
        return min(0.9 * min(self.depths), self._longest)

    def strut_slope(self, loading: _Loading) -> float:
        """The least cot θ that the links allow, which spares the anchorage. Without links the shift is d."""
        if not self.link_area:
            return 2 * self.depths[0] / self._arm
        return float(np.clip(self._flow(loading) / (self.link_area * loading.s.fyd), 1.0, shear.FLATTEST_STRUT))

    def _finding(
        self,
        loading: _Loading,
        check: CheckId,
        clause: str,
        unit: str,
        demand: float,
        capacity: float,
        remedy: str = _DEEPER,
    ) -> Finding:
        return self.placed.rule(
            check, f"{EC2} {clause}", unit, demand, capacity, remedy, self.at, "strength", loading.combination,
            part=self.name, variant=loading.variant,
        )  # fmt: skip

    def _rule(self, check: CheckId, clause: str, unit: str, demand: float, capacity: float) -> Finding:
        return self.placed.rule(check, f"{EC2} {clause}", unit, demand, capacity, _DEEPER, self.at, part=self.name)

    def _anchored(self, side: int, s: Strengths) -> Floats:
        bars, placed = self._bars[side], self.placed
        passing = [bars[(placed.low[bars, 0] <= x) & (x <= placed.high[bars, 0])] for x in self.x]
        return np.array([placed.force(some, 0, x, s).sum() for some, x in zip(passing, self.x, strict=True)])

    def chord(self, side: int) -> list[Finding]:
        """The force in the bottom (0) or top bars after the shift, against what they have anchored."""
        found, d = [], self.depths[side]
        for loading in self.loadings:
            moment, slope = (loading.sagging, loading.hogging)[side], self.strut_slope(loading)
            mu = float(bending.relative_moment(moment.max() / self.width, d, loading.s.fcd))
            arm = min(float(bending.lever_arm(mu, d)), self._longest)
            force = np.minimum(moment / arm + loading.shear * slope / 2, moment.max() / arm)
            force = force + loading.torsion * self._round * slope / (4 * self._core)
            held = self._anchored(side, loading.s)
            i = int(np.argmax(force / np.maximum(held, 1e-9)))
            check = CheckId.LINTEL_TOP_BARS if side else CheckId.LINTEL_BOTTOM_BARS
            remedy = _WIDER if held[i] < held.max() else _DEEPER
            found.append(self._finding(loading, check, "6.1, 6.2.3(7), 8.4", "kN", force[i], held[i], remedy))
        if side == 0:
            s = self.placed.demand.normal
            least = bending.least_steel(min(d, self.lintel.span), s.fck, s.fyk) * self.width
            area = self.placed.legs.area[self._bars[0]].sum()
            found.append(self._rule(CheckId.LINTEL_LEAST_STEEL, "9.2.1.1", "mm²", least, area))
        return found

    def web(self) -> list[Finding]:
        """What more links would help."""
        s = self.placed.demand.normal
        if not self.link_area:
            minor = self._rule(CheckId.LINTEL_UNLINKED_SPAN, "6.2.1(4)", "mm", self.lintel.span, precast.MINOR_LINTEL)
            return [*map(self._unlinked, self.loadings), minor]
        found = [
            self._finding(loading, CheckId.LINTEL_LINKS, "6.2.3, 6.3.2", "kN/m", self._flow(loading),
                          self.link_area * loading.s.fyd * shear.FLATTEST_STRUT)
            for loading in self.loadings
        ]  # fmt: skip
        widest = min(
            shear.LINK_PITCH * self.depths[0],
            self.link_area * self.pitch / self.width / shear.least_links(s.fck, s.fyk),
        )
        if self.loadings[0].torsion.any():
            widest = min(widest, self.width, (self.width + self.lintel.depth) / 4)
        return [*found, self._rule(CheckId.LINTEL_LINK_SPACING, "9.2.2, 9.2.3", "mm", self.pitch, widest)]

    def _unlinked(self, loading: _Loading) -> Finding:
        d, s = self.depths[0], loading.s
        ratio = self._anchored(0, s).min() / s.fyd / (self.width * d)
        used = loading.shear / (shear.concrete_resistance(d, ratio, s) * self.width)
        used = used + loading.torsion / (2 * self._core * self._skin * s.fctd)
        return self._finding(loading, CheckId.LINTEL_WITHOUT_LINKS, "6.2.2, 6.3.2", "-", used.max(), 1.0)

    def concrete(self) -> list[Finding]:
        """What only more concrete helps."""
        found, placed, lintel = [], self.placed, self.lintel
        for loading in self.loadings:
            s, slope = loading.s, min(self.strut_slope(loading), shear.FLATTEST_STRUT)
            used = loading.shear / (shear.strut_resistance(self._arm / 0.9, slope, s) * self.width)
            used = used + loading.torsion / precast.torsion_struts(self._core, self._skin, slope, s)
            found.append(
                self._finding(
                    loading, CheckId.LINTEL_STRUTS, "6.2.3, 6.3.2", "-", min(used.max(), NOTHING_PROVIDED), 1.0
                )
            )
            moments = loading.sagging.max(), loading.hogging.max()
            mu = max(
                bending.relative_moment(m / self.width, d, s.fcd) for m, d in zip(moments, self.depths, strict=True)
            )
            found.append(
                self._finding(
                    loading, CheckId.LINTEL_COMPRESSION, "6.1", "-", float(mu), bending.relative_moment_limit(s.fyd)
                )
            )
        demand, bearing = placed.demand, min(lintel.bearings)
        loads = demand.lintel_load(lintel)
        held = precast.end_resistance(demand.effects.moment / loads, self.width, demand.normal, placed.p) * bearing
        reaction = loads * (lintel.hole.width / 2 + bearing)
        found.append(
            placed.worst(CheckId.LINTEL_BEARING, f"{EC2} 6.7", "kN", reaction, held, _WIDER, self.at, part=self.name)
        )
        slender = self._rule(
            CheckId.LINTEL_SPAN_TO_DEPTH, "7.4.2", "-", lintel.span / self.depths[0], precast.SPAN_TO_DEPTH
        )
        return [*found, replace(slender, kind="service")]

    def findings(self) -> list[Finding]:
        return [*self.chord(0), *self.chord(1), *self.web(), *self.concrete()]
