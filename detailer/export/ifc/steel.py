"""An element's bars and meshes: a type with the swept disks for each mark, and where each piece lies."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from detailer.export.ifc.step import StepFile, listed, real, reals, text
from detailer.export.model_json import Entry, bar_list_of
from detailer.geometry.arrays import Floats, norm
from detailer.geometry.bends import centre_lines
from detailer.model.marks import Position
from detailer.model.meshes import Mesh
from detailer.model.schedule import bending_type
from detailer.model.shapes import bar_area

_SAME = 1.0
"""mm within which the corners of two bars must agree for them to share a type."""
_USES = {
    "base": "MAIN", "additional": "MAIN", "corner": "MAIN", "tie": "MAIN", "jamb": "EDGE", "sleeve": "EDGE",
    "edge": "EDGE", "diagonal": "EDGE", "loop": "EDGE", "link": "SHEAR", "dowel": "ANCHORING", "starter": "ANCHORING",
    "joint-loop": "ANCHORING", "joint-dowel": "ANCHORING",
}  # fmt: skip


@dataclass(frozen=True)
class SteelType:
    """A type, with what its pieces have in common."""

    entity: str
    """ReinforcingBar or ReinforcingMesh."""
    mark: str
    grade: str
    type: str
    shape: str
    attributes: str
    """Of a piece, after its steel grade."""
    pieces: list[tuple[str, str]]
    """The role and the axes of each."""


def kinds(step: StepFile, entry: Entry) -> Iterator[SteelType]:
    bars = bar_list_of(entry)
    by_mark: dict[str, list[Entry]] = {}
    for group in entry["bars"]:
        by_mark.setdefault(group["mark"], []).append(group)
    for position in bars.positions:
        yield from _bars(step, entry["id"], position, by_mark[position.mark])
    for mesh in bars.meshes:
        yield _mesh(step, entry["id"], mesh, by_mark[mesh.mark])


def _own_axes(paths: Floats) -> tuple[Floats, Floats]:
    """Each bar's axes as rows, with x along its first leg and y towards its second; and its corners in them."""
    x = paths[:, 1] - paths[:, 0]
    x /= norm(x)[:, None]
    aside = paths[:, 2] - paths[:, 1] if paths.shape[1] > 2 else np.eye(3)[np.abs(x).argmin(axis=1)]
    z = np.cross(x, aside)
    z /= norm(z)[:, None]
    axes = np.stack([x, np.cross(z, x), z], axis=1)
    return axes, np.einsum("nkj,nij->nki", paths - paths[:, :1], axes)


def _bars(step: StepFile, element: str, position: Position, groups: Sequence[Entry]) -> Iterator[SteelType]:
    """Bars of one mark have one type, unless their angles differ by less than the degree that the schedule shows."""
    paths = np.array([path for group in groups for path in group["paths"]], dtype=float)
    roles = [group["role"] for group in groups for _ in group["paths"]]
    ways = np.stack([paths, paths[:, ::-1]])
    axes, corners = (np.stack(each) for each in zip(*map(_own_axes, ways), strict=True))
    left = np.ones(len(paths), dtype=bool)
    while left.any():
        first = int(left.argmax())
        misfit = np.abs(corners - corners[0, first]).max(axis=(2, 3))
        alike, way = np.flatnonzero(left & (misfit.min(axis=0) <= _SAME)), (misfit[0] > _SAME).astype(int)
        kind = _bar_type(step, f"{element}\n{position.mark}\n{first}", position, corners[0, first])
        for i in alike.tolist():
            x, _, z = axes[way[i], i].tolist()
            kind.pieces.append((roles[i], step.axes(ways[way[i], i, 0].tolist(), z, x)))
        left[alike] = False
        yield kind


def _disk(step: StepFile, corners: Floats, diameter: int, mandrel: int) -> str:
    """Straight pieces and true arcs. The two bends of a hook have no straight piece between them."""
    line = centre_lines(corners[None], diameter, mandrel, facets=2)[0]
    points, segments = [line[0]], []
    for i in range(1, len(line), 3):
        if norm(line[i] - points[-1]) > 0.1:
            segments.append(f"IFCLINEINDEX(({len(points)},{len(points) + 1}))")
            points.append(line[i])
        if i + 1 < len(line):
            segments.append(f"IFCARCINDEX(({len(points)},{len(points) + 1},{len(points) + 2}))")
            points += [line[i + 1], line[i + 2]]
    spots = step.shared("CartesianPointList3D", listed(reals(point, 4) for point in np.array(points).tolist()))
    curve = step.shared("IndexedPolyCurve", spots, listed(segments), "$")
    return step.shared("SweptDiskSolid", curve, real(diameter / 2), "$,$,$")


def _mapped(step: StepFile, disks: Sequence[str]) -> tuple[str, str]:
    """The type's map, and the shape of the pieces that use it."""
    source = step.add("RepresentationMap", step.origin, step.representation("AdvancedSweptSolid", disks))
    zero = step.shared("CartesianPoint", reals((0, 0, 0)))
    unmoved = step.shared("CartesianTransformationOperator3D", "$,$", zero, "$,$")
    return source, step.shape("MappedRepresentation", [step.add("MappedItem", source, unmoved)])


def _area(diameter: int) -> str:
    return real(bar_area(diameter) / 1e6, 10)


def _bar_type(step: StepFile, key: str, position: Position, corners: Floats) -> SteelType:
    shape, steel = position.shape, position.steel
    source, mapped = _mapped(step, [_disk(step, corners, shape.diameter, shape.mandrel)])
    facts = {
        "Mark": f"IFCLABEL({text(position.mark)})",
        "Mass": f"IFCMASSMEASURE({real(shape.mass, 4)})",
        "Mandrel": f"IFCLENGTHMEASURE({real(shape.mandrel)})",
        "Galvanised": f"IFCBOOLEAN(.{'FT'[position.galvanised]}.)",
    }
    uses = {_USES.get(role, "USERDEFINED") for role in position.roles}
    size = f"{real(shape.diameter)},{_area(shape.diameter)},{real(shape.cut_length)}"
    surface = ".PLAIN." if steel.letter == "S" else ".TEXTURED."
    bending = [f"IFCLENGTHMEASURE({real(leg)})" for leg in shape.legs]
    bending += [f"IFCPLANEANGLEMEASURE({real(float(np.radians(angle)), 6)})" for angle in shape.angles]
    made = step.rooted(
        "ReinforcingBarType", key, text(position.mark), text(f"{steel.letter}{shape.diameter} L={shape.cut_length}"),
        "$", listed([step.properties(key, facts)]), listed([source]), text(position.mark),
        text(" ".join(position.roles)), f".{uses.pop() if len(uses) == 1 else 'USERDEFINED'}.", size, surface,
        text(bending_type(shape)), listed(bending),
    )  # fmt: skip
    return SteelType("ReinforcingBar", position.mark, steel.grade, made, mapped, f"{size},$,{surface}", [])


def _mesh(step: StepFile, element: str, mesh: Mesh, groups: Sequence[Entry]) -> SteelType:
    """The wires of one piece follow one another. A piece on the other face is turned about the upright."""
    wires = np.array([path for group in groups for path in group["paths"]], dtype=float).reshape(mesh.count, -1, 2, 3)
    faces = [group["face"] for group in groups for _ in group["paths"]][:: wires.shape[1]]
    turns = np.array([(1, 1, 1) if face == faces[0] else (-1, -1, 1) for face in faces])
    turned = wires * turns[:, None, None]
    corners = turned.min(axis=(1, 2))
    source, mapped = _mapped(step, [_disk(step, wire, mesh.diameter, 0) for wire in turned[0] - corners[0]])
    key, both = f"{element}\n{mesh.mark}", (real(mesh.diameter), _area(mesh.diameter), real(mesh.spacing))
    size = ",".join([real(mesh.length), real(mesh.width), *(figure for figure in both for _ in range(2))])
    facts = {"Mark": f"IFCLABEL({text(mesh.mark)})", "Mass": f"IFCMASSMEASURE({real(mesh.mass, 4)})"}
    made = step.rooted(
        "ReinforcingMeshType", key, text(mesh.mark), text(mesh.name), "$", listed([step.properties(key, facts)]),
        listed([source]), text(mesh.mark), "'mesh',.USERDEFINED.", size, "$,$",
    )  # fmt: skip
    pieces = [("mesh", step.axes(at * turn, x=(turn[0], 0, 0))) for at, turn in zip(corners, turns, strict=True)]
    return SteelType("ReinforcingMesh", mesh.mark, mesh.grade, made, mapped, f"{size},$", pieces)
