"""model.ifc as IfcOpenShell reads it, against the schedule and the bar model."""

import csv
from collections import Counter

import numpy as np
import pytest
from scipy.spatial import cKDTree

from detailer.export.ifc import ifc_bytes
from detailer.export.model_json import entry_of
from detailer.geometry.arrays import segment_distances
from detailer.geometry.bends import centre_lines
from detailer.inputs import read_project

ifcopenshell = pytest.importorskip("ifcopenshell")
geom, validate = (pytest.importorskip(f"ifcopenshell.{name}") for name in ("geom", "validate"))
elements, placements = (pytest.importorskip(f"ifcopenshell.util.{name}") for name in ("element", "placement"))


@pytest.fixture(scope="module")
def model(built):
    return ifcopenshell.open(built.out / "model.ifc")


def faults(source, rules=False):
    log = validate.json_logger()
    validate.validate(source, log, express_rules=rules)
    return log.statements


def parts(assembly, kind):
    return [part for part in assembly.IsDecomposedBy[0].RelatedObjects if part.is_a(kind)]


def solid(product):
    """Its triangles in its own axes, in mm."""
    shape = geom.create_shape(geom.settings(), product)
    return 1000 * np.reshape(shape.geometry.verts, (-1, 3))[np.reshape(shape.geometry.faces, (-1, 3))]


def volume(triangles):
    return np.linalg.det(triangles).sum() / 6


def placed(product, points):
    """In the axes of its assembly."""
    matrix = placements.get_axis2placement(product.ObjectPlacement.RelativePlacement)
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def test_the_file_is_valid_by_the_schemas_rules(built, tmp_path):
    assert faults(str(built.out / "model.ifc")) == []
    # The rules are slow, so they get one element, which has a mesh, bent bars and an opening.
    small = ifc_bytes([built.entries["W"] | {"count": 1}], read_project(built.project))
    assert faults(ifcopenshell.file.from_string(small.decode()), rules=True) == []


def test_every_bar_of_every_copy_is_there_with_the_schedules_length(built, model):
    with (built.out / "schedule.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    found = Counter(
        (assembly.Tag, bar.Tag, bar.SteelGrade, bar.NominalDiameter, bar.BarLength, elements.get_type(bar).BarLength)
        for assembly in model.by_type("IfcElementAssembly")
        for bar in parts(assembly, "IfcReinforcingBar")
    )
    assert found == {
        (r["element"], r["mark"], r["grade"], int(r["diameter"]), *[int(r["cut_length"])] * 2): int(r["count"])
        for r in rows
    }
    assert len(model.by_type("IfcReinforcingBarType")) == len(rows)
    meshes = {mesh["mark"]: 2 * mesh["count"] for mesh in built.entries["W"]["meshes"]}
    assert meshes and Counter(mesh.Tag for mesh in model.by_type("IfcReinforcingMesh")) == meshes


def assert_same_steel(assembly, entry):
    """Each piece's surface lies a radius from the model's centre lines of its mark, and no bar is left out."""
    solids, surfaces = {}, {}
    for piece in parts(assembly, "IfcReinforcingElement"):
        kind = elements.get_type(piece)
        if kind not in solids:
            solids[kind] = solid(piece)
            if piece.is_a("IfcReinforcingBar"):  # facets cut a little off a circle
                assert volume(solids[kind]) == pytest.approx(1e6 * kind.CrossSectionArea * kind.BarLength, rel=0.04)
        surfaces.setdefault(piece.Tag, []).append(placed(piece, np.unique(solids[kind].reshape(-1, 3), axis=0)))
    assert surfaces.keys() == {group["mark"] for group in entry["bars"]}
    for mark, pieces in surfaces.items():
        groups = [group for group in entry["bars"] if group["mark"] == mark]
        size, points = groups[0]["diameter"], np.vstack(pieces)
        lines = centre_lines(np.vstack([g["paths"] for g in groups]), size, groups[0]["mandrel"], facets=12)
        assert cKDTree(points).query(lines[:, [0, -1]])[0].max() < size / 2 + 1.5
        some = points[:: len(points) // 40 + 1, None]
        away = segment_distances(some, some, lines[:, :-1].reshape(-1, 3), lines[:, 1:].reshape(-1, 3))
        assert away.min(axis=1).max() < size / 2 + 1.5


def test_the_solids_are_the_bar_model(built, model):
    for assembly in {each.Tag: each for each in model.by_type("IfcElementAssembly")}.values():
        entry = built.entries[assembly.Tag]
        assert_same_steel(assembly, entry)
        (concrete,) = parts(assembly, "IfcSlab") + parts(assembly, "IfcWall")
        assert volume(solid(concrete)) / 1e9 == pytest.approx(entry["summary"]["volume"], rel=1e-5)


def test_a_shelters_joints_count_once(example):
    element, project = example("small-shelter")
    model = ifcopenshell.file.from_string(ifc_bytes([entry_of(element)], project).decode())
    openings = 0.3 * (0.9 * 2.0 + 0.6 * 0.8 + np.pi * 0.08**2)
    concrete = sum(volume(solid(plate)) for plate in model.by_type("IfcSlab") + model.by_type("IfcWall")) / 1e9
    assert concrete == pytest.approx(6.0 * 4.6 * 2.95 - 5.4 * 4.0 * 2.4 - openings, rel=1e-4)
    assert len(model.by_type("IfcReinforcingBar")) == sum(len(group.paths) for group in element.groups)


def test_elements_stand_at_their_levels_and_apart(built, model):
    boxes = {}
    for assembly in model.by_type("IfcElementAssembly"):
        (concrete,) = parts(assembly, "IfcSlab") + parts(assembly, "IfcWall")
        points = solid(concrete).reshape(-1, 3) + placements.get_local_placement(concrete.ObjectPlacement)[:3, 3]
        facts = elements.get_pset(assembly, "detailer")
        boxes[assembly.Tag, facts["Copy"], facts["SetAside"]] = np.array([points.min(axis=0), points.max(axis=0)])
    slab, *walls = boxes.values()
    assert list(boxes) == [(built.slab, 1, False), ("W", 1, False), ("W", 2, True), ("W-1", 1, True)]
    assert slab == pytest.approx(np.array([[-100, 0, 11800], [3100, 2000, 12000]]))
    assert walls[0][1, 1] < walls[1][0, 1] and walls[1][1, 1] < walls[2][0, 1]


def test_names_stay_text_and_a_failure_is_told(built, model):
    slab, wall, *_ = model.by_type("IfcElementAssembly")
    assert (model.by_type("IfcProject")[0].Name, slab.Name) == (built.name, built.slab)
    assert [elements.get_pset(each, "detailer")["Holds"] for each in (slab, wall)] == [False, True]
    assert "NOT FOR CONSTRUCTION" in slab.Description


def test_the_same_model_gives_the_same_bytes_and_an_element_keeps_its_ids(built, model):
    project, entries = read_project(built.project), built.entries
    assert ifc_bytes(list(entries.values()), project) == (built.out / "model.ifc").read_bytes()
    alone = ifcopenshell.file.from_string(ifc_bytes([entries["W-1"]], project).decode())
    assert all(model.by_guid(bar.GlobalId).Tag == bar.Tag for bar in alone.by_type("IfcReinforcingBar"))
