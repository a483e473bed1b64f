"""What the kinds of cast-in-place plates have in common."""

from collections.abc import Callable
from typing import Any

from detailer.kinds.registry import Deferred, Kind, ProjectTable, deferred

_DETAIL = deferred("kinds.detailing:detail_structure")


def cast_in_place(table: ProjectTable, structure: Callable[[Any], Any]) -> Kind:
    """A kind of one plate, named as its table. `structure` gives a spec's Structure, and the rest follows from that.

    A kind that differs in more takes a `dataclasses.replace` of this.
    """
    return Kind(
        name=table.name,
        tables=(table,),
        structure=structure,
        plates=lambda spec: (spec.plate,),
        detail=lambda spec, progress, on_draft: _DETAIL(structure(spec), progress, on_draft),
        forces=lambda spec: structure(spec).analyse().forces,
        sheets=deferred("drawing.sheets:plate_sheets"),
        has_bar_tables=True,
        loaded_early=(_DETAIL, structure) if isinstance(structure, Deferred) else (),
        chapter=deferred("report.plates:plates_chapter"),
        method=deferred("report.method:plates_method"),
        read_back=deferred("readback.plates:inspect_plates"),
        reasons=deferred("export.viewer.plate_reasons:plate_reasons"),
    )
