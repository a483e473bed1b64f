"""What the page shows of one element, as plain data in the project's language."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import shapely

from detailer.drawing.wording import notice_text
from detailer.export.bar_list import BarList, BarListRow
from detailer.export.sketch import corners_of
from detailer.export.viewer.patches import patches
from detailer.export.viewer.reasons import Reason, ranked
from detailer.geometry.arrays import Point
from detailer.kinds.registry import kind_named
from detailer.model.bars import BarGroup
from detailer.model.calculation import Grid, PlateCalculation
from detailer.model.check_ids import CheckId
from detailer.model.element import Element
from detailer.model.findings import Finding
from detailer.model.meshes import Mesh
from detailer.model.plate import Layer, Plate
from detailer.model.style import symbol_file
from detailer.report.findings import condition
from detailer.report.wording import Wording

Data = dict[str, Any]

_NO_VALUE = 255
_FACES = {layer.key(wall): layer.face for layer in Layer for wall in (False, True)}


def reasons_of(element: Element) -> list[list[Reason]]:
    """For each group of bars, the governing one first."""
    return [ranked(reasons) for reasons in kind_named(element.kind).reasons(element)]


class Content:
    def __init__(self, element: Element, language: str) -> None:
        self.element, self.w = element, Wording(language, element)
        self.cells = bytearray()
        """The maps one after another, a byte for each cell: its utilisation in per cent, rounded up."""
        self._checks = {id(finding): i for i, finding in enumerate(element.findings)}
        self._plates = {plate.id: plate for plate in element.plates}

    def data(self) -> Data:
        element, bars = self.element, BarList.of(self.element)
        return {
            "plates": [self._plate(plate) for plate in element.plates],
            "rows": [*map(self._row, bars.rows()), *map(self._mesh, bars.meshes)],
            "groups": [self._group(*pair) for pair in zip(element.groups, reasons_of(element), strict=True)],
            "checks": [self._check(finding) for finding in element.findings],
            "patches": [[*map(round, box), self._checks[id(finding)]] for box, finding in patches(element)],
            "notices": [notice_text(notice, self.w.language) for notice in element.notices],
        }

    def _role(self, role: str) -> str:
        words = symbol_file("schedule")[self.w.language]
        if role == "dowel" and kind_named(self.element.kind).factory_made:
            return str(words["factory"]["wall_dowel"])
        return str(words["roles"].get(role) or symbol_file(f"viewer/{self.w.language}")["page"]["mesh"])

    def _plate(self, plate: Plate) -> Data:
        maps = self.element.calculation.plates if self.element.calculation else ()
        own = next((each for each in maps if each.plate == plate.id and each.layers), None)
        return {
            "id": plate.id,
            "name": self.w.plate_title(plate.id),
            "thickness": round(plate.thickness),
            "origin": _whole(plate.frame.origin),
            "axes": (plate.frame.axes.round(6) + 0.0).tolist(),
            "rings": [_whole(shapely.get_coordinates(ring)[:-1]) for ring in shapely.get_rings(plate.concrete)],
            "borders": own and [_whole(borders) for borders in own.borders],
            "maps": list(self._maps(plate, own)) if own else [],
        }

    def _maps(self, plate: Plate, own: PlateCalculation) -> Iterator[Data]:
        for layer, bending in own.layers["utilisation"].items():
            kinds = (
                ("xy"[layer.axis], CheckId.BENDING, bending),
                ("cracks", CheckId.CRACK_WIDTH, own.layers["cracks"][layer]),
            )
            for kind, check, grid in kinds[: 2 if (kinds[1][2] > 0).any() else 1]:
                name = self.w.phrase("checks", check.english.format(layer=layer.key(plate.wall)), plate.id)
                yield {"kind": kind, "face": layer.face, "name": name, "at": self._stored(grid)}
        concrete = own.shear["concrete"]
        links = own.shear.get("links", np.full_like(concrete, np.nan))
        bare = np.where(np.isnan(links), concrete, np.float32(np.nan))
        for check, grid in ((CheckId.SHEAR_WITHOUT_LINKS, bare), (CheckId.SHEAR_WITH_LINKS, links)):
            if not np.isnan(grid).all():
                yield {"kind": "shear", "name": self.w.phrase("checks", check.english), "at": self._stored(grid)}

    def _stored(self, grid: Grid) -> int:
        """Rounding makes no failure read as 100, and nothing that holds as 101."""
        start, used = len(self.cells), np.maximum(np.rint(grid * 100), 101 * (grid > 1 + 1e-6))
        self.cells += np.nan_to_num(used.clip(0, _NO_VALUE - 1), nan=_NO_VALUE).astype(np.uint8).tobytes()
        return start

    def _row(self, row: BarListRow) -> Data:
        position, shape = row.position, row.position.shape
        notes = [*map(self._role, position.roles)]
        notes += [symbol_file("schedule")[self.w.language]["galvanised"]] * position.galvanised
        return {
            "mark": position.mark,
            "type": row.type,
            "count": row.count,
            "grade": position.steel.grade,
            "size": f"{position.steel.letter}{shape.diameter}",
            "length": shape.cut_length,
            "mass": round(row.mass, 3),
            "legs": shape.legs,
            "angles": shape.angles,
            "mandrel": shape.mandrel,
            "sketch": _whole(corners_of(shape)),
            "note": ", ".join(notes),
        }

    def _mesh(self, mesh: Mesh) -> Data:
        count = mesh.count * self.element.count
        return {
            "mark": mesh.mark,
            "type": "",
            "count": count,
            "grade": mesh.grade,
            "size": mesh.name,
            "length": f"{mesh.width}×{mesh.length}",
            "mass": round(count * mesh.mass, 3),
            "note": self._role("mesh"),
        }

    def _group(self, group: BarGroup, reasons: Iterable[Reason]) -> Data:
        """Each bar is given as its steps from the one before, which repeat and so pack well."""
        plate, steps = self._plates[group.plate], np.rint(group.paths)
        steps[1:] = steps[1:] - steps[:-1]
        where = [self.w.plate_title(plate.id)] * (len(self._plates) > 1) + [self._role(group.role)]
        where += [self.w.sheet.face(plate, group.face)] if group.face else []
        return {
            "mark": group.marks[0].partition(".")[0],
            "role": group.role,
            "purpose": self._role(group.role),
            "plate": group.plate,
            "face": group.face,
            "where": ", ".join(where),
            "diameter": int(group.diameter),
            "mandrel": int(group.mandrel),
            "corners": group.paths.shape[1],
            "steps": _whole(steps),
            "reasons": [self._reason(reason) for reason in reasons],
        }

    def _reason(self, reason: Reason) -> Data:
        data: Data = {"check": self._checks[id(reason.finding)]}
        if reason.local:
            data["local"] = self._used(*reason.local)
        if reason.steel:
            data["steel"] = [round(area) for area in reason.steel]
        return data

    def _used(self, utilisation: float, at: Point | None) -> Data:
        return {
            "used": round(float(utilisation), 3),
            "ratio": self.w.ratio(utilisation),
            "holds": bool(utilisation <= 1 + 1e-9),
            "at": at and [*map(round, at)],
        }

    def _check(self, finding: Finding) -> Data:
        w, loaded = self.w, finding.demand > 0
        return self._used(finding.utilisation, finding.at if loaded else None) | {
            "name": w.check(finding),
            "kind": finding.kind,
            "plate": finding.plate,
            "face": _FACES.get(finding.layer),
            "clause": w.clause(finding.clause),
            "condition": condition(finding, w),
            "combination": w.combination(finding.combination) if loaded and finding.combination else "",
            "remedy": "" if finding.holds else w.phrase("remedies", finding.remedy),
        }


def _whole(values: Any) -> list[int]:
    return list(np.rint(np.asarray(values, dtype=float)).astype(int).ravel().tolist())
