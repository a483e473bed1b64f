"""The bars that the engineer has fixed in a shelter: for all plates, for a kind of plate, or for one."""

from collections.abc import Sequence

from detailer.model.brief import GivenBars
from detailer.model.plate import Plate
from detailer.project.bars import SlabBarKeys, WallBarKeys, read_bars
from detailer.project.table import Table

_GROUPS = {"wall": "walls", "partition": "partitions"}


def read_shelter_bars(table: Table, plates: Sequence[Plate]) -> dict[str, GivenBars]:
    """A plate's own table comes before its group's, and that before the keys for all."""
    if not plates:
        return {}
    keys = {False: SlabBarKeys.model_fields, True: WallBarKeys.model_fields}
    table.refuse_unknown([*(keys[False] | keys[True]), *_GROUPS.values(), *(plate.id for plate in plates)])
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
            )
        result[plate.id] = bars
    return result


def _concerns(table: Table, key: str, plate: Plate) -> bool:
    """Among the keys for all plates, `outermost` is for the walls if it is h or v, and otherwise for the slabs."""
    return key != "outermost" or (str(table.data.get(key)).strip().lower() in ("h", "v")) == plate.wall
