"""Materials, detailing and national values: the project's, overridden key by key by an element's own."""

from dataclasses import dataclass, field
from typing import Annotated, Any

from pydantic import AfterValidator, SkipValidation

from detailer.codes.materials import CONCRETES, DIAMETERS, EXPOSURES, STEELS
from detailer.codes.parameters import HOME, Parameters, allowed_range, national_values
from detailer.inputs.table import Keys, Table, nearest
from detailer.inputs.values import ONE_OR_LIST, Flag, Rule, number, one_of, shown, whole, within
from detailer.model.materials import Materials
from detailer.model.spec import Detailing

OTHER_EXPOSURES = ("XF1", "XF2", "XF3", "XF4", "XA1", "XA2", "XA3")
"""Frost and chemical attack: these govern the concrete's mix, not the cover."""
CONSEQUENCES = {name: name[:3] for name in ("CC1", "CC2", "CC2a", "CC2b", "CC3", "CC3a", "CC3b")}

Consequence = Annotated[str, one_of(CONSEQUENCES), "The consequence class; an element defaults to the project's."]
Concrete = Annotated[str, one_of(list(CONCRETES))]
Grade = Annotated[str, one_of(list(STEELS))]


def _diameter(value: Any) -> Any:
    if value not in DIAMETERS:
        raise ValueError(f"{shown(value)} is not a bar's diameter. Give one of {', '.join(map(str, DIAMETERS))}.")
    return value


def _with_corrosion(classes: list[str]) -> list[str]:
    if not set(classes) & set(EXPOSURES):
        raise ValueError(f'has no corrosion class, which sets the cover. Add one, as in ["XC3", "{classes[0]}"].')
    return list(dict.fromkeys(classes))


Exposure = Annotated[str, one_of(EXPOSURES + OTHER_EXPOSURES)]


class MaterialKeys(Keys):
    """Materials and cover. An element's own override the project's, key by key."""

    concrete: Concrete | None = None
    """The strength class."""
    steel: Grade | None = None
    """The grade of the bars."""
    exposure: Annotated[list[Exposure], ONE_OR_LIST, AfterValidator(_with_corrosion)] | None = None
    """The exposure class, or a list of them."""
    cover: Annotated[float, within(10, 200, "mm")] | None = None
    """Nominal cover to the outermost bar, mm. By default it follows from the exposure."""
    aggregate: Annotated[float, within(4, 64, "mm")] | None = None
    """The largest size of aggregate, mm."""
    mesh: Grade | None = None
    """The grade of precast walls' welded meshes."""
    grout: Concrete | None = None
    """The strength class of the joints between precast units."""


class DetailingKeys(Keys):
    """What the program may choose from. An element's own override the project's, key by key."""

    diameters: (
        Annotated[list[Annotated[int, Rule(_diameter, schema={"enum": list(DIAMETERS)})]], ONE_OR_LIST] | None
    ) = None
    """The bar diameters that may be used, mm."""
    spacings: Annotated[list[Annotated[int, whole(50, 600, "mm")]], ONE_OR_LIST] | None = None
    """The spacings that may be used, mm."""
    stock_length: Annotated[int, whole(2000, 24_000, "mm")] | None = None
    """The longest bar, mm."""
    mark_cost: Annotated[float, within(0, 10_000, "kg")] | None = None
    """The kg of steel that one mark less is worth. Left out: 3 % of what the element needs, within 30 to 200 kg."""
    keep_issued: Flag | None = None
    """With false the bars are laid out afresh, whatever was issued. Marks are still kept."""


NationalValues = Annotated[dict[str, float], "Overrides national values, by their names."]


class SettingKeys(Keys):
    materials: SkipValidation[MaterialKeys | None] = None
    detailing: SkipValidation[DetailingKeys | None] = None
    parameters: SkipValidation[NationalValues] = {}


@dataclass(frozen=True)
class Settings:
    """What an element inherits."""

    consequence: str = "CC2"
    material_keys: dict[str, Any] | None = field(default_factory=dict)
    """None once a table of materials has been refused."""
    detailing_keys: dict[str, Any] = field(default_factory=dict)
    parameters: dict[str, float] = field(default_factory=dict)
    annex: str = HOME
    grid: tuple[tuple[tuple[str, float], ...], ...] = ((), ())
    """The named lines of x, and of y."""

    def overridden(self, table: Table, consequence: str | None) -> "Settings":
        """With the `materials`, `detailing` and `parameters` under a table."""
        materials = table.child("materials").read(MaterialKeys)
        detailing = table.child("detailing").read(DetailingKeys) or DetailingKeys()
        merged = None
        if materials and self.material_keys is not None:
            merged = self.material_keys | materials.model_dump(exclude_none=True)
        return Settings(
            consequence or self.consequence,
            merged,
            self.detailing_keys | detailing.model_dump(exclude_none=True),
            self.parameters | _parameters(table.child("parameters"), self.annex),
            self.annex,
            self.grid,
        )

    @property
    def detailing(self) -> Detailing:
        lists = {key: tuple(sorted(set(v))) for key, v in self.detailing_keys.items() if isinstance(v, list)}
        keys: dict[str, Any] = {**self.detailing_keys, **lists}
        return Detailing(**keys, mark_cost_given="mark_cost" in keys)

    def materials(self, element: Table) -> Materials | None:
        if (keys := self.material_keys) is None:
            return None
        examples = {"concrete": "C30/37", "steel": "B500B", "exposure": "XC1"}
        missing = [key for key in examples if key not in keys]
        for key in missing:
            element.problems.add(("materials", key), f'is missing. Add it, as in `{key} = "{examples[key]}"`.')
        if missing:
            return None
        exposure, p = tuple(keys["exposure"]), Parameters(self.parameters, self.annex)
        durable = max(p[f"cover_{name.lower()}"] for name in exposure if name in EXPOSURES)
        return Materials(
            keys["concrete"],
            CONCRETES[keys["concrete"]],
            STEELS[keys["steel"]],
            exposure,
            keys.get("cover", durable + p["cover_deviation"]),
            keys.get("aggregate", Materials.aggregate),
        )


def _parameters(table: Table, annex: str) -> dict[str, float]:
    found = {}
    for name, value in table.data.items():
        if name not in national_values():
            guess = nearest(name, national_values())
            hint = f"Did you mean `{guess}`?" if guess else "The names are those of detailer/codes/finland.toml."
            table.error(name, f"is not a national value. {hint}")
            continue
        try:
            found[name] = number(value, *allowed_range(name, annex))
        except ValueError as error:
            table.error(name, f"{error} The national value is {national_values(annex)[name].value:g}.")
    return found
