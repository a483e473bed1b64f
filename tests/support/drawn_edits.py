"""Seeded edits of the drawings of precast walls and floor ties, each with whether the drawing should then pass.

A change of the bars is made in the bar model, which the checker judges with no DXF in between; the changed model is
then drawn, as by a drafter who forgets nothing. A slip changes one thing on the finished sheets, which then contradict
themselves or the project. A harmless edit changes no bar.
"""

import random
import re
from dataclasses import replace
from functools import cached_property

import numpy as np

from detailer.check.precast import ReinforcedWall, examine
from detailer.check.ties import check_ties
from detailer.codes.parameters import Parameters
from detailer.design.precast import WallDemand
from detailer.design.ties import TieRules
from detailer.drawing import draw
from detailer.drawing.primitives import Dots, Line, Symbol, Text, moved
from detailer.export.dxf import dxf_bytes
from detailer.kinds import detail
from detailer.model.marks import numbered
from detailer.model.spec import Project
from detailer.readback import inspect
from detailer.readback.judging import NOT_SEEN

SIZES = (5, 6, 8, 10, 12, 16, 20, 25, 32)


class Specimen:
    """An element with its drawing."""

    def __init__(self, info, spec):
        self.info, self.spec, self.element = info, spec, detail(spec)
        self.frame = self.element.plates[0].frame

    @cached_property
    def drawing(self):
        return draw(self.element, self.info)

    def inspected(self, drawing, path):
        path.write_bytes(dxf_bytes(drawing))
        return inspect(Project(self.info, (self.spec,)), [path], lambda _: None)[0]

    def judged(self, groups, production=None, excused=lambda finding: False):
        """The element with other bars, and whether they hold. A wall must also keep its corner bars."""
        element = self.element
        wires = tuple(group for group in groups if group.role == "mesh")
        groups = numbered([group for group in groups if group.role != "mesh"]) + wires
        if plan := element.ties:
            rules = TieRules(self.spec, Parameters(self.spec.parameters, self.spec.annex))
            checked = check_ties(rules, [verdict.tie for verdict in plan.verdicts], (), groups, plan.deck)
            findings, changed = checked.findings, replace(element, ties=replace(plan, verdicts=checked.verdicts))
        else:
            production = _with_connectors(production or element.production, groups)
            findings = examine(ReinforcedWall(WallDemand(self.spec), groups, production.parts))
            changed = replace(element, production=production)
        corners = [{g.paths.tobytes() for g in own if g.role == "corner"} for own in (groups, element.groups)]
        holds = all(f.holds or f.id in NOT_SEEN or excused(f) for f in findings) and corners[0] >= corners[1]
        return replace(changed, groups=groups), holds


def _with_connectors(production, groups):
    feet = tuple((float(x), 0.0) for group in groups if group.role == "tie" for x in group.paths[:, 0, 0])
    parts = [replace(part, places=feet) if part.kind == "tie_anchor" else part for part in production.parts]
    return replace(production, parts=tuple(part for part in parts if part.places))


def _rebuilt(change, suits=lambda group: True):
    """`change` gives the paths, or a whole group, in place of one group; loose bars change in both faces."""

    def edit(specimen, chance):
        groups = specimen.element.groups
        if not (suitable := [g for g in groups if g.role != "mesh" and g.face != "bottom" and suits(g)]):
            return None
        one, seed = chance.choice(suitable), chance.random()
        flat = specimen.frame.to_local(one.paths)[..., :2]
        own = [
            g
            for g in groups
            if g is one
            or (
                g.face == "bottom"
                and np.array_equal(specimen.frame.to_local(g.paths)[..., :2], flat)
                and g.role == one.role
            )
        ]
        new = [change(g, specimen.frame, random.Random(seed)) if g in own else g for g in groups]
        element, holds = specimen.judged([group for group in new if group])
        if element.production and not any(group.role == "lifting" for group in element.groups):
            return None
        return draw(element, specimen.info), holds, f"{one.role} {one.marks[0]}"

    return edit


def _straight(group):
    return group.paths.shape[1] == 2


def _thinner(group, frame, chance):
    return replace(group, diameter=SIZES[max(SIZES.index(group.diameter) - chance.choice((1, 2)), 1)])


def _one_fewer(group, frame, chance):
    return replace(group, paths=group.paths[:-1], spacing=group.spacing * (len(group.paths) > 2))


def _twice_as_far_apart(group, frame, chance):
    return replace(group, paths=group.paths[::2], spacing=tuple(2 * value for value in group.spacing))


def _shortened(group, frame, chance):
    """At one end, which also makes a lap short. A floor's upright bar stays where the plan would have it."""
    paths, share, end = group.paths.copy(), chance.uniform(0.05, 0.3), chance.choice((0, 1))
    length = np.linalg.norm(paths[0, 1] - paths[0, 0])
    step = (paths[:, 1] - paths[:, 0]) * round(share * length, -1) / length
    if np.ptp(frame.to_local(paths)[0, :, :2], axis=0).max() < 1:
        end = 1 if group.role == "tie" else 0.5
    paths[:, 0] += step * (1 - end)
    paths[:, 1] -= step * end
    return replace(group, paths=paths)


def _moved(group, frame, chance):
    return replace(group, paths=group.paths + frame.axes[chance.randrange(2)] * chance.choice((-400, -150, 150, 400)))


def _weaker_mesh(specimen, chance):
    """Thinner wires, or every other one."""
    production, sparse = specimen.element.production, chance.random() < 0.5
    if not (production and production.meshes):
        return None
    old = production.meshes[0]
    size, spacing = (old.diameter, 2 * old.spacing) if sparse else (old.diameter - 1, old.spacing)
    name = f"K{size}-{spacing}"

    def kept(group):
        across = specimen.frame.to_local(group.paths)[:, 0, int(np.ptp(group.paths[0, :, 0]) > 1)]
        return group.paths[(across // old.spacing % 2 == 0) | (not sparse)]

    groups = [replace(g, diameter=size, paths=kept(g)) if g.role == "mesh" else g for g in specimen.element.groups]
    meshes = tuple(replace(mesh, name=name, diameter=size, spacing=spacing) for mesh in production.meshes)
    element, holds = specimen.judged(
        [g for g in groups if len(g.paths)], replace(production, meshes=meshes, field_bars=name)
    )
    return draw(element, specimen.info), holds, name


def _short_mesh_lap(specimen, chance):
    """The first sheet of each face is cut narrower."""
    production, cut = specimen.element.production, chance.choice((100, 200))
    if not (production and production.mesh_lap):
        return None
    edge = production.laid[0].box[2]
    marks = {each.mark for each in production.laid if each.box[2] == edge}
    if any(each.mark in marks and each.box[2] != edge for each in production.laid):
        return None
    laid = tuple(replace(s, box=(*s.box[:2], edge - cut, s.box[3])) if s.mark in marks else s for s in production.laid)
    meshes = tuple(replace(mesh, width=mesh.width - cut * (mesh.mark in marks)) for mesh in production.meshes)
    limit = edge - cut, np.inf, np.inf
    groups = [
        replace(g, paths=np.minimum(g.paths, limit)) if g.marks[0] in marks else g for g in specimen.element.groups
    ]
    element, holds = specimen.judged(groups, replace(production, laid=laid, meshes=meshes))
    return draw(element, specimen.info), holds, f"by {cut}"


def _items(drawing):
    return [(placed.panel, item) for sheet in drawing.sheets for placed in sheet.panels for item in placed.panel.items]


def with_items(drawing, changes):
    """`changes` has the items that take the place of one, by its id."""

    def panel(old):
        return replace(old, items=tuple(new for item in old.items for new in changes.get(id(item), [item])))

    sheets = (replace(s, panels=tuple(replace(p, panel=panel(p.panel)) for p in s.panels)) for s in drawing.sheets)
    return replace(drawing, sheets=tuple(sheets))


def _on_paper(suits, change, holds=False):
    def edit(specimen, chance):
        if not (suitable := [(panel, item) for panel, item in _items(specimen.drawing) if suits(panel, item)]):
            return None
        panel, item = chance.choice(suitable)
        return with_items(specimen.drawing, {id(item): change(item, chance)}), holds, getattr(item, "string", item.mark)

    return edit


def _retyped(form, new, where=lambda panel, item: panel.view and item.mark):
    return _on_paper(
        lambda panel, item: isinstance(item, Text) and where(panel, item) and re.search(form, item.string),
        lambda text, chance: [replace(text, string=re.sub(form, lambda n: str(new(int(n[0]))), text.string, count=1))],
    )


def _is_bar(panel, item):
    return panel.view and isinstance(item, Line | Dots) and item.mark and item.layer.startswith("bar")


def _cut_short(line, chance):
    a, b = np.array(line.points)
    return [replace(line, points=(tuple(a), tuple(a + (b - a) * chance.uniform(0.6, 0.9))))]


def _rows(drawing):
    """The cells of each row of the schedule, by mark."""
    rows = {}
    for panel, item in _items(drawing):
        if isinstance(item, Text) and item.mark and panel.scale is None:
            rows.setdefault((id(panel), item.at[1], item.mark), []).append(item)
    return {mark: cells for (*_, mark), cells in rows.items() if len(cells) > 6}


def _listed_otherwise(specimen, chance):
    """The count, the diameter or the cut length."""
    cells, column = chance.choice(list(_rows(specimen.drawing).values())), chance.choice((2, 4, 5))
    cell = cells[column]
    value = int(cell.string) + {2: 1, 4: -2, 5: -200}[column]
    return with_items(specimen.drawing, {id(cell): [replace(cell, string=str(value))]}), False, f"{cell.mark}: {value}"


def _heavier(specimen, chance):
    """Typed into the callouts of the main view and into the schedule, and nowhere else."""
    groups = specimen.element.groups
    one = chance.choice([g for g in groups if _straight(g) and g.role != "mesh" and g.diameter < SIZES[-1]])
    mark, old, size = one.marks[0], one.diameter, SIZES[SIZES.index(one.diameter) + 1]

    cell = _rows(specimen.drawing)[mark][4]
    changes = {id(cell): [replace(cell, string=str(size))]}
    for panel, item in _items(specimen.drawing):
        if panel.view and isinstance(item, Text) and item.mark == mark:
            changes[id(item)] = [replace(item, string=item.string.replace(f" T{old}", f" T{size}", 1))]
    # More steel in the same place harms nothing, unless it leaves too little room or passes a limit on the size.
    thicker = [replace(g, diameter=size) if g.marks[0] == mark else g for g in groups]
    holds = not specimen.element.ties or specimen.judged(thicker, excused=_of_strength)[1]
    return with_items(specimen.drawing, changes), holds, f"{one.role} {mark}"


def _of_strength(finding):
    return finding.kind == "strength" or finding.name.startswith("Anchorage")


def _label_moved(specimen, chance):
    """A mark with its text, or the text alone. A leader stays where it was."""
    own = [item for panel, item in _items(specimen.drawing) if panel.view]
    circle = chance.choice([item for item in own if isinstance(item, Symbol) and item.name == "MARK"])
    texts = [
        i
        for i in own
        if isinstance(i, Text) and i.mark == circle.mark and np.hypot(*np.subtract(i.at, circle.at)) < 4.1
    ]
    shift, going = (
        (chance.uniform(-8, 8), chance.uniform(-8, 8)),
        texts + [circle] * (not texts or chance.random() < 0.7),
    )
    return with_items(specimen.drawing, {id(item): [moved(item, shift)] for item in going}), True, circle.mark


def _opening_moved(specimen, chance):
    """Any but the first outline of the main view, or else that."""
    lines = [i for panel, i in _items(specimen.drawing) if panel.view and isinstance(i, Line) and i.layer == "concrete"]
    if not specimen.element.plates[0].openings or len(lines) < 2 or not (specimen.element.ties or lines[1].closed):
        return None
    return with_items(specimen.drawing, {id(lines[1]): [moved(lines[1], (2.0, 0.0))]}), False, ""


def _note(text, chance):
    words = chance.choice(("Tarkista mitat työmaalla", "Ks. detalji 3", "Varaus 100x100 LVI-suunnitelman mukaan"))
    return [text, Text((text.at[0] + chance.uniform(-9, 9), text.at[1] + 6), words)]


def _in_notes(panel, item):
    return panel.scale is None and not item.mark


EDITS = {
    "thinner bars": _rebuilt(_thinner, lambda group: group.diameter > 6 and _straight(group)),
    "a group deleted": _rebuilt(lambda *_: None),
    "a bar fewer": _rebuilt(
        _one_fewer, lambda g: len(g.paths) > 1 and g.role not in ("edge", "jamb", "corner", "diagonal")
    ),
    "a wider spacing": _rebuilt(_twice_as_far_apart, lambda group: group.spacing and len(group.paths) > 2),
    "a group shortened": _rebuilt(_shortened, _straight),
    "a group moved": _rebuilt(_moved),
    "a weaker mesh": _weaker_mesh,
    "a short lap of meshes": _short_mesh_lap,
    "a heavier bar": _heavier,
    "a callout's diameter": _retyped(r"(?<= [TS])\d+", lambda size: SIZES[SIZES.index(size) - 1]),
    "a callout's count": _retyped(r"^\d+", lambda count: count + 1),
    "a callout's spacing": _retyped(r"(?<= k)\d+", lambda spacing: spacing + 50),
    "a callout's length": _retyped(r"(?<=L=)\d+", lambda length: length - 100),
    "a row of the schedule": _listed_otherwise,
    "a mesh in the list": _retyped(r"(?<= K\d-)\d+", lambda spacing: spacing + 50, lambda panel, _: not panel.scale),
    "a line erased": _on_paper(
        _is_bar, lambda item, _: [replace(item, centres=item.centres[1:])] if isinstance(item, Dots) else []
    ),
    "a line cut short": _on_paper(lambda p, i: _is_bar(p, i) and len(getattr(i, "points", ())) == 2, _cut_short),
    "an opening moved": _opening_moved,
    "the concrete in the notes": _retyped(r"(?<=\bC)\d\d(?=/\d\d)", lambda strength: strength - 5, _in_notes),
    "a load in the notes": _retyped(r"(?<=\bG = )\d+|^\d+(?=[,.\d]* kN/m²)", lambda load: load + 1, _in_notes),
    "a label moved": _label_moved,
    "a note added": _on_paper(lambda panel, item: panel.scale and isinstance(item, Text), _note, holds=True),
}


def trials(specimen, kinds, seed, path):
    """For each edit that the element allows: its kind, what it touched, whether it should pass, and the inspection."""
    for kind in kinds:
        if made := EDITS[kind](specimen, random.Random(f"{seed} {specimen.spec.id} {kind}")):
            drawing, holds, what = made
            yield kind, what, holds, specimen.inspected(drawing, path)
