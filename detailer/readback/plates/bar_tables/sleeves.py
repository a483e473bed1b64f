"""The table of sleeves: where each sleeve is, and the bars that replace those which are cut at it.

The table gives no places for these bars. They lie next to the hole, as many on each side, and centred on it as far as
the concrete allows.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from detailer.check.sleeves import REPLACING_REACH
from detailer.design.rules import Rules
from detailer.drawing.setting_out import origin_of
from detailer.geometry.arrays import Floats, along_across
from detailer.model.check_ids import CheckId
from detailer.model.inspection import Place
from detailer.model.plate import Opening
from detailer.model.sleeves import SleeveGroup
from detailer.readback.cage import BarRun
from detailer.readback.plates.bar_tables.rows import BarRow, Cells, UnreadableCell, figures, named_in, same_name
from detailer.readback.record import Record

_SAME_PLACE = 5.0
"""mm by which a sleeve's size and centre in the table may miss the project's."""
_STEP = 10.0
"""mm between the distances from the hole at which a bar is tried."""
_BEHIND_MESH = 3
"""Diameters inside the cover of a joint's far face at which a bar ends or bends."""


@dataclass
class SleeveTable:
    """What has been read in the table of sleeves so far."""

    listed: set[tuple[str, str]] = field(default_factory=set)
    """The ids of the plates and the names of the sleeves."""
    _on_sides: dict[tuple[object, ...], dict[int, int]] = field(default_factory=dict)
    """How many bars lie on each side of each hole, by direction and face."""

    def compare(self, rules: Rules, cells: Cells, place: Place, record: Record) -> None:
        """Compares the sleeves of a row with the project's."""
        sleeves, plate = _sleeves(rules, cells), rules.described
        self.listed |= {(plate.id, sleeve.name) for sleeve in sleeves}
        columns = (figures(cells[key]) for key in ("diameter", "x", "y"))
        given = [column * len(sleeves) if len(column) == 1 else column for column in columns]
        if any(len(column) != len(sleeves) for column in given):
            raise UnreadableCell(" | ".join(cells[key] for key in ("diameter", "x", "y")))
        for sleeve, (size, x, y) in zip(sleeves, zip(*given, strict=True), strict=True):
            own_x, own_y = sleeve.polygon.centroid.coords[0] - origin_of(plate)
            if max(abs(size - sleeve.size), abs(x - own_x), abs(y - own_y)) > _SAME_PLACE:
                read, own = f"{sleeve.name} Ø{size} ({x}, {y})", f"Ø{sleeve.size:.0f} ({own_x:.0f}, {own_y:.0f})"
                note = f'The table reads "{read}", and the project has {own}.'
                record.fault(CheckId.OTHER_DATA, note, place, plate=plate.id)

    def runs(self, row: BarRow) -> list[BarRun]:
        """The bars of one row. Each goes to the side of the hole that has room for it, and the fewest so far."""
        hole, (_, beyond) = SleeveGroup(tuple(_sleeves(row.rules, row.cells))), row.legs()
        if len(beyond) > 1 or (beyond and not row.called.faces):
            raise UnreadableCell(row.called.text)
        runs = []
        for face in row.called.faces or (None,):
            on_sides = self._on_sides.setdefault((row.rules.plate.id, hole, row.axis(), face), {-1: 0, 1: 0})
            run = row.run("sleeve", np.array([_next_bar(row, hole, on_sides) for _ in range(row.count)]))
            runs.append(replace(run, faces=(face,) if face else (), spacing=(), beyond=beyond))
        return runs


def _next_bar(row: BarRow, hole: SleeveGroup, on_sides: dict[int, int]) -> Floats:
    """The head and tip of one more bar at a hole. `on_sides` counts the bars on each side."""
    sides = sorted(on_sides, key=on_sides.__getitem__)
    places = ((side, bar) for side in sides for bar in _places(row, hole, row.axis(), side, on_sides[side]))
    side, bar = next(places, (sides[0], _centred(hole, row.axis(), sides[0], row.legs()[0])))
    on_sides[side] += 1
    return bar


def _sleeves(rules: Rules, cells: Cells) -> list[Opening]:
    def look_up(name: str) -> Opening | None:
        return next((sleeve for sleeve in rules.described.sleeves if same_name(name, sleeve.name)), None)

    return named_in(cells["sleeve"], look_up)


def _places(row: BarRow, hole: SleeveGroup, axis: int, side: int, before: int) -> Iterator[Floats]:
    """The head and tip of a bar on one side of a hole, at each place with room, outside so many other bars."""
    rules, size, (length, beyond) = row.rules, row.called.diameter, row.legs()
    (start, low), (end, high) = along_across(np.reshape(hole.box, (2, 2)), axis)
    clear, middle = rules.clear_spacing(size), (start + end) / 2
    others = [each.outline for each in rules.sleeves if each.cuts(np.eye(2)[axis])]
    for offset in np.arange(clear + size / 2 + before * (size + clear), REPLACING_REACH, _STEP):
        across = high + offset if side > 0 else low - offset
        if not (room := _room(rules, axis, (middle, across), size)):
            continue
        if beyond:
            way = 1 if room[1] - middle < middle - room[0] else -1
            head = room[way > 0]
            reach = head, head - way * length
        else:
            first = min(max(middle - length / 2, room[0]), room[1] - length)
            reach = first, first + length
        bar = along_across(np.column_stack([reach, (across, across)]), axis)
        fits = room[0] - _BEHIND_MESH * size <= min(reach) and max(reach) <= room[1] + _BEHIND_MESH * size
        covered = rules.inset(rules.cover - 0.5).covers(shapely.LineString(bar).buffer(size / 2, cap_style="flat"))
        if fits and covered and not shapely.dwithin(others, shapely.LineString(bar), size).any():
            yield bar


def _room(rules: Rules, axis: int, point: tuple[float, float], size: int) -> tuple[float, float] | None:
    """From and to where a bar along an axis can run through a point, which is given along and across that axis."""
    plate, (middle, across) = rules.plate, point
    far = plate.outline.length
    line = shapely.LineString(along_across(np.array([(middle - far, across), (middle + far, across)]), axis))
    centre = shapely.Point(along_across(np.array(point), axis))
    if not rules.inset(rules.cover_to(size) + size / 2).contains(centre):
        return None
    part = min(shapely.get_parts(line.intersection(rules.inset(rules.cover_to(size) + size / 2))), key=centre.distance)
    ends = shapely.get_coordinates(part)[[0, -1]]
    ends = ends[ends[:, axis].argsort()]
    first, last = (ends[:, axis] + _BEHIND_MESH * size * rules.in_joint(ends) * (1, -1)).tolist()
    if plate.wall and plate.jointed and axis == 1:  # the floor is cast before these bars are placed
        first = max(first, plate.clear.bounds[1])
    return first, last


def _centred(hole: SleeveGroup, axis: int, side: int, length: float) -> Floats:
    """A bar that finds no room. It is put hard by the hole, where the checks tell what it lacks."""
    (start, low), (end, high) = along_across(np.reshape(hole.box, (2, 2)), axis)
    across = high + _STEP if side > 0 else low - _STEP
    return along_across(np.array([((start + end + way * length) / 2, across) for way in (-1, 1)]), axis)
