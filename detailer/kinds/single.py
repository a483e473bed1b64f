"""What the elements of one plate share: their supports, and their analysis."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from detailer.analysis import LineRestraint, PadRestraint, Shell, analyse, default_mesh_size
from detailer.codes.materials import modulus
from detailer.design.extent import carrying
from detailer.design.rules import Rules
from detailer.kinds import notes
from detailer.kinds.loading import Loading, no_forces, with_local_loads
from detailer.kinds.structure import Analysed, Structure
from detailer.model.element import LoadNote
from detailer.model.findings import Notice
from detailer.model.plate import Edge
from detailer.model.spec import PlateSpec

InPlane = Callable[[Edge], tuple[bool, bool]]
"""Whether a support line holds the plate along x and along y."""


def _shell(rules: Rules, in_plane: InPlane) -> Shell:
    plate = rules.plate
    lines = [
        LineRestraint(edge.name, edge.start, edge.end, "fixed" if edge.kind == "fixed" else "simple", in_plane(edge))
        for edge in plate.support_lines
    ]
    lines += [LineRestraint(support.name, support.start, support.end, "line") for support in plate.line_supports]
    pads = tuple(PadRestraint(column.name, column.footprint) for column in plate.columns)
    stiffness = modulus(plate.materials.fck)
    return Shell(plate.id, plate.frame, carrying(rules), plate.thickness, stiffness, tuple(lines), pads)


def single_plate(
    spec: PlateSpec,
    rules: Rules,
    loading: Loading,
    in_plane: InPlane = lambda _: (False, False),
    loads: Sequence[LoadNote] = (),
    notices: Sequence[Notice] = (),
) -> Structure:
    plate = rules.plate

    def own() -> Analysed:
        shell = _shell(rules, in_plane)
        solution = analyse([shell], loading.cases, spec.mesh_size or default_mesh_size([shell]))
        forces = with_local_loads(solution.forces(plate.id, loading.combinations), loading, spec.actions)
        return Analysed({plate.id: forces}, notes.supports(rules, forces))

    def analysed() -> Analysed:
        if spec.forces is None:
            return own()
        from detailer.kinds.imported import imported, lesser_reactions  # few projects need it

        unsolved = with_local_loads(no_forces(loading.combinations, carrying(rules)), loading, spec.actions)
        found = imported(spec.forces, [rules], {plate.id: unsolved}, own)
        supports = notes.supports(rules, found.forces[plate.id])
        return replace(found, supports=supports, notices=(*found.notices, *lesser_reactions(supports, found.supports)))

    given, places = notes.loads(plate, spec.actions)
    volume = plate.concrete.area * plate.thickness / 1e9
    return Structure(spec, [rules], analysed, volume, {plate.id: spec.bars}, (*given, *loads), places, notices)
