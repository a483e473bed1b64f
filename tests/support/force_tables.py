"""Writes our own forces as the tables of other programs, each with that program's signs and axes."""

import csv
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from unittest import mock

import numpy as np
import shapely
import xlsxwriter
from building import HEAD, slab, spec_of

from detailer.analysis import solver
from detailer.inputs import read_project
from detailer.kinds import structure_of

KEYS = {"normal": "ultimate", "shelter": "shelter", "characteristic": "characteristic"}
NAMES = ["mx", "my", "mxy", "vx", "vy", "nx", "ny", "nxy"]


@dataclass(frozen=True)
class Surface:
    """A bay of a plate, with its mesh. Values are (combination, node, 8) in kN and m, with our signs."""

    plate: str
    points: np.ndarray
    elements: np.ndarray
    values: np.ndarray


@dataclass(frozen=True)
class Model:
    situations: list
    surfaces: list

    def changed(self, change, plate=None):
        """With `change` applied to the values of one plate, or of all."""
        return replace(
            self,
            surfaces=[replace(s, values=change(s.values)) if plate in (None, s.plate) else s for s in self.surfaces],
        )

    def moved(self, move):
        return replace(self, surfaces=[replace(s, points=move(s.points)) for s in self.surfaces])

    def only(self, *situations):
        kept = [i for i, situation in enumerate(self.situations) if situation in situations]
        return replace(self.changed(lambda values: values[kept]), situations=[self.situations[i] for i in kept])

    def kinds(self, name):
        """The keys that say which combination is which. `name` gives a combination's name from its number."""
        lists = {}
        for number, situation in enumerate(self.situations, 1):
            lists.setdefault(KEYS.get(situation, "quasi_permanent"), []).append(name(number))
        return "".join(f"{key} = {names}\n" for key, names in lists.items())


@cache
def analysed(text):
    """The structure, its forces, and by plate the corners (element, 4, 2) of its finite elements."""
    structure, meshes, mesh_shells = structure_of(spec_of(text)), [], solver.mesh_shells
    with mock.patch.object(solver, "mesh_shells", lambda *given: meshes.extend(mesh_shells(*given)) or meshes):
        found = structure.analyse()
    return structure, found, {mesh.draft.shell.id: mesh.corners @ mesh.draft.turn for mesh in meshes}


def _lines(stops, pitch):
    stops = np.unique(np.round(stops, 3))
    return np.concatenate(
        [*(np.linspace(a, b, int(np.ceil((b - a) / pitch)) + 1)[:-1] for a, b in pairwise(stops)), stops[-1:]]
    )


def _grid(plate, region, pitch):
    """Another program's mesh, of rectangles. A slanting edge is overrun in steps."""
    ends = np.reshape([end for support in plate.line_supports for end in (support.start, support.end)], (-1, 2))
    low, high = np.reshape(region.bounds, (2, 2))
    square = [
        [
            a[axis]
            for ring in shapely.get_rings(region)
            for a, b in pairwise(ring.coords)
            if abs(a[axis] - b[axis]) < 0.1
        ]
        for axis in (0, 1)
    ]
    xs, ys = (_lines(np.clip([low[k], high[k], *square[k], *ends[:, k]], low[k], high[k]), pitch) for k in (0, 1))
    boxes = np.array([[(a, c), (b, c), (b, d), (a, d)] for a, b in pairwise(xs) for c, d in pairwise(ys)])
    return boxes[shapely.intersects(region.buffer(-1), shapely.polygons(boxes))]


def _bays(plate, boxes, split):
    cuts = [[s.start[k] for s in plate.line_supports if abs(s.start[k] - s.end[k]) < 0.1] for k in (0, 1)]
    bay = sum(100**k * np.searchsorted(sorted(cuts[k]), boxes[:, :, k].mean(axis=1)) for k in (0, 1)) * split
    return [boxes[bay == each] for each in np.unique(bay)]


@cache
def model_of(text, pitch=None, split=True):
    """On our own mesh, or on a grid. Unless `split`, a plate is one surface, averaged over its inner supports."""
    structure, found, meshes = analysed(text)
    surfaces, combinations = [], next(iter(found.forces.values())).combinations
    for plate in (rules.plate for rules in structure.rules if rules.plate.id in meshes):
        forces = found.forces[plate.id]
        for boxes in _bays(plate, _grid(plate, forces.region, pitch) if pitch else meshes[plate.id], split):
            nodes, elements = np.unique(boxes.reshape(-1, 2).round(4), axis=0, return_inverse=True)
            just_inside = boxes + 1e-6 * (boxes.mean(axis=1, keepdims=True) - boxes)
            corners = forces.at(just_inside.reshape(-1, 2))[..., :8] / [1e3, 1e3, 1e3, 1, 1, 1, 1, 1]
            values = np.zeros((len(corners), len(nodes), 8))
            np.add.at(
                values, (slice(None), elements.ravel()), corners / np.bincount(elements.ravel())[elements.ravel(), None]
            )
            points = plate.frame.to_global(np.pad(nodes, ((0, 0), (0, 1)))) / 1e3
            surfaces.append(Surface(plate.id, points, elements.reshape(-1, 4), values))
    return Model([each.situation for each in combinations], surfaces)


def _numbered(model):
    """Each surface with its number and the numbers of its nodes; and the nodes, which surfaces share."""
    points = np.concatenate([surface.points for surface in model.surfaces]).round(6) + 0.0
    nodes, numbers = np.unique(points, axis=0, return_inverse=True)
    parts = np.split(numbers.ravel() + 1, np.cumsum([len(surface.points) for surface in model.surfaces])[:-1])
    return [
        (i, s, part.tolist()) for i, (s, part) in enumerate(zip(model.surfaces, parts, strict=True), 1)
    ], nodes.tolist()


def _csi(model, row, scale):
    """Each corner of each element. Their V13 is −dM11/dx."""
    surfaces, nodes = _numbered(model)
    rows = []
    for number, surface, names in surfaces:
        values = (surface.values * [1, 1, 1, -1, -1, 1, 1, 1] * scale)[..., [5, 6, 7, 0, 1, 2, 3, 4]].round(4).tolist()
        for element, corners in enumerate(surface.elements.tolist(), 1):
            rows += [
                [*row(number, f"{number}-{element}", names[node]), f"COMB{case}", "Combination", *each[node]]
                for case, each in enumerate(values, 1)
                for node in dict.fromkeys(corners)
            ]
    return rows, nodes


CSI_FORCES = ["F11", "F22", "F12", "M11", "M22", "M12", "V13", "V23"]


def etabs(model):
    rows, nodes = _csi(model, lambda surface, element, node: ["Story1", f"F{surface}", surface, element, node], 1)
    heads = ["Story", "Shell Object", "Unique Name", "Shell Element", "Joint", "Output Case", "Case Type", *CSI_FORCES]
    units = [""] * 7 + ["kN/m"] * 3 + ["kN-m/m"] * 3 + ["kN/m"] * 2
    joints = [
        ["TABLE:  Objects and Elements - Joints"],
        ["Story", "Element Name", "Object Type", "Global X", "Global Y", "Global Z"],
        ["", "", "", "m", "m", "m"],
        *(["Story1", number, "Shell", *point] for number, point in enumerate(nodes, 1)),
    ]
    sheets = {"Element Forces - Area Shells": [["TABLE:  Element Forces - Area Shells"], heads, units, *rows]}
    return sheets | {"Objects and Elements - Joints": joints}, 'positive_moment = "bottom"\n' + model.kinds(
        "COMB{}".format
    )


def sap2000(model):
    """In N and mm, with every element an area of its own."""
    scale = [1e3, 1e3, 1e3, 1, 1, 1, 1, 1]
    rows, nodes = _csi(model, lambda _, element, node: [element, element, "Shell-Thick", node], scale)
    heads = ["Area", "AreaElem", "ShellType", "Joint", "OutputCase", "CaseType", *CSI_FORCES]
    units = ["Text"] * 6 + ["N/mm"] * 3 + ["N-mm/mm"] * 3 + ["N/mm"] * 2
    joints = [
        ["TABLE:  Joint Coordinates"],
        ["Joint", "CoordSys", "CoordType", "XorR", "Y", "Z", "GlobalX", "GlobalY", "GlobalZ"],
        ["Text"] * 3 + ["mm"] * 6,
        *([number, "GLOBAL", "Cartesian", *[1e3 * v for v in point] * 2] for number, point in enumerate(nodes, 1)),
    ]
    sheets = {"Element Forces - Area Shells": [["TABLE:  Element Forces - Area Shells"], heads, units, *rows]}
    return sheets | {"Joint Coordinates": joints}, 'positive_moment = "bottom"\n' + model.kinds("COMB{}".format)


def robot(model, merged=False):
    """A positive moment stretches the side of the local z, which is the top."""
    surfaces, nodes = _numbered(model)
    heads = [f"M{axes} (kNm/m)" for axes in ("XX", "YY", "XY")] + [f"N{axes} (kN/m)" for axes in ("XX", "YY", "XY")]
    rows = [[*(["Panel/Node/Case"] if merged else ["Panel", "Node", "Case"]), *heads, "QXX (kN/m)", "QYY (kN/m)"]]
    for number, surface, names in surfaces:
        values = (surface.values * [-1, -1, -1, -1, -1, 1, 1, 1])[..., [0, 1, 2, 5, 6, 7, 3, 4]].round(4).tolist()
        for node, name in enumerate(names):
            for case, each in enumerate(values, 101):
                label = [f" {number}/ {name}/ {case} (C)"] if merged else [number, name, f" {case} (C)"]
                rows.append([*label, *each[node]])
    listed = [["Node", "X (m)", "Y (m)", "Z (m)", "Support"], *([i, *point, ""] for i, point in enumerate(nodes, 1))]
    keys = 'positive_moment = "top"\n' + model.kinds(lambda number: 100 + number)
    return {"forces": rows, "nodes": [*listed, ["*", "", "", "", ""]]}, keys


def rfem(model):
    """Z points down, and so does a slab's local z, on whose side a positive moment stretches."""
    top = ["Surface", "Grid", "Grid Point Coordinates [m]", "", "", "Moments [kNm/m]", "", ""]
    heads = [[*top, "Shear Forces [kN/m]", "", "Axial Forces [kN/m]", "", ""], ["No.", "Point", "X", "Y", "Z", *NAMES]]
    sheets = {}
    for case in range(len(model.situations)):
        rows = sheets[f"CO{case + 1} - 4.15 Surfaces - Basic"] = list(heads)
        for number, surface in enumerate(model.surfaces, 1):
            points, values = surface.points * [1, -1, -1], surface.values[case] * [1, 1, -1, 1, -1, 1, 1, -1]
            listed = np.hstack([points.round(6), values.round(4)]).tolist()
            rows += [[number if i == 1 else "", i, *row] for i, row in enumerate(listed, 1)]
    second = "-Y" if any(surface.points[:, 1].any() for surface in model.surfaces) else "-Z"
    return sheets, f'positive_moment = "bottom"\ndirections = ["X", "{second}"]\n' + model.kinds("CO{}".format)


def mapped(model):
    """Finnish headings with no units, in mm and N, and with compression positive."""
    heads = dict(
        zip(NAMES, ["Mom 1", "Mom 2", "Vääntö", "Leikk 1", "Leikk 2", "Norm 1", "Norm 2", "Liuku"], strict=True)
    )
    heads = {"surface": "Osa", "combination": "Tapaus", "x": "Itä", "y": "Pohjoinen", "z": "Korko", **heads}
    rows = [["Kohde: koe"], [], list(heads.values())]
    for number, surface in enumerate(model.surfaces, 1):
        for case, values in enumerate(surface.values * [1e3, 1e3, 1e3, 1e3, 1e3, -1e3, -1e3, -1e3], 1):
            rows += [
                [number, f"KY {case}", *row] for row in np.hstack([1e3 * surface.points, values]).round(1).tolist()
            ]
    keys = 'positive_moment = "bottom"\npositive_normal = "compression"\n' + model.kinds("KY {}".format)
    keys += 'units = { length = "mm", moment = "Nm/m", force = "N/m" }\n'
    return {"voimat": rows}, keys + "columns = { " + ", ".join(
        f'{key} = "{head}"' for key, head in heads.items()
    ) + " }\n"


def save(folder, sheets, form="csv", encoding="utf-8", separator=";"):
    """Returns the files' names."""
    if form == "xlsx":
        with xlsxwriter.Workbook(folder / "forces.xlsx", {"constant_memory": True}) as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
    elif form == "xls":
        import xlwt

        book = xlwt.Workbook()
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for number, row in enumerate(rows):
                for column, cell in enumerate(row):
                    sheet.write(number, column, cell)
        book.save(folder / "forces.xls")
    else:
        mark = "," if separator == ";" else "."
        for name, rows in sheets.items():
            with (folder / f"{name}.csv").open("w", encoding=encoding, newline="") as file:
                cells = ([str(c).replace(".", mark) if isinstance(c, float) else c for c in row] for row in rows)
                csv.writer(file, delimiter=separator).writerows(cells)
        return [f"{name}.csv" for name in sheets]
    return [f"forces.{form}"]


def project_with(folder, text, files, keys):
    kind = next(kind for kind in ("slab", "blast_wall", "shelter", "passage") if f"[[{kind}]]" in text)
    path = folder / "project.toml"
    whole = f"{'' if '[materials]' in text else HEAD}{text}\n[{kind}.forces]\nfile = {files}\n{keys}"
    path.write_text(whole, encoding="utf-8")
    return path


def read_back(folder, text, table, more="", **form):
    """The spec of a project's element, with its forces from a table: the sheets and keys that a program gives."""
    sheets, keys = table
    return read_project(project_with(folder, text, save(folder, sheets, **form), keys + more)).elements[0]


def own_forces(text, plate, points):
    """In the order in which a table's combinations are taken: by their kind."""
    forces, kinds = analysed(text)[1].forces[plate], [*KEYS, "quasi-permanent"]
    return forces.at(points)[np.argsort([kinds.index(each.situation) for each in forces.combinations], kind="stable")]


def keys_of(found):
    return {notice.key for notice in found.notices}


SLAB = slab(4000, 2800, 160, '["fixed", "simple", "simple", "simple"]', "mesh_size = 350\n")
SLAB += 'loads = { permanent = 3, imposed = 5, category = "C" }\n'
WALL = """[[blast_wall]]
id = "W"
outline = [[-200, -200], [4200, -200], [4200, 5200], [-200, 5200]]
thickness = 800
bearing = 400
mesh_size = 500
supports = [{ name = "F", line = [[0, 3000], [4000, 3000]], width = 300 }]
"""
FLAT = slab(6000, 5000, 220, '["simple", "simple", "free", "simple"]', "mesh_size = 600\n")
FLAT += 'supports = [{ name = "P", point = [3000, 2500], size = 300 }]\nloads = { permanent = 20 }\n'
SHELTER = """[[shelter]]
id = "V"
class = "S1"
outline = [[0, 0], [4000, 0], [4000, 3000], [0, 3000]]
height = 2300
walls = 300
roof = 300
floor = 250
base = "fixed"
mesh_size = 600
"""
