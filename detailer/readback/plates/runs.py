"""The bars of a callout in plan, by what is drawn and written alone. Where the two disagree, the weaker counts."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import cKDTree

from detailer.design.rules import Rules
from detailer.drawing.placing import square_to
from detailer.geometry.arrays import Floats, norm
from detailer.model.bars import MAIN, Role
from detailer.model.check_ids import CheckId
from detailer.model.plate import Face, Plate
from detailer.model.shapes import Shape
from detailer.readback.cage import TRIMMERS, Run, trimmer_role
from detailer.readback.lines import chain_of, following, length_of, nearest_side, slants
from detailer.readback.plates.callouts import Drawn
from detailer.readback.record import Record
from detailer.readback.vocabulary import layers

_LENGTH = 10.0
"""mm by which a line may differ from its bar."""


def role_of(drawn: Drawn) -> Role | None:
    """By its shape, its layer, its place and the note in its row. None if it is no bar that we know."""
    row, figure, plate = drawn.row, drawn.figures[0], drawn.plan.plate
    if len(row.legs) > 2:
        return "loop" if row.angles == (90, 90) else None
    if row.legs:
        noted: list[Role] = [role for role in row.roles if role in ("corner", "starter", "dowel")]
        return "corner" if plate.jointed and len(noted) != 1 else noted[0] if noted else "starter"
    on_layer = [role for role in MAIN if figure.layer.lower() in layers(f"bar_{role}") - layers("bar_other")]
    if len(on_layer) == 1:
        return on_layer[0]
    protrudes = not shapely.contains_xy(plate.outline, *figure.leg.T).all()
    fitting: tuple[Role, ...] = ("dowel", "starter", "corner") if protrudes else (*MAIN, "starter", "corner")
    noted = [role for role in row.roles if role in fitting]
    if figure.span is None and set(row.roles) & set(TRIMMERS) or not (noted or protrudes or figure.span is not None):
        role = trimmer_role(plate, figure.leg)
        return role if role in row.roles else next((each for each in row.roles if each in TRIMMERS), role)
    return noted[0] if noted else ("dowel" if row.galvanised else "starter") if protrudes else "additional"


def outline_run(drawn: Drawn, role: Role, faces: tuple[Face, ...]) -> Run:
    """With only the lines that are drawn."""
    row, called = drawn.row, drawn.called
    ends = np.array([figure.leg for figure in drawn.figures] or np.zeros((0, 2, 2)))
    return Run(
        role, faces, row.steel, called.diameter, ends, called.spacing, row.mandrel, galvanised=row.galvanised,
        mark=row.mark,
    )  # fmt: skip


def whole_run(drawn: Drawn, run: Run, rules: Rules, record: Record) -> Run:
    """With every bar."""
    run, figure = _to_length(drawn, run, record), drawn.figures[0]
    if figure.span is None:
        _check_single(drawn, record)
        return run
    count = _count(drawn, run.role, record)
    if run.role == "dowel":
        return replace(run, ends=_round_the_edge(rules.plate, run.ends[0], figure.span, count))
    across = square_to(figure.along)
    first, last = (figure.span[[0, -1]] - run.ends[0, 0]) @ across
    offsets = np.linspace(first, last, count)
    ends = run.ends[0] + np.append(offsets, 0)[:, None, None] * across  # the drawn bar comes last
    order = np.argsort(np.append(offsets, 0), kind="stable")
    shown = int(np.flatnonzero(order == count)[0])
    ends = np.delete(_along_edges(drawn, ends[order], shown, rules, record), shown, axis=0)
    pitch = round(figure.width / (count - 1)) if count > 1 else 0
    return replace(run, ends=ends, spacing=(max(pitch, *run.spacing[:1], 1),))


def _fault(drawn: Drawn, note: str, figures: tuple[float, float, str], record: Record) -> None:
    x, y = (drawn.figures[0].leg.mean(axis=0) if drawn.figures else drawn.label.centre).round().tolist()
    note = f'Mark {drawn.row.mark}, "{drawn.called.text}": {note}'
    record.fault(CheckId.CALLOUT_DIFFERS, note, drawn.place, figures, plate=drawn.plan.plate.id, at=(x, y))


def _to_length(drawn: Drawn, run: Run, record: Record) -> Run:
    row, figure = drawn.row, drawn.figures[0]
    least, most = map(float, map(min, row.lengths, drawn.called.lengths or row.lengths))
    if row.legs:
        legs = norm(np.diff(Shape(row.legs, row.angles, run.diameter, row.mandrel).corners(), axis=0))
        backwards = abs(legs[-1] - figure.reach) < abs(legs[0] - figure.reach)
        least = most = float(legs[-1 if backwards else 0])
        run = replace(run, beyond=(row.legs[::-1] if backwards else row.legs)[1:])
    if figure.bent != bool(row.legs):
        shapes = ("bent", "straight") if figure.bent else ("straight", "bent")
        _fault(
            drawn,
            "it is drawn {}, and listed {}.".format(*shapes),
            (len(row.legs) or 1, 1 + figure.bent, "legs"),
            record,
        )
    elif not least - _LENGTH < figure.reach < most + _LENGTH:
        wanted = least if figure.reach < least else most
        what = "its leg" if row.legs else "it"
        _fault(
            drawn, f"{what} is drawn {figure.reach:.0f} mm long.", (round(wanted), round(figure.reach), "mm"), record
        )
    spare = max(figure.reach - most, 0) * np.array([[0], [-1]] if row.legs else [[0.5], [-0.5]])
    return replace(run, ends=run.ends + spare * np.array([f.along for f in drawn.figures])[:, None])


def _check_single(drawn: Drawn, record: Record) -> None:
    figures, spacing = drawn.figures, drawn.called.spacing
    offsets = [float(figure.leg[0] @ square_to(figures[0].along)) for figure in figures]
    if len(figures) != drawn.count:
        note = f"{len(figures)} drawn, and no range line is tied to it by a dot."
        _fault(drawn, note, (drawn.count, len(figures), "bars"), record)
    elif spacing and len(figures) > 1 and abs((pitch := np.ptp(offsets) / (len(figures) - 1)) - spacing[0]) > _LENGTH:
        _fault(drawn, f"its bars are drawn {pitch:.0f} mm apart.", (spacing[0], round(pitch), "mm"), record)


def _count(drawn: Drawn, role: Role, record: Record) -> int:
    """No more than the range holds at the spacing. The rows of dowels and starters may have gaps."""
    figure, count = drawn.figures[0], drawn.count
    if not drawn.called.spacing:
        return count
    assert figure.span is not None
    width, spacing = length_of(figure.span) if role == "dowel" else figure.width, drawn.called.spacing[0]
    wanted = (count - 1) * spacing
    sidestep = _LENGTH if role in MAIN else min(0.9 * spacing, 200)
    held = math.floor((width + sidestep) / spacing) + 1
    if width < wanted - 0.9 * spacing or (width > wanted + 0.9 * spacing and role not in ("dowel", "starter")):
        note = f"its range line is {width:.0f} mm long, and {count} bars at {spacing} take {wanted}."
        _fault(drawn, note, (wanted, round(width), "mm"), record)
    elif held < count:
        record.pass_over(drawn.called.text, f"Its range holds only {held} bars, and no more were counted.", drawn.place)
    return min(count, held)


def _round_the_edge(plate: Plate, leg: Floats, span: Floats, count: int) -> Floats:
    """Dowels stand square to their edge, however it turns, and reach as far past it as the drawn one."""
    crossing = shapely.get_coordinates(shapely.shortest_line(plate.concrete.boundary, shapely.linestrings(leg)))[0]
    side = nearest_side(plate, crossing)
    chain = chain_of(plate, side)
    if len(span) == 2:
        feet = span[0] + np.linspace(0, 1, count)[:, None] * (span[1] - span[0])
        return np.asarray(leg + (((feet - crossing) @ side.tangent)[:, None] * side.tangent)[:, None])
    first, last = chain.locate(span[[0, -1]]).tolist()
    points, inward = chain.at(np.linspace(first, last, count))
    return np.asarray(points[:, None] + ((leg - crossing) @ side.inward)[:, None] * inward[:, None])


def _along_edges(drawn: Drawn, ends: Floats, shown: int, rules: Rules, record: Record) -> Floats:
    """The ends of a stepped series follow the edges that they are at; other bars follow a slanting edge whole."""
    plate, along, row = rules.plate, drawn.figures[0].along, drawn.row
    reach = rules.edge_reach + max(side.bearing for side in plate.sides) * plate.jointed
    moves = []
    for k, heading in enumerate((-along, along)):
        protrudes = not plate.outline.contains(shapely.Point(ends[shown, k]))
        follows = (row.stepped or slants(plate, ends[shown, k], along)) and not (k and row.legs)
        most = row.lengths[1] - row.lengths[0] + 1000 if row.stepped else np.inf
        found = following(plate, ends[:, k], heading, shown, np.inf if protrudes else reach, most) if follows else None
        moves.append(None if found is None else found * (2 * k - 1))
    if not row.stepped:
        shifts = [move for move in moves if move is not None]
        return np.asarray(ends + np.mean(shifts, axis=0)[:, None, None] * along) if shifts else ends
    start, stop = (np.zeros(len(ends)) if move is None else move for move in moves)
    lengths = drawn.figures[0].reach + stop - start
    (least, most), given = row.lengths, (lengths.min(), lengths.max())
    if not row.legs and max(abs(given[0] - least), abs(given[1] - most)) > 100 + (most - least) / 5:
        note = f"between the edges that they run to, its bars would be {given[0]:.0f}...{given[1]:.0f} mm long."
        _fault(drawn, note, (most, round(given[1]), "mm"), record)
    spare = lengths - np.clip(lengths, min(least, _LENGTH), most)
    share = 0.5 if (moves[0] is None) == (moves[1] is None) else float(moves[0] is not None)
    return np.asarray(ends + np.column_stack([start + share * spare, stop - (1 - share) * spare])[..., None] * along)


def link_runs(callouts: Sequence[Drawn], dots: Floats, every: Floats, record: Record) -> list[Run]:
    """Each callout takes as many of the dots as it counts: those that stand at its spacing, and nearest to it."""
    if (wanted := sum(drawn.count for drawn in callouts)) != len(dots) and callouts:
        note = f"this view's links that are left to it and to {len(callouts) - 1} other callouts are {len(dots)}."
        note = note if len(callouts) > 1 else f"{len(dots)} are drawn."
        _fault(callouts[0], note, (wanted, len(dots), "links"), record)
    runs = []
    for drawn in sorted(callouts, key=lambda drawn: drawn.count):
        if len(drawn.row.legs) != 3 or len(drawn.row.angles) != 2 or not len(dots):
            continue
        pitches = _pitches(dots, every)
        too_close = (pitches < 0.92 * np.resize(drawn.called.spacing or 0, 2)).any(axis=1)
        anchor = drawn.label.centre if drawn.label.tip is None else drawn.label.tip
        mine = np.lexsort((norm(dots - anchor), too_close))[: drawn.count]
        if drawn.count > 8 and too_close[mine].mean() > 0.7:
            pitch = round(float(np.median(pitches[mine].min(axis=1))))
            _fault(drawn, "its links are drawn closer than that.", (min(drawn.called.spacing), pitch, "mm"), record)
        run = outline_run(drawn, "link", ())
        runs.append(
            replace(run, ends=dots[mine, None].repeat(2, axis=1), beyond=drawn.row.legs, angles=drawn.row.angles)
        )
        dots = np.delete(dots, mine, axis=0)
    return runs


def _pitches(dots: Floats, every: Floats) -> Floats:
    """(dot, axis): how far the next dot in line is, on the side where it is further."""
    _, near = cKDTree(every).query(dots, k=list(range(1, min(len(every), 17) + 1)))
    steps = every[near] - dots[:, None]
    found = np.empty((len(dots), 2))
    for axis in (0, 1):
        sides = [sign * steps[..., axis] for sign in (1, -1)]
        gaps = np.array([np.where(s > 2 * np.abs(steps[..., 1 - axis]) + 1, s, np.inf).min(axis=1) for s in sides])
        found[:, axis] = np.where(np.isfinite(gaps).all(axis=0), gaps.max(axis=0), gaps.min(axis=0))
    return found
