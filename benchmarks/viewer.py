"""Measures index.html and model.ifc of the examples, and compares random shelters' IFC solids with their volumes.

python benchmarks/viewer.py s1-shelter precast-walls --shelters 10
"""

import argparse
import sys
import tempfile
from pathlib import Path
from time import process_time

from detailer.drawing import draw
from detailer.export.ifc import ifc_bytes
from detailer.export.model_json import entry_of
from detailer.export.sheet_svg import svg_bytes
from detailer.export.viewer import element_part, index_bytes
from detailer.inputs import read_project
from detailer.kinds import detail
from detailer.model.errors import InputError

ROOT = Path(__file__).resolve().parent.parent


def measure(name: str) -> str:
    project = read_project(ROOT / "projects" / f"{name}.toml")
    elements = [detail(spec) for spec in project.elements]
    drawings = [(drawing := draw(element, project.info), svg_bytes(drawing)) for element in elements]
    entries, start = [entry_of(element) for element in elements], process_time()
    parts = {e.id: element_part(e, *drawn, project.info) for e, drawn in zip(elements, drawings, strict=True)}
    page, middle = index_bytes(project, parts, [], [], {}), process_time()
    model, end = ifc_bytes(entries, project), process_time()
    return f"{name:16} {len(page) / 1e6:7.2f} {middle - start:6.2f} {len(model) / 1e6:7.2f} {end - middle:6.2f}"


def compare(seed: int) -> str:
    """The volume that IfcOpenShell finds, over that of the shelter's outer block less rooms and openings."""
    import ifcopenshell.geom
    from ifcopenshell.util.shape import get_volume

    sys.path.append(str(ROOT / "tests/support"))
    import random_shelters

    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "shelter.toml").write_text(random_shelters.project(seed), encoding="utf-8")
        try:
            project = read_project(path)
            element = detail(project.elements[0])
        except InputError:
            return f"{seed:6} refused"
    model = ifcopenshell.file.from_string(ifc_bytes([entry_of(element)], project).decode())
    plates = model.by_type("IfcSlab") + model.by_type("IfcWall")
    shapes = [ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), plate) for plate in plates]
    return f"{seed:6} {sum(get_volume(shape.geometry) for shape in shapes) / element.volume / element.count:.5f}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("examples", nargs="*")
    parser.add_argument("--shelters", type=int, default=0)
    arguments = parser.parse_args()
    print("example          page MB  CPU s  IFC MB  CPU s")
    for each in arguments.examples:
        print(measure(each), flush=True)
    for number in range(arguments.shelters):
        print(compare(number), flush=True)
