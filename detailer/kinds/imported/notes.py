"""What the sheets and the report say of imported forces."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import shapely

from detailer.geometry.arrays import Floats
from detailer.kinds.imported.combining import Combiner
from detailer.kinds.imported.placing import ROUNDING
from detailer.kinds.notes import notice
from detailer.model.element import SupportNote
from detailer.model.findings import Notice
from detailer.model.forces import PlateForces
from detailer.model.imported import ImportedPlate, SignPlot
from detailer.model.loads import SERVICE

_PLOT_CELLS = 80
_UNBALANCED, _LESSER = 0.5, 0.85


def _names(names: Sequence[str], most: int = 8) -> str:
    listed = list(dict.fromkeys(names))
    return ", ".join(listed[:most]) + f", ... (+{len(listed) - most})" * (len(listed) > most)


def _imbalance(each: Combiner) -> float:
    """The worst part's. An envelope's extremes do not belong together, so they need not be in equilibrium."""
    if any(combination.envelope for combination in each.reading.table.combinations):
        return math.nan
    balances = [balance for _, balance in each.reading.parts]
    return max(math.sqrt(max(1 + b.ratio**2 - 2 * b.ratio * b.fit, 0)) / max(b.ratio, 1) for b in balances)


def account(each: Combiner, forces: PlateForces) -> ImportedPlate:
    reading, comparison = each.reading, each.comparison

    def greatest(of: PlateForces) -> list[float]:
        ultimate = [c.situation not in SERVICE for c in of.combinations]
        return [float(r.values[ultimate, 0, 2].max()) / 1e3 for r in of.reactions if r.kind == "column"]

    names = [column.name for column in reading.plate.columns]
    own = greatest(each.loaded) if comparison else [math.nan] * len(names)
    return ImportedPlate(
        reading.plate.id,
        len(np.unique(reading.samples.points.round(), axis=0)),
        reading.coverage.spacing,
        tuple(dict.fromkeys((part.face, part.angle) for part, _ in reading.parts)),
        tuple(dict.fromkeys(name for _, balance in reading.parts for name in balance.reversed)),
        _imbalance(each),
        tuple(comparison.agreements) if comparison else (),
        tuple(comparison.lacking) if comparison else (),
        tuple(zip(names, greatest(forces), own, strict=True)),
        _plot(each, forces),
    )


def _plot(each: Combiner, forces: PlateForces) -> SignPlot:
    """Of the combination that bends the plate most."""
    plate, region = each.reading.plate, forces.region
    x0, y0, x1, y1 = plate.outline.bounds
    pitch = max(x1 - x0, y1 - y0) / _PLOT_CELLS
    xs, ys = (np.linspace(a, b, max(round((b - a) / pitch), 8) + 1) for a, b in ((x0, x1), (y0, y1)))
    points = np.stack(np.meshgrid((xs[1:] + xs[:-1]) / 2, (ys[1:] + ys[:-1]) / 2, indexing="ij"), axis=-1)
    inside = shapely.contains_xy(region.intersection(plate.clear), points[..., 0], points[..., 1])

    def grids(values: Floats) -> tuple[np.ndarray, ...]:
        found = np.full((3, *inside.shape), np.nan, np.float32)
        found[:, inside] = values[:, :3].T / 1e3
        return tuple(found)

    table = forces.at(points[inside])[: len(each.variants)]
    index = int((table[..., :2] ** 2).sum(axis=(1, 2)).argmax())
    name, counterpart_name, counterpart_grids = forces.combinations[index].name, "", tuple[np.ndarray, ...]()
    if each.comparison:
        counterpart = each.comparison.counterparts[each.variants[index].source].index
        counterpart_name, counterpart_grids = (
            each.loaded.combinations[counterpart].name,
            grids(each.loaded.at(points[inside])[counterpart]),
        )
    return SignPlot(name, counterpart_name, (xs, ys), grids(table[index]), counterpart_grids)


def notices(plates: Sequence[Combiner], accounts: Sequence[ImportedPlate], others: Sequence[str]) -> list[Notice]:
    """`others` are the plates that keep our forces."""
    table = plates[0].reading.table

    def of_plates(key: str, holds: Callable[[Combiner], object], **values: object) -> list[Notice]:
        names = [each.reading.plate.id for each in plates if holds(each)]
        return [notice(key, plates=", ".join(names), **values)] if names else []

    used = _names([each.name for each in table.combinations])
    found = of_plates("table_forces", bool, files=_names(table.files, 3), names=used)
    found += _warnings(accounts)
    found += of_plates("table_sparse", lambda each: each.reading.coverage.sparse)
    found += of_plates("not_checked_table", lambda each: not each.comparison)
    found += of_plates("not_checked_table_deflection", lambda each: not each.comparison)
    found += of_plates("not_checked_table_membrane", lambda each: not each.comparison and not each.reading.membrane)
    found += [notice("table_opening", name=name) for each in plates for name in each.reading.coverage.filled]
    found += _signs(accounts)
    found += [notice("table_own_plates", plates=", ".join(others))] * bool(others)
    factor = round(100 * max(each.service_factor for each in plates))
    found += [notice(f"table_own_{name.replace('-', '_')}", share=factor) for name in plates[0].borrowed]
    found += of_plates("table_own_membrane", lambda each: each.borrows_membrane)
    found += of_plates("table_own_deflection", lambda each: each.comparison and "quasi-permanent" not in each.borrowed)
    found.append(notice("table_reactions" if plates[0].comparison else "table_reactions_alone"))
    found += [notice("table_footings")] * bool(plates[0].reading.plate.jointed and plates[0].comparison)
    if envelopes := [each.name for each in table.combinations if each.envelope]:
        found.append(notice("table_envelope", names=_names(envelopes)))
    coarse = [each.reading.coverage.spacing for each in plates if each.coarse]
    found += of_plates("table_coarse", lambda each: each.coarse, spacing=round(max(coarse, default=0)))
    reach = max(each.reading.coverage.extrapolated for each in plates)
    found += of_plates(
        "table_extrapolated", lambda each: each.reading.coverage.extrapolated > ROUNDING, reach=round(reach)
    )
    return found + [notice("table_unused", names=_names(table.unused))] * bool(table.unused)


def lesser_reactions(table: Sequence[SupportNote], own: Sequence[SupportNote]) -> list[Notice]:
    """A coarse mesh misses the peak at the end of a support, however well its field agrees."""
    ours = {(note.name, note.kind): note.pressing for note in own}
    names = [note.name for note in table if note.pressing < _LESSER * ours.get((note.name, note.kind), 0) - 1]
    return [notice("table_differs_reactions", names=_names(names), share=round(100 * _LESSER))] * bool(names)


def _warnings(accounts: Sequence[ImportedPlate]) -> Iterator[Notice]:
    for kind in "mvn":
        differing = [(p.plate, a) for p in accounts for a in p.agreements if a.forces == kind and not a.close]
        if differing:
            sizes = sorted(round(100 * each.size) for _, each in differing)
            yield notice(
                f"table_differs_{kind}",
                plates=", ".join(dict.fromkeys(plate for plate, _ in differing)),
                size="…".join(map(str, dict.fromkeys((sizes[0], sizes[-1])))),
                shape=round(100 * max(each.difference for _, each in differing)),
            )
    if lacking := [each.plate for each in accounts if each.lacking]:
        yield notice("table_lacks", plates=", ".join(lacking))
    if unbalanced := [each.plate for each in accounts if each.imbalance > _UNBALANCED]:
        yield notice("table_unbalanced", plates=", ".join(unbalanced))
    agreements = [each for plate in accounts for each in plate.agreements]
    if agreements and not lacking and all(each.close for each in agreements):
        yield notice("table_agrees")


def _signs(accounts: Sequence[ImportedPlate]) -> Iterator[Notice]:
    for face, angle in dict.fromkeys(convention for each in accounts for convention in each.conventions):
        plates = ", ".join(each.plate for each in accounts if (face, angle) in each.conventions)
        yield notice(f"table_signs_{face}", plates=plates, angle=round(angle))
    if names := sorted({name for each in accounts for name in each.reversed}):
        yield notice("table_reversed", names=", ".join(names))
