"""Materials, detailing and national values: the project's, overridden key by key by an element's own."""

from dataclasses import dataclass, field
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator

from detailer.codes.materials import CONCRETES, DIAMETERS, EXPOSURES, STEELS
from detailer.codes.parameters import HOME, Parameters, allowed_range, national_values
from detailer.model.brief import Detailing
from detailer.model.materials import Materials
from detailer.project.table import Table, nearest
from detailer.project.values import ONE_OR_LIST, Flag, number, one_of, shown, whole, within

OTHER_EXPOSURES = ("XF1", "XF2", "XF3", "XF4", "XA1", "XA2", "XA3")
"""Frost and chemical attack: these govern the concrete's mix, not the cover."""
CONSEQUENCES = {name: name[:3] for name in ("CC1", "CC2", "CC2a", "CC2b", "CC3", "CC3a", "CC3b")}

Consequence = Annotated[str, one_of(CONSEQUENCES)]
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


class MaterialKeys(BaseModel):
    concrete: Concrete | None = None
    steel: Grade | None = None
    exposure: Annotated[list[Exposure], ONE_OR_LIST, AfterValidator(_with_corrosion)] | None = None
    cover: Annotated[float, within(10, 200, "mm")] | None = None
    aggregate: Annotated[float, within(4, 64, "mm")] | None = None
    mesh: Grade | None = None
    grout: Concrete | None = None


class DetailingKeys(BaseModel):
    diameters: Annotated[list[Annotated[int, BeforeValidator(_diameter)]], ONE_OR_LIST] | None = None
    spacings: Annotated[list[Annotated[int, whole(50, 600, "mm")]], ONE_OR_LIST] | None = None
    stock_length: Annotated[int, whole(2000, 24_000, "mm")] | None = None
    mark_cost: Annotated[float, within(0, 10_000, "kg")] | None = None
    keep_issued: Flag | None = None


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
        return Detailing(**(self.detailing_keys | lists))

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
