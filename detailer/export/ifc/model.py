"""The file's structure: a building with one assembly of concrete and steel for each copy of each element."""

from collections.abc import Iterator, Sequence

from detailer.drawing.wording import Words
from detailer.export.ifc.concrete import Member, members
from detailer.export.ifc.places import places
from detailer.export.ifc.steel import SteelType, kinds
from detailer.export.ifc.step import StepFile, listed, text
from detailer.export.model_json import GENERATOR, Entry
from detailer.geometry.arrays import Floats
from detailer.kinds.registry import registered_kinds
from detailer.model.spec import Project, ProjectInfo

IFC = "model.ifc"

_UNITS = ".LENGTHUNIT.,.MILLI.,.METRE.", ".AREAUNIT.,$,.SQUARE_METRE.", ".VOLUMEUNIT.,$,.CUBIC_METRE.", \
    ".MASSUNIT.,.KILO.,.GRAM.", ".PLANEANGLEUNIT.,$,.RADIAN."  # fmt: skip


def ifc_bytes(entries: Sequence[Entry], project: Project) -> bytes:
    info = project.info
    model = _Model(info)
    levels = {spec.id: spec.level for spec in project.elements}
    for entry, copies in zip(entries, places(entries, levels), strict=True):
        model.add(entry, copies)
    return model.finished()


class _Model:
    def __init__(self, info: ProjectInfo) -> None:
        self.step = step = StepFile(f"{info.number}\n{info.name}")
        self.words = Words(info.language)
        self.assemblies: list[str] = []
        self.materials: dict[tuple[str, str], list[str]] = {}
        units = step.add("UnitAssignment", listed(step.add("SIUnit", "*", unit) for unit in _UNITS))
        name = text(info.name or info.number or GENERATOR)
        self.whole = step.rooted("Project", "", name, text(info.number), "$,$,$", listed([step.model]), units)
        self.place = "$"
        for kind, about, rest in (("Site", info.address, 5), ("Building", "", 3), ("BuildingStorey", "", 1)):
            self.place = step.placement(self.place)
            part = step.rooted(kind, "", name, text(about), "$", self.place, "$,$,.ELEMENT.", *"$" * rest)
            step.rooted("RelAggregates", kind, "$,$", self.whole, listed([part]))
            self.whole = part

    def add(self, entry: Entry, copies: Sequence[tuple[Floats, bool]]) -> None:
        step, name = self.step, entry["id"]
        concrete, steel = list(members(step, entry["plates"])), list(kinds(step, entry))
        pieces: list[list[str]] = [[] for _ in steel]
        for number, (shift, aside) in enumerate(copies, 1):
            key, place = f"{name}\n{number}", step.placement(self.place, step.axes(shift))
            assembly = self._assembly(entry, number, place, aside)
            parts = [self._member(entry, member, key, place) for member in concrete]
            counted: dict[str, int] = {}
            for kind, own in zip(steel, pieces, strict=True):
                own += (made := list(self._pieces(kind, key, place, counted.get(kind.mark, 0))))
                counted[kind.mark] = counted.get(kind.mark, 0) + len(made)
                parts += made
            step.rooted("RelAggregates", key, "$,$", assembly, listed(parts))
        for i, (kind, own) in enumerate(zip(steel, pieces, strict=True)):
            step.rooted("RelDefinesByType", f"{name}\n{i}", "$,$", listed(own), kind.type)
            self.materials.setdefault((kind.grade, "steel"), []).append(kind.type)

    def _assembly(self, entry: Entry, number: int, place: str, aside: bool) -> str:
        step, name, key = self.step, text(entry["id"]), f"{entry['id']}\n{number}"
        title = self.words(f"kinds.{entry['kind']}") + f": {self.words('title.stamp')}" * (not entry["holds"])
        in_factory = [kind.name for kind in registered_kinds() if kind.factory_made]
        made = ".FACTORY." if entry["kind"] in in_factory else ".SITE."
        assembly = step.rooted(
            "ElementAssembly", key, name, text(title), text(entry["kind"]), place, "$", name, made, ".USERDEFINED."
        )
        facts = {
            "Element": f"IFCLABEL({name})",
            "Copy": f"IFCINTEGER({number})",
            "Copies": f"IFCINTEGER({entry['count']})",
            "Holds": f"IFCBOOLEAN(.{'FT'[entry['holds']]}.)",
            "SetAside": f"IFCBOOLEAN(.{'FT'[aside]}.)",
        }
        if "revision" in entry:
            facts["Revision"] = f"IFCLABEL({text(entry['revision'])})"
        step.rooted("RelDefinesByProperties", key, "$,$", listed([assembly]), step.properties(f"copy\n{key}", facts))
        self.assemblies.append(assembly)
        return assembly

    def _member(self, entry: Entry, member: Member, copy: str, parent: str) -> str:
        step, name = self.step, member.plate["id"]
        key, place = f"{copy}\n{name}", step.placement(parent)
        several = len(entry["plates"]) > 1
        title = f"{entry['id']} {self.words.plate(name)}" if several else name
        kind, use = (
            ("Wall", "SOLIDWALL") if member.wall else ("Slab", "ROOF" if several and name == "roof" else "FLOOR")
        )
        made = step.rooted(kind, key, text(title), "$,$", place, member.shape, text(name), f".{use}.")
        for i, shape in enumerate(member.openings):
            hole = step.rooted("OpeningElement", f"{key}\n{i}", "$,$,$", step.placement(place), shape, "$,.OPENING.")
            step.rooted("RelVoidsElement", f"{key}\n{i}", "$,$", made, hole)
        self.materials.setdefault((member.plate["concrete"], "concrete"), []).append(made)
        return made

    def _pieces(self, kind: SteelType, copy: str, parent: str, before: int) -> Iterator[str]:
        mark, grade = text(kind.mark), text(kind.grade)
        for number, (role, axes) in enumerate(kind.pieces, before):
            key, place = f"{copy}\n{kind.mark}\n{number}", self.step.placement(parent, axes)
            yield self.step.rooted(
                kind.entity, key, mark, "$", text(role), place, kind.shape, mark, grade, kind.attributes
            )

    def finished(self) -> bytes:
        step = self.step
        if self.assemblies:
            step.rooted("RelContainedInSpatialStructure", "", "$,$", listed(self.assemblies), self.whole)
        for (name, category), users in self.materials.items():
            material = step.add("Material", text(name), "$", text(category))
            step.rooted("RelAssociatesMaterial", name, "$,$", listed(users), material)
        return step.file(IFC, GENERATOR)
