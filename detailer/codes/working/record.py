"""What a recording holds: the steps, and the national values that they read."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from detailer.codes.units import inner_unit, to_outer
from detailer.codes.working.terms import Term, figure


@dataclass(frozen=True)
class Step:
    """One line of the working. Its term is in N and mm."""

    symbol: str
    unit: str
    """The one that an engineer reads."""
    clause: str
    term: Term
    conditions: tuple[Term, ...] = ()
    """The comparisons that chose this formula over another."""

    @property
    def result(self) -> float:
        """In `unit`."""
        return to_outer(self.term.value, self.unit)

    @property
    def formula(self) -> str:
        return self.term.text()

    @property
    def numbers(self) -> str:
        return self.term.text(numbers=True)

    def sides(self) -> list[str]:
        """What follows the symbol's equals sign: formula, numbers and result, none of them twice."""
        sides = [self.formula] if self.term.operation or self.term.symbol else []
        if self.term.operation:
            sides.append(self.numbers)
            if self.result != self.term.value:
                sides.append(f"{figure(self.term.value, 4)} {inner_unit(self.unit)}")
        return list(dict.fromkeys([*sides, f"{figure(self.result, 4)} {self.unit}".strip()]))

    def reasons(self) -> list[str]:
        return [f"{term.text()}: {term.text(numbers=True)}" for term in self.conditions]

    def text(self) -> str:
        return " = ".join([self.symbol, *self.sides()]) + "".join(f"  [{r}]" for r in self.reasons())


@dataclass(frozen=True)
class UsedValue:
    """A national value as it was used."""

    name: str
    value: float
    source: str
    confirmed: bool
    overridden: bool


@dataclass
class Working:
    steps: list[Step] = field(default_factory=list)
    """Each after those that it needs."""
    readings: dict[str, UsedValue] = field(default_factory=dict)
    latest: str = ""
    """The symbol of the clause that returned last."""

    def add(self, step: Step) -> None:
        """A step is not repeated, unless its symbol has stood for something else in between."""
        if step != next((old for old in reversed(self.steps) if old.symbol == step.symbol), None):
            self.steps.append(step)

    def text(self, width: int = 100) -> str:
        lines, clause = [], None
        for step in self.steps:
            if step.clause != clause:
                lines.append(clause := step.clause)
            if len(step.text()) + 2 <= width:
                lines.append(f"  {step.text()}")
                continue
            (formula, *rest), indent = step.sides(), " " * (len(step.symbol) + 3)
            lines.append(f"  {step.symbol} = {formula}")
            lines += [f"{indent}= {side}" for side in (*rest[:1], " = ".join(rest[1:])) if side]
            lines += [f"{indent}[{reason}]" for reason in step.reasons()]
        return "\n".join(lines)


ACTIVE: ContextVar[Working | None] = ContextVar("working", default=None)


@contextmanager
def _active(working: Working | None) -> Iterator[None]:
    token = ACTIVE.set(working)
    try:
        yield
    finally:
        ACTIVE.reset(token)


@contextmanager
def recording() -> Iterator[Working]:
    """Records every clause that this thread calls on single numbers."""
    with _active(working := Working()):
        yield working


@contextmanager
def paused() -> Iterator[None]:
    """For trials and searches, whose steps nobody wants to read."""
    with _active(None):
        yield
