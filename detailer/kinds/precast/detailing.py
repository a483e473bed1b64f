"""A precast wall: forces, bars, findings, and what its factory and its engineer must know."""

from dataclasses import replace

from detailer.check.precast import ReinforcedWall, examine
from detailer.design.precast import WallDemand
from detailer.kinds.precast.issued import choices_of, layouts
from detailer.kinds.precast.notes import calculation_of, execution_class, notices, production_of
from detailer.kinds.registry import OnDraft, Progress
from detailer.layout.precast import WallLayout
from detailer.model.element import Basis, Element
from detailer.model.marks import numbered
from detailer.model.precast import WallSpec


def detail_wall(wall: WallSpec, progress: Progress, _: OnDraft) -> Element:
    progress("placing bars")
    demand = WallDemand(wall)
    for layout, setting in layouts(demand):
        progress("checking")
        if (element := _checked(demand, layout, setting)).holds:
            break
    return element


def _checked(demand: WallDemand, layout: WallLayout, setting: str) -> Element:
    wall, past = demand.wall, demand.wall.detailing.past
    wires = tuple(group for group in layout.groups if group.role == "mesh")
    groups = numbered([group for group in layout.groups if group.role != "mesh"], past) + wires
    placed = ReinforcedWall(demand, groups, layout.parts)
    findings = examine(placed)
    faces = layout.covering
    production = replace(
        production_of(placed), field_bars=layout.field, meshes=faces.meshes, laid=faces.laid, mesh_lap=faces.lap
    )
    remarks = tuple(notices(placed, production, findings))
    calculation = calculation_of(demand, findings)
    basis = Basis(
        wall.consequence, execution_class(wall), (), (), (), (), level=wall.level,
        unconfirmed=demand.p.unconfirmed(), overrides=tuple(sorted(wall.parameters.items())), annex=wall.annex,
        field_bars=layout.field,
    )  # fmt: skip
    found = tuple(replace(finding, working=None) for finding in findings)
    return Element(
        wall.id, wall.kind, wall.count, (wall.plate,), groups, found, remarks, basis, 0.0, wall.volume, calculation,
        production=production, past=past, choices=choices_of(demand, layout, setting),
        meshes=production.meshes, parts=production.parts, cut_from=wall.detailing.stock_length,
    )  # fmt: skip
