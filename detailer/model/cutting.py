"""Cutting plans: bars from stock lengths, and meshes from stock sheets."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Pattern:
    """One way to cut a stock bar, and how many bars are cut so."""

    stock: int
    cuts: tuple[tuple[int, int], ...]
    """Lengths, the longest first, each with its number."""
    bars: int

    @property
    def offcut(self) -> int:
        """Negative for a bar that is longer than the stock."""
        return self.stock - sum(length * count for length, count in self.cuts)


def cut_bars(wanted: Mapping[int, int], stock: int) -> list[Pattern]:
    """From numbers by length. The longest that fits goes first; a pattern is repeated while its lengths last."""
    left, patterns = Counter({length: count for length, count in wanted.items() if count}), []
    lengths = sorted(left)
    while lengths:
        cuts = _filled(lengths, left, stock) or [(lengths[-1], 1)]
        bars = min(left[length] // count for length, count in cuts)
        patterns.append(Pattern(stock, tuple(cuts), bars))
        for length, count in cuts:
            left[length] -= count * bars
            if not left[length]:
                lengths.remove(length)
    return patterns


def _filled(lengths: list[int], left: Mapping[int, int], room: int) -> list[tuple[int, int]]:
    cuts, end = [], len(lengths)
    while (end := bisect_right(lengths, room, hi=end) - 1) >= 0:
        count = min(left[lengths[end]], room // lengths[end])
        cuts.append((lengths[end], count))
        room -= count * lengths[end]
    return cuts


def count_sheets(wanted: Mapping[tuple[int, int], int], stock: tuple[int, int]) -> int:
    """From numbers by width and length. Pieces of one length are cut side by side from bands across the sheet."""
    by_length: dict[int, Counter[int]] = {}
    for (width, length), count in wanted.items():
        by_length.setdefault(length, Counter())[width] += count
    bands = {length: sum(p.bars for p in cut_bars(widths, stock[0])) for length, widths in by_length.items()}
    return sum(pattern.bars for pattern in cut_bars(bands, stock[1]))
