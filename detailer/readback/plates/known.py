"""Recognises the groups that are drawn just as our own layout of the project has them.

A sheet leaves a little to the steel fixer: a loop steps aside for another bar, a jamb bar passes behind one, the
ends of a stepped series follow an edge. For a group that agrees with the layout in all that is drawn and written,
those choices are taken from the layout. It never adds a bar, and never changes one.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from detailer.geometry.arrays import Floats, norm
from detailer.model.bars import BarGroup
from detailer.model.plate import Face, Plate
from detailer.readback.lines import distances, unit
from detailer.readback.plates.callouts import Drawn
from detailer.readback.plates.figures import Figure

_SAME = 1.5
"""mm."""

Claim = tuple[BarGroup, list[int]]
"""A group of the layout, and which of its bars."""


class Known:
    def __init__(self, plate: Plate, groups: Sequence[BarGroup]) -> None:
        self.plate = plate
        self.groups = [group for group in groups if group.plate == plate.id]
        self.taken: set[tuple[BarGroup, int]] = set()

    def bars(self, drawn: Drawn, faces: Sequence[Face]) -> list[BarGroup] | None:
        """One line stands for both faces, so one of them may lie a little beside it."""
        found = [self._best(drawn, face) for face in faces] or [self._best(drawn, None)]
        stepping = drawn.called.spacing and {"dowel", "starter"} & set(drawn.row.roles)
        slack = drawn.called.spacing[0] / 4 + 5 if stepping else drawn.called.diameter + _SAME
        errors = [error for error, _ in found]
        if min(errors) > _SAME or max(errors) > slack:
            return None
        return [self._take(claim, drawn) for _, claims in found for claim in claims]

    def links(self, drawn: Drawn, dots: Floats) -> tuple[BarGroup, Floats] | None:
        """Also the dots that are left."""
        for group in self._alike(drawn, None):
            whole = (len(group.paths), group.spacing if drawn.count > 1 else ()) == (drawn.count, drawn.called.spacing)
            if group.role == "link" and whole and len(dots) and (group, 0) not in self.taken:
                distance, index = cKDTree(dots).query(self.plate.frame.to_local(group.paths[:, 1])[:, :2])
                if distance.max() < _SAME:
                    return self._take((group, list(range(drawn.count))), drawn), np.delete(dots, index, axis=0)
        return None

    def _take(self, claim: Claim, drawn: Drawn) -> BarGroup:
        (group, bars), row = claim, drawn.row
        self.taken |= {(group, i) for i in bars}
        return replace(
            group, paths=group.paths[bars], marks=(row.mark,) * len(bars), steel=row.steel, galvanised=row.galvanised
        )

    def _alike(self, drawn: Drawn, face: Face | None) -> list[BarGroup]:
        """Those of the size, the shape and the face that the callout and its row give."""
        row, found = drawn.row, []
        for group in self.groups:
            if (group.diameter, group.mandrel, group.face) == (drawn.called.diameter, row.mandrel, face):
                shape, lengths = min(group.shapes), [shape.cut_length for shape in group.shapes]
                if row.legs:
                    same = (shape.legs, tuple(map(abs, shape.angles))) == (row.legs, row.angles)
                else:
                    same = not shape.angles and (min(lengths), max(lengths)) == row.lengths
                found += [group] * same
        return found

    def _best(self, drawn: Drawn, face: Face | None) -> tuple[float, list[Claim]]:
        """The bars that lie nearest to the drawn ones, and how far off the worst of them is."""
        groups, figure = self._alike(drawn, face), drawn.figures[0]
        if figure.span is not None:
            options = [
                (max(self._errors(group, figure).min(), self._range_error(group, figure.span)), group)
                for group in groups
                if (len(group.paths), group.spacing) == (drawn.count, drawn.called.spacing)
                and (group, 0) not in self.taken
            ]
            error, group = min(options, key=lambda option: option[0], default=(np.inf, None))
            return error, [(group, list(range(drawn.count)))] if group else []
        claims: dict[BarGroup, list[int]] = {}
        worst = 0.0 if len(drawn.figures) == drawn.count else np.inf
        for figure in drawn.figures:
            bars = [
                (error, group, i)
                for group in groups
                if not drawn.called.spacing or group.spacing == drawn.called.spacing
                for i, error in enumerate(self._errors(group, figure).tolist())
                if (group, i) not in self.taken and i not in claims.get(group, ())
            ]
            if not bars:
                return np.inf, []
            error, group, i = min(bars, key=lambda bar: bar[0])
            worst = max(worst, error)
            claims.setdefault(group, []).append(i)
        return worst, [(group, sorted(bars)) for group, bars in claims.items()]

    def _in_plan(self, group: BarGroup) -> Floats:
        paths = self.plate.frame.to_local(group.paths)
        if group.role == "corner" and paths.shape[1] == 3:  # only the leg that lies in this plate is to scale
            first = abs(paths[0, 0, 2] - paths[0, 1, 2]) < abs(paths[0, 2, 2] - paths[0, 1, 2])
            paths = paths[:, :2] if first else paths[:, 1:]
        return paths[..., :2]

    def _errors(self, group: BarGroup, figure: Figure) -> Floats:
        """How far each bar is from being the drawn one: across, in its extent, and in the places of its free ends."""
        paths, bars = self._in_plan(group), np.arange(len(group.paths))
        steps = np.diff(paths, axis=1)
        longest = norm(steps).argmax(axis=1)
        along = unit(steps[bars, longest])
        across = distances(paths[bars, longest] + steps[bars, longest] / 2, [figure.line])[:, 0]

        def stations(reach: Floats) -> Floats:
            return np.column_stack([reach.min(axis=1), reach.max(axis=1), np.sort(reach[:, [0, -1]], axis=1)])

        apart = stations(np.einsum("nkd,nd->nk", paths, along)) - stations(along @ figure.line.T)
        return np.asarray(np.maximum(across, np.abs(apart).max(axis=1)))

    def _range_error(self, group: BarGroup, span: Floats) -> float:
        apart = distances(span[[0, -1]], list(self._in_plan(group)[[0, -1]]))
        return float(min(np.diag(apart).max(), np.diag(apart[::-1]).max()))
