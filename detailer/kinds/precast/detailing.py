"""A precast wall: forces, bars, findings, and what its factory and its engineer must know."""

from dataclasses import replace

from detailer.check.precast import Placed, examine
from detailer.check.precast.lifting import loop_places
from detailer.design.precast import WallDemand
from detailer.kinds.precast.issued import choices_of, layouts
from detailer.kinds.precast.notes import calculation_of, notices
from detailer.kinds.registry import OnDraft, Progress
from detailer.layout.precast import WallLayout
from detailer.model.element import Basis, Element
from detailer.model.marks import numbered
from detailer.model.precast import Production, WallSpec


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
    placed = Placed(demand, groups, layout.parts)
    findings = examine(placed)
    production = _production(placed, layout)
    remarks = tuple(notices(placed, production, findings))
    calculation = calculation_of(demand, findings)
    basis = Basis(
        wall.consequence, 3 if wall.consequence == "CC3" else 2, (), (), (), (), level=wall.level,
        unconfirmed=demand.p.unconfirmed(), overrides=tuple(sorted(wall.parameters.items())), annex=wall.annex,
        field_bars=layout.field,
    )  # fmt: skip
    found = tuple(replace(finding, working=None) for finding in findings)
    return Element(
        wall.id, wall.kind, wall.count, (wall.plate,), groups, found, remarks, basis, 0.0, wall.volume, calculation,
        production=production, past=past, choices=choices_of(demand, layout, setting),
        meshes=production.meshes, parts=production.parts, cut_from=wall.detailing.stock_length,
    )  # fmt: skip


def _production(placed: Placed, layout: WallLayout) -> Production:
    demand, wall, loops = placed.demand, placed.wall, loop_places(placed)
    return Production(
        wall=wall,
        field_bars=layout.field,
        meshes=layout.covering.meshes,
        laid=layout.covering.laid,
        mesh_lap=layout.covering.lap,
        parts=layout.parts,
        sling_force=demand.sling_force(loops) / 1000 if loops else 0.0,
        sling_angle=demand.p["lifting_angle"],
        lifting_fck=demand.young.fck,
        transport_height=max(
            wall.height, *(float(g.paths[..., 2].max()) + g.diameter / 2 * bool(g.mandrel) for g in placed.groups)
        ),
        tie_force=demand.hanging_force / 1000 * wall.vertical_ties,
        hold_force=demand.hold_force / 1000,
        joint_shear=demand.joint_shear,
    )
