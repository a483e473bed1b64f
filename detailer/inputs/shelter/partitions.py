"""Partitions, and what their ends meet."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import Annotated

import shapely
from pydantic import Field
from shapely import Polygon

from detailer.inputs.figures import segments_of
from detailer.inputs.shelter.runs import IN_LINE, LEAST_CLEAR, SHARPEST, WallEnd, WallRun, corner, mitres
from detailer.inputs.shelter.walls import within_faces
from detailer.inputs.table import Keys, Table
from detailer.inputs.values import Line, within
from detailer.model.plate import Joint

REACH = 50.0
"""mm: an end this near a face is meant to meet it."""
HAIR = 0.5


class PartitionKeys(Keys):
    """An inner wall of a shelter."""

    line: Line = Field(examples=["[[4000, 0], [4000, 6000]]"])
    """The centre line: two points, mm."""
    thickness: Annotated[float, within(40, 5000, "mm")] = Field(examples=["200"])
    """Of the concrete, mm."""


def read_partitions(table: Table, walls: Sequence[WallRun] | None) -> list[WallRun] | None:
    """None if any of them cannot be used."""
    before, tables = len(table.problems), table.children("partitions")
    typed = [run for number, entry in enumerate(tables, 1) if (run := _typed(entry, number))]
    if walls is None or len(table.problems) > before:
        return None
    hosts = {(run.id, side): _host(run, side, walls, typed) for run in typed for side in (-1, 1)}
    runs = [
        replace(run, ends=(_end(entry, run, -1, hosts), _end(entry, run, 1, hosts)))
        for entry, run in zip(tables, typed, strict=True)
    ]
    if len(table.problems) == before:
        for entry, run in zip(tables, runs, strict=True):
            _check_place(entry, run, walls, runs)
    if len(table.problems) == before:
        for (_, a), (entry, b) in combinations(zip(tables, runs, strict=True), 2):
            _check_apart(entry, b, a)
    return runs if len(table.problems) == before else None


def body(run: WallRun) -> Polygon:
    """In plan, with its joints."""
    return run.box(run.ends[0].outline, run.ends[1].outline)


def _typed(table: Table, number: int) -> WallRun | None:
    if (keys := table.read(PartitionKeys)) is None:
        return None
    if len(keys.line) > 2:
        table.error("line", "a partition is straight. Give two points, and each further piece as a partition.")
        return None
    segments = segments_of(table, keys.line)
    return WallRun.between(f"partition-{number}", *segments[0], keys.thickness) if segments else None


def _host(run: WallRun, side: int, walls: Sequence[WallRun], partitions: Sequence[WallRun]) -> WallRun | None:
    """What an end meets: a wall before a partition, and of those the squarest and nearest."""
    x, found = run.length * (side > 0), []
    for other in (*walls, *partitions):
        sine = abs(float(run.tangent @ other.normal))
        off = abs(other.local(run.at(x))[1])
        if sine < 10 * IN_LINE or off > other.thickness / 2 + REACH:
            continue
        node = run.crossing(other)
        # Two partitions that form an L may each stop at the other's face.
        margin = 0.0 if other in walls else (run.thickness / 2 + REACH) / sine
        near_face = other.local(run.at(node - side * other.thickness / 2 / sine * (other in walls)))[0]
        low, high = other.ends[0].outline - margin, other.ends[1].outline + margin
        if low - HAIR <= near_face <= high + HAIR and side * (node - run.length / 2) > 0:
            found.append(((other not in walls, -round(sine, 3), off), other))
    return min(found, key=lambda entry: entry[0])[1] if found else None


def _end(table: Table, run: WallRun, side: int, hosts: dict[tuple[str, int], WallRun | None]) -> WallEnd:
    host, free = hosts[run.id, side], WallEnd.free(run.length * (side > 0))
    if host is None:
        return free
    sine, cosine = abs(float(run.tangent @ host.normal)), float(run.tangent @ host.tangent)
    if sine < math.sin(SHARPEST):
        angle = math.degrees(math.asin(sine))
        table.error("line", f"meets {host.id} at {angle:.0f}°, too sharp for its bars. Turn it to at least 45°.")
        return free
    node = run.crossing(host)
    host_side = 1 if host.crossing(run) > host.length / 2 else -1
    met = hosts.get((host.id, host_side))
    if met and met.id != run.id and host.id.startswith("partition") and abs(_from_end(host, run, host_side)) < REACH:
        table.error("line", f"ends where {host.id} and {met.id} meet. Let one partition run through the joint.")
    elif met and met.id == run.id:
        turn = math.atan2(sine, -side * host_side * cosine)
        if mitres(run.thickness, host.thickness, turn):
            return corner(node, side, run.thickness, host.thickness, turn, host.id, Joint())
        table.error("thickness", f"differs too much from that of {host.id} for their corner. Give both the same.")
    clear = node - side * (host.thickness + run.thickness * abs(cosine)) / 2 / sine
    return WallEnd(round(clear, 6), round(node, 6), round(clear + side * host.thickness / sine, 6), host.id, Joint())


def _from_end(run: WallRun, other: WallRun, side: int) -> float:
    return run.crossing(other) - run.length * (side > 0)


def _check_place(table: Table, run: WallRun, walls: Sequence[WallRun], partitions: Sequence[WallRun]) -> None:
    inside, outside = within_faces(walls, 0.0), within_faces(walls, 1.0)
    if run.clear_length < LEAST_CLEAR:
        table.error("line", f"leaves under {LEAST_CLEAR:g} mm between its joints. Lengthen it, or leave it out.")
        return
    if not inside.buffer(HAIR).covers(run.box(run.ends[0].clear, run.ends[1].clear)):
        table.error("line", "runs into or through an outer wall. Keep its whole thickness inside the outline.")
        return
    ring = outside.difference(inside)
    others = {other.id: body(other) for other in partitions if other is not run}
    for side, end in zip((-1, 1), run.ends, strict=True):
        if end.joint is None:
            tip = run.box(end.clear - side * HAIR, end.clear).buffer(-HAIR / 4)
            if tip.distance(shapely.union_all([ring, *others.values()])) < REACH:
                table.error(
                    "line",
                    "ends beside a wall or partition that it does not meet. End its centre line on that one's "
                    "face, give partitions in line as one, or leave a gap.",
                )
        elif not _lands(run, end, next(r for r in (*walls, *partitions) if r.id == end.meets), ring, others):
            table.error("line", f"its end is partly beside {end.meets}. Move it so that its whole thickness meets it.")


def _lands(run: WallRun, end: WallEnd, host: WallRun, ring: Polygon, partitions: dict[str, Polygon]) -> bool:
    """Whether the part of a partition's box that is past its host's near face lies in concrete."""
    if any(other.meets == run.id for other in host.ends):
        return True
    far = run.length + host.length
    behind = run.box(end.clear, end.outline).intersection(host.box(-far, far))
    return bool(partitions.get(host.id, ring).buffer(HAIR).covers(behind))


def _check_apart(table: Table, run: WallRun, other: WallRun) -> None:
    a, b = (r.box(r.ends[0].clear, r.ends[1].clear).buffer(-HAIR) for r in (run, other))
    joined = any(end.meets == second.id for first, second in ((run, other), (other, run)) for end in first.ends)
    if a.intersects(b):
        table.error(
            "line",
            f"crosses or overlaps {other.id}. End it at that partition, and give any part beyond as another.",
        )
    elif not joined and a.distance(b) < REACH:
        table.error("line", f"is under {REACH:g} mm from {other.id}. Part them, or give them as one partition.")
