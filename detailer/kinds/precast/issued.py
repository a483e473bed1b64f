"""The layouts to try for a precast wall, those nearest to its last issue first."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

from detailer.design.precast import WallDemand
from detailer.kinds.revisions import kept_issue, limits_of, record_of, serves
from detailer.layout.precast import WallLayout, lay_out_wall
from detailer.layout.precast.choice import Choice, Field, LintelBars
from detailer.model.digest import digest_of
from detailer.model.issued import Snapshot
from detailer.model.marks import mesh_marks
from detailer.model.precast import WallLoads, WallSpec


def layouts(demand: WallDemand) -> Iterator[tuple[WallLayout, str]]:
    """The issued bars as they are, bars laid anew in the issued sizes, and a layout from scratch.

    Each comes with the digest of its setting.
    """
    issue = kept_issue(demand.wall.detailing)
    if issue and (start := _choice(issue, demand.wall)):
        layout = None
        with suppress(ValueError):  # the search no longer offers one of the issued sizes
            layout = _marked(lay_out_wall(demand, start), demand.wall)
        if layout:
            if serves(issue, setting := _setting(demand.wall, layout), demand.p):
                yield replace(layout, groups=issue.groups), setting
            yield layout, setting
    layout = _marked(lay_out_wall(demand), demand.wall)
    yield layout, _setting(demand.wall, layout)


def choices_of(demand: WallDemand, layout: WallLayout, setting: str) -> dict[str, Any]:
    sizes = json.loads(json.dumps(asdict(layout.choice), default=lambda number: number.item()))
    return record_of(setting, demand.p) | {"makeup": _makeup(demand.wall), "sizes": sizes}


def _makeup(wall: WallSpec) -> str:
    """The sizes are of no use once any of these has changed."""
    return digest_of((wall.thickness, wall.materials, limits_of(wall.detailing), len(wall.piers), len(wall.lintels)))


def _setting(wall: WallSpec, layout: WallLayout) -> str:
    bare = replace(wall, loads=WallLoads(), count=1, same_as=(), storey=None, detailing=limits_of(wall.detailing))
    return digest_of((bare, layout.choice, layout.parts, layout.covering.laid))


def _choice(issue: Snapshot, wall: WallSpec) -> Choice | None:
    if issue.choices.get("makeup") != _makeup(wall):
        return None
    sizes = issue.choices["sizes"]
    lintels = tuple(LintelBars(**bars | {"bottom": tuple(bars["bottom"])}) for bars in sizes["lintels"])
    return Choice(sizes["field"] and Field(**sizes["field"]), tuple(sizes["edges"]), tuple(sizes["piers"]), lintels)


def _marked(layout: WallLayout, wall: WallSpec) -> WallLayout:
    """With the marks that its meshes were issued under."""
    faces = layout.covering
    if not (wall.detailing.past and faces.meshes):
        return layout
    marks = mesh_marks(faces.meshes, wall.detailing.past)
    meshes = sorted((replace(mesh, mark=marks[mesh.mark]) for mesh in faces.meshes), key=lambda m: int(m.mark[1:]))
    laid = tuple(replace(sheet, mark=marks[sheet.mark]) for sheet in faces.laid)
    groups = (
        replace(g, marks=tuple(map(marks.__getitem__, g.marks))) if g.role == "mesh" else g for g in layout.groups
    )
    return replace(layout, groups=tuple(groups), covering=replace(faces, meshes=tuple(meshes), laid=laid))
