"""The files of a build, and what becomes of an earlier build in the same folder."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from detailer.export.bar_list import BarList
from detailer.export.bvbs import bvbs_bytes
from detailer.export.cutting import CUTTING, MESHES, factory_files
from detailer.export.model_json import Entry, bar_list_of, entry_of, json_bytes, parse_model, project_of
from detailer.export.report_html import html_bytes
from detailer.export.report_pdf import pdf_bytes
from detailer.export.schedule_csv import csv_bytes
from detailer.export.schedule_xlsx import xlsx_bytes
from detailer.model.brief import Project
from detailer.model.element import Element
from detailer.model.errors import InputError
from detailer.report.compose import compose

MODEL = "model.json"
DRAWING = "drawings/{}.dxf"
BVBS = "bvbs/{}.abs"


@dataclass(frozen=True)
class Earlier:
    """What a new build does with the one in its folder."""

    kept: dict[str, tuple[Entry, BarList]]
    """The project's elements that are not built this time. Their files stay, and so do their rows."""
    stale: list[str]
    """The files of elements that are no longer in the project."""


def earlier_build(out: Path, project: Project, built: Sequence[str]) -> Earlier:
    try:
        model = parse_model((out / MODEL).read_bytes())
    except OSError:
        model = None
    if model is None:
        return Earlier({}, [])
    ids = {brief.id for brief in project.elements}
    others = [entry for entry in model["elements"] if entry["id"] in ids and entry["id"] not in built]
    refusal = "Build the whole project, or choose another folder."
    if ids != set(built) and model.get("project") != project_of(project.info):
        raise InputError(f"{out}: holds a build with another project name or number. {refusal}")
    try:
        kept = {entry["id"]: (entry, bar_list_of(entry)) for entry in others}
    except (LookupError, TypeError, ValueError):
        raise InputError(f"{out / MODEL}: the other elements' bars cannot be read from it. {refusal}") from None
    gone = {form.format(e["id"]) for e in model["elements"] if e["id"] not in ids for form in (DRAWING, BVBS)}
    # Only names that are really there: an id in an edited model.json could lead out of the folder.
    there = [path for form in (DRAWING, BVBS) for path in out.glob(form.format("*")) if path.is_file()]
    if any("precast" in entry for entry in model["elements"]) and not any(
        brief.kind == "precast_wall" and (brief.id in built or brief.id in kept) for brief in project.elements
    ):
        gone |= {MESHES, CUTTING}
        there += [out / name for name in (MESHES, CUTTING) if (out / name).is_file()]
    return Earlier(kept, sorted(gone & {path.relative_to(out).as_posix() for path in there}))


def report_files(project: Project, elements: Sequence[Element], version: str) -> dict[str, bytes]:
    """Of the elements built now. An earlier build's may be out of date, so the report names them as left out."""
    built = {element.id for element in elements}
    left_out = [brief.id for brief in project.elements if brief.id not in built]
    report = compose(project.info, elements, left_out, version)
    return {"report.html": html_bytes(report), "report.pdf": pdf_bytes(report)}


def list_files(project: Project, elements: Sequence[Element], earlier: Earlier) -> dict[str, bytes]:
    """Every file but the drawings and the report. The lists cover each element that has a drawing in the folder."""
    info = project.info
    known = earlier.kept | {element.id: (entry_of(element), BarList.of(element)) for element in elements}
    listed = [known[brief.id] for brief in project.elements if brief.id in known]
    lists = [bars for _, bars in listed]
    missing = [brief.id for brief in project.elements if brief.id not in known]
    return {BVBS.format(element.id): bvbs_bytes(known[element.id][1], info) for element in elements} | {
        **factory_files(lists),
        "schedule.csv": csv_bytes(lists),
        "schedule.xlsx": xlsx_bytes(lists, info, missing),
        MODEL: json_bytes([entry for entry, _ in listed], info),
    }
