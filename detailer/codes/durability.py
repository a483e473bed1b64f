"""Cover by EN 1992-1-1 4.4, and the tabulated fire resistance of EN 1992-1-2 section 5."""

from collections.abc import Sequence

from detailer.codes.parameters import Parameters
from detailer.codes.units import require
from detailer.codes.working import clause

MINUTES = (30, 60, 90, 120, 180, 240)
_FIRE = {"h_min": "h_min [mm]", "a_min": "a_min [mm]"}


@clause("c_min,dur [mm]", "EN 1992-1-1 4.4.1.2(5)")
def durable_cover(exposure: Sequence[str], p: Parameters) -> float:
    """For 50 years."""
    return p[max((f"cover_{name.lower()}" for name in exposure), key=p.__getitem__)]


@clause("c_nom [mm]", "EN 1992-1-1 4.4.1", aggregate="d_g", bond="c_min,b [mm]")
def nominal_cover(diameter: float, exposure: Sequence[str], aggregate: float, p: Parameters) -> float:
    bond = diameter + 5 if aggregate > 32 else diameter
    return max(bond, durable_cover(exposure, p), 10) + p["cover_deviation"]


@clause("", "EN 1992-1-2 5.7.2, table 5.8", **_FIRE)
def fire_slab(minutes: int, ratio: float | None, p: Parameters) -> dict[str, float]:
    """`ratio` is the long span over the short of a slab supported on four edges; None if it spans one way."""
    kind = "one_way" if ratio is None or ratio > 2 else "two_way" if ratio <= 1.5 else "two_way_long"
    return {"h_min": p[f"fire_slab_thickness_{minutes}"], "a_min": p[f"fire_{kind}_axis_{minutes}"]}


@clause("", "EN 1992-1-2 5.7.4, table 5.9", **_FIRE)
def fire_flat_slab(minutes: int, p: Parameters) -> dict[str, float]:
    """With at most 15 % of redistribution."""
    return {"h_min": p[f"fire_flat_slab_thickness_{minutes}"], "a_min": p[f"fire_flat_slab_axis_{minutes}"]}


@clause("", "EN 1992-1-2 5.4.2, table 5.4", length="l", **_FIRE)
def fire_wall(minutes: int, sides: int, level: float, length: float, p: Parameters) -> dict[str, float]:
    """A bearing wall of clear height `length`; `level` is μ_fi. Between the table's levels the higher holds."""
    require("The load level", level, 0, 0.7, why="EN 1992-1-2 table 5.4 ends there.")
    row = f"fire_wall_{'light' if level <= 0.35 else 'heavy'}_{sides}"
    return {"h_min": max(p[f"{row}_thickness_{minutes}"], length / 40), "a_min": p[f"{row}_axis_{minutes}"]}


@clause("", "EN 1992-1-2 5.4.1, table 5.3", length="l", **_FIRE)
def fire_partition(minutes: int, length: float, p: Parameters) -> dict[str, float]:
    """A wall that bears no load."""
    return {"h_min": max(p[f"fire_partition_thickness_{minutes}"], length / 40)}
