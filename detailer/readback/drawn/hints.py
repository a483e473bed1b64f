"""What our own layout of the project tells of things that a sheet leaves unsaid. It never says what a bar is."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from detailer.geometry.arrays import Floats, Frame, Mask
from detailer.geometry.bends import centre_lines
from detailer.model.bars import BarGroup, Role
from detailer.readback.labels import matched

_SAME = 3.0
_OTHER_ROLE, _OTHER_MARK = 1e6, 1.0
"""As mm."""
_ALIKE: dict[Role, Role] = {"jamb": "edge"}


class Hints:
    def __init__(self, groups: Sequence[BarGroup], frame: Frame) -> None:
        self.groups = [group for group in groups if group.role != "mesh"]
        self.bars = [(group, path) for group in self.groups for path in frame.to_local(group.paths)]
        self._owner = np.repeat(np.arange(len(self.groups)), [len(group.paths) for group in self.groups])
        lines = [centre_lines(frame.to_local(g.paths), g.diameter, g.mandrel, 3)[..., :2] for g in self.groups]
        self._boxes = np.vstack([np.zeros((0, 4)), *(np.hstack([own.min(axis=1), own.max(axis=1)]) for own in lines)])

    def _apart(self, boxes: ArrayLike) -> Floats:
        """(box, bar)."""
        return np.asarray(np.abs(np.reshape(boxes, (-1, 1, 4)) - self._boxes).max(axis=2))

    def families(self, boxes: ArrayLike) -> Mask:
        """(box, group): whether the layout has a bar of the group just there."""
        apart = self._apart(boxes)
        found = np.zeros((len(apart), len(self.groups)), dtype=bool)
        own, bars = np.nonzero(apart < _SAME)
        found[own, self._owner[bars]] = True
        return found

    def nearest(
        self, boxes: ArrayLike, roles: Sequence[Role], marks: Sequence[str]
    ) -> list[tuple[BarGroup, Floats] | None]:
        """For each, the bar of its role whose depth it takes. Bars that lie over one another take different ones."""
        if not self.bars:
            return [None] * len(roles)
        own_roles = np.array([_ALIKE.get(group.role, group.role) for group, _ in self.bars])
        own_marks = np.array([group.marks[0] for group, _ in self.bars])
        costs = self._apart(boxes) + _OTHER_MARK * (np.array(marks, dtype=str)[:, None] != own_marks)
        costs += _OTHER_ROLE * (np.array([_ALIKE.get(role, role) for role in roles], dtype=str)[:, None] != own_roles)
        chosen = costs.argmin(axis=1)
        for i, j in matched(costs, _OTHER_ROLE):
            chosen[i] = j
        return [self.bars[j] if costs[i, j] < _OTHER_ROLE else None for i, j in enumerate(chosen.tolist())]
