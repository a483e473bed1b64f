"""The bars that another office's callout stands for. They stop at the cover, and are cut at openings."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from detailer.codes import bond
from detailer.codes.materials import STEELS
from detailer.design.rules import Rules
from detailer.drawing.placing import square_to
from detailer.geometry.arrays import Floats, norm
from detailer.model.bars import MAIN, Role
from detailer.model.plate import Face
from detailer.readback.cage import TRIMMERS, BarRun, trimmer_role
from detailer.readback.foreign.shapes import BarLine
from detailer.readback.lines import SQUARE, following, nearest_side, slants, unit
from detailer.readback.notation import Notation

_SIDE_BY_SIDE = 60
"""mm between bars whose callout gives no spacing."""


class Doubt(Exception):
    """Why a callout cannot be counted."""


def blank(called: Notation, face: Face | None, rules: Rules) -> BarRun:
    """A run with a callout's steel, size and face, and no bars yet."""
    if called.rest:
        raise Doubt(f'"{called.rest}" is not understood.')
    if called.repeated:
        raise Doubt("A callout in brackets repeats bars that are called out elsewhere.")
    if called.central and (face or called.faces):
        raise Doubt("It says that the bars are central, but they have a face.")
    if called.letter not in "TKØ":
        raise Doubt("Only bars of 500 MPa, T or K, are counted.")
    if face and called.faces and face not in called.faces:
        raise Doubt("It names the other face than its layer is for.")
    own = rules.plate.materials.steel
    steel = own if called.letter in (own.letter, "Ø") else STEELS["B500B" if called.letter == "T" else "B500A"]
    faces, mandrel = called.faces or ((face,) if face else ()), rules.mandrel(called.diameter)
    ends = np.zeros((0, 2, 2))
    return BarRun(
        "additional", faces, steel, called.diameter, ends, called.spacing, mandrel, galvanised=called.galvanised
    )


def _with_faces(run: BarRun) -> BarRun:
    if not run.faces:
        raise Doubt("Neither it nor its layer names a face.")
    return run


def _inside(rules: Rules, diameter: int) -> shapely.Geometry:
    return rules.inset(rules.cover_to(diameter) + diameter / 2)


def _spread(low: float, high: float, spacing: int) -> Floats:
    count = math.floor((high - low) / spacing + 0.01) + 1
    return np.asarray((low + high) / 2 + spacing * (np.arange(count) - (count - 1) / 2))


def mesh_runs(run: BarRun, area: shapely.Geometry, rules: Rules) -> Iterator[BarRun]:
    """Bars both ways over an area."""
    if not run.spacing:
        raise Doubt("It gives no spacing.")
    if (area := area.intersection(_inside(rules, run.diameter))).is_empty:
        raise Doubt("It lies outside the concrete.")
    bounds = np.reshape(area.bounds, (2, 2))
    for axis, spacing in enumerate(np.resize(run.spacing, 2).tolist()):
        places = _spread(bounds[0, 1 - axis] + 0.1, bounds[1, 1 - axis] - 0.1, spacing)
        ends = np.broadcast_to(bounds, (len(places), 2, 2)).copy()
        ends[..., 1 - axis] = places[:, None]
        yield replace(_with_faces(run), ends=_cut(ends, area), spacing=(spacing,))


def link_run(run: BarRun, area: shapely.Geometry, dots: Floats, rules: Rules) -> BarRun:
    """Links at the dots within a zone, or all over it. They are taken to have a hook and a right angle."""
    if not len(points := dots[shapely.intersects_xy(area, *dots.T)]):
        if not run.spacing:
            raise Doubt("It gives no spacing, and its links are not drawn.")
        bounds = np.reshape(area.bounds, (2, 2)).T.tolist()
        lines = (_spread(low, high, step) for (low, high), step in zip(bounds, np.resize(run.spacing, 2), strict=True))
        points = np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 2)
        points = points[shapely.intersects_xy(area.intersection(rules.inset(rules.cover + 100)), *points.T)]
    tails = [math.ceil(run.mandrel / 2 + run.diameter + bond.link_tail(run.diameter, hook)) for hook in (False, True)]
    legs = tails[0], int(rules.plate.thickness - 2 * rules.cover), tails[1]
    return replace(run, role="link", faces=(), ends=points[:, None].repeat(2, axis=1), beyond=legs)


def line_runs(
    called: Notation, run: BarRun, bars: Sequence[BarLine], span: Floats | None, rules: Rules
) -> Iterator[BarRun]:
    """The bars of a callout that has a bar line, over its range line if it has one."""
    bar, role = bars[0], _role(called, bars[0], span is not None, rules)
    run = replace(run, role=role)
    if len(called.spacing) > 1:
        raise Doubt("It gives two spacings.")
    if called.axis is not None and abs(bar.along[called.axis]) < SQUARE:
        raise Doubt("It names another direction than its line has.")
    if role not in (*TRIMMERS, "loop"):
        _with_faces(run)
    if role in MAIN and np.abs(bar.along).max() < SQUARE:
        raise Doubt("Bars that run along neither x nor y carry no bending.")
    if role == "loop" and not bar.second:
        sides = [nearest_side(rules.plate, end) for end in bar.ends]
        gaps = [side.line.distance(shapely.Point(end)) for side, end in zip(sides, bar.ends, strict=True)]
        # Its back is at the nearer edge; across a narrow strip, at the free one.
        order = sorted((0, 1), key=lambda k: (max(gaps[k], rules.edge_reach), sides[k].kind != "free"))
        bar = replace(bar, ends=bar.ends[order], second=bar.length)
    elif role in ("corner", "starter") and bar.hooks[1] > bar.hooks[0]:
        bar = replace(bar, ends=bar.ends[::-1], hooks=bar.hooks[::-1])
    bar = _as_long_as_called(bar, called, rules)
    offsets = _offsets(called, bars, bar, span, role, rules)
    ends = _to_slanting_edges(bar, offsets, called, rules)
    run = replace(run, spacing=(round(float(np.ptp(offsets)) / (len(offsets) - 1)),) if len(offsets) > 1 else ())
    if role in ("dowel", "starter", "corner"):
        yield replace(run, ends=ends, beyond=(round(bar.hooks[0]),) * bool(bar.hooks[0]))
    elif role == "loop":
        yield from _loops(run, bar, ends, rules)
    else:
        yield from _hooked(run, bar, ends, rules)


def _role(called: Notation, bar: BarLine, ranged: bool, rules: Rules) -> Role:
    plate = rules.plate
    if called.bending == "D" or called.role == "loop" or bar.second:
        return "loop"
    if called.bending not in ("", "A") and not any(bar.hooks):
        raise Doubt(f"It is of bending type {called.bending}, but its shape is not drawn.")
    if called.role in ("dowel", "starter") or shapely.distance(plate.outline, shapely.points(bar.ends)).max() > 150:
        return "dowel" if rules.shelter and rules.shelter.in_rock else "starter"
    if called.role == "corner" or (plate.jointed and ranged and max(bar.hooks) > plate.thickness):
        return "corner"
    if called.role in TRIMMERS or (not ranged and called.count and _trims(bar, rules)):
        return trimmer_role(plate, bar.ends)
    return "additional"


def _trims(bar: BarLine, rules: Rules) -> bool:
    """Whether a bar slants, or lies beside a free edge or a joint."""
    middle = bar.ends.mean(axis=0)
    side = nearest_side(rules.plate, middle)
    beside = (side.kind == "free" or side.joint) and side.line.distance(shapely.Point(middle)) < rules.edge_reach + 50
    return bool(beside or np.abs(bar.along).max() < SQUARE)


def _as_long_as_called(bar: BarLine, called: Notation, rules: Rules) -> BarLine:
    """The shorter of what is drawn and what is written."""
    height = rules.plate.thickness - 2 * rules.cover
    whole = bar.length + sum(min(hook, height) for hook in bar.hooks) + (bar.second + height) * bool(bar.second)
    bends = 4 * called.diameter * (2 if bar.second else np.count_nonzero(bar.hooks))
    if not called.lengths or (spare := whole - bends - called.lengths[1]) <= 0:
        return bar
    if spare > (bar.length + bar.second) / 2:
        raise Doubt(f"Its line is {whole:.0f} mm long, which is far from its length.")
    shares = [0, -0.5] if bar.second else [0.5, -0.5]
    return replace(bar, ends=bar.ends + spare * np.outer(shares, bar.along), second=max(bar.second - spare / 2, 0))


def _offsets(
    called: Notation, bars: Sequence[BarLine], bar: BarLine, span: Floats | None, role: Role, rules: Rules
) -> Floats:
    """How far each bar is from the drawn one, square to it."""
    across, count, spacing = square_to(bar.along), called.count, called.spacing[0] if called.spacing else 0
    if span is None:
        if len(bars) > 1:
            return np.sort([(each.ends[0] - bar.ends[0]) @ across for each in bars])
        if not count:
            raise Doubt("It has neither a count nor a range line, so its extent is not known.")
        steps = (spacing or _SIDE_BY_SIDE) * np.arange(count, dtype=float)
        inward = float(nearest_side(rules.plate, bar.ends.mean(axis=0)).inward @ across)
        return np.sort(steps * math.copysign(1, inward)) if role in TRIMMERS else steps - steps.mean()
    room = (shapely.get_coordinates(_inside(rules, called.diameter)) - bar.ends[0]) @ across
    low, high = np.sort((span - bar.ends[0]) @ across).clip(room.min() + 0.1, room.max() - 0.1).tolist()
    if not (count or spacing):
        raise Doubt("It gives neither a count nor a spacing.")
    spread = _spread(low, high, spacing) if spacing else None
    if spread is not None and (not count or count >= len(spread)):
        return spread
    # Fewer than the range holds: they cannot both reach over it and keep the spacing.
    assert count
    return np.linspace(low, high, count) if count > 1 else np.zeros(1)


def _to_slanting_edges(bar: BarLine, offsets: Floats, called: Notation, rules: Rules) -> Floats:
    """An end that is drawn at a slanting edge follows it. Only stepped bars get longer for that, and
    those that run from edge to edge.
    """
    ends = bar.ends + np.append(offsets, 0)[:, None, None] * square_to(bar.along)
    order = np.argsort(np.append(offsets, 0), kind="stable")
    ends, shown = ends[order], int(np.flatnonzero(order == len(offsets))[0])
    rigid = bar.second or (len(set(called.lengths)) == 1 if called.lengths else not rules.at_edge(bar.ends).all())
    for k, heading in enumerate((-bar.along, bar.along)[: 1 if bar.second else 2]):
        slanting = (called.count is None or len(offsets) > 4) and slants(rules.plate, bar.ends[k], bar.along)
        if slanting and (moves := following(rules.plate, ends[:, k], heading, shown, rules.edge_reach)) is not None:
            ends[:, slice(None) if rigid else slice(k, k + 1)] += moves[:, None, None] * heading
            if rigid:
                break
    ends = np.delete(ends, shown, axis=0)
    return np.asarray(ends[(ends[:, 1] - ends[:, 0]) @ bar.along > 100])


def _cut(ends: Floats, region: shapely.Geometry) -> Floats:
    """The pieces within a region, each running the way that its line did."""
    inside = shapely.line_merge(shapely.intersection(shapely.linestrings(ends), region))
    parts, line = shapely.get_parts(inside, return_index=True)
    long = shapely.length(parts) > 100
    pieces = np.stack([shapely.get_coordinates(shapely.get_point(parts[long], k)) for k in (0, -1)], axis=1)
    backwards = (np.diff(pieces, axis=1) * np.diff(ends[line[long]], axis=1)).sum(axis=(1, 2)) < 0
    return np.asarray(np.where(backwards[:, None, None], pieces[:, ::-1], pieces))


def _hooked(run: BarRun, bar: BarLine, ends: Floats, rules: Rules) -> Iterator[BarRun]:
    """A bent end turns towards the other face. A bar that an opening cuts has none there."""
    pieces = _cut(ends, _inside(rules, run.diameter))
    longest, least = rules.plate.thickness - 2 * rules.cover - 3 * run.diameter, run.mandrel / 2 + 3 * run.diameter
    hooks = np.minimum(bar.hooks, longest).astype(int)
    reach = np.abs((pieces - bar.ends) @ bar.along) < rules.cover + 60
    legs = np.where(hooks >= least, hooks, 0) * reach * bool(run.faces)
    for first, last in np.unique(legs, axis=0).tolist():
        yield replace(
            run, ends=pieces[(legs == (first, last)).all(axis=1)], beyond=(first,) * bool(first), past_tip=last
        )


def _loops(run: BarRun, bar: BarLine, ends: Floats, rules: Rules) -> Iterator[BarRun]:
    """Only those that are whole within the concrete, once their backs have their cover. Their width is set later."""
    pieces, shorter = _cut(ends, _inside(rules, run.diameter)), min(bar.second, bar.length)
    lengths = norm(pieces[:, 1] - pieces[:, 0])
    pieces = pieces[lengths > bar.length - rules.cover - 60]
    if len(pieces):
        second = int(min(shorter, norm(pieces[:, 1] - pieces[:, 0]).min()))
        yield replace(run, ends=pieces, faces=(), beyond=(0, second))


def with_roles(runs: Sequence[BarRun], rules: Rules) -> list[BarRun]:
    """The runs, with the base bars among them told from the additional ones.

    A straight bar that runs from edge to edge, alone or lapped, is a base bar.
    """
    runs, lapped = list(runs), set[tuple[int, int]]()
    for i, j in ((i, j) for i in range(len(runs)) for j in range(len(runs))):
        if (shift := _lap_shift(runs[i], runs[j])) is not None:
            runs[j] = replace(runs[j], ends=runs[j].ends + shift)
            lapped |= {(i, 1), (j, 0)}
    found = []
    for i, run in enumerate(runs):
        order = np.argsort(run.ends[0, :, run.axis])
        whole = [rules.at_edge(run.ends[:, end]) | ((i, k) in lapped) for k, end in enumerate(order)]
        base = whole[0] & whole[1] & (run.role == "additional")
        found += [replace(run, role="base", ends=run.ends[base]), replace(run, ends=run.ends[~base])]
    return [run for run in found if len(run.ends)]


def _lap_shift(first: BarRun, second: BarRun) -> Floats | None:
    """If the second carries the first on, the step that lays its bars beside the first's."""
    kinds = [(run.role, run.faces, run.axis, run.spacing, len(run.ends)) for run in (first, second)]
    if first is second or kinds[0] != kinds[1] or first.role != "additional" or not first.spacing:
        return None
    (a, b), (c, d) = (np.sort(np.median(run.ends[..., run.axis], axis=0)) for run in (first, second))
    step = float(first.ends[..., 1 - first.axis].mean() - second.ends[..., 1 - first.axis].mean())
    if not (a + 100 < c < b < d - 100 and abs(step) <= first.spacing[0] / 2):
        return None
    return np.asarray(step * unit(np.eye(2)[1 - first.axis]))
