"""Edits to our drawings as people make them in CAD, each made to the bar model too.

An edit returns False if the drawing has nothing that it applies to.
"""

import random
import re
from dataclasses import dataclass, replace

import numpy as np
import shapely
from cad import Cad, job

from detailer.codes.materials import DIAMETERS
from detailer.drawing.primitives import Line

MAIN = ("base", "additional")
ACROSS = ("base", "loop", "corner", "starter", "dowel")
"""The bars that a row of a table gives at a spacing."""
WEAKER_FIGURES = (
    (r"(?<=T)\d+", lambda n: DIAMETERS[max(DIAMETERS.index(n) - 1, 0)] if n > 6 else 8),
    (r"(?<=k)\d+", lambda n: n * 3 // 2), (r"\d+(?= T)", lambda n: n - 1), (r"(?<=L=)\d+", lambda n: n - 200),
)  # fmt: skip
"""The size, spacing, count and length in a callout, and a weaker one for each."""
ONE_RUN = r"([xy]) (-?\d+)\.\.\.(-?\d+)( \([+-]\d+\))?"
FACE_WORDS = {"ap": "yp", "yp": "ap", "sp": "up", "up": "sp", "ep": "tp", "tp": "ep"}


def _pick(cad, rng, roles, test=lambda shown: True, among=None):
    """One of the callouts in the plans, unless others are given."""
    options = [
        shown for shown in (cad.shown if among is None else among) if shown.groups[0].role in roles and test(shown)
    ]
    return rng.choice(options) if options else None


def _write(entity, pattern, new):
    entity.dxf.text, count = re.subn(pattern, new, entity.dxf.text, count=1)
    assert count


def _retype(row, key, pattern, new):
    text, count = re.subn(pattern, new, row.said[key], count=1)
    assert count
    row.write(key, text)


def _local(cad, group):
    return cad.plates[group.plate].frame.to_local(group.paths)


def _with(cad, group, local, **changes):
    paths = cad.plates[group.plate].frame.to_global(local)
    return replace(group, paths=paths, marks=group.marks[: len(local)], **changes)


def _resized(cad, rng, step, roles):
    def has_size(shown):
        return 0 <= DIAMETERS.index(shown.groups[0].diameter) + step < len(DIAMETERS)

    shown = _pick(cad, rng, roles, has_size, cad.shown + cad.tabled)
    if not shown:
        return False
    resize(cad, shown.mark, DIAMETERS[DIAMETERS.index(shown.groups[0].diameter) + step])
    return True


def resize(cad, mark, new):
    """In the plans, the tables and the schedule."""
    old = cad.of_mark(mark)[0].diameter
    for text in cad.callouts(mark):
        _write(text, rf"T{old}\b", f"T{new}")
    for row in (row for row in cad.rows if row.said["mark"] == mark and "bars" in row.said):
        _retype(row, "bars", rf"T{old}\b", f"T{new}")
    cad.row(mark)[4].dxf.text = str(new)
    for group in cad.of_mark(mark):
        local = _local(cad, group)
        if group.role in MAIN:  # its outside stays where it was
            local[..., 2] -= np.sign(local[..., 2]) * (new - old) / 2
        elif group.role == "jamb" and new > old:  # and so does its side towards the opening
            middle = local[0, :, :2].mean(axis=0)
            side = min(cad.plates[group.plate].sides, key=lambda side: side.line.distance(shapely.Point(middle)))
            local[..., :2] += side.inward * (new - old) / 2
        cad.swap([group], [_with(cad, group, local, diameter=new)])


def thinner(cad, rng):
    return _resized(cad, rng, -1, (*MAIN, "jamb", "dowel", "starter", "sleeve"))


def thinner_loops_or_links(cad, rng):
    return _resized(cad, rng, -1, ("loop", "corner", "link"))


def heavier(cad, rng):
    return _resized(cad, rng, 1, (*MAIN, "jamb", "diagonal"))


def _even(shown):
    """A row of equal bars along x or y, with one range line."""
    group = shown.groups[0]
    lines = [e for e in shown.entities.get("range", ()) if e.dxftype() == "LINE"]
    return len(group.paths) > 3 and not group.stepped and len(lines) == 3 and len(shown.bars) == 1


def _keep(cad, shown, kept, spacing):
    """Leaves some of a row's bars, and brings the callout, the range line and the schedule up to date."""
    first = _local(cad, shown.groups[0])[..., :2]
    line, *ticks = (e for e in shown.entities["range"] if e.dxftype() == "LINE")
    for end, tick, step in zip(("start", "end"), ticks, first[kept][[0, -1], 0] - first[[0, -1], 0], strict=True):
        across = np.array((line.dxf.end - line.dxf.start).normalize().xyz)
        step = across * (across[:2] @ step)
        line.dxf.set(end, line.dxf.get(end) + tuple(step))
        tick.translate(*step)
    cad.swap(shown.groups, [_with(cad, g, _local(cad, g)[kept], spacing=(spacing,)) for g in shown.groups])
    _write(shown.text, r"^[\d+]+", "+".join([str(len(kept))] * len(shown.groups)))
    _write(shown.text, r"k\d+", f"k{spacing}")
    cad.recount(shown.mark)
    return True


def _drawn_index(shown):
    line, dot = shown.entities["range"][0].dxf, shown.entities["range"][-1].dxf
    return round((len(shown.groups[0].paths) - 1) * line.start.distance(dot.insert) / line.start.distance(line.end))


def wider_spacing(cad, rng):
    if not (shown := _pick(cad, rng, MAIN, _even)):
        return False
    group = shown.groups[0]
    return _keep(cad, shown, range(_drawn_index(shown) % 2, len(group.paths), 2), 2 * group.spacing[0])


def narrowed_range(cad, rng):
    if not (shown := _pick(cad, rng, (*MAIN, "loop"), _even)):
        return False
    count, drawn = len(shown.groups[0].paths), _drawn_index(shown)
    gone = rng.randint(1, max(drawn, count - 1 - drawn) - 1)
    kept = range(gone, count) if drawn > count - 1 - drawn else range(count - gone)
    return _keep(cad, shown, kept, shown.groups[0].spacing[0])


def _deleted(cad, rng, roles):
    if not (shown := _pick(cad, rng, roles, among=cad.shown + cad.tabled)):
        return False
    shown.erase()
    cad.swap(shown.groups, [])
    cad.recount(shown.mark)
    return True


def deleted_group(cad, rng):
    return _deleted(cad, rng, (*MAIN, "loop", "dowel", "starter"))


def missing_jamb_bars(cad, rng):
    return _deleted(cad, rng, ("jamb", "edge", "diagonal"))


def missing_links(cad, rng):
    return _deleted(cad, rng, ("link",))


def missing_corner_bars(cad, rng):
    return _deleted(cad, rng, ("corner",))


def deleted_sleeve_bars(cad, rng):
    return _deleted(cad, rng, ("sleeve",))


def moved_group(cad, rng):
    if not (shown := _pick(cad, rng, ("additional", "jamb"))):
        return False
    step = np.eye(3)[rng.randrange(2)] * rng.choice((-1, 1)) * rng.randrange(100, 700, 50)
    for entity in shown.all:
        entity.translate(*step)
    cad.swap(shown.groups, [_with(cad, g, _local(cad, g) + step) for g in shown.groups])
    return True


def other_face(cad, rng):
    shown = _pick(cad, rng, MAIN, lambda s: len(s.groups) == 1 and s.text.dxf.text[-2:] in FACE_WORDS)
    if not shown:
        return False
    (group,), word = shown.groups, shown.text.dxf.text[-2:]
    face = "top" if group.face == "bottom" else "bottom"
    _write(shown.text, f"{word}$", FACE_WORDS[word])
    alike = (plan for plan in cad.plans if (plan[0].view.plate, plan[0].scale) == (group.plate, shown.panel.scale))
    if target := next((plan for plan in alike if plan[0].view.faces == (face,)), None):
        for entity in shown.all:
            entity.translate(*(target[1] - shown.origin), 0)
    cad.swap([group], [_with(cad, group, _local(cad, group) * (1, 1, -1), face=face)])
    return True


def _shortened(cad, rng, end_of):
    """All the bars of a straight mark are cut back at the end, 0 or 1, that `end_of` gives for their plan ends."""

    def pulled(shown, line):
        ends = np.array([line.dxf.start.xyz[:2], line.dxf.end.xyz[:2]]) - shown.origin
        return end_of(shown.panel.view.plate, ends)

    def fits(mark):
        groups, some = cad.of_mark(mark), [shown for shown in cad.shown if shown.mark == mark]
        whole = sum(len(shown.groups) for shown in some) == len(groups) and all(g.role in MAIN for g in groups)
        ends = (end_of(group.plate, bar[:, :2]) for group in groups for bar in _local(cad, group))
        return whole and "." not in groups[0].marks[0] and None not in ends

    if not (marks := [mark for mark in dict.fromkeys(shown.mark for shown in cad.shown) if fits(mark)]):
        return False
    mark = rng.choice(marks)
    old = cad.of_mark(mark)[0].shapes[0].cut_length
    cut = 10 * min(rng.randrange(10, 60, 5), old // 90)  # the range line crosses a bar no nearer to its end
    for shown in (shown for shown in cad.shown if shown.mark == mark):
        for line in shown.bars:
            if line.dxf.start.distance(line.dxf.end) < old - 1:  # it only shows a lap
                line.destroy()
                continue
            tip, other = ("start", "end")[:: 1 - 2 * pulled(shown, line)]
            line.dxf.set(tip, line.dxf.get(tip).lerp(line.dxf.get(other), cut / old))
        for text in shown.entities["text"]:
            _write(text, r"L=\d+", f"L={old - cut}")
    cad.row(mark)[5].dxf.text = str(old - cut)
    for group in cad.of_mark(mark):
        local = _local(cad, group)
        end = end_of(group.plate, local[0, :, :2])
        local[:, end] += (local[:, 1 - end] - local[:, end]) * cut / old
        cad.swap([group], [_with(cad, group, local)])
    return True


def shortened(cad, rng):
    pick = rng.choice((np.argmin, np.argmax))
    return _shortened(cad, rng, lambda _, ends: int(pick(ends.sum(axis=1))))


def short_lap(cad, rng):
    """A bar that runs from an edge into the field is lapped there, if it is a base bar."""
    rules = {each.plate.id: each for each in cad.job.calculated.structure.rules}

    def in_the_field(plate, ends):
        own, way = rules[plate], (ends[1] - ends[0]) / np.linalg.norm(ends[1] - ends[0])
        beyond = ends + np.outer([-1, 1], way) * (own.edge_reach + max(edge.bearing for edge in own.plate.edges))
        lapped = shapely.contains_xy(own.plate.concrete, *beyond.T)
        return int(lapped.argmax()) if lapped.sum() == 1 else None

    cad.shown = [shown for shown in cad.shown if shown.groups[0].role == "base"]
    return _shortened(cad, rng, in_the_field)


def _plain_row(tabled):
    """One row, whose place is one run along x or y that each of its groups fills."""
    (row, *others), run = tabled.rows, re.fullmatch(ONE_RUN, tabled.rows[0].said.get("place", ""))
    count = int(re.match(r"\d+", row.said["bars"])[0])
    return run and not others and count > 3 and all(len(group.paths) == count for group in tabled.groups)


def _keep_in_row(cad, tabled, kept, spacing):
    """Leaves some of a row's bars, and brings its cells and the schedule up to date."""
    (row,), count = tabled.rows, len(tabled.groups[0].paths)
    axis, first, last, beside = re.fullmatch(ONE_RUN, row.said["place"]).groups()
    places, groups = np.linspace(int(first), int(last), count)[kept], []
    for group in tabled.groups:
        local = _local(cad, group)
        groups.append(_with(cad, group, local[local[:, 1, "xy".index(axis)].argsort()][kept], spacing=(spacing,)))
    cad.swap(tabled.groups, groups)
    row.write("place", f"{axis} {places[0]:.0f}...{places[-1]:.0f}{beside or ''}")
    _retype(row, "bars", r"^[\d+]+", lambda found: re.sub(r"\d+", str(len(places)), found[0]))
    _retype(row, "bars", r"k\d+", f"k{spacing}")
    cad.recount(tabled.mark)
    return True


def wider_spacing_in_row(cad, rng):
    if not (tabled := _pick(cad, rng, ACROSS, _plain_row, cad.tabled)):
        return False
    return _keep_in_row(cad, tabled, slice(rng.randrange(2), None, 2), 2 * tabled.groups[0].spacing[0])


def narrowed_row(cad, rng):
    if not (tabled := _pick(cad, rng, ACROSS, _plain_row, cad.tabled)):
        return False
    gone = rng.randint(1, len(tabled.groups[0].paths) - 2)
    return _keep_in_row(cad, tabled, rng.choice((slice(gone, None), slice(-gone))), tabled.groups[0].spacing[0])


def _into_plate(cad, group):
    """For each bar that crosses an edge: the index of its end in the plate, and the direction in which that lies."""
    local, outline = _local(cad, group), cad.plates[group.plate].outline
    ends = shapely.points(local[:, [0, -1], :2])
    inside = shapely.distance(ends, outline.boundary) * np.where(shapely.contains(outline, ends), 1, -1)
    end = -int(inside[0].argmax())
    way = local[:, end] - local[:, -2 if end else 1]
    return end, way / np.linalg.norm(way, axis=1, keepdims=True)


def row_moved_from_edge(cad, rng):
    """U-bars or starters at edges along x or y lie further into the plate."""

    def movable(tabled):
        square = all(np.abs(side.inward).max() > 0.9999 for side in cad.plates[tabled.groups[0].plate].edges)
        plain = all(
            re.fullmatch(r"-?\d+", row.said["from_edge"]) and "," not in row.said["edge"] for row in tabled.rows
        )
        return square and plain and tabled.groups[0].paths.shape[1] != 3

    if not (tabled := _pick(cad, rng, ("loop", "starter", "dowel"), movable, cad.tabled)):
        return False
    step = rng.randrange(100, 400, 50)
    for row in tabled.rows:
        row.write("from_edge", str(int(row.said["from_edge"]) + step))
    moved = [_with(cad, g, _local(cad, g) + step * _into_plate(cad, g)[1][:, None]) for g in tabled.groups]
    cad.swap(tabled.groups, moved)
    return True


def shorter_mark_in_rows(cad, rng):
    """The bars of a straight mark that only tables give are cut back: in the plate, or at their upper or right end."""

    def whole(tabled):
        groups = [group for each in cad.tabled if each.mark == tabled.mark for group in each.groups]
        straight = all(group.role in ("base", "starter", "dowel") and not group.mandrel for group in groups)
        return straight and len(groups) == len(cad.of_mark(tabled.mark)) and "." not in groups[0].marks[0]

    if not (tabled := _pick(cad, rng, ("base", "starter", "dowel"), whole, cad.tabled)):
        return False
    old, cut = tabled.groups[0].shapes[0].cut_length, rng.randrange(100, 400, 50)
    for row in (row for row in cad.rows if row.said["mark"] == tabled.mark):
        _retype(row, "bars", r"L=\d+", f"L={old - cut}")
        if "ends" in row.said:
            _retype(row, "ends", r"(?<=\.\.\.)-?\d+", lambda found: str(int(found[0]) - cut))
    for group in cad.of_mark(tabled.mark):
        local = _local(cad, group)
        end = int(local[0].sum(axis=1).argmax()) if group.role == "base" else _into_plate(cad, group)[0] % 2
        local[:, end] += (local[:, 1 - end] - local[:, end]) * cut / old
        cad.swap([group], [_with(cad, group, local)])
    cad.recount(tabled.mark)
    return True


def row_only(cad, rng):
    """A size, a spacing, a count or a length in a row that is changed nowhere else, or a row that is just erased."""
    rows = [row for row in cad.rows if " k" in row.said.get("bars", "") and row.said.get("place")]
    if not rows:
        return False
    row, change = rng.choice(rows), rng.choice((*WEAKER_FIGURES, None))
    if change:
        _retype(row, "bars", change[0], lambda found: str(change[1](int(found[0]))))
    else:
        row.erase()
    return True


def callout_only(cad, rng):
    """A diameter, a spacing, a count or a length that is changed nowhere else."""
    if not (shown := _pick(cad, rng, (*MAIN, "loop", "corner"), _even)):
        return False
    pattern, change = rng.choice(WEAKER_FIGURES)
    _write(shown.text, pattern, lambda found: str(change(int(found[0]))))
    return True


def lines_only(cad, rng):
    """A bar or its range that is deleted or pulled back, with the callout and the schedule left as they were."""
    if not (shown := _pick(cad, rng, MAIN, _even)):
        return False
    line = rng.choice((shown.bars[0], shown.entities["range"][0]))
    if rng.random() < 0.3:
        line.destroy()
    else:
        line.dxf.end = line.dxf.end.lerp(line.dxf.start, 0.35)
    return True


def schedule_only(cad, rng):
    shown, column = rng.choice(cad.shown), rng.choice((2, 4, 5))
    _write(cad.row(shown.mark)[column], r"^\d+", lambda found: str(int(found[0]) + (2 if column < 5 else 100)))
    return True


def moved_opening(cad, rng):
    options = [(panel, origin, o) for panel, origin in cad.plans for o in cad.plates[panel.view.plate].openings]
    if not options:
        return False
    panel, origin, opening = rng.choice(options)
    low, high = np.reshape(opening.polygon.buffer(2).bounds, (2, 2)) / panel.scale
    step = rng.choice((-1, 1)) * rng.randrange(50, 400, 50)
    for item in (item for item in panel.items if isinstance(item, Line) and item.layer in ("concrete", "opening")):
        if ((item.points >= low) & (item.points <= high)).all(axis=1).any():
            (entity,) = cad.entities_of(item, panel, origin)
            inside = ((item.points >= low) & (item.points <= high)).all(axis=1)
            if entity.dxftype() == "LINE" or inside.all():
                entity.translate(step, 0, 0)
            else:  # a door is a notch in the outline
                entity.set_points((entity.get_points("xy") + np.outer(inside, (step, 0))).tolist())
    return True


def changed_project(cad, rng):
    """A load is raised, or the concrete made weaker, after the drawing was made."""
    text = cad.job.text
    raised = re.sub(r"(?m)\b(imposed = )([\d.]+)", lambda found: f"{found[1]}{float(found[2]) + 3}", text, count=1)
    weaker = re.sub(r'concrete = "C\d+/\d+"', 'concrete = "C25/30"', text)
    if not (options := [each for each in (raised, weaker) if each != text]):
        return False
    cad.job = job(rng.choice(options))
    return True


def moved_label(cad, rng):
    shown = rng.choice([shown for shown in cad.shown if len(shown.entities["text"]) == 1])
    step = [rng.uniform(-12, 12) * shown.panel.scale for _ in range(2)]
    for entity in rng.choice(([shown.text], [shown.text, *shown.entities["mark"]])):
        entity.translate(*step, 0)
    return True


def added_note(cad, rng):
    _, origin = rng.choice(cad.plans)
    note = rng.choice(("Tarkistettu 12.3. / valu klo 7", "HUOM! Varaus 200x200, ks. LVI-kuva", "Työsauma ei sallittu"))
    cad.model.add_mtext(note, dxfattribs={"insert": tuple(origin + (500, 500)), "char_height": 125})
    cad.model.add_line(tuple(origin + (500, 500)), tuple(origin + (900, 1200)))
    return True


def untouched(cad, rng):
    return True


BY_THE_MODEL = (
    thinner, thinner_loops_or_links, wider_spacing, narrowed_range, deleted_group, missing_jamb_bars, missing_links,
    missing_corner_bars, deleted_sleeve_bars, moved_group, other_face, shortened, short_lap, heavier,
    wider_spacing_in_row, narrowed_row, row_moved_from_edge, shorter_mark_in_rows,
)  # fmt: skip
"""The drawing stays true to itself, and the edited bar model says whether it is unsafe."""
CONTRADICTING = (callout_only, row_only, lines_only, schedule_only, moved_opening, changed_project)
HARMLESS = (untouched, moved_label, added_note)
EDITS = (*BY_THE_MODEL, *CONTRADICTING, *HARMLESS)


@dataclass(frozen=True)
class Outcome:
    unsafe: set
    """The checks that the edited bar model fails, or "contradiction"."""
    alarms: set
    unread: int


def outcome(text, edit, seed):
    """None if the edit does not apply. Every third drawing is also exploded and stripped."""
    cad, rng = Cad(job(text)), random.Random(f"{edit.__name__} {seed}")
    if not edit(cad, rng):
        return None
    for layout in cad.document.layouts:
        layout.purge()
    if seed % 3 == 2:
        cad.explode_and_strip()
    unsafe = {"contradiction"} if edit in CONTRADICTING else cad.job.failures(cad.groups)
    if edit is heavier:  # it is less stressed than the bar that held there, so its laps and anchorage need not grow
        unsafe = {name for name in unsafe if not name.startswith(("Lap", "Stagger", "Length without"))}
    found = cad.job.inspect(cad.document)
    return Outcome(unsafe, {each.name for each in found.observations if not each.holds}, len(found.unread))
