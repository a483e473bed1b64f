"""The notes that tell a steel fixer how to read the sheets: how bars are fixed, the tables, and the symbols."""

from collections.abc import Iterator, Sequence

from detailer.drawing.callouts import INSIDE_MESHES
from detailer.drawing.labels import mark_symbol
from detailer.drawing.page import PITCH, Page
from detailer.drawing.primitives import Dots, Item, Line, rectangle
from detailer.drawing.references import origin_symbol
from detailer.drawing.setting_out import origin_of
from detailer.drawing.shown_bars import ShownBars
from detailer.drawing.wording import Words, is_partition
from detailer.model.element import Element
from detailer.model.plate import LARGEST_PASSED

_INDENT = 24.0
"""Of the legend's texts, which have their figures before them."""
_FIXED_IN_TURN = ("additional", "loop", "starter", "corner", "edge", "jamb", "diagonal", "link", "dowel")


def fixing_page(element: Element, shown: Sequence[ShownBars], words: Words) -> Iterator[Page]:
    """What holds for all bars of a role, so that no view or row need repeat it."""
    roles = {group.role for group in element.groups}
    jointed = any(plate.jointed for plate in element.plates)
    keys = ["joint_edge" if role == "edge" and jointed else role for role in _FIXED_IN_TURN if role in roles]
    if "loop" in roles and any(len(plate.openings) > len(plate.sleeves) for plate in element.plates):
        keys.append("short_strip")
    if any(each.at_sleeves for each in shown):
        keys.append("sleeve" if "sleeve" in roles else "sleeve_passed")
    if keys:
        page = Page(words("notes.fixing"))
        for key in keys:
            page.entry("–", words(f"placing.{key}", size=f"{LARGEST_PASSED:.0f}"), 4)
        yield page


def legend_page(element: Element, shown: Sequence[ShownBars], words: Words, casting_joints: bool) -> Page:
    """Only what the set has."""
    page = Page(words("notes.legend"))
    keys = [*_callout_keys(element), *_table_keys(shown), *_other_table_keys(shown), "support"]
    keys += ["casting"] * casting_joints + ["arrow", "cuts"]
    x, y = origin_of(element.plates[0])
    for key in keys:
        page.y -= 1.2
        page.items += _figure(key, page.y - PITCH / 2)
        page.paragraph(words(f"legend.{key}", x=round(x), y=round(y)), _INDENT)
    return page


def _callout_keys(element: Element) -> Iterator[str]:
    yield from ("range", "callout")
    yield from sorted({"walls" if plate.wall else "slabs" for plate in element.plates})
    if any(map(is_partition, element.plates)):
        yield "partitions"
    if any(group.stepped for group in element.groups):
        yield "stepped"
    if any(group.role in INSIDE_MESHES for group in element.groups):
        yield "depth"
    if any(group.role == "link" for group in element.groups):
        yield "links"


def _table_keys(shown: Sequence[ShownBars]) -> Iterator[str]:
    sets = [bars for each in shown for bars in each.at_edges]
    places = [each for bars in sets for each in (bars.places, bars.ends) if each]
    yield "joined_origin" if shown[0].plate.jointed else "origin"
    if places:
        yield from ("places", "from_edge")
    if any(each.axis == "s" for each in places):
        yield "along_edge"
    if any(each.moved for each in places):
        yield "moved"
    if any(each.beside for each in places):
        yield "beside"
    if any(bars.leg for bars in sets):
        yield "leg"


def _other_table_keys(shown: Sequence[ShownBars]) -> Iterator[str]:
    if any(sleeve.sets for each in shown for sleeve in each.at_sleeves):
        yield "sleeve_bars"
    if any(each.stepped for each in shown):
        yield "stepped_table"


def _figure(key: str, y: float) -> list[Item]:
    """The symbol that a text explains, if it has one, at the height of the text's first line."""
    low = y - 1.5
    ticks = [Line(((6.7, low + dy), (9.3, low + dy)), "range") for dy in (-3, 3)]
    figures: dict[str, list[Item]] = {
        "range": [
            Line(((1, low), (20, low)), "bar_base"),
            Line(((8, low - 3), (8, low + 3)), "range"),
            *ticks,
            Dots(((8, low),), 0.65, "range"),
        ],
        "callout": [mark_symbol("1", (10, low))],
        "links": [
            rectangle((1, y - 2, 20, y + 2), "zone"),
            Dots(tuple((x, y) for x in (3.0, 8.0, 13.0, 18.0)), 0.4, "bar_other"),
        ],
        "origin": origin_symbol((10, y)),
        "joined_origin": origin_symbol((10, y)),
        "support": [Line(((1, y), (20, y)), "support")],
        "casting": [Line(((1, y), (20, y)), "casting")],
        "arrow": [
            Line(((3, y), (18, y)), "dimension"),
            Line(((2.1, y - 0.9), (3.9, y + 0.9)), "dimension"),
            Line(((16.2, y + 0.6), (18, y), (16.2, y - 0.6)), "dimension"),
        ],
    }
    return figures.get(key, [])
