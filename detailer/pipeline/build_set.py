"""The files of a build that cover all its elements."""

from collections.abc import Collection, Mapping, Sequence

from detailer.export.bar_list import BarList
from detailer.export.bvbs import bvbs_bytes
from detailer.export.changes import CHANGES, changes_bytes, changes_of
from detailer.export.cutting import factory_files
from detailer.export.file_names import BVBS, WORKBOOK
from detailer.export.model_json import entry_of, json_bytes
from detailer.export.schedule_csv import csv_bytes
from detailer.export.viewer import INDEX, IndexPart, earlier_parts, index_bytes
from detailer.model.element import Element
from detailer.model.spec import Project
from detailer.pipeline.earlier import MODEL, EarlierBuild
from detailer.report.compose import compose
from detailer.report.content import Report

REPORT_HTML, REPORT_PDF = "report.html", "report.pdf"


def report_of(project: Project, elements: Sequence[Element], version: str) -> Report:
    """Of the elements built now. An earlier build's may be out of date, so the report names them as left out."""
    built = {element.id for element in elements}
    return compose(project.info, elements, [spec.id for spec in project.elements if spec.id not in built], version)


def report_pdf(report: Report) -> bytes:
    from detailer.export.report_pdf import pdf_bytes  # only the process that sets the pages loads reportlab

    return pdf_bytes(report)


def list_files(
    project: Project, elements: Sequence[Element], earlier: EarlierBuild, ifc: bool = False
) -> dict[str, bytes]:
    """Every file but the drawings and the report. The lists cover each element that has a drawing in the folder."""
    from detailer.export.schedule_xlsx import xlsx_bytes  # a process loads only the writers that it uses

    info = project.info
    known = earlier.kept | {element.id: (entry_of(element), BarList.of(element)) for element in elements}
    listed = [known[spec.id] for spec in project.elements if spec.id in known]
    lists = [bars for _, bars in listed]
    missing = [spec.id for spec in project.elements if spec.id not in known]
    changes = changes_of(project, lists) if project.history.issues else None
    files = {BVBS.format(element.id): bvbs_bytes(known[element.id][1], info) for element in elements} | {
        **factory_files(lists),
        "schedule.csv": csv_bytes(lists),
        WORKBOOK: xlsx_bytes(lists, info, missing, changes),
        MODEL: json_bytes([entry for entry, _ in listed], info),
    }
    if changes is not None:
        files[CHANGES] = changes_bytes(changes)
    if ifc:
        from detailer.export.ifc import IFC, ifc_bytes

        files[IFC] = ifc_bytes([entry for entry, _ in listed], project)
    return files


def index_file(
    project: Project,
    parts: Mapping[str, IndexPart],
    names: Collection[str],
    crashed: Sequence[str],
    earlier: EarlierBuild,
) -> dict[str, bytes]:
    """`names` are this build's other files. The earlier page gives its share of the elements that are kept."""
    page = earlier.ledger.out / INDEX
    entries = {name: entry for name, (entry, _) in earlier.kept.items()}
    kept = earlier_parts(page.read_bytes() if entries and page.is_file() else b"", entries)
    return {INDEX: index_bytes(project, parts, sorted([*names, *earlier.ledger.files_of(entries)]), crashed, kept)}
