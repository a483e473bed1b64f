"""The notes of a floor's first sheet."""

from collections.abc import Iterator

from detailer.drawing.labels import mark_symbol
from detailer.drawing.notes import common_notes
from detailer.drawing.page import PITCH, Page
from detailer.drawing.primitives import Circle, Dots, Line, Panel, rectangle
from detailer.drawing.ties.plan import TIE_RING
from detailer.drawing.wording import Words
from detailer.model.element import Basis, Element
from detailer.model.floor import Floor
from detailer.model.ties import TiePlan


def tie_notes(element: Element, plan: TiePlan, words: Words) -> list[Panel]:
    before, after = common_notes(element, words)
    pages = [*before, _basis(element, plan, words), _placing(element, plan, words), *after, _legend(words)]
    return [page.panel() for page in pages]


def project_rows(floor: Floor, basis: Basis, words: Words) -> Iterator[tuple[str, str]]:
    """The notes that follow from the project, each as a term and its text."""
    materials, units = floor.materials, floor.units
    sizes = {"h": f"{units.thickness:.0f}", "width": f"{units.width:.0f}", "bearing": f"{units.bearing:.0f}"}
    yield words("ties.concrete"), materials.concrete
    yield words("ties.grout"), words("ties.grout_value", grout=floor.grout[0], size=f"{materials.aggregate:.0f}")
    yield words("notes.steel"), f"{materials.steel.letter} = {materials.steel.grade}"
    yield words("notes.exposure"), ", ".join(materials.exposure)
    yield words("notes.cover"), words("ties.cover_value", cover=f"{materials.cover:.0f}")
    yield (
        words("notes.classes"),
        words("notes.classes_value", cc=floor.consequence, execution=basis.execution_class),
    )
    yield words("ties.storeys"), words("ties.storeys_value", count=floor.storeys, height=f"{floor.storey_height:.0f}")
    yield words("ties.units"), words("ties.units_value", surface=words(f"tie_surfaces.{units.surface}"), **sizes)
    for load in basis.loads:
        category = words("loads.category", category=load.category) if load.category else ""
        yield words(f"loads.{load.key}") + category, f"{words.number(load.value, 2, trim=True)} {load.unit}"
    for wind in floor.winds:
        name = words("ties.wind", axis=floor.direction(wind.axis))
        places = ", ".join(floor.name_of(wind.axis, at) for at in wind.supports)
        yield name, words("ties.wind_value", load=words.number(wind.load, 2, trim=True), places=places)


def basis_rows(element: Element, plan: TiePlan, words: Words) -> Iterator[tuple[str, str]]:
    """The same notes, with the codes and the amounts."""
    yield from project_rows(plan.floor, element.basis, words)
    copies = words("notes.copies", count=element.count) if element.count > 1 else ""
    yield words("notes.codes"), words("ties.codes", annex=plan.floor.annex)
    yield words("notes.amounts"), words("ties.amounts_value", mass=round(element.mass)) + copies


def _basis(element: Element, plan: TiePlan, words: Words) -> Page:
    page = Page(words("notes.materials"))
    for term, text in basis_rows(element, plan, words):
        page.entry(term, text)
    return page


def _placing(element: Element, plan: TiePlan, words: Words) -> Page:
    page, kinds = Page(words("tie_placing.title")), {verdict.tie.kind for verdict in plan.verdicts}
    keys = ["order", "joint", "laps", "corners", "recesses"]
    keys += ["vertical"] * bool(kinds & {"vertical_wall", "vertical_column", "vertical_seat"}) + ["dowels"]
    keys += ["columns"] * bool(plan.floor.posts) + ["stairs"] * ("stair" in kinds)
    for key in keys:
        page.entry("–", words(f"tie_placing.{key}", length=f"{plan.anchorage:.0f}"), 4)
    lengths = element.basis.lengths
    rows = [[words("notes.lengths"), *(f"Ø{note.diameter}" for note in lengths)]]
    rows.append([words("tie_placing.level_lap"), *(str(note.lap[1]) for note in lengths)])
    rows.append([words("tie_placing.upright_lap"), *(str(note.lap[0]) for note in lengths)])
    page.table(rows)
    return page


def _legend(words: Words) -> Page:
    page = Page(words("notes.legend"))

    def row(key: str) -> float:
        """Writes the explanation, and returns the height at which its figure goes."""
        page.y -= 1.6
        middle = page.y - PITCH / 2
        page.paragraph(words(f"tie_legend.{key}"), 24.0)
        return middle

    y = row("bar")
    page.items += [Line(((2, y), (19, y)), "bar_base")]
    page.items += [Line(((x - 0.9, y - 0.9), (x + 0.9, y + 0.9)), "range") for x in (2, 19)]
    page.items.append(Dots(((10, row("upright")),), 0.45, "bar_other"))
    y = row("wall_tie")
    page.items += [Dots(((10, y),), 0.45, "bar_other"), Circle((10, y), TIE_RING, "range")]
    page.items.append(mark_symbol("1", (10, row("callout") - 1.5)))
    y = row("recess")
    page.items.append(rectangle((1, y - 0.8, 20, y + 0.8), "zone"))
    y = row("support")
    page.items.append(Line(((1, y), (20, y)), "support"))
    page.items.append(Circle((10, row("detail")), 2.4, "leader"))
    row("key")
    return page
