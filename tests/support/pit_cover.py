"""A kind of structure in one module, which the package knows nothing of: a square cover on the four walls of a pit."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Annotated

from detailer.codes.parameters import Parameters
from detailer.design.rules import Rules
from detailer.inputs.settings import SettingKeys
from detailer.inputs.values import ElementId, within
from detailer.kinds.cast_in_place import cast_in_place
from detailer.kinds.loading import ordinary
from detailer.kinds.registry import ProjectTable
from detailer.kinds.single import single_plate
from detailer.model.loads import AreaLoad
from detailer.model.plate import Edge, Plate
from detailer.model.spec import Action, PlateSpec
from detailer.report.content import Paragraph
from detailer.report.plates import plates_chapter

THICKNESS, BEARING = 160, 200


class PitCoverKeys(SettingKeys):
    id: ElementId
    side: Annotated[float, within(1000, 4000, "mm")]
    traffic: Annotated[float, within(0, 100, "kN/m²")]


@dataclass(frozen=True)
class PitCoverSpec(PlateSpec):
    traffic: float = 0.0
    """MPa."""


def read(table, inherited):
    keys, settings = table.read(PitCoverKeys), inherited.overridden(table, None)
    materials = settings.materials(table)
    if keys is None or materials is None:
        return None
    corners = [(0, 0), (keys.side, 0), (keys.side, keys.side), (0, keys.side), (0, 0)]
    edges = tuple(Edge(a, b, "simple", BEARING, str(i)) for i, (a, b) in enumerate(pairwise(corners), 1))
    plate = Plate(keys.id, False, THICKNESS, materials, edges)
    return PitCoverSpec(keys.id, "pit_cover", plate, detailing=settings.detailing, traffic=keys.traffic / 1000)


def structure(spec):
    loaded = replace(spec, actions=(Action("imposed", AreaLoad(spec.id, spec.traffic), "C"),))
    rules = Rules(spec.plate, Parameters(spec.parameters, spec.annex))
    return single_plate(loaded, rules, ordinary(rules, loaded.actions, spec.consequence))


def chapter(element, wording):
    yield Paragraph(f"The cover {element.id} rests on the walls of its pit.")
    yield from plates_chapter(element, wording)


KIND = replace(cast_in_place(ProjectTable("pit_cover", read, PitCoverKeys), structure), chapter=chapter)
