"""From the lightest bars upwards: each step strengthens only what the checker finds too weak."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from detailer.check.precast.detailing import EDGE_BAR
from detailer.check.precast.lifting import chords, loop_places
from detailer.check.precast.lintels import Beam
from detailer.check.precast.piers import column_steel, pier_findings
from detailer.check.precast.reinforced_wall import ReinforcedWall, holds
from detailer.codes import walls
from detailer.design.precast import WallDemand
from detailer.layout.precast.choice import Choice, Field, LintelBars
from detailer.model.check_ids import CheckId
from detailer.model.findings import Finding
from detailer.model.shapes import bar_area

Option = TypeVar("Option")

_STOCK_WIRES, _STOCK_SPACINGS = (5, 6, 8, 10), (150, 200)
_LINK_SPACINGS = (300, 250, 200, 150, 125, 100, 75, 50)
_SHORT_LINTEL = 600.0
_DEPTH_A_ROW, _MOST_ROWS = 150.0, 3


class Search:
    def __init__(self, demand: WallDemand) -> None:
        self.demand, self.wall = demand, demand.wall
        allowed = self.wall.detailing.diameters
        self.sizes = [size for size in allowed if EDGE_BAR <= size <= 25] or [max(allowed)]
        self.fields = self._fields()

    def _fields(self) -> list[Field | None]:
        """Meshes, and then loose bars that are heavier than any mesh or stand in for a sheet that is too short."""
        wall, p = self.wall, self.demand.p
        fits = wall.height - 2 * wall.materials.cover <= p["mesh_length"]
        meshes = [Field(size, size, pitch, True) for size in _STOCK_WIRES for pitch in _STOCK_SPACINGS if fits]
        thinnest, heaviest = min(wall.detailing.diameters), max(map(_area, meshes), default=0)
        bars = [
            Field(size, min(s for s in wall.detailing.diameters if s >= max(size / 2, thinnest)), pitch, False)
            for size in wall.detailing.diameters for pitch in _STOCK_SPACINGS if size <= 16
        ]  # fmt: skip
        options = [*meshes, *(field for field in bars if _area(field) > heaviest)]
        least = walls.least_vertical(wall.thickness, p) / 2
        return [None, *sorted((field for field in options if _area(field) >= least), key=_area)]

    def first(self) -> Choice:
        size = self.sizes[0]
        lintels = (
            LintelBars((size, 1), size, _LINK_SPACINGS[0] * (lintel.hole.width > _SHORT_LINTEL))
            for lintel in self.wall.lintels
        )
        return Choice(None, (size, size), (size,) * len(self.wall.piers), tuple(lintels))

    def stronger(self, choice: Choice, placed: ReinforcedWall) -> Choice:
        """The same choice if all holds, or if nothing heavier would help."""
        field, piers = choice.field, list(choice.piers)
        for i, pier in enumerate(self.wall.piers):
            found = pier_findings(placed, pier)
            if pier.column and not holds([*_helped(found), *column_steel(placed, pier)[:1]]):
                most = self.demand.p["steel_ratio_max"] * pier.width * self.wall.thickness
                piers[i] = _next([s for s in self.sizes if 4 * bar_area(s) <= most or s <= piers[i]], piers[i])
            elif not pier.column and not holds(_helped(found) if choice.field else found):
                field = _next(self.fields, choice.field)
        bottom, top = (
            size if holds(chords(placed, side)) else _next(self.sizes, size) for side, size in enumerate(choice.edges)
        )
        lintels = [
            self._lintel(Beam(placed, lintel), bars)
            for lintel, bars in zip(self.wall.lintels, choice.lintels, strict=True)
        ]
        if loop_places(placed) is None:  # links let a loop end in a lintel
            lintels = [replace(bars, links=bars.links or _LINK_SPACINGS[0]) for bars in lintels]
        return Choice(field, (bottom, top), tuple(piers), tuple(lintels))

    def _lintel(self, beam: Beam, bars: LintelBars) -> LintelBars:
        if (closer := _link_spacing(beam, bars.links)) != bars.links:
            return replace(bars, links=closer)
        bottom, top = holds(beam.chord(0)), holds(beam.chord(1))
        if (bottom and top) or not holds([f for f in beam.concrete() if f.id is CheckId.LINTEL_COMPRESSION]):
            return bars
        # Closer links steepen the struts, and so spare bars that are short of anchorage.
        bottoms, sizes = self._bottoms(beam)
        spent = not bottom and (bars.bottom[0] >= 16 or bars.bottom == bottoms[-1])
        if spent and beam.strut_slope(beam.loadings[0]) > 1.1 and (not bars.links or bars.links > _LINK_SPACINGS[-2]):
            return replace(bars, links=_next((0, *_LINK_SPACINGS), bars.links))
        heavier = replace(
            bars,
            bottom=bars.bottom if bottom else _next(bottoms, bars.bottom),
            top=bars.top if top else _next(sizes, bars.top),
        )
        at_end = any(
            pier.column and beam.lintel.hole in pier.holes for pier in self.wall.piers[:: len(self.wall.holes)]
        )
        if heavier == bars and at_end and not bars.bent:
            return LintelBars(bottoms[0], sizes[0], bars.links, bent=True)
        return heavier

    def _bottoms(self, beam: Beam) -> tuple[list[tuple[int, int]], list[int]]:
        """Rows of bars by their area, and the diameters that can be anchored beside the opening and fit the wall."""
        wall = self.wall
        narrowest = min(pier.width for pier in wall.piers if beam.lintel.hole in pier.holes)
        thickest = min((narrowest - wall.materials.cover - 15) / 10, (wall.thickness - 2 * wall.materials.cover) / 6)
        sizes = [size for size in self.sizes if size <= thickest] or self.sizes[:1]
        rows = range(1, min(int(beam.lintel.depth // _DEPTH_A_ROW), _MOST_ROWS) + 1) or [1]
        return sorted(((s, n) for s in sizes for n in rows), key=lambda bars: bars[0] ** 2 * bars[1] ** 1.2), sizes


def _link_spacing(beam: Beam, links: int) -> int:
    """The spacing of a lintel's links to try next: the present one if its web holds. 0 stands for no links."""
    if holds(web := beam.web()):
        return links
    widest = min(beam.pitch / max(finding.utilisation for finding in web), links - 1)
    options = (s for s in _LINK_SPACINGS if not links or s <= widest or (not beam.link_area and s < links))
    return next(options, _LINK_SPACINGS[-1])


def _helped(findings: Sequence[Finding]) -> list[Finding]:
    """Those that more steel can mend: a pier's ends have none anchored."""
    return [finding for finding in findings if finding.variant not in ("top", "bottom")]


def _area(field: Field) -> float:
    return bar_area(field.upright) / field.spacing


def _next(options: Sequence[Option], now: Option) -> Option:
    return options[min(options.index(now) + 1, len(options) - 1)]
