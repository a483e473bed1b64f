"""Counts the marks of an element's bars, and the scraps among them."""

from collections import Counter

from detailer.model.marks import numbered

FEWEST_BARS, SHORTEST_ADDITIONAL_BAR = 3, 1000


def _bars(groups):
    """Each bar's mark, role and shape. A stepped series is one mark."""
    for group in numbered(groups):
        for mark, shape in zip(group.marks, group.shapes, strict=True):
            yield mark.split(".")[0], group.role, shape


def marks_of(groups):
    """How many bars each mark has."""
    return Counter(mark for mark, _, _ in _bars(groups))


def scraps_of(groups):
    """The marks of one or two bars that should be of a pattern, and the additional bars shorter than a metre."""
    counts, found = marks_of(groups), set()
    for mark, role, shape in _bars(groups):
        few = role in ("additional", "corner", "loop") and counts[mark] < FEWEST_BARS
        if few or (role == "additional" and shape.cut_length < SHORTEST_ADDITIONAL_BAR):
            found.add(mark)
    return found
