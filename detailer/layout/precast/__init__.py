"""Places the bars, meshes and parts of a precast wall."""

from dataclasses import dataclass

from detailer.check.precast import ReinforcedWall
from detailer.design.precast import WallDemand
from detailer.layout.precast import fixings
from detailer.layout.precast.cage import WallCage
from detailer.layout.precast.choice import Choice, Layers
from detailer.layout.precast.diagonals import corner_bars, diagonals
from detailer.layout.precast.field import Covering, covering, name_of
from detailer.layout.precast.lifting import lifting_loops
from detailer.layout.precast.links import column_links, lintel_links
from detailer.layout.precast.search import Search
from detailer.layout.precast.straight import group_of, runs_of
from detailer.model.bars import BarGroup
from detailer.model.precast import Part


@dataclass(frozen=True)
class WallLayout:
    groups: tuple[BarGroup, ...]
    covering: Covering
    parts: tuple[Part, ...]
    field: str
    """The name of what covers each face; empty in a plain wall."""
    choice: Choice


def lay_out_wall(demand: WallDemand, start: Choice | None = None) -> WallLayout:
    """Sizes are found on quick trials first. Bars that give way to each other may then call for one step more."""
    search = Search(demand)
    choice, trial = (start, False) if start else (search.first(), True)
    while True:
        layout = place(demand, choice, trial)
        stronger = search.stronger(choice, ReinforcedWall(demand, layout.groups))
        if stronger == choice and not trial:
            return layout
        choice, trial = stronger, trial and stronger != choice


def _middle(cage: WallCage) -> list[Part]:
    """Ties, dowels and diagonals. In a thin wall they cannot cross, and the diagonals then go in first."""

    def upright(trial: WallCage) -> list[Part]:
        return (fixings.ties(trial) if cage.layers.wall.vertical_ties else []) + fixings.dowels(trial)

    parts = upright(trial := cage.copy())
    if not diagonals(trial) and diagonals(other := cage.copy(), short=True):
        parts, trial = upright(other), other
    cage.add(*trial.groups)
    return parts


def place(demand: WallDemand, choice: Choice, trial: bool = False) -> WallLayout:
    """What has the least freedom goes in first."""
    wall, layers = demand.wall, Layers(demand, choice)
    runs = runs_of(layers)
    faces = covering(layers, runs)
    cage = WallCage(layers, [*(group_of(layers, run) for run in runs), *faces.groups, *lifting_loops(layers)], trial)
    parts: list[Part] = []
    if not trial:
        parts += _middle(cage)
        for pier, size in zip(wall.piers, choice.piers, strict=True):
            if pier.column:
                column_links(cage, pier, size)
    for lintel, bars in zip(wall.lintels, choice.lintels, strict=True):
        if bars.links:
            lintel_links(cage, lintel, bars.links)
    if not trial:
        parts += fixings.joints(cage)
        corner_bars(cage)
    field = name_of(layers, choice.field) if choice.field and faces.groups else ""
    return WallLayout(tuple(cage.groups), faces, tuple(parts), field, choice)
