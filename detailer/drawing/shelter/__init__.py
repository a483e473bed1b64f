"""The views of an element of several plates: a key plan, each plate, sections, and the joints between them."""

from detailer.drawing.primitives import Panel
from detailer.drawing.shelter.detail_cuts import details_of
from detailer.drawing.shelter.details import detail_panel
from detailer.drawing.shelter.joints import joints_of
from detailer.drawing.shelter.key_plan import key_plan
from detailer.drawing.shelter.plates import plate_panels
from detailer.drawing.shelter.sections import section_cuts, section_panels
from detailer.drawing.shelter.tables import index_panel, joint_panels
from detailer.drawing.wording import Words
from detailer.model.element import Element
from detailer.model.spec import ProjectInfo


def shelter_views(element: Element, info: ProjectInfo) -> list[list[Panel]]:
    """In runs that are best kept on one sheet. What holds for the whole shelter comes first."""
    words, joints = Words(info.language), joints_of(element)
    details, cuts = details_of(element, joints, words), section_cuts(element)
    # In the order of casting.
    plates = sorted(element.plates, key=lambda plate: 0 if plate.wall else plate.frame.origin[2])
    runs = [[key_plan(element, info, cuts, details), index_panel(plates, cuts, details, words)]]
    runs.append([panel for cut in cuts for panel in section_panels(element, cut, details, words)])
    runs.append([*(detail_panel(element, d, words) for d in details if d.joints), *joint_panels(details, words)])
    for plate in plates:
        own = [detail_panel(element, d, words) for d in details if not d.joints and d.cut.plate is plate]
        runs.append([*plate_panels(element, plate, info, joints, details), *own])
    return runs
