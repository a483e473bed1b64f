"""One precast wall: its concrete, openings and loads."""

from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Any, get_args

from pydantic import Field, SkipValidation

from detailer.codes.materials import CONCRETES, STEELS
from detailer.inputs.settings import Consequence, SettingKeys, Settings
from detailer.inputs.table import Keys, Table
from detailer.inputs.values import FARTHEST, ONE_OR_LIST, Count, ElementId, Flag, Text, one_of, whole, within
from detailer.model.precast import Hole, JointKind, LineLoads, WallLoads, WallSpec

Height = Annotated[float, whole(600, 8000, "mm")]
Thickness = Annotated[float, whole(100, 400, "mm")]
Eccentricity = Annotated[float, within(0, 200, "mm"), "Of the eccentric load from the wall's middle, mm."]
Wind = Annotated[float, within(0, 10, "kN/m²"), "The pressure on either face, kN/m²."]
LineLoad = Annotated[float, within(0, 5000, "kN/m")]
Category = Annotated[str, one_of(tuple("ABCDEH")), "Of the imposed loads."]
Size = Annotated[float, whole(50, 12_000, "mm")]
Offset = Annotated[float, whole(0, 12_000, "mm")]

_LEAST_PIER, _LEAST_LINTEL, _LEAST_SILL = 90, 120, 60
"""Besides the cover on both sides."""


Joints = Annotated[
    list[Annotated[JointKind, one_of(get_args(JointKind))]], ONE_OR_LIST, "At both ends, or [left, right]."
]
VerticalTies = Annotated[Flag, "By default true in CC2 and CC3."]
Projection = Annotated[float, whole(50, 1500, "mm"), "Of dowels and ties above the top, mm."]
JointShear = Annotated[LineLoad, "The design shear in the vertical joints, kN/m."]


class WallOpeningKeys(Keys):
    """A rectangular opening, seen from the outer face."""

    name: Text = ""
    """As the sheets show it."""
    x: Offset = Field(examples=["900"])
    """From the wall's left end, mm."""
    y: Offset = Field(examples=["0"])
    """From the wall's foot, mm; 0 makes a door."""
    width: Size = Field(examples=["1000"])
    """Along the wall, mm."""
    height: Size = Field(examples=["2100"])
    """Upwards, mm."""


class WallLineLoadKeys(Keys):
    permanent: LineLoad = 0.0
    """kN/m."""
    imposed: LineLoad = 0.0
    """kN/m."""
    snow: LineLoad = 0.0
    """kN/m."""


class WallLoadKeys(Keys):
    """Characteristic loads at the wall's top. Its own weight is added."""

    eccentricity: Eccentricity | None = None
    wind: Wind = 0.0
    category: Category = "A"
    joint_shear: JointShear = 0.0
    openings_above: Flag = False
    """The wall above has the same openings, so that lintels take only `storey` and one wall."""
    eccentric: SkipValidation[WallLineLoadKeys | None] = None
    """The loads that act off the wall's middle, kN/m."""
    centric: SkipValidation[WallLineLoadKeys | None] = None
    """The loads that act on the wall's middle, kN/m."""
    storey: SkipValidation[WallLineLoadKeys | None] = None
    """The part of the loads that the floor on this wall gives, kN/m."""


class CommonKeys(SettingKeys):
    id: ElementId = Field(examples=['"SK-101"'])
    count: Count = 1
    length: Annotated[float, whole(600, 12_000, "mm")] = Field(examples=["4200"])
    """Of the wall, mm."""
    joints: Joints = ["loops"]
    vertical_ties: VerticalTies | None = None
    projection: Projection = WallSpec.projection
    consequence: Consequence | None = None
    openings: SkipValidation[list[WallOpeningKeys]] = []


class WallKeys(CommonKeys):
    """A load-bearing precast wall."""

    height: Height = Field(examples=["2585"])
    """Of the wall, mm."""
    thickness: Thickness = Field(examples=["160"])
    """Of the wall, mm."""
    level: Annotated[float, within(-FARTHEST, FARTHEST, "mm")] | None = None
    """Of the foot above datum, mm."""
    loads: SkipValidation[WallLoadKeys | None] = None


STAND_INS: dict[str, Any] = {
    "id": "W", "count": 1, "length": 12_000, "height": 8000, "thickness": 400, "joints": "none", "level": None,
    "vertical_ties": None, "projection": 400, "consequence": None,
}  # fmt: skip
"""For refused values, so that the openings are still examined."""


def read_wall(table: Table, settings: Settings) -> WallSpec | None:
    before = len(table.problems)
    keys, loads = table.read(WallKeys) or table.quietly(WallKeys, **STAND_INS), _loads(table.child("loads"))
    settings = settings.overridden(table, keys.consequence if keys else None)
    if keys is None:
        table.entries("openings", WallOpeningKeys)
        return None
    wall = wall_of(table, keys, settings, (keys.height, keys.thickness))
    if loads is None or not within_thickness(table.child("loads"), loads.eccentricity, keys.thickness):
        return None
    return replace(wall, loads=loads, level=keys.level) if wall and len(table.problems) == before else None


def _loads(table: Table) -> WallLoads | None:
    keys, lines = (
        table.read(WallLoadKeys),
        [table.child(name).read(WallLineLoadKeys) for name in ("eccentric", "centric", "storey")],
    )
    if keys is None or None in lines:
        return None
    eccentric, centric, storey = (LineLoads(**line.model_dump()) for line in lines if line)
    if eccentric.total and keys.eccentricity is None:
        table.error("eccentricity", "is missing. Give the eccentric load's distance from the wall's middle, in mm.")
    if keys.eccentricity and not eccentric.total:
        table.error("eccentricity", "has no load to move. Give the eccentric load, or leave this out.")
    assumed = not storey.total and eccentric.total > 0 and centric.total > 0
    if assumed and keys.openings_above:
        table.error("storey", "is needed with `openings_above`. Give the loads of the floor on this wall, in kN/m.")
    if not storey.total:
        storey = eccentric if eccentric.total else centric
    return WallLoads(
        eccentric, centric, keys.eccentricity or 0.0, keys.wind / 1000, keys.category, storey, keys.joint_shear,
        keys.openings_above, assumed,
    )  # fmt: skip


def within_thickness(table: Table, eccentricity: float, thickness: float) -> bool:
    if 0 < eccentricity < 1:
        table.error("eccentricity", f"{eccentricity:g} is under a millimetre. Give it in mm, not metres.")
    elif eccentricity >= thickness / 2:
        table.error(
            "eccentricity",
            f"{eccentricity:g} mm puts the load outside a wall of {thickness:g} mm. Corbels are not designed.",
        )
    else:
        return True
    return False


def wall_of(table: Table, keys: CommonKeys, settings: Settings, size: tuple[float, float]) -> WallSpec | None:
    """Without loads. `size` is the height and the thickness."""
    before, materials, more = len(table.problems), settings.materials(table), settings.material_keys or {}
    holes = _holes(table, (keys.length, size[0]), materials.cover if materials else 10.0)
    if materials is None:
        return None
    ties = settings.consequence != "CC1" if keys.vertical_ties is None else keys.vertical_ties
    grout = more.get("grout", WallSpec.grout)
    faults = (
        (len(keys.joints) > 2, "joints", "has too many values. Give one for both ends, or [left, right]."),
        (not ties and settings.consequence == "CC3", "vertical_ties", "cannot be left out in CC3. Remove the key."),
        (materials.steel.ductility == "A", (), "has bars of class A, which cannot be ties. Give `steel = \"B500B\"`."),
        ("wire-loops" in keys.joints and CONCRETES[grout] < 25, "joints", "wire loops need C25/30 grout or more."),
        (size[1] < 2 * materials.cover + 80, "thickness", f"leaves no room inside a cover of {materials.cover:g} mm. "
         f"Give at least {2 * materials.cover + 80:g} mm."),
    )  # fmt: skip
    for wrong, key, message in faults:
        if wrong:
            table.error(key, message)
    wall = WallSpec(
        keys.id, keys.length, *size, materials, STEELS[more.get("mesh", "B500A")], grout,
        holes, joints=(keys.joints[0], keys.joints[-1]),
        vertical_ties=ties, projection=keys.projection, count=keys.count, consequence=settings.consequence,
        detailing=settings.detailing, parameters=settings.parameters, annex=settings.annex,
    )  # fmt: skip
    return wall if len(table.problems) == before else None


def _holes(table: Table, size: tuple[float, float], cover: float) -> tuple[Hole, ...]:
    found: list[tuple[Hole, Table]] = []
    for number, entry in enumerate(table.children("openings"), 1):
        if keys := entry.read(WallOpeningKeys):
            hole = Hole(keys.name or f"A{number}", keys.x, keys.y, keys.x + keys.width, keys.y + keys.height)
            if hole.name in (other.name for other, _ in found):
                entry.error("name", f"{hole.name} is taken. Give each opening its own name.")
            found.append((hole, entry))
    found.sort(key=lambda pair: pair[0].left)
    pier, lintel, sill = (least + 2 * cover for least in (_LEAST_PIER, _LEAST_LINTEL, _LEAST_SILL))
    for hole, entry in found:
        if hole.right > size[0] or hole.top > size[1]:
            side = f"end, x = {size[0]:g}" if hole.right > size[0] else f"top, y = {size[1]:g}"
            entry.error((), f"reaches outside the wall, past its {side}. Move it.")
            continue
        if min(hole.left, size[0] - hole.right) < pier:
            entry.error("x", f"leaves less than {pier:g} mm to the wall's end, and is not designed. Move the opening.")
        if size[1] - hole.top < lintel:
            entry.error(
                "height", f"leaves less than {lintel:g} mm for the lintel, and is not designed. Lower the opening."
            )
        if 0 < hole.bottom < sill:
            entry.error("y", f"leaves a sill too low for a bar. Give 0 for a door, or at least {sill:g} mm.")
    for (first, _), (second, entry) in pairwise(found):
        if second.left < first.right and second.bottom < first.top and first.bottom < second.top:
            entry.error((), f"overlaps the opening {first.name}. Part them, or give one opening round both.")
        elif second.left - first.right < pier:
            entry.error(
                "x",
                f"leaves no pier of {pier:g} mm beside the opening {first.name}. Openings above one another or "
                "this close are not designed: part them, or give one opening round both.",
            )
    return tuple(hole for hole, _ in found)
