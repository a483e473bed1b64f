"""A shelter's table of joints, and the list of where its views are."""

from collections.abc import Sequence

from detailer.drawing.callouts import mark_of, span_text
from detailer.drawing.cutting import Cut
from detailer.drawing.page import COLUMN, Cell, Page
from detailer.drawing.primitives import SOME_SHEET, Panel
from detailer.drawing.shelter.detail_cuts import Detail
from detailer.drawing.shelter.joints import Junction, leg_in, leg_lengths
from detailer.drawing.wording import Words
from detailer.model.bars import BarGroup
from detailer.model.plate import Plate

_JOINT_COLUMNS = {"joint": 50.0, "detail": 16.0, "first": 56.0, "second": 62.0, "corner": 76.0, "along": 30.0}
_MOST_JOINTS = 24


def index_panel(plates: Sequence[Plate], cuts: Sequence[Cut], details: Sequence[Detail], words: Words) -> Panel:
    entries = [(name, name) for name in (words("views.section", name=cut.name) for cut in cuts)]
    entries += [(f"{d.name}  {d.cut.caption}", d.name) for d in details if d.joints] + [(words("joints.title"),) * 2]
    for plate in plates:
        entries.append((words.plate(plate.id),) * 2)
        entries += [(f"{d.name}  {d.cut.caption}", d.name) for d in details if not d.joints and d.cut.plate is plate]
    entries += [(words(key), words(key)) for key in ("schedule.positions", "schedule.title")]
    half = -(-len(entries) // 2)
    cells: list[list[Cell]] = [[name, (SOME_SHEET, target)] for name, target in entries]
    cells.append(["", ""])
    page = Page(words("shelter.index"))
    head: list[Cell] = [words("shelter.view"), words("title.sheet")]
    page.grid([head * 2, *(a + b for a, b in zip(cells[:half], cells[half:], strict=False))], (COLUMN / 2 - 14, 14) * 2)
    return page.panel()


def joint_panels(details: Sequence[Detail], words: Words) -> list[Panel]:
    rows = [_row(joint, detail, words) for detail in details for joint in detail.joints]
    head, panels = [words(f"joints.{key}") for key in _JOINT_COLUMNS], []
    share = -(-len(rows) // -(-len(rows) // _MOST_JOINTS))
    for start in range(0, len(rows), share):
        page = Page(words("joints.title"), sum(_JOINT_COLUMNS.values()))
        page.paragraph(words("joints.note"))
        page.grid([head, *rows[start : start + share]], list(_JOINT_COLUMNS.values()))
        panels.append(page.panel())
    return panels


def _row(joint: Junction, detail: Detail, words: Words) -> list[str]:
    loops = [[group for group in joint.bars("loop") if group.plate == plate.id] for plate in joint.plates]
    return [
        f"{words.plate(joint.first.id)} – {words.plate(joint.second.id).lower()}",
        detail.name,
        *(_cell(groups, joint) for groups in (*loops, joint.bars("corner", "starter"), joint.bars("edge"))),
    ]


def _cell(groups: Sequence[BarGroup], joint: Junction) -> str:
    """As in "T12 k150: 93 (1000), 94 (850)". A size with no spacing is that of single bars."""
    sizes: dict[str, dict[str, None]] = {}
    for group in sorted(groups, key=lambda group: int(mark_of(group))):
        spacing = next((g.spacing for g in (group, *groups) if g.spacing and g.diameter == group.diameter), ())
        size = f"{group.steel.letter}{group.diameter}" + (f" k{spacing[0]}" if spacing and group.role != "edge" else "")
        ends = {"loop": [0], "corner": [leg_in(plate, group) for plate in joint.plates]}.get(group.role, [])
        legs = "+".join(span_text(leg_lengths(group, end)) for end in ends)
        sizes.setdefault(size, {})[mark_of(group) + (f"({legs})" if legs else "")] = None
    return "; ".join(f"{size}: {', '.join(marks)}" for size, marks in sizes.items()) or "–"
