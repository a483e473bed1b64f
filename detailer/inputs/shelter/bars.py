"""The bars that the engineer has fixed in a shelter: for all plates, for a kind of plate, or for one."""

import re
from collections.abc import Sequence
from typing import ClassVar

from pydantic import SkipValidation

from detailer.inputs.bars import SlabBarKeys, WallBarKeys, read_bars
from detailer.inputs.table import Keys, Table
from detailer.model.plate import Plate
from detailer.model.spec import GivenBars

_GROUPS = {"wall": "walls", "partition": "partitions"}


class ShelterBarKeys(SlabBarKeys, WallBarKeys):
    """Bars fixed by the engineer: for all plates, and in the tables of some. Only one plate's table takes zones."""

    walls: SkipValidation[WallBarKeys | None] = None
    """For all the outer walls."""
    partitions: SkipValidation[WallBarKeys | None] = None
    """For all the partitions."""
    roof: SkipValidation[SlabBarKeys | None] = None
    """For the roof."""
    floor: SkipValidation[SlabBarKeys | None] = None
    """For the floor."""
    numbered: ClassVar[dict[str, type[Keys]]] = {r"^(wall|partition)-\d+$": WallBarKeys}


def read_shelter_bars(table: Table, plates: Sequence[Plate]) -> dict[str, GivenBars]:
    """A plate's own table comes before its group's, and that before the keys for all."""
    if not plates:
        _check_keys(table)
        return {}
    keys = {False: SlabBarKeys.model_fields, True: WallBarKeys.model_fields}
    table.refuse_unknown([*ShelterBarKeys.model_fields, *(plate.id for plate in plates if plate.wall)])
    result = {}
    for plate in plates:
        shared = [table.only(key for key in keys[plate.wall] if _concerns(table, key, plate))]
        if plate.wall:
            shared.append(table.child(_GROUPS[plate.id.partition("-")[0]]))
        for each in (each for each in shared if "zones" in each.data):
            each.error("zones", "a zone lies in one plate. Name it, as in [[shelter.bars.roof.zones]].")
        bars = GivenBars()
        for each in (*(each.only(each.data.keys() - {"zones"}) for each in shared), table.child(plate.id)):
            own = read_bars(each, plate.wall, plate)
            bars = GivenBars(
                {**bars.base, **own.base},
                own.zones,
                own.additional if "additional" in each.data else bars.additional,
                bars.outermost if own.outermost is None else own.outermost,
                own.links if "links" in each.data else bars.links,
            )
        result[plate.id] = bars
    return result


def _check_keys(table: Table) -> None:
    """What can be said without the plates."""
    numbered = [key for key in table.data if any(re.match(pattern, key) for pattern in ShelterBarKeys.numbered)]
    table.only(table.data.keys() - numbered).read(ShelterBarKeys)
    for key in (*numbered, *_GROUPS.values(), "roof", "floor"):
        read_bars(table.child(key), key not in ("roof", "floor"), None)


def _concerns(table: Table, key: str, plate: Plate) -> bool:
    """Among the keys for all plates, `outermost` is for the walls if it is h or v, and otherwise for the slabs."""
    return key != "outermost" or (str(table.data.get(key)).strip().lower() in ("h", "v")) == plate.wall
