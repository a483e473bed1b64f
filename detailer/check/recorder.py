"""Turns a run of clauses on single numbers into the plain data of a working."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from numpy.typing import ArrayLike

from detailer.codes.units import to_outer
from detailer.codes.working import Step, recording
from detailer.model.calculation import Given, Worked, WorkingLine

_SYMBOL = re.compile(r"[^\W\d]\w*(?:,\w+)*")


def _number(value: ArrayLike) -> float:
    return float(value)  # type: ignore[arg-type]  # a cell of an array, or a clause's result


class Recorder:
    def __init__(self, topic: str) -> None:
        self._topic = topic
        self._givens: list[Given] = []
        self._lines: list[WorkingLine] = []

    def given(self, key: str, symbol: str, value: ArrayLike, unit: str = "") -> float:
        """Notes a figure, and hands it back. It is in N and mm; `unit` is the one to show it in."""
        self._givens.append(Given(key, symbol, to_outer(_number(value), unit), unit))
        return _number(value)

    @contextmanager
    def steps(self, symbols: Mapping[str, str] | None = None) -> Iterator[None]:
        """Records the clauses that are called. `symbols` renames those that mean something else in this working."""
        with recording() as working:
            yield
        for line in (_line(step, symbols or {}) for step in working.steps):
            if line != next((old for old in reversed(self._lines) if old.symbol == line.symbol), None):
                self._lines.append(line)

    def done(self) -> Worked:
        return Worked(self._topic, tuple(self._givens), tuple(self._lines))

    def compared(self, demand: tuple[str, ArrayLike], capacity: tuple[str, ArrayLike], unit: str = "") -> Worked:
        """Each is a symbol with its value in N and mm."""
        first, second = ((symbol, to_outer(_number(value), unit)) for symbol, value in (demand, capacity))
        return Worked(self._topic, tuple(self._givens), tuple(self._lines), first, second)


def _line(step: Step, symbols: Mapping[str, str]) -> WorkingLine:
    def renamed(text: str) -> str:
        return _SYMBOL.sub(lambda found: symbols.get(found[0], found[0]), text) if symbols else text

    sides, reasons = (tuple(map(renamed, texts)) for texts in (step.sides(), step.reasons()))
    return WorkingLine(renamed(step.symbol), sides, step.clause, reasons)
